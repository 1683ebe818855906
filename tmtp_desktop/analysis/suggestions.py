"""What would help: a short ranked list of changes, each verified by solving."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.bottleneck import deadline_missed
from tmtp_desktop.analysis.candidates import Candidates
from tmtp_desktop.analysis.changes import Change, Lever, describe, edit_for
from tmtp_desktop.analysis.shortfall import least_cuts
from tmtp_desktop.analysis.trials import Remedy, Trials
from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.edits import Edit
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.text import duration
from tmtp_desktop.solver.solution import Goal, Solution
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.timetable import AFTER_EVERY_TRIP, Deadline, Schedule

MOST_SUGGESTIONS = 5
_MOST_FOR_A_LEVER = 2
# The least change that helps at all may gain one trip in a billion, so a real gain is tried first.
_WORTHWHILE = Fraction(9, 10)


class Suggestion(NamedTuple):
    """After `edit`, a solve with the same deadline gives `time`. `text` tells only the change."""

    text: str
    edit: Edit
    time: float


class Advice(NamedTuple):
    summary: str
    suggestions: tuple[Suggestion, ...] = ()


def advise(solution: Solution, should_stop: ShouldStop | None = None) -> Advice:
    """Changes that give a faster plan, or any plan where there is none; the best first.

    Raises `Stopped` once `should_stop()` is true.
    """
    if solution.time == 0:
        return Advice("No plan can be faster than this.")
    if solution.proof is None:
        return Advice("Solve without a deadline to see what would make it faster.")
    trials, remedies = Trials(solution, should_stop), list[Remedy]()
    deadline = deadline_missed(solution)
    if solution.exact_time is not None:
        _add_singles(trials, Deadline(solution.exact_time * _WORTHWHILE), remedies, share=0.4)
    ruled_out = _add_singles(trials, deadline, remedies, share=1)
    remedies = sorted(remedies or _sets(trials, deadline), key=_rank)[:MOST_SUGGESTIONS]
    problem = solution.problem
    suggestions = (
        Suggestion(describe(problem, changes), edit_for(problem, changes), plain(time))
        for changes, time in remedies
    )
    return Advice(_summary(trials, remedies, ruled_out), tuple(suggestions))


def _add_singles(trials: Trials, deadline: Deadline, remedies: list[Remedy], share: float) -> bool:
    """Try each kind of change in turn, and add those that meet the deadline.

    False if `share` of the allowance was spent while there were still changes to try.
    """
    candidates = Candidates(trials, deadline)
    for remedy in remedies:
        candidates.drop(remedy.changes[0])
    levers, learnt = list(Lever), 0
    while levers:
        for proof in trials.proofs[learnt:]:
            candidates.learn(proof)
        learnt, lever = len(trials.proofs), levers.pop(0)
        if sum(remedy.changes[0].lever is lever for remedy in remedies) == _MOST_FOR_A_LEVER:
            continue
        if (change := candidates.smallest(lever)) is None:
            continue
        if trials.count >= share * trials.allowance:
            return False
        levers.append(lever)
        try:
            if (answer := trials.reaching(deadline, [change])) is None:
                continue
            remedies.append(trials.eased([change], answer))
        except InputError:
            pass  # past the problem's limits, and so is any larger change here
        candidates.drop(change)
    return True


def _sets(trials: Trials, deadline: Deadline) -> list[Remedy]:
    """One set of better routes and one of lower amounts, for when no single change helps."""
    remedies = []
    for find in (_better_routes, _lower_amounts):
        with suppress(InputError):  # the changes take the problem past its limits
            if remedy := find(trials, deadline):
                remedies.append(remedy)
    return remedies


def _better_routes(trials: Trials, deadline: Deadline) -> Remedy | None:
    """Change whatever stands between some plan and the deadline, then undo what is not needed."""
    plan = trials.solution if trials.solution.time is not None else _nearest_plan(trials, deadline)
    changes = list(_changes_for(plan, trials, deadline))
    if not changes or (answer := trials.reaching(deadline, changes)) is None:
        return None
    for spare in changes[: trials.allowance // 2]:
        rest = [change for change in changes if change is not spare]
        if rest and (without := trials.reaching(deadline, rest)):
            changes, answer = rest, without
    return trials.eased(changes, answer)


def _nearest_plan(trials: Trials, deadline: Deadline) -> Solution:
    """The plan that puts the least on routes that are late or missing.

    Routes are opened only if no plan exists without, and capacities lifted only after that.
    """
    problem = replace(
        trials.problem, costs=np.where(trials.problem.times <= deadline.latest, 0.0, 1.0)
    )
    if (time := trials.fastest.exact_time) is not None:
        return solve(problem, deadline=time, should_stop=trials.should_stop)
    problem = replace(problem, times=np.nan_to_num(problem.times))
    plan = solve(problem, deadline=AFTER_EVERY_TRIP, should_stop=trials.should_stop)
    if plan.time is None and problem.capacities is not None:
        problem = replace(problem, capacities=None)
        plan = solve(problem, deadline=AFTER_EVERY_TRIP, should_stop=trials.should_stop)
    return plan


def _changes_for(plan: Solution, trials: Trials, deadline: Deadline) -> Iterator[Change]:
    """What the problem's routes lack to carry this plan in time, smallest shipment first."""
    problem = trials.problem
    for shipment in sorted(plan.shipments, key=lambda each: each.amount):
        route = shipment.source, shipment.destination
        time = problem.times.item(route)
        is_missing = math.isnan(time)
        schedule = Schedule.of(problem, shipment.source)
        if is_missing or not deadline.admits(schedule.arrival(time, shipment.trips)):
            new = trials.new_times.to_try(
                deadline, shipment.source, shipment.trips, opening=is_missing
            )
            yield Change(Lever.OPENING if is_missing else Lever.SPEED, route, time, new)
        if problem.capacities is not None and shipment.amount > problem.capacities[route]:
            yield Change(Lever.CAPACITY, route, problem.capacities.item(route), shipment.amount)


