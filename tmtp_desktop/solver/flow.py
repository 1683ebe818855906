"""Min-cost flow from sources to destinations. The only module that knows the library."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pylmcf

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.solver.arcs import Arcs
from tmtp_desktop.solver.instance import Intervals
from tmtp_desktop.solver.objective import Objective
from tmtp_desktop.solver.solution import Prices
from tmtp_desktop.solver.step import Route

_UNBOUNDED = np.iinfo(np.int64).max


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
        amounts: dict[Route, int] = {}
        used = self.units > 0
        for route, units in zip(
            self.arcs.where(used).routes(), self.units[used].tolist(), strict=True
        ):
            amounts[route] = amounts.get(route, 0) + units
        return amounts


def cheapest_flow(intervals: tuple[Intervals, Intervals], arcs: Arcs, objective: Objective) -> Flow:
    """A hub takes up the slack, so that each line's total stays within its interval."""
    supply, demand = intervals
    sources = np.arange(len(supply.lower))
    destinations = len(sources) + np.arange(len(demand.lower))
    hub = len(sources) + len(destinations)
    arc_capacities = np.inf if arcs.capacities is None else arcs.capacities
    parts: list[tuple[Any, ...]] = [
        (arcs.sources, destinations[arcs.destinations], arc_capacities, objective.of(arcs)),
        (hub, sources, supply.upper - supply.lower, 0),
        (destinations, hub, demand.upper - demand.lower, 0),
    ]
    if (cost_of_owing := objective.cost_of_owing) is not None:
        parts.append((sources, hub, supply.lower, cost_of_owing))
        parts.append((hub, destinations, demand.lower, cost_of_owing))
    columns = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    tails, heads, capacities, costs = map(np.concatenate, columns)
    order = np.flatnonzero(capacities > 0)
    order = order[np.argsort(tails[order] * (hub + 1) + heads[order], kind="stable")]

    graph = pylmcf.Graph(hub + 1, tails[order].astype(np.int32), heads[order].astype(np.int32))
    balance = np.concatenate([supply.lower, -demand.lower]).astype(np.int64)
    graph.set_node_supply(np.append(balance, -balance.sum()))
    graph.set_edge_capacities(_whole(capacities[order]))
    graph.set_edge_costs(costs[order].astype(np.int64))
    graph.solve()

    units = np.zeros(len(tails), dtype=np.int64)
    units[order] = graph.result()
    potentials = graph.potentials()
    potentials -= potentials[hub]
    return Flow(arcs, units[: len(arcs)], (-potentials[sources], potentials[destinations]))


def _whole(capacities: Floats) -> Ints:
    bounded = capacities < 2.0**53
    return np.where(bounded, np.where(bounded, capacities, 0).astype(np.int64), _UNBOUNDED)
