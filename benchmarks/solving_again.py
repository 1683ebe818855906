"""Solving after one edit, from the last answer against from scratch, at 1000×1000."""

import statistics
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.families import clustered, mixed, uniform
from benchmarks.measuring import print_table, race
from tmtp_desktop import solve
from tmtp_desktop.model.edits import SetCells
from tmtp_desktop.model.problem import Table
from tmtp_desktop.solver.solution import Solution

_EDITS = 3


def speed_ups(before: Solution, routes: np.ndarray) -> Iterator[float]:
    """Each edit makes one route a fifth slower."""
    for source, destination in routes.tolist():
        slower = round(1.2 * before.problem.times[source, destination])
        problem, _ = SetCells(Table.TIMES, [source], [destination], slower).apply(before.problem)
        cold, warm = race(partial(solve, problem), partial(solve, problem, previous=before))
        yield cold / warm


def main() -> None:
    random, rows = np.random.default_rng(0), []
    for family in (uniform, clustered, mixed):
        before = solve(family(1000, 1000).problem())
        anywhere = random.integers(1000, size=(_EDITS, 2))
        used = random.choice([shipment.route for shipment in before.shipments], _EDITS)
        medians = (statistics.median(speed_ups(before, routes)) for routes in (anywhere, used))
        rows.append((family.__name__, *(f"{median:.1f}" for median in medians)))
    print_table(("family", "speed-up, any route edited", "speed-up, a used route edited"), rows)
