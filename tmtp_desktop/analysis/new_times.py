"""Choose the travel time to suggest for a route, written like the table's own."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from tmtp_desktop.model.decimals import decimals_needed
from tmtp_desktop.model.limits import MAX_TIME_OR_COST
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.timetable import Deadline


class NewTimes:
    def __init__(self, solution: Solution) -> None:
        self._times = solution.problem.times
        self._time_to_beat = solution.exact_time

    def to_try(self, goal: Deadline, trips: int, *, opening: bool) -> float:
        """A time at which `trips` trips meet the goal.

        Where there is a time to beat it is at most half of that, so that the solve shows how much
        the route can gain before something else holds the plan back.
        """
        limits = [] if goal.time is None else [self.slowest(goal, trips)]
        if self._time_to_beat is not None:
            limits.append(self.slowest(Deadline(self._time_to_beat / 2), 1))
        elif opening:
            limits.append(self._typical)
        return min(limits)

    def slowest(self, goal: Deadline, trips: int) -> float:
        """The longest time at which `trips` trips meet the goal, with no needless decimals."""
        assert goal.time is not None
        limit = min(goal.time / (2 * trips - 1), Fraction(MAX_TIME_OR_COST))
        scale: int = 10**self._decimals
        while True:
            ticks = math.ceil(limit * scale) - 1 if goal.strict else math.floor(limit * scale)
            if 2 * ticks >= limit * scale:
                return ticks / scale
            scale *= 10

    @cached_property
    def _decimals(self) -> int:
        return decimals_needed(self._times)

    @cached_property
    def _typical(self) -> float:
        """The median time: nothing better is known about a route that does not exist."""
        times = self._times[~np.isnan(self._times)]
        return float(np.quantile(times, 0.5, method="higher")) if times.size else 1.0
