"""The trade-off at 100×2,000: the time for a point, against one OR-Tools flow for that point."""

import time
from dataclasses import replace
from functools import partial
from statistics import fmean

import numpy as np
from ortools.graph.python import min_cost_flow

from benchmarks.families import clustered, uniform
from benchmarks.measuring import milliseconds, print_table, race
from tmtp_desktop import Problem
from tmtp_desktop.analysis.tradeoff import tradeoff

_POINTS_SAMPLED = 5


def peer_total(problem: Problem, deadline: float) -> int:
    """For a problem in which every line is `=`."""
    sources, destinations = np.nonzero(problem.times <= deadline)
    supplies = np.concatenate([problem.sources.amounts, -problem.destinations.amounts]).astype(int)
    costs = problem.unit_costs[sources, destinations].astype(int)
    solver = min_cost_flow.SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(
        sources, problem.shape[0] + destinations, supplies[sources], costs
    )
    solver.set_nodes_supplies(np.arange(len(supplies)), supplies)
    solver.solve()
    return int(solver.optimal_cost())


def main() -> None:
    rows = []
    for family in (uniform, clustered):
        problem = family(100, 2000).problem()
        minutes = np.ceil(problem.times / 240 if family is uniform else problem.times / 60)
        costs = np.random.default_rng(0).integers(1, 100, problem.shape).astype(float)
        problem = replace(problem, times=minutes, costs=costs)
        began = time.process_time()
        points = tradeoff(problem)
        ours = time.process_time() - began
        sample = points[:: max(1, len(points) // _POINTS_SAMPLED)]
        if any(peer_total(problem, point.time) != point.total for point in sample):
            raise RuntimeError("The peer found another total.")
        peer = fmean(race(*(partial(peer_total, problem, point.time) for point in sample)))
        each = ours / len(points)
        times = map(milliseconds, (ours, each, peer))
        rows.append((family.__name__, len(points), *times, f"{peer / each:.1f}"))
    print_table(("family", "points", "in all", "a point", "the peer's flow", "ratio"), rows)
