"""The front door of the solver."""

import numbers
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction

from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.errors import InputError, ShouldStop, raise_if_stopped
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import quoted
from tmtp_desktop.solver.aim import Aim, FixedDeadline, Impossible, LowerBound
from tmtp_desktop.solver.checker import check
from tmtp_desktop.solver.groups import Group
from tmtp_desktop.solver.instance import Instance
from tmtp_desktop.solver.loops import improve, lighten, remove_excess, repair
from tmtp_desktop.solver.network import Network
from tmtp_desktop.solver.paper_start import paper_start
from tmtp_desktop.solver.plan import Plan
from tmtp_desktop.solver.plan_start import Earlier, own_amounts
from tmtp_desktop.solver.proof import proof_by, shrink
from tmtp_desktop.solver.quick_start import quick_start
from tmtp_desktop.solver.refine import cheapest_then_fastest, lightest_then_cheapest
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.solution import CHOSEN_STARTS, Solution, Start, Status
from tmtp_desktop.solver.step import Route, Step, from_units
from tmtp_desktop.solver.transition import loops_towards

MOST_LINES_FOR_PAPER_START = 60
_LONGEST_DEADLINE = 10**30  # later than any trip


def solve(
    problem: Problem,
    start: str = "auto",
    deadline: float | Fraction | None = None,
    on_step: Callable[[Step], object] | None = None,
    should_stop: ShouldStop | None = None,
    *,
    previous: Solution | None = None,
) -> Solution:
    """Find the plan with the least time, then the least load, then the least total.

    With a `deadline`, find the least total among plans done by then, then the least time.
    `start` is "auto", "paper", "quick" or "plan". On a large table, "auto" starts from the plan
    of `previous`, the answer before an edit, if that is given.

    Raises `InputError` for a draft or a bad argument, and `Stopped` once `should_stop()` is true.
    A problem with no plan gives a solution whose status is "infeasible".
    """
    run = _Run(problem, _checked_start(start), _checked_deadline(deadline), previous)
    run.on_step, run.should_stop = on_step, should_stop
    raise_if_stopped(should_stop)
    try:
        solution = run.best_plan()
    except Impossible as impossible:
        solution = run.no_plan(impossible)
    check(solution)
    return solution


class _Run:
    on_step: Callable[[Step], object] | None = None
    should_stop: ShouldStop | None = None

    def __init__(
        self, problem: Problem, start: Start, deadline: Fraction | None, previous: Solution | None
    ) -> None:
        self._problem = problem
        self._deadline = deadline
        self._instance = Instance.of(problem)
        self._plan = Plan(self._instance)
        self._steps: list[Step] = []
        self._notices = self._instance.notices()
        self._earlier: Earlier | None = None
        self._given: dict[Route, int] = {}
        if start is Start.PLAN:
            self._given, notices = own_amounts(problem)
            self._notices += notices
        elif start is Start.AUTO:
            if sum(problem.shape) <= MOST_LINES_FOR_PAPER_START:
                start = Start.PAPER
            elif previous is not None and previous.shipments:
                self._earlier = Earlier(previous, problem)
                start, self._given = Start.PREVIOUS, self._earlier.amounts()
            else:
                start = Start.QUICK
        self._start = start

    def best_plan(self) -> Solution:
        plan, proof = self._plan, None
        guess = self._earlier.prices() if self._earlier else None
        bound = self._lower_bound()
        if self._deadline is None:
            self._take(lighten(self._meet(bound)))
            target = lightest_then_cheapest(plan, guess, self.should_stop)
            if plan.amounts and bound.group is not None:
                proof = proof_by(shrink(bound.group, target.prompt), target.prompt)
        else:
            aim = FixedDeadline(Deadline(self._deadline))
            if bound.group is not None and bound.time > self._deadline:
                aim.give_way(bound.group)
            self._meet(aim)
            target = cheapest_then_fastest(plan, aim.deadline, guess, self.should_stop)
        self._take(loops_towards(plan, target))
        time, load = plan.slowest()
        return Solution(
            self._problem,
            Status.OPTIMAL,
            proof,
            exact(time),
            from_units(load, self._instance.scale),
            plain(plan.total()),
            plan.shipments(),
            tuple(self._steps),
            self._start,
            self._deadline,
            self._notices,
            target.certificate,
        )

    def no_plan(self, impossible: Impossible) -> Solution:
        return Solution(
            self._problem,
            Status.INFEASIBLE,
            proof_by(impossible.group, Deadline(self._deadline)),
            deadline=self._deadline,
            notices=self._notices,
        )

    def _lower_bound(self) -> LowerBound:
        bound = LowerBound(self._instance)
        if self._earlier and (members := self._earlier.proof_group()):
            group = Group(self._instance, *members)
            if not group.copes(bound.deadline):
                bound.give_way(group)
        return bound

    def _meet(self, aim: Aim) -> Network:
        """Build a feasible plan that arrives by the aim's deadline."""
        plan = self._plan
        if self._start is Start.PAPER:
            self._take(paper_start(plan))
        elif self._start is Start.QUICK:
            self._take(quick_start(plan, aim.deadline, self.should_stop))
        else:
            self._take(plan.allocate(route, units) for route, units in self._given.items())
            self._take(remove_excess(plan))
        network = Network(plan, aim.deadline)
        self._take(repair(network, aim))
        self._take(improve(network, aim))
        return network

    def _take(self, steps: Iterable[Step]) -> None:
        for step in steps:
            self._steps.append(step)
            if self.on_step is not None:
                self.on_step(step)
            raise_if_stopped(self.should_stop)


def _checked_start(start: str) -> Start:
    if not isinstance(start, str) or start not in CHOSEN_STARTS:
        raise InputError(f"The start is {quoted(start)}. Write auto, paper, quick or plan.")
    return Start(start)


def _checked_deadline(deadline: object) -> Fraction | None:
    if deadline is None:
        return None
    if isinstance(deadline, numbers.Real | Decimal) and not isinstance(deadline, bool):
        if deadline == deadline and 0 <= deadline <= _LONGEST_DEADLINE:
            return deadline if isinstance(deadline, Fraction) else exact(float(f"{deadline:.15g}"))
    raise InputError(f"The deadline is {quoted(deadline)}, and must be a time of 0 or more.")
