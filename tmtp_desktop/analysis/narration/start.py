"""The first plan in words: the reductions, the penalties and each allocation."""

from enum import Enum, auto

from tmtp_desktop.analysis.narration.limits import limit_sentence, line_name
from tmtp_desktop.model.fields import READY
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import (
    counted,
    duration,
    listed,
    moment,
    number,
    quantity,
)
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.solution import Start
from tmtp_desktop.solver.step import Step, crossings

_MOST_CUTS_NAMED = 3


class Opening(Enum):
    """What the paper's start does before its first allocation."""

    ROWS = auto()
    COLUMNS = auto()
    PENALTIES = auto()


OPENING_TITLES = {
    Opening.ROWS: "Reduce the rows",
    Opening.COLUMNS: "Reduce the columns",
    Opening.PENALTIES: "Find the penalties",
}


def opening_sentences(problem: Problem, first: Step, opening: Opening) -> list[str]:
    """`first` is the step that the opening leads to."""
    assert first.reduction is not None
    if opening is Opening.PENALTIES:
        name, penalty = _highest_penalty(problem, first)
        return [
            "A line’s penalty is its least entry above zero: what it loses without its zeros.",
            f"{name} has the highest, {penalty}, so one of its zeros is filled."
            if penalty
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


def start_sentences(problem: Problem, step: Step, start: Start, *, is_first: bool) -> list[str]:
    """Those that do not apply are empty."""
    told = ["" if is_first else _reduced_again(problem, step), _allocation(problem, step)]
    told += [_choice(problem, step, start), limit_sentence(problem, step)]
    if is_first and problem.has_fleet:
        told.append("Until the trips are planned, each is taken to have a vehicle of its own.")
    return told


def _allocation(problem: Problem, step: Step) -> str:
    ((source, destination, _),) = crossings(step.path)
    time, unit = problem.times[source, destination], problem.time_unit
    about = duration(time, unit) if unit else f"time {number(time)}"
    if (vehicle := Vehicle.of(problem, source)).has_payload:
        about += f" each way, {counted(vehicle.trips_for(step.theta), 'trip')}"
    if problem.costs is not None:
        about += f", at a cost of {number(problem.costs[source, destination])} each"
    if vehicle.ready:
        about += f", leaving at {moment(vehicle.ready, problem)}"
    amount = quantity(step.theta, problem.goods_unit)
    return f"Send {amount} on {problem.route_name(source, destination)} ({about})."


def _subtracted(problem: Problem, step: Step, side: Side) -> str:
    """What was taken off the lines of `side` just before this step, as in `3 h from O1`."""
    if (table := step.reduction) is None:
        return ""
    lines = (table.sources, table.destinations)[side]
    cuts = {
        at: f"{duration(cut, problem.time_unit)} from {line_name(problem, side, lines[at])}"
        for at, cut in enumerate(table.subtracted[side].tolist())
        if cut
    }
    if len(cuts) <= _MOST_CUTS_NAMED + 1:
        return listed(list(cuts.values()))
    # A large table is drawn around the chosen cell.
    chosen = lines.index(int(step.cells[0][side]))
    nearest = sorted(cuts, key=lambda at: abs(at - chosen))[:_MOST_CUTS_NAMED]
    return f"{', '.join(cuts[at] for at in sorted(nearest))}, and so on"


def _reduced_again(problem: Problem, step: Step) -> str:
    cuts = ", then ".join(filter(None, (_subtracted(problem, step, side) for side in Side)))
    return cuts and f"To give each line a zero again, subtract {cuts}."


def _highest_penalty(problem: Problem, step: Step) -> tuple[str, str]:
    """The line that chose the step's cell, and its penalty in words, or nothing if that is 0."""
    table = step.reduction
    assert table is not None
    side = table.deciding
    line = int(step.cells[0][side])
    lines = (table.sources, table.destinations)[side]
    penalties = (table.source_penalties, table.destination_penalties)[side]
    penalty = penalties.item(lines.index(line))
    return line_name(problem, side, line), duration(penalty, problem.time_unit) if penalty else ""


def _choice(problem: Problem, step: Step, start: Start) -> str:
    if step.reduction is None:
        return {
            Start.PLAN: "This is part of your own plan, which the solve starts from.",
            Start.PREVIOUS: "This is part of the last answer, which the solve starts from.",
            Start.QUICK: "This is the quick start, not the open-loop method: a min-cost flow "
            "chose the amounts, and the nearest routes take what it left.",
        }.get(start, "This builds a first plan, for loops to improve.")
    name, penalty = _highest_penalty(problem, step)
    if not penalty:
        return "It is a zero of the reduced table, and no penalty favours another."
    return (
        f"It is a zero of the reduced table, and {name} has the "
        f"highest penalty, {penalty}: the most to lose by a slower route."
    )
