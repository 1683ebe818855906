"""Size-first text whose lines break anywhere, as benchmark sets do at a fixed width."""

import re
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Ints

_SIZE = re.compile(r"\s*([1-9][0-9]{0,4})\s+([1-9][0-9]{0,4})\s")
_NUMBERS = re.compile(r"(?:[0-9]++(?:\.[0-9]*+)?+(?:\s++|\Z))++")
_LONGEST_TEXT = 2**22


class _Order(NamedTuple):
    """Where each value is among those after the size."""

    words: str
    supply: Ints
    demand: Ints
    times: Ints

    def fits(self, line_ends: set[int]) -> bool:
        """Whether lines break between the parts."""
        after_times = self.times[-1, -1] + 1
        breaks = {self.supply[-1] + 1, self.demand[-1] + 1, self.times[0, 0]}
        return breaks <= line_ends and (after_times in line_ends or after_times == self.supply[-1])

    def has_whole_rows(self, line_ends: set[int]) -> bool:
        """Whether each row of times has a line to itself, but for its supply."""
        starts = self.times[:, 0].tolist()
        inside = np.isin(self.times[:, 1:], list(line_ends))
        return line_ends.issuperset(starts) and not inside.any()

    def balances(self, values: list[str]) -> bool:
        supply, demand = (
            sum(float(values[at]) for at in part) for part in (self.supply, self.demand)
        )
        return bool(np.isclose(supply, demand))


def unwrapped(text: str) -> tuple[str, tuple[str, ...]]:
    """The text with a line for each source, and a notice. Any other text stays as it is."""
    size = _SIZE.match(text)
    if not size or len(text) > _LONGEST_TEXT or not _NUMBERS.fullmatch(text.lstrip()):
        return text, ()
    height, width, values = int(size[1]), int(size[2]), text.split()[2:]
    if len(values) != height * width + height + width:
        return text, ()
    counts = [len(line.split()) for line in text.splitlines() if line.strip()]
    line_ends = {end - 2 for end in accumulate(counts)}
    orders = _orders(height, width)
    fitting = [order for order in orders if order.fits(line_ends)]
    if any(order.has_whole_rows(line_ends) for order in fitting):
        return text, ()
    is_even = len(set(counts)) == 1
    balanced = [order for order in fitting or orders if order.balances(values)]
    # Even lines may be bare times or a list of amounts, whose count fits by chance.
    if is_even and (len(counts) > 1 < counts[0] or not balanced):
        return text, ()
    if 0 not in line_ends and not balanced:
        return text, ()
    order = (balanced or fitting or orders)[0]
    rows = [*np.column_stack((order.times, order.supply)), order.demand]
    lines = [f"{height}\t{width}", *("\t".join(values[at] for at in row) for row in rows)]
    notice = f"The rows have no lines of their own. After the size were read {order.words}."
    return "\n".join(lines), (notice,)


def _orders(height: int, width: int) -> list[_Order]:
    supply, demand, cells = np.arange(height), np.arange(width), height * width
    times = np.arange(cells).reshape(height, width)
    table = np.arange(cells + height).reshape(height, width + 1)
    last = cells + height + demand
    return [
        _Order("the supply, demand and times", supply, height + demand, height + width + times),
        _Order("the times, supply and demand", cells + supply, last, times),
        _Order("the supply, times and demand", supply, last, height + times),
        _Order("each row with its supply, then the demand", table[:, -1], last, table[:, :-1]),
    ]
