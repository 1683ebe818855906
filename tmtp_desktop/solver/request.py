"""What is asked of the solver, beside the problem."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Self

from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.saved_answer import SavedAnswer
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.step import Step

DEFAULT_SECONDS = 10.0
MOST_LINES_UNWATCHED = 60
MOST_LINES_WATCHED = 2500
"""Up to these sizes `auto` takes the paper's start. It is slower than a flow, but has the loops."""


@dataclass(frozen=True)
class Request:
    """The fields are the arguments of `solve`, but for the last two."""

    start: Start = Start.AUTO
    deadline: Fraction | None = None
    fewest_trips: bool = False
    seconds: float = DEFAULT_SECONDS
    previous: Solution | None = None
    on_step: Callable[[Step], object] | None = None
    on_best: Callable[[Solution], object] | None = None
    should_stop: ShouldStop | None = None
    kept: SavedAnswer | None = None
    """A plan that stays, unless it has ceased to hold or a better one is found."""
    # The clock is looked up each time, since the benchmarks count processor time instead.
    began: float = field(default_factory=lambda: time.monotonic())

    def start_on(self, problem: Problem) -> Start:
        """The start that is used."""
        has_last_plan = bool(self.previous and self.previous.shipments)
        if self.start is not Start.AUTO and (has_last_plan or self.start is not Start.PREVIOUS):
            return self.start
        if (lines := sum(problem.shape)) <= MOST_LINES_UNWATCHED:
            return Start.PAPER
        if has_last_plan:
            return Start.PREVIOUS
        return Start.PAPER if self.on_step and lines <= MOST_LINES_WATCHED else Start.QUICK

    def plans_trips(self, problem: Problem) -> bool:
        return self.fewest_trips or problem.has_fleet

    def after(self, part: float) -> float:
        """When, by `time.monotonic`, that part of the time that is left will be gone."""
        now = time.monotonic()
        return now + part * (self.began + self.seconds - now)

    def within(self, part: float) -> Self:
        """With only that part of the time that is left."""
        now = time.monotonic()
        return replace(self, began=now, seconds=part * max(self.began + self.seconds - now, 0))
