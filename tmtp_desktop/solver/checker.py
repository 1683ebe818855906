"""Check an answer against its problem, sharing no logic with the code that found it."""

import math
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints, chunks
from tmtp_desktop.model.decimals import exact, significant
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.lines import Side
from tmtp_desktop.solver.solution import Certificate, Goal, Solution, Status
from tmtp_desktop.solver.step import changes_of


class WrongAnswer(RuntimeError):
    """The solver is at fault, not the input."""


def check(solution: Solution, should_stop: ShouldStop | None = None) -> None:
    """Raise `WrongAnswer` unless the plan, its figures, its steps and its proofs all hold."""
    audit = _Audit(solution, should_stop)
    if solution.status is Status.INFEASIBLE:
        audit.proof(solution.deadline, before=False)
        return
    time, certificate = solution.exact_time, solution.certificate
    if time is None or certificate is None:
        raise WrongAnswer("The answer has no time or no prices.")
    audit.limits()
    audit.figures(time)
    audit.steps()
    _require(solution.deadline is None or time <= solution.deadline, "It misses its deadline.")
    if solution.goal is Goal.TOTAL:
        assert solution.deadline is not None
        time = solution.deadline
    elif solution.shipments:
        audit.proof(time, before=True)
        _require(certificate.load_prices is not None, "The load has no prices.")
    audit.prices(certificate, time)


def _require(holds: Any, complaint: str) -> None:
    if not holds:
        raise WrongAnswer(complaint)


