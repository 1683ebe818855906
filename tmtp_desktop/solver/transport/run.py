"""The paper's method, phase by phase: start, repair, improve and refine."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial

from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.errors import raise_if_stopped
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.checker import WrongAnswer, check
from tmtp_desktop.solver.claims import Certificate, Proof, no_plan
from tmtp_desktop.solver.kept import NOTHING_KEPT, Kept
from tmtp_desktop.solver.request import Request
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.step import Phase, Route, Step
from tmtp_desktop.solver.transport.flow.refine import cheapest_then_fastest, lightest_then_cheapest
from tmtp_desktop.solver.transport.flow.to_loops import loops_between, loops_towards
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


def open_loops(problem: Problem, request: Request, kept: Kept = NOTHING_KEPT) -> Solution:
    """The best plan if every trip has a vehicle, or the proof that there is none.

    Of equally good plans it ends on the kept one, unless a search for trips is to follow.
    """
    run = Run(problem, request)
    best = run.solve()
    return (
        run.ending_on(kept.units, best) if kept.units and not request.plans_trips(problem) else best
    )


class Run:
    def __init__(self, problem: Problem, request: Request) -> None:
        self._deadline, self._start = Deadline(request.deadline), request.start
        self._on_step, self._should_stop = request.on_step, request.should_stop
        self._instance = Instance.of(problem)
        self._plan = Plan(self._instance)
        self._steps: list[Step] = []
        is_warm = self._start is Start.PREVIOUS
        earlier = WarmStart(request.previous, problem) if is_warm and request.previous else None
        self._earlier, self._given = earlier, earlier.amounts() if earlier else {}
        self._earlier_prices = earlier.certificate() if earlier else None
        self._guess = self._earlier_prices.total_prices if self._earlier_prices else None
        notices = self._instance.notices()
        if self._start is Start.PLAN:
            self._given, left_out = own_amounts(problem)
            notices += left_out
        self._solution = partial(Solution, problem, deadline=request.deadline, notices=notices)

    def solve(self) -> Solution:
        try:
            return self._fastest() if self._deadline.time is None else self._cheapest()
        except Impossible as impossible:
            # The group is not shrunk, because a part of it would understate the shortage.
            return check(self._solution(no_plan(proof_by(impossible.group, self._deadline))))

    def ending_on(self, kept: Mapping[Route, int], best: Solution) -> Solution:
        """Go on from `best` to the kept plan, if the same prices show that it is as good."""
        if best.certificate is None or kept == self._plan.amounts:
            return best
        ties = list(loops_between(self._plan, kept, Phase.KEEP))
        with suppress(WrongAnswer):
            same = self._answer(best.proof, best.certificate, ties)
            if same.exact_time == best.exact_time:
                self._take(ties)
                return same
        return best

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

    def _answer(
        self, proof: Proof | None, certificate: Certificate, more_steps: Iterable[Step] = ()
    ) -> Solution:
        solution = self._solution(
            self._plan.claims(proof, certificate, by_deadline=self._deadline.time is not None),
            shipments=self._plan.shipments(),
            steps=(*self._steps, *more_steps),
            start=self._start,
        )
        return check(solution, self._should_stop)

    def _take(self, steps: Iterable[Step]) -> None:
        if self._on_step is None and self._should_stop is None:
            self._steps += steps
            return
        for step in steps:
            self._steps.append(step)
            if self._on_step is not None:
                self._on_step(step)
            raise_if_stopped(self._should_stop)
