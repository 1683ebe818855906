"""A step of the trace in plain words: what moved, why, and what limited θ.

A sentence needs only its step and the one before, so any step of a long trace is told at once.
"""

import math
from collections.abc import Callable, Sequence
from enum import IntEnum
from fractions import Fraction

from tmtp_desktop.analysis.explanation import MOVE, details, headline, named, total_noun
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.fields import DUE, READY, VEHICLES
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import SHARE, Problem
from tmtp_desktop.model.text import (
    counted,
    duration,
    isolated,
    listed,
    moment,
    number,
    quantity,
    trimmed,
)
from tmtp_desktop.solver.solution import Goal, Solution, Start
from tmtp_desktop.solver.step import Cause, End, Limit, Phase, Route, Step, crossings
from tmtp_desktop.solver.timetable import Schedule

PHASE_NAMES = {
    Phase.START: "First plan",
    Phase.REPAIR: "Meeting the limits",
    Phase.IMPROVE: "Making it faster",
    Phase.REFINE: "Fine-tuning",
    Phase.FLEET: "Planning the trips",
}
_MOST_ROUTES_NAMED = 3


class Opening(IntEnum):
    """What the paper's start does before its first allocation, which is step 0."""

    ROWS = -3
    COLUMNS = -2
    PENALTIES = -1


OPENING_TITLES = {
    Opening.ROWS: "Reduce the rows",
    Opening.COLUMNS: "Reduce the columns",
    Opening.PENALTIES: "Find the penalties",
}


def opening_sentences(problem: Problem, first: Step, opening: Opening) -> list[str]:
    """`first` is the step that the opening leads to."""
    assert first.reduction is not None
    if opening is Opening.PENALTIES:
        name, highest = _highest_penalty(problem, first)
        return [
            "A line’s penalty is its least entry above zero: what it loses without its zeros.",
            f"{name} has the highest, {_time(problem, highest)}, so one of its zeros is filled."
            if highest
            else "No line has one, so any zero may be filled first.",
        ]
    if opening is Opening.ROWS:
        lead = "Subtract each row’s least time from the whole row"
        side, result = Side.SOURCES, "Every source then has a zero, on its fastest route."
    else:
        lead = "Subtract each column’s least entry from the whole column"
        side, result = Side.DESTINATIONS, "Every destination then has a zero too."
    if not (cuts := _subtracted(problem, first, side)):
        return [f"{lead}.", f"Each {side.noun} has a zero already, so nothing changes."]
    waits = "Each time includes the wait until its source is ready."
    has_waits = opening is Opening.ROWS and READY in problem.sources.fields
    return [waits] * has_waits + [f"{lead}: {cuts}.", result]


def step_title(
    problem: Problem, step: Step, shorten: Callable[[str], str] = str, *, brief: bool = False
) -> str:
    """A few words for a list, as in `O3 → D1: reroute 40`, or if `brief` `O3 → D1: −40`.

    `shorten` is applied to each name.
    """

    def name(side: Side, line: int) -> str:
        return isolated(shorten(problem.lines(side).names[line]))

    def route_name(*route: int) -> str:
        return " → ".join(name(side, route[side]) for side in Side)

    theta = number(step.theta)
    if len(step.path) == 2:
        ((source, destination, sign),) = crossings(step.path)
        verb = ("+" if brief else "send ") if sign > 0 else ("−" if brief else "take off ")
        return f"{route_name(source, destination)}: {verb}{theta}"
    if step.relieved is not None:
        return f"{route_name(*step.relieved)}: {'−' if brief else 'reroute '}{theta}"
    if owed := _owed_ends(problem, step):
        return f"{' or '.join(name(end.side, end.line) for end in owed)}: make up {theta}"
    return f"Shift {theta} over {len(step.path) - 1:,} routes"


def narrate(problem: Problem, steps: Sequence[Step], index: int, start: Start) -> str:
    """`steps[index]` as a paragraph. `start` is the start that the solve used."""
    return " ".join(sentences(problem, steps, index, start))


