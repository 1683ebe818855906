"""A min-cost flow over millions of arcs, solved on the few that matter.

The prices of a flow on a shortlist show which other arcs would help. They join it until none do.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np

from tmtp_desktop.model.arrays import Bools, Ints
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.claims import Prices
from tmtp_desktop.solver.step import Route
from tmtp_desktop.solver.transport.flow.arcs import Arcs
from tmtp_desktop.solver.transport.flow.long.flow import is_long, long_flow
from tmtp_desktop.solver.transport.flow.min_cost import Flow, cheapest_flow
from tmtp_desktop.solver.transport.flow.weights import TOTAL, Weights
from tmtp_desktop.solver.transport.instance import Instance, Intervals

# Up to here, one flow on every arc is quicker than several on a shortlist, and brief enough.
_MOST_ARCS_AT_ONCE = 170_000
# With very many lines, it is they that make a flow slow, and a shortlist would not be briefer.
_MOST_ARCS_PER_LINE_AT_ONCE = 40
_ARCS_PER_LINE = 8
_ARCS_PER_BLOCK = 32_768
_ROUNDS_THAT_DROP_ARCS = 4
_SAMPLE_STRIDE = 61


class Choices:
    """The plans that are still in the running: `fixed` amounts, plus a flow on the free arcs."""

    def __init__(
        self, instance: Instance, arcs: Iterable[Arcs], should_stop: ShouldStop | None = None
    ) -> None:
        self.intervals = instance.intervals
        self.fixed = Counter[Route]()
        self._shape = instance.shape
        self._should_stop = should_stop
        self._is_long = is_long(instance.shape)
        self._guess: Prices | None = None
        self.blocks = list(self._in_blocks(arcs))
        self._listed = [np.zeros(len(block), dtype=bool) for block in self.blocks]

    @property
    def are_few(self) -> bool:
        most = max(_MOST_ARCS_AT_ONCE, _MOST_ARCS_PER_LINE_AT_ONCE * sum(self._shape))
        return sum(map(len, self.blocks)) <= most

    def draw_up_shortlist(self, routes: Collection[Route], guess: Prices | None = None) -> None:
        """List `routes` and each line's cheapest arcs, after the prices if there is a `guess`."""
        if self._is_long:
            self._guess = guess
            return
        is_short = sum(map(len, self.blocks)) <= 2 * _ARCS_PER_LINE * sum(self._shape)
        if is_short or (guess is None and self.are_few):
            for listed in self._listed:
                listed[:] = True
            return
        table = np.zeros(self._shape, dtype=bool)
        if routes:
            table[tuple(zip(*routes, strict=True))] = True
            for block, listed in self._each():
                listed |= table.take(block.sources * self._shape[1] + block.destinations)
        if guess is None:
            self._list_best((np.arange(len(block)), block.costs) for block in self.blocks)
        else:
            self._list_promising([TOTAL.reduced(block, guess) for block, _ in self._each()])

    def minimise(self, weights: Weights) -> Flow:
        """The best flow over all the free arcs. The shortlist must hold a feasible one."""
        if self._is_long:
            arcs = Arcs.joined(self.blocks)
            return long_flow(self.intervals, arcs, weights, self._guess, self._should_stop)
        rounds = 0
        while True:
            arcs = Arcs.joined([block.where(listed) for block, listed in self._each()])
            flow = cheapest_flow(self.intervals, arcs, weights, self._should_stop)
            if all(listed.all() for listed in self._listed):
                return flow
            reduced = [
                np.where(listed, np.iinfo(np.int64).max, weights.reduced(block, flow.prices))
                for block, listed in self._each()
            ]
            if min(each.min(initial=0) for each in reduced) == 0:
                return flow
            # Only in the first rounds, or the same arcs could leave and come back for ever.
            if (rounds := rounds + 1) <= _ROUNDS_THAT_DROP_ARCS:
                self._drop_unpromising(weights.reduced(arcs, flow.prices))
            self._list_promising(reduced)

    def keep_best(self, weights: Weights, prices: Prices) -> None:
        """Narrow the choices to those that are optimal for `weights`, whose prices these are."""
        taken = [np.zeros(count) for count in self._shape]
        for position, (block, listed) in enumerate(self._each()):
            reduced = weights.reduced(block, prices)
            if block.capacities is not None:
                full, units = block.where(reduced < 0), block.capacities[reduced < 0]
                np.add.at(taken[Side.SOURCES], full.sources, units)
                np.add.at(taken[Side.DESTINATIONS], full.destinations, units)
                for route, amount in zip(full.routes(), units.tolist(), strict=True):
                    self.fixed[route] += int(amount)
            free = reduced == 0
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

    def _drop_unpromising(self, reduced: Ints) -> None:
        """Take the worse half of the idle arcs off the shortlist, which `reduced` follows."""
        kept = reduced <= max(0, np.partition(reduced, len(reduced) // 2)[len(reduced) // 2])
        ends = np.cumsum([np.count_nonzero(listed) for listed in self._listed])
        for listed, part in zip(self._listed, np.split(kept, ends[:-1]), strict=True):
            listed[listed.copy()] = part

    def _list_promising(self, reduced: Sequence[Ints]) -> None:
        """Arcs that nearly help are listed too, or each would take another flow to come in."""
        sample = np.sort(np.concatenate([each[::_SAMPLE_STRIDE] for each in reduced]))
        wanted = _ARCS_PER_LINE * sum(self._shape) // _SAMPLE_STRIDE
        margin = max(0, sample[min(wanted, len(sample) - 1)])
        self._list_best((index := np.flatnonzero(each < margin), each[index]) for each in reduced)

    def _list_best(self, offers: Iterable[tuple[Ints, Ints]]) -> None:
        """From each block's arcs and their scores, add the lowest few of each line, roughly.

        A line's arcs are dealt into a few hands and each hand's best is taken, which needs no
        sort. Ties fall at random: else every line would pick the same few partners.
        """
        lines, random = sum(self._shape), np.random.default_rng(0)
        hands = [_ARCS_PER_LINE * max(1, lines // (2 * count)) for count in self._shape]
        best = [np.full(self._shape[side] * hands[side], np.inf) for side in Side]
        leaders = []
        for (block, listed), (index, scores) in zip(self._each(), offers, strict=True):
            ends = block.sources.take(index), block.destinations.take(index)
            keys = scores + random.random(len(index)) * (1 + np.abs(scores) * 1e-9)
            for side in Side:
                hand = ends[side] * hands[side] + ends[side.other] % hands[side]
                np.minimum.at(best[side], hand, keys)
                leading = np.flatnonzero(keys == best[side].take(hand))
                leaders.append((listed, side, index[leading], hand[leading], keys[leading]))
        for listed, side, index, hand, keys in leaders:
            listed[index[keys == best[side][hand]]] = True
