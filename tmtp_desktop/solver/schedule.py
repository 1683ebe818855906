"""Trips and their stops. Every view and report reads these, whichever way they were found."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.step import Route

Drop = tuple[int, float]
"""A destination, and the amount to leave there."""


class Stop(NamedTuple):
    destination: int
    amount: float
    arrives: float
    exact_arrival: Fraction


class Trip(NamedTuple):
    """From the vehicle's home to its stops, and home again."""

    vehicle: Vehicle
    departs: float
    stops: tuple[Stop, ...]
    returns: float

    @property
    def routes(self) -> list[Route]:
        return [(self.vehicle.home, stop.destination) for stop in self.stops]


def drive(
    problem: Problem, vehicle: Vehicle, drops: Iterable[Drop], departs: Fraction | None = None
) -> Iterator[Trip]:
    """A trip for each drop in turn, as early as can be. The first `departs` then, if given."""
    departs = exact(vehicle.ready) if departs is None else departs
    turnaround = exact(vehicle.turnaround)
    for destination, amount in drops:
        travel = exact(problem.times.item(vehicle.home, destination))
        arrives = departs + travel
        returns = arrives + travel
        stop = Stop(destination, amount, plain(arrives), arrives)
        yield Trip(vehicle, plain(departs), (stop,), plain(returns))
        departs = returns + turnaround


def shuttle(problem: Problem, vehicle: Vehicle, destination: int, amount: float) -> Iterator[Trip]:
    """The trips of a route's own vehicle, which takes its full loads first."""
    travel, full = problem.times.item(vehicle.home, destination), vehicle.trips_for(amount) - 1
    rest = plain(exact(amount) - full * exact(vehicle.payload)) if full else amount
    drops = ((destination, plain(vehicle.payload) if k < full else rest) for k in range(full + 1))
    # The open loops round a first arrival to 15 digits, and the trips must agree with them.
    return drive(problem, vehicle, drops, vehicle.arrival(travel, 1) - exact(travel))


def stops_of(trips: Iterable[Trip]) -> Iterator[tuple[Trip, Stop]]:
    return ((trip, stop) for trip in trips for stop in trip.stops)
