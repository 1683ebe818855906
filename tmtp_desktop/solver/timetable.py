"""The timetable: what a route can carry by a deadline, and when an amount arrives.

Missing routes, capacities and vehicle loads differ only here; the loops never tell them apart.
Quantities are whole numbers of the problem's smallest decimal. Arrays hold them as floats, which
are exact below 2^53 and have room for infinity.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.decimals import FLOAT_ERROR, exact, significant, significant_before
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.problem import Problem

Moment = float | Fraction
"""An arrival time: always a fraction in a problem with vehicles, and never in any other."""

_ENDLESS_TRIPS = 4e15  # more than any plan has units
_exact_time = lru_cache(maxsize=2**16)(exact)


@dataclass(frozen=True)
class Deadline:
    """By `time`, or if `strict` before it. With no time, whenever."""

    time: Fraction | None
    strict: bool = False

    @cached_property
    def latest(self) -> float:
        """The largest travel time whose first trip is in time."""
        if self.time is None:
            return math.inf
        nearest = significant(float(self.time))
        return nearest if self.admits(exact(nearest)) else significant_before(nearest)

    def admits(self, moment: Moment) -> bool:
        if isinstance(moment, float):
            return moment <= self.latest
        return self.time is None or moment < self.time or (moment == self.time and not self.strict)

    def trips(self, first_arrival: float, round_trip: Fraction) -> float:
        """How many trips arrive in time."""
        if not first_arrival <= self.latest:
            return 0
        if self.time is None or not round_trip:
            return math.inf
        later, rest = divmod(self.time - _exact_time(first_arrival), round_trip)
        return 1 + later - (self.strict and rest == 0)


WHENEVER = Deadline(None)
AFTER_EVERY_TRIP = Fraction(10**30)


def limits_in_units(limits: Floats, scale: int) -> Floats:
    """A problem's capacities or vehicle loads as a timetable holds them."""
    return np.where(np.isnan(limits), np.inf, np.rint(limits * scale))


class Schedule(NamedTuple):
    """A source's trips, on a route of any travel time. `load` is NaN if one trip takes all."""

    load: float

    @classmethod
    def of(cls, problem: Problem, source: int) -> "Schedule":
        return cls(problem.sources[VEHICLE_LOAD].item(source))

    def trips_for(self, amount: float) -> int:
        return math.ceil(exact(amount) / exact(self.load)) if amount > self.load else 1

    def arrival(self, travel_time: float, trip: int) -> Fraction:
        """When a trip, counted from 1, arrives."""
        return _exact_time(travel_time) + (trip - 1) * _round_trip(travel_time)

    def travel_time(self, arrival: Fraction, trip: int) -> Fraction:
        """The travel time at which that trip would arrive just then."""
        return arrival / (2 * trip - 1)


@lru_cache(maxsize=2**16)
def _round_trip(travel_time: float) -> Fraction:
    return 2 * _exact_time(travel_time)


