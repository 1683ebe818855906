"""Fleets at three sizes, against integer programs that share nothing with the solver.

`python -m benchmarks.fleets [small] [medium] [large]`. The medium size takes two minutes a problem.
Both sides are timed by the processor. Only the limit on each of our own calls to HiGHS is by the
wall clock, so a busy machine makes our figures worse, and never better.
"""

import math
import sys
import time
from collections.abc import Iterator
from typing import Any

import highspy
import numpy as np

from benchmarks.measuring import print_table
from tmtp_desktop import Problem, solve, worker
from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.fields import TURNAROUND, VEHICLE_LOAD, VEHICLES
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.request import DEFAULT_SECONDS
from tmtp_desktop.solver.solution import Solution

PEER_SECONDS = 120
KINDS = {
    "spare stock": (1.3, [60]),
    "no spare stock": (1.0, [60]),
    "mixed loads": (1.1, [30, 40, 60]),
}


def scattered(shape: tuple[int, int], fleet: tuple[int, int], kind: str, seed: int) -> Problem:
    """Places anywhere in a square that takes about four hours to cross. Times are minutes."""
    random, (m, n), (stock, loads) = np.random.default_rng(seed), shape, KINDS[kind]
    sources, destinations = random.random((m, 1, 2)) * 250, random.random((n, 2)) * 250
    demand = random.integers(15, 91, n)
    weights = random.uniform(0.7, 1.3, m)
    supply = np.floor(weights / weights.sum() * demand.sum() * stock)
    supply[0] += max(0, demand.sum() - supply.sum())
    return Problem.from_arrays(
        np.floor(np.linalg.norm(sources - destinations, axis=2) + 5),
        supply,
        demand,
        ["<="] * m,
        vehicle_loads=random.choice(loads, m),
        vehicles=random.integers(fleet[0], fleet[1] + 1, m),
        turnaround=random.choice([10, 20, 30], m),
    )


def by_highs_alone(problem: Problem, seconds: float, *, trips_by: float | None = None) -> int:
    """The least time as one program, or the fewest trips by a time.

    Each vehicle has a number of trips to each destination, and one of them is its last.
    """
    m, n = problem.shape
    home = np.repeat(np.arange(m), problem.sources[VEHICLES].astype(int))
    trips, last = np.arange(2 * len(home) * n).reshape(2, -1, n)
    amounts = last.max() + 1 + np.arange(m * n).reshape(m, n)
    end = amounts.max() + 1
    needs, loads = problem.destinations.amounts, problem.sources[VEHICLE_LOAD]
    rows: list[tuple[Any, Any, float, float]] = []
    rows += [(amounts[i], np.ones(n), 0, problem.sources.amounts[i]) for i in range(m)]
    rows += [(amounts[:, j], np.ones(m), needs[j], needs[j]) for j in range(n)]
    for i, j in np.ndindex(m, n):
        own = trips[home == i, j]
        rows.append(([amounts[i, j], *own], [-1, *[min(loads[i], needs[j])] * len(own)], 0, np.inf))
    for vehicle, i in enumerate(home):
        way_back = problem.times[i] + problem.sources[TURNAROUND][i]
        work = [*(problem.times[i] + way_back), *-way_back, -1]
        rows.append(([*trips[vehicle], *last[vehicle], end], work, -np.inf, 0))
        rows.append((last[vehicle], np.ones(n), 0, 1))
        rows += [([trips[vehicle, j], last[vehicle, j]], [1, -1], 0, np.inf) for j in range(n)]
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in ("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0):
        highs.setOptionValue(option, value)
    highs.addVars(end + 1, np.zeros(end + 1), np.append(np.full(end, np.inf), trips_by or np.inf))
    for columns, values, least, most in rows:
        highs.addRow(
            least, most, len(columns), np.array(columns, np.int32), np.array(values, float)
        )
    for whole in range(last.max() + 1):
        highs.changeColIntegrality(whole, highspy.HighsVarType.kInteger)
    for column in [end] if trips_by is None else trips.flat:
        highs.changeColCost(int(column), 1)
    until = time.process_time() + seconds
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(time.process_time() > until))
    highs.run()
    return round(highs.getInfo().objective_function_value)


def timed(problem: Problem) -> tuple[Solution, float, float]:
    """The answer in the default time, and the seconds to the first timetable and to the end."""
    began, firsts = time.process_time(), []
    solution = solve(
        problem,
        seconds=DEFAULT_SECONDS,
        on_best=lambda _: firsts.append(time.process_time() - began),
    )
    return solution, firsts[0], time.process_time() - began


def small() -> Iterator[tuple[object, ...]]:
    for kind in KINDS:
        proven = equal = 0
        slowest = 0.0
        for seed in range(10):
            problem = scattered((3, 5), (1, 2), kind, seed)
            solution, _, seconds = timed(problem)
            least = by_highs_alone(problem, math.inf)
            fewest = by_highs_alone(problem, math.inf, trips_by=least)
            proven += len(solution.proven) == 3
            equal += (solution.time, solution.trip_count) == (least, fewest)
            slowest = max(slowest, seconds)
        yield kind, f"{proven} of 10", f"{equal} of 10", f"{slowest:.1f} s"


def medium() -> Iterator[tuple[object, ...]]:
    for seed, kind in enumerate(KINDS):
        problem = scattered((5, 25), (2, 5), kind, seed)
        solution = timed(problem)[0]
        assert solution.time is not None
        peer = by_highs_alone(problem, PEER_SECONDS)
        yield (
            kind,
            solution.time,
            plain(solution.claims[Criterion.TIME].bound or 0),
            peer,
            f"{solution.time / peer:.3f}",
        )


def large() -> Iterator[tuple[object, ...]]:
    for seed, kind in enumerate(KINDS):
        solution, first, _ = timed(scattered((20, 500), (5, 5), kind, seed))
        assert solution.time is not None
        bound = plain(solution.claims[Criterion.TIME].bound or 0)
        yield (
            kind,
            f"{first:.2f} s",
            solution.time,
            bound,
            f"{solution.time / bound - 1:.1%}",
        )


SIZES = {
    "small": (small, ("3×5", "proven", "equal to the peer", "slowest")),
    "medium": (medium, ("5×25", "time", "bound", "HiGHS alone", "ratio")),
    "large": (large, ("20×500", "first timetable", "time", "bound", "above the bound")),
}


def main() -> None:
    worker.command = []  # HiGHS runs here, where its time is counted
    time.monotonic = time.process_time
    for name in sys.argv[1:] or SIZES:
        rows, header = SIZES[name]
        print_table(header, rows())


if __name__ == "__main__":
    main()
