"""Walk the efficient plans, from the cheapest of all to the fastest."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.decimals import exact, exact_sum_of_products, plain
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.solver.checker import check
from tmtp_desktop.solver.checker.cheapest import CheapestAudit
from tmtp_desktop.solver.routes import AFTER_EVERY_TRIP, WHENEVER, Deadline
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.transport.flow.box_step import BoxStep, PricedPlan
from tmtp_desktop.solver.transport.flow.refine import cheapest_then_fastest
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.loops.improve import improve
from tmtp_desktop.solver.transport.loops.network import Network
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.proof.lower_bound import FixedDeadline


class Point(NamedTuple):
    """Its plan is `solve(problem, deadline=point.exact_time)`."""

    time: float
    total: float
    exact_time: Fraction

    @classmethod
    def of(cls, solution: Solution) -> "Point":
        assert solution.exact_time is not None
        assert solution.total is not None
        return cls(plain(solution.exact_time), solution.total, solution.exact_time)


def efficient_points(fastest: Solution, should_stop: ShouldStop | None) -> Iterator[Point]:
    """Each is the cheapest that is faster than the one before, and the fastest at its total.

    `fastest` is the problem's optimal solution, whose proof shows where the walk ends.
    """
    instance = Instance.of(fastest.problem)
    walk = _by_loops if instance.routes.are_limited or not fastest.shipments else _by_prices
    return walk(instance, fastest, should_stop)


def _by_prices(
    instance: Instance, fastest: Solution, should_stop: ShouldStop | None
) -> Iterator[Point]:
    """Close the slowest routes, and mend the prices. While that costs nothing, close ever more."""
    arrivals, flows = instance.routes.first_arrivals, BoxStep(instance, should_stop)
    audit = CheapestAudit(fastest.problem, instance.cost_scale)
    times = np.unique(arrivals[arrivals >= Point.of(fastest).time])

    def cheapest(position: int, later: PricedPlan | None) -> tuple[PricedPlan, int, Fraction]:
        """The plan by one of the times, the position of its own time, and its total."""
        plan = flows.cheapest(times[position], later)
        audit.check(*plan, times[position])
        total = exact_sum_of_products(instance.costs[plan.cells], plan.units.tolist())
        return plan, int(np.searchsorted(times, arrivals[plan.cells].max())), total / instance.scale

    (plan, position, total), stride = cheapest(len(times) - 1, None), 1
    while position:
        faster = cheapest(max(position - stride, 0), plan)
        if faster[2] == total:
            (plan, position, total), stride = faster, 2 * stride
        elif stride > 1:
            stride //= 2
        else:
            yield Point(plain(times[position]), plain(total), exact(times[position]))
            plan, position, total = faster
    yield Point(plain(times[0]), plain(total), exact(times[0]))


def _by_loops(
    instance: Instance, fastest: Solution, should_stop: ShouldStop | None
) -> Iterator[Point]:
    """Move only the late shipments: one step for each point, however many trips lie between."""
    plan, deadline, guess = Plan(instance, fastest.units), WHENEVER, None
    while True:
        target = cheapest_then_fastest(plan, deadline, guess, should_stop)
        plan = Plan(instance)
        steps = tuple(plan.fill(target.amounts))
        time = exact(plan.slowest()[0])
        # Checking the prices right up to the plan before shows that none was skipped.
        by = AFTER_EVERY_TRIP if deadline is WHENEVER else max(time, exact(deadline.latest))
        claims = plan.claims(None, target.certificate, by_deadline=True)
        solution = Solution(fastest.problem, claims, by, shipments=plan.shipments(), steps=steps)
        check(solution)
        yield Point.of(solution)
        if time == fastest.exact_time:
            return
        deadline, guess = Deadline(time, strict=True), target.certificate.total_prices
        for _ in improve(Network(plan, deadline), FixedDeadline(deadline)):
            raise_if_stopped(should_stop)