def _lower_amounts(trials: Trials, deadline: Deadline) -> Remedy | None:
    latest = exact(deadline.latest) if deadline.strict else deadline.time
    cuts = least_cuts(trials.problem, latest, trials.should_stop)
    if not cuts or (answer := trials.reaching(deadline, cuts)) is None:
        return None
    # Sending nothing is fast, but it is advice only where there is no plan at all.
    if not answer.shipments and trials.fastest.time is not None:
        return None
    return trials.eased(cuts, answer)


def _rank(remedy: Remedy) -> tuple[bool, int, Fraction, float]:
    changes, time = remedy
    # Dropping a line altogether often gains the most, and is rarely what a planner can do.
    gives_up = any(change.new == 0 for change in changes)
    return gives_up, len(changes), time, sum(change.effort for change in changes)


def _summary(trials: Trials, remedies: Sequence[Remedy], ruled_out: bool) -> str:
    solution, sentences = trials.solution, []
    helps = "makes it faster" if solution.time is not None else "gives a plan"
    if solution.goal is Goal.TOTAL:
        helps, unit = "meets the deadline", trials.problem.time_unit
        if trials.fastest.time is not None:
            sentences.append(f"The fastest plan takes {duration(trials.fastest.time, unit)}.")
    if remedies and min(len(remedy.changes) for remedy in remedies) == 1:
        sentences.append(f"{'This change' if len(remedies) == 1 else 'Each of these'} {helps}.")
        return " ".join(sentences)
    if ruled_out:
        sentences.append(f"No single change {helps}.")
    else:
        sentences.append(f"No single change that was tried {helps}; there are too many to try all.")
    if remedies:
        sentences.append(f"{'This set' if len(remedies) == 1 else 'Each of these sets'} does.")
    return " ".join(sentences)
