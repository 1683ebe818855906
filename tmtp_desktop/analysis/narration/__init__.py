"""A step of the trace in plain words: what moved, why, and what limited θ.

A sentence needs only its step and the one before, so any step of a long trace is told at once.
"""

from collections.abc import Callable, Sequence

from tmtp_desktop.analysis.explanation import MOVE, details, headline, named
from tmtp_desktop.analysis.narration.limits import (
    is_shared,
)
from tmtp_desktop.analysis.narration.loops import loop_sentences, owed_ends
from tmtp_desktop.analysis.narration.start import start_sentences
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import (
    isolated,
    moment,
    number,
)
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.step import Phase, Step, crossings

PHASE_NAMES = {
    Phase.START: "First plan",
    Phase.REPAIR: "Meeting the limits",
    Phase.IMPROVE: "Making it faster",
    Phase.REFINE: "Fine-tuning",
    Phase.KEEP: "Keeping the earlier plan",
    Phase.FLEET: "Planning the trips",
}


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
    if owed := owed_ends(problem, step):
        return f"{' or '.join(name(end.side, end.line) for end in owed)}: make up {theta}"
    return f"Shift {theta} over {len(step.path) - 1:,} routes"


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


def conclude(solution: Solution) -> str:
    """What follows the last step: the plan that was reached, and why the loops end there."""
    told = headline(solution), details(solution), _without_a_fleet(solution), _dead_end(solution)
    return " ".join(filter(None, told))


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
