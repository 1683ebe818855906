"""The open-loop method: make a plan feasible, then make it as fast as it can be."""

import heapq
from collections.abc import Iterator

from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import WHENEVER, Deadline
from tmtp_desktop.solver.step import Cause, Limit, Phase, Step, along
from tmtp_desktop.solver.transport.loops.network import Network
from tmtp_desktop.solver.transport.loops.search import Blocked, loop_meeting, loop_relieving
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.proof.groups import Group
from tmtp_desktop.solver.transport.proof.lower_bound import Bound


def remove_excess(plan: Plan) -> Iterator[Step]:
    """Take off what routes and lines have above their most, from the slowest routes first."""
    routes = plan.instance.routes
    for route, units in list(plan.amounts.items()):
        if (excess := units - routes.carry_on(*route, WHENEVER)) > 0:
            yield plan.shift(Phase.REPAIR, along(route, -1), int(excess), Limit(Cause.FULL, *route))
    for side in Side:
        overshot = [route for route in plan.amounts if plan.room(side, route[side]) < 0]
        for route in sorted(overshot, key=plan.arrival, reverse=True):
            excess, units = -plan.room(side, route[side]), plan.amounts[route]
            if excess > 0:
                limit = Limit(Cause.EMPTIED, *route)
                if excess <= units:
                    units, limit = int(excess), Limit.at_line(Cause.AT_UPPER, side, route[side])
                yield plan.shift(Phase.REPAIR, along(route, -1), units, limit)


def repair(network: Network, bound: Bound) -> Iterator[Step]:
    """Meet whatever is still owed. Raises `Impossible` if no plan exists."""
    plan = network.plan
    for side in Side:
        for line in plan.owed_lines(side):
            while plan.owed(side, line) > 0:
                found = loop_meeting(network, side, line)
                if isinstance(found, Blocked):
                    _raise_to_fit(network, bound, found)
                else:
                    yield network.shift(Phase.REPAIR, found)


def improve(network: Network, bound: Bound) -> Iterator[Step]:
    """Relieve the slowest route of a feasible plan until all arrives by the bound's deadline."""
    plan = network.plan
    # A + cell is never late, so the routes that are late now are all that ever will be.
    late = [
        (-at, route)
        for route in plan.amounts
        if not bound.deadline.admits(at := plan.arrival(route))
    ]
    heapq.heapify(late)
    while late and not bound.deadline.admits(-late[0][0]):
        negated_arrival, route = late[0]
        if route not in plan.amounts:
            heapq.heappop(late)
        elif plan.arrival(route) != -negated_arrival:
            heapq.heapreplace(late, (-plan.arrival(route), route))
        elif isinstance(found := loop_relieving(network, route), Blocked):
            _raise_to_fit(network, bound, found)
        else:
            yield network.shift(Phase.IMPROVE, found)


def lighten(network: Network) -> Iterator[Step]:
    """At the least time, relieve each slowest route as far as faster routes allow."""
    plan = network.plan
    time, _ = plan.slowest()
    network.aim_at(Deadline(exact(time), strict=True))
    # No loop leaves what a blocked arm reached, so no later arm needs to search it again.
    dead_ends = [[0, 0] for _ in Side]
    for route in sorted(route for route in plan.amounts if plan.arrival(route) == time):
        if any(
            reached[side] >> route[side] & 1 and not reached[1 - side] >> route[1 - side] & 1
            for side, reached in enumerate(dead_ends)
        ):
            continue
        while route in plan.amounts and plan.arrival(route) == time:
            if isinstance(found := loop_relieving(network, route), Blocked):
                for side in Side:
                    dead_ends[found.side][side] |= found.reached[side]
                break
            yield network.shift(Phase.IMPROVE, found)


def _raise_to_fit(network: Network, bound: Bound, blocked: Blocked) -> None:
    bound.raise_to_fit(Group(network.plan.instance, blocked.side, blocked.group))
    network.aim_at(bound.deadline)
