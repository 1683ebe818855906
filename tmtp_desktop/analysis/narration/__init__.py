"""A step of the trace in plain words: what moved, why, and what limited θ.

A sentence needs only its step and the one before, so any step of a long trace is told at once.
"""

from collections.abc import Sequence

from tmtp_desktop.analysis.explanation import MOVE, details, headline, named
from tmtp_desktop.analysis.narration.limits import (
    is_shared,
    line_name,
)
from tmtp_desktop.analysis.narration.loops import loop_sentences, owed_ends
from tmtp_desktop.analysis.narration.start import start_sentences
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import (
    listed,
    moment,
    number,
)
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.step import Phase, Route, Step

PHASE_NAMES = {
    Phase.START: "Filling the table",
    Phase.REPAIR: "Meeting the limits",
    Phase.IMPROVE: "Making it faster",
    Phase.REFINE: "Fine-tuning",
    Phase.KEEP: "On to an equal plan",
    Phase.FLEET: "Planning the trips",
}


def step_subject(step: Step) -> Route | None:
    """The one route that a step is about, if there is one."""
    return step.cells[0][:2] if len(step.path) == 2 else step.relieved


def step_title(problem: Problem, step: Step) -> str:
    """A few words for a list, as in `O3 → D1: reroute 40`."""
    theta = number(step.theta)
    if len(step.path) == 2:
        ((source, destination, change),) = step.cells
        route = problem.route_name(source, destination)
        return f"{route}: send {theta}" if change > 0 else f"{route}: take off {theta}"
    if step.relieved is not None:
        return f"{problem.route_name(*step.relieved)}: reroute {theta}"
    if owed := owed_ends(problem, step):
        names = " or ".join(line_name(problem, end.side, end.line) for end in owed)
        return f"{names}: make up {theta}"
    return f"Shift {theta} over {len(step.path) - 1:,} routes"


def step_kind(step: Step) -> str:
    if len(step.path) == 2:
        return "one route"
    return "an open loop" if step.ends else "a closed loop"


def narrate(problem: Problem, steps: Sequence[Step], index: int, start: Start) -> str:
    """`steps[index]` as a paragraph. `start` is the start that the solve used."""
    return " ".join(sentences(problem, steps, index, start))


def sentences(problem: Problem, steps: Sequence[Step], index: int, start: Start) -> list[str]:
    """Why the step is taken, what moves, what limits it and what comes of it."""
    step = steps[index]
    if step.phase is Phase.START:
        told = start_sentences(problem, step, start, is_first=not index)
    else:
        before = steps[index - 1] if index else step._replace(time=0, load=0)
        told = loop_sentences(problem, step, before)
    return [sentence for sentence in told if sentence]


def plan_sentences(problem: Problem, last: Step, slowest: Sequence[Route]) -> list[str]:
    """Of a finished plan, which may yet miss a deadline. `last` is the step that led to it."""
    if not slowest:
        return ["This plan sends nothing."]
    routes = listed([problem.route_name(*route) for route in slowest], most=3)
    time = moment(last.time, problem)
    return [
        f"With a vehicle for each trip, this plan would be done at {time}."
        if problem.has_fleet
        else f"This plan is done at {time}.",
        f"Its load, the amount that arrives last, is {number(last.load)}, on {routes}.",
    ]


def conclude(solution: Solution) -> str:
    """What follows the last step: the plan that was reached, and why the loops end there."""
    parts = headline, details, _by_a_flow, _without_a_fleet, _dead_end
    return " ".join(filter(None, (part(solution) for part in parts)))


def _by_a_flow(solution: Solution) -> str:
    if solution.start is not Start.QUICK or not solution.steps:
        return ""
    if any(step.phase in (Phase.REPAIR, Phase.IMPROVE) for step in solution.steps):
        return "A min-cost flow filled the table, and open loops did the rest."
    return "A min-cost flow did the work here, not the open-loop method."


def _without_a_fleet(solution: Solution) -> str:
    steps = solution.steps if solution.problem.has_fleet else ()
    if not (open_loops := [step for step in steps if step.phase is not Phase.FLEET]):
        return ""
    time = moment(open_loops[-1].time, solution.problem)
    return f"With a vehicle for each trip, the loops’ plan would be done at {time}."


def _dead_end(solution: Solution) -> str:
    """From the proof alone, since a fuller reason would go over the whole table again."""
    if solution.proof is None or solution.time == 0:
        return ""
    side, members, required, possible = solution.proof
    problem = solution.problem
    fairly = " for fair shares" * is_shared(problem, side)
    short = (
        f"No loop can help: {named(problem.lines(side), members)} must {MOVE[side]} "
        f"{number(required)}{fairly}, and can {MOVE[side]} "
        f"{f'only {number(possible)}' if possible else 'nothing'}"
    )
    if solution.time is not None:
        return f"{short} before {moment(solution.time, problem)}."
    return f"{short}." if solution.deadline is None else f"{short} in that time."
