"""The table of the paper's start, reduced again after each allocation.

An entry is its time less an offset for its row and one for its column. Closing a line disturbs
few others, so only those are looked at again, and most rounds never pass over a long side.
"""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints, chunks
from tmtp_desktop.model.decimals import decimals_needed
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.step import MOST_REDUCED_LINES, Reduction, Route, Tie
from tmtp_desktop.solver.transport.loops.bitsets import PackedRows, bits_of, members, rising

_OUT = -1.0  # below every penalty


class Leaders(NamedTuple):
    """The lines of one side that have its highest penalty, as bit sets."""

    penalty: float
    with_one_zero: int
    others: int


class _Lines:
    """The rows, or the columns. Arrays and `zeros` are indexed by line.

    A penalty is a line's least entry above zero, else infinity. It holds until the line opposite
    that `penalty_at` names is closed. `bids` has the penalties as they compete: 0 for none, and
    `_OUT` for a line that is closed or passed over.
    """

    def __init__(self, times: Floats, is_open: int) -> None:
        count = len(times)
        self.times = times
        self.open, self.in_order = is_open, members(is_open)
        self.figures = np.zeros((3, count))  # in one array, so that one call copies a few lines
        self.offsets, self.penalties, self.subtracted = self.figures
        self.offsets[:], self.penalties[:] = -np.inf, np.inf
        self.offsets[self.in_order] = 0
        self.penalty_at = np.full(count, -1)
        self.bids = np.full(count, _OUT)
        self.zeros = [0] * count  # bit sets, which keep the lines that have since closed
        self.zero_counts = np.zeros(count, dtype=np.int64)
        self.is_reduced = False
        self._leaders: Leaders | None = None
        self._with_one_zero: int | None = None

    def disturb(self) -> None:
        """Forget what was known of the side as a whole, since a penalty or a zero has changed."""
        self.is_reduced, self._leaders, self._with_one_zero = False, None, None

    def zeros_of(self, lines: list[int]) -> int:
        """The lines opposite in which any of `lines` has a zero."""
        found = 0
        for line in lines:
            found |= self.zeros[line]
        return found

    def leaders(self) -> Leaders:
        if self._with_one_zero is None:
            self._with_one_zero = bits_of(self.zero_counts == 1)
        if self._leaders is None:
            penalty = self.bids.item(self.bids.argmax())
            leading = bits_of(self.bids == penalty) if penalty != _OUT else 0
            with_one_zero = leading & self._with_one_zero
            self._leaders = Leaders(penalty, with_one_zero, leading ^ with_one_zero)
        return self._leaders

    def close(self, line: int) -> None:
        self.open ^= 1 << line
        del self.in_order[bisect_left(self.in_order, line)]
        self.offsets[line], self.penalties[line], self.penalty_at[line] = -np.inf, np.inf, -1
        self.bids[line] = _OUT
        if self._leaders is not None:
            penalty, with_one_zero, others = self._leaders
            left = Leaders(penalty, with_one_zero & self.open, others & self.open)
            self._leaders = left if left.with_one_zero or left.others else None

    def competing(self) -> int:
        return bits_of(self.bids != _OUT)

    def pass_over(self, lines: int) -> None:
        """Leave `lines` out of the leaders, until they are counted again, as after a new zero."""
        self.bids[members(lines)], self._leaders = _OUT, None

    def around(self, line: int) -> tuple[int, ...]:
        first = bisect_left(self.in_order, line) - MOST_REDUCED_LINES // 2
        first = max(0, min(first, len(self.in_order) - MOST_REDUCED_LINES))
        return tuple(self.in_order[first : first + MOST_REDUCED_LINES])