def sentences(problem: Problem, steps: Sequence[Step], index: int, start: Start) -> list[str]:
    """Why the step is taken, what moves, what limits it and what comes of it."""
    step = steps[index]
    if step.phase is Phase.START:
        told = [_reduced_again(problem, step) if index else "", _allocation(problem, step)]
        told += [_choice(problem, step, start), _limit(problem, step)]
        if not index and VEHICLES in problem.sources.fields:
            told.append("Until the trips are planned, each is taken to have a vehicle of its own.")
    else:
        before = steps[index - 1] if index else step._replace(time=0, load=0)
        told = [_purpose(problem, step, before), _shift(problem, step), _ends(problem, step)]
        told += [_limit(problem, step), _outcome(problem, step, before)]
    return [sentence for sentence in told if sentence]


def conclude(solution: Solution) -> str:
    """What follows the last step: the plan that was reached, and why the loops end there."""
    told = headline(solution), details(solution), _without_a_fleet(solution), _dead_end(solution)
    return " ".join(filter(None, told))


def _without_a_fleet(solution: Solution) -> str:
    roster, problem = solution.roster, solution.problem
    if roster is None or not roster.open_loop_steps or VEHICLES not in problem.sources.fields:
        return ""
    time = moment(solution.steps[roster.open_loop_steps - 1].time, problem)
    return f"With a vehicle for each trip, the loops’ plan would be done at {time}."


def _dead_end(solution: Solution) -> str:
    """From the proof alone, since a fuller reason would go over the whole table again."""
    if solution.proof is None or solution.time == 0:
        return ""
    side, members, required, possible = solution.proof
    problem = solution.problem
    fairly = " for fair shares" * _is_shared(problem, side)
    short = (
        f"No loop can help: {named(problem.lines(side), members)} must {MOVE[side]} "
        f"{number(required)}{fairly}, and can {MOVE[side]} "
        f"{f'only {number(possible)}' if possible else 'nothing'}"
    )
    if solution.time is not None:
        return f"{short} before {moment(solution.time, problem)}."
    return f"{short}." if solution.goal is Goal.TIME else f"{short} in that time."


def _purpose(problem: Problem, step: Step, before: Step) -> str:
    if step.phase is Phase.REPAIR:
        return _fault(problem, step)
    if step.phase is Phase.FLEET and VEHICLES in problem.sources.fields:
        return "The loops assumed a vehicle for each trip. The real ones take other amounts."
    if step.phase is Phase.FLEET:
        return "Other amounts take fewer trips, and finish as early."
    return (_slowest if step.phase is Phase.IMPROVE else _aim)(problem, step, before)


def _allocation(problem: Problem, step: Step) -> str:
    ((source, destination, _),) = crossings(step.path)
    time, unit = problem.times[source, destination], problem.time_unit
    about = duration(time, unit) if unit else f"time {number(time)}"
    if (schedule := Schedule.of(problem, source)).load > 0:
        about += f" each way, {counted(schedule.trips_for(step.theta), 'trip')}"
    if problem.costs is not None:
        about += f", at a cost of {number(problem.costs[source, destination])} each"
    if schedule.ready:
        about += f", leaving at {moment(schedule.ready, problem)}"
    amount = quantity(step.theta, problem.goods_unit)
    return f"Send {amount} on {problem.route_name(source, destination)} ({about})."


def _subtracted(problem: Problem, step: Step, side: Side) -> str:
    """What was taken off the lines of `side` just before this step, as in `3 h from O1`."""
    if (table := step.reduction) is None:
        return ""
    lines = (table.sources, table.destinations)[side]
    cuts = [
        f"{_time(problem, cut)} from {_name(problem, side, line)}"
        for line, cut in zip(lines, table.subtracted[side].tolist(), strict=True)
        if cut
    ]
    if len(cuts) > _MOST_ROUTES_NAMED + 1:
        return f"{', '.join(cuts[:_MOST_ROUTES_NAMED])}, and so on"
    return listed(cuts)


def _reduced_again(problem: Problem, step: Step) -> str:
    cuts = ", then ".join(filter(None, (_subtracted(problem, step, side) for side in Side)))
    return cuts and f"To give each line a zero again, subtract {cuts}."


