"""How much has arrived by each moment."""

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import FLOAT_ERROR, exact
from tmtp_desktop.solver.routes import Deadline, RouteTable
from tmtp_desktop.solver.schedule import stops_of
from tmtp_desktop.solver.solution import Solution

# Finer than a printed chart can show.
MOST_MOMENTS = 600
# Lets a trip count at its own moment, though 3 × 0.1 is a hair over 0.3 in floats.
_HAIR = 1 + FLOAT_ERROR


def arrivals(solution: Solution) -> tuple[Floats, Floats]:
    """Rising moments that end at the plan's time, and the amount that has arrived by each.

    They are the moments when trips arrive, or evenly spaced if there are too many trips.
    The plan must have a shipment.
    """
    if solution.timetable or solution.trip_count <= MOST_MOMENTS:
        stops = [(stop.arrives, stop.amount) for _, stop in stops_of(solution.trips())]
        times, amounts = np.array(stops, float).T
        moments, which = np.unique(times, return_inverse=True)
        return moments, np.bincount(which, amounts).cumsum()
    problem = solution.problem
    routes = RouteTable.of(problem, tuple(np.array([each.route for each in solution.shipments]).T))
    amounts = np.array([each.amount for each in solution.shipments])
    moments = np.unique(np.linspace(0, float(solution.time or 0), MOST_MOMENTS))
    carried = (routes.carry(Deadline(exact(each * _HAIR))) / problem.scale for each in moments)
    return moments, np.array([np.minimum(each, amounts).sum() for each in carried])
