"""What the hurry costs: every efficient pair of time and total."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.limits import MAX_TRADEOFF_POINTS
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.routes import Deadline, RouteTable
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.transport.frontier import Point as Point
from tmtp_desktop.solver.transport.frontier import efficient_points


def tradeoff(
    problem: Problem,
    on_point: Callable[[Point], object] | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> list[Point]:
    """The efficient points, with time rising and total strictly falling; none if infeasible.

    `on_point` gets them as they are found, slowest first. Where costs have more decimals than
    the solver counts, it may get one that a later point beats and the result leaves out.

    Raises `Stopped`, and `InputError` for a draft, a fleet or over `MAX_TRADEOFF_POINTS` points.
    """
    if problem.has_fleet:
        raise InputError(
            "The trade-off cannot honour a number of vehicles. Solve with a few deadlines "
            "instead, or clear the number so that each route has a vehicle of its own."
        )
    fastest = solve(problem, should_stop=should_stop)
    if fastest.shares:  # the shares stay as they are, though each plan may round them its own way
        fastest = fastest.shares.ordinary
    if fastest.exact_time is None:
        return []
    points: list[Point] = []
    for found, point in enumerate(efficient_points(fastest, should_stop), start=1):
        if found == 1:
            cheapest, surely = point, _fewest_points(fastest, point, should_stop)
        if max(found, surely) > MAX_TRADEOFF_POINTS:
            raise InputError(
                f"The trade-off has more than {MAX_TRADEOFF_POINTS:,} points, which is the limit. "
                "Solve with a few deadlines instead, or use rounder times or larger vehicle loads."
            )
        while points and points[-1].total >= point.total:
            points.pop()
        points.append(point)
        if on_point is not None:
            on_point(point)
        if on_progress is not None:
            on_progress(_share_done(cheapest.exact_time, point.exact_time, fastest.exact_time))
    return points[::-1]


def _share_done(slowest: Fraction, now: Fraction, fastest: Fraction) -> float:
    # Points crowd towards the fastest plan, which the root makes up for.
    return 1.0 if now == fastest else 1 - math.sqrt((now - fastest) / (slowest - fastest))


def _fewest_points(fastest: Solution, cheapest: Point, should_stop: ShouldStop | None) -> float:
    """A lower bound, so that a point for each of a billion trips is refused without counting.

    Once every route has made its first trip, a later point only adds one trip to some routes.
    That saves at most their loads times what one loop can save on a unit.
    """
    problem = fastest.problem
    if VEHICLE_LOAD not in problem.sources.fields:
        return 0
    first_trips = RouteTable.of(problem).first_arrivals
    last_first_trip = first_trips.max(where=first_trips <= cheapest.time, initial=0)
    earliest = max(exact(last_first_trip), Point.of(fastest).exact_time)
    most_saved_on_a_unit = np.nanmax(problem.unit_costs) * min(problem.shape)
    fewest = 0.0
    # By halfway, large vehicles are often done, and only the small ones count.
    for start in (earliest, (earliest + cheapest.exact_time) / 2):
        if start < cheapest.exact_time and (loads := _loads_still_wanted(problem, start)):
            dearer = solve(problem, deadline=start, should_stop=should_stop, previous=fastest)
            if (saved := Point.of(dearer).total - cheapest.total) > 0:
                fewest = max(fewest, float(saved / (loads * most_saved_on_a_unit)))
    return fewest


def _loads_still_wanted(problem: Problem, after: Fraction) -> float:
    """The loads of one more trip on each route that has made its first, and can use another.

    A cheapest plan need put no more on a route than the larger amount at its two ends.
    """
    useful = np.maximum.outer(problem.sources.amounts, problem.destinations.amounts)
    if problem.capacities is not None:
        useful = np.fmin(useful, problem.capacities)
    carried = RouteTable.of(problem).carry(Deadline(after)) / problem.scale
    is_wanted = (carried > 0) & (carried < useful)
    return float(np.where(is_wanted, problem.sources[VEHICLE_LOAD][:, None], 0).sum())
