"""A loop in words: why it is taken, what it moves, and what comes of it."""

import math
from fractions import Fraction

from tmtp_desktop.analysis.explanation import MOVE, total_noun
from tmtp_desktop.analysis.narration.limits import (
    allowance,
    is_shared,
    limit_sentence,
    line_name,
    line_of,
    place_of,
)
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import (
    counted,
    duration,
    listed,
    moment,
    number,
    trimmed,
)
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.step import Cause, End, Limit, Phase, Route, Step, crossings

_MOST_ROUTES_NAMED = 3


def loop_sentences(problem: Problem, step: Step, before: Step) -> list[str]:
    """Those that do not apply are empty."""
    moves = [tell(problem, step) for tell in (shift_sentence, ends_sentence, limit_sentence)]
    told = [_purpose(problem, step, before), *moves, _outcome(problem, step, before)]
    tells_total = step.phase in (Phase.REFINE, Phase.FLEET) or problem.costs is not None
    return [*told, total_sentence(problem, step)] if tells_total else told


def owed_ends(problem: Problem, step: Step) -> list[End]:
    """The line that a repair is for, or both ends where the step cannot tell them apart."""
    if step.phase is not Phase.REPAIR:
        return []
    rising = [end for end in step.ends if end.change > 0 and _bounds(problem, end)[0]]
    met = [end for end in rising if step.limit == Limit.at_line(Cause.AT_LOWER, end.side, end.line)]
    # A line with an exact amount can rise only while it is short.
    exact_ones = [end for end in rising if len(set(_bounds(problem, end))) == 1]
    return met or exact_ones[-1:] or rising


def _purpose(problem: Problem, step: Step, before: Step) -> str:
    if step.phase is Phase.REPAIR:
        return _fault(problem, step)
    if step.phase is Phase.KEEP:
        return "The plan that is shown is another, and just as good. This step leads on to it."
    if step.phase is Phase.FLEET and problem.has_fleet:
        return "The loops assumed a vehicle for each trip. The real ones take other amounts."
    if step.phase is Phase.FLEET:
        return "Other amounts take fewer trips, and finish as early."
    return (_slowest if step.phase is Phase.IMPROVE else _aim)(problem, step, before)


def _fault(problem: Problem, step: Step) -> str:
    if owed := owed_ends(problem, step):
        names = " or ".join(line_name(problem, end.side, end.line) for end in owed)
        if len(owed) > 1:
            return f"The plan so far leaves {names} short."
        due = "its fair share" if is_shared(problem, owed[0].side) else "all that it must"
        return f"{names} does not yet {MOVE[owed[0].side]} {due}."
    if (limit := step.limit) is not None:
        if limit.cause is Cause.FULL:
            return f"{place_of(problem, limit)} carries more than {allowance(problem, limit)}."
        if limit.cause is Cause.AT_UPPER:
            side, _ = line_of(limit)
            return f"{place_of(problem, limit)} {MOVE[side]}s more than it may."
    capped = [end for end in step.ends if _bounds(problem, end)[1] < math.inf]
    names = " or ".join(line_name(problem, end.side, end.line) for end in capped)
    return f"The plan so far takes {names} past its limit."


def _bounds(problem: Problem, end: End) -> tuple[float, float]:
    """A share is not known until the solve ends. It is exact, so its demand can stand for it."""
    lines = problem.lines(end.side)
    if is_shared(problem, end.side):
        return lines.amounts[end.line], max(lines.amounts[end.line], lines.upper[end.line])
    return lines.lower[end.line], lines.upper[end.line]


