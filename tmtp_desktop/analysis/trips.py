"""A plan trip by trip, with departures and arrivals: what a source's staff work from."""

from collections.abc import Iterator
from itertools import groupby

from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.shuttle.roster import Trip
from tmtp_desktop.solver.solution import Shipment, Solution
from tmtp_desktop.solver.timetable import Schedule

MOST_TRIPS_LISTED = 100_000
"""A plan can have billions of trips. Past this, a report lists only its shipments."""


def trips(solution: Solution, source: int | None = None) -> Iterator[Trip]:
    """All the trips, or those of one source, by source, vehicle and departure.

    Without a fleet, each route has a vehicle of its own, which takes its full loads first.
    """
    if solution.roster:
        yield from (trip for trip in solution.roster.trips if source in (None, trip.source))
        return
    for each, shipments in groupby(solution.shipments, lambda shipment: shipment.source):
        if source in (None, each):
            for vehicle, shipment in enumerate(shipments, start=1):
                yield from _shuttle(solution.problem, shipment, vehicle)


def trip_count(solution: Solution) -> int:
    return sum(shipment.trips for shipment in solution.shipments)


def _shuttle(problem: Problem, shipment: Shipment, vehicle: int) -> Iterator[Trip]:
    source, destination, amount, _, count = shipment
    schedule, travel_time = Schedule.of(problem, source), problem.times.item(source, destination)
    for trip in range(1, count + 1):
        load = exact(schedule.load if trip < count else amount)
        if trip == count > 1:
            load -= (count - 1) * exact(schedule.load)
        arrives = schedule.arrival(travel_time, trip)
        departs = arrives - exact(travel_time)
        yield Trip(source, vehicle, destination, plain(load), plain(departs), plain(arrives))