def _highest_penalty(problem: Problem, step: Step) -> tuple[str, float]:
    """The line that chose the step's cell, and its penalty."""
    table = step.reduction
    assert table is not None
    side = table.deciding
    line = int(step.cells[0][side])
    lines = (table.sources, table.destinations)[side]
    penalties = (table.source_penalties, table.destination_penalties)[side]
    return _name(problem, side, line), penalties.item(lines.index(line))


def _choice(problem: Problem, step: Step, start: Start) -> str:
    if step.reduction is None:
        return {
            Start.PLAN: "This is part of your own plan, which the solve starts from.",
            Start.PREVIOUS: "This is part of the last answer, which the solve starts from.",
            Start.QUICK: "The quick start fills fast routes first, and loops mend the rest.",
        }.get(start, "This builds a first plan, for loops to improve.")
    name, highest = _highest_penalty(problem, step)
    if not highest:
        return "It is a zero of the reduced table, and no penalty favours another."
    return (
        f"It is a zero of the reduced table, and {name} has the "
        f"highest penalty, {_time(problem, highest)}: the most to lose by a slower route."
    )


def _fault(problem: Problem, step: Step) -> str:
    if owed := _owed_ends(problem, step):
        names = " or ".join(_name(problem, end.side, end.line) for end in owed)
        if len(owed) > 1:
            return f"The plan so far leaves {names} short."
        due = "its fair share" if _is_shared(problem, owed[0].side) else "all that it must"
        return f"{names} does not yet {MOVE[owed[0].side]} {due}."
    if (limit := step.limit) is not None:
        if limit.cause is Cause.FULL:
            return f"{_place(problem, limit)} carries more than {_allowance(problem, limit)}."
        if limit.cause is Cause.AT_UPPER:
            side, _ = _line(limit)
            return f"{_place(problem, limit)} {MOVE[side]}s more than it may."
    capped = [end for end in step.ends if _bounds(problem, end)[1] < math.inf]
    names = " or ".join(_name(problem, end.side, end.line) for end in capped)
    return f"The plan so far takes {names} past its limit."


def _owed_ends(problem: Problem, step: Step) -> list[End]:
    """The line that a repair is for, or both ends where the step cannot tell them apart."""
    if step.phase is not Phase.REPAIR:
        return []
    rising = [end for end in step.ends if end.change > 0 and _bounds(problem, end)[0]]
    met = [end for end in rising if step.limit == Limit.at_line(Cause.AT_LOWER, end.side, end.line)]
    # A line with an exact amount can rise only while it is short.
    exact_ones = [end for end in rising if len(set(_bounds(problem, end))) == 1]
    return met or exact_ones[-1:] or rising


def _slowest(problem: Problem, step: Step, before: Step) -> str:
    if step.relieved is None:
        return "This goes with the loop beside it, so that every share stays fair."
    route, time = problem.route_name(*step.relieved), moment(before.time, problem)
    schedule, one_way = Schedule.of(problem, step.relieved[0]), problem.times.item(step.relieved)
    first, second = (schedule.arrival(one_way, trip) for trip in (1, 2))
    if first < second and (trips := 1 + round((before.time - first) / (second - first))) > 1:
        pause = f", with {_time(problem, schedule.turnaround)} of turnaround between trips"
        return (
            f"{route} is slowest: the last of its {counted(trips, 'trip')} arrives at {time}"
            f"{pause if schedule.turnaround else ''}."
        )
    wait = f", since it cannot leave until {moment(schedule.ready, problem)}"
    return f"{route} is slowest, at {time}{wait if schedule.ready else ''}."


