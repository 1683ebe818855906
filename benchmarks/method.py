"""The paper's start and its open loops on long tables, against the quick start."""

from functools import partial

from benchmarks.families import clustered, mixed, turned, uniform
from benchmarks.measuring import milliseconds, print_table, race
from tmtp_desktop import solve
from tmtp_desktop.solver.step import Phase

_SHORT, _LONG = (30, 2000), (30, 20_000)
_SIZES = (20, 200), (100, 2000), _SHORT, _LONG


def main() -> None:
    rows, growths = [], []
    for family in (uniform, clustered, mixed):
        tables = [*(family(*size) for size in _SIZES), turned(family(*_LONG))]
        problems = {arrays.times.shape: arrays.problem() for arrays in tables}
        for shape, problem in problems.items():
            whole, quick = race(partial(solve, problem, "paper"), partial(solve, problem, "quick"))
            loops = sum(step.phase is Phase.IMPROVE for step in solve(problem, "paper").steps)
            figures = milliseconds(whole), f"{whole / quick:.1f}", f"{loops:,}"
            rows.append((family.__name__, "{}×{}".format(*shape), *figures))
        brief, long = race(*(partial(solve, problems[size], "paper") for size in (_SHORT, _LONG)))
        growths.append((family.__name__, f"{long / brief:.1f}"))
    print_table(
        ("family", "size", "the whole method", "÷ the quick start", "`improve` loops"), rows
    )
    print_table(("30×2000 to 30×20000", "time grows"), growths)
