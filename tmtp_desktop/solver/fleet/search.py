"""Find the best timetable that the time allows, one criterion after another.

For each criterion, annealing finds good timetables and HiGHS then settles what is left. Work is
counted in moves and programs, so the clock changes nothing unless it runs short.
"""

import math
import time
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count

from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.solver.fleet.anneal import MOVES_AT_ONCE, Annealer
from tmtp_desktop.solver.fleet.draft import Draft, dealt_out, loaded
from tmtp_desktop.solver.fleet.exact import Exact, is_small
from tmtp_desktop.solver.fleet.haulage import Haulage
from tmtp_desktop.solver.fleet.highs import Outcome, Program
from tmtp_desktop.solver.fleet.pooled import Pooled
from tmtp_desktop.solver.fleet.record import Record
from tmtp_desktop.solver.fleet.roster import MAX_TRIPS, Criterion
from tmtp_desktop.solver.step import Route

# A larger linear program takes longer than the search has.
MOST_POOLED_ROUTES = 30_000
_MOVES_PER_CHOICE = 100  # of a route for a trip
_CLOSE = 0.004  # a gap that is not worth halving, as a share of the time
_TIME_ALONE = (Criterion.TIME,)


class Search:
    """Improves `record`. While that has no timetable, annealing begins at `start`."""

    def __init__(
        self, haulage: Haulage, record: Record, start: Draft, should_stop: ShouldStop | None
    ) -> None:
        self._haulage, self._record, self._start = haulage, record, start
        self._should_stop = should_stop
        self._is_small = is_small(haulage)
        self._routes = sum(map(len, haulage.travel))
        self._promising: set[Route] = set()
        """The routes that the linear programs used."""
        self._restart: Draft | None = None
        self._any_will_do = True
        """While the due times are not met, the time is lowered only to meet them."""
        self._seeds = count()
        self._end = math.inf

    def run(self, until: float, give_up: float | None = None) -> None:
        """Search until then by `time.monotonic`, or until `give_up` if no timetable is found."""
        record, order = self._record, self._record.order
        record.offer(self._start.rounds)
        self._end = until if give_up is None else give_up
        for effort in count():
            if self._is_done(_TIME_ALONE):
                break
            self._lower(_TIME_ALONE, effort)
        self._any_will_do, self._end = False, until
        if record.best is None:
            return
        if order[0] is not Criterion.TIME:
            with self._share(0.15):
                self._bound()
        for effort in count():
            if record.proven.issuperset(order) or not self._left():
                break
            for place in range(1, len(order) + 1):
                is_last = record.proven.issuperset(order[place:])
                with self._share(1 if is_last else 0.8 if place == 1 else 0.6):
                    self._lower(order[:place], effort)

    def _lower(self, order: Sequence[Criterion], effort: int) -> None:
        """Lower the last of `order`. Each `effort` doubles the annealing."""
        trips = min(
            (self._record.best or self._start).trips, 5 * self._routes
        )  # the rest are alike
        moves = (1 + min(trips**4 // 3, _MOVES_PER_CHOICE * trips * self._routes)) << min(
            effort, 20
        )
        if self._is_small and not any(self._haulage.vehicles):
            moves //= 20  # with no trips to pack, HiGHS is quick
        if order == _TIME_ALONE and not effort:
            with self._share(0.05):
                self._anneal(order, moves // 20)
            with self._share(0.6):
                self._bound()
        with self._share(0.3 if self._is_small else 1):
            self._anneal(order, moves)
        if not self._is_small or self._is_done(order):
            return
        if order[-1] is Criterion.TIME:
            if self._promising and self._record.best is not None:
                with self._share(0.4):
                    self._bisect(order, self._promising.union(self._record.best.units))
            self._bisect(order)
        else:
            self._settle(order)

    def _is_done(self, order: Sequence[Criterion]) -> bool:
        record = self._record
        if record.is_impossible or order[-1] in record.proven or not self._left():
            return True
        return self._any_will_do and record.best is not None

    def _anneal(self, order: Sequence[Criterion], moves: int) -> None:
        record, seconds = self._record, self._left()
        if self._is_done(order):
            return
        start = record.best or self._start
        if order == _TIME_ALONE and self._restart is not None:
            start, self._restart = self._restart, None
        annealer = Annealer(self._haulage, start, record.best, order, next(self._seeds))
        enough = math.inf if self._any_will_do else record.floors[order[-1]]
        seen = None
        try:
            for done in range(0, moves, MOVES_AT_ONCE):
                # Once half of the time is gone, the clock hurries the cooling if it must.
                progress = max(done / moves, 1 - 2 * self._left() / seconds)
                if progress >= 1 or annealer.has_reached(enough):
                    break
                annealer.run(MOVES_AT_ONCE, progress)
                raise_if_stopped(self._should_stop)
                if record.is_report_due:
                    if annealer.best is not seen and (seen := annealer.best):
                        record.glimpse(seen)
                    record.report()
        finally:
            if annealer.best is not None:
                record.offer(annealer.best)

    def _latest(self) -> int:
        """The latest time of a timetable that is faster than the best."""
        record = self._record
        return record.best.time - 1 if record.best else self._haulage.horizon

    def _bound(self) -> None:
        """Raise the bound by linear programs."""
        if self._routes <= MOST_POOLED_ROUTES and not self._is_done(_TIME_ALONE):
            self._bound_by_pooling()
        record, ceiling = self._record, self._latest()
        while self._is_small and record.bound <= ceiling and not self._is_done(_TIME_ALONE):
            limit = (record.bound + ceiling) // 2
            relaxed = Exact(self._haulage, limit, whole=False)
            outcome = self._solve(relaxed.program)
            if outcome.bound == math.inf:
                record.raise_bound(limit + 1)
            else:
                ceiling = limit - 1
            if outcome.values is not None:
                self._promising.update(relaxed.trips(outcome.values))
            if ceiling - record.bound < _CLOSE * ceiling - 1:
                return

    def _bound_by_pooling(self) -> None:
        """An earlier limit shuts out more trips, so it may give a better bound."""
        record = self._record
        limit = ceiling = self._latest()
        while record.bound <= limit and self._left():
            pooled = Pooled(self._haulage, record.bound, limit, (record.best or self._start).units)
            outcome = self._solve(pooled.program)
            record.raise_bound(pooled.bound(outcome.bound))
            if outcome.values is not None:
                trips = pooled.trips(outcome.values)
                self._adopt(trips)
                if pooled.are_in_time(trips, record.bound):
                    return
                ceiling = limit - 1
            if not outcome.is_settled or ceiling - record.bound < _CLOSE * ceiling - 1:
                return
            limit = (record.bound + ceiling) // 2

    def _adopt(self, trips: Mapping[Route, int]) -> None:
        """Begin again from the pooled trips. They are uneven, but annealing mends that."""
        if sum(trips.values()) <= MAX_TRIPS:
            self._restart = loaded(self._haulage, dealt_out(self._haulage, trips))

    def _bisect(self, order: Sequence[Criterion], only: Container[Route] | None = None) -> None:
        """Ask HiGHS for a timetable by a time between the bound and the best, until they meet.

        On `only` some routes that is far quicker, but to find none then proves nothing.
        """
        record, earliest = self._record, self._record.bound
        haulage = self._haulage if only is None else self._haulage.only(only)
        while not self._is_done(order):
            latest = self._latest()
            if earliest > latest:
                if only is None:
                    record.settle(Criterion.TIME)
                return
            is_close = record.best is None or latest - earliest <= _CLOSE * latest
            limit = latest if is_close else (earliest + latest) // 2
            exact = self._exact(haulage, order, limit)
            outcome = self._solve(exact.program)
            if outcome.bound == math.inf:
                earliest = limit + 1
                if len(order) == 1 and only is None:
                    record.raise_bound(earliest)
            elif outcome.values is None or not record.offer(exact.rounds(outcome.values)):
                return

    def _settle(self, order: Sequence[Criterion]) -> None:
        """Ask HiGHS for the fewest trips or the least total."""
        record, criterion = self._record, order[-1]
        assert record.best is not None
        by = record.best.time if Criterion.TIME in order else self._haulage.horizon
        exact = self._exact(self._haulage, order, by)
        exact.minimise(criterion)
        if criterion is Criterion.TRIPS:
            exact.limit(criterion, record.best.trips - 1)
        outcome, before = self._solve(exact.program), record.best.rank(order)
        if outcome.values is not None:
            record.offer(exact.rounds(outcome.values))
        *others, value = record.best.rank(order)
        if others == list(before[:-1]) and exact.proves(criterion, value, outcome.bound):
            record.settle(criterion)

    def _exact(self, haulage: Haulage, order: Sequence[Criterion], by: int) -> Exact:
        """The timetables that are as good as the best by all criteria but the last."""
        exact = Exact(haulage, by)
        for criterion in order[:-1]:
            if criterion is not Criterion.TIME:
                exact.limit(criterion, getattr(self._record.best, criterion))
        return exact

    def _solve(self, program: Program) -> Outcome:
        raise_if_stopped(self._should_stop)
        return program.solve(self._left(), self._should_stop, before_waiting=self._record.report)

    def _left(self) -> float:
        return max(self._end - time.monotonic(), 0)

    @contextmanager
    def _share(self, part: float) -> Iterator[None]:
        """Allow only a part of the time that is left."""
        end = self._end
        self._end -= (1 - part) * self._left()
        yield
        self._end = end