@dataclass(frozen=True, eq=False)
class Timetable:
    """Tables of one shape. NaN in `first_arrivals` is no route; infinity in a limit is no limit.

    `travel_times` space a vehicle's later trips, and are kept only where there are vehicles.
    """

    times: Floats
    capacities: Floats | None = None
    vehicle_loads: Floats | None = None
    travel_times: Floats | None = None

    @classmethod
    def of(cls, problem: Problem, cells: Any = ...) -> "Timetable":
        """For all routes, or for those at an index into the problem's tables."""
        times, capacities, scale = problem.times[cells], problem.capacities, problem.scale
        if capacities is not None:
            capacities = limits_in_units(capacities[cells], scale)
        if VEHICLE_LOAD not in problem.sources.fields:
            return cls(times, capacities)
        loads = limits_in_units(problem.sources[VEHICLE_LOAD], scale)
        return cls(times, capacities, np.broadcast_to(loads[:, None], problem.shape)[cells], times)

    @property
    def first_arrivals(self) -> Floats:
        return self.times

    @property
    def are_limited(self) -> bool:
        return self.capacities is not None or self.vehicle_loads is not None

    def __getitem__(self, index: Any) -> "Timetable":
        return self._each(lambda table: table[index])

    def transposed(self) -> "Timetable":
        return self._each(np.transpose)

    def _each(self, change: Callable[[Floats], Floats]) -> "Timetable":
        tables: list[Any] = [None if each is None else change(each) for each in vars(self).values()]
        return Timetable(*tables)

    def only(self, kept: Bools) -> "Timetable":
        """With no route where `kept` is false."""
        return self if kept.all() else replace(self, times=np.where(kept, self.times, np.nan))

    def in_time(self, deadline: Deadline) -> Bools:
        """The routes that can carry something."""
        return self.times <= deadline.latest

    def carry(self, deadline: Deadline) -> Floats:
        """The most that each route can deliver in time."""
        most: Any = np.inf if self.capacities is None else self.capacities
        if self.vehicle_loads is not None:
            most = np.minimum(most, self.vehicle_loads * np.maximum(self.trips_by(deadline), 1))
        return np.where(self.in_time(deadline), most, 0.0)

    def carry_on(self, source: int, destination: int, deadline: Deadline) -> float:
        """`carry` for one route: an `int`, or infinity."""
        first = self.times.item(source, destination)
        if not first <= deadline.latest:
            return 0
        most = math.inf if self.capacities is None else self.capacities.item(source, destination)
        if self.vehicle_loads is not None:
            trips = deadline.trips(first, self._round_trip((source, destination)))
            if trips < _ENDLESS_TRIPS:
                most = min(most, self.vehicle_loads.item(source, destination) * trips)
        return most if most == math.inf else int(most)

    def trips_for(self, source: int, destination: int, units: int) -> int:
        load = math.inf if self.vehicle_loads is None else self.vehicle_loads[source, destination]
        return 1 if load == math.inf else -(-units // int(load))

    def arrival(self, source: int, destination: int, units: int) -> tuple[Moment, int]:
        """When the last of `units` arrives, and how much arrives then."""
        first = self.times.item(source, destination)
        if self.vehicle_loads is None:
            return first, units
        earlier = self.trips_for(source, destination, units) - 1
        if not (earlier and (round_trip := self._round_trip((source, destination)))):
            return _exact_time(first), units
        sent_earlier = earlier * int(self.vehicle_loads[source, destination])
        return _exact_time(first) + earlier * round_trip, units - sent_earlier

    def last_arrival(self, units: Floats) -> tuple[Fraction, Bools, Floats]:
        """When the last of a table of units arrives, on which routes, and each one's last load.

        Every route must exist and carry something.
        """
        loads = units
        if self.vehicle_loads is not None:
            loads = np.where(self._round_trips() > 0, np.minimum(self.vehicle_loads, units), units)
        earlier = (units - 1) // loads
        time, is_last = self._extreme(max, earlier)
        return time, is_last, units - earlier * loads

    def next_arrival(self, after: Fraction) -> Fraction:
        """The first moment after `after` when a trip can arrive. There must be one."""
        assert self.vehicle_loads is not None
        trips = self.trips_by(Deadline(after))
        coming = (trips == 0) | (np.isfinite(trips) & np.isfinite(self.vehicle_loads))
        coming &= ~np.isnan(self.times)
        return self[coming]._extreme(min, trips[coming])[0]

    def trips_by(self, deadline: Deadline) -> Floats:
        """`Deadline.trips` for every route: in floats, and exactly where they are too close."""
        by = math.inf if deadline.time is None else float(deadline.time)
        in_time, round_trips = self.in_time(deadline), self._round_trips()
        with np.errstate(all="ignore"):
            ratio = np.where(round_trips == 0, np.inf, (by - self.times) / round_trips + 1)
            ratio[ratio >= _ENDLESS_TRIPS] = np.inf
            error = (by / round_trips + 1) * FLOAT_ERROR
            doubtful = in_time & np.isfinite(ratio) & (np.abs(ratio - np.rint(ratio)) <= error)
        trips, unsure = np.floor(ratio), self[doubtful]
        trips[doubtful] = unsure._exactly(lambda first, gap, _: deadline.trips(first, gap))
        return np.where(in_time, trips, 0.0)

    def _extreme(self, pick: Callable[..., Any], earlier: Floats) -> tuple[Fraction, Bools]:
        """The `min` or `max` of the arrivals after `earlier` trips, and the routes that have it."""
        # Floats find the few that may be it, and fractions decide: 3 × 0.1 is 0.3.
        roughly = self.times + earlier * self._round_trips()
        near = np.isclose(roughly, pick(roughly.min(), roughly.max()), FLOAT_ERROR, 0)
        moments = self[near]._exactly(
            lambda first, gap, count: _exact_time(first) + int(count) * gap, earlier[near]
        )
        moment = pick(set(moments))
        near[near] = moments == moment
        return moment, near

    def _exactly(self, value: Callable[[float, Fraction, float], Any], extra: Any = 0.0) -> Any:
        """`value` of each route's first arrival, round trip and `extra`, once for all alike."""
        travel = self.times if self.travel_times is None else self.travel_times
        columns = np.stack(np.broadcast_arrays(self.times, travel, extra), axis=1)
        kinds, kind_of = np.unique(columns, axis=0, return_inverse=True)
        values = [value(first, _round_trip(*gap), more) for first, *gap, more in kinds.tolist()]
        return np.array(values, dtype=object)[kind_of.ravel()]

    def _round_trip(self, route: tuple[int, int]) -> Fraction:
        travel = self.times if self.travel_times is None else self.travel_times
        return _round_trip(travel.item(route))

    def _round_trips(self) -> Floats:
        return 2 * (self.times if self.travel_times is None else self.travel_times)
