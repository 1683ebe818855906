"""Telling the amounts, relations and totals at a table's edges from its times.

Signs and headings are followed as far as they go. In any language, the supply column and the demand
row also show by their notch: the blank or total cell where they cross.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.body import (
    Body,
    adds_up,
    holds_extremes,
    holds_sums,
    is_sum_of_either,
)
from tmtp_desktop.formats.tables.vocabulary import AMOUNT_TOPICS, Topic
from tmtp_desktop.formats.values.numbers import NumberFormat, natural_unit

_MARGIN_TOPICS = AMOUNT_TOPICS | {Topic.TOTAL, Topic.SHIPPED, Topic.VEHICLE, Topic.RELATION}
_DEEPEST = 8
_DEEPEST_NOTCH = 3
_SAMPLE = 100
_TWO_TOTALS = re.compile(r"\d\D+\d")


@dataclass(frozen=True)
class Margins:
    core: Body
    is_guess: bool
    """Whether neither a heading nor a sign confirms that the edges are amounts."""


def split_margins(body: Body, *, may_guess: bool) -> Margins:
    """What is left of the body without its edges."""
    body = _without_grand_total(_without_grand_total(body.T).T)
    forwards, backwards = slice(None), slice(None, None, -1)
    ways = [
        (forwards, forwards),
        (backwards, backwards),
        (forwards, backwards),
        (backwards, forwards),
    ]
    for way in ways:
        seen = body.part(*way)
        height, width = _core_size(seen, is_usual=way is ways[0])
        if height < seen.cells.height and width < seen.cells.width:
            is_guess = not (_marked_depth(seen) or _marked_depth(seen.T))
            if is_guess and not may_guess:
                continue
            core = seen.part(slice(height), slice(width))
            for _ in range(2):
                core, seen = _without_far_edge(core, seen).T, seen.T
            return Margins(core.part(*way), is_guess)
    for _ in range(2):
        for _ in range(2):
            body = body.part(forwards, slice(body.cells.width - _marked_depth(body)))
            body = body.part(forwards, backwards)
        body = body.T
    return Margins(body, is_guess=False)


def _without_grand_total(body: Body) -> Body:
    """A last line that adds up all the others, amounts and all, would fill the notch."""
    rest, last = body.cells[:, :-1], body.cells[:, -1:]
    is_large = rest.width > 1 and rest.height + rest.width > 4 and rest.numeric[:, -1].any()
    if not is_large or words.sole_topics(body.heading(-1)) & AMOUNT_TOPICS:
        return body
    return replace(body, cells=rest) if last.numeric.all() and adds_up(rest, last) else body


def _is_marked(body: Body, column: int) -> bool:
    line, heading = body.cells.column(column), body.heading(column)
    topics = words.sole_topics(heading)
    if topics & {Topic.TIME, Topic.COST} and Topic.TOTAL not in topics:
        topics = set()  # a title such as "Shipping times" above the first column
    is_position = topics == {Topic.POSITION} and len(heading) > 1
    return (
        bool(topics & _MARGIN_TOPICS)
        or is_position
        or (words.is_field(heading) and not any(map(str.isdigit, heading)))
        or _ends_range(body, column)
        or holds_extremes(body.cells[:, :column], line, heading)
        or line.holds_relations()
        or line.holds_signed()
    )


def _ends_range(body: Body, column: int) -> bool:
    """Whether a column is headed Min or Max beside its other end. Alone it may be a place."""
    beside = (body.heading(at) for at in (column - 1, column + 1) if at < body.cells.width)
    is_end = (words.is_bound(each) or words.sole_topics(each) & AMOUNT_TOPICS for each in beside)
    return words.is_bound(body.heading(column)) and any(is_end)


def _is_stray(body: Body, column: int) -> bool:
    """A remark such as "Total cost, 1234" fills one cell, where a line of the table fills more."""
    counts = body.cells[:, : column + 1].numbers_in_columns if column else np.zeros(1)
    return bool(counts[-1] <= 1 and counts.max() >= 3 * counts[-1])


def _has_amount(body: Body, column: int) -> bool:
    """A place has one, if any column has, and a remark such as "so far" has none."""
    last = range(max(1, body.cells.height - 3), body.cells.height)
    marked = [row for row in last if _is_marked(body.T, row)]
    return not marked or bool(body.cells.filled[marked, column].any())


def _marked_depth(body: Body) -> int:
    """How many of the last columns are amounts or their like, going by signs and headings."""
    width, depth = body.cells.width, 0
    unexplained = False
    for column in range(width - 1, max(0, width - 1 - _DEEPEST), -1):
        if _is_marked(body, column):
            if not unexplained or body.cells.column(column).holds_relations():
                depth, unexplained = width - column, False
        elif not body.cells.column(column).filled.any():
            continue
        elif depth or not _is_stray(body, column):
            unexplained = unexplained or _has_amount(body, column)
        elif Topic.TOTAL in words.topics(body.heading(column)):
            depth = width - column
    return depth


def _core_size(body: Body, *, is_usual: bool) -> tuple[int, int]:
    """The size of the times, if the amounts are in the last columns and the last rows."""
    cells = body.cells
    height, width = cells.height - _marked_depth(body.T), cells.width - _marked_depth(body)
    if (height, width) == (cells.height, cells.width):
        height, width = _notch(body, is_usual=is_usual) or (height, width)
    elif height == cells.height:
        height = _reach(body.T, width)
    elif width == cells.width:
        width = _reach(body, height)
    if height == cells.height or width == cells.width:
        return height, width
    width = _settled(body, height, width)
    return _settled(body.T, width, height), width


def _reach(body: Body, height: int) -> int:
    """The width of the times, given that the rows from `height` on are amounts or their like."""
    cells = body.cells
    below = cells[height:, :]
    amounts = below[::-1, :].row(int(below.numbers_in_rows[::-1].argmax()))
    reach = int(np.flatnonzero(amounts.numeric[0]).max(initial=-1)) + 1
    if reach == cells.width > 1 and not adds_up(cells[:height, :].T, amounts.T):
        reach -= is_sum_of_either(cells[:height, -1:], amounts[:, :-1], amounts[:, -1:])
    if not max(0, cells.width - _DEEPEST) < reach < cells.width or body.continues_names(reach):
        return cells.width
    if amounts.numeric[0, :reach].mean() <= 0.5:
        return cells.width
    return reach if cells[:height, reach:].numeric.all(axis=0).any() else cells.width


def _settled(body: Body, height: int, width: int) -> int:
    """The width again, now that the rows of amounts are known."""
    cells = body.cells
    amounts = cells[height:, :].numeric
    has_amount = amounts[amounts[:, :width].sum(axis=1).argmax()]
    # A destination that happens to be called Total or Stock has a demand like the others.
    while (
        has_amount[width]
        and cells[:height, width + 1 :].numeric.any()
        and not has_amount[width + 1 :].all()
        and not adds_up(cells[:height, :width], cells[:height, [width]])
        and not cells[:height, [width]].holds_relations()
    ):
        width += 1
    # Sums of shipments and unused amounts, under headings that mean nothing to us, have none.
    for inner in range(width - 1, max(0, width - 3), -1):
        if not has_amount[inner] and holds_sums(cells[:height, :inner], cells[:height, [inner]]):
            return inner
    return width


def _without_far_edge(core: Body, whole: Body) -> Body:
    """Coordinates or totals may stand on the other side, where the amounts have a gap."""
    backwards = core.part(slice(None), slice(None, None, -1))
    beyond = whole.cells[~np.isin(whole.cells.rows, core.cells.rows), :]
    gaps = beyond[:, np.isin(beyond.columns, core.cells.columns)].columns_with_numbers.argmax()
    return core.part(slice(None), slice(min(_marked_depth(backwards), gaps), None))


def _notch(body: Body, *, is_usual: bool) -> tuple[int, int] | None:
    """The size of the times, if the last row and the last column stop short of their corner.

    A missing route looks the same, so any corner but the usual bottom right needs more proof.
    """
    cells = body.cells
    if min(cells.height, cells.width) < 2:
        return None
    size = height, width = _run(cells[:-1, -1:]), _run(cells[-1:, :-1])
    if not (height and width) or max(cells.height - height, cells.width - width) > _DEEPEST_NOTCH:
        return None
    if body.continues_names(width) or body.T.continues_names(height):
        return None
    corner = _Corner(body, cells[:height, :width], cells[:height, -1:], cells[-1:, :width])
    return size if corner.parts_amounts(is_usual=is_usual) else None


def _run(line: Block) -> int:
    """How many numbers the line starts with, or 0 if more follow after a gap."""
    is_number = line.numeric.reshape(-1)
    count = int(is_number.sum())
    return count if is_number[:count].all() else 0


@dataclass(frozen=True)
class _Corner:
    body: Body
    times: Block
    supply: Block
    demand: Block

    def parts_amounts(self, *, is_usual: bool) -> bool:
        totals = [float(np.nansum(each.values())) for each in (self.supply, self.demand)]
        balances = bool(np.isclose(totals[0], totals[1])) and not self._is_symmetric()
        if not balances and (
            self._reads_as_times(self.supply) or self._reads_as_times(self.demand)
        ):
            return False
        cell = self.body.cells[-1:, -1:]
        text, headings = cell.text(0, 0), (self.body.heading(-1), self.body.T.heading(-1))
        if cell.numeric.any():
            exceeds = min(self.times.kinds.shape) > 1 and self._largest_time() < max(totals)
            is_marked = self._largest_time() >= 100 * max(totals)  # a huge number for no route
            adds_up = is_sum_of_either(self.supply, self.demand, cell) and (balances or exceeds)
            return is_usual and (adds_up or (text == "0" and balances and (exceeds or is_marked)))
        if self._lacks_diagonal():
            return headings[0].casefold() != headings[1].casefold() or (
                balances and not any(headings)
            )
        if words.is_amounts_corner(text):
            return True
        if text:
            is_only_dash = text in "-–—" and not self.times.having(Kind.NO_ROUTE).any()
            return balances or (is_usual and (is_only_dash or bool(_TWO_TOTALS.search(text))))
        if is_usual or balances:
            return balances or not self._blends_in(headings)
        is_plausible = 2 * min(totals) >= max(totals) and self.times.filled.all()
        if not any(headings) and (self.body.heading(0) or is_plausible):
            return True
        return self._stands_out(self.body, self.supply) and self._stands_out(
            self.body.T, self.demand
        )

    def _largest_time(self) -> float:
        return float(np.nanmax(self.times[:_SAMPLE, :_SAMPLE].values(), initial=0))

    def _blends_in(self, headings: tuple[str, str]) -> bool:
        """Whether the last row and column have names and sizes like those of the other lines."""
        if not all(headings) or any(map(words.hints_at_amounts, headings)):
            return False
        if self._stands_out(self.body, self.supply) or self._stands_out(self.body.T, self.demand):
            return False
        least = np.nanmin(self.times[:_SAMPLE, :_SAMPLE].values(), initial=np.inf)
        middles = (np.median(each.values()) for each in (self.supply, self.demand))
        return all(least <= middle <= self._largest_time() for middle in middles)

    def _is_symmetric(self) -> bool:
        supply, demand = self.supply[:_SAMPLE, :].texts(), self.demand[:, :_SAMPLE].texts()
        return len(supply) > 1 and supply == demand

    def _lacks_diagonal(self) -> bool:
        """As a table between the same places does, down to its last cell."""
        times = self.times
        return times.height == times.width > 1 and not times.numeric.diagonal().any()

    def _reads_as_times(self, line: Block) -> bool:
        """Whether a line has durations, or has fractions as the times do."""
        samples = line[:_SAMPLE, :_SAMPLE], self.times[:20, :20]
        return any(map(natural_unit, samples[0].texts())) or all(
            (sample.values(each) % 1 > 0).mean() > 0.4
            for sample in samples
            for each in NumberFormat
        )

    def _stands_out(self, body: Body, line: Block) -> bool:
        """Whether the last column is unlike the others, in its heading or in its size."""
        breaks_series = body.cells.width > 2 and body.continues_names(1)
        return breaks_series or bool(
            np.nanmin(line.values(), initial=np.inf) > self._largest_time()
        )
