"""Which tables are long, and their flow from first prices to last."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.solver.claims import Prices
from tmtp_desktop.solver.transport.flow.arcs import Arcs
from tmtp_desktop.solver.transport.flow.long.homes import NEVER, LongTable
from tmtp_desktop.solver.transport.flow.long.rounds import rounds
from tmtp_desktop.solver.transport.flow.min_cost import Flow, cheapest_flow
from tmtp_desktop.solver.transport.flow.weights import TOTAL, Weights
from tmtp_desktop.solver.transport.instance import Intervals

# With fewer places than this, in all or for each depot, the general method is quicker.
_FEWEST_PLACES = 1000
_FEWEST_PLACES_PER_DEPOT = 30
_PLACES_PER_SAMPLED = 3


def is_long(shape: tuple[int, int]) -> bool:
    return max(shape) > _fewest_places(min(shape))


def _fewest_places(depots: int) -> int:
    return max(_FEWEST_PLACES, _FEWEST_PLACES_PER_DEPOT * depots)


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
    table = LongTable(*intervals, arcs, weights)
    prices = _sampled_prices(table, should_stop) if guess is None else guess[0]
    *_, flow = rounds(table, prices, should_stop)
    return flow


class Sample(NamedTuple):
    """Some of the places. Their amounts and their routes' limits are multiplied by `factor`."""

    places: Ints
    factor: float

    @classmethod
    def of(cls, demand: Intervals, nearest: Ints, distance: Ints | Floats, step: int) -> "Sample":
        """Every `step`-th, by nearest depot and distance, so that each region keeps its share."""
        places = np.lexsort((distance, nearest))[step // 2 :: step]
        lower = demand.lower[places].sum()
        factor = demand.lower.sum() / lower if lower > 0 else step
        return cls(places, np.clip(factor, step / 2, 2 * step))

    def intervals(self, demand: Intervals) -> Intervals:
        return Intervals(*(np.rint(limits[self.places] * self.factor) for limits in demand))

    def widened(self, arcs: Arcs) -> Arcs:
        if arcs.capacities is None:
            return arcs
        return replace(arcs, capacities=np.rint(arcs.capacities * self.factor))


def _sampled_prices(table: LongTable, should_stop: ShouldStop | None) -> Ints:
    """Rough prices of the depots. A sample may have no plan, so its lines may owe."""
    count, costs = len(table.ceilings), table.arcs.costs
    distance, nearest = np.full(count, NEVER), np.zeros(count, dtype=np.int64)
    np.minimum.at(distance, table.places, costs)
    best = np.flatnonzero(costs == distance[table.places])
    nearest[table.places[best]] = table.depots[best]
    sample = Sample.of(table.demand, nearest, distance, _PLACES_PER_SAMPLED)

    numbers = np.full(count, -1, dtype=np.int32)
    numbers[sample.places] = np.arange(len(sample.places))
    places = numbers[table.places]
    arcs = sample.widened(replace(table.arcs, destinations=places).where(places >= 0))
    intervals = table.supply, sample.intervals(table.demand)
    weights = TOTAL._replace(cost_of_owing=10 * int(arcs.costs.max(initial=1)))
    if len(sample.places) <= _fewest_places(table.hub) / 2:  # rough prices pay off sooner
        return cheapest_flow(intervals, arcs, weights, should_stop).prices[0]
    smaller = LongTable(*intervals, arcs, weights)
    return next(rounds(smaller, _sampled_prices(smaller, should_stop), should_stop)).prices[0]
