"""What there is to replay: a frame for each step, and the plan at any of them.

The steps' cells are kept in flat arrays, so a jump to any step is one pass of numpy over the
changes before it: a few milliseconds for a million of them, with no copies of the plan.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from typing import Self

import numpy as np

from tmtp_desktop.analysis.narration import PHASE_NAMES, conclude, sentences, step_title
from tmtp_desktop.analysis.narration.start import OPENING_TITLES, Opening, opening_sentences
from tmtp_desktop.model.arrays import Ints, sums_by
from tmtp_desktop.model.limits import MAX_DECIMALS
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.solution import Solution, Start, Status
from tmtp_desktop.solver.step import Phase, Reduction, Route, Step, changes_of

_BATCH = 256
_PHASES = list(Phase)
_ANSWER_TITLES = {Status.OPTIMAL: "The best plan", Status.INFEASIBLE: "No plan exists"}


class Replay:
    """A trace that may still grow. The steps given at first are indexed when asked about.

    `done` is always a count of steps: 0 is the empty plan, and `len(steps)` the last one.
    Amounts are whole units, of which `problem.scale` make one of the planner's.
    """

    def __init__(self, problem: Problem, steps: Iterable[Step] = ()) -> None:
        self.problem = problem
        self.steps = list(steps)
        self._cells = np.empty((3, 0), dtype=np.int64)  # sources, destinations and changes
        self._cells_after = [0]

    def append(self, step: Step) -> None:
        """Steps that come one by one are indexed in batches, so that no later jump has to."""
        self.steps.append(step)
        if len(self.steps) % _BATCH == 0:
            self._changes(len(self.steps))

    def amounts(
        self, done: int, sources: Sequence[int], destinations: Sequence[int]
    ) -> dict[Route, int]:
        """The units on each used route between the lines given."""
        cells = self._changes(done)
        for side, lines in zip(Side, (sources, destinations), strict=True):
            cells = cells.compress(np.isin(cells[side], lines, kind="table"), axis=1)
        width = self.problem.shape[1]
        routes, places = np.unique(cells[0] * width + cells[1], return_inverse=True)
        units = sums_by(places, cells[2], len(routes))
        return {
            divmod(route, width): amount
            for route, amount in zip(
                routes[units > 0].tolist(), units[units > 0].tolist(), strict=True
            )
        }

    def totals(self, done: int, side: Side) -> Ints:
        """The units that each line of `side` moves."""
        cells = self._changes(done)
        return sums_by(cells[side], cells[2], self.problem.shape[side])

    def _changes(self, done: int) -> Ints:
        if not 0 <= done <= len(self.steps):
            raise IndexError(f"There is no plan after {done} of {len(self.steps)} steps.")
        if new := self.steps[len(self._cells_after) - 1 : done]:
            self._index(new)
        return self._cells[:, : self._cells_after[done]]

    def _index(self, steps: Sequence[Step]) -> None:
        changes = changes_of(steps)
        used = self._cells_after[-1]
        needed = used + len(changes[0])
        if needed > self._cells.shape[1]:
            grown = np.empty((3, 2 * needed), dtype=np.int64)
            grown[:, :used] = self._cells[:, :used]
            self._cells = grown
        self._cells[:, used:needed] = changes
        self._cells_after += (used + np.cumsum([len(step.path) - 1 for step in steps])).tolist()


class Frames:
    """Frame `i` is step `i`. Nothing is worked out for a frame until it is asked for.

    The paper's start has three frames before its first step, with the indexes of `Opening`.
    """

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

    @property
    def first(self) -> int:
        return Opening.ROWS.value if self.steps and self.steps[0].reduction else 0

    def step(self, index: int) -> Step | None:
        """None for an opening frame and for the answer."""
        return self.steps[index] if 0 <= index < len(self.steps) else None

    def reduction(self, index: int) -> Reduction | None:
        """In an opening frame, a line's penalty is what is about to be subtracted, or NaN."""
        table = self.steps[max(index, 0)].reduction if index < len(self.steps) else None
        if table is None or index >= Opening.PENALTIES:
            return table
        rows, columns = table.subtracted
        of_rows = index == Opening.ROWS
        return table._replace(
            entries=np.round(table.entries + columns + rows[:, None] * of_rows, MAX_DECIMALS),
            source_penalties=np.where(of_rows, rows, np.nan),
            destination_penalties=np.where(of_rows, np.nan, columns),
        )

    def phases(self) -> dict[Phase, range]:
        """The frames of each phase that has any."""
        firsts = [
            bisect_left(self.steps, rank, key=lambda step: _PHASES.index(step.phase))
            for rank in range(len(_PHASES) + 1)
        ]
        spans = map(range, firsts, firsts[1:])
        return {phase: span for phase, span in zip(_PHASES, spans, strict=True) if span}

    def title(self, index: int, shorten: Callable[[str], str] = str, *, brief: bool = False) -> str:
        if index < 0:
            return OPENING_TITLES[Opening(index)]
        if (step := self.step(index)) is not None:
            return step_title(self.problem, step, shorten, brief=brief)
        return _ANSWER_TITLES.get(self._answer.status, "The best plan found")

    def heading(self, index: int) -> str:
        """The frame's phase and kind, as in `Making it faster: an open loop`."""
        if index < 0:
            return f"{PHASE_NAMES[Phase.START]}: {self.title(index).lower()}"
        if (step := self.step(index)) is None:
            return self.title(index)
        if step.phase is Phase.START:
            kind = "the reduced table" if step.reduction else "one more route"
        else:
            kind = "an open loop" if step.ends else "a closed loop"
        return f"{PHASE_NAMES[step.phase]}: {kind}"

    def counter(self, index: int) -> str:
        if index < 0:
            return "Before step 1"
        count = len(self.steps)
        return f"Step {index + 1:,} of {count:,}" if index < count else "Result"

    def sentences(self, index: int) -> list[str]:
        if index < 0:
            return opening_sentences(self.problem, self.steps[0], Opening(index))
        if index < len(self.steps):
            return sentences(self.problem, self.steps, index, self.start)
        return [conclude(self._answer)]

    @property
    def _answer(self) -> Solution:
        assert self.solution is not None
        return self.solution
