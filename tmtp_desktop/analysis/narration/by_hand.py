"""A loop that is drawn by hand, in words: why it is not allowed, or what it would do."""

import math

from tmtp_desktop.analysis.explanation import total_noun
from tmtp_desktop.analysis.narration.limits import limit_sentence, line_name, line_of, place_of
from tmtp_desktop.analysis.narration.loops import (
    ends_sentence,
    rises_or_falls,
    shift_sentence,
    total_sentence,
)
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import listed, moment, number
from tmtp_desktop.solver.step import Cause, Limit, Path, Route, Step, from_units, line_at

IS_CLOSED = "The loop is closed. Click one of its cells to open it again."
_LINES = "row", "column"
_VERBS = ("sends", "send"), ("takes", "take")
_NONE_FASTER = {  # by whether there is a fleet, and whether a shortage is shared
    (False, False): "No plan is faster.",
    (True, False): "If each trip had a vehicle of its own, no plan would be faster.",
    (False, True): "Whether its shares are fair is not checked. No plan with the same shares is "
    "faster.",
    (True, True): "Whether its shares are fair is not checked. If each trip had a vehicle of its "
    "own, no plan with the same shares would be faster.",
}


def assumptions(problem: Problem) -> list[str]:
    told = ["Each trip is taken to have a vehicle of its own."] * problem.has_fleet
    return told + ["Each destination is held to what it gets now."] * bool(problem.shortage)


def fastest(problem: Problem, *, is_lightest: bool, is_best: bool) -> str:
    """Of a plan whose time no loop can lower. What is assumed is part of the claim."""
    claim = _NONE_FASTER[problem.has_fleet, bool(problem.shortage)]
    if is_best:
        return claim if assumptions(problem) else f"This is the best plan. {claim}"
    if is_lightest:
        return f"{claim} The {total_noun(problem)} could still be lower."
    return f"{claim} Less could still arrive last."


def unfit_cell(problem: Problem, limit: Limit, *, is_first: bool) -> str:
    route = place_of(problem, limit)
    if is_first:
        return f"{route} carries nothing, so a loop cannot start there."
    if limit.cause is Cause.EMPTIED:
        return f"{route} would be a − cell, but it carries nothing to take off."
    if math.isnan(problem.times[limit.source, limit.destination]):
        return f"{route} would be a + cell, but there is no such route."
    return f"{route} would be a + cell, but its capacity or its due time allows no more."


def out_of_line(problem: Problem, route: Route, path: Path) -> str:
    first, last = (_line(problem, each) for each in sorted((path[0], path[-1]), reverse=True))
    return (
        f"{problem.route_name(*route)} is not in line with an end of the loop. "
        f"The next cell must lie in {first} or in {last}."
    )


def visited_twice(problem: Problem, node: int) -> str:
    return f"The loop already passes through {_line(problem, node)}, and may do so only once."


def dead_end(problem: Problem, limit: Limit, can_go_on: bool, is_shared: bool) -> str:
    """Why an arm cannot end at this line, and how it can go on."""
    side, line = line_of(limit)
    name, (moves, move) = place_of(problem, limit), _VERBS[side]
    lower, upper = problem.lines(side).lower[line], problem.lines(side).upper[line]
    if is_shared and side is Side.DESTINATIONS:
        cause = f"{name} is held to its share of {number(upper)}"
    elif lower == upper:
        cause = f"{name} {moves} exactly {number(upper)}"
    elif limit.cause is Cause.AT_UPPER:
        cause = f"{name} {moves} at most {number(upper)} and has no room"
    else:
        cause = f"{name} must {move} at least {number(lower)} and has no surplus"
    sign = "−" if limit.cause is Cause.AT_UPPER else "+"
    onward = "Go on to a {} cell in its {}." if can_go_on else "No {} cell in its {} leads on."
    return f"{cause}, so the arm cannot end here. {onward.format(sign, _LINES[side])}"


def shift_sentences(problem: Problem, step: Step, before: Step, most: int) -> list[str]:
    """The outcome comes first, since it is what was asked. `most` is the largest θ, in units."""
    up_to = f"θ may be up to {number(from_units(most, step.scale))}."
    told = [_outcome(problem, step, before), total_sentence(problem, step)]
    told += [shift_sentence(problem, step._replace(relieved=None)), ends_sentence(problem, step)]
    told += [limit_sentence(problem, step) or up_to, _blocked(problem, step, before)]
    return [sentence for sentence in told if sentence]


def _outcome(problem: Problem, step: Step, before: Step) -> str:
    was, time = moment(before.time, problem), moment(step.time, problem)
    loads = number(before.load), number(step.load)
    if step.time != before.time:
        moves = rises_or_falls(step.time - before.time)
        return f"The time {moves} from {was} to {time}, and the load is then {loads[1]}."
    if step.load == before.load:
        return f"The time stays at {time}, and the load at {loads[1]}."
    moves = rises_or_falls(step.load - before.load)
    return f"The time stays at {time}, and the load {moves} from {loads[0]} to {loads[1]}."


def _blocked(problem: Problem, step: Step, before: Step) -> str:
    """A planner may want to try such a loop, so it is allowed."""
    gaining = [cell[:2] for cell in step.cells if cell.change > 0]
    slow = [problem.route_name(*each) for each in gaining if problem.times[each] > before.time]
    return f"The method would block {listed(slow)}, as slower than the plan." if slow else ""


def _line(problem: Problem, node: int) -> str:
    side, line = line_at(node)
    return f"{_LINES[side]} {line_name(problem, Side(side), line)}"
