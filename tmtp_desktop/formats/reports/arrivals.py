"""How much has arrived by each moment."""

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import FLOAT_ERROR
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
    problem = solution.problem
    sources, destinations, amounts, last, trips = map(
        np.array, zip(*solution.shipments, strict=True)
    )
    last = last.astype(float)  # a whole time past 64 bits makes an array of objects
    one_way = problem.times[sources, destinations]
    if trips.sum(dtype=float) <= MOST_MOMENTS:
        each = [
            np.linspace(first, end, count)
            for first, end, count in zip(one_way, last, trips, strict=True)
        ]
        moments = np.unique(np.concatenate(each))
    else:
        moments = np.unique(np.linspace(0, last.max(), MOST_MOMENTS))
    loads = problem.sources.vehicle_loads[sources]

    def arrived_by(moment: float) -> float:
        done = last <= moment
        under_way = ~done & (trips > 1)  # so they have a vehicle load, and take some time
        trips_in = np.floor((moment / one_way[under_way] + 1) / 2)
        partly = np.minimum(trips_in * loads[under_way], amounts[under_way])
        return float(amounts[done].sum() + partly.sum())

    return moments, np.array([arrived_by(moment * _HAIR) for moment in moments])