def _slowest(problem: Problem, step: Step, before: Step) -> str:
    if step.relieved is None:
        return "This goes with the step beside it, so that every share stays fair."
    route, time = problem.route_name(*step.relieved), moment(before.time, problem)
    vehicle, one_way = Vehicle.of(problem, step.relieved[0]), problem.times.item(step.relieved)
    first, second = (vehicle.arrival(one_way, trip) for trip in (1, 2))
    if first < second and (trips := 1 + round((before.time - first) / (second - first))) > 1:
        pause = (
            f", with {duration(vehicle.turnaround, problem.time_unit)} of turnaround between trips"
        )
        return (
            f"{route} is slowest: the last of its {counted(trips, 'trip')} arrives at {time}"
            f"{pause if vehicle.turnaround else ''}."
        )
    wait = f", since it cannot leave until {moment(vehicle.ready, problem)}"
    return f"{route} is slowest, at {time}{wait if vehicle.ready else ''}."


def _aim(problem: Problem, step: Step, before: Step) -> str:
    change = _change_of_total(problem, step)
    if step.time > before.time:
        return f"The deadline leaves room for a slower plan with a lower {total_noun(problem)}."
    if change < 0:
        each = -change / Fraction(step.units, step.scale)
        saving = (
            f"{duration(each, problem.time_unit)} of travel"
            if problem.costs is None
            else number(each)
        )
        if len(step.path) == 2:
            return f"Each unit taken off this route saves {saving}."
        return f"Each unit moved along this loop saves {saving}."
    if step.time < before.time:
        return "This shift does away with the last arrivals."
    if step.load < before.load:
        return "After this shift, less arrives last."
    return "This shift gains nothing alone, and makes room for a later one."


def shift_sentence(problem: Problem, step: Step) -> str:
    theta = number(step.theta)
    cells = list(crossings(step.path))
    losing = _routes(problem, [(i, j) for i, j, sign in cells if sign < 0], step.relieved, "route")
    gaining = _routes(problem, [(i, j) for i, j, sign in cells if sign > 0], None, "other")
    if losing and gaining:
        return f"Take {theta} off {losing}, and add {theta} to {gaining}."
    return f"Take {theta} off {losing}." if losing else f"Add {theta} to {gaining}."


def ends_sentence(problem: Problem, step: Step) -> str:
    if not step.ends:
        return "The loop closes, so no supply or demand is touched."
    if len(step.path) == 2:
        return ""
    theta = number(step.theta)
    first, last = (
        f"{line_name(problem, side, line)} {MOVE[side]}s {theta} {'more' if change > 0 else 'less'}"
        for side, line, change in sorted(step.ends)
    )
    return f"So {first}, and {last}."


def _routes(problem: Problem, routes: list[Route], just_named: Route | None, noun: str) -> str:
    names = ["it"] if just_named in routes else []
    others = [route for route in routes if route != just_named]
    if len(routes) > _MOST_ROUTES_NAMED:
        return listed([*names, counted(len(others), f"more {noun}" if names else noun)])
    return listed(names + [problem.route_name(*route) for route in others])


def _outcome(problem: Problem, step: Step, before: Step) -> str:
    if step.phase is Phase.FLEET:  # its times are still those of a vehicle for each trip
        return ""
    time = moment(step.time, problem)
    if step.time != before.time:
        return f"The time {rises_or_falls(step.time - before.time)} to {time}."
    if step.load == before.load or step.phase is Phase.REPAIR:
        return ""
    return (
        f"The load arriving at {time} {rises_or_falls(step.load - before.load)} "
        f"from {number(before.load)} to {number(step.load)}."
    )


def total_sentence(problem: Problem, step: Step) -> str:
    if not (change := _change_of_total(problem, step)):
        return ""
    amount = number(trimmed(abs(float(change))))
    return f"The {total_noun(problem)} {rises_or_falls(change)} by {amount}."


def rises_or_falls(change: float | Fraction) -> str:
    return "rises" if change > 0 else "falls"


def _change_of_total(problem: Problem, step: Step) -> Fraction:
    each = sum(sign * exact(problem.unit_costs.item(i, j)) for i, j, sign in crossings(step.path))
    return each * Fraction(step.units, step.scale)
