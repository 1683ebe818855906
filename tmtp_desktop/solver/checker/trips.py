"""Follow each vehicle through a timetable, in exact arithmetic and from the problem alone."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache

from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.fields import DUE
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.vehicles import Vehicle, fleet_sizes
from tmtp_desktop.solver.checker.routes import require
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.schedule import Stop, Trip
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.step import Route


def check_trips(solution: Solution, trips: Sequence[Trip]) -> None:
    """Raise `WrongAnswer` unless the vehicles can drive the trips, and these are the plan."""
    scale, on_route = solution.problem.scale, defaultdict[Route, list[Stop]](list)
    for route, stop in _driven(solution.problem, trips):
        on_route[route].append(stop)
    stops = [stop for each in on_route.values() for stop in each]
    time = max((stop.exact_arrival for stop in stops), default=Fraction(0))
    require(solution.exact_time == time, "The time is not the last arrival.")
    load = sum(round(stop.amount * scale) for stop in stops if stop.exact_arrival == time)
    require(solution.load == load / scale, "The load is not the plan's.")
    require(solution.claims[Criterion.TRIPS].value == len(trips), "The trips are miscounted.")
    sums = {
        route: (sum(round(s.amount * scale) for s in own), max(s.arrives for s in own), len(own))
        for route, own in on_route.items()
    }
    shipped = {s.route: (round(s.amount * scale), s.time, s.trips) for s in solution.shipments}
    require(sums == shipped, "The trips do not add up to the shipments.")


def _driven(problem: Problem, trips: Sequence[Trip]) -> Iterator[tuple[Route, Stop]]:
    """Each vehicle leaves as soon as it can."""
    fleets, as_fraction = fleet_sizes(problem), cache(exact)
    free_at: dict[Vehicle, Fraction] = {}
    route_of: dict[Vehicle, Route] = {}
    vehicle_on: dict[Route, Vehicle] = {}
    for trip in trips:
        require(len(trip.stops) == 1, "A trip does not have one stop.")
        vehicle, (stop,) = trip.vehicle, trip.stops
        route = vehicle.home, stop.destination
        require(not math.isnan(problem.times[route]), "A trip has no route.")
        is_there = 1 <= vehicle.number <= fleets.get(vehicle.home, math.inf)
        is_there &= vehicle == Vehicle.of(problem, vehicle.home, vehicle.number)
        require(is_there, "A vehicle is not there.")
        if not vehicle.in_fleet:
            require(route_of.setdefault(vehicle, route) == route, "A vehicle strays.")
            require(vehicle_on.setdefault(route, vehicle) == vehicle, "A route has two vehicles.")
        require(0 < stop.amount <= vehicle.payload, "A trip is empty or overloaded.")
        units = round(stop.amount * problem.scale)
        require(stop.amount == units / problem.scale, "A trip's amount is not in whole units.")
        require(vehicle.has_payload or vehicle not in free_at, "A shipment is split into trips.")
        departs = free_at.get(vehicle, as_fraction(vehicle.ready))
        travel = as_fraction(problem.times.item(route))
        arrives, returns = departs + travel, departs + 2 * travel
        free_at[vehicle] = returns + as_fraction(vehicle.turnaround)
        told = trip.departs, stop.arrives, trip.returns, stop.exact_arrival
        times = plain(departs), plain(arrives), plain(returns), arrives
        require(told == times, "A trip's times are not its own.")
        due = problem.destinations[DUE].item(stop.destination)
        require(math.isnan(due) or arrives <= as_fraction(due), "A trip is overdue.")
        yield route, stop
