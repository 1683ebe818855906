"""Loops drawn by hand: which cell may come next, and what a shift would do.

The solver's own rule gives θ, and a hint is the solver's own next step from the plan.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from tmtp_desktop.analysis.appraisal import Appraisal, appraise, for_loops
from tmtp_desktop.analysis.frame import Frame, z_terms
from tmtp_desktop.analysis.narration import by_hand as words
from tmtp_desktop.analysis.narration import paper_terms, plan_sentences, step_kind
from tmtp_desktop.analysis.narration.limits import line_of
from tmtp_desktop.analysis.replay import Replay
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.claims import Proof
from tmtp_desktop.solver.routes import WHENEVER
from tmtp_desktop.solver.step import (
    Cause,
    Limit,
    Path,
    Phase,
    Route,
    Step,
    along,
    crossings,
    node,
)
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.loops.shifting import Loop, relief, room_along, theta
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.start.warm import own_amounts


@dataclass(frozen=True, eq=False)
class Position:
    """A plan that keeps every limit, after some shifts by hand."""

    asked: Problem
    """As the user gave it. The replay's problem is the one that the loops obey."""
    replay: Replay
    plan: Plan
    rank: int | None
    """The k of the paper's Z⁽ᵏ⁾, for as long as each shift is one of the paper's."""
    shifts: int = 0

    @classmethod
    def of(cls, problem: Problem, rank: int | None = 0) -> Self:
        """From the problem's own plan. Raises `InputError` for a draft."""
        plain = for_loops(problem)
        plan = Plan(Instance.of(plain))
        return cls(problem, Replay(plain, plan.fill(own_amounts(plain)[0])), plan, rank)

    def after(self, step: Step) -> Self:
        plan = Plan(self.plan.instance, self.plan.amounts)
        plan.shift(step.phase, step.path, step.units)
        replay = Replay(self.replay.problem, [*self.replay.steps, step])
        last = self.replay.steps[-1]
        is_papers = step.relief and (step.time, step.load) < (last.time, last.load)
        rank = self.rank + 1 if is_papers and self.rank is not None else None
        return replace(self, replay=replay, plan=plan, rank=rank, shifts=self.shifts + 1)

    def table(self) -> Floats:
        return self.replay.used(len(self.replay.steps)).as_table(self.replay.problem)

    def appraise(self, should_stop: ShouldStop | None = None) -> Appraisal:
        return appraise(replace(self.asked, plan=self.table()), should_stop)


