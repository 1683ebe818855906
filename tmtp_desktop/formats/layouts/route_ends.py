"""Recognising a list of routes by the two columns that name their ends."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from tmtp_desktop.formats.layouts import ids, words
from tmtp_desktop.formats.layouts.block import Block
from tmtp_desktop.formats.layouts.route_reading import distinct_cells
from tmtp_desktop.formats.layouts.words import MEASURES, Topic
from tmtp_desktop.formats.sheets.sheet import Kind
from tmtp_desktop.model.arrays import Ints

_NOT_NAMES = MEASURES | {
    *(Topic.MOMENT, Topic.CAPACITY, Topic.PLAN, Topic.SHIPPED, Topic.SUPPLY, Topic.DEMAND),
    *(Topic.AMOUNT, Topic.RELATION, Topic.VEHICLE, Topic.POSITION),
}
_WIDEST = 40
_SAMPLE_ROWS = 150_000


@dataclass(eq=False)
class Column:
    """A column of a list, judged by its first rows."""

    position: int
    heading: str
    cells: Block

    @cached_property
    def topics(self) -> set[Topic]:
        return set(words.topics(self.heading))

    @cached_property
    def keys(self) -> Ints:
        """A number for each different cell. A blank counts as the cell above it."""
        rows = np.maximum.accumulate(
            np.where(self.cells.filled[:, 0], self.cells.rows, self.cells.rows[0])
        )
        return distinct_cells(self.cells.sheet, rows, int(self.cells.columns[0]))[1]

    @property
    def distinct(self) -> int:
        return int(self.keys.max()) + 1

    @cached_property
    def is_text(self) -> bool:
        texts = self.cells.having(Kind.TEXT).sum()
        return bool(
            texts > self.cells.numeric.sum() and texts >= self.cells.having(Kind.RELATION).sum()
        )

    @cached_property
    def end(self) -> Topic | None:
        """The end of a route that the heading speaks of: a source in `from_id` or `Origin`."""
        ends = [t for t in words.topics(self.heading) if t in (Topic.SOURCE, Topic.DESTINATION)]
        return ends[0] if ends and not words.is_crossing(self.heading) else None

    @property
    def may_name(self) -> bool:
        if self.topics & _NOT_NAMES and not (
            self.is_text and self.end and Topic.RELATION not in self.topics
        ):
            return False
        if self.is_text:
            return True
        sample = self.cells[:200, :]
        is_whole = all(text.isdecimal() for text in sample[sample.numeric[:, 0], :].texts())
        is_full = bool(self.cells.filled.all()) and not sample.having(Kind.RELATION).all()
        return bool(self.end) or (is_full and (is_whole or self.is_spelt_as_id))

    @property
    def is_spelt_as_id(self) -> bool:
        return self.is_text or ids.has_leading_zeros(self.cells) or Topic.LABEL in self.topics

    def pairs_with(self, other: "Column") -> int:
        return len(np.unique(self.keys * other.distinct + other.keys))


@dataclass(frozen=True)
class RouteList:
    block: Block
    top: int
    """The first row of routes."""
    columns: list[Column]
    source: Column
    destination: Column


def route_list_in(block: Block, *, insist: bool = False) -> RouteList | None:
    """None unless the block looks like a list of routes, or the caller insists that it is one."""
    if not 3 <= block.width <= _WIDEST:
        return None
    header, top = _header(block)
    body = block[top : top + _SAMPLE_ROWS, :]
    body = body[np.count_nonzero(body.filled, axis=1) > 1, :]
    if not body.height:
        return None
    columns = [
        Column(at, "" if header is None else block.text(header, at), body.column(at))
        for at in range(block.width)
    ]
    naming = [column for column in columns if column.cells.filled.any() and column.may_name][:8]
    measured = any(
        words.sole_topics(each.heading) & MEASURES for each in columns if not each.is_text
    )
    ranked = [
        (rank, first, second)
        for first, second in combinations(naming, 2)
        if any(each.cells.numeric.any() for each in columns if each not in (first, second))
        and ((rank := _rank(first, second, block.width, measured))[0] or insist)
    ]
    if not ranked:
        return None
    _, first, second = max(ranked, key=lambda each: each[0])
    if (
        first.end is Topic.DESTINATION is not second.end
        or second.end is Topic.SOURCE is not first.end
    ):
        first, second = second, first
    return RouteList(block, top, columns, first, second)


def _header(block: Block) -> tuple[int | None, int]:
    start = block[:60, :]
    counts = start.filled.sum(axis=1)
    routes = np.flatnonzero(start.rows_with_numbers & (counts >= 3))
    first = int(routes[0]) if routes.size else start.height
    if not first:
        return None, 0
    # The first routes may lack a time, and so hold only text, as the header does.
    measuring = start[first:, :].columns_with_numbers
    headed = (start.having(Kind.TEXT)[:first] & measuring).any(axis=1) & (counts[:first] >= 3)
    if headed.any():
        header = int(np.argmax(np.where(headed, counts[:first], 0)))
        return header, header + 1 + (
            header + 1 < first and not start.having(Kind.TEXT)[header + 1].any()
        )
    is_title = ((counts < 2) | start.rows_with_numbers)[:first]
    return None, int(np.flatnonzero(is_title).max(initial=-1)) + 1


def _rank(first: Column, second: Column, width: int, measured: bool) -> tuple[int, ...]:
    """How surely two columns are the ends of routes. The first figure is 0 if they are not."""
    count, pairs = first.cells.height, first.pairs_with(second)
    fewer, more = sorted((first.distinct, second.distinct))
    both_repeat, mostly_unique = pairs > more, pairs >= 0.6 * count
    named = {first.end, second.end} == {Topic.SOURCE, Topic.DESTINATION}
    texts = first.is_text + second.is_text
    spelt = first.is_spelt_as_id + second.is_spelt_as_id
    plainly_named = named and all(
        each.is_text or words.sole_topics(each.heading) for each in (first, second)
    )
    # In a table each row has its own name. In a list the same names come back again and again.
    if plainly_named and (both_repeat or measured or (texts == 2 and width == 3)):
        sureness = 4
    elif texts == 2 and both_repeat and mostly_unique:
        sureness = 3
    elif texts == 2:
        sureness = int(mostly_unique and (measured or (width == 3 and fewer < count)))
    elif texts == 1:
        text = first if first.is_text else second
        is_full = bool(text.cells.filled.all())
        sureness = 2 * (
            both_repeat and pairs >= 0.9 * count and is_full and text.distinct <= 0.7 * count
        )
    else:
        runs = min(int(np.count_nonzero(np.diff(each.keys))) + 1 for each in (first, second))
        is_grouped = runs in (first.distinct, second.distinct) and 2 * runs <= count
        is_dense = 2 * pairs >= fewer * more and count >= 4
        is_list = (is_grouped and is_dense) or (
            count >= 12 and (is_grouped or 1.2 * pairs >= fewer * more)
        )
        sureness = int(both_repeat and pairs == count and (measured or (is_list and width <= 6)))
    is_ranking = any("rank" in each.heading.lower() for each in (first, second))
    headed = bool(first.end) + bool(second.end)
    return (
        sureness,
        pairs,
        not is_ranking,
        headed,
        spelt,
        texts,
        -fewer * more,
        first.position - second.position,
    )
