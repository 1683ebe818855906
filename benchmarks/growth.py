"""How time and memory grow with the table, and how awkward tables compare with a usual one."""

import sys
import tracemalloc
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np

from benchmarks.families import Arrays, balanced, clustered, mixed, turned, uniform
from benchmarks.measuring import milliseconds, print_table, race
from tmtp_desktop import solve, worker
from tmtp_desktop.solver.step import Phase

_FAMILIES = uniform, clustered, mixed


def solve_arrays(arrays: Arrays, start: str = "auto") -> int:
    """Give the number of loops."""
    return sum(step.phase is not Phase.START for step in solve(arrays.problem(), start).steps)


def allocated(arrays: Arrays) -> int:
    """The peak of what Python and numpy hold during a solve, in bytes."""
    tracemalloc.start()
    solve_arrays(arrays)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def tenfold(before: tuple[int, int], after: tuple[int, int]) -> Iterator[tuple[str, ...]]:
    for family in _FAMILIES:
        small, large = family(*before), family(*after)
        brief, long = race(partial(solve_arrays, small), partial(solve_arrays, large))
        yield family.__name__, f"{long / brief:.1f}", f"{allocated(large) / allocated(small):.1f}"


def largest(family_index: int) -> tuple[str, ...]:
    """For a process of its own, whose peak then includes Python and the arrays given."""
    import resource  # not on Windows

    family = _FAMILIES[family_index]
    arrays, worker.command = family(5000, 5000), []
    before = resource.getrusage(resource.RUSAGE_SELF).ru_utime
    solve_arrays(arrays)
    usage = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return family.__name__, milliseconds(usage.ru_utime - before), f"{megabytes:,.0f} MB"


def awkward() -> Iterator[tuple[object, ...]]:
    usual, random = clustered(1000, 1000), np.random.default_rng(0)
    factor = 10**12 // int(usual.demand.sum())
    huge = usual._replace(supply=usual.supply * factor, demand=usual.demand * factor)
    for name, arrays, start in (
        ("clustered 1000×1000", usual, "auto"),
        ("the same, totals near 10¹²", huge, "auto"),
        (
            "the same, all times distinct",
            balanced(usual.times + random.random((1000, 1000))),
            "auto",
        ),
        ("the same, the paper's start", usual, "paper"),
        ("all times equal, 1000×1000", balanced(np.full((1000, 1000), 5.0)), "auto"),
        ("one row, 1×100,000", uniform(1, 100_000), "auto"),
        ("one column, 100,000×1", turned(uniform(1, 100_000)), "auto"),
        ("clustered 316×6325", clustered(316, 6325), "auto"),
        ("clustered 100×20,000", clustered(100, 20_000), "auto"),
    ):
        own, reference = race(partial(solve_arrays, arrays, start), partial(solve_arrays, usual))
        yield name, milliseconds(own), f"{own / reference:.1f}", f"{solve_arrays(arrays, start):,}"


def main() -> None:
    if sys.platform != "win32":
        # First, because a new process starts with its parent's peak.
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            rows = pool.map(largest, range(len(_FAMILIES)))
            print_table(("5000×5000", "time", "peak memory"), rows)
    for sizes in ((1000, 1000), (3162, 3162)), ((100, 5000), (100, 50_000)):
        title = " to ".join("{}×{}".format(*size) for size in sizes)
        print_table((title, "time grows", "memory grows"), tenfold(*sizes))
    print_table(("table", "time", "÷ the first row", "loops"), awkward())