@dataclass(frozen=True, eq=False)
class Sketch:
    """A loop in the making. It grows at both ends from its `origin`, which is a − cell."""

    position: Position
    path: Path = ()
    origin: Route | None = None
    wanted: float = math.inf
    """The units to shift, if they are to be fewer than the loop allows."""

    def toggled(self, route: Route) -> "Sketch":
        """With this cell, or without it and all beyond it. Raises `InputError` with the reason."""
        if route == self.origin:
            return Sketch(self.position)
        routes = [cell[:2] for cell in crossings(self.path)]
        if route in routes:
            return Sketch(self.position, self._cut(routes, routes.index(route)), self.origin)
        path, problem = self._extended(route), self.position.replay.problem
        for room, limit in room_along(self.position.plan, path, WHENEVER):
            if room <= 0 and limit[1:] == route:
                raise InputError(words.unfit_cell(problem, limit, is_first=not self.path))
        return Sketch(self.position, path, self.origin or route)

    def following(self, hint: Step) -> "Sketch":
        losing = (cell[:2] for cell in crossings(hint.path) if cell[2] < 0)
        units = hint.units * self.position.replay.problem.scale // hint.scale
        return Sketch(self.position, hint.path, hint.relieved or next(losing), units)

    def shifted(self) -> "Sketch":
        assert self.step is not None
        return Sketch(self.position.after(self.step))

    @property
    def most(self) -> int:
        """The largest θ, in units. It is 0 if the loop is not allowed as it stands."""
        return theta(self.position.plan, self._loop, WHENEVER)[0] if self.path else 0

    @property
    def dead_ends(self) -> list[Limit]:
        """The lines at which an arm now ends, and may not."""
        rooms = room_along(self.position.plan, self.path, WHENEVER) if self.path else ()
        return [limit for room, limit in rooms if room <= 0]

    def can_go_on(self, dead_end: Limit) -> bool:
        """Whether some cell can take the arm out of the line where it may not end."""
        (side, line), plan = line_of(dead_end), self.position.plan
        if dead_end.cause is Cause.AT_UPPER:
            routes: Iterable[Route] = [each for each in plan.amounts if each[side] == line]
        else:
            is_route = plan.instance.routes_from(side).first_arrivals[line] >= 0
            others = np.flatnonzero(is_route).tolist()
            routes = ((other, line) if side else (line, other) for other in others)
        for route in routes:
            with suppress(InputError):
                if len(self.toggled(route).path) > len(self.path):
                    return True
        return False

    @cached_property
    def step(self) -> Step | None:
        """What shifting would do. A loop that is not allowed shifts nothing."""
        if not self.path:
            return None
        plan, loop = self.position.plan, self._loop
        most, limit = theta(plan, loop, WHENEVER)
        if not (units := int(min(most, self.wanted))):
            last = self.position.replay.steps[-1]
            return Step(Phase.IMPROVE, last.time, last.load, self.path, 0, 1, None, self.origin)
        stood = relief(plan, loop)
        step = plan.shift(Phase.IMPROVE, self.path, units, relieved=self.origin)
        plan.shift(Phase.IMPROVE, self.path[::-1], units)
        return step._replace(limit=limit if units == most else None, relief=stood)

    def frame(self, appraisal: Appraisal | None) -> "SketchFrame":
        replay = self.position.replay
        return SketchFrame(
            replay,
            len(replay.steps),
            appraisal and appraisal.fastest,
            self.step,
            self.position.rank,
            sketch=self,
            appraisal=appraisal,
        )

    @property
    def _loop(self) -> Loop:
        assert self.origin is not None
        held = self.position.plan.amounts.get(self.origin, 0)
        return Loop(self.path, held, Limit(Cause.EMPTIED, *self.origin), self.origin)

    def _extended(self, route: Route) -> Path:
        path, problem = self.path, self.position.replay.problem
        if not path:
            return along(route, -1)
        if path[0] == path[-1]:
            raise InputError(words.IS_CLOSED)
        lines = {node(side, route[side]) for side in Side}
        if lines == {path[0], path[-1]}:
            return (*path, path[0])
        if not (ends := lines & {path[0], path[-1]}):
            raise InputError(words.out_of_line(problem, route, path))
        (new,) = lines - ends
        if new in path:
            raise InputError(words.visited_twice(problem, new))
        return (*path, new) if path[-1] in ends else (new, *path)

    def _cut(self, routes: list[Route], at: int) -> Path:
        path = self.path
        if path[0] == path[-1]:
            return path[at + 1 :] + path[1 : at + 1]
        return path[: at + 1] if self.origin in routes[:at] else path[at + 1 :]


@dataclass(frozen=True, kw_only=True)
class SketchFrame(Frame):
    sketch: Sketch
    appraisal: Appraisal | None
    """None until it is worked out."""

    @property
    def proof(self) -> Proof | None:
        return self.solution.proof if self.solution and self.step is None else None

    @property
    def _asked(self) -> Problem:
        return self.sketch.position.asked

    @property
    def demands(self) -> dict[str, Lines]:
        held = {"Held to": self.problem.destinations} if self._asked.shortage else {}
        return {"Demand": self._asked.destinations, **held}

    @property
    def dead_ends(self) -> list[Limit]:
        return self.sketch.dead_ends

    @property
    def counter(self) -> str:
        return "By hand"

    @property
    def title(self) -> str:
        if self.step is not None:
            return f"Your shift: {step_kind(self.step)}" if self.step.units else "Not yet allowed"
        if self.appraisal is None or self.appraisal.hint is not None:
            return "Draw a loop"
        return "No loop can improve it" if words.assumptions(self._asked) else "The best plan"

    def sentences(self) -> list[str]:
        problem, sketch, last = self.problem, self.sketch, self.replay.steps[-1]
        if (step := self.step) is not None and step.units:
            return words.shift_sentences(problem, step, last, sketch.most)
        if step is not None:
            return [
                words.dead_end(problem, at, sketch.can_go_on(at), bool(self._asked.shortage))
                for at in self.dead_ends
            ]
        told = plan_sentences(problem, last, self.slowest)
        if self.appraisal is None or self.appraisal.fastest is None:
            told = [*words.assumptions(self._asked), *told]
        return [*told, self.appraisal.text] if self.appraisal else told

    def terms(self) -> list[str]:
        problem, last = self.problem, self.replay.steps[-1]
        if (step := self.step) is not None:
            return paper_terms.loop_terms(problem, step, by_hand=True) if step.units else []
        told = z_terms(self)
        if (best := self.solution) is not None and best.load == last.load:
            told += paper_terms.optimality_condition(problem, self.slowest, last.time)
        return told
