"""The frames of a replay, in their order."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import Self

import numpy as np

from tmtp_desktop.analysis.frame import AnswerFrame, Frame, OpeningFrame, PlanFrame, StepFrame
from tmtp_desktop.analysis.narration.start import Opening
from tmtp_desktop.analysis.replay import Replay
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.step import Phase, Step

_PHASES = list(Phase)


class Frames:
    """The openings of the paper's start, each step, the plans between the loops, and the answer.

    While the solve runs, frames are only ever added at the end.
    """

    def __init__(self, problem: Problem, start: Start, steps: Iterable[Step] = ()) -> None:
        self.problem, self.start = problem, start
        self.replay = Replay(problem, steps)
        self.steps = self.replay.steps
        self.solution: Solution | None = None
        self._plans: list[int] = []
        self._searched = 0

    @classmethod
    def of(cls, solution: Solution) -> Self:
        frames = cls(solution.problem, solution.start, solution.steps)
        frames.solution = solution
        return frames

    def finish(self, solution: Solution) -> bool:
        """Add the answer, if these are its steps. One that has no plan keeps none."""
        steps = solution.steps
        if not steps or len(steps) != len(self.steps) or steps[-1] is not self.steps[-1]:
            return False
        self.solution, self.start = solution, solution.start
        return True

    def __len__(self) -> int:
        return self._openings + len(self.steps) + len(self.plans) + (self.solution is not None)

    def __iter__(self) -> Iterator[Frame]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int) -> Frame:
        replay, solution, plans = self.replay, self.solution, self.plans
        if (at := range(len(self))[index] - self._openings) < 0:
            return OpeningFrame(replay, 0, solution, opening=list(Opening)[at])
        rank = bisect_left(range(len(plans)), at, key=lambda rank: plans[rank] + rank)
        done = at - rank
        if rank < len(plans) and plans[rank] == done:
            before = self.steps[plans[rank - 1] - 1] if rank else None
            return PlanFrame(replay, done, solution, rank=rank, before=before)
        if done < len(self.steps):
            own = rank - 1 if rank and plans[rank - 1] == done else None
            return StepFrame(
                replay, done, solution, step=self.steps[done], rank=own, start=self.start
            )
        assert solution is not None
        is_papers = done and self._first_after(Phase.IMPROVE) == done and not solution.is_searched
        return AnswerFrame(replay, done, solution=solution, rank=rank if is_papers else None)

    @property
    def plans(self) -> list[int]:
        """How many steps lead to Z⁽⁰⁾, Z⁽¹⁾ and so on, but for a last that is the answer."""
        if self._searched < (count := len(self.steps)):
            first = max(self._searched, self._first_after(Phase.REPAIR))
            last = min(self._first_after(Phase.IMPROVE), count - 1)
            self._plans += [at for at in range(first, last + 1) if not self.steps[at].continues]
            self._searched = count
        return self._plans

    def index_of(self, step: int) -> int:
        """The frame of `steps[step]`, or past the last of them the answer's."""
        return self._openings + step + bisect_left(self.plans, step + 1)

    def done_at(self, indexes: Ints) -> Ints:
        """`done` of many frames at once."""
        places, plans = indexes - self._openings, np.array(self.plans, dtype=np.int64)
        done: Ints = places - (plans + np.arange(len(plans))).searchsorted(places)
        return np.maximum(done, 0)

    def steps_of(self, phase: Phase) -> range:
        earlier = _PHASES[: _PHASES.index(phase)]
        return range(self._first_after(earlier[-1]) if earlier else 0, self._first_after(phase))

    def phases(self) -> dict[Phase, range]:
        """The frames of each phase that has any. A plan belongs to the steps that led to it."""
        ends = [self.index_of(self._first_after(phase)) for phase in Phase]
        spans = map(range, [0, *ends], ends)
        return {phase: span for phase, span in zip(Phase, spans, strict=True) if span}

    def falls(self) -> list[int]:
        """The frames of the steps that make a finished plan faster."""
        steps, later = self.steps, range(max(1, self._first_after(Phase.REPAIR)), len(self.steps))
        return [self.index_of(at) for at in later if steps[at].time < steps[at - 1].time]

    @property
    def _openings(self) -> int:
        return len(Opening) if self.steps and self.steps[0].reduction else 0

    def _first_after(self, phase: Phase) -> int:
        """The number of steps in this phase and the earlier ones."""
        return bisect_left(
            self.steps, _PHASES.index(phase) + 1, key=lambda step: _PHASES.index(step.phase)
        )