def _aim(problem: Problem, step: Step, before: Step) -> str:
    change = _change_of_total(problem, step)
    if step.time > before.time:
        return f"The deadline leaves room for a slower plan with a lower {total_noun(problem)}."
    if change < 0:
        each = -change / Fraction(step.units, step.scale)
        saving = f"{_time(problem, each)} of travel" if problem.costs is None else number(each)
        return f"Each unit moved along this loop saves {saving}."
    if step.time < before.time:
        return "This loop takes the last arrivals onto faster routes."
    if step.load < before.load:
        return "This loop brings some of the last arrivals forward."
    return "This loop gains nothing alone, and makes room for a later one."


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
        f"{_name(problem, side, line)} {MOVE[side]}s {theta} {'more' if change > 0 else 'less'}"
        for side, line, change in sorted(step.ends)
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
        reason = f"{place} then carries {_most_carried(problem, limit)}"
    elif limit.cause is Cause.SETTLED and step.phase is Phase.FLEET:
        verb = "carries" if None not in limit else f"{MOVE[_line(limit)[0]]}s"
        reason = f"{place} then {verb} what the planned trips add up to"
    elif None in limit and _is_shared(problem, _line(limit)[0]):
        reason = f"{place} then receives its fair share"
    elif limit.cause is Cause.SETTLED:
        reason = "later loops need the rest of the same routes and stock"
    else:
        side, line = _line(limit)
        reason = f"{place} then {MOVE[side]}s {_bound(problem, side, line, limit.cause)}"
    return f"θ is {number(step.theta)} because {reason}."


def _limits_on(problem: Problem, limit: Limit) -> tuple[float, float, bool]:
    """A route's capacity and its due time, or NaN, and whether it goes trip by trip."""
    _, source, destination = limit
    assert source is not None
    assert destination is not None
    capacities = problem.capacities
    capacity = math.nan if capacities is None else capacities.item(source, destination)
    has_trips = Schedule.of(problem, source).load > 0 and not problem.sources[VEHICLES][source] > 0
    return capacity, problem.destinations[DUE].item(destination), has_trips


def _allowance(problem: Problem, limit: Limit) -> str:
    """What an overfull route passes."""
    capacity, due, _ = _limits_on(problem, limit)
    limits = ["its capacity"] * (capacity >= 0)
    if due >= 0:
        limits.append(f"can arrive by its due time, {moment(due, problem)}")
    return ", or than ".join(limits)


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


def _outcome(problem: Problem, step: Step, before: Step) -> str:
    time = moment(step.time, problem)
    changes = []
    if step.phase is Phase.FLEET:  # its times are still those of a vehicle for each trip
        before = step
    if step.time != before.time:
        changes.append(f"the time {_moves(step.time - before.time)} to {time}")
    elif step.load != before.load and step.phase is not Phase.REPAIR:
        changes.append(
            f"the load arriving at {time} {_moves(step.load - before.load)} "
            f"from {number(before.load)} to {number(step.load)}"
        )
    tells_total = step.phase in (Phase.REFINE, Phase.FLEET) or problem.costs is not None
    if tells_total and (change := _change_of_total(problem, step)):
        changes.append(
            f"the {total_noun(problem)} {_moves(change)} by {number(trimmed(abs(float(change))))}"
        )
    return f"T{', and '.join(changes)[1:]}." if changes else ""


def _moves(change: float | Fraction) -> str:
    return "rises" if change > 0 else "falls"


def _change_of_total(problem: Problem, step: Step) -> Fraction:
    each = sum(sign * exact(problem.unit_costs.item(i, j)) for i, j, sign in crossings(step.path))
    return each * Fraction(step.units, step.scale)


def _time(problem: Problem, length: float | Fraction) -> str:
    return duration(length, problem.time_unit)


def _name(problem: Problem, side: Side, line: int) -> str:
    return isolated(problem.lines(side).names[line])


def _is_shared(problem: Problem, side: Side) -> bool:
    """Whether the solve held the lines of `side` to their fair shares, and not to their amounts."""
    return side is Side.DESTINATIONS and problem.shortage == SHARE


def _bounds(problem: Problem, end: End) -> tuple[float, float]:
    """A share is not known until the solve ends. It is exact, so its demand can stand for it."""
    lines = problem.lines(end.side)
    if _is_shared(problem, end.side):
        return lines.amounts[end.line], max(lines.amounts[end.line], lines.upper[end.line])
    return lines.lower[end.line], lines.upper[end.line]


def _line(limit: Limit) -> tuple[Side, int]:
    return next(
        (side, line) for side, line in zip(Side, limit[1:], strict=True) if line is not None
    )


def _place(problem: Problem, limit: Limit) -> str:
    if limit.source is not None and limit.destination is not None:
        return problem.route_name(limit.source, limit.destination)
    return _name(problem, *_line(limit))
