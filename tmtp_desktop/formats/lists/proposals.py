"""Propose which columns hold the sides and the fields, by their headings and values."""

import re
from collections.abc import Callable

from tmtp_desktop.formats.lists import words
from tmtp_desktop.formats.lists.columns import Columns, ListColumn
from tmtp_desktop.formats.lists.name_column import heads_places
from tmtp_desktop.formats.lists.roles import FIELDS, RELATION, SIDE, UNUSED
from tmtp_desktop.formats.lists.words import side_named
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.model.names import caseless
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

_INITIALS = {"s": Side.SOURCES, "o": Side.SOURCES, "d": Side.DESTINATIONS}
_CENTS = re.compile(r"[\d,. ]{3,}[.,]\d\d")
_MOST_KINDS = 50


def propose_fields(columns: Columns) -> None:
    """Relations too."""
    signs = (each for each in columns.free if _is_relation(each))
    columns.give(RELATION, signs)
    for field, role in FIELDS.items():
        named = (each for each in columns.free if each.field is field)
        columns.give(role, (each for each in named if not _is_namesake(each)))


def propose_side(columns: Columns) -> None:
    """A column that says of some place that it sends or receives."""
    columns.give(SIDE, sorted(filter(_tells_sides, columns.free), key=_sides_told, reverse=True))
    for column in () if columns.having(SIDE) else columns.free:
        if (
            column.words
            and column.words <= words.KIND
            and {*map(caseless, column.sample)} == {"s", "d"}
        ):
            columns.ask(
                f"Do S and D under {quoted(column.title)} stand for source and destination?",
                columns.answer("Yes", {column: SIDE}),
                columns.answer("No", {column: UNUSED}),
            )


def side_reader(column: ListColumn) -> Callable[[str], Side | None]:
    """What each cell of a column of sides says."""
    values = {caseless(text) for text in column.texts}
    if (headed := _flagged_side(column)) is not None and values <= words.YES | words.NO:
        return lambda text: headed if caseless(text) in words.YES else headed.other
    # Under "Type", a D is as often a depot.
    if values - {""} <= _INITIALS.keys() and states_roles(column):
        return lambda text: _INITIALS.get(caseless(text))
    centres = {text for text in values if words.DISTRIBUTION_CENTRE.search(text)}
    if centres and Side.SOURCES in map(side_named, values - centres):  # it may hand out their goods
        return lambda text: None if caseless(text) in centres else side_named(text)
    return side_named


def states_roles(sides: ListColumn) -> bool:
    """Whether a column of sides says who sends, and not just what kind of place each is."""
    return sides.is_chosen or bool(sides.words & words.SIDE)


def _flagged_side(column: ListColumn) -> Side | None:
    """That of `Is depot`, and none of `Cold store available`."""
    said = column.words - {"is"}
    is_flag = column.is_chosen or (
        len(said) == 1 and said <= {"depot", "warehouse", "source", "hub"}
    )
    return side_named(column.heading) if is_flag else None


def _is_namesake(column: ListColumn) -> bool:
    """Under "Truck" may stand its make, and under "Due" a debt."""
    if Topic.VEHICLE in column.topics:
        return not column.is_numeric
    return column.words == {"due"} and column.mostly(_CENTS.fullmatch)


def _is_relation(column: ListColumn) -> bool:
    """Notes may hold a ? or a >, so without a heading that says so, all cells must be relations."""
    if Topic.RELATION in column.topics:
        # An "Operator" mostly runs the clinic.
        is_sure = "operator" not in column.words or column.cells.holds_relations()
        return is_sure and not column.cells.numeric.any()
    return not column.heading and column.cells.holds_relations()


def _sides_told(column: ListColumn) -> int:
    return len({*map(side_reader(column), set(column.texts))} - {None})


def _tells_sides(column: ListColumn) -> bool:
    if len(set(column.sample)) >= _MOST_KINDS or column.words & (words.NAME | words.ID):
        return False
    if column.words & (words.SIDE | words.KIND):
        # A "Water source type" may be a school's tap.
        is_own = column.words <= words.SIDE | words.KIND | words.PLACES | words.TOWNS
        return _sides_told(column) > (not is_own)
    if _flagged_side(column) is not None:
        return side_reader(column) is not side_named and _sides_told(column) == len(Side)
    # "Depot 1" and "Village 7" are names, though each tells its side.
    kinds = set(column.texts) - {""}
    is_spelt_out = all(len(text) > 2 for text in kinds) and len(kinds) == len(Side)
    return is_spelt_out and not heads_places(column) and _sides_told(column) == len(Side)
