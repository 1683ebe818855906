"""The checker's own account of what routes deliver, and when. It never uses the timetable."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints, chunks
from tmtp_desktop.model.decimals import exact, significant, sum_of_times
from tmtp_desktop.model.fields import DUE, READY, TURNAROUND, VEHICLE_LOAD, VEHICLES
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side

_exact = lru_cache(maxsize=2**16)(exact)


class WrongAnswer(RuntimeError):
    """The solver is at fault, not the input."""


def require(holds: Any, complaint: str) -> None:
    if not holds:
        raise WrongAnswer(complaint)


class RouteAudit:
    """Quantities are floats that hold whole numbers of the problem's smallest decimal.

    A route's place is its index in a flattened table.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._width = problem.shape[1]
        self.first_arrivals = problem.times
        if READY in problem.sources.fields:
            ready = np.nan_to_num(problem.sources[READY])
            self.first_arrivals = sum_of_times(ready[:, None], problem.times)
        self._loads = self.units(problem.sources[VEHICLE_LOAD])
        self._loads[problem.sources[VEHICLES] > 0] = np.inf  # a fleet's trips have their own check
        self._turnarounds = np.nan_to_num(problem.sources[TURNAROUND])

    def units(self, values: Floats) -> Floats:
        """NaN, which is no limit, becomes infinity."""
        return np.where(np.isnan(values), np.inf, np.rint(values * 10**self._problem.decimals))

    def arrivals(self, places: Ints, units: Floats) -> Floats:
        """When the last of `units` arrives on each route, as nearly as floats tell."""
        sources = places // self._width
        earlier_trips = np.maximum(np.ceil(units / self._loads[sources]), 1) - 1
        round_trips = 2 * self._problem.times.take(places) + self._turnarounds[sources]
        return np.asarray(self.first_arrivals.take(places) + earlier_trips * round_trips)

    def carry(self, places: Ints, time: Fraction | None, *, before: bool = False) -> Floats:
        """The most that each route may deliver by `time`, or before it."""
        problem, first = self._problem, self.first_arrivals.take(places)
        is_open = ~np.isnan(first) if time is None else arrive(first, time, before=before)
        if DUE in problem.destinations.fields:
            is_open &= ~(first > problem.destinations[DUE][places % self._width])
        most = np.where(is_open, np.inf, 0.0)
        if VEHICLE_LOAD in problem.sources.fields:
            most[is_open] = self._by_vehicle(places[is_open], time, before)
        if problem.capacities is not None:
            most = np.minimum(most, self.units(problem.capacities.take(places)))
        return most

    def carried(
        self, side: Side, members: Ints, time: Fraction | None, *, before: bool = False
    ) -> Floats:
        """For each line of the other side, `carry` summed over its routes with `members`."""
        others = np.arange(self._problem.shape[side.other])
        carried = np.zeros(len(others))
        for part in chunks(len(members), len(others)):
            own = members[part, None]
            rows, columns = (own, others) if side is Side.SOURCES else (others, own)
            carried += self.carry(rows * self._width + columns, time, before=before).sum(axis=0)
        return carried

    def _by_vehicle(self, places: Ints, time: Fraction | None, before: bool) -> Floats:
        """For routes whose first trip is in time. Routes that are alike are counted once."""
        sources, destinations = np.divmod(places, self._width)
        columns = (
            self.first_arrivals.take(places),
            self._problem.times.take(places),
            self._turnarounds[sources],
            self._problem.destinations[DUE][destinations],
        )
        kinds = np.zeros(len(places), dtype=np.int64)
        for column in columns:
            codes = np.unique(column, return_inverse=True)[1]
            _, firsts, kinds = np.unique(kinds * len(places) + codes, True, True)
        trips = []
        for first, travel, turnaround, due in zip(
            *(column[firsts].tolist() for column in columns), strict=True
        ):
            gap = 2 * _exact(travel) + _exact(turnaround)
            by_due = _trips(_exact(first), gap, None if math.isnan(due) else _exact(due), False)
            trips.append(min(by_due, _trips(_exact(first), gap, time, before)))
        return np.asarray(np.array(trips, dtype=float)[kinds] * self._loads[sources])


def arrive(first_arrivals: Floats, time: Fraction, *, before: bool = False) -> Bools:
    """Which first trips arrive by `time`, or before it. Their times have 15 digits."""
    nearest = significant(float(time))
    counts = exact(nearest) < time if before else exact(nearest) <= time
    return first_arrivals <= nearest if counts else first_arrivals < nearest


def _trips(first: Fraction, gap: Fraction, time: Fraction | None, before: bool) -> float:
    """How many of `first`, `first + gap`, … are at most `time`, or below it."""
    if time is None or not gap:
        return math.inf
    gaps = (time - first) / gap
    return min(math.ceil(gaps) if before else math.floor(gaps) + 1, 2.0**60)
