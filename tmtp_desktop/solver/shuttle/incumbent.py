"""The best timetable so far, and what is proven about it."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from tmtp_desktop.model.saved_answer import Findings
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.shuttle.candidate import Candidate, loaded
from tmtp_desktop.solver.shuttle.instance import FleetInstance, Round

_SECONDS_BETWEEN_REPORTS = 0.25


class Standing(NamedTuple):
    """`best` is None until a timetable meets every due time. None is faster than `bound`."""

    best: Candidate | None
    bound: int
    proven: frozenset[Criterion]


class Incumbent:
    """Ranks timetables by `order`. `floors` are lower bounds that hold for every timetable."""

    def __init__(
        self,
        instance: FleetInstance,
        order: Sequence[Criterion],
        start: Candidate,
        floors: Mapping[Criterion, int],
        on_change: Callable[[Standing], object],
    ) -> None:
        self._instance, self._on_change = instance, on_change
        self.order = tuple(order)
        self.floors = dict(floors)
        self.best = None if start.is_overdue else start
        self._glimpse: Candidate | None = None
        self._settled: set[Criterion] = set()
        self._reported: Standing | None = None
        self._reported_at = -math.inf

    @property
    def bound(self) -> int:
        return self.floors[Criterion.TIME]

    @property
    def is_impossible(self) -> bool:
        return self.best is None and self.bound > self._instance.horizon

    @property
    def proven(self) -> frozenset[Criterion]:
        return self._proven(self.best)

    def standing(self) -> Standing:
        best = self._glimpse if self._is_better(self._glimpse, self.best) else self.best
        return Standing(best, self.bound, self._proven(best))

    def offer(self, rounds: Sequence[Round]) -> bool:
        """Load these trips in exact arithmetic, and keep them if they are better."""
        candidate = loaded(self._instance, rounds)
        if candidate is None or not self._is_better(candidate, self.best):
            return False
        self._settled, self.best = self._still_settled(candidate), candidate
        return True

    def glimpse(self, rounds: Sequence[Round]) -> None:
        """Show work in progress. When it is seen depends on the clock, so nothing builds on it."""
        candidate = loaded(self._instance, rounds)
        if self._is_better(candidate, self._glimpse):
            self._glimpse = candidate

    def adopt(self, findings: Findings) -> None:
        """Take over what an earlier search proved of this problem and of the best."""
        bound, ticks = findings.bound, self._instance.ticks
        self.raise_bound(self._instance.horizon + 1 if bound is None else math.ceil(bound * ticks))
        self._settled.update(map(Criterion, findings.proven))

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

    def _is_better(self, candidate: Candidate | None, other: Candidate | None) -> bool:
        if candidate is None or candidate.is_overdue:
            return False
        return other is None or candidate.rank(self.order) < other.rank(self.order)

    def _proven(self, candidate: Candidate | None) -> frozenset[Criterion]:
        if candidate is None:
            return frozenset()
        met = {each for each, floor in self.floors.items() if getattr(candidate, each) <= floor}
        return frozenset(met | self._still_settled(candidate))

    def _still_settled(self, candidate: Candidate) -> set[Criterion]:
        """What is settled for the best holds for `candidate`, until a criterion differs."""
        kept: set[Criterion] = set()
        for criterion in self.order:
            if self.best is None or getattr(candidate, criterion) != getattr(self.best, criterion):
                break
            kept.add(criterion)
        return kept & self._settled
