"""How good the planner's own plan is, as the solver finds by going on from it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.explanation import reason
from tmtp_desktop.analysis.narration import by_hand as words
from tmtp_desktop.analysis.shortage import as_demands
from tmtp_desktop.model.edits import SetLines
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.fields import TURNAROUND, VEHICLE_LOAD, VEHICLES
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.step import (
    Phase,
    Step,
)


class Appraisal(NamedTuple):
    """How good a plan is. Unless it is the best, `hint` is the solver's first step from it."""

    text: str
    hint: Step | None
    fastest: Solution | None
    """The answer whose proof shows that no plan is faster, if none is."""


def appraise(problem: Problem, should_stop: ShouldStop | None = None) -> Appraisal:
    """Of the problem's own plan, which must keep every limit."""
    best = solve(for_loops(problem), Start.PLAN, should_stop=should_stop)
    given = [step for step in best.steps if step.phase is Phase.START]
    hint = best.steps[len(given)] if len(given) < len(best.steps) else None
    if given and given[-1].time != best.time:
        return Appraisal("Loops can make it faster.", hint, None)
    is_lightest = not given or given[-1].load == best.load
    verdict = words.fastest(problem, is_lightest=is_lightest, is_best=hint is None)
    return Appraisal(" ".join([verdict, reason(best), *best.notices]), hint, best)


def for_loops(problem: Problem) -> Problem:
    """With a vehicle for each trip, and in a shortage each destination held to what it gets."""
    assert problem.plan is not None
    plain = replace(problem, answer=None)
    if problem.has_fleet:
        homes = np.flatnonzero(problem.sources[VEHICLES] > 0)
        blank = dict.fromkeys((VEHICLES, VEHICLE_LOAD, TURNAROUND), np.full(len(homes), np.nan))
        plain, _ = SetLines(Side.SOURCES, homes, fields=blank).apply(plain)
    if problem.shortage:
        scale = problem.scale
        plain = as_demands(plain, np.rint(problem.plan * scale).sum(axis=0) / scale)
    return plain
