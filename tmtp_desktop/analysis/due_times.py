"""When due times cannot be met: the earliest that can."""

from dataclasses import replace

import numpy as np

from tmtp_desktop.analysis.changes import Change, Lever, changed
from tmtp_desktop.analysis.trials import allowance
from tmtp_desktop.model.decimals import significant, significant_before
from tmtp_desktop.model.edits import SetLines
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.fields import DUE
from tmtp_desktop.model.limits import MAX_TIME_OR_COST
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.timetable import AFTER_EVERY_TRIP, Timetable


def without_due_times(problem: Problem) -> Problem:
    count = len(problem.destinations)
    edit = SetLines(Side.DESTINATIONS, range(count), fields={DUE: np.full(count, np.nan)})
    return edit.apply(problem)[0]


def later_due_times(solution: Solution, should_stop: ShouldStop | None) -> list[Change]:
    """Due times that give a plan where there is none. Empty if no later ones would.

    Given the others, each is the earliest that can be met, unless they are too many to try.
    """
    problem = solution.problem
    if solution.time is not None or DUE not in problem.destinations.fields:
        return []
    due = problem.destinations[DUE]
    lateness = np.nan_to_num(Timetable.of(problem).first_arrivals - due).clip(0, MAX_TIME_OR_COST)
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
