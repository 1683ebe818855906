"""Search for the changes that give a faster plan, or any plan where there is none."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from tmtp_desktop.analysis.advice.candidates import Candidates
from tmtp_desktop.analysis.advice.due_times import later_due_times, without_due_times
from tmtp_desktop.analysis.advice.shortfall import least_cuts
from tmtp_desktop.analysis.advice.trials import Remedy, Trials, answer_with
from tmtp_desktop.analysis.bottleneck import deadline_missed
from tmtp_desktop.analysis.changes import AMOUNT_LEVERS, Change, Lever
from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.analysis.shortage import as_demands
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.edits import SetLines
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.fields import TURNAROUND, VEHICLE_LOAD, VEHICLES
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import duration
from tmtp_desktop.model.vehicles import Vehicle, fleet_sizes
from tmtp_desktop.solver.routes import AFTER_EVERY_TRIP, Deadline, RouteTable
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.solve import solve

_MOST_FOR_A_LEVER = 2
_MOST_CONFIRMED = 5
# The least change that helps at all may gain one trip in a billion, so a real gain is tried first.
_WORTHWHILE = Fraction(9, 10)
# With times to the second, the next route is often seconds behind, and no one change gains more.
_TRIFLING = Fraction(99, 100)


def faster(
    solution: Solution, remedies: list[Remedy], should_stop: ShouldStop | None
) -> tuple[str, list[Remedy]]:
    """A summary, and the changes that give a faster plan or any plan, `remedies` among them."""
    if solution.time == 0:
        return "No plan can be faster than this.", []
    if solution.deadline is not None and solution.time is not None:
        return "Solve without a deadline to see what would make it faster.", []
    ordinary = _ordinary(solution, should_stop)
    trials, deadline = Trials(ordinary, should_stop), deadline_missed(ordinary)
    is_short = bool(going_without(solution))
    levers = [each for each in Lever if not (is_short and each in AMOUNT_LEVERS)]
    if ordinary.exact_time is not None:
        worthwhile = Deadline(ordinary.exact_time * _WORTHWHILE)
        _add_singles(trials, worthwhile, levers, remedies, share=0.4)
    tried_all = _add_singles(trials, deadline, levers, remedies, share=1)
    has_single = any(len(each.changes) == 1 for each in remedies)
    if not any(len(each.changes) == 1 and not _is_last_resort(each) for each in remedies):
        remedies += change_sets(trials, deadline)
    elif (time := ordinary.exact_time) and all(each.time > time * _TRIFLING for each in remedies):
        sets = change_sets(trials, Deadline(time * _WORTHWHILE))
        remedies += [each for each in sets if not each.changes[0].moves_less]
    remedies = list({tuple(map(repr, each.changes)): each for each in remedies}.values())
    if is_short:
        remedies = [each for each in remedies if not each.changes[0].moves_less]
    if ordinary is not solution:
        remedies = list(_confirmed(solution, remedies, should_stop))
    remedies = sorted(
        [each for each in remedies if not _is_last_resort(each)] or remedies, key=_rank
    )
    exhaustive = tried_all and ordinary is solution and not is_short
    summary = _summary(solution, remedies, has_single, tried_all, exhaustive)
    if solution.deadline is not None and ordinary is solution and trials.fastest.time is not None:
        fastest = duration(trials.fastest.time, solution.problem.time_unit)
        summary = f"The fastest plan takes {fastest}. {summary}"
    return summary, remedies


def _ordinary(solution: Solution, should_stop: ShouldStop | None) -> Solution:
    """The answer to a like problem in which groups can rule changes out.

    Fair shares become its demands, and a fleet has a vehicle for every trip.
    """
    problem = solution.problem
    if solution.shares and solution.time is None:
        problem = solution.shares.ranged
    elif solution.shares:
        problem = as_demands(problem, [each.receives for each in solution.receipts])
    if fleets := list(fleet_sizes(problem)):
        cleared = dict.fromkeys((VEHICLES, VEHICLE_LOAD, TURNAROUND), np.full(len(fleets), np.nan))
        problem, _ = SetLines(Side.SOURCES, fleets, fields=cleared).apply(problem)
    if problem is solution.problem and solution.proof is not None:
        return solution
    return solve(problem, deadline=solution.deadline, should_stop=should_stop, previous=solution)


def _confirmed(
    solution: Solution, remedies: Sequence[Remedy], should_stop: ShouldStop | None
) -> Iterator[Remedy]:
    """Those that also help once the shares and the trips are worked out again."""
    for changes, *_ in sorted(remedies, key=_rank)[:_MOST_CONFIRMED]:
        try:
            answer = answer_with(solution, changes, should_stop)
        except InputError:  # as when a range's upper end would fall below its lower
            continue
        if answer.exact_time is not None and deadline_missed(solution).admits(answer.exact_time):
            yield Remedy.of(changes, answer, solution)


def _add_singles(
    trials: Trials, deadline: Deadline, levers: list[Lever], remedies: list[Remedy], share: float
) -> bool:
    """Try each kind of change in turn, and add those that meet the deadline.

    False if `share` of the allowance was spent while there were still changes to try.
    """
    candidates = Candidates(trials, deadline)
    for remedy in remedies:
        if len(remedy.changes) == 1:
            candidates.drop(remedy.changes[0])
    levers, learnt = levers.copy(), 0
    while levers:
        for proof in trials.proofs[learnt:]:
            candidates.learn(proof)
        learnt, lever = len(trials.proofs), levers.pop(0)
        if sum(remedy.changes[0].lever is lever for remedy in remedies) >= _MOST_FOR_A_LEVER:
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


def _is_last_resort(remedy: Remedy) -> bool:
    return any(change.is_last_resort for change in remedy.changes)


def _rank(remedy: Remedy) -> tuple[bool, bool, int, bool, Fraction, float]:
    changes, time, _ = remedy
    # Moving less often gains the most, and is the last thing that a planner wants.
    less = [change.new for change in changes if change.moves_less]
    is_drastic, effort = (
        any(each.is_drastic for each in changes),
        sum(each.effort for each in changes),
    )
    return 0 in less, bool(less), len(changes), is_drastic, time, effort


def _summary(
    solution: Solution,
    remedies: Sequence[Remedy],
    has_single: bool,
    tried_all: bool,
    exhaustive: bool,
) -> str:
    helps = "makes it faster" if solution.time is not None else "gives a plan"
    if solution.deadline is not None:
        helps = "meets the deadline"
    if any(len(remedy.changes) == 1 for remedy in remedies):
        return f"{'This change' if len(remedies) == 1 else 'Each of these'} {helps}."
    if not tried_all:
        none = f"No single change that was tried {helps}; there are too many to try all."
    elif not exhaustive:
        none = f"No single change that was tried {helps}."
    elif has_single:
        none = f"No one change that can be made in practice {helps}."
    else:
        none = f"No single change {helps}."
    sets = "This set" if len(remedies) == 1 else "Each of these sets"
    return f"{none} {sets} does." if remedies else none


def change_sets(trials: Trials, deadline: Deadline) -> list[Remedy]:
    """A set each of later due times, better routes and lower amounts, if it meets the deadline."""
    remedies = []
    for find in (_later_due_times, _better_routes, _lower_amounts):
        with suppress(InputError):  # the changes take the problem past its limits
            if remedy := find(trials, deadline):
                remedies.append(remedy)
    return remedies


def _later_due_times(trials: Trials, deadline: Deadline) -> Remedy | None:
    changes = later_due_times(trials.solution, trials.should_stop)
    answer = trials.reaching(deadline, changes) if changes else None
    return Remedy.of(changes, answer, trials.solution) if answer else None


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
    in_time = RouteTable.usable(trials.problem).in_time(deadline)
    problem = replace(without_due_times(trials.problem), costs=np.where(in_time, 0.0, 1.0))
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
    waiting = set[int]()
    for shipment in sorted(plan.shipments, key=lambda each: each.amount):
        source, destination = route = shipment.route
        time, vehicle = problem.times.item(route), Vehicle.of(problem, source)
        by, is_missing = trials.new_times.with_due(deadline, destination), math.isnan(time)
        if is_missing or not by.admits(vehicle.arrival(time, shipment.trips)):
            new = trials.new_times.to_try(deadline, route, shipment.trips)
            if new is None:
                new = trials.new_times.slowest(deadline, route, shipment.trips, at_once=True)
            if new is not None and not new >= time:
                yield Change(Lever.OPENING if is_missing else Lever.SPEED, route, time, new)
            if vehicle.ready and source not in waiting:
                waiting.add(source)
                yield Change(Lever.READY, (source,), vehicle.ready, 0)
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
