"""Choose the times to suggest, written like the table's own."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from tmtp_desktop.model.decimals import SECONDS, decimals_needed, exact, plain
from tmtp_desktop.model.fields import DUE, READY, TURNAROUND
from tmtp_desktop.model.limits import MAX_DECIMALS, MAX_TIME_OR_COST
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.routes import WHENEVER, Deadline
from tmtp_desktop.solver.solution import Solution


class NewTimes:
    def __init__(self, solution: Solution) -> None:
        self._problem = solution.problem
        self._time_to_beat = solution.exact_time

    def to_try(self, deadline: Deadline, route: tuple[int, ...], trips: int) -> float | None:
        """A travel time at which `trips` trips are in time. None if even 0 is too slow.

        Where there is a time to beat it is about half of that, so that the solve shows how much
        the route can gain before something else holds the plan back.
        """
        if (slowest := self.slowest(deadline, route, trips)) is None:
            return None
        if self._time_to_beat is not None:
            halfway = (exact(self._vehicle(route).ready) + self._time_to_beat) / 2
            half = self.slowest(Deadline(halfway), route, 1) or slowest
            # But it is not cut to less than half of what it takes now, unless it must be.
            now = self._problem.times.item(route)
            return min(slowest, half if math.isnan(now) else max(half, self._half_of(now)))
        return min(slowest, self._typical) if math.isnan(self._problem.times[route]) else slowest

    def slowest(
        self, deadline: Deadline, route: tuple[int, ...], trips: int, *, at_once: bool = False
    ) -> float | None:
        """The longest time at which `trips` trips are in time, with no needless decimals.

        With `at_once`, as if the source were ready from the start.
        """
        if (deadline := self.with_due(deadline, route[1])) == WHENEVER:
            return MAX_TIME_OR_COST
        assert deadline.time is not None
        vehicle = self._vehicle(route)._replace(ready=0) if at_once else self._vehicle(route)
        limit = vehicle.travel_time(deadline.time, trips)
        if limit < 0 or (limit == 0 and deadline.strict):
            return None
        limit, tick = min(limit, Fraction(MAX_TIME_OR_COST)), self.tick
        while True:
            ticks = math.ceil(limit / tick) - 1 if deadline.strict else math.floor(limit / tick)
            if 2 * ticks * tick >= limit:
                return float(plain(ticks * tick))
            tick /= 10

    def with_due(self, deadline: Deadline, destination: int) -> Deadline:
        """The deadline, or the destination's due time if that comes first."""
        due = self._problem.destinations[DUE].item(destination)
        return Deadline(exact(due)) if due <= deadline.latest else deadline

    @cached_property
    def tick(self) -> Fraction:
        """The step that the problem's times are written in: a decimal, a minute or a second."""
        problem, unit = self._problem, self._problem.time_unit
        fields = problem.sources[READY], problem.sources[TURNAROUND], problem.destinations[DUE]
        decimals = max(map(decimals_needed, (problem.times, *fields)))
        if decimals < MAX_DECIMALS or unit in ("", "s"):
            return Fraction(1, 10**decimals)
        has_seconds = (np.rint(problem.times * SECONDS[unit]) % 60 > 0).any()
        return Fraction(1 if has_seconds else 60, SECONDS[unit])

    def _half_of(self, time: float) -> float:
        return plain(math.ceil(exact(time) / 2 / self.tick) * self.tick)

    def _vehicle(self, route: tuple[int, ...]) -> Vehicle:
        return Vehicle.of(self._problem, route[0])

    @cached_property
    def _typical(self) -> float:
        """The median time: nothing better is known about a route that does not exist."""
        times = self._problem.times[~np.isnan(self._problem.times)]
        return float(np.quantile(times, 0.5, method="higher")) if times.size else 1.0
