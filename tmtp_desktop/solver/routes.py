"""What a route can carry by a deadline, and when an amount arrives.

Trip k arrives at ready + t + (k − 1)(2t + turnaround), where t is the travel time. Missing routes,
capacities, vehicle loads and due times differ only here; the loops never tell them apart.
Quantities are whole numbers of the problem's smallest decimal. Arrays hold them as floats, which
are exact below 2^53 and have room for infinity.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.decimals import (
    FLOAT_ERROR,
    exact,
    significant,
    significant_before,
    sum_of_times,
)
from tmtp_desktop.model.fields import DUE, READY, TURNAROUND, VEHICLE_LOAD, VEHICLES, LineField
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


def _in_units(limits: Floats, scale: int) -> Floats:
    """A problem's capacities or vehicle loads as a route table holds them."""
    return np.where(np.isnan(limits), np.inf, np.rint(limits * scale))


@lru_cache(maxsize=2**16)
def _round_trip(travel_time: float, turnaround: float) -> Fraction:
    return 2 * _exact_time(travel_time) + _exact_time(turnaround)


@dataclass(frozen=True, eq=False)
class RouteTable:
    """Tables of one shape. NaN in `first_arrivals` is no route; infinity in a limit is no limit.

    `travel_times` and `turnarounds` space a vehicle's later trips. They come with `vehicle_loads`.
    """

    first_arrivals: Floats
    capacities: Floats | None = None
    vehicle_loads: Floats | None = None
    travel_times: Floats | None = None
    turnarounds: Floats | None = None

    @classmethod
    def of(
        cls, problem: Problem, cells: Any = ..., assuming: Mapping[LineField, float] | None = None
    ) -> "RouteTable":
        """When trips arrive, whether or not they are due by then.

        A source with a fleet counts as having a vehicle for every trip, which no timetable beats.
        `cells` is an index into the problem's tables. `assuming` gives every line one value.
        """
        times, capacities, scale = problem.times[cells], problem.capacities, problem.scale
        if capacities is not None:
            capacities = _in_units(capacities[cells], scale)

        def spread(field: LineField, convert: Callable[[Floats], Floats] = np.nan_to_num) -> Floats:
            return _spread(problem, field, cells, assuming, convert)

        used = {*problem.sources.fields, *(assuming or ())}
        first = sum_of_times(spread(READY), times) if READY in used else times
        if VEHICLE_LOAD not in used:
            return cls(first, capacities)
        is_fleet = problem.sources[VEHICLES] > 0
        loads = spread(VEHICLE_LOAD, lambda own: np.where(is_fleet, np.inf, _in_units(own, scale)))
        return cls(first, capacities, loads, times, spread(TURNAROUND))

    @classmethod
    def usable(
        cls, problem: Problem, cells: Any = ..., assuming: Mapping[LineField, float] | None = None
    ) -> "RouteTable":
        """`of`, with only what may be carried: no trip after its due time, no capacity of 0."""
        return cls.of(problem, cells, assuming).within_limits(problem, cells, assuming)

    def within_limits(
        self, problem: Problem, cells: Any = ..., assuming: Mapping[LineField, float] | None = None
    ) -> "RouteTable":
        """`usable`, from the table that `of` gave for the same arguments."""
        routes = self
        if DUE in {*problem.destinations.fields, *(assuming or ())}:
            due = _spread(problem, DUE, cells, assuming, lambda by: np.where(by >= 0, by, np.inf))
            routes = routes._due_by(due)
        capacities = routes.capacities
        return routes if capacities is None else routes.only(capacities > 0)

    def _due_by(self, due: Floats) -> "RouteTable":
        routes = self.only(self.first_arrivals <= due)
        if self.vehicle_loads is None:
            return routes
        trips = routes._count_trips(
            due, self.first_arrivals <= due, lambda by: Deadline(_exact_time(by))
        )
        most = self.vehicle_loads * np.maximum(trips, 1)
        most[most >= _ENDLESS_TRIPS] = np.inf
        limits = most if self.capacities is None else np.minimum(most, self.capacities)
        return replace(routes, capacities=limits)

    @property
    def are_limited(self) -> bool:
        return self.capacities is not None or self.vehicle_loads is not None

    def __getitem__(self, index: Any) -> "RouteTable":
        return self._each(lambda table: table[index])

    def transposed(self) -> "RouteTable":
        return self._each(np.transpose)

    def _each(self, change: Callable[[Floats], Floats]) -> "RouteTable":
        tables: list[Any] = [None if each is None else change(each) for each in vars(self).values()]
        return RouteTable(*tables)

    def only(self, kept: Bools) -> "RouteTable":
        """With no route where `kept` is false."""
        return (
            self
            if kept.all()
            else replace(self, first_arrivals=np.where(kept, self.first_arrivals, np.nan))
        )

    def in_time(self, deadline: Deadline) -> Bools:
        """The routes that can carry something."""
        return self.first_arrivals <= deadline.latest

    def carry(self, deadline: Deadline) -> Floats:
        """The most that each route can deliver in time."""
        most: Any = np.inf if self.capacities is None else self.capacities
        if self.vehicle_loads is not None:
            most = np.minimum(most, self.vehicle_loads * np.maximum(self.trips_by(deadline), 1))
        return np.where(self.in_time(deadline), most, 0.0)

    def carry_on(self, source: int, destination: int, deadline: Deadline) -> float:
        """`carry` for one route: an `int`, or infinity."""
        first = self.first_arrivals.item(source, destination)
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
        first = self.first_arrivals.item(source, destination)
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
        coming &= ~np.isnan(self.first_arrivals)
        return self[coming]._extreme(min, trips[coming])[0]

    def trips_by(self, deadline: Deadline) -> Floats:
        """`Deadline.trips` for every route."""
        by = math.inf if deadline.time is None else float(deadline.time)
        return self._count_trips(by, self.in_time(deadline), lambda _: deadline)

    def _count_trips(self, by: Any, in_time: Bools, exactly: Callable[[float], Deadline]) -> Floats:
        """In floats, and with the deadline that `by` stands for where they are too close."""
        round_trips = self._round_trips()
        with np.errstate(all="ignore"):
            ratio = np.where(round_trips == 0, np.inf, (by - self.first_arrivals) / round_trips + 1)
            ratio[ratio >= _ENDLESS_TRIPS] = np.inf
            error = (by / round_trips + 1) * FLOAT_ERROR
            doubtful = in_time & np.isfinite(ratio) & (np.abs(ratio - np.rint(ratio)) <= error)
        trips = np.floor(ratio)
        trips[doubtful] = self[doubtful]._exactly(
            lambda first, gap, due: exactly(due).trips(first, gap),
            np.broadcast_to(by, trips.shape)[doubtful],
        )
        return np.where(in_time, trips, 0.0)

    def _extreme(self, pick: Callable[..., Any], earlier: Floats) -> tuple[Fraction, Bools]:
        """The `min` or `max` of the arrivals after `earlier` trips, and the routes that have it."""
        # Floats find the few that may be it, and fractions decide: 3 × 0.1 is 0.3.
        roughly = self.first_arrivals + earlier * self._round_trips()
        near = np.isclose(roughly, pick(roughly.min(), roughly.max()), FLOAT_ERROR, 0)
        moments = self[near]._exactly(
            lambda first, gap, count: _exact_time(first) + int(count) * gap, earlier[near]
        )
        moment = pick(set(moments))
        near[near] = moments == moment
        return moment, near

    def _exactly(self, value: Callable[[float, Fraction, float], Any], extra: Any = 0.0) -> Any:
        """`value` of each route's first arrival, round trip and `extra`, once for all alike."""
        columns = np.stack(
            np.broadcast_arrays(self.first_arrivals, *self._spacing(), extra), axis=1
        )
        kinds, kind_of = np.unique(columns, axis=0, return_inverse=True)
        values = [value(first, _round_trip(*gap), more) for first, *gap, more in kinds.tolist()]
        return np.array(values, dtype=object)[kind_of.ravel()]

    def _round_trip(self, route: tuple[int, int]) -> Fraction:
        travel_times, turnarounds = self._spacing()
        return _round_trip(travel_times.item(route), turnarounds.item(route))

    def _round_trips(self) -> Floats:
        travel_times, turnarounds = self._spacing()
        return 2 * travel_times + turnarounds

    def _spacing(self) -> tuple[Floats, Floats]:
        """Without vehicles there is no later trip to space, and any values will do."""
        if self.travel_times is None or self.turnarounds is None:
            return self.first_arrivals, self.first_arrivals
        return self.travel_times, self.turnarounds


def _spread(
    problem: Problem,
    field: LineField,
    cells: Any,
    assuming: Mapping[LineField, float] | None,
    convert: Callable[[Floats], Floats],
) -> Floats:
    """The converted value of each route's line."""
    (side,) = field.sides
    values = problem.lines(side)[field]
    if assuming and field in assuming:
        values = np.full(len(values), assuming[field])
    spread: Floats = np.broadcast_to(np.expand_dims(convert(values), side.other), problem.shape)
    return spread[cells]  # type: ignore[no-any-return]
