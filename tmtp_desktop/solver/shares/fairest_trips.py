"""The trips that allow the fairest shares, when the vehicles cannot bring everything in time.

This only chooses trips. The exact shares of what those trips can carry are then found as ever.
"""

import heapq
import time
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.shuttle.amounts import Amounts
from tmtp_desktop.solver.shuttle.anneal import MOVES_AT_ONCE, Annealer
from tmtp_desktop.solver.shuttle.candidate import Candidate, trips_on_routes
from tmtp_desktop.solver.shuttle.exact import Exact, is_small
from tmtp_desktop.solver.shuttle.instance import MAX_TRIPS, FleetInstance, Round

_MOST_FAILURES_IN_A_ROW = 3
_BATCHES_TO_MAKE_ROOM = 12


class Filling:
    """Again and again, gives the destination with the smallest share one more trip."""

    rounds: list[Round]

    def __init__(
        self,
        instance: FleetInstance,
        rounds: Sequence[Round],
        until: float,
        should_stop: ShouldStop | None,
    ) -> None:
        """`rounds` meet every least of `instance`, in time."""
        self._least = instance.least[1].copy()
        self._instance = replace(instance, least=(instance.least[0], self._least))
        self._until, self._should_stop = until, should_stop
        self._failures = 0
        self._adopt(rounds)

    def raise_to(self, amounts: Sequence[int], needs: Sequence[int]) -> None:
        """Of equal shares the nearest comes first, so that as few as possible are left behind."""
        instance, least = self._instance, self._least
        sources: dict[int, list[int]] = {}
        for source, end in sorted(instance.routes(), key=lambda route: instance.cycle(*route)):
            sources.setdefault(end, []).append(source)
        waiting = sorted(
            (Fraction(least[end], needs[end]), instance.cycle(sources[end][0], end), end)
            for end in sources
            if least[end] < amounts[end]
        )
        while waiting and sum(len(stops) for _, stops in self.rounds) < MAX_TRIPS:
            raise_if_stopped(self._should_stop)
            _, distance, end = heapq.heappop(waiting)
            if self._give(end, amounts[end], sources[end]) and least[end] < amounts[end]:
                heapq.heappush(waiting, (Fraction(least[end], needs[end]), distance, end))

    def _give(self, end: int, most: int, sources: Sequence[int]) -> bool:
        before = self._least[end]
        if self._raise(end, most):
            self._amounts.keep()
            return True
        options = sorted(self._best_vehicle(source, end) for source in sources)
        for overdue, _, source, place in options:
            if overdue and not self._may_anneal():
                break
            self._amounts.add_trips(source, end, 1)
            if not self._raise(end, most):
                continue
            rounds = self.rounds.copy()
            stops = rounds.pop(place)[1] if place < len(rounds) else ()
            rounds.append((source, (*stops, end)))
            if not overdue:
                self._amounts.keep()
                self.rounds = rounds
                return True
            if self._make_room(rounds):
                return True
            self._amounts.take_back()
            break
        self._least[end] = before
        return False

    def _raise(self, end: int, most: int) -> bool:
        """Raise a least as far towards `most` as the trips allow. Without a gain, take all back."""
        before, self._least[end] = self._least[end], most
        self._amounts.fill()
        self._least[end] = min(self._amounts.received(end), most)
        if self._least[end] == before:
            self._amounts.take_back()
        return self._least[end] > before

    def _best_vehicle(self, source: int, end: int) -> tuple[float, float, int, int]:
        """For one more trip: how overdue it is, its time for a unit, its source and its round."""
        instance, count = self._instance, self._instance.vehicles[source]
        own = {
            place: stops
            for place, (home, stops) in enumerate(self.rounds)
            if home == source and (count or stops[0] == end)
        }
        if len(own) < max(count, 1):
            own[len(self.rounds)] = ()
        overdue, place = min((instance.finish(source, (*s, end))[1], k) for k, s in own.items())
        effort = instance.cycle(source, end) / instance.carried(source, end, 1) if count else 0
        return overdue, effort, source, place

    def _may_anneal(self) -> bool:
        return self._failures < _MOST_FAILURES_IN_A_ROW and time.monotonic() < self._until

    def _make_room(self, rounds: Sequence[Round]) -> bool:
        start = Candidate.of(self._instance, rounds, self._amounts.units())
        annealer = Annealer(self._instance, start, None, (Criterion.TIME,), seed=0)
        for batch in range(_BATCHES_TO_MAKE_ROOM):
            annealer.run(MOVES_AT_ONCE, batch / _BATCHES_TO_MAKE_ROOM)
            raise_if_stopped(self._should_stop)
            if annealer.best is not None:
                self._failures = 0
                self._adopt(annealer.best)
                return True
        self._failures += 1
        return False

    def _adopt(self, rounds: Sequence[Round]) -> None:
        self.rounds = list(rounds)
        self._amounts: Amounts = Amounts(self._instance, trips_on_routes(rounds), {})
        self._amounts.fill()
        self._amounts.keep()


def fairest_by_highs(
    instance: FleetInstance, needs: Sequence[int], until: float, should_stop: ShouldStop | None
) -> tuple[list[Round] | None, bool]:
    """The fairest trips that HiGHS finds, and whether it proved that none are fairer.

    The sum of the k smallest shares is made as large as it can be, for k = 1, 2, … in turn.
    """
    if not is_small(instance):
        return None, False
    exact, rounds = Exact(instance, instance.horizon), None
    program = exact.program
    shares = [exact.share(end, need) for end, need in enumerate(needs) if need]
    for count in range(1, len(shares) + 1):
        # That sum is the most of k × level, less how far each share is below the level.
        level, below = program.column(1), [program.column(1) for _ in shares]
        for share, gap in zip(shares, below, strict=True):
            program.row([(share, 1), (gap, 1), (level, -1)], least=0)
        # In thousandths, or the differences between shares would be lost in HiGHS's tolerance.
        shortfall = [(level, -1000.0 * count), *((gap, 1000.0) for gap in below)]
        program.minimise(shortfall)
        outcome = program.solve(until - time.monotonic(), should_stop)
        if outcome.values is not None:
            rounds = exact.rounds(outcome.values)
        if not outcome.is_settled or outcome.values is None:
            return rounds, False
        program.row(shortfall, most=outcome.bound + 1e-3)
    return rounds, True
