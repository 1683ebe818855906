"""The checker's own account of what routes deliver, and when. It never uses `RouteTable`."""

import math
from collections.abc import Callable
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
        return most if problem.capacities is None else np.minimum(most, self.capacities(places))

    def capacities(self, places: Ints) -> Floats:
        table = self._problem.capacities
        return np.full(len(places), np.inf) if table is None else self.units(table.take(places))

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
        """For routes whose first trip is in time."""
        sources, destinations = np.divmod(places, self._width)
        spacing = self._problem.times.take(places), self._turnarounds[sources]
        routes = self.first_arrivals.take(places), *spacing
        trips = np.full(len(places), np.inf)
        if time is not None:
            trips = _trips(*routes, np.full(len(places), float(time)), lambda _: time, before)
        if DUE in self._problem.destinations.fields:
            due = np.nan_to_num(self._problem.destinations[DUE], nan=np.inf)[destinations]
            trips = np.minimum(trips, _trips(*routes, due, _exact, False))
        return np.asarray(trips * self._loads[sources])


def arrive(first_arrivals: Floats, time: Fraction, *, before: bool = False) -> Bools:
    """Which first trips arrive by `time`, or before it. Their times have 15 digits."""
    nearest = significant(float(time))
    counts = exact(nearest) < time if before else exact(nearest) <= time
    return first_arrivals <= nearest if counts else first_arrivals < nearest


def _trips(
    first: Floats,
    travel: Floats,
    turnaround: Floats,
    by: Floats,
    exactly: Callable[[float], Fraction],
    before: bool,
) -> Floats:
    """How many trips arrive by a time, or before it. Fractions decide where floats are too near."""
    round_trips = 2 * travel + turnaround
    with np.errstate(all="ignore"):
        later = np.where(round_trips > 0, (by - first) / round_trips, np.inf)
        is_near = np.abs(later - np.rint(later)) <= 1e-12 * (by / round_trips + 1)
    is_near &= later < 2.0**60
    trips = np.floor(later) + 1
    rows = np.stack([each[is_near] for each in (first, travel, turnaround, by)], axis=1)
    kinds, kind_of = np.unique(rows, axis=0, return_inverse=True)
    counts = []
    for arrival, one_way, wait, time in kinds.tolist():
        gaps = (exactly(time) - _exact(arrival)) / (2 * _exact(one_way) + _exact(wait))
        counts.append(math.ceil(gaps) if before else math.floor(gaps) + 1)
    trips[is_near] = np.array(counts, dtype=float)[kind_of.ravel()]
    return trips
