"""The front door of the solver."""

import numbers
import time
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from tmtp_desktop.model.decimals import exact, significant
from tmtp_desktop.model.errors import InputError, ShouldStop, raise_if_stopped
from tmtp_desktop.model.fields import VEHICLES
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import quoted
from tmtp_desktop.solver.shuttle.roster import DEFAULT_SECONDS, Criterion, Round
from tmtp_desktop.solver.solution import CHOSEN_STARTS, Goal, Solution, Start, Status
from tmtp_desktop.solver.step import Step
from tmtp_desktop.solver.timetable import AFTER_EVERY_TRIP
from tmtp_desktop.solver.transport.start.warm import WarmStart

MOST_LINES_FOR_PAPER_START = 60
_A_YEAR = 365 * 86400.0  # in seconds; it stands for no limit


def solve(
    problem: Problem,
    start: str = "auto",
    deadline: float | Fraction | None = None,
    on_step: Callable[[Step], object] | None = None,
    should_stop: ShouldStop | None = None,
    *,
    previous: Solution | None = None,
    fewest_trips: bool = False,
    seconds: float = DEFAULT_SECONDS,
    on_best: Callable[[Solution], object] | None = None,
) -> Solution:
    """Find the plan with the least time, then the least load, then the least total.

    With a `deadline`, find the least total among plans done by then, then the least time.
    If the problem shares its shortage, only plans that give the fair shares count.
    `start` is "auto", "paper", "quick" or "plan". On a large table, "auto" starts from the plan
    of `previous`, the answer before an edit, if that is given.

    If a source has vehicles, or with `fewest_trips`, the fewest trips take the place of the least
    load, and the solution has a `roster`. That is a search, of `seconds` at most. `on_best` gets
    each better solution on the way, so whoever stops the search can keep the last.

    Raises `InputError` for a draft or a bad argument, and `Stopped` once `should_stop()` is true.
    A problem with no plan gives a solution whose status is "infeasible".
    """
    # Late, so that the window opens sooner.
    from tmtp_desktop.solver.shares.sharing import Sharing
    from tmtp_desktop.solver.shuttle.sharing import with_shared_roster
    from tmtp_desktop.solver.shuttle.solve import Effort, check_size, with_roster
    from tmtp_desktop.solver.transport.run import Run

    if not isinstance(problem, Problem):
        raise InputError(
            f"{quoted(problem)} is not a problem. Make one with load or Problem.from_arrays."
        )
    start, latest = _checked_start(start), _checked_deadline(deadline)
    effort, until = None, time.monotonic() + _checked_seconds(seconds)
    if fewest_trips or VEHICLES in problem.sources.fields:
        check_size(problem)
        effort = Effort(until, on_best, should_stop, _rounds(previous, problem))
    raise_if_stopped(should_stop)
    if start is Start.AUTO:
        if sum(problem.shape) <= MOST_LINES_FOR_PAPER_START:
            start = Start.PAPER
        else:
            start = Start.PREVIOUS if previous is not None and previous.shipments else Start.QUICK
    goal = Goal.TIME if latest is None else Goal.TOTAL
    if previous and previous.shares:
        previous = previous.shares.ordinary

    def open_loops(ordinary: Problem, watch: Callable[[Step], object] | None = None) -> Solution:
        warm = WarmStart(previous, ordinary) if previous and start is Start.PREVIOUS else None
        return Run(ordinary, goal, latest, Start(start), warm, watch, should_stop).solve()

    if not problem.shortage:
        solution = open_loops(problem, on_step)
        return solution if effort is None else with_roster(solution, effort)
    sharing = Sharing(problem, latest, should_stop)
    solution = open_loops(sharing.ordinary, on_step and sharing.watched_by(on_step))
    if solution.status is Status.INFEASIBLE:
        solution = open_loops(sharing.unshared)
    elif effort is not None:
        return with_shared_roster(sharing, solution, open_loops, effort)
    return sharing.answer(solution, should_stop)


def _rounds(previous: Solution | None, problem: Problem) -> list[Round]:
    """A search that ran out of time goes on from its timetable. One that ended starts afresh."""
    if previous is None or previous.roster is None or previous.problem.shape != problem.shape:
        return []
    return [] if previous.roster.proven == set(Criterion) else previous.roster.rounds()


def _checked_start(start: str) -> Start:
    if not isinstance(start, str) or start not in CHOSEN_STARTS:
        raise InputError(f"The start is {quoted(start)}. Write auto, paper, quick or plan.")
    return Start(start)


def _checked_seconds(seconds: object) -> float:
    if (
        not isinstance(seconds, numbers.Real)
        or isinstance(seconds, bool)
        or not float(seconds) >= 0
    ):
        raise InputError(
            f"The time limit is {quoted(seconds)}. Write a number of seconds, 0 or more."
        )
    return min(float(seconds), _A_YEAR)


def _checked_deadline(deadline: object) -> Fraction | None:
    if deadline is None:
        return None
    if not isinstance(deadline, numbers.Real | Decimal) or isinstance(deadline, bool):
        kind = type(deadline).__name__
        raise InputError(f"The deadline is the {kind} {quoted(deadline)}, and must be a number.")
    if not deadline == deadline >= 0:  # type: ignore[operator]
        raise InputError(f"The deadline is {quoted(deadline)}, and must be a time of 0 or more.")
    if deadline > AFTER_EVERY_TRIP:
        return AFTER_EVERY_TRIP
    return deadline if isinstance(deadline, Fraction) else exact(significant(float(deadline)))
