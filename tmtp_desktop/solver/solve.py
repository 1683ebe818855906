"""The front door of the solver: it checks the arguments, and `dispatch` does the rest."""

import numbers
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from tmtp_desktop.model.decimals import exact, significant
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import quoted
from tmtp_desktop.solver.kept import saved_answer
from tmtp_desktop.solver.request import DEFAULT_SECONDS, Request
from tmtp_desktop.solver.routes import AFTER_EVERY_TRIP
from tmtp_desktop.solver.solution import CHOSEN_STARTS, Solution, Start
from tmtp_desktop.solver.step import Step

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
    `start` is "auto", "paper", "quick" or "plan". Past 60 lines, "auto" starts from the plan of
    `previous`, the answer before an edit, if that is given. Else it is "paper" up to 2,500 lines
    if `on_step` watches the steps, and "quick" if nothing does.

    If a source has vehicles, or with `fewest_trips`, the fewest trips take the place of the least
    load, and the solution has a `timetable`. That is a search, of `seconds` at most. `on_best` gets
    each better solution on the way, so whoever stops the search can keep the last.

    The answer that was saved with the problem stays while it holds and none is found better. With
    `seconds=0` it is also asked as it was then, by its deadline and for its fewest trips.

    Raises `InputError` for a draft or a bad argument, and `Stopped` once `should_stop()` is true.
    A problem with no plan gives a solution whose status is "infeasible".
    """
    from tmtp_desktop.solver import dispatch  # late, so that the window opens sooner

    if not isinstance(problem, Problem):
        raise InputError(
            f"{quoted(problem)} is not a problem. Make one with load or Problem.from_arrays."
        )
    question = _checked_start(start), checked_deadline(deadline), fewest_trips
    request = Request(*question, _checked_seconds(seconds), previous, on_step, on_best, should_stop)
    if previous is None:
        ask = dispatch.answer if request.seconds else dispatch.reopen
        return ask(problem, replace(request, kept=problem.answer))
    kept = saved_answer(previous, problem) if previous.is_searched else None
    return dispatch.answer(problem, replace(request, kept=kept))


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


def checked_deadline(deadline: object) -> Fraction | None:
    if deadline is None:
        return None
    if not isinstance(deadline, numbers.Real | Decimal) or isinstance(deadline, bool):
        kind = type(deadline).__name__
        raise InputError(f"The deadline is the {kind} {quoted(deadline)}, and must be a number.")
    if deadline != deadline or deadline < 0:  # only NaN is not itself
        raise InputError(f"The deadline is {quoted(deadline)}, and must be a time of 0 or more.")
    if deadline > AFTER_EVERY_TRIP:
        return AFTER_EVERY_TRIP
    return deadline if isinstance(deadline, Fraction) else exact(significant(float(deadline)))
