"""A min-cost flow over millions of arcs, solved on the few that matter.

The flow library holds the interpreter lock while it runs, so it only ever sees a shortlist. Its
prices then show which other arcs would help. They join the shortlist until there are none.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator

import numpy as np

from tmtp_desktop.model.arrays import Bools, Ints
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.lines import Side
from tmtp_desktop.solver.arcs import Arcs
from tmtp_desktop.solver.flow import Flow, cheapest_flow
from tmtp_desktop.solver.instance import Instance, Intervals
from tmtp_desktop.solver.solution import Prices
from tmtp_desktop.solver.step import Route

Objective = Callable[[Arcs], Ints]

_ARCS_PER_LINE = 6
_ARCS_PER_BLOCK = 32_768


def load(arcs: Arcs) -> Ints:
    return arcs.late.astype(np.int64)


def total(arcs: Arcs) -> Ints:
    return arcs.costs


class Choices:
    """The plans that are still in the running: `fixed` amounts, plus a flow on the free arcs."""

    def __init__(
        self, instance: Instance, arcs: Iterable[Arcs], should_stop: ShouldStop | None = None
    ) -> None:
        self.intervals = instance.intervals
        self.fixed = Counter[Route]()
        self._shape = instance.shape
        self._should_stop = should_stop
        self.blocks = list(self._in_blocks(arcs))
        self._listed = [np.zeros(len(block), dtype=bool) for block in self.blocks]
        self._random = np.random.default_rng(0)

    def shortlist(self) -> Arcs:
        return Arcs.joined([block.where(listed) for block, listed in self._each()])

    def list_routes(self, routes: Collection[Route]) -> None:
        table = np.zeros(self._shape, dtype=bool)
        if routes:
            table[tuple(zip(*routes, strict=True))] = True
        for block, listed in self._each():
            listed |= table.take(block.sources * self._shape[1] + block.destinations)

    def list_cheapest(self, prices: Prices | None = None, per_line: int = _ARCS_PER_LINE) -> None:
        """Add a few arcs of each line: the cheapest, after `prices` if there is a guess at them."""
        offers = (
            (np.arange(len(block)), _reduced(block, total, prices) if prices else block.costs)
            for block in self.blocks
        )
        self._list_best(offers, per_line)

    def minimise(self, objective: Objective) -> Flow:
        """The best flow over all the free arcs. The shortlist must hold a feasible one."""
        while True:
            arcs = self.shortlist()
            flow = cheapest_flow(self.intervals, arcs, objective(arcs))
            helpful = []
            for block, listed in self._each():
                reduced = _reduced(block, objective, flow.prices)
                index = np.flatnonzero((reduced < 0) > listed)
                helpful.append((index, reduced.take(index)))
            if not any(len(index) for index, _ in helpful):
                return flow
            self._list_best(helpful, _ARCS_PER_LINE)

    def keep_best(self, objective: Objective, prices: Prices) -> None:
        """Narrow the choices to those that are optimal for `objective`, whose prices these are."""
        taken = [np.zeros(count) for count in self._shape]
        for position, (block, listed) in enumerate(self._each()):
            reduced = _reduced(block, objective, prices)
            if block.capacities is not None:
                full, units = block.where(reduced < 0), block.capacities[reduced < 0]
                np.add.at(taken[Side.SOURCES], full.sources, units)
                np.add.at(taken[Side.DESTINATIONS], full.destinations, units)
                for route, amount in zip(full.routes(), units.tolist(), strict=True):
                    self.fixed[route] += int(amount)
            if not (free := reduced == 0).all():
                self.blocks[position], self._listed[position] = block.where(free), listed[free]
        supply, demand = (
            Intervals(
                np.where(price < 0, upper, lower) - less, np.where(price > 0, lower, upper) - less
            )
            for (lower, upper), price, less in zip(self.intervals, prices, taken, strict=True)
        )
        self.intervals = supply, demand

    def _each(self) -> Iterator[tuple[Arcs, Bools]]:
        for pair in zip(self.blocks, self._listed, strict=True):
            raise_if_stopped(self._should_stop)
            yield pair

    def _in_blocks(self, parts: Iterable[Arcs]) -> Iterator[Arcs]:
        pending: list[Arcs] = []
        for part in parts:
            raise_if_stopped(self._should_stop)
            if sum(map(len, pending)) >= _ARCS_PER_BLOCK:
                yield Arcs.joined(pending)
                pending = []
            pending.append(part)
        yield Arcs.joined(pending)

    def _list_best(self, offers: Iterable[tuple[Ints, Ints]], per_line: int) -> None:
        """From each block's arcs and their scores, add about the lowest `per_line` of each line.

        A line's arcs are dealt into that many hands and each hand's best is taken, which needs
        no sort. Ties fall at random: else every line would pick the same few partners.
        """
        hands = [per_line * max(1, sum(self._shape) // (2 * count)) for count in self._shape]
        best = [
            np.full(count * each, np.inf) for count, each in zip(self._shape, hands, strict=True)
        ]
        leaders = []
        for (block, listed), (index, scores) in zip(self._each(), offers, strict=True):
            lines = block.sources.take(index), block.destinations.take(index)
            keys = scores + self._random.random(len(index)) * (1 + np.abs(scores) * 1e-9)
            for side in Side:
                hand = lines[side] * hands[side] + lines[side.other] % hands[side]
                np.minimum.at(best[side], hand, keys)
                leading = np.flatnonzero(keys == best[side].take(hand))
                leaders.append((listed, side, index[leading], hand[leading], keys[leading]))
        for listed, side, index, hand, keys in leaders:
            listed[index[keys == best[side][hand]]] = True


def _reduced(arcs: Arcs, objective: Objective, prices: Prices) -> Ints:
    return objective(arcs) - prices[0].take(arcs.sources) - prices[1].take(arcs.destinations)
