"""Fair shares against a plain solve of the same table, at 100×2,000."""

from functools import partial

import numpy as np

from benchmarks.families import clustered
from benchmarks.measuring import milliseconds, print_table, race
from tmtp_desktop import Problem, solve
from tmtp_desktop.solver.solution import Solution

_STOCK = 0.8  # of the need


def short_of_stock(seed: int, reach: float) -> Problem:
    """Routes that take longer than `reach` seconds are cut, so that regions get unequal shares."""
    times, supply, demand, *_ = clustered(100, 2000, seed)
    times = np.where(times <= np.maximum(reach, times.min(axis=0)), times, np.nan)
    stock = np.floor(supply * _STOCK)
    return Problem.from_arrays(times, stock, demand, ["<="] * len(stock), shortage="share")


def plain_problems(solution: Solution) -> tuple[Problem, Problem]:
    """With no sharing: one with the same receipts, and one that sends its stock to the nearest."""
    problem = solution.problem
    sent = np.zeros(problem.shape[0])
    for shipment in solution.shipments:
        sent[shipment.source] += shipment.amount
    received, needs = [each.receives for each in solution.receipts], problem.destinations.amounts
    return (
        Problem.from_arrays(problem.times, problem.sources.amounts, received, ["<="] * len(sent)),
        Problem.from_arrays(problem.times, sent, needs, None, ["<="] * len(needs)),
    )


def main() -> None:
    rows = []
    for seed, reach in enumerate((np.inf, 9000, 7000, 5000)):
        shared = short_of_stock(seed, reach)
        solution = solve(shared)
        assert solution.shares is not None
        fair, *plain = race(*(partial(solve, each) for each in (shared, *plain_problems(solution))))
        ratios = (f"{fair / seconds:.1f}" for seconds in plain)
        rows.append((len(solution.shares.levels), milliseconds(fair), *ratios))
    print_table(("levels", "fair shares", "× the same receipts", "× nearest first"), rows)
