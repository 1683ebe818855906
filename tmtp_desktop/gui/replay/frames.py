"""What there is to replay: a frame for each step, and one for the answer once it is known."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import Self

from tmtp_desktop.analysis.narration import conclude, sentences, step_title
from tmtp_desktop.analysis.replay import Replay
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.solution import Solution, Start, Status
from tmtp_desktop.solver.step import Phase, Step

_PHASES = list(Phase)
PHASE_NAMES = {
    Phase.START: "First plan",
    Phase.REPAIR: "Meeting the limits",
    Phase.IMPROVE: "Making it faster",
    Phase.REFINE: "Fine-tuning",
}


class Frames:
    """Frame `i` is step `i`. Nothing is worked out for a frame until it is asked for."""

    def __init__(self, problem: Problem, start: Start, steps: Iterable[Step] = ()) -> None:
        self.problem = problem
        self.start = start
        self.replay = Replay(problem, steps)
        self.steps = self.replay.steps
        self.solution: Solution | None = None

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
        return len(self.steps) + (self.solution is not None)

    def step(self, index: int) -> Step | None:
        """None for the answer."""
        return self.steps[index] if index < len(self.steps) else None

    def phases(self) -> dict[Phase, range]:
        """The frames of each phase that has any."""
        firsts = [
            bisect_left(self.steps, rank, key=lambda step: _PHASES.index(step.phase))
            for rank in range(len(_PHASES) + 1)
        ]
        spans = map(range, firsts, firsts[1:])
        return {phase: span for phase, span in zip(_PHASES, spans, strict=True) if span}

    def title(self, index: int, shorten: Callable[[str], str] = str, *, brief: bool = False) -> str:
        if (step := self.step(index)) is not None:
            return step_title(self.problem, step, shorten, brief=brief)
        return "The best plan" if self._answer.status is Status.OPTIMAL else "No plan exists"

    def heading(self, index: int) -> str:
        """The frame's phase and kind, as in `Making it faster: an open loop`."""
        if (step := self.step(index)) is None:
            return self.title(index)
        if step.phase is Phase.START:
            kind = "the reduced table" if step.reduction else "one more route"
        else:
            kind = "an open loop" if step.ends else "a closed loop"
        return f"{PHASE_NAMES[step.phase]}: {kind}"

    def place(self, index: int) -> str:
        count = len(self.steps)
        return f"Step {index + 1:,} of {count:,}" if index < count else "Result"

    def sentences(self, index: int) -> list[str]:
        if index < len(self.steps):
            return sentences(self.problem, self.steps, index, self.start)
        return [conclude(self._answer)]

    @property
    def _answer(self) -> Solution:
        assert self.solution is not None
        return self.solution
