"""One solve, phase by phase: start, repair, improve and refine."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import partial

from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.checker import WrongAnswer, check
from tmtp_desktop.solver.solution import Certificate, Goal, Proof, Solution, Start, Status
from tmtp_desktop.solver.step import Step
from tmtp_desktop.solver.timetable import Deadline
from tmtp_desktop.solver.transport.flow.refine import cheapest_then_fastest, lightest_then_cheapest
from tmtp_desktop.solver.transport.flow.to_loops import loops_towards
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.loops.improve import improve, lighten, remove_excess, repair
from tmtp_desktop.solver.transport.loops.network import Network
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.proof.groups import Group
from tmtp_desktop.solver.transport.proof.lower_bound import (
    Bound,
    FixedDeadline,
    Impossible,
    LowerBound,
)
from tmtp_desktop.solver.transport.proof.shrink import proof_by, shrink
from tmtp_desktop.solver.transport.start.paper import paper_start
from tmtp_desktop.solver.transport.start.quick import fill_from_nearest, flow_within
from tmtp_desktop.solver.transport.start.warm import WarmStart, own_amounts


class Run:
    """`earlier` is given exactly if the start is `PREVIOUS`."""

    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        deadline: Fraction | None,
        start: Start,
        earlier: WarmStart | None,
        on_step: Callable[[Step], object] | None,
        should_stop: ShouldStop | None,
    ) -> None:
        self._goal = goal
        self._deadline = Deadline(deadline)
        self._start = start
        self._earlier = earlier
        self._on_step = on_step
        self._should_stop = should_stop
        self._instance = Instance.of(problem)
        self._plan = Plan(self._instance)
        self._steps: list[Step] = []
        self._given = earlier.amounts() if earlier else {}
        self._earlier_prices = earlier.certificate() if earlier else None
        self._guess = self._earlier_prices.total_prices if self._earlier_prices else None
        notices = self._instance.notices()
        if start is Start.PLAN:
            self._given, left_out = own_amounts(problem)
            notices += left_out
        self._solution = partial(Solution, problem, goal=goal, deadline=deadline, notices=notices)

    def solve(self) -> Solution:
        try:
            solution = self._fastest() if self._goal is Goal.TIME else self._cheapest()
        except Impossible as impossible:
            # The group is not shrunk, because a part of it would understate the shortage.
            solution = self._solution(Status.INFEASIBLE, proof_by(impossible.group, self._deadline))
            check(solution)
        return solution

    def _fastest(self) -> Solution:
        bound = self._lower_bound()
        prices = self._allocate(bound)
        if prices is not None and self._is_met_at(bound.time):
            with suppress(WrongAnswer):  # then the start is not yet the best plan
                return self._answer(self._proof(bound), prices)
        network = self._bring_within(bound)
        self._take(lighten(network))
        target = lightest_then_cheapest(self._plan, self._guess, self._should_stop)
        self._take(loops_towards(self._plan, target))
        return self._answer(self._proof(bound), target.certificate)

    def _cheapest(self) -> Solution:
        least, bound = self._lower_bound(), FixedDeadline(self._deadline)
        if least.group is not None and not self._deadline.admits(least.time):
            bound.raise_to_fit(least.group)
        prices = self._allocate(bound)
        self._bring_within(bound)
        guess = prices and prices.total_prices
        target = cheapest_then_fastest(self._plan, bound.deadline, guess, self._should_stop)
        self._take(loops_towards(self._plan, target))
        return self._answer(None, target.certificate)

    def _lower_bound(self) -> LowerBound:
        members = self._earlier.proof_group() if self._earlier else None
        return LowerBound(self._instance, members and Group(self._instance, *members))

    def _allocate(self, bound: Bound) -> Certificate | None:
        """Make the first plan. Give prices that may show that it is already the best."""
        plan = self._plan
        if self._start is Start.PAPER:
            self._take(paper_start(plan))
            return None
        if self._start is Start.QUICK:
            amounts, prices = flow_within(self._instance, bound, self._should_stop)
            self._take(plan.fill(amounts))
            self._take(fill_from_nearest(plan))
            return prices
        self._take(plan.fill(self._given))
        return self._earlier_prices

    def _is_met_at(self, time: Fraction) -> bool:
        return exact(self._plan.slowest()[0]) == time and not any(map(self._plan.owed_lines, Side))

    def _bring_within(self, bound: Bound) -> Network:
        """Make the plan feasible, and make it arrive by the bound's deadline."""
        if self._given:
            self._take(remove_excess(self._plan))
        network = Network(self._plan, bound.deadline)
        self._take(repair(network, bound))
        self._take(improve(network, bound))
        return network

    def _proof(self, bound: LowerBound) -> Proof | None:
        if bound.group is None:
            return None
        before = Deadline(bound.time, strict=True)
        return proof_by(shrink(bound.group, before), before)

    def _answer(self, proof: Proof | None, certificate: Certificate) -> Solution:
        solution = self._solution(
            Status.OPTIMAL,
            proof,
            **self._plan.figures(),
            steps=tuple(self._steps),
            start=self._start,
            certificate=certificate,
        )
        check(solution, self._should_stop)
        return solution

    def _take(self, steps: Iterable[Step]) -> None:
        if self._on_step is None and self._should_stop is None:
            self._steps += steps
            return
        for step in steps:
            self._steps.append(step)
            if self._on_step is not None:
                self._on_step(step)
            raise_if_stopped(self._should_stop)
