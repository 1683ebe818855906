"""Choose the way to an answer. Every way begins with the paper's method."""

from dataclasses import replace

from tmtp_desktop.model.errors import raise_if_stopped
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.saved_answer import SavedAnswer
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.kept import MENDED, NO_LONGER_HOLDS, Kept, saved_answer
from tmtp_desktop.solver.request import Request
from tmtp_desktop.solver.shares.solve import share_shortage
from tmtp_desktop.solver.shuttle.solve import check_size, plan_trips
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.transport.run import open_loops


def answer(problem: Problem, request: Request) -> Solution:
    """See `solve`, which checks a caller's arguments and makes the request."""
    if request.plans_trips(problem):
        check_size(problem)
    raise_if_stopped(request.should_stop)
    start, unwatched = request.start_on(problem), replace(request, on_step=None).start_on(problem)
    is_chosen = request.kept or request.plans_trips(problem)
    if request.deadline is not None and not is_chosen and start is not unwatched:
        # By a deadline, equally good plans can differ in load. Watching must not change it.
        request = replace(request, kept=_unwatched_plan(problem, request))
    request = replace(request, start=start)
    kept = Kept.of(problem, request.kept, request.deadline)
    if problem.shortage:
        return share_shortage(problem, request, kept)
    solution = open_loops(problem, request, kept)
    return plan_trips(solution, request, kept) if request.plans_trips(problem) else solution


def reopen(problem: Problem, request: Request) -> Solution:
    """The problem's saved answer with no search, if it still holds. Else one that goes on from it.

    What the request leaves open, such as the deadline, is asked as it was then.
    """
    if (saved := problem.answer) is None:
        return answer(problem, request)
    is_lost = saved.start == Start.PLAN and problem.plan is None
    hides_loops = saved.start == Start.QUICK and request.on_step is not None
    if request.start is Start.AUTO and not (is_lost or hides_loops):
        request = replace(request, start=Start(saved.start))
    request = replace(
        request,
        start=request.start_on(problem),
        deadline=saved.deadline if request.deadline is None else request.deadline,
        fewest_trips=saved.fewest_trips or request.fewest_trips,
        kept=saved,
    )
    found = answer(problem, replace(request, seconds=0, on_best=None))
    if saved_answer(found).has_plan_of(saved):
        return found
    if request.seconds and request.plans_trips(problem):
        found = answer(problem, replace(request, on_step=None))
    is_mended = not request.seconds and found.claims[Criterion.TIME].gap > 0
    return replace(found, notices=(NO_LONGER_HOLDS, *[MENDED] * is_mended, *found.notices))


def with_whole_method(problem: Problem, request: Request) -> Request:
    """After an edit, a request whose steps are the paper's from the start, where that is quick.

    They still end on the plan that loops reach from the last one, so an edit moves few shipments.
    """
    afresh = replace(request, previous=None)
    starts = request.start, request.start_on(problem), afresh.start_on(problem)
    if starts != (Start.AUTO, Start.PREVIOUS, Start.PAPER):
        return request
    if request.plans_trips(problem):  # the search goes on from the kept trips
        return afresh
    return replace(afresh, kept=_unwatched_plan(problem, request))


def follow(problem: Problem, request: Request) -> Solution:
    """Like `answer`, but with no new search if nothing has changed that the kept one rests on."""
    is_same = (
        request.plans_trips(problem) and Kept.of(problem, request.kept, request.deadline).findings
    )
    return answer(problem, replace(request, seconds=0) if is_same else request)


def _unwatched_plan(problem: Problem, request: Request) -> SavedAnswer:
    return saved_answer(answer(problem, replace(request, on_step=None)))
