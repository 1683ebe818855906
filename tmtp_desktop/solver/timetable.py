"""What a route can carry by a deadline, and when an amount arrives.

Missing routes, capacities and vehicle loads differ only here; the loops never tell them apart.
Quantities are whole numbers of the problem's smallest decimal. Arrays hold them as floats, which
are exact below 2^53 and have room for infinity.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.decimals import FLOAT_ERROR, exact, significant, significant_before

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

    def trips(self, travel_time: float) -> float:
        """How many trips arrive in time, if trip k arrives at (2k − 1) times `travel_time`."""
        if not travel_time <= self.latest:
            return 0
        if self.time is None or travel_time == 0:
            return math.inf
        one_way = _exact_time(travel_time)
        whole, rest = divmod(self.time + one_way, 2 * one_way)
        return whole - (self.strict and rest == 0)


WHENEVER = Deadline(None)
AFTER_EVERY_TRIP = Fraction(10**30)


def limits_in_units(limits: Floats, scale: int) -> Floats:
    """A problem's capacities or vehicle loads as `Routes` holds them."""
    return np.where(np.isnan(limits), np.inf, np.rint(limits * scale))


@dataclass(frozen=True, eq=False)
class Routes:
    """Tables of one shape. NaN in `times` is no route; infinity in the others is no limit."""

    times: Floats
    capacities: Floats | None = None
    vehicle_loads: Floats | None = None

    @property
    def are_limited(self) -> bool:
        return self.capacities is not None or self.vehicle_loads is not None

    def __getitem__(self, index: Any) -> "Routes":
        capacities, loads = self.capacities, self.vehicle_loads
        return Routes(
            self.times[index],
            None if capacities is None else capacities[index],
            None if loads is None else loads[index],
        )

    def transposed(self) -> "Routes":
        capacities, loads = self.capacities, self.vehicle_loads
        return Routes(
            self.times.T,
            None if capacities is None else capacities.T,
            None if loads is None else loads.T,
        )

    def in_time(self, deadline: Deadline) -> Bools:
        """The routes that can carry something."""
        return self.times <= deadline.latest

    def carry(self, deadline: Deadline) -> Floats:
        """The most that each route can deliver in time."""
        most: Any = np.inf if self.capacities is None else self.capacities
        if self.vehicle_loads is not None:
            most = np.minimum(most, self.vehicle_loads * np.maximum(self._trips(deadline), 1))
        return np.where(self.in_time(deadline), most, 0.0)

    def carry_on(self, source: int, destination: int, deadline: Deadline) -> float:
        """`carry` for one route: an `int`, or infinity."""
        time = self.times.item(source, destination)
        if not time <= deadline.latest:
            return 0
        most = math.inf if self.capacities is None else self.capacities.item(source, destination)
        if self.vehicle_loads is not None:
            trips = deadline.trips(time)
            if trips < _ENDLESS_TRIPS:
                most = min(most, self.vehicle_loads.item(source, destination) * trips)
        return most if most == math.inf else int(most)

    def trips_for(self, source: int, destination: int, units: int) -> int:
        load = math.inf if self.vehicle_loads is None else self.vehicle_loads[source, destination]
        return 1 if load == math.inf else -(-units // int(load))

    def arrival(self, source: int, destination: int, units: int) -> tuple[Moment, int]:
        """When the last of `units` arrives, and how much arrives then."""
        time = self.times.item(source, destination)
        if self.vehicle_loads is None:
            return time, units
        trips = self.trips_for(source, destination, units)
        if trips == 1 or time == 0:
            return _exact_time(time), units
        sent_earlier = (trips - 1) * int(self.vehicle_loads[source, destination])
        return (2 * trips - 1) * _exact_time(time), units - sent_earlier

    def next_arrival(self, after: Fraction) -> Fraction:
        """The first moment after `after` when a trip can arrive. There must be one."""
        assert self.vehicle_loads is not None
        trips = self._trips(Deadline(after))
        coming = (trips == 0) | (np.isfinite(trips) & np.isfinite(self.vehicle_loads))
        coming &= ~np.isnan(self.times)
        legs, times = 2 * trips[coming] + 1, self.times[coming]
        roughly = legs * times
        near = roughly <= roughly.min() * (1 + FLOAT_ERROR)
        candidates = set(zip(legs[near].tolist(), times[near].tolist(), strict=True))
        return min(int(count) * _exact_time(time) for count, time in candidates)

    def _trips(self, deadline: Deadline) -> Floats:
        """`Deadline.trips` for every route: in floats, and exactly where they are too close."""
        by = math.inf if deadline.time is None else float(deadline.time)
        with np.errstate(all="ignore"):
            ratio = np.where(self.times == 0, np.inf, (by / self.times + 1) / 2)
            ratio[ratio >= _ENDLESS_TRIPS] = np.inf
            doubtful = np.abs(ratio - np.rint(ratio)) <= ratio * FLOAT_ERROR
        trips = np.floor(ratio)
        times, places = np.unique(self.times[doubtful], return_inverse=True)
        trips[doubtful] = np.array([deadline.trips(time) for time in times.tolist()])[places]
        return np.where(self.in_time(deadline), trips, 0.0)
