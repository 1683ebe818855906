"""Min-cost flow on a long table: a few depots, many places, and no limit on any route.

The depots' prices settle nearly every place: it takes all from its *home*, the depot that is
cheapest after prices. So a flow needs only the places that are close to a *move* from their home
to another depot. For the moves that are left out, each pair of depots gets one *shortcut*: an
unlimited arc at the cost of the cheapest of them. Shortcuts can only make a flow cheaper, so one
that uses none is the best of all. One that uses some gives better prices for the next round. The
first prices come from a sample of the places, in the same way.

Here the depots are the sources. A table that is long the other way is turned round.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints, sums_by
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.solver.flow.arcs import Arcs
from tmtp_desktop.solver.flow.graph import min_cost_flow_near
from tmtp_desktop.solver.flow.min_cost import Flow, cheapest_flow, graph_of
from tmtp_desktop.solver.flow.weights import TOTAL, Weights
from tmtp_desktop.solver.instance import LARGEST_PATH_COST, Instance, Intervals
from tmtp_desktop.solver.solution import Prices

_NEVER = 4 * LARGEST_PATH_COST
# With fewer places than this, in all or for each depot, the general method is quicker.
_FEWEST_PLACES = 1000
_FEWEST_PLACES_PER_DEPOT = 30
_PLACES_PER_SAMPLED = 3
_ROUNDS_ON_A_SAMPLE = 2
# The moves that a first round looks at and lists. Both grow, so that the rounds must end.
_CANDIDATES_PER_PLACE = 4
_MOVES_PER_DEPOT = 55
_GROWTH = 1.3
_QUANTILE_STRIDE = 17


def is_long(instance: Instance) -> bool:
    return not instance.routes.are_limited and _is_long(*sorted(instance.shape))


def _is_long(depots: int, places: int) -> bool:
    return places > max(_FEWEST_PLACES, _FEWEST_PLACES_PER_DEPOT * depots)


def long_flow(
    intervals: tuple[Intervals, Intervals],
    arcs: Arcs,
    weights: Weights,
    guess: Prices | None,
    should_stop: ShouldStop | None,
) -> Flow:
    """What `cheapest_flow` gives, though with only the arcs that it uses."""
    if len(intervals[0].lower) > len(intervals[1].lower):
        turned = intervals[::-1], arcs.turned(), weights, guess and guess[::-1]
        flow = long_flow(*turned, should_stop)
        return Flow(flow.arcs.turned(), flow.units, flow.prices[::-1])
    table = _Table(*intervals, arcs, weights, should_stop)
    *_, flow = table.rounds(table.sampled_prices() if guess is None else guess[0])
    return flow


def sample_of(
    demand: Intervals, nearest: Ints, distance: Ints | Floats, step: int
) -> tuple[Ints, Intervals]:
    """Every `step`-th place, with amounts that stand for them all.

    Taken in order of the nearest depot and the distance to it, each region keeps its share.
    """
    places = np.lexsort((distance, nearest))[step // 2 :: step]
    lower, upper = demand.lower[places], demand.upper[places]
    factor = demand.lower.sum() / lower.sum() if lower.any() else step
    return places, Intervals(np.rint(lower * factor), np.rint(upper * factor))


class _Homes(NamedTuple):
    """For each place: its price, its home, the arc from there and the units on that arc.

    A place that is best left with nothing has the hub for its home, and -1 for its arc.
    """

    prices: Ints
    depots: Ints
    arcs: Ints
    units: Ints


class _Moves(NamedTuple):
    """Each move's pair of depots, and its gap: what a unit would lose by it at today's prices.

    The first are the arcs, in order. The rest are to or from the hub, by `slack_places`.
    """

    pairs: Ints
    gaps: Ints
    slack_places: Ints


class _Table:
    def __init__(
        self,
        supply: Intervals,
        demand: Intervals,
        arcs: Arcs,
        weights: Weights,
        should_stop: ShouldStop | None,
    ) -> None:
        self._supply, self._demand, self._arcs = supply, demand, arcs
        self._weights, self._should_stop = weights, should_stop
        self._depots, self._places = arcs.sources.astype(int), arcs.destinations.astype(int)
        self._costs = weights.of(arcs)
        self._hub = len(supply.lower)
        # At a higher price than this, a place would rather go without.
        self._ceilings = np.where(demand.lower > 0, weights.cost_of_owing or _NEVER, 0)

    def sampled_prices(self) -> Ints:
        """Rough prices of the depots. A sample may not have a plan, so its lines may owe."""
        arcs, count = self._arcs, len(self._ceilings)
        distance, nearest = np.full(count, _NEVER), np.zeros(count, dtype=np.int64)
        np.minimum.at(distance, self._places, arcs.costs)
        best = np.flatnonzero(arcs.costs == distance[self._places])
        nearest[self._places[best]] = self._depots[best]
        places, demand = sample_of(self._demand, nearest, distance, _PLACES_PER_SAMPLED)
        numbers = np.full(count, -1, dtype=np.int32)
        numbers[places] = np.arange(len(places))
        renumbered = numbers[self._places]
        arcs = Arcs(arcs.sources, renumbered, arcs.costs, arcs.late, None).where(renumbered >= 0)
        weights = TOTAL._replace(cost_of_owing=10 * int(arcs.costs.max(initial=1)))
        if not _is_long(self._hub, 2 * len(places)):
            return cheapest_flow((self._supply, demand), arcs, weights, self._should_stop).prices[0]
        sample = _Table(self._supply, demand, arcs, weights, self._should_stop)
        *_, flow = islice(sample.rounds(sample.sampled_prices()), _ROUNDS_ON_A_SAMPLE)
        return flow.prices[0]

    def rounds(self, guess: Ints) -> Iterator[Flow]:
        """A flow for each round, with ever better prices. Only the last is a plan, and the best."""
        prices, breadth, wanted = self._bounded(guess), 1.0, 0.0
        favour = np.ones(len(prices) ** 2)
        usual_units = max(1, self._demand.lower.mean())
        while True:
            homes, moves = self._settle(prices)
            listed = self._shortlist(moves, favour, breadth, wanted)
            flow, pairs, units = self._solve(prices, homes, moves, listed)
            yield flow
            if not pairs.size:
                return
            favour[pairs] = np.maximum(2 * favour[pairs], units / usual_units / 5)
            wanted = max(wanted, 2 * units.sum() / usual_units)
            prices, breadth = np.append(flow.prices[0], 0), breadth * _GROWTH

    def _bounded(self, guess: Ints) -> Ints:
        """With the hub's price added, and none at which an unlimited line would move for ever."""
        prices = np.where(np.isinf(self._supply.upper), np.maximum(guess, 0), guess)
        if (is_unlimited := np.isinf(self._demand.upper)).any():
            arcs = np.flatnonzero(is_unlimited[self._places])
            np.minimum.at(prices, self._depots[arcs], self._costs[arcs])
        return np.append(prices, 0)

    def _settle(self, depot_prices: Ints) -> tuple[_Homes, _Moves]:
        raise_if_stopped(self._should_stop)
        hub, (lower, upper) = self._hub, self._demand
        gaps = self._costs - depot_prices[self._depots]
        prices = self._ceilings.copy()
        np.minimum.at(prices, self._places, gaps)
        gaps -= prices[self._places]
        # Ties fall at random, or one depot would be every place's home.
        best = np.random.default_rng(0).permutation(np.flatnonzero(gaps == 0))
        arcs, depots = np.full(len(prices), -1), np.full(len(prices), hub)
        arcs[self._places[best]] = best
        is_served = arcs >= 0
        depots[is_served] = self._depots[arcs[is_served]]
        gaps[arcs[is_served]] = _NEVER
        units = np.where(is_served, np.where(prices < 0, upper, lower), 0).astype(np.int64)

        tops = np.where((upper > lower) & (prices < 0), 0, self._ceilings)
        may_fall = np.flatnonzero(is_served & (tops < _NEVER))
        may_rise = np.flatnonzero(is_served & (upper > lower) & (prices >= 0))
        pairs = (depots * (hub + 1))[self._places] + self._depots
        slack_pairs = depots[may_fall] * (hub + 1) + hub, hub * (hub + 1) + depots[may_rise]
        moves = _Moves(
            np.concatenate([pairs, *slack_pairs]),
            np.concatenate([gaps, (tops - prices)[may_fall], prices[may_rise]]),
            np.concatenate([may_fall, may_rise]),
        )
        return _Homes(prices, depots, arcs, units), moves

    def _shortlist(self, moves: _Moves, favour: Floats, breadth: float, wanted: float) -> Ints:
        """The moves with small gaps, but chiefly each pair's first few.

        Seen from afar, two depots of one town are alike, and their moves would fill the list.
        """
        raise_if_stopped(self._should_stop)
        sample = moves.gaps[::_QUANTILE_STRIDE]
        sample = sample[(sample > 0) & (sample < _NEVER)]
        position = int(breadth * _CANDIDATES_PER_PLACE * len(self._ceilings) / _QUANTILE_STRIDE)
        widest = np.partition(sample, position)[position] if position < len(sample) else _NEVER - 1
        near = np.flatnonzero(moves.gaps <= widest)
        if len(near) <= (count := int(max(wanted, breadth * _MOVES_PER_DEPOT * self._hub))):
            return near
        # Counted from more than nothing, or ties would fill the list too.
        sizes = np.log2(moves.gaps[near] + (np.quantile(sample, 0.003) if sample.size else 1.0))
        order = np.argsort(moves.pairs[near] * 64 + sizes)
        near, sizes = near[order], sizes[order]
        pairs = moves.pairs[near]
        in_pair = np.bincount(pairs)
        ranks = np.arange(1, len(near) + 1) - (in_pair.cumsum() - in_pair)[pairs]
        return near[np.argpartition(sizes + 3 * np.log2(ranks / favour[pairs]), count)[:count]]

    def _solve(
        self, prices: Ints, homes: _Homes, moves: _Moves, listed: Ints
    ) -> tuple[Flow, Ints, Ints]:
        """The flow with the listed moves, and the pairs and units of the shortcuts that it uses."""
        hub, count = self._hub, len(self._arcs)
        arcs = listed[listed < count]
        is_free: Bools = np.zeros(len(homes.arcs), dtype=bool)
        is_free[self._places[arcs]] = True
        is_free[moves.slack_places[listed[listed >= count] - count]] = True
        arcs = np.concatenate([arcs, homes.arcs[is_free & (homes.arcs >= 0)]])
        nodes = hub + is_free.cumsum()[self._places[arcs]]

        moves.gaps[listed] = _NEVER
        gaps = np.full(len(prices) ** 2, _NEVER)
        np.minimum.at(gaps, moves.pairs, moves.gaps)
        pairs = np.flatnonzero(gaps < _NEVER)
        home, other = np.divmod(pairs, hub + 1)

        graph = graph_of(
            (self._supply, Intervals(*(limits[is_free] for limits in self._demand))),
            self._weights.cost_of_owing,
            (self._depots[arcs], nodes, np.inf, self._costs[arcs]),
            (other, home, np.inf, gaps[pairs] + prices[other] - prices[home]),
        )
        settled = np.flatnonzero(~is_free & (homes.units > 0))
        graph.supplies[:hub] -= sums_by(homes.depots[settled], homes.units[settled], hub)
        graph.supplies[hub] += homes.units[settled].sum()
        guess = np.concatenate([-prices, homes.prices[is_free]])
        shortcuts = slice(len(arcs), len(arcs) + len(pairs))
        units, potentials = min_cost_flow_near(graph, guess, shortcuts, hub, self._should_stop)
        on_arcs, on_shortcuts = units[: len(arcs)], units[shortcuts]

        after = potentials[hub] - potentials[: hub + 1]
        place_prices = homes.prices + (prices - after)[homes.depots]
        place_prices[is_free] = self._ceilings[is_free]
        offers = self._costs[arcs] - after[self._depots[arcs]]
        np.minimum.at(place_prices, self._places[arcs], offers)
        used = np.concatenate([homes.arcs[settled], arcs[on_arcs > 0]])
        units = np.concatenate([homes.units[settled], on_arcs[on_arcs > 0]])
        order = np.argsort(used)
        flow = Flow(self._arcs.at(used[order]), units[order], (after[:hub], place_prices))
        return flow, pairs[on_shortcuts > 0], on_shortcuts[on_shortcuts > 0]
