"""Min-cost flow from sources to destinations. The only module that knows the library."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tmtp_desktop import worker
from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.solver.flow.arcs import Arcs
from tmtp_desktop.solver.flow.weights import Weights
from tmtp_desktop.solver.instance import LARGEST_PATH_COST, Intervals
from tmtp_desktop.solver.solution import Prices
from tmtp_desktop.solver.step import Route

_UNBOUNDED = np.iinfo(np.int64).max
# Arcs times lines. Beyond it, a flow may hold the interpreter lock for longer than a few frames.
_MOST_WORK_IN_PROCESS = 400_000_000
# Each pivot of the simplex reprices the lines that hang on a source: on a thin table, thousands.
_THIN = 500
# With few arcs for each line, it pays to keep the good ones in a list between pivots.
_MOST_ARCS_PER_LINE_TO_LIST = 9


@dataclass(frozen=True, eq=False)
class Flow:
    """`units` on each of `arcs`, and prices that prove them cheapest.

    An arc that costs more than its two lines' prices is empty, and one that costs less is full.
    A line with a positive price is at its least, and one with a negative price at its most.
    """

    arcs: Arcs
    units: Ints
    prices: Prices

    def amounts(self) -> dict[Route, int]:
        used = self.units > 0
        early, late = used & ~self.arcs.late, used & self.arcs.late
        amounts = dict(self._on(early))
        return amounts | {route: amounts.get(route, 0) + units for route, units in self._on(late)}

    def _on(self, chosen: Bools) -> Iterator[tuple[Route, int]]:
        return zip(self.arcs.where(chosen).routes(), self.units[chosen].tolist(), strict=True)


def cheapest_flow(
    intervals: tuple[Intervals, Intervals], arcs: Arcs, weights: Weights, stop: ShouldStop | None
) -> Flow:
    """A hub takes up the slack, so that each line's total stays within its interval."""
    if len(arcs) * sum(len(side.lower) for side in intervals) > _MOST_WORK_IN_PROCESS:
        return Flow(arcs, *worker.call(_flow, intervals, arcs, weights, should_stop=stop))
    return Flow(arcs, *_flow(intervals, arcs, weights))


def _flow(intervals: Sequence[Intervals], arcs: Arcs, weights: Weights) -> tuple[Ints, Prices]:
    supply, demand = intervals
    sources = np.arange(len(supply.lower))
    destinations = len(sources) + np.arange(len(demand.lower))
    hub = len(sources) + len(destinations)
    arc_capacities = np.inf if arcs.capacities is None else arcs.capacities
    parts: list[tuple[Any, ...]] = [
        (arcs.sources, destinations[arcs.destinations], arc_capacities, weights.of(arcs)),
        (hub, sources, supply.upper - supply.lower, 0),
        (destinations, hub, demand.upper - demand.lower, 0),
    ]
    if (cost_of_owing := weights.cost_of_owing) is not None:
        parts.append((sources, hub, supply.lower, cost_of_owing))
        parts.append((hub, destinations, demand.lower, cost_of_owing))
    columns = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    tails, heads, capacities, costs = map(np.concatenate, columns)
    order = np.flatnonzero(capacities > 0)
    order = order[np.argsort(tails[order] * (hub + 1) + heads[order], kind="stable")]
    balance = np.concatenate([supply.lower, -demand.lower]).astype(np.int64)
    graph = _Graph(
        np.append(balance, -balance.sum()),
        tails[order],
        heads[order],
        _whole(capacities[order]),
        costs[order].astype(np.int64),
    )
    units = np.zeros(len(tails), dtype=np.int64)
    units[order], potentials = _solve(graph, *sorted((len(sources), len(destinations))))
    potentials -= potentials[hub]
    return units[: len(arcs)], (-potentials[sources], potentials[destinations])


class _Graph(NamedTuple):
    supplies: Ints
    tails: Ints
    heads: Ints
    capacities: Ints
    costs: Ints


def _solve(graph: _Graph, short_side: int, long_side: int) -> tuple[Ints, Ints]:
    """The flows and the potentials, by network simplex unless the table is long and thin."""
    import pylmcf  # late, because it would slow the window's start

    if short_side > 1 and long_side > _THIN * max(short_side, 10):
        unit = max(1, int(np.gcd.reduce(graph.costs)))
        # Cost scaling multiplies each cost by 16 for every node, and its potentials overshoot.
        largest = int(graph.costs.max(initial=0)) // unit * 16 * len(graph.supplies)
        if largest * 64 * short_side < LARGEST_PATH_COST:
            reduced = graph._replace(costs=graph.costs // unit)
            flows, potentials = pylmcf.pylmcf_cpp.lmcf_cost_scaling(*reduced, True)
            return flows, potentials * unit
    simplex = pylmcf.Graph(
        len(graph.supplies), graph.tails.astype(np.int32), graph.heads.astype(np.int32)
    )
    if len(graph.tails) <= _MOST_ARCS_PER_LINE_TO_LIST * len(graph.supplies):
        simplex.set_pivot_rule("altering_list")
    simplex.set_node_supply(graph.supplies)
    simplex.set_edge_capacities(graph.capacities)
    simplex.set_edge_costs(graph.costs)
    simplex.solve()
    # The tree's own potentials are free, but may hold the huge cost of an artificial arc.
    potentials = simplex.raw_potentials()
    if np.abs(potentials).max() > LARGEST_PATH_COST:
        potentials = simplex.potentials()
    return simplex.result(), potentials


def _whole(capacities: Floats) -> Ints:
    bounded = capacities < 2.0**53
    return np.where(bounded, np.where(bounded, capacities, 0).astype(np.int64), _UNBOUNDED)
