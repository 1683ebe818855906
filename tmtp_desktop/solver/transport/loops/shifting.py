"""How much a loop may shift. The solver's loops and those drawn by hand obey this one rule."""

from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.step import Cause, Limit, Path, Relief, Route, crossings, open_ends
from tmtp_desktop.solver.transport.plan import Plan


class Loop(NamedTuple):
    """A path, with the most that its purpose calls for and why."""

    path: Path
    wanted: float
    limit: Limit
    relieved: Route | None = None
    had_other_ends: bool = False


def room_along(plan: Plan, path: Path, deadline: Deadline) -> Iterator[tuple[float, Limit]]:
    """The most that each cell allows, and then each open end. A + cell must arrive in time."""
    for source, destination, sign in crossings(path):
        units = plan.amounts.get((source, destination), 0)
        if sign < 0:
            yield units, Limit(Cause.EMPTIED, source, destination)
        else:
            most = plan.instance.routes.carry_on(source, destination, deadline)
            yield most - units, Limit(Cause.FULL, source, destination)
    for side, line, sign in open_ends(path):
        if sign > 0:
            yield plan.room(side, line), Limit.at_line(Cause.AT_UPPER, side, line)
        else:
            yield -plan.owed(side, line), Limit.at_line(Cause.AT_LOWER, side, line)


def theta(plan: Plan, loop: Loop, deadline: Deadline) -> tuple[int, Limit]:
    """The least room along the loop. This one rule stands for the paper's Table 3.2."""
    rooms = (loop.wanted, loop.limit), *room_along(plan, loop.path, deadline)
    units, limit = min(rooms, key=itemgetter(0))
    return int(units), limit


def relief(plan: Plan, loop: Loop) -> Relief | None:
    """How things stand for the cell that the loop relieves, if that is a slowest one."""
    time, load = plan.slowest()
    if (route := loop.relieved) is None or plan.arrival(route) != time:
        return None
    source, destination = map(plan.standing, Side, route)
    _, own_load = plan.instance.all_routes.arrival(*route, plan.amounts[route])
    return Relief((source, destination), own_load < load, loop.had_other_ends)
