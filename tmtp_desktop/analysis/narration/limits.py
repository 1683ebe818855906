"""What kept a step from moving more, in words."""

import math

from tmtp_desktop.analysis.explanation import MOVE
from tmtp_desktop.model.fields import DUE
from tmtp_desktop.model.problem import SHARE, Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import (
    isolated,
    moment,
    number,
)
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.step import Cause, Limit, Phase, Step

_AIMS = {Phase.KEEP: "what it did before", Phase.FLEET: "what the planned trips add up to"}


def limit_sentence(problem: Problem, step: Step) -> str:
    if (limit := step.limit) is None:
        return ""
    place = place_of(problem, limit)
    if limit.cause is Cause.EMPTIED:
        reason = f"that empties {place}"
    elif limit.cause is Cause.RELIEVED:
        reason = f"the trips left on {place} arrive early enough"
    elif limit.cause is Cause.FULL:
        reason = f"{place} then carries {_most_carried(problem, limit)}"
    elif limit.cause is Cause.SETTLED and step.phase in _AIMS:
        verb = "carries" if None not in limit else f"{MOVE[line_of(limit)[0]]}s"
        reason = f"{place} then {verb} {_AIMS[step.phase]}"
    elif None in limit and is_shared(problem, line_of(limit)[0]):
        reason = f"{place} then receives its fair share"
    elif limit.cause is Cause.SETTLED:
        reason = "later loops need the rest of the same routes and stock"
    else:
        side, line = line_of(limit)
        reason = f"{place} then {MOVE[side]}s {_bound(problem, side, line, limit.cause)}"
    return f"θ is {number(step.theta)} because {reason}."


def allowance(problem: Problem, limit: Limit) -> str:
    """What an overfull route passes."""
    capacity, due, _ = _limits_on(problem, limit)
    limits = ["its capacity"] * (capacity >= 0)
    if due >= 0:
        limits.append(f"can arrive by its due time, {moment(due, problem)}")
    return ", or than ".join(limits)


def is_shared(problem: Problem, side: Side) -> bool:
    """Whether the solve held the lines of `side` to their fair shares, and not to their amounts."""
    return side is Side.DESTINATIONS and problem.shortage == SHARE


def line_name(problem: Problem, side: Side, line: int) -> str:
    return isolated(problem.lines(side).names[line])


def line_of(limit: Limit) -> tuple[Side, int]:
    return next(
        (side, line) for side, line in zip(Side, limit[1:], strict=True) if line is not None
    )


def place_of(problem: Problem, limit: Limit) -> str:
    if limit.source is not None and limit.destination is not None:
        return problem.route_name(limit.source, limit.destination)
    return line_name(problem, *line_of(limit))


def _limits_on(problem: Problem, limit: Limit) -> tuple[float, float, bool]:
    """A route's capacity and its due time, or NaN, and whether it goes trip by trip."""
    _, source, destination = limit
    assert source is not None
    assert destination is not None
    capacities = problem.capacities
    capacity = math.nan if capacities is None else capacities.item(source, destination)
    vehicle = Vehicle.of(problem, source)
    has_trips = vehicle.has_payload and not vehicle.in_fleet
    return capacity, problem.destinations[DUE].item(destination), has_trips


def _most_carried(problem: Problem, limit: Limit) -> str:
    capacity, due, has_trips = _limits_on(problem, limit)
    if math.isnan(capacity):
        by = f" (it is due at {moment(due, problem)})" if due >= 0 else ""
        return f"all that {'its trips can deliver' if has_trips else 'can arrive'} in time{by}"
    if has_trips or due >= 0:
        others = "its trips" if has_trips else "its due time"
        return f"all that {others} and its capacity of {number(capacity)} allow"
    return f"its capacity of {number(capacity)}"


def _bound(problem: Problem, side: Side, line: int, cause: Cause) -> str:
    lower, upper = problem.lines(side).lower[line], problem.lines(side).upper[line]
    if lower == upper:
        return f"exactly its {number(upper)}"
    if cause is Cause.AT_UPPER:
        return f"the {number(upper)} that it may at most"
    return f"the {number(lower)} that it must" if lower else "nothing"
