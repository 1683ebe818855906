"""Walk the efficient plans, from the cheapest of all to the fastest."""

from collections.abc import Iterator

from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.solver.checker import check
from tmtp_desktop.solver.flow.refine import cheapest_then_fastest
from tmtp_desktop.solver.instance import Instance
from tmtp_desktop.solver.loops.improve import improve
from tmtp_desktop.solver.loops.network import Network
from tmtp_desktop.solver.plan import Plan
from tmtp_desktop.solver.proof.lower_bound import FixedDeadline
from tmtp_desktop.solver.solution import Goal, Solution, Start, Status
from tmtp_desktop.solver.timetable import AFTER_EVERY_TRIP, WHENEVER, Deadline


def efficient_plans(fastest: Solution, should_stop: ShouldStop | None) -> Iterator[Solution]:
    """Each is the cheapest that is faster than the one before, and the fastest at its total.

    `fastest` is the problem's optimal solution, whose proof shows where the walk ends. Only the
    late shipments of one plan are moved to reach the next, so the work is one step for each
    efficient plan, however many distinct times lie between them.
    """
    assert fastest.exact_time is not None
    instance = Instance.of(fastest.problem)
    amounts = {
        (each.source, each.destination): round(each.amount * instance.scale)
        for each in fastest.shipments
    }
    plan, deadline, guess = Plan(instance, amounts), WHENEVER, None
    while True:
        target = cheapest_then_fastest(plan, deadline, guess, should_stop)
        plan = Plan(instance)
        steps = tuple(plan.fill(target.amounts))
        time = exact(plan.slowest()[0])
        solution = Solution(
            fastest.problem,
            Status.OPTIMAL,
            None,
            **plan.figures(),
            steps=steps,
            start=Start.PLAN,
            certificate=target.certificate,
            goal=Goal.TOTAL,
            # Checking the prices right up to the plan before shows that none was skipped.
            deadline=AFTER_EVERY_TRIP
            if deadline is WHENEVER
            else max(time, exact(deadline.latest)),
        )
        check(solution)
        yield solution
        if time == fastest.exact_time:
            return
        deadline, guess = Deadline(time, strict=True), target.certificate.total_prices
        for _ in improve(Network(plan, deadline), FixedDeadline(deadline)):
            raise_if_stopped(should_stop)
