"""What a search over trips adds to a solution: the trips, and how much is proven about them."""

from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

DEFAULT_SECONDS = 10.0
MAX_ROUTES = 100_000
MAX_TRIPS = 5_000

Round = tuple[int, tuple[int, ...]]
"""One vehicle's work: its source, and the destination of each trip."""


class Criterion(StrEnum):
    """What timetables are ranked by."""

    TIME = "time"
    TRIPS = "trips"
    TOTAL = "total"


class Trip(NamedTuple):
    """`source` and `destination` are indexes. Vehicles are numbered from 1 at each source."""

    source: int
    vehicle: int
    destination: int
    amount: float
    departs: float
    arrives: float

    @property
    def returns(self) -> float:
        """When the vehicle is back at its source."""
        return 2 * self.arrives - self.departs


@dataclass(frozen=True)
class Roster:
    """`trips` are in the order of source, vehicle and departure. No plan is faster than `bound`.

    A criterion is `proven` if no timetable is better by it, among those that are as good by the
    criteria before it. The solution's first `open_loop_steps` steps make the plan that has a
    vehicle for every trip, and the rest lead from that plan to this one.
    """

    trips: tuple[Trip, ...] = field(repr=False)
    bound: Fraction
    proven: frozenset[Criterion]
    open_loop_steps: int = 0

    def by_vehicle(self) -> dict[tuple[int, int], tuple[Trip, ...]]:
        """The trips of each source and vehicle number that has any."""
        groups = groupby(self.trips, lambda trip: (trip.source, trip.vehicle))
        return {vehicle: tuple(trips) for vehicle, trips in groups}

    def rounds(self) -> list[Round]:
        return [
            (source, tuple(trip.destination for trip in trips))
            for (source, _), trips in self.by_vehicle().items()
        ]
