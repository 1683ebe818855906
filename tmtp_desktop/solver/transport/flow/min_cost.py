"""Min-cost flow from sources to destinations."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from tmtp_desktop.model.arrays import Bools, Ints
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.solver.claims import Prices
from tmtp_desktop.solver.step import Route
from tmtp_desktop.solver.transport.flow.arcs import Arcs
from tmtp_desktop.solver.transport.flow.graph import Graph, min_cost_flow
from tmtp_desktop.solver.transport.flow.weights import Weights
from tmtp_desktop.solver.transport.instance import Intervals

# Each pivot of the simplex reprices the lines that hang on a source: on a thin table, thousands.
_THIN = 500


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

    def owes(self, intervals: tuple[Intervals, Intervals]) -> bool:
        """Whether some line moves less than its least."""
        ends = self.arcs.sources, self.arcs.destinations
        return any(
            (np.bincount(lines, self.units, len(lower)) < lower).any()
            for lines, (lower, _) in zip(ends, intervals, strict=True)
        )

    def _on(self, chosen: Bools) -> Iterator[tuple[Route, int]]:
        return zip(self.arcs.where(chosen).routes(), self.units[chosen].tolist(), strict=True)


def cheapest_flow(
    intervals: tuple[Intervals, Intervals], arcs: Arcs, weights: Weights, stop: ShouldStop | None
) -> Flow:
    """One flow on all of `arcs` that keeps each line's total within its interval."""
    hub = len(intervals[0].lower)
    capacities = np.inf if arcs.capacities is None else arcs.capacities
    routes = arcs.sources, hub + 1 + arcs.destinations, capacities, weights.of(arcs)
    graph = graph_of(intervals, weights.cost_of_owing, routes)
    few, many = sorted(len(side.lower) for side in intervals)
    is_thin = few > 1 and many > _THIN * max(few, 10)
    units, potentials = min_cost_flow(graph, stop, scaling=2 * few if is_thin else 0)
    potentials -= potentials[hub]
    return Flow(arcs, units[: len(arcs)], (-potentials[:hub], potentials[hub + 1 :]))


def graph_of(
    intervals: tuple[Intervals, Intervals],
    cost_of_owing: int | None,
    *bundles: tuple[Any, Any, Any, Any],
) -> Graph:
    """The nodes are the sources, a hub and the destinations. The arcs begin with `bundles`.

    The hub takes up each line's slack, and at `cost_of_owing` what a line lacks of its least.
    """
    supply, demand = intervals
    hub = len(supply.lower)
    sources, destinations = np.arange(hub), hub + 1 + np.arange(len(demand.lower))
    bundles += (
        (hub, sources, supply.upper - supply.lower, 0),
        (destinations, hub, demand.upper - demand.lower, 0),
    )
    if cost_of_owing is not None:
        bundles += (
            (sources, hub, np.maximum(supply.lower, 0), cost_of_owing),
            (hub, destinations, np.maximum(demand.lower, 0), cost_of_owing),
        )
    supplies = np.concatenate([supply.lower, [0], -demand.lower]).astype(np.int64)
    supplies[hub] = -supplies.sum()
    return Graph.of(supplies, *bundles)
