"""The paper's start: reduce the table, and allocate a zero in the line of the highest penalty."""

import math
from collections.abc import Iterator

import numpy as np

from tmtp_desktop.model.arrays import Bools
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import WHENEVER
from tmtp_desktop.solver.step import Cause, Limit, Route, Step
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.start.reduced_table import ReducedTable


def paper_start(plan: Plan) -> Iterator[Step]:
    """It can end with an amount still owed although a plan exists; `repair` then meets it."""
    supply, demand = plan.instance.intervals
    owed = [supply.lower > 0, demand.lower > 0]
    at_least = [np.isinf(supply.upper), np.isinf(demand.upper)]
    sources = supply.upper > 0
    destinations = np.where(at_least[1], demand.lower, demand.upper) > 0
    yield from _allocate(plan, [sources, destinations], owed, at_least, reopened=False)
    if owed[0].any() and not destinations.any():
        yield from _allocate(plan, [sources, at_least[1].copy()], owed, at_least, reopened=True)


def _allocate(
    plan: Plan, is_open: list[Bools], owed: list[Bools], at_least: list[Bools], *, reopened: bool
) -> Iterator[Step]:
    """Allocate while there is a candidate, and keep `is_open` and `owed` up to date."""
    routes = plan.instance.routes
    table = ReducedTable(routes.first_arrivals, is_open)
    for route in plan.amounts:
        if plan.amounts[route] == routes.carry_on(*route, WHENEVER):
            table.block(route)
    while True:
        table.reduce()
        if (choice := _choose(table, owed, at_least[Side.SOURCES])) is None:
            return
        route, deciding = choice
        units, limit = _allocation(plan, route)
        yield plan.allocate(route, units, limit, table.around(route, deciding))
        if limit.cause is Cause.FULL:
            table.block(route)
        for side, line in zip(Side, route, strict=True):
            owed[side][line] = plan.owed(side, line) > 0
            is_met = side is Side.DESTINATIONS and at_least[side][line] and not owed[side][line]
            if plan.room(side, line) == 0 or (is_met and not reopened):
                table.close(side, line)


def _allocation(plan: Plan, route: Route) -> tuple[int, Limit]:
    """The smaller remainder (Table 3.1). An at-least line that is already met sets no limit."""
    limits = []
    for side, line in zip(Side, route, strict=True):
        if plan.owed(side, line) > 0:
            limits.append((plan.owed(side, line), Limit.at_line(Cause.AT_LOWER, side, line)))
        elif plan.room(side, line) < math.inf:
            limits.append((plan.room(side, line), Limit.at_line(Cause.AT_UPPER, side, line)))
    room = plan.instance.routes.carry_on(*route, WHENEVER) - plan.amounts.get(route, 0)
    units, limit = min([(room, Limit(Cause.FULL, *route)), *limits], key=lambda pair: pair[0])
    return int(units), limit


def _choose(table: ReducedTable, owed: list[Bools], preferred: Bools) -> tuple[Route, Side] | None:
    """The zero to allocate, and the side whose penalty chose it. A candidate has an owed line.

    The highest penalty wins. Ties go to a line with a single zero, the cell with more owed lines,
    a `preferred` source, the lowest row and the lowest column.
    """
    ranks = [
        np.where(counts > 0, 2 * np.where(np.isinf(penalties), 0, penalties) + (counts == 1), -1)
        for penalties, counts in zip(table.penalties, table.zero_counts, strict=True)
    ]
    for side in Side:
        idle = np.flatnonzero((ranks[side] >= 0) & ~owed[side])
        ranks[side][idle[~(table.zeros[side][idle] & owed[side.other]).any(axis=1)]] = -1
    if (highest := max(rank.max() for rank in ranks)) < 0:
        return None
    top_rows, top_columns = (rank == highest for rank in ranks)

    def rows_with_a_zero_in(columns: Bools) -> Bools:
        in_any = table.zeros[1][columns].any(axis=0) & top_rows if top_rows.any() else False
        return np.asarray(in_any | table.zeros[1][columns & top_columns].any(axis=0))

    rows = owed[0] & rows_with_a_zero_in(owed[1])
    both_owed = rows.any()
    if not both_owed:
        rows = rows_with_a_zero_in(owed[1]) | owed[0] & rows_with_a_zero_in(table.is_open[1])
    row = int(np.argmax(rows & preferred if (rows & preferred).any() else rows))
    columns = table.zeros[0][row] & (top_rows[row] | top_columns)
    column = int(np.argmax(columns & owed[1] if both_owed or not owed[0][row] else columns))
    return (row, column), Side.SOURCES if top_rows[row] else Side.DESTINATIONS
