"""How much has arrived by each moment."""

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import FLOAT_ERROR, exact
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.timetable import Deadline, Timetable

# Finer than a printed chart can show.
MOST_MOMENTS = 600
# Lets a trip count at its own moment, though 3 × 0.1 is a hair over 0.3 in floats.
_HAIR = 1 + FLOAT_ERROR


def arrivals(solution: Solution) -> tuple[Floats, Floats]:
    """Rising moments that end at the plan's time, and the amount that has arrived by each.

    They are the moments when trips arrive, or evenly spaced if there are too many trips.
    The plan must have a shipment.
    """
    if solution.roster:
        times, loads = np.array(
            [(each.arrives, each.amount) for each in solution.roster.trips], float
        ).T
        moments, which = np.unique(times, return_inverse=True)
        return moments, np.bincount(which, loads).cumsum()
    problem = solution.problem
    sources, destinations, amounts, last, trips = map(
        np.array, zip(*solution.shipments, strict=True)
    )
    last = last.astype(float)  # a whole time past 64 bits makes an array of objects
    timetable = Timetable.of(problem, (sources, destinations))
    moments = np.unique(np.linspace(0, last.max(), MOST_MOMENTS))
    if trips.sum(dtype=float) <= MOST_MOMENTS:
        each_route = map(np.linspace, timetable.first_arrivals, last, trips)
        moments = np.unique(np.concatenate(list(each_route)))
    carried = (timetable.carry(Deadline(exact(each * _HAIR))) / problem.scale for each in moments)
    return moments, np.array([np.minimum(each, amounts).sum() for each in carried])
