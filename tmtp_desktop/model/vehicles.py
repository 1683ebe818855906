"""Vehicles. A source's vehicle load and number of vehicles are shorthand for so many alike."""

import math
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from tmtp_desktop.model.decimals import exact, sum_of_times
from tmtp_desktop.model.fields import READY, TURNAROUND, VEHICLE_LOAD, VEHICLES, LineField
from tmtp_desktop.model.problem import Problem


class Vehicle(NamedTuple):
    """Vehicles are numbered from 1 at their `home`, which is a source.

    One that is not `in_fleet` belongs to a single route. With an infinite `payload`, it takes all
    of that route's goods in one trip.
    """

    home: int
    number: int
    in_fleet: bool
    payload: float
    ready: float
    turnaround: float

    @classmethod
    def of(cls, problem: Problem, home: int, number: int = 1) -> Self:
        def given(field: LineField, otherwise: float) -> float:
            value: float = problem.sources[field].item(home)
            return otherwise if math.isnan(value) else value

        times = given(READY, 0), given(TURNAROUND, 0)
        return cls(home, number, given(VEHICLES, 0) > 0, given(VEHICLE_LOAD, math.inf), *times)

    @property
    def has_payload(self) -> bool:
        return self.payload < math.inf

    def trips_for(self, amount: float) -> int:
        return math.ceil(exact(amount) / exact(self.payload)) if amount > self.payload else 1

    def arrival(self, travel_time: float, trip: int) -> Fraction:
        """When a trip arrives, counted from 1, if the vehicle keeps to one route."""
        first = sum_of_times(np.array(self.ready), np.array(travel_time)).item()
        return exact(first) + (trip - 1) * (2 * exact(travel_time) + exact(self.turnaround))

    def travel_time(self, arrival: Fraction, trip: int) -> Fraction:
        """The travel time at which that trip would arrive just then. It can be negative."""
        return (arrival - exact(self.ready) - (trip - 1) * exact(self.turnaround)) / (2 * trip - 1)


def fleet_sizes(problem: Problem) -> dict[int, int]:
    """The number of vehicles at each source that has a fleet."""
    counts = problem.sources[VEHICLES]
    return {home: int(counts[home]) for home in np.flatnonzero(counts > 0).tolist()}
