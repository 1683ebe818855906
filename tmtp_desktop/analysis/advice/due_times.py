"""When due times cannot be met: the earliest that can."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from tmtp_desktop.analysis.advice.trials import Remedy, allowance, answer_with
from tmtp_desktop.analysis.changes import Change, Lever, changed
from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.analysis.shortage import as_demands
from tmtp_desktop.model.decimals import significant, significant_before
from tmtp_desktop.model.edits import SetLines
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.fields import DUE
from tmtp_desktop.model.limits import MAX_TIME_OR_COST
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import AFTER_EVERY_TRIP, RouteTable
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.solve import solve


def without_due_times(problem: Problem) -> Problem:
    count = len(problem.destinations)
    edit = SetLines(Side.DESTINATIONS, range(count), fields={DUE: np.full(count, np.nan)})
    return edit.apply(problem)[0]


def for_those_left_out(solution: Solution, should_stop: ShouldStop | None) -> list[Remedy]:
    """Where due times lower some fair shares: the earliest that would not."""
    problem = solution.problem
    is_due = problem.destinations[DUE][[each.destination for each in going_without(solution)]] >= 0
    if not (solution.shares and is_due.any()) or problem.has_fleet:
        return []
    ask = partial(solve, deadline=solution.deadline, should_stop=should_stop)
    unhurried = ask(without_due_times(problem))
    if not (unhurried.shares and _smallest_first(unhurried) > _smallest_first(solution)):
        return []
    received = [each.receives for each in unhurried.receipts]
    changes = later_due_times(ask(as_demands(problem, received)), should_stop)
    return (
        [Remedy.of(changes, answer_with(solution, changes, should_stop), solution)]
        if changes
        else []
    )


def _smallest_first(solution: Solution) -> list[Fraction]:
    levels = solution.shares.levels if solution.shares else ()
    return [level.share for level in levels for _ in level.destinations]


def later_due_times(solution: Solution, should_stop: ShouldStop | None) -> list[Change]:
    """Due times that give a plan where there is none. Empty if no later ones would.

    Given the others, each is the earliest that can be met, unless they are too many to try.
    """
    problem = solution.problem
    if solution.time is not None or DUE not in problem.destinations.fields:
        return []
    due = problem.destinations[DUE]
    lateness = np.nan_to_num(RouteTable.of(problem).first_arrivals - due).clip(0, MAX_TIME_OR_COST)
    by = AFTER_EVERY_TRIP if solution.deadline is None else solution.deadline
    free = replace(without_due_times(problem), costs=lateness)
    plan = solve(free, deadline=by, should_stop=should_stop)
    moves = {
        line: Change(Lever.DUE, (line,), due.item(line), arrives)
        for line, (_, arrives) in enumerate(plan.receipts)
        if arrives is not None and arrives > due[line]
    }
    if any(move.new > MAX_TIME_OR_COST for move in moves.values()):
        return []

    def arrival(line: int, due: float) -> float | None:
        """When the line gets its last, if there is a plan with this due time."""
        trial = changed(problem, [*(moves | {line: moves[line]._replace(new=due)}).values()])
        answer = solve(trial, deadline=solution.deadline, should_stop=should_stop, previous=plan)
        return None if answer.time is None else answer.receipts[line].arrives or 0

    for line in list(moves)[: allowance(problem) // 2]:
        _, _, early, enough = moves[line]
        # The first plan is usually the best, which one try shows. Halving bounds the other cases.
        while enough > early and (sooner := arrival(line, significant_before(enough))) is not None:
            enough = sooner
            if enough > early:
                middle = significant((early + enough) / 2)
                sooner = arrival(line, middle)
                early, enough = (middle, enough) if sooner is None else (early, sooner)
        moves[line] = moves[line]._replace(new=max(enough, moves[line].old))
    return [move for move in moves.values() if move.new > move.old]
