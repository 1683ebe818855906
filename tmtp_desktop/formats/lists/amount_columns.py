"""Propose which columns hold the amounts. Ids, prices, head counts and answers hold none."""

import re
from collections.abc import Sequence

from tmtp_desktop.formats.choices import MOST_ALTERNATIVES
from tmtp_desktop.formats.lists import words
from tmtp_desktop.formats.lists.columns import Columns, ListColumn
from tmtp_desktop.formats.lists.proposals import side_reader
from tmtp_desktop.formats.lists.roles import (
    AMOUNT,
    AMOUNTS,
    DEMAND,
    FIELDS,
    NAME,
    SIDE,
    SUPPLY,
    UNUSED,
    ColumnRole,
)
from tmtp_desktop.formats.lists.words import word_set, words_of
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.vocabulary import AMOUNT_TOPICS, MEASURES, SIDE_TOPICS, Topic
from tmtp_desktop.model.fields import LEAST
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

NOTHING = ("", "-", "0", "0.0", "0,0")
"""What stands where a place has no such amount."""

_OTHER_TOPICS = {*MEASURES, Topic.MOMENT, Topic.VEHICLE}
# An "Order" is as often a number or a place in a round, and a DEM gives heights.
_WEAK = word_set("order orders dem")
_MOST = word_set("max maximum most")
_OF_ANY_GOODS = word_set("t l m package parcel shipment cargo goods gross storage")
_PER_UNIT = re.compile(r"%|\b(per|por|par|pro|each)\b|_per_|^unit[ _]", re.IGNORECASE)
_REMAINDER = word_set("remaining balance outstanding gap")
_MOST_NUMBERS = 6  # columns; in a survey with more, "no_meals" is one more answer
_EXAMPLES = 3


def holds_no_goods(column: ListColumn) -> bool:
    """Whether its heading shows that its numbers name, date, price or describe something."""
    said = words_of(column.heading)
    is_count = bool(said) and said[0] in words.COUNTING and bool(column.words & words.MEASURES)
    return bool(
        (column.words & (words.ID | words.NAME) and not is_count)
        or column.words & words.ATTRIBUTES
        or (column.topics & _OTHER_TOPICS and not vocabulary.is_rate(column.heading))
        or (_PER_UNIT.search(column.heading) and not vocabulary.is_rate(column.heading))
        or column.mostly(vocabulary.is_money)
    )


def speaks_of_goods(column: ListColumn) -> bool:
    return bool(column.topics & AMOUNT_TOPICS) or _is_measure(column)


def unexplained(columns: Columns) -> list[ListColumn]:
    """The columns of numbers without a role that could be amounts of something."""
    return [
        each
        for each in columns.free
        if each.is_numeric and not holds_no_goods(each) and not each.field
        if speaks_of_goods(each) or not (each.topics or ids.counts_up(each.cells))
    ]


def possible_amounts(columns: Columns) -> list[ListColumn]:
    """What to offer where a list has no amounts. Beds or people may well stand in for a need."""
    numbers = [each for each in columns.free if each.is_numeric and not each.words & words.ID]
    return [] if columns.having(AMOUNT) else unexplained(columns) or numbers


def propose_amounts(columns: Columns, side: Side | None) -> None:
    """One column, or one for each side. `side` is that of all rows, if it is known."""
    blank = [each for each in columns.free if not each.sample and not holds_no_goods(each)]
    # A word among the numbers is a fault to name, and no reason to pass over them all.
    mixed = [e for e in columns.free if e.cells.numeric.any() and _is_plain(e) and not e.field]
    numbers = [*dict.fromkeys([*unexplained(columns), *mixed])]
    found = [each for each in numbers if speaks_of_goods(each) and not _is_answer(each)]
    most = [each for each in numbers if each.words & _MOST]
    for least in columns.having(FIELDS[LEAST]):
        # Beside an order, "Min" and "Max" are the levels at which a clinic keeps its stock.
        if found and most and not least.is_chosen and {*found}.isdisjoint(most):
            least.role, numbers = UNUSED, [each for each in numbers if each not in most]
        found = found or most
    if not columns.having(AMOUNT, *(AMOUNTS.values() if side is None else [AMOUNTS[side]])):
        _propose(columns, side, found or [*filter(_is_plain, blank)], numbers)
    elif side is None and not columns.having(AMOUNT):
        for each in Side:
            own = [column for column in found if _side_of(column) is each]
            columns.give(AMOUNTS[each], own if len(own) == 1 else ())


def _propose(
    columns: Columns, side: Side | None, found: list[ListColumn], numbers: list[ListColumn]
) -> None:
    """`found` are those of the `numbers` whose headings speak of goods."""
    if any(each.words & words.WEIGHT for each in found):  # then the volume is of the same goods
        found, numbers = (
            [each for each in some if not each.words & words.VOLUME or _side_of(each) is not None]
            for some in (found, numbers)
        )
    # What a warehouse can hold stands in for its stock. What a shelter can hold is people.
    has_needs = Side.DESTINATIONS in map(_side_of, found)
    may_send = side is Side.SOURCES or (side is None and (has_needs or _has_sources(columns)))
    if side is None and not may_send:
        found = [each for each in found if not _is_capacity(each)]
    roles = _candidates(columns, side, found, may_send)
    taken = [column for rivals in roles.values() for column in rivals]
    is_in_doubt = (
        len(taken) > len(roles)
        # Beside "Rice (kg)", other numbers are likely other goods.
        or (not all(map(_is_plain, taken)) and not {*numbers} <= {*taken})
        or (AMOUNT in roles and len(numbers) > _MOST_NUMBERS)
        or any(each.words & _REMAINDER for each in numbers)
    )
    if found and (is_in_doubt or not roles):
        _ask_which(columns, sorted({*found, *numbers}, key=lambda e: (e not in found, e.position)))
        return
    for role, rivals in roles.items():
        columns.give(role, rivals)
    if len(roles) == 1 and AMOUNT not in roles and (sides := columns.first(SIDE)):
        _extend_to_other_side(columns, taken[0], sides)


