"""A step of the trace in plain words: what moved, why, and what limited θ.

A sentence needs only its step and the one before, so any step of a long trace is told at once.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import cast

from tmtp_desktop.analysis.explanation import MOVE, details, headline, named, total_noun
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted, duration, listed, number
from tmtp_desktop.solver.solution import Goal, Solution, Start
from tmtp_desktop.solver.step import Cause, End, Limit, Phase, Route, Step, crossings
from tmtp_desktop.solver.timetable import Schedule

PHASE_NAMES = {
    Phase.START: "First plan",
    Phase.REPAIR: "Meeting the limits",
    Phase.IMPROVE: "Making it faster",
    Phase.REFINE: "Fine-tuning",
}
_MOST_ROUTES_NAMED = 3


def step_title(
    problem: Problem, step: Step, shorten: Callable[[str], str] = str, *, brief: bool = False
) -> str:
    """A few words for a list, as in `O3 → D1: reroute 40`, or if `brief` `O3 → D1: −40`.

    `shorten` is applied to each name.
    """

    def route_name(*route: int) -> str:
        return " → ".join(shorten(problem.lines(side).names[route[side]]) for side in Side)

    theta = number(step.theta)
    if len(step.path) == 2:
        ((source, destination, sign),) = crossings(step.path)
        verb = ("+" if brief else "send ") if sign > 0 else ("−" if brief else "take off ")
        return f"{route_name(source, destination)}: {verb}{theta}"
    if step.relieved is not None:
        return f"{route_name(*step.relieved)}: {'−' if brief else 'reroute '}{theta}"
    if owed := _owed_ends(problem, step):
        return f"{' or '.join(shorten(_name(problem, end)) for end in owed)}: make up {theta}"
    return f"Shift {theta} over {len(step.path) - 1:,} routes"


def narrate(problem: Problem, steps: Sequence[Step], index: int, start: Start) -> str:
    """`steps[index]` as a paragraph. `start` is the start that the solve used."""
    return " ".join(sentences(problem, steps, index, start))


def sentences(problem: Problem, steps: Sequence[Step], index: int, start: Start) -> list[str]:
    """Why the step is taken, what moves, what limits it and what comes of it."""
    step = steps[index]
    if step.phase is Phase.START:
        told = [_allocation(problem, step), _choice(problem, step, start), _limit(problem, step)]
    else:
        before = steps[index - 1] if index else step._replace(time=0, load=0)
        told = [_purpose(problem, step, before), _shift(problem, step), _ends(problem, step)]
        told += [_limit(problem, step), _outcome(problem, step, before)]
    return [sentence for sentence in told if sentence]


def conclude(solution: Solution) -> str:
    """What follows the last step: the plan that was reached, and why the loops end there."""
    return " ".join(filter(None, [headline(solution), details(solution), _dead_end(solution)]))


def _dead_end(solution: Solution) -> str:
    """From the proof alone, since a fuller reason would go over the whole table again."""
    if solution.proof is None or solution.time == 0:
        return ""
    side, members, required, possible = solution.proof
    problem = solution.problem
    short = (
        f"No loop can help: {named(problem.lines(side), members)} must {MOVE[side]} "
        f"{number(required)}, and can {MOVE[side]} "
        f"{f'only {number(possible)}' if possible else 'nothing'}"
    )
    if solution.time is not None:
        return f"{short} before {duration(solution.time, problem.time_unit)}."
    return f"{short}." if solution.goal is Goal.TIME else f"{short} in that time."


def _purpose(problem: Problem, step: Step, before: Step) -> str:
    if step.phase is Phase.REPAIR:
        return _fault(problem, step)
    return (_slowest if step.phase is Phase.IMPROVE else _aim)(problem, step, before)


def _allocation(problem: Problem, step: Step) -> str:
    ((source, destination, _),) = crossings(step.path)
    time, unit = problem.times[source, destination], problem.time_unit
    about = duration(time, unit) if unit else f"time {number(time)}"
    if (schedule := Schedule.of(problem, source)).load > 0:
        about += f" each way, {counted(schedule.trips_for(step.theta), 'trip')}"
    if problem.costs is not None:
        about += f", at a cost of {number(problem.costs[source, destination])} each"
    return f"Send {number(step.theta)} on {problem.route_name(source, destination)} ({about})."


def _choice(problem: Problem, step: Step, start: Start) -> str:
    if (reduction := step.reduction) is None:
        return {
            Start.PLAN: "This is part of your own plan, which the solve starts from.",
            Start.PREVIOUS: "This is part of the last answer, which the solve starts from.",
            Start.QUICK: "The quick start fills fast routes first, and loops mend the rest.",
        }.get(start, "This builds a first plan, for loops to improve.")
    side = reduction.deciding
    line = step.cells[0][side]
    lines = (reduction.sources, reduction.destinations)[side]
    penalty = (reduction.source_penalties, reduction.destination_penalties)[side]
    highest = penalty[lines.index(int(line))]
    if not highest:
        return "It is a zero of the reduced table, and no penalty favours another."
    return (
        f"It is a zero of the reduced table, and {problem.lines(side).names[int(line)]} has the "
        f"highest penalty, {number(highest)}: the most to lose by a slower route."
    )


def _fault(problem: Problem, step: Step) -> str:
    if owed := _owed_ends(problem, step):
        names = " or ".join(_name(problem, end) for end in owed)
        if len(owed) > 1:
            return f"The plan so far leaves {names} short."
        return f"{names} does not yet {MOVE[owed[0].side]} all that it must."
    if (limit := step.limit) is not None:
        if limit.cause is Cause.FULL:
            return f"{_place(problem, limit)} carries more than its capacity."
        if limit.cause is Cause.AT_UPPER:
            side, _ = _line(limit)
            return f"{_place(problem, limit)} {MOVE[side]}s more than it may."
    capped = [end for end in step.ends if problem.lines(end.side).upper[end.line] < math.inf]
    names = " or ".join(_name(problem, end) for end in capped)
    return f"The plan so far takes {names} past its limit."


def _owed_ends(problem: Problem, step: Step) -> list[End]:
    """The line that a repair is for, or both ends where the step cannot tell them apart."""
    if step.phase is not Phase.REPAIR:
        return []
    rising = [
        end for end in step.ends if end.change > 0 and problem.lines(end.side).lower[end.line]
    ]
    met = [end for end in rising if step.limit == Limit.at_line(Cause.AT_LOWER, end.side, end.line)]
    # A line with an exact amount can rise only while it is short.
    exact_ones = [end for end in rising if _is_exact(problem, end.side, end.line)]
    return met or exact_ones[-1:] or rising


def _slowest(problem: Problem, step: Step, before: Step) -> str:
    assert step.relieved is not None
    route, time = problem.route_name(*step.relieved), duration(before.time, problem.time_unit)
    schedule, one_way = Schedule.of(problem, step.relieved[0]), problem.times.item(step.relieved)
    first, second = (schedule.arrival(one_way, trip) for trip in (1, 2))
    if first < second and (trips := 1 + round((before.time - first) / (second - first))) > 1:
        return f"{route} is slowest: the last of its {counted(trips, 'trip')} arrives at {time}."
    return f"{route} is slowest, at {time}."


def _aim(problem: Problem, step: Step, before: Step) -> str:
    change = _change_of_total(problem, step)
    if step.time > before.time:
        return f"The deadline leaves room for a slower plan with a lower {total_noun(problem)}."
    if change < 0:
        return "The plan can be cheaper." if problem.costs is not None else "Travel can be saved."
    if step.time < before.time:
        return "The plan can finish sooner."
    if step.load < before.load:
        return "Less can arrive at the last moment."
    return "This loop leads on to the best plan."


def _shift(problem: Problem, step: Step) -> str:
    theta = number(step.theta)
    cells = list(crossings(step.path))
    losing = _routes(problem, [(i, j) for i, j, sign in cells if sign < 0], step.relieved, "route")
    gaining = _routes(problem, [(i, j) for i, j, sign in cells if sign > 0], None, "other")
    if losing and gaining:
        return f"Take {theta} off {losing}, and add {theta} to {gaining}."
    return f"Take {theta} off {losing}." if losing else f"Add {theta} to {gaining}."


def _ends(problem: Problem, step: Step) -> str:
    if not step.ends:
        return "The loop closes, so no supply or demand is touched."
    if len(step.path) == 2:
        return ""
    theta = number(step.theta)
    first, last = (
        f"{_name(problem, end)} {MOVE[end.side]}s {theta} {'more' if end.change > 0 else 'less'}"
        for end in sorted(step.ends)
    )
    return f"So {first}, and {last}."


def _routes(problem: Problem, routes: list[Route], just_named: Route | None, noun: str) -> str:
    names = ["it"] if just_named in routes else []
    others = [route for route in routes if route != just_named]
    if len(routes) > _MOST_ROUTES_NAMED:
        return listed([*names, counted(len(others), f"more {noun}" if names else noun)])
    return listed(names + [problem.route_name(*route) for route in others])


def _limit(problem: Problem, step: Step) -> str:
    if (limit := step.limit) is None:
        return ""
    place = _place(problem, limit)
    if limit.cause is Cause.EMPTIED:
        reason = f"that empties {place}"
    elif limit.cause is Cause.RELIEVED:
        reason = f"the trips left on {place} arrive early enough"
    elif limit.cause is Cause.FULL:
        reason = f"{place} then carries {_most_carried(problem, *cast(Route, limit[1:]))}"
    elif limit.cause is Cause.SETTLED:
        verb = "carries" if None not in limit else f"{MOVE[_line(limit)[0]]}s"
        reason = f"{place} then {verb} what the best plan asks of it"
    else:
        side, line = _line(limit)
        reason = f"{place} then {MOVE[side]}s {_bound(problem, side, line, limit.cause)}"
    return f"θ is {number(step.theta)} because {reason}."


def _most_carried(problem: Problem, source: int, destination: int) -> str:
    capacities = problem.capacities
    if capacities is None or math.isnan(capacity := capacities.item(source, destination)):
        return "all that its trips can deliver in time"
    if Schedule.of(problem, source).load > 0:
        return f"all that its trips and its capacity of {number(capacity)} allow"
    return f"its capacity of {number(capacity)}"


def _bound(problem: Problem, side: Side, line: int, cause: Cause) -> str:
    lower, upper = problem.lines(side).lower[line], problem.lines(side).upper[line]
    if lower == upper:
        return f"exactly its {number(upper)}"
    if cause is Cause.AT_UPPER:
        return f"the {number(upper)} that it may at most"
    return f"the {number(lower)} that it must" if lower else "nothing"


def _outcome(problem: Problem, step: Step, before: Step) -> str:
    time = duration(step.time, problem.time_unit)
    changes = []
    if step.time != before.time:
        changes.append(f"the time {_moves(step.time - before.time)} to {time}")
    elif step.load != before.load and step.phase is not Phase.REPAIR:
        changes.append(
            f"the load arriving at {time} {_moves(step.load - before.load)} "
            f"from {number(before.load)} to {number(step.load)}"
        )
    tells_total = step.phase is Phase.REFINE or problem.costs is not None
    if tells_total and (change := _change_of_total(problem, step)):
        changes.append(f"the {total_noun(problem)} {_moves(change)} by {number(abs(change))}")
    return f"T{', and '.join(changes)[1:]}." if changes else ""


def _moves(change: float | Fraction) -> str:
    return "rises" if change > 0 else "falls"


def _change_of_total(problem: Problem, step: Step) -> Fraction:
    each = sum(sign * exact(problem.unit_costs.item(i, j)) for i, j, sign in crossings(step.path))
    return each * Fraction(step.units, step.scale)


def _name(problem: Problem, end: End) -> str:
    return problem.lines(end.side).names[end.line]


def _is_exact(problem: Problem, side: Side, line: int) -> bool:
    return bool(problem.lines(side).lower[line] == problem.lines(side).upper[line])


def _line(limit: Limit) -> tuple[Side, int]:
    return next(
        (side, line) for side, line in zip(Side, limit[1:], strict=True) if line is not None
    )


def _place(problem: Problem, limit: Limit) -> str:
    if limit.source is not None and limit.destination is not None:
        return problem.route_name(limit.source, limit.destination)
    side, line = _line(limit)
    return problem.lines(side).names[line]
