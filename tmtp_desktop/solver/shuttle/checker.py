"""Check a timetable against its problem, sharing no logic with the search that found it.

Everything that the answer says of its own plan is checked, in exact arithmetic. What it says of
other plans, the bound and what is proven, rests on the open loops and on HiGHS.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.fields import DUE, READY, TURNAROUND, VEHICLE_LOAD, VEHICLES
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.checker.routes import require
from tmtp_desktop.solver.shuttle.roster import Roster, Trip
from tmtp_desktop.solver.solution import Solution, Status
from tmtp_desktop.solver.step import Route, crossings


def check_roster(solution: Solution, stand_in: int | None = None) -> None:
    """Raise `WrongAnswer` unless the vehicles can drive the trips, and these are the plan."""
    roster, problem = solution.roster, solution.problem
    assert roster is not None
    arrivals = list(_driven(solution, roster))
    time = max((arrives for _, arrives in arrivals), default=Fraction(0))
    require(solution.exact_time == time, "The time is not the last arrival.")
    require(solution.deadline is None or time <= solution.deadline, "The deadline is missed.")
    require(roster.bound <= time, "The plan is faster than its bound.")
    status = Status.OPTIMAL if roster.bound == time else Status.FEASIBLE
    require(solution.status is status, "The status does not follow from the bound.")
    load = sum(_units(solution, trip.amount) for trip, arrives in arrivals if arrives == time)
    require(solution.load == load / problem.scale, "The load is not the plan's.")
    _check_sums(solution, roster, stand_in)
    plan = {(i, j): _units(solution, amount) for i, j, amount, _, _ in solution.shipments}
    require(len(plan) == len(solution.shipments), "A shipment is listed twice.")
    _check_plan(solution, plan)
    _check_steps(solution, plan)


def _driven(solution: Solution, roster: Roster) -> Iterator[tuple[Trip, Fraction]]:
    """Follow each vehicle, which leaves as soon as it can. Give each trip its exact arrival."""
    problem, sources = solution.problem, solution.problem.sources
    as_fraction = cache(lambda value: Fraction(0) if math.isnan(value) else exact(value))
    free_at: dict[tuple[int, int], Fraction] = {}
    route_of: dict[tuple[int, int], int] = {}
    vehicle_on: dict[Route, int] = {}
    for trip in roster.trips:
        source, number, destination = trip[:3]
        vehicle, route = (source, number), (source, destination)
        require(not math.isnan(problem.times[route]), "A trip has no route.")
        require(number >= 1 and not number > sources[VEHICLES][source], "A vehicle is not there.")
        if math.isnan(sources[VEHICLES][source]):
            require(route_of.setdefault(vehicle, destination) == destination, "A vehicle strays.")
            require(vehicle_on.setdefault(route, number) == number, "A route has two vehicles.")
        load = sources[VEHICLE_LOAD][source]
        require(trip.amount > 0 and not trip.amount > load, "A trip is empty or overloaded.")
        require(not (math.isnan(load) and vehicle in free_at), "A shipment is split into trips.")
        departs = free_at.get(vehicle, as_fraction(sources[READY][source]))
        travel = as_fraction(problem.times[route])
        arrives = departs + travel
        free_at[vehicle] = arrives + travel + as_fraction(sources[TURNAROUND][source])
        require(trip[4:] == (plain(departs), plain(arrives)), "A trip's times are not its own.")
        due = problem.destinations[DUE][destination]
        require(math.isnan(due) or arrives <= as_fraction(due), "A trip is overdue.")
        yield trip, arrives


def _check_sums(solution: Solution, roster: Roster, stand_in: int | None) -> None:
    on_route: defaultdict[Route, list[Trip]] = defaultdict(list)
    for trip in roster.trips:
        on_route[trip.source, trip.destination].append(trip)
    sums = {
        route: (
            sum(_units(solution, trip.amount) for trip in trips),
            max(trip.arrives for trip in trips),
            len(trips),
        )
        for route, trips in on_route.items()
    }
    shipped = {
        (source, destination): (_units(solution, amount), time, trips)
        for source, destination, amount, time, trips in solution.shipments
        if source != stand_in
    }
    require(sums == shipped, "The trips do not add up to the shipments.")


def _check_plan(solution: Solution, plan: dict[Route, int]) -> None:
    problem, scale = solution.problem, solution.problem.scale
    for side in Side:
        lines, totals = problem.lines(side), [0] * problem.shape[side]
        for route, units in plan.items():
            totals[route[side]] += units
        for least, total, most in zip(lines.lower, totals, lines.upper, strict=True):
            require(least <= total / scale <= most, "A line breaks its limit.")
    if (capacities := problem.capacities) is not None:
        for route, units in plan.items():
            require(not units / scale > capacities[route], "A route has too much.")
    cost = math.fsum(problem.unit_costs[route] * units for route, units in plan.items()) / scale
    require(
        solution.total is not None and math.isclose(solution.total, cost, rel_tol=1e-13),
        "The total is not the plan's.",
    )


def _check_steps(solution: Solution, plan: dict[Route, int]) -> None:
    replayed: Counter[Route] = Counter()
    for step in solution.steps:
        for source, destination, sign in crossings(step.path):
            replayed[source, destination] += sign * step.units
            require(replayed[source, destination] >= 0, "A step makes a shipment negative.")
    require(+replayed == plan, "The steps do not add up to the plan.")


def _units(solution: Solution, amount: float) -> int:
    return round(amount * solution.problem.scale)