class ReducedTable:
    """`sides` is indexed by side. A set of lines is a bit set."""

    def __init__(self, times: Floats, sources: int, destinations: int) -> None:
        # Whole numbers, so that equal differences are equal. Infinity marks what is out of play.
        self._given, self._scale = times, 10 ** decimals_needed(times)
        whole = np.nan_to_num(np.rint(times * self._scale), copy=False, nan=np.inf)
        self.sides = _Lines(whole, sources), _Lines(whole.T, destinations)
        self._full: list[Route] = []
        for side, lines in enumerate(self.sides):
            self._recount(side, np.array(lines.in_order))

    def reduce(self) -> None:
        """Give every open row a zero, and then every open column."""
        for side, lines in enumerate(self.sides):
            if lines.is_reduced:
                continue
            lines.is_reduced = True
            lines.subtracted[:] = 0
            (lacking,) = ((lines.zero_counts == 0) & (lines.penalties < np.inf)).nonzero()
            if lacking.size:
                self._subtract_penalties(side, lacking)

    def close(self, side: int, line: int) -> None:
        lines, crossing = self.sides[side], self.sides[1 - side]
        lines.close(line)
        for other in members(lines.zeros[line] & crossing.open):
            crossing.zero_counts[other] = left = crossing.zero_counts.item(other) - 1
            if left <= 1:  # no rule tells two zeros from more
                crossing.disturb()
        if (lost_penalty := (crossing.penalty_at == line).nonzero()[0]).size:
            self._recount(1 - side, lost_penalty)

    def block(self, route: Route) -> None:
        """Take out one cell, whose route is full."""
        self.sides[0].times[route] = np.inf
        self._full.append(route)
        for side, line in enumerate(route):
            self._count(side, np.array([line]))

    def sides_with_highest_penalty(self) -> tuple[Side, ...]:
        """Neither, once every line is closed or passed over."""
        of_rows, of_columns = self.sides[0].leaders().penalty, self.sides[1].leaders().penalty
        if of_rows == of_columns:
            return () if of_rows == _OUT else tuple(Side)
        return (Side.SOURCES if of_rows > of_columns else Side.DESTINATIONS,)

    def with_a_zero(self, side: int, lines: int, others: int) -> int:
        """Those of `lines` that have a zero in one of the `others` opposite."""
        if lines.bit_count() > others.bit_count():
            return lines & self.sides[1 - side].zeros_of(members(others))
        zeros = self.sides[side].zeros
        return sum(1 << line for line in members(lines) if zeros[line] & others)

    def zeros_in(self, rows: int, columns: int) -> Iterator[Route]:
        """The zeros where open `rows` cross open `columns`, by row and then column."""
        if rows.bit_count() > columns.bit_count():
            rows &= self.sides[1].zeros_of(members(columns))
        zeros = self.sides[0].zeros
        for row in rising(rows):
            if found := zeros[row] & columns:
                for column in rising(found):
                    yield row, column

    def around(self, route: Route, deciding: Side, tie: Tie | None) -> Reduction:
        """What the replay shows of the table when `route` is chosen."""
        (rows, columns), full = self.sides, self._full
        sources, destinations = rows.around(route[0]), columns.around(route[1])
        figures = rows.figures.take(sources, axis=1), columns.figures.take(destinations, axis=1)
        return Reduction(
            sources, destinations, deciding, tie, figures, self._scale, self._given, full, len(full)
        )

    def _subtract_penalties(self, side: int, lacking: Ints) -> None:
        lines, crossing = self.sides[side], self.sides[1 - side]
        lines.subtracted[lacking] = lines.penalties[lacking]
        lines.offsets += lines.subtracted
        for part in chunks(len(lacking), len(crossing.zeros)):
            entries = self._count(side, lacking[part])
            least = entries.min(axis=0)
            (lowered,) = (least < crossing.penalties).nonzero()
            crossing.penalties[lowered] = least[lowered]
            crossing.penalty_at[lowered] = lacking[part][entries[:, lowered].argmin(axis=0)]
        np.minimum(crossing.bids, crossing.penalties, out=crossing.bids)
        self._recount(1 - side, np.array(members(lines.zeros_of(lacking.tolist()))))

    def _recount(self, side: int, counted: Ints) -> None:
        for part in chunks(len(counted), len(self.sides[1 - side].zeros)):
            self._count(side, counted[part])

    def _count(self, side: int, counted: Ints) -> Floats:
        """Find the zeros and penalties of lines. Give their entries, with infinity for zero."""
        lines, crossing = self.sides[side], self.sides[1 - side]
        entries: Floats = lines.times[counted]
        entries -= lines.offsets[counted, None]
        entries -= crossing.offsets
        is_zero = entries == 0
        packed = PackedRows(is_zero)
        for index, line in enumerate(counted.tolist()):
            lines.zeros[line] = zeros = packed.bits(index)
            lines.zero_counts[line] = zeros.bit_count()
        entries[is_zero] = np.inf
        lines.penalty_at[counted] = entries.argmin(axis=1)
        lines.penalties[counted] = penalties = entries.min(axis=1)
        lines.bids[counted] = np.where(penalties < np.inf, penalties, 0)
        lines.disturb()
        return entries
