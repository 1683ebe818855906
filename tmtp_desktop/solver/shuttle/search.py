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
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.shuttle.anneal import MOVES_AT_ONCE, Annealer
from tmtp_desktop.solver.shuttle.candidate import Candidate, dealt_out, loaded
from tmtp_desktop.solver.shuttle.exact import Exact, is_small
from tmtp_desktop.solver.shuttle.highs import Outcome, Program
from tmtp_desktop.solver.shuttle.incumbent import Incumbent
from tmtp_desktop.solver.shuttle.instance import MAX_TRIPS, FleetInstance
from tmtp_desktop.solver.shuttle.pooled import Pooled
from tmtp_desktop.solver.step import Route

# A larger linear program takes longer than the search has.
MOST_POOLED_ROUTES = 30_000
_MOVES_PER_CHOICE = 100  # of a route for a trip
_CLOSE = 0.004  # a gap that is not worth halving, as a share of the time
_TIME_ALONE = (Criterion.TIME,)


class Search:
    """Improves `incumbent`. While that has no timetable, annealing begins at `start`."""

    def __init__(
        self,
        instance: FleetInstance,
        incumbent: Incumbent,
        start: Candidate,
        should_stop: ShouldStop | None,
    ) -> None:
        self._instance, self._incumbent, self._start = instance, incumbent, start
        self._should_stop = should_stop
        self._is_small = is_small(instance)
        self._routes = sum(map(len, instance.travel))
        self._promising: set[Route] = set()
        """The routes that the linear programs used."""
        self._restart: Candidate | None = None
        self._any_will_do = True
        """While the due times are not met, the time is lowered only to meet them."""
        self._seeds = count()
        self._end = math.inf

    def run(self, until: float, give_up: float | None = None) -> None:
        """Search until then by `time.monotonic`, or until `give_up` if no timetable is found."""
        incumbent, order = self._incumbent, self._incumbent.order
        incumbent.offer(self._start.rounds)
        self._end = until if give_up is None else give_up
        for effort in count():
            if self._is_done(_TIME_ALONE):
                break
            self._lower(_TIME_ALONE, effort)
        self._any_will_do, self._end = False, until
        if incumbent.best is None:
            return
        if order[0] is not Criterion.TIME:
            with self._share(0.15):
                self._bound()
        for effort in count():
            if incumbent.proven.issuperset(order) or not self._left():
                break
            for place in range(1, len(order) + 1):
                is_last = incumbent.proven.issuperset(order[place:])
                with self._share(1 if is_last else 0.8 if place == 1 else 0.6):
                    self._lower(order[:place], effort)

    def _lower(self, order: Sequence[Criterion], effort: int) -> None:
        """Lower the last of `order`. Each `effort` doubles the annealing."""
        trips = min(
            (self._incumbent.best or self._start).trips, 5 * self._routes
        )  # the rest are alike
        moves = (1 + min(trips**4 // 3, _MOVES_PER_CHOICE * trips * self._routes)) << min(
            effort, 20
        )
        if self._is_small and not any(self._instance.vehicles):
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
            if self._promising and self._incumbent.best is not None:
                with self._share(0.4):
                    self._bisect(order, self._promising.union(self._incumbent.best.units))
            self._bisect(order)
        else:
            self._settle(order)

    def _is_done(self, order: Sequence[Criterion]) -> bool:
        incumbent = self._incumbent
        if incumbent.is_impossible or order[-1] in incumbent.proven or not self._left():
            return True
        return self._any_will_do and incumbent.best is not None

    def _anneal(self, order: Sequence[Criterion], moves: int) -> None:
        incumbent, seconds = self._incumbent, self._left()
        if self._is_done(order):
            return
        start = incumbent.best or self._start
        if order == _TIME_ALONE and self._restart is not None:
            start, self._restart = self._restart, None
        annealer = Annealer(self._instance, start, incumbent.best, order, next(self._seeds))
        enough = math.inf if self._any_will_do else incumbent.floors[order[-1]]
        seen = None
        try:
            for done in range(0, moves, MOVES_AT_ONCE):
                # Once half of the time is gone, the clock hurries the cooling if it must.
                progress = max(done / moves, 1 - 2 * self._left() / seconds)
                if progress >= 1 or annealer.has_reached(enough):
                    break
                annealer.run(MOVES_AT_ONCE, progress)
                raise_if_stopped(self._should_stop)
                if incumbent.is_report_due:
                    if annealer.best is not seen and (seen := annealer.best):
                        incumbent.glimpse(seen)
                    incumbent.report()
        finally:
            if annealer.best is not None:
                incumbent.offer(annealer.best)

    def _latest(self) -> int:
        """The latest time of a timetable that is faster than the best."""
        incumbent = self._incumbent
        return incumbent.best.time - 1 if incumbent.best else self._instance.horizon

    def _bound(self) -> None:
        """Raise the bound by linear programs."""
        if self._routes <= MOST_POOLED_ROUTES and not self._is_done(_TIME_ALONE):
            self._bound_by_pooling()
        incumbent, ceiling = self._incumbent, self._latest()
        while self._is_small and incumbent.bound <= ceiling and not self._is_done(_TIME_ALONE):
            limit = (incumbent.bound + ceiling) // 2
            relaxed = Exact(self._instance, limit, whole=False)
            outcome = self._solve(relaxed.program)
            if outcome.bound == math.inf:
                incumbent.raise_bound(limit + 1)
            else:
                ceiling = limit - 1
            if outcome.values is not None:
                self._promising.update(relaxed.trips(outcome.values))
            if ceiling - incumbent.bound < _CLOSE * ceiling - 1:
                return

    def _bound_by_pooling(self) -> None:
        """An earlier limit shuts out more trips, so it may give a better bound."""
        incumbent = self._incumbent
        limit = ceiling = self._latest()
        while incumbent.bound <= limit and self._left():
            pooled = Pooled(
                self._instance, incumbent.bound, limit, (incumbent.best or self._start).units
            )
            outcome = self._solve(pooled.program)
            incumbent.raise_bound(pooled.bound(outcome.bound))
            if outcome.values is not None:
                trips = pooled.trips(outcome.values)
                self._adopt(trips)
                if pooled.are_in_time(trips, incumbent.bound):
                    return
                ceiling = limit - 1
            if not outcome.is_settled or ceiling - incumbent.bound < _CLOSE * ceiling - 1:
                return
            limit = (incumbent.bound + ceiling) // 2

    def _adopt(self, trips: Mapping[Route, int]) -> None:
        """Begin again from the pooled trips. They are uneven, but annealing mends that."""
        if sum(trips.values()) <= MAX_TRIPS:
            self._restart = loaded(self._instance, dealt_out(self._instance, trips))

    def _bisect(self, order: Sequence[Criterion], only: Container[Route] | None = None) -> None:
        """Ask HiGHS for a timetable by a time between the bound and the best, until they meet.

        On `only` some routes that is far quicker, but to find none then proves nothing.
        """
        incumbent, earliest = self._incumbent, self._incumbent.bound
        instance = self._instance if only is None else self._instance.only(only)
        while not self._is_done(order):
            latest = self._latest()
            if earliest > latest:
                if only is None:
                    incumbent.settle(Criterion.TIME)
                return
            is_close = incumbent.best is None or latest - earliest <= _CLOSE * latest
            limit = latest if is_close else (earliest + latest) // 2
            exact = self._exact(instance, order, limit)
            outcome = self._solve(exact.program)
            if outcome.bound == math.inf:
                earliest = limit + 1
                if len(order) == 1 and only is None:
                    incumbent.raise_bound(earliest)
            elif outcome.values is None or not incumbent.offer(exact.rounds(outcome.values)):
                return

    def _settle(self, order: Sequence[Criterion]) -> None:
        """Ask HiGHS for the fewest trips or the least total."""
        incumbent, criterion = self._incumbent, order[-1]
        assert incumbent.best is not None
        by = incumbent.best.time if Criterion.TIME in order else self._instance.horizon
        exact = self._exact(self._instance, order, by)
        known = getattr(incumbent.best, criterion)
        exact.minimise(criterion, known)
        if criterion is Criterion.TRIPS:
            exact.limit(criterion, incumbent.best.trips - 1)
        outcome, before = self._solve(exact.program), incumbent.best.rank(order)
        if outcome.values is not None:
            incumbent.offer(exact.rounds(outcome.values))
        *others, value = incumbent.best.rank(order)
        if others == list(before[:-1]) and exact.proves(criterion, known, value, outcome.bound):
            incumbent.settle(criterion)

    def _exact(self, instance: FleetInstance, order: Sequence[Criterion], by: int) -> Exact:
        """The timetables that are as good as the best by all criteria but the last."""
        exact = Exact(instance, by)
        for criterion in order[:-1]:
            if criterion is not Criterion.TIME:
                exact.limit(criterion, getattr(self._incumbent.best, criterion))
        return exact

    def _solve(self, program: Program) -> Outcome:
        raise_if_stopped(self._should_stop)
        return program.solve(self._left(), self._should_stop, before_waiting=self._incumbent.report)

    def _left(self) -> float:
        return max(self._end - time.monotonic(), 0)

    @contextmanager
    def _share(self, part: float) -> Iterator[None]:
        """Allow only a part of the time that is left."""
        end = self._end
        self._end -= (1 - part) * self._left()
        yield
        self._end = end
