"""The answers by linear programming, from the definitions alone. For small problems."""

import bisect
import math
from fractions import Fraction
from functools import partial

import numpy as np
from scipy.optimize import linprog

from tmtp_desktop.model.fields import DUE, LEAST, READY, TURNAROUND, VEHICLE_LOAD


def decimal(value):
    return Fraction(str(float(value)))


def bounds(lines):
    """The least and the most of each line."""
    return [
        (
            decimal({"<=": 0, "between": least}.get(relation, amount)),
            math.inf if relation == ">=" else decimal(amount),
        )
        for relation, amount, least in zip(
            lines.relations, lines.amounts, lines[LEAST], strict=True
        )
    ]


def arrival(problem, source, destination, trip):
    """When a route's trip, counted from 1, arrives."""
    ready, turnaround = (
        decimal(np.nan_to_num(problem.sources[field][source])) for field in (READY, TURNAROUND)
    )
    one_way = decimal(problem.times[source, destination])
    return ready + one_way + (trip - 1) * (2 * one_way + turnaround)


def carry(problem, source, destination, time=None, before=False):
    """What a route delivers by `time`, or before it, counted trip by trip."""
    if np.isnan(problem.times[source, destination]):
        return 0
    vehicle, due = problem.sources[VEHICLE_LOAD][source], problem.destinations[DUE][destination]
    at = partial(arrival, problem, source, destination)

    def in_time(moment):
        if not np.isnan(due) and moment > decimal(due):
            return False
        return time is None or moment < time or (moment == time and not before)

    if not in_time(at(1)):
        return 0
    most = math.inf
    if not np.isnan(vehicle) and at(2) > at(1) and not (time is None and np.isnan(due)):
        trips = 1
        while in_time(at(trips + 1)):
            trips += 1
        most = trips * decimal(vehicle)
    if problem.capacities is not None and not np.isnan(problem.capacities[source, destination]):
        most = min(most, decimal(problem.capacities[source, destination]))
    return most


def carry_table(problem, time=None, before=False):
    cells = [carry(problem, *route, time, before) for route in np.ndindex(problem.shape)]
    return np.array(cells, dtype=float)


def arrival_times(problem):
    """Every time at which the last delivery of a sensible plan can arrive, rising."""
    largest = max(problem.sources.amounts.max(), problem.destinations.amounts.max())
    times = {Fraction(0)}
    for (source, destination), time in np.ndenumerate(problem.times):
        if not np.isnan(time):
            vehicle = problem.sources[VEHICLE_LOAD][source]
            trips = 1 if np.isnan(vehicle) else math.ceil(largest / vehicle) + 1
            times |= {arrival(problem, source, destination, trip + 1) for trip in range(trips)}
    return sorted(times)


def _minimum(problem, early, late, objective, most_late=None):
    """Each route has two variables: what arrives early, and what arrives late."""
    m, n = problem.shape
    sums = np.tile(np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))]), 2)
    least, most = np.array(bounds(problem.sources) + bounds(problem.destinations), dtype=float).T
    rows, limits = [-sums, sums[most < np.inf]], [-least, most[most < np.inf]]
    if most_late is not None:
        rows.append([np.repeat([0, 1], m * n)])
        limits.append([most_late])
    upper = np.concatenate([early, late])
    result = linprog(
        objective,
        np.vstack(rows),
        np.concatenate(limits),
        bounds=np.c_[np.zeros(len(upper)), upper],
    )
    assert result.status in (0, 2), result.message
    return result.fun if result.status == 0 else None


def _costs(problem):
    return np.tile(
        np.nan_to_num(problem.times if problem.costs is None else problem.costs).ravel(), 2
    )


def least_total(problem, deadline=None):
    """Among plans done by `deadline`. None if there is none."""
    carried = carry_table(problem, deadline)
    return _minimum(problem, carried, np.zeros(len(carried)), _costs(problem))


def least_time(problem, total=math.inf):
    """Among plans that cost at most `total`. None if there is none."""

    def suffices(time):
        least = least_total(problem, time)
        return least is not None and least <= total + 1e-7

    times = arrival_times(problem)
    index = bisect.bisect_left(times, True, key=suffices)
    return times[index] if index < len(times) else None


def best(problem):
    """The least time, load and total, or None."""
    if (time := least_time(problem)) is None:
        return None
    whole, early = carry_table(problem, time), carry_table(problem, time, before=True)
    late = np.subtract(whole, early, out=np.zeros(len(whole)), where=whole > early)
    load = _minimum(problem, early, late, np.repeat([0, 1], len(whole)))
    return time, load, _minimum(problem, early, late, _costs(problem), load)


def efficient_points(problem):
    """Pairs of time and least total, with the total strictly falling."""
    points, cheapest = [], least_total(problem)
    for time in arrival_times(problem) if cheapest is not None else ():
        total = least_total(problem, time)
        if total is not None and (not points or total < points[-1][1] - 1e-7):
            points.append((time, total))
            if total < cheapest + 1e-7:
                break
    return points


def fair_amounts(problem, deadline=None):
    """Each destination's max-min amount, or None. Raise all, and settle those that cannot rise."""
    m, n = problem.shape
    rows, columns = np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))
    needs, least = problem.destinations.amounts, np.nan_to_num(problem.destinations[LEAST])
    lower, upper = np.array(bounds(problem.sources) + bounds(problem.destinations), dtype=float).T
    sums, limits = np.vstack([rows, columns]), np.r_[carry_table(problem, deadline), 1]
    settled = least.copy()

    def highest(rising):
        """The largest share that all of `rising` can have, while each keeps what is settled."""
        table = np.vstack([-rows, -columns, sums[upper < np.inf], -columns[rising]])
        share = np.r_[np.zeros(len(table) - len(rising)), needs[rising]]
        most = np.r_[-lower[:m], 1e-9 - settled, upper[upper < np.inf], np.zeros(len(rising))]
        objective = np.r_[np.zeros(m * n), -1]
        result = linprog(
            objective, np.c_[table, share], most, bounds=np.c_[np.zeros(len(limits)), limits]
        )
        return -result.fun if result.status == 0 else None

    if highest([]) is None:
        return None
    rising = np.flatnonzero(needs).tolist()
    while rising:
        share = highest(rising)
        settled[rising] = np.maximum(least[rising], share * needs[rising])
        rising = [at for at in rising if share < 1 - 1e-7 and highest([at]) > share + 1e-7]
    return settled
