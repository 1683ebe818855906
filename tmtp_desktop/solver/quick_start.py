"""A start for large tables: a cheap flow on a few fast routes, then the nearest for the rest."""

from collections.abc import Iterator

import numpy as np

from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.lines import Side
from tmtp_desktop.solver.arcs import arcs_by
from tmtp_desktop.solver.flow import cheapest_flow
from tmtp_desktop.solver.plan import Plan
from tmtp_desktop.solver.pricing import Choices
from tmtp_desktop.solver.routes import WHENEVER, Deadline
from tmtp_desktop.solver.step import Step

_ROUTES_WORTH_A_UNIT = 100  # owing a unit costs as much as this many of the dearest routes


def quick_start(plan: Plan, deadline: Deadline, should_stop: ShouldStop | None) -> Iterator[Step]:
    instance = plan.instance
    choices = Choices(instance, arcs_by(instance, deadline, None), should_stop)
    choices.list_cheapest()
    arcs = choices.shortlist()
    owing = int(arcs.costs.max(initial=0)) * min(_ROUTES_WORTH_A_UNIT, *instance.shape) + 1
    flow = cheapest_flow(instance.intervals, arcs, arcs.costs, owing)
    for route, units in flow.amounts().items():
        yield plan.allocate(route, units)
    for side in Side:
        yield from _fill_from_nearest(plan, side)


def _fill_from_nearest(plan: Plan, side: Side) -> Iterator[Step]:
    instance, other = plan.instance, side.other
    times = instance.routes_from(side).times
    partners = np.flatnonzero(np.array(plan.totals[other]) < instance.intervals[other].upper)
    for line in range(instance.shape[side]):
        if plan.owed(side, line) <= 0:
            continue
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