class _Audit:
    """Quantities are floats that hold whole numbers of the problem's smallest decimal."""

    def __init__(self, solution: Solution, should_stop: ShouldStop | None) -> None:
        self._solution = solution
        self._should_stop = should_stop
        self._problem = problem = solution.problem
        self._scale = 10**problem.decimals
        self._least = [self._units(problem.lines(side).lower) for side in Side]
        self._most = [self._units(problem.lines(side).upper) for side in Side]
        self._vehicles = self._units(problem.sources.vehicle_loads)
        self._has_vehicles = np.isfinite(self._vehicles).any()
        self._costs = problem.times if problem.costs is None else problem.costs
        table = np.fromiter(chain.from_iterable(solution.shipments), float).reshape(-1, 5)
        self._used = table[:, 0].astype(np.int64), table[:, 1].astype(np.int64)
        self._amounts, self._arrivals = self._units(table[:, 2]), table[:, 3]
        self._places = self._used[0] * problem.shape[1] + self._used[1]
        self._totals = [
            np.bincount(self._used[side], self._amounts, problem.shape[side]) for side in Side
        ]

    def limits(self) -> None:
        _require((np.diff(self._places) > 0).all(), "The shipments repeat or are out of order.")
        _require((self._amounts > 0).all(), "A shipment is not positive.")
        _require((self._amounts <= self._carry(self._places, None)).all(), "A route has too much.")
        for totals, least, most in zip(self._totals, self._least, self._most, strict=True):
            _require(((least <= totals) & (totals <= most)).all(), "A line breaks its limit.")

    def figures(self, time: Fraction) -> None:
        solution, amounts = self._solution, self._amounts
        _require((amounts <= self._carry(self._places, time)).all(), "A shipment is late.")
        load = np.maximum(amounts - self._carry(self._places, time, before=True), 0).sum()
        _require(load > 0 or (time == 0 and not amounts.size), "Nothing arrives at the time.")
        _require(solution.load == load / self._scale, "The load is not the plan's.")
        trips = np.maximum(np.ceil(amounts / self._vehicles[self._used[0]]), 1)
        arrivals = (2 * trips - 1) * self._problem.times[self._used]
        _require(np.allclose(self._arrivals, arrivals, 1e-13, 0), "An arrival is not its trip's.")
        total = math.fsum((self._costs[self._used] * amounts).tolist()) / self._scale
        _require(
            solution.total is not None and math.isclose(solution.total, total, rel_tol=1e-13),
            "The total is not the plan's.",
        )

    def steps(self) -> None:
        sources, destinations, changes = changes_of(self._solution.steps)
        order = np.argsort(places := sources * self._problem.shape[1] + destinations, kind="stable")
        places, changes = places[order], changes[order]
        firsts = np.flatnonzero(np.diff(places, prepend=-1))
        final = np.add.reduceat(changes, firsts)
        # With each route's sum taken off where the next begins, one running sum serves them all.
        changes[firsts[1:]] -= final[:-1]
        _require((changes.cumsum() >= 0).all(), "A step makes a shipment negative.")
        _require(
            np.array_equal(places[firsts][final > 0], self._places)
            and np.array_equal(final[final > 0], self._amounts),
            "The steps do not add up to the plan.",
        )

    def proof(self, time: Fraction | None, *, before: bool) -> None:
        if (proof := self._solution.proof) is None:
            raise WrongAnswer("The answer has no proof.")
        side, members = proof.side, np.unique(np.array(proof.members, dtype=np.int64))
        others = np.arange(self._problem.shape[side.other])
        carried = np.zeros(len(others))
        for part in chunks(len(members), len(others)):
            own = members[part, None]
            rows, columns = (own, others) if side is Side.SOURCES else (others, own)
            places = rows * self._problem.shape[1] + columns
            carried += self._carry(places, time, before=before).sum(axis=0)
        required = self._least[side][members].sum()
        possible = np.minimum(carried, self._most[side.other]).sum()
        _require(possible < required, "The proof's group is not short.")
        _require(
            (proof.required, proof.possible) == (required / self._scale, possible / self._scale),
            "The proof's figures are not its group's.",
        )

    def prices(self, certificate: Certificate, time: Fraction) -> None:
        """At the given prices, no unit more or less on any line or route is a gain."""
        load_prices, total_prices, _ = certificate
        for side, totals in enumerate(self._totals):
            sign = np.sign(total_prices[side])
            if load_prices is not None:
                sign = np.sign(2 * np.sign(load_prices[side]) + sign)
            _require((totals <= self._least[side])[sign > 0].all(), "A line could move less.")
            _require((totals >= self._most[side])[sign < 0].all(), "A line could move more.")
        last_unit = self._worth(certificate, self._places, self._amounts, time)
        _require((last_unit <= 0).all(), "A route could carry less.")

        width, places, amounts = self._problem.shape[1], self._places, self._amounts
        for rows in chunks(*self._problem.shape):
            raise_if_stopped(self._should_stop)
            near = np.flatnonzero(_arrive(self._problem.times[rows], time)) + rows.start * width
            own = slice(*np.searchsorted(places, [rows.start * width, rows.stop * width]))
            next_unit = np.ones(len(near))
            next_unit[np.searchsorted(near, places[own])] += amounts[own]
            gains = np.flatnonzero(self._worth(certificate, near, next_unit, time) < 0)
            room = self._carry(near[gains], time)
            _require((next_unit[gains] > room).all(), "A route could carry more.")

    def _worth(self, certificate: Certificate, places: Ints, unit: Floats, time: Fraction) -> Ints:
        """Negative where a route's `unit`-th unit is a gain: in load, or failing that in total."""
        load_prices, total_prices, cost_scale = certificate
        rows = places // self._problem.shape[1]
        columns = places - rows * self._problem.shape[1]
        worth: Ints = np.rint(self._costs.take(places) * cost_scale).astype(np.int64)
        worth -= total_prices[0].take(rows) + total_prices[1].take(columns)
        if load_prices is None:
            return worth
        is_late = unit > self._carry(places, time, before=True)
        in_load = is_late - load_prices[0].take(rows) - load_prices[1].take(columns)
        return np.where(in_load == 0, worth, in_load)

    def _units(self, values: Floats) -> Floats:
        """NaN, which is no limit, becomes infinity."""
        return np.where(np.isnan(values), np.inf, np.rint(values * self._scale))

    def _carry(self, places: Ints, time: Fraction | None, *, before: bool = False) -> Floats:
        """The most that the routes at flat `places` deliver by `time`, or before it."""
        problem, times = self._problem, self._problem.times.take(places)
        if time is None:
            most = np.where(np.isnan(times), 0.0, np.inf)
        elif not self._has_vehicles:
            most = np.where(_arrive(times, time, before=before), np.inf, 0.0)
        else:
            near = _arrive(times, time)
            distinct, which = np.unique(times[near], return_inverse=True)
            trips = np.zeros(times.shape)
            trips[near] = np.array([_trips(t, time, before) for t in distinct.tolist()])[which]
            most = np.multiply(
                trips, self._vehicles[places // problem.shape[1]], out=trips, where=trips > 0
            )
        if problem.capacities is not None:
            most = np.minimum(most, self._units(problem.capacities.take(places)))
        return most


def _arrive(travel_times: Floats, time: Fraction, *, before: bool = False) -> Bools:
    """Which first trips arrive by `time`, or before it. Travel times have 15 digits."""
    nearest = significant(float(time))
    counts = exact(nearest) < time if before else exact(nearest) <= time
    return travel_times <= nearest if counts else travel_times < nearest


def _trips(travel_time: float, time: Fraction, before: bool) -> float:
    """How many of the odd multiples of `travel_time` are at most `time`, or below it."""
    if travel_time == 0:
        return math.inf if time > 0 or not before else 0
    one_way = exact(travel_time)
    legs = (time.numerator * one_way.denominator - before) // (time.denominator * one_way.numerator)
    return min((legs + 1) // 2, 2.0**60)