def _candidates(
    columns: Columns, side: Side | None, found: list[ListColumn], may_send: bool
) -> dict[ColumnRole, list[ListColumn]]:
    """A supply or a demand comes before a mere quantity, and that before a capacity."""
    sure = [each for each in found if not _is_doubtful(each, columns)]
    headed = {each: [at for at in sure if _side_of(at) is each] for each in Side}
    general = [each for each in sure if _side_of(each) is None]
    if may_send and not (general or headed[Side.SOURCES]):
        headed[Side.SOURCES] = [*filter(_is_capacity, found)]
    roles = {AMOUNTS[each]: headed[each] for each in Side if side in (None, each) and headed[each]}
    if general and not (DEMAND in roles or (roles and side is not None)):
        roles[AMOUNT] = [each for each in general if all(each.texts)] or general
    return roles


def _is_capacity(column: ListColumn) -> bool:
    return Topic.CAPACITY in column.topics and _side_of(column) is None


def _has_sources(columns: Columns) -> bool:
    said = (text for each in columns.having(NAME) for text in (each.heading, *each.sample))
    sides = (side for each in columns.having(SIDE) for side in map(side_reader(each), each.texts))
    return Side.SOURCES in {*sides, *map(words.side_named, said)}


def _extend_to_other_side(columns: Columns, amounts: ListColumn, sides: ListColumn) -> None:
    """A depot's number under "Demand" is its supply. A clinic's under "Stock" may be its own."""
    other, read = Side.SOURCES if amounts.role is DEMAND else Side.DESTINATIONS, side_reader(sides)
    rows = zip(amounts.texts, sides.texts, strict=True)
    if all(text in NOTHING for text, said in rows if read(said) is other):
        return
    if amounts.role is DEMAND or Topic.CAPACITY in amounts.topics:
        amounts.role = AMOUNT
    else:
        columns.ask(
            f"Destinations have numbers under {quoted(amounts.title)} too. Are they the demand?",
            columns.answer("Yes, it is what they need", {amounts: AMOUNT}),
            columns.answer("No, only the sources' count", {amounts: SUPPLY}),
        )


def _ask_which(columns: Columns, rivals: Sequence[ListColumn]) -> None:
    one_side = len({*map(_side_of, rivals)} - {None}) < len(Side)
    answers = [
        columns.answer(
            each.title,
            {each: AMOUNT if one_side or (side := _side_of(each)) is None else AMOUNTS[side]},
            "; ".join(each.sample[:_EXAMPLES]),
        )
        for each in rivals
    ]
    none = columns.answer("None of them", dict.fromkeys(rivals, UNUSED))
    columns.ask("Which column holds the amounts to deliver?", *answers[:MOST_ALTERNATIVES], none)


def _side_of(column: ListColumn) -> Side | None:
    sides = [side for side in Side if SIDE_TOPICS[side] in column.topics]
    return sides[0] if len(sides) == 1 else None


def _is_measure(column: ListColumn) -> bool:
    is_unit = vocabulary.goods_unit(column.heading) and len(column.words) > 1
    return bool(Topic.AMOUNT in column.topics or column.words & words.MEASURES or is_unit)


def _is_plain(column: ListColumn) -> bool:
    """Whether its heading speaks of amounts and names no goods, as `Order weight (kg)` does."""
    rest = column.words - words.MEASURES - words.COUNTING - words.RECEIVERS - _OF_ANY_GOODS
    unknown = {word for word in rest if not vocabulary.sole_topics(f"amount {word}")}
    is_about_goods = speaks_of_goods(column) and not holds_no_goods(column)
    return is_about_goods and unknown <= {*words_of(column.tag)}


def _is_doubtful(column: ListColumn, columns: Columns) -> bool:
    """`Rice (kg)` and `Kits needed` are not. `Quantity received` and `Amount (KES)` are."""
    is_past = Topic.SHIPPED in column.topics and not column.words & _OF_ANY_GOODS
    if is_past or (column.words & _WEAK and not _is_measure(column)):
        return True
    if _side_of(column) is not None or (column.words <= _MOST and columns.having(FIELDS[LEAST])):
        return False
    has_unit = column.words & words.MEASURES or vocabulary.goods_unit(column.heading)
    may_be_money = "amount" in column.words and any(e.words & words.MONEY for e in columns.all)
    return Topic.CAPACITY in column.topics or (
        not has_unit and (may_be_money or not _is_plain(column))
    )


def _is_answer(column: ListColumn) -> bool:
    """As 0 and 1 are under `Water available`, and 1, 2, 3 under `Order`."""
    if column.words & _WEAK and not _is_measure(column):
        is_number = ids.are_codes(column.cells, column.cells[:0, :]) or ids.counts_up(column.cells)
        return is_number or len(column.words) > 1
    is_bare = len(column.words) == 1 or (_is_plain(column) and _is_measure(column))
    return not is_bare and {*column.sample} <= {"0", "1"}
