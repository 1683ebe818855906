"""The sign of amounts in any language: where supply crosses demand stands nothing, or a total."""

import re
from dataclasses import dataclass

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.body import Body, is_sum_of_either
from tmtp_desktop.formats.values.numbers import NumberFormat, natural_unit

_DEEPEST = 3
_SAMPLE = 100
_TWO_TOTALS = re.compile(r"\d\D+\d")


def notch(body: Body, *, is_usual: bool) -> tuple[int, int] | None:
    """The size of the times, if the last row and the last column stop short of their corner.

    A missing route looks the same, so any corner but the usual bottom right needs more proof.
    """
    cells = body.cells
    if min(cells.height, cells.width) < 2:
        return None
    size = height, width = _run(cells[:-1, -1:]), _run(cells[-1:, :-1])
    if not (height and width) or max(cells.height - height, cells.width - width) > _DEEPEST:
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
