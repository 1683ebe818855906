"""The paper's start: reduce the table, and allocate a zero in the line of the highest penalty."""

import math
from collections.abc import Iterator

import numpy as np

from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import WHENEVER
from tmtp_desktop.solver.step import Cause, Limit, Route, Step
from tmtp_desktop.solver.transport.loops.bitsets import bits_of
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.start.choice import choose
from tmtp_desktop.solver.transport.start.reduced_table import ReducedTable

_SIDES = tuple(Side)  # going through an enum is slow, and every round does it


def paper_start(plan: Plan) -> Iterator[Step]:
    """It can end with an amount still owed although a plan exists; `repair` then meets it."""
    supply, demand = plan.instance.intervals
    times, at_least = plan.instance.routes.first_arrivals, np.isinf(demand.upper)
    destinations = bits_of(np.where(at_least, demand.lower, demand.upper) > 0)
    table = ReducedTable(times, bits_of(supply.upper > 0), destinations)
    yield from _allocate(plan, table, reopened=False)
    sources, destinations = (lines.open for lines in table.sides)
    if plan.owed_lines(Side.SOURCES) and not destinations:
        table = ReducedTable(times, sources, bits_of(at_least))
        yield from _allocate(plan, table, reopened=True)


def _allocate(plan: Plan, table: ReducedTable, *, reopened: bool) -> Iterator[Step]:
    """Allocate while there is a candidate, and close the lines that are done."""
    routes, (supply, _) = plan.instance.routes, plan.instance.intervals
    owed = [bits_of(np.greater(plan.lower[side], plan.totals[side])) for side in Side]
    at_least_sources = bits_of(np.isinf(supply.upper))
    for route, units in plan.amounts.items():
        if units == routes.carry_on(*route, WHENEVER):
            table.block(route)
    while True:
        table.reduce()
        if (choice := choose(table, owed, at_least_sources)) is None:
            return
        route, deciding, tie = choice
        units, limit = _allocation(plan, route)
        yield plan.allocate(route, units, limit, table.around(route, deciding, tie))
        if limit.cause is Cause.FULL:
            table.block(route)
        for side, line in zip(_SIDES, route, strict=True):
            if plan.owed(side, line) > 0:
                continue
            owed[side] &= ~(1 << line)
            room = plan.room(side, line)
            is_at_least_destination = side is Side.DESTINATIONS and room == math.inf
            if room == 0 or (is_at_least_destination and not reopened):
                table.close(side, line)


def _allocation(plan: Plan, route: Route) -> tuple[int, Limit]:
    """The smaller remainder (Table 3.1). An at-least line that is already met sets no limit."""
    units = plan.instance.routes.carry_on(*route, WHENEVER) - plan.amounts.get(route, 0)
    limit = Limit(Cause.FULL, *route)
    for side, line in zip(_SIDES, route, strict=True):
        remainder, cause = plan.owed(side, line), Cause.AT_LOWER
        if remainder <= 0:
            remainder, cause = plan.room(side, line), Cause.AT_UPPER
        if remainder < units:
            units, limit = remainder, Limit.at_line(cause, side, line)
    return int(units), limit
