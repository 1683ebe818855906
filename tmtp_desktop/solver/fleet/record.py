"""The best timetable so far, and what is proven about it."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from tmtp_desktop.solver.fleet.draft import Draft, loaded
from tmtp_desktop.solver.fleet.haulage import Haulage
from tmtp_desktop.solver.fleet.roster import Criterion, Round

_SECONDS_BETWEEN_REPORTS = 0.25


class Standing(NamedTuple):
    """`best` is None until a timetable meets every due time. None is faster than `bound`."""

    best: Draft | None
    bound: int
    proven: frozenset[Criterion]


class Record:
    """Ranks timetables by `order`. `floors` are lower bounds that hold for every timetable."""

    def __init__(
        self,
        haulage: Haulage,
        order: Sequence[Criterion],
        start: Draft,
        floors: Mapping[Criterion, int],
        on_change: Callable[[Standing], object],
    ) -> None:
        self._haulage, self._on_change = haulage, on_change
        self.order = tuple(order)
        self.floors = dict(floors)
        self.best = None if start.is_overdue else start
        self._glimpse: Draft | None = None
        self._settled: set[Criterion] = set()
        self._reported: Standing | None = None
        self._reported_at = -math.inf

    @property
    def bound(self) -> int:
        return self.floors[Criterion.TIME]

    @property
    def is_impossible(self) -> bool:
        return self.best is None and self.bound > self._haulage.horizon

    @property
    def proven(self) -> frozenset[Criterion]:
        return self._proven(self.best)

    def standing(self) -> Standing:
        best = self._glimpse if self._is_better(self._glimpse, self.best) else self.best
        return Standing(best, self.bound, self._proven(best))

    def offer(self, rounds: Sequence[Round]) -> bool:
        """Load these trips in exact arithmetic, and keep them if they are better."""
        draft = loaded(self._haulage, rounds)
        if draft is None or not self._is_better(draft, self.best):
            return False
        self._settled, self.best = self._still_settled(draft), draft
        return True

    def glimpse(self, rounds: Sequence[Round]) -> None:
        """Show work in progress. When it is seen depends on the clock, so nothing builds on it."""
        draft = loaded(self._haulage, rounds)
        if self._is_better(draft, self._glimpse):
            self._glimpse = draft

    def settle(self, criterion: Criterion) -> None:
        self._settled.add(criterion)

    def raise_bound(self, bound: int) -> None:
        self.floors[Criterion.TIME] = max(bound, self.bound)

    @property
    def is_report_due(self) -> bool:
        return time.monotonic() >= self._reported_at + _SECONDS_BETWEEN_REPORTS

    def report(self) -> None:
        standing = self.standing()
        if standing != self._reported:
            self._reported = standing
            self._on_change(standing)
            self._reported_at = time.monotonic()

    def _is_better(self, draft: Draft | None, other: Draft | None) -> bool:
        if draft is None or draft.is_overdue:
            return False
        return other is None or draft.rank(self.order) < other.rank(self.order)

    def _proven(self, draft: Draft | None) -> frozenset[Criterion]:
        if draft is None:
            return frozenset()
        met = {each for each, floor in self.floors.items() if getattr(draft, each) <= floor}
        return frozenset(met | self._still_settled(draft))

    def _still_settled(self, draft: Draft) -> set[Criterion]:
        """What is settled for the best holds for `draft`, until a criterion differs."""
        kept: set[Criterion] = set()
        for criterion in self.order:
            if self.best is None or getattr(draft, criterion) != getattr(self.best, criterion):
                break
            kept.add(criterion)
        return kept & self._settled
