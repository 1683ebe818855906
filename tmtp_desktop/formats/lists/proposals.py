"""Propose which columns hold the names, the sides and the fields, by their headings and values."""

import re
from collections.abc import Callable

from tmtp_desktop.formats.lists import words
from tmtp_desktop.formats.lists.columns import Columns, ListColumn
from tmtp_desktop.formats.lists.roles import FIELDS, NAME, RELATION, SIDE, UNUSED
from tmtp_desktop.formats.lists.words import side_named
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables.vocabulary import END_TOPICS, Topic
from tmtp_desktop.model.names import caseless
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

_INITIALS = {"s": Side.SOURCES, "o": Side.SOURCES, "d": Side.DESTINATIONS}
_NO_NAME = re.compile(r"\d\d[-/.:]\d\d?[-/.:]\d\d|\d:\d\d|@|://|\.\w{3}$|^[-+\d ()./]+$|.{150}")
_NEVER_NAMES = {Topic.SUPPLY, Topic.AMOUNT, Topic.CAPACITY, Topic.TIME, Topic.DISTANCE, Topic.COST}
_CENTS = re.compile(r"[\d,. ]{3,}[.,]\d\d")
_MOST_KINDS = 50
_LONGEST_KIND = 3  # words, as in "Primary health centre"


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


def propose_name(columns: Columns) -> None:
    """The place's own name, or else its id. Never its district, its contact or a timestamp."""
    ranked = {each: rank for each in columns.free if (rank := _rank_as_name(each))}
    columns.give(NAME, sorted(ranked, key=lambda each: (-ranked[each], len(each.words))))


def side_reader(column: ListColumn) -> Callable[[str], Side | None]:
    """What each cell of a column of sides says."""
    values = {caseless(text) for text in column.texts}
    if (headed := side_named(column.heading)) is not None and values <= words.YES | words.NO:
        return lambda text: headed if caseless(text) in words.YES else headed.other
    # Under "Type", a D is as often a depot.
    if values - {""} <= _INITIALS.keys() and (column.is_chosen or column.words & words.SIDE):
        return lambda text: _INITIALS.get(caseless(text))
    centres = {text for text in values if words.DISTRIBUTION_CENTRE.search(text)}
    if centres and Side.SOURCES in map(side_named, values - centres):  # it may hand out their goods
        return lambda text: None if caseless(text) in centres else side_named(text)
    return side_named


def _is_namesake(column: ListColumn) -> bool:
    """Under "Truck" may stand its make, and under "Due" a debt."""
    if Topic.VEHICLE in column.topics:
        return not column.is_numeric
    return column.words == {"due"} and column.mostly(_CENTS.fullmatch)


def _is_relation(column: ListColumn) -> bool:
    """Notes may hold a ? or a >, so without a heading that says so, all cells must be relations."""
    if Topic.RELATION in column.topics:
        return not column.cells.numeric.any()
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
    if column.topics & {*END_TOPICS.values()} and column.words <= {"is", "depot", "warehouse"}:
        return side_reader(column) is not side_named and _sides_told(column) == len(Side)
    # "Depot 1" and "Village 7" are names, though each tells its side.
    kinds = set(column.texts) - {""}
    is_spelt_out = all(len(text) > 2 for text in kinds) and len(kinds) == len(Side)
    return is_spelt_out and not _heads_places(column) and _sides_told(column) == len(Side)


def _heads_places(column: ListColumn) -> bool:
    kinds = words.PLACES | words.RECEIVERS | words.SENDERS
    is_short = len(column.words - words.NAME - words.ID) <= _LONGEST_KIND
    return is_short and bool(
        column.words & kinds
        or side_named(column.heading) is not None
        or column.words == {"ship", "to"}
    )


def _are_whole(column: ListColumn) -> bool:
    return not column.is_numeric or column.mostly(str.isdecimal)


def _rank_as_name(column: ListColumn) -> float:
    """0 if it cannot be the name."""
    said, filled = column.words, [text for text in column.texts if text]
    if not filled or said & words.NOT_PLACES or column.topics & _NEVER_NAMES:
        return 0
    variety = len(set(filled)) / len(filled)
    is_full, is_text = 2 * len(filled) > len(column.texts), not column.mostly(_NO_NAME.search)
    is_id = bool(said & words.ID)
    others = said - words.NAME - words.ID
    is_own = not others or _heads_places(column)
    if said & words.NAME and not is_id and is_own:
        # One place may have a row for each of its orders, but a name that few rows differ in is
        # that of their depot or their programme.
        return (8 if is_full else 3) + variety if variety > 0.3 or not others else 1
    if is_text and not is_id and others and is_full:
        if _heads_places(column) and not column.topics - {
            Topic.LABEL,
            Topic.SHIPPED,
            *END_TOPICS.values(),
        }:
            return (6 if said & words.TOWNS else 7) + variety if variety > 0.3 else 1
        if variety > 0.9 and said & (words.NAME | words.TOWNS):
            return 6 if said & words.NAME else 5
    if variety < 1 and not (is_id and is_own and others):
        return 0
    if is_id or (is_own and others and _are_whole(column) and Topic.DEMAND not in column.topics):
        is_machines = column.heading.startswith("_") or said & {"uuid"}
        return 4 + is_text / 2 + is_own / 4 if variety == 1 and not is_machines else 2
    # Under an unknown heading, or none, texts are names if no others come first.
    is_first = not (column.rows[:, : column.position].having(Kind.TEXT).mean(axis=0) > 0.5).any()
    return 3.5 if is_text and is_full and is_first and "?" not in column.heading else 0
