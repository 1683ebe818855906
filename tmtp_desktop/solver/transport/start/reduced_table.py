"""The table of the paper's start, reduced again after each allocation.

An entry is its time less an offset for its row and one for its column. Closing a line disturbs
few others, so only those are looked at again.
"""

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints, chunks
from tmtp_desktop.model.decimals import decimals_needed
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.step import MOST_REDUCED_LINES, Reduction, Route


class ReducedTable:
    """Lists are indexed by side. A penalty is a line's least entry above zero, else infinity."""

    def __init__(self, times: Floats, is_open: list[Bools]) -> None:
        # Whole numbers, so that equal differences are equal. Infinity marks what is out of play.
        self._scale = 10 ** decimals_needed(times)
        self._times = np.nan_to_num(np.rint(times * self._scale), copy=False, nan=np.inf)
        self._offsets = [np.where(flags, 0.0, -np.inf) for flags in is_open]
        self.is_open = is_open
        self.zeros = [np.zeros(times.shape, dtype=bool), np.zeros(times.shape[::-1], dtype=bool)]
        self.zero_counts = [np.zeros(count, dtype=np.int64) for count in times.shape]
        self.penalties = [np.full(count, np.inf) for count in times.shape]
        self._subtracted = [np.zeros(count) for count in times.shape]
        for side in Side:
            self._recount(side, np.flatnonzero(is_open[side]))

    def reduce(self) -> None:
        """Give every open row a zero, and then every open column."""
        for side in Side:
            lacking = (self.zero_counts[side] == 0) & np.isfinite(self.penalties[side])
            self._subtracted[side] = np.where(lacking, self.penalties[side], 0)
            if not lacking.any():
                continue
            lines = np.flatnonzero(lacking)
            self._offsets[side][lines] += self.penalties[side][lines]
            other, new_zero = side.other, np.zeros(len(self.is_open[side.other]), dtype=bool)
            for part in chunks(len(lines), len(new_zero)):
                entries = self._count(side, lines[part])
                new_zero |= self.zeros[side][lines[part]].any(axis=0)
                np.minimum(self.penalties[other], entries.min(axis=0), out=self.penalties[other])
            self._recount(other, np.flatnonzero(new_zero))

    def close(self, side: Side, line: int) -> None:
        other = side.other
        entries = self._entries(side, np.array([line]))[0]
        self.is_open[side][line] = self.zeros[side][line] = self.zeros[other][:, line] = False
        self._offsets[side][line] = -np.inf
        self.zero_counts[side][line], self.penalties[side][line] = 0, np.inf
        self.zero_counts[other] -= entries == 0
        self._recount(
            other, np.flatnonzero((entries == self.penalties[other]) & (entries < np.inf))
        )

    def block(self, route: Route) -> None:
        """Take out one cell, whose route is full."""
        self._times[route] = np.inf
        for side in Side:
            self._recount(side, np.array([route[side]]))

    def around(self, route: Route, deciding: Side) -> Reduction:
        """What the replay shows of the table when `route` is chosen."""
        shown = []
        for side in Side:
            lines = np.flatnonzero(self.is_open[side])
            first = int(np.searchsorted(lines, route[side])) - MOST_REDUCED_LINES // 2
            first = max(0, min(first, len(lines) - MOST_REDUCED_LINES))
            shown.append(lines[first : first + MOST_REDUCED_LINES])
        rows, columns = shown
        entries = self._times[rows[:, None], columns]
        entries = entries - self._offsets[0][rows, None] - self._offsets[1][columns]
        penalties = [self.penalties[side][shown[side]] for side in Side]
        return Reduction(
            tuple(rows.tolist()),
            tuple(columns.tolist()),
            np.where(np.isinf(entries), np.nan, entries / self._scale),
            np.where(np.isinf(penalties[0]), 0.0, penalties[0] / self._scale),
            np.where(np.isinf(penalties[1]), 0.0, penalties[1] / self._scale),
            deciding,
            (self._subtracted[0][rows] / self._scale, self._subtracted[1][columns] / self._scale),
        )

    def _entries(self, side: Side, lines: Ints) -> Floats:
        times = self._times if side is Side.SOURCES else self._times.T
        entries: Floats = times[lines] - self._offsets[side][lines, None] - self._offsets[1 - side]
        return entries

    def _recount(self, side: Side, lines: Ints) -> None:
        for part in chunks(len(lines), len(self.is_open[1 - side])):
            self._count(side, lines[part])

    def _count(self, side: Side, lines: Ints) -> Floats:
        """Find the zeros and penalties of `lines`. Give their entries, with infinity for zero."""
        entries = self._entries(side, lines)
        self.zeros[side][lines] = zeros = entries == 0
        self.zero_counts[side][lines] = zeros.sum(axis=1)
        entries[zeros] = np.inf
        self.penalties[side][lines] = entries.min(axis=1)
        return entries
