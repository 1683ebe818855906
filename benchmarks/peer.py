"""The peers: a search over the distinct times by max flow, then one min-cost flow."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from ortools.graph.python import max_flow, min_cost_flow
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from benchmarks.families import Arrays

MaxFlow = Callable[[np.ndarray, np.ndarray, np.ndarray, int], int]
"""From tails (rising), heads, capacities and the sink, the flow out of node 0."""


class Routes(NamedTuple):
    sources: np.ndarray
    destinations: np.ndarray
    times: np.ndarray

    def within(self, time: float) -> "Routes":
        kept = np.flatnonzero(self.times <= time)
        return Routes(*(values.take(kept) for values in self))


def by_ortools(tails: np.ndarray, heads: np.ndarray, capacities: np.ndarray, sink: int) -> int:
    solver = max_flow.SimpleMaxFlow()
    solver.add_arcs_with_capacity(tails, heads, capacities)
    solver.solve(0, sink)
    return int(solver.optimal_flow())


def by_scipy(tails: np.ndarray, heads: np.ndarray, capacities: np.ndarray, sink: int) -> int:
    starts = np.searchsorted(tails, np.arange(sink + 2)).astype(np.int32)
    graph = csr_array((capacities.astype(np.int32), heads, starts), shape=(sink + 1, sink + 1))
    return int(maximum_flow(graph, 0, sink).flow_value)


class PlainPeer:
    """Plain bisection. For feasible problems with whole amounts that add up to under 2^31."""

    def __init__(self, arrays: Arrays, flow: MaxFlow) -> None:
        self._times, self._flow = arrays.times, flow
        amounts = arrays.supply.astype(np.int64), arrays.demand.astype(np.int64)
        relations = np.array(arrays.supply_relations), np.array(arrays.demand_relations)
        self._plenty = plenty = int(amounts[0].sum() + amounts[1].sum())
        self._lower = [np.where(relations[side] == "<=", 0, amounts[side]) for side in (0, 1)]
        self._upper = [np.where(relations[side] == ">=", plenty, amounts[side]) for side in (0, 1)]
        all_exact = all((each == "=").all() for each in relations)
        self._owed_sides = [0] if all_exact else [s for s in (0, 1) if self._lower[s].any()]

    def solve(self) -> tuple[float, float, float]:
        """The least time, load and total."""
        time, routes = self._least_time()
        return time, *self._load_and_total(time, routes)

    def _least_time(self) -> tuple[float, Routes]:
        distinct = np.unique(self._times[~np.isnan(self._times)])
        first = bisect_left(distinct, True, key=lambda time: self._is_feasible(self._within(time)))
        return distinct[first], self._within(distinct[first])

    def _within(self, time: float) -> Routes:
        cells = np.flatnonzero(self._times <= time)
        sources, destinations = np.divmod(cells.astype(np.int32), self._times.shape[1])
        return Routes(sources, destinations, self._times.take(cells))

    def _is_feasible(self, routes: Routes) -> bool:
        """A plan exists if each side's least amounts fit the other side's most."""
        m, n = self._times.shape
        sources, destinations = np.arange(1, m + 1), np.arange(m + 1, m + n + 1)
        tails = np.concatenate([0 * sources, routes.sources + 1, destinations], dtype=np.int32)
        heads = np.concatenate(
            [sources, routes.destinations + m + 1, np.full(n, m + n + 1)], dtype=np.int32
        )
        for side in self._owed_sides:
            supply, demand = (self._lower[s] if s == side else self._upper[s] for s in (0, 1))
            capacities = np.concatenate([supply, np.full(len(routes.times), self._plenty), demand])
            if self._flow(tails, heads, capacities, m + n + 1) < self._lower[side].sum():
                return False
        return True

    def _load_and_total(self, time: float, routes: Routes) -> tuple[float, float]:
        m, n = self._times.shape
        scale = next(
            s
            for s in (1, 10, 100)
            if np.allclose(routes.times * s, np.rint(routes.times * s), 0, 1e-6)
        )
        costs, is_late = np.rint(routes.times * scale).astype(np.int64), routes.times == time
        lateness = int(costs.max()) * min(m, n) + 1  # more than any loop can save in total
        solver = min_cost_flow.SimpleMinCostFlow()
        add = solver.add_arcs_with_capacity_and_unit_cost
        most = np.minimum(self._upper[0][routes.sources], self._upper[1][routes.destinations])
        arcs = add(routes.sources, routes.destinations + m, most, costs + lateness * is_late)
        slack = [upper - lower for lower, upper in zip(self._lower, self._upper, strict=True)]
        add(np.full(m, m + n), np.arange(m), slack[0], np.zeros(m, dtype=np.int64))
        add(np.arange(m, m + n), np.full(n, m + n), slack[1], np.zeros(n, dtype=np.int64))
        supplies = np.concatenate([self._lower[0], -self._lower[1]])
        solver.set_nodes_supplies(np.arange(m + n + 1), np.append(supplies, -supplies.sum()))
        if solver.solve() != solver.OPTIMAL:
            raise RuntimeError("The peer's min-cost flow failed.")
        flows = solver.flows(arcs)
        return int(flows[is_late].sum()), int(flows @ costs) / scale


class TunedPeer(PlainPeer):
    """With every fair advantage.

    The search starts at a lower bound and doubles its stride before it halves, so its graphs stay
    sparse, and it drops the routes that a successful probe has ruled out.
    """

    def _least_time(self) -> tuple[float, Routes]:
        table = self._times
        bound = max(
            np.fmin.reduce(table, axis=1 - side)[self._lower[side] > 0].max(initial=0)
            for side in (0, 1)
        )
        too_early, probe = -1.0, bound
        while not self._is_feasible(routes := self._within(probe)):
            too_early, probe = probe, 2 * probe + 1
        distinct = np.unique(routes.times[routes.times > max(too_early, np.nextafter(bound, -1))])
        low, high = 0, len(distinct) - 1
        while low < high:
            middle = (low + high) // 2
            if self._is_feasible(fewer := routes.within(distinct[middle])):
                high, routes = middle, fewer
            else:
                low = middle + 1
        return distinct[low], routes
