"""A start for large tables: a flow on the routes within a time, then the nearest for the rest."""

from collections.abc import Iterator

import numpy as np

from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.lines import Side
from tmtp_desktop.solver.arcs import arcs_by
from tmtp_desktop.solver.instance import Instance
from tmtp_desktop.solver.objective import TOTAL, dearest, load_before_total, split_prices
from tmtp_desktop.solver.plan import Plan
from tmtp_desktop.solver.pricing import Choices
from tmtp_desktop.solver.routes import WHENEVER, Deadline
from tmtp_desktop.solver.solution import Certificate
from tmtp_desktop.solver.step import Route, Step


def flow_within(
    instance: Instance, deadline: Deadline, should_stop: ShouldStop | None
) -> tuple[dict[Route, int], Certificate | None]:
    """As much as can arrive in time, and prices that may show that no plan is better."""
    arcs = arcs_by(instance, deadline, Deadline(deadline.time, strict=True))
    choices = Choices(instance, arcs, should_stop)
    choices.draw_up_shortlist(())
    if both := load_before_total(instance, choices.blocks, may_owe=True):
        flow = choices.minimise(both)
        return flow.amounts(), split_prices(instance, both, flow.prices)
    owing = dearest(choices.blocks) * min(instance.shape) // 2 + 1
    return choices.minimise(TOTAL._replace(cost_of_owing=owing)).amounts(), None


def fill_from_nearest(plan: Plan) -> Iterator[Step]:
    """Meet what each line is owed from its nearest partners with room, however slow they are."""
    for side in Side:
        yield from _fill(plan, side)


def _fill(plan: Plan, side: Side) -> Iterator[Step]:
    instance, other = plan.instance, side.other
    times = instance.routes_from(side).times
    partners = np.flatnonzero(np.array(plan.totals[other]) < instance.intervals[other].upper)
    for line in plan.owed_lines(side):
        own_times, full = times[line].take(partners), []
        for position in np.argsort(own_times)[: np.count_nonzero(own_times >= 0)]:
            partner = int(partners[position])
            route = (line, partner) if side is Side.SOURCES else (partner, line)
            room = instance.routes.carry_on(*route, WHENEVER) - plan.amounts.get(route, 0)
            if units := int(min(plan.owed(side, line), plan.room(other, partner), room)):
                yield plan.allocate(route, units)
            if plan.room(other, partner) == 0:
                full.append(position)
            if plan.owed(side, line) == 0:
                break
        partners = np.delete(partners, full) if full else partners
