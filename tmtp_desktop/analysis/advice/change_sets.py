"""Changes that help only together, for when no single one does."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from tmtp_desktop.analysis.advice.due_times import later_due_times, without_due_times
from tmtp_desktop.analysis.advice.shortfall import least_cuts
from tmtp_desktop.analysis.advice.trials import Remedy, Trials
from tmtp_desktop.analysis.changes import Change, Lever
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.timetable import AFTER_EVERY_TRIP, Deadline, Timetable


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
    in_time = Timetable.usable(trials.problem).in_time(deadline)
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
