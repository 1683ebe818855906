"""Which places of a list send and which receive. Without evidence, a place has no side."""

from tmtp_desktop.formats.lists.amount_columns import NOTHING
from tmtp_desktop.formats.lists.columns import Columns
from tmtp_desktop.formats.lists.proposals import side_reader, states_roles
from tmtp_desktop.formats.lists.roles import AMOUNT, AMOUNT_ROLES, AMOUNTS, DEMAND, NAME, SIDE
from tmtp_desktop.formats.lists.words import side_named, word_set, words_of
from tmtp_desktop.model.side import Side

_BESIDE_DEPOT = word_set("the main central centrale principal zentral")

Sides = list[Side | None]


def sides_of(columns: Columns, sheet_name: str) -> Sides:
    """For each row. A role comes first, then the amounts, a type, the names and the headings."""
    by_amounts = _by_amounts(columns)
    if column := columns.first(SIDE):
        read, is_role = side_reader(column), states_roles(column)
        return [
            read(text) if other is None or (text and is_role) else other
            for text, other in zip(column.texts, by_amounts, strict=True)
        ]
    is_depot = _depots(columns)
    said = [sheet_name, *(each.heading for each in columns.having(NAME, *AMOUNT_ROLES))]
    headed = {*map(side_named, said)} - {None} or {Side.DESTINATIONS if any(is_depot) else None}
    of_all = headed.pop() if len(headed) == 1 else None
    # A warehouse with a demand receives. A clinic with a stock sends only beside a list of needs.
    own = [side for side in Side if columns.having(AMOUNTS[side])]
    if own == [Side.DESTINATIONS] or (own == [Side.SOURCES] and sheet_name):
        of_all = own[0]
    sides = [
        side if side is not None else Side.SOURCES if depot else of_all
        for side, depot in zip(by_amounts, is_depot, strict=True)
    ]
    if Side.SOURCES in sides:
        return sides
    # With no other source, a "Kiln Depot" that has a demand may be either.
    return [
        None if named else side
        for side, named in zip(sides, _named_as_depots(columns), strict=True)
    ]


def _by_amounts(columns: Columns) -> Sides:
    """Where some place has both a stock and a need, the stock is what destinations have in hand."""
    found = [column for side in Side for column in columns.having(AMOUNTS[side])]
    rows = zip(*(each.texts for each in found), strict=True) if len(found) == len(Side) else ()
    has = [[side for side in Side if row[side] not in NOTHING] for row in rows]
    if not has or any(len(sides) > 1 for sides in has):
        return [None] * columns.rows.height
    return [sides[0] if sides else None for sides in has]


def _depots(columns: Columns) -> list[bool]:
    """`Depot 2` is one. `Kiln Depot` may be a shop, unless it needs nothing, or all are such."""
    names, is_named = columns.texts(NAME), _named_as_depots(columns)
    needs = next((each.texts for each in columns.having(DEMAND, AMOUNT)), None)
    are_all = sum(is_named) == sum(map(bool, names)) > 1 and not columns.having(DEMAND)
    return [
        named
        and (are_all or _says_only_depot(name) or (needs is not None and needs[row] in NOTHING))
        for row, (name, named) in enumerate(zip(names, is_named, strict=True))
    ]


def _named_as_depots(columns: Columns) -> list[bool]:
    return [side_named(name, by_amounts=False) is Side.SOURCES for name in columns.texts(NAME)]


def _says_only_depot(name: str) -> bool:
    said = [word for word in words_of(name) if len(word) > 2 and word not in _BESIDE_DEPOT]
    return len(said) == 1
