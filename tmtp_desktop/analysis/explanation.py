"""An answer in the planner's words: what it is, and why it cannot be better."""

from collections.abc import Iterable

from tmtp_desktop.analysis.bottleneck import Bottleneck
from tmtp_desktop.model.arrays import Bools
from tmtp_desktop.model.lines import Lines, Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted, duration, listed, number
from tmtp_desktop.solver.solution import Goal, Solution
from tmtp_desktop.solver.step import Route
from tmtp_desktop.solver.timetable import WHENEVER

MOVE = ("send", "receive")
"""What a line does with its amount, by side."""
MOVED = ("Sent", "Received")
"""The heading of the lines' totals, by side."""


def total_noun(problem: Problem) -> str:
    """What the third measure is called."""
    return "total of time × amount" if problem.costs is None else "total cost"


def headline(solution: Solution) -> str:
    """The answer in one line."""
    problem, by = solution.problem, _by(solution)
    if solution.time is None:
        return f"No plan meets every limit{by}."
    if not solution.shipments:
        return "Nothing has to move."
    arrives = f"Everything arrives within {duration(solution.time, problem.time_unit)}."
    if solution.goal is Goal.TOTAL:
        lower = "has a lower total" if problem.costs is None else "costs less"
        return f"{arrives} No plan done{by} {lower}."
    return f"{arrives} No plan is faster."


def details(solution: Solution) -> str:
    """The load and the total. Empty if there is no plan, or nothing in it."""
    if not solution.shipments or solution.time is None or solution.load is None:
        return ""
    problem = solution.problem
    return (
        f"The last {number(solution.load)} arrives at {duration(solution.time, problem.time_unit)}"
        f". The {total_noun(problem)} is {number(solution.total or 0)}."
    )


def question(solution: Solution) -> str:
    """What `reason` answers, as its heading."""
    if solution.time is None:
        return "Why is there no plan?"
    return "Why this plan?" if solution.proof is None else "Why not faster?"


def reason(solution: Solution) -> str:
    """Why no plan is faster, or who is short, by how much and why."""
    if solution.time is not None and not solution.shipments:
        return "No source has to send anything, and no destination has to receive anything."
    if solution.time is not None and solution.goal is Goal.TOTAL:
        return (
            f"This plan has the lowest {total_noun(solution.problem)}{_by(solution)}, and is the "
            "fastest that has it. Solve without a deadline for the fastest plan of all."
        )
    if solution.time == 0:
        return "Every shipment takes a route with no travel time."
    bottleneck = Bottleneck(solution)
    if bottleneck.is_in_the_totals:
        sentences = [_totals(bottleneck)]
    else:
        sentences = [_shortage(solution, bottleneck), *_causes(solution, bottleneck)]
    if solution.goal is Goal.TOTAL and not bottleneck.group.can_finish_by(WHENEVER):
        sentences.append("A later deadline would not mend this.")
    if decimals := bottleneck.rounded_decimals():
        sentences.append(
            f"The gap of {number(bottleneck.amount(bottleneck.gap))} looks like rounding: "
            f"the amounts are written to {counted(decimals, 'decimal')}."
        )
    return " ".join(sentences)


def proof_routes(solution: Solution) -> Bools | None:
    """The routes that the proof counts, shaped like the table. None if there is no proof."""
    return None if solution.proof is None else Bottleneck(solution).routes()


def slowest_routes(solution: Solution) -> set[Route]:
    """The routes on which something arrives last."""
    time = solution.time
    return {(each.source, each.destination) for each in solution.shipments if each.time == time}


def named(lines: Lines, positions: Iterable[int]) -> str:
    """The first few of these lines by name, and how many others there are."""
    return listed([lines.names[position] for position in positions])


def _by(solution: Solution) -> str:
    if solution.deadline is None:
        return ""
    return f" by {duration(solution.deadline, solution.problem.time_unit)}"


def _totals(bottleneck: Bottleneck) -> str:
    side, required = bottleneck.side, bottleneck.group.required
    return (
        f"The {side.plural} must {MOVE[side]} {number(bottleneck.amount(required))} in all, but "
        f"the {side.other.plural} can {MOVE[side.other]} only "
        f"{number(bottleneck.amount(required - bottleneck.gap))}: "
        f"{number(bottleneck.amount(bottleneck.gap))} too little."
    )


def _shortage(solution: Solution, bottleneck: Bottleneck) -> str:
    assert solution.proof is not None
    side, members, required, possible = solution.proof
    problem = solution.problem
    must = f"{named(problem.lines(side), members)} must {MOVE[side]} {number(required)}"
    if len(members) > 1:
        must += " between them"
    can = f"can {MOVE[side]} {f'only {number(possible)}' if possible else 'nothing'}"
    if solution.time is not None:
        return f"{must}, but {can} in less than {duration(solution.time, problem.time_unit)}."
    short = f": {number(bottleneck.amount(bottleneck.gap))} too little" if possible else ""
    return f"{must}, but {can}{_by(solution)}{short}."


def _causes(solution: Solution, bottleneck: Bottleneck) -> list[str]:
    problem, side = solution.problem, bottleneck.side
    partners = problem.lines(side.other)
    full, throttled = bottleneck.full_partners, bottleneck.throttled_partners
    them = "it" if len(bottleneck.group.members) == 1 else "them"
    own, opposite = ("from", "to") if side is Side.SOURCES else ("to", "from")
    is_timed = bottleneck.deadline.time is not None
    if not full.size and not throttled.size:
        if problem.capacities is not None and not problem.capacities.all():
            return [f"No route {own} {them} can carry anything{' in that time' * is_timed}."]
        return [f"No route {own} {them} is {'fast enough' if is_timed else 'open'}."]
    sentences = []
    if full.size:
        routes = "routes that are fast enough" if is_timed else "open routes"
        lead = "lead" if side is Side.SOURCES else "come"
        sentences.append(
            f"{'Its' if them == 'it' else 'Their'} {routes} {lead}"
            f"{'' if throttled.size else ' only'} {opposite} {named(partners, full)}, which can "
            f"{MOVE[side.other]} at most {number(bottleneck.most_of(full))}."
        )
    if throttled.size:
        carried = number(bottleneck.amount(bottleneck.carried[throttled].sum()))
        sentences.append(
            f"{_limits(bottleneck)} let only {carried} through {opposite} "
            f"{named(partners, throttled)}{' in that time' if is_timed else ''}."
        )
    return sentences


def _limits(bottleneck: Bottleneck) -> str:
    routes = bottleneck.instance.routes
    if routes.vehicle_loads is None or bottleneck.deadline.time is None:
        return "Route capacities"
    return "Vehicle loads" if routes.capacities is None else "Vehicle loads and route capacities"
