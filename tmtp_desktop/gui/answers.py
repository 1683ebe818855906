"""An answer as the window holds it, with the words that would be too slow to find there."""

import math
from dataclasses import replace
from typing import NamedTuple, Self

from tmtp_desktop.analysis.deliveries import who_goes_without
from tmtp_desktop.analysis.own_plan import gain
from tmtp_desktop.analysis.shortage import sharing_gives_a_plan
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.solution import Solution, Start

SMALL_CELLS = 250_000
"""Up to this size, a table is solved and compared with another in a moment."""


class ShownAnswer(NamedTuple):
    solution: Solution
    seconds: float
    """Until the first plan, where a search then went on to improve it."""
    gain: str
    """Over the planner's own plan, if it started from that."""
    who_goes_without: str
    may_share: bool
    """There is no plan, and sharing the shortage would give one."""
    is_interim: bool = False
    """A search showed it on its way."""
    is_saved: bool = False
    """It is the one that was in the file."""

    @classmethod
    def of(cls, solution: Solution, seconds: float, should_stop: ShouldStop | None = None) -> Self:
        gained = gain(solution) if solution.start is Start.PLAN else ""
        may_share = sharing_gives_a_plan(solution, should_stop)
        return cls(solution, seconds, gained, who_goes_without(solution), may_share)

    def has_plan_of(self, other: Self) -> bool:
        own, others = self.solution, other.solution
        return (own.shipments, own.timetable) == (others.shipments, others.timetable)

    def fits(self, problem: Problem) -> bool:
        solved = self.solution.problem
        if solved is problem:
            return True
        if solved.shape != problem.shape or math.prod(problem.shape) > SMALL_CELLS:
            return False
        if self.solution.start is not Start.PLAN and problem.plan is not solved.plan:
            solved, problem = (replace(each, plan=None) for each in (solved, problem))
        return solved == problem
