"""A start for large tables: a flow on the routes within a time, then the nearest for the rest."""

import math
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.claims import Certificate, Prices
from tmtp_desktop.solver.routes import WHENEVER, Deadline
from tmtp_desktop.solver.step import Route, Step
from tmtp_desktop.solver.transport.flow.arcs import arcs_by
from tmtp_desktop.solver.transport.flow.long.flow import is_long
from tmtp_desktop.solver.transport.flow.shortlist import Choices
from tmtp_desktop.solver.transport.flow.weights import (
    TOTAL,
    Weights,
    dearest,
    load_before_total,
    split_prices,
)
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.proof.by_prices import raise_by_prices, raise_by_sample
from tmtp_desktop.solver.transport.proof.groups import Group
from tmtp_desktop.solver.transport.proof.lower_bound import Bound

# While more than this share is owed, another flow at a later time is quicker than loops.
_SHARE_WORTH_A_FLOW = 0.005
_MOST_STILL_OWED = 0.8  # of what the flow before left; above it, flows gain too slowly


def flow_within(
    instance: Instance, bound: Bound, should_stop: ShouldStop | None
) -> tuple[dict[Route, int], Certificate | None]:
    """As much as can arrive in time, and prices that may show that no plan is better."""
    if is_long(instance.shape):
        raise_by_sample(instance, bound, should_stop)
    owed_before = math.inf
    while True:
        arcs = arcs_by(instance, bound.deadline, Deadline(bound.deadline.time, strict=True))
        choices = Choices(instance, arcs, should_stop)
        choices.draw_up_shortlist(())
        both = load_before_total(instance, choices.blocks, may_owe=True)
        owing = dearest(choices.blocks) * min(instance.shape) // 2 + 1
        weights = both or TOTAL._replace(cost_of_owing=owing)
        flow = choices.minimise(weights)
        if not flow.owes(instance.intervals):
            break
        if is_long(instance.shape):
            if not raise_by_prices(instance, bound, flow.prices, should_stop):
                break
        else:
            owed, group = _most_owed(instance, flow.prices, weights, bound.deadline)
            gains_enough = _SHARE_WORTH_A_FLOW < owed < _MOST_STILL_OWED * owed_before
            if not (gains_enough and choices.are_few):
                break
            bound.raise_to_fit(group)
            owed_before = owed
    return flow.amounts(), both and split_prices(instance, both, flow.prices)


def _most_owed(
    instance: Instance, prices: Prices, weights: Weights, deadline: Deadline
) -> tuple[float, Group]:
    """The share of a side's amounts that is owed, and the lines that compete for it."""
    assert weights.cost_of_owing is not None
    shares = []
    for side in Side:
        group = Group(instance, side, np.flatnonzero(prices[side] > weights.cost_of_owing // 2))
        owed = group.required and group.required - group.possible(deadline)
        shares.append((owed and owed / instance.intervals[side].lower.sum(), group))
    return max(shares, key=itemgetter(0))


def fill_from_nearest(plan: Plan) -> Iterator[Step]:
    """Meet what each line is owed from its nearest partners with room, however slow they are."""
    for side in Side:
        yield from _fill(plan, side)


def _fill(plan: Plan, side: Side) -> Iterator[Step]:
    instance, other = plan.instance, side.other
    times = instance.routes_from(side).first_arrivals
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
