"""Tiny problems with fleets, and their answers by trying every plan and every order of trips."""

import math
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from tests.oracle import bounds, decimal
from tmtp_desktop import Problem
from tmtp_desktop.model.fields import DUE, READY, TURNAROUND, VEHICLE_LOAD, VEHICLES

FEATURES = ("ranges", "ready", "due", "turnaround", "capacities", "costs", "mixed")


def tiny_problem(seed, features=FEATURES, *, fleets=True):
    """Amounts are whole and small. With "mixed", some sources have no fleet, or no load."""
    random = np.random.default_rng(seed)
    shape = m, n = [(1, 3), (2, 2), (2, 3), (2, 3), (3, 2)][random.integers(5)]
    divisor = random.choice([1, 1, 10, 3600])

    def sometimes(values, share, feature=None):
        is_given = random.random(np.shape(values)) < share * (feature in (None, *features))
        return np.where(is_given, values, np.nan)

    flows = random.integers(0, 3, shape)
    flows[random.integers(m, size=n), range(n)] += random.integers(0, 2, n)
    amounts = np.concatenate([flows.sum(axis=1), flows.sum(axis=0)])
    kinds = ["<=", "=", "=", ">=", *["between"] * 2 * ("ranges" in features)]
    relations = random.choice(kinds, m + n)
    least = np.where(relations == "between", amounts * 2 // 3, np.nan)
    amounts += np.isin(relations, ["<=", "between"]) * random.integers(0, 3, m + n)
    is_mixed = "mixed" in features
    loads = sometimes(random.integers(2, 5, m), 0.8 if is_mixed else 1)
    vehicles = sometimes(random.choice([1, 1, 2], m), 0.6 if is_mixed else 1)
    loads[0], vehicles[0] = 2, random.choice([1, 1, 2])
    times = sometimes(random.integers(random.choice([0, 1, 1]), 9, shape), 0.93)
    return Problem.from_arrays(
        times / divisor,
        amounts[:m],
        amounts[m:],
        relations[:m].tolist(),
        relations[m:].tolist(),
        supply_least=least[:m],
        demand_least=least[m:],
        costs=random.integers(0, 9, shape) / 2 if "costs" in features else None,
        capacities=sometimes(flows + random.integers(0, 2, shape), 0.4, "capacities"),
        vehicle_loads=loads,
        vehicles=vehicles + 0 * loads if fleets else None,
        ready=sometimes(random.integers(0, 12, m), 0.6, "ready") / divisor,
        turnaround=sometimes(random.integers(0, 5, m) + 0 * loads, 0.7, "turnaround") / divisor,
        due=sometimes(random.integers(6, 34, n), 0.6, "due") / divisor,
    )


class Figures(NamedTuple):
    time: Fraction
    trips: int
    total: Fraction
    receives: tuple[int, ...]


def as_time(value):
    """Times are whole numbers of 1/3600 or coarser, which a float only comes near."""
    return Fraction(round(np.nan_to_num(value) * 3600), 3600)


def every_plan(problem, deadline=None, limits=None):
    """The figures of each plan of whole amounts that the vehicles can drive."""
    limits = limits or bounds(problem.destinations)
    plans = {Figures(0, 0, 0, (0,) * problem.shape[1])}
    for source in range(problem.shape[0]):
        rows = list(_rows(problem, source, limits, deadline))
        plans = {
            Figures(max(a.time, b.time), a.trips + b.trips, a.total + b.total, receives)
            for a, b in product(plans, rows)
            for receives in [tuple(map(sum, zip(a.receives, b.receives, strict=True)))]
            if all(got <= most for got, (_, most) in zip(receives, limits, strict=True))
        }
    return [
        plan
        for plan in plans
        if all(got >= least for got, (least, _) in zip(plan.receives, limits, strict=True))
    ]


def _rows(problem, source, limits, deadline):
    least, most = bounds(problem.sources)[source]
    load, choices = problem.sources[VEHICLE_LOAD][source], []
    for end, (_, room) in enumerate(limits):
        top = min(most, room, max(least, int(problem.destinations.amounts[end])))
        if problem.capacities is not None:
            top = np.fmin(float(top), problem.capacities[source, end])
        choices.append(range(1 if np.isnan(problem.times[source, end]) else int(top) + 1))
    soonest = _driver(problem, source, deadline)
    costs = np.nan_to_num(problem.unit_costs[source])
    costs = list(map(as_time if problem.costs is None else decimal, costs))
    for row in product(*choices):
        counts = tuple(min(x, 1) if np.isnan(load) else math.ceil(x / load) for x in row)
        if least <= sum(row) <= most and (time := soonest(counts)) < math.inf:
            total = sum(cost * x for cost, x in zip(costs, row, strict=True))
            yield Figures(time, sum(counts), total, row)


def _driver(problem, source, deadline):
    """A function from the trips to each destination to when the source can be done with them."""
    ready, turnaround = (as_time(problem.sources[field][source]) for field in (READY, TURNAROUND))
    travel = list(map(as_time, problem.times[source]))
    due = [math.inf if np.isnan(each) else as_time(each) for each in problem.destinations[DUE]]
    due = [min(each, math.inf if deadline is None else deadline) for each in due]

    def drive(stops):
        clock, arrives = ready, 0
        for stop in stops:
            if (arrives := clock + travel[stop]) > due[stop]:
                return math.inf
            clock = arrives + travel[stop] + turnaround
        return arrives

    @cache
    def by_fleet(counts, vehicles):
        if vehicles == 1:
            stops = [end for end, count in enumerate(counts) for _ in range(count)]
            return min(map(drive, set(permutations(stops))))
        return min(
            max(by_fleet(own, 1), by_fleet(tuple(np.subtract(counts, own)), vehicles - 1))
            for own in product(*(range(count + 1) for count in counts))
        )

    if np.isnan(vehicles := problem.sources[VEHICLES][source]):
        return lambda counts: max(drive([end] * count) for end, count in enumerate(counts))
    return lambda counts: by_fleet(counts, int(vehicles))
