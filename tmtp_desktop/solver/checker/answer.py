"""The one entry to the checker, and the audit of a plan, its steps, its proof and its prices."""

import math
from fractions import Fraction
from operator import attrgetter

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints, chunks
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.checker.routes import RouteAudit, WrongAnswer, arrive, require
from tmtp_desktop.solver.checker.shares import check_shares
from tmtp_desktop.solver.checker.trips import check_trips
from tmtp_desktop.solver.claims import Certificate, Criterion
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.step import changes_of


def check(solution: Solution, should_stop: ShouldStop | None = None) -> Solution:
    """Give back any kind of answer, if its plan, figures, steps and evidence all hold.

    Raises `WrongAnswer`. What a search has proven, `Argument.SEARCH`, is not worked out again.
    """
    shares, deadline, claim = solution.shares, solution.deadline, solution.claims[Criterion.TIME]
    audit = _Audit(solution, should_stop, shares.ranged if shares else solution.problem)
    if shares is not None:
        check_shares(solution, shares)
    if (time := solution.exact_time) is None:
        require(not solution.shipments, "An answer with no time has shipments.")
        if not solution.is_searched:
            audit.proof(deadline, before=False)
        return solution
    audit.plan(time)
    require(deadline is None or time <= deadline, "It misses its deadline.")
    require(claim.gap >= 0, "The plan is faster than its bound.")
    is_exact = solution.timetable is None
    if shares is not None:
        # The ordinary answer has passed with its prices. This is its plan, less the dummy source.
        require(time == shares.ordinary.exact_time, "The time is not the best.")
        return solution
    if solution.proof or (is_exact and deadline is None and solution.shipments):
        audit.proof(time, before=True)
    if is_exact:
        audit.prices(time if deadline is None else deadline)
    return solution


class _Audit:
    """Quantities are floats that hold whole numbers of the problem's smallest decimal."""

    def __init__(self, solution: Solution, should_stop: ShouldStop | None, limits: Problem) -> None:
        self._solution = solution
        self._should_stop = should_stop
        self._problem = problem = solution.problem
        self._scale = 10**problem.decimals
        self._routes = RouteAudit(problem)
        self._carry, self._units = self._routes.carry, self._routes.units
        self._least = [self._units(limits.lines(side).lower) for side in Side]
        self._most = [self._units(limits.lines(side).upper) for side in Side]
        self._costs = problem.times if problem.costs is None else problem.costs
        sources, destinations, amounts, self._arrivals = (
            np.fromiter(map(attrgetter(name), solution.shipments), float)
            for name in ("source", "destination", "amount", "time")
        )
        self._used = sources.astype(np.int64), destinations.astype(np.int64)
        self._amounts = self._units(amounts)
        self._places = self._used[0] * problem.shape[1] + self._used[1]
        self._totals = [
            np.bincount(self._used[side], self._amounts, problem.shape[side]) for side in Side
        ]

    def plan(self, time: Fraction) -> None:
        self._limits()
        if (timetable := self._solution.timetable) is None:
            self._arrivals_by(time)
        else:
            check_trips(self._solution, timetable)
        self._total()
        self._steps()

    def _limits(self) -> None:
        require((np.diff(self._places) > 0).all(), "The shipments repeat or are out of order.")
        require((self._amounts > 0).all(), "A shipment is not positive.")
        most = self._carry(self._places, None)
        if self._solution.timetable is not None:  # whose trips are held to their due times exactly
            most = self._routes.capacities(self._places)
        require((self._amounts <= most).all(), "A route has too much.")
        for totals, least, most in zip(self._totals, self._least, self._most, strict=True):
            require(((least <= totals) & (totals <= most)).all(), "A line breaks its limit.")

    def _arrivals_by(self, time: Fraction) -> None:
        solution, amounts = self._solution, self._amounts
        require((amounts <= self._carry(self._places, time)).all(), "A shipment is late.")
        load = np.maximum(amounts - self._carry(self._places, time, before=True), 0).sum()
        require(load > 0 or (time == 0 and not amounts.size), "Nothing arrives at the time.")
        require(solution.load == load / self._scale, "The load is not the plan's.")
        arrivals = self._routes.arrivals(self._places, amounts)
        require(np.allclose(self._arrivals, arrivals, 1e-13, 0), "An arrival is not its trip's.")

    def _total(self) -> None:
        solution = self._solution
        total = math.fsum((self._costs[self._used] * self._amounts).tolist()) / self._scale
        require(
            solution.total is not None and math.isclose(solution.total, total, rel_tol=1e-13),
            "The total is not the plan's.",
        )

    def _steps(self) -> None:
        sources, destinations, changes = changes_of(self._solution.steps)
        order = np.argsort(places := sources * self._problem.shape[1] + destinations, kind="stable")
        places, changes = places[order], changes[order]
        firsts = np.flatnonzero(np.diff(places, prepend=-1))
        final = np.add.reduceat(changes, firsts)
        # With each route's sum taken off where the next begins, one running sum serves them all.
        changes[firsts[1:]] -= final[:-1]
        require((changes.cumsum() >= 0).all(), "A step makes a shipment negative.")
        require(
            np.array_equal(places[firsts][final > 0], self._places)
            and np.array_equal(final[final > 0], self._amounts),
            "The steps do not add up to the plan.",
        )

    def proof(self, time: Fraction | None, *, before: bool) -> None:
        if (proof := self._solution.proof) is None:
            raise WrongAnswer("The answer has no proof.")
        side, members = proof.side, np.unique(np.array(proof.members, dtype=np.int64))
        carried = self._routes.carried(side, members, time, before=before)
        required = self._least[side][members].sum()
        possible = np.minimum(carried, self._most[side.other]).sum()
        require(possible < required, "The proof's group is not short.")
        require(
            (proof.required, proof.possible) == (required / self._scale, possible / self._scale),
            "The proof's figures are not its group's.",
        )

    def prices(self, time: Fraction) -> None:
        """At the given prices, no unit more or less on any line or route is a gain."""
        solution = self._solution
        if (certificate := solution.certificate) is None:
            raise WrongAnswer("The answer has no prices.")
        load_prices, total_prices, _ = certificate
        if solution.deadline is None and solution.shipments:
            require(load_prices is not None, "The load has no prices.")
        for side, totals in enumerate(self._totals):
            sign = np.sign(total_prices[side])
            if load_prices is not None:
                sign = np.sign(2 * np.sign(load_prices[side]) + sign)
            require((totals <= self._least[side])[sign > 0].all(), "A line could move less.")
            require((totals >= self._most[side])[sign < 0].all(), "A line could move more.")
        last_unit = self._worth(certificate, self._places, self._amounts, time)
        require((last_unit <= 0).all(), "A route could carry less.")

        width, places, amounts = self._problem.shape[1], self._places, self._amounts
        for rows in chunks(*self._problem.shape):
            raise_if_stopped(self._should_stop)
            near = (
                np.flatnonzero(arrive(self._routes.first_arrivals[rows], time)) + rows.start * width
            )
            own = slice(*np.searchsorted(places, [rows.start * width, rows.stop * width]))
            next_unit = np.ones(len(near))
            next_unit[np.searchsorted(near, places[own])] += amounts[own]
            gains = np.flatnonzero(self._worth(certificate, near, next_unit, time) < 0)
            room = self._carry(near[gains], time)
            require((next_unit[gains] > room).all(), "A route could carry more.")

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
