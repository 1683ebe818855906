"""The planner's own plan: its three measures, the limits it breaks, and what improving it gains."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.compare import rise_or_fall
from tmtp_desktop.analysis.explanation import MOVE, limit_in_words, total_noun
from tmtp_desktop.analysis.shortage import lower_bounds
from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.decimals import plain, significant
from tmtp_desktop.model.fields import DUE
from tmtp_desktop.model.problem import SHARE, Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, isolated, listed, moment, number, quantity, trimmed
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.routes import WHENEVER, RouteTable
from tmtp_desktop.solver.solution import Solution

MOST_ROUTES_LISTED = 1000
FLEET_IGNORED = "Your plan does not say which vehicle goes where, so its time is not the fleet's."


class Breach(NamedTuple):
    """A broken limit and its place: both indexes for a route, one of them for a line."""

    text: str
    source: int | None
    destination: int | None


class PlanReview(NamedTuple):
    """The measures leave out whatever the plan puts on missing routes.

    `slowest` has the sources and the destinations of the routes that arrive last.
    """

    time: float
    load: float
    total: float
    breaches: tuple[Breach, ...]
    slowest: tuple[Ints, Ints]
    broken: int
    """How many limits are broken, listed or not."""


def review_plan(problem: Problem) -> PlanReview:
    """Measure the problem's plan. No plan is an empty one, and a missing amount is no limit.

    Past `MOST_ROUTES_LISTED` broken routes, one breach with no place counts the rest.
    """
    plan = _OwnPlan(problem)
    time, load, slowest = plan.slowest()
    routes = plan.broken_routes()
    lines = [breach for side in Side for breach in plan.line_breaches(side)]
    breaches = (*plan.route_breaches(routes), *lines)
    return PlanReview(plain(time), load, plan.total(), breaches, slowest, len(routes) + len(lines))


def gain(solution: Solution) -> str:
    """How the solution compares with the problem's own plan. Empty if either is missing."""
    problem = solution.problem
    if solution.time is None or solution.load is None or solution.total is None:
        return ""
    if problem.plan is None or not problem.plan.any():
        return ""
    if problem.has_fleet:
        return FLEET_IGNORED
    own, unit = review_plan(problem), problem.time_unit
    differences = [rise_or_fall("the time", own.time, solution.time, unit)]
    if own.time == solution.time:
        differences.append(rise_or_fall("the amount that arrives last", own.load, solution.load))
    totals = trimmed(own.total), trimmed(solution.total)
    differences.append(rise_or_fall(f"the {total_noun(problem)}", *totals))
    compared = listed([each for each in differences if each])
    arrives = own.load > 0  # else all of it is on missing routes, and it has no time to compare
    sentences = [f"Against your plan, {compared}."] if compared and arrives else []
    if own.broken:
        limits = counted(own.broken, "limit")
        sentences.insert(0, f"Your plan breaks {limits}; this one breaks none.")
    if problem.shortage == SHARE and sentences:
        sentences.append("This one shares the shortage fairly, which comes before time.")
    return " ".join(sentences) or "Your plan is already as good as any."


class _OwnPlan:
    """The used cells as flat arrays, with quantities in whole units of the smallest decimal."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._scale = problem.scale
        plan = np.zeros((0, 0)) if problem.plan is None else problem.plan
        self._cells = np.divmod(np.flatnonzero(plan != 0), problem.shape[1])
        self._units = self._in_units(plan[self._cells])
        self._exists = ~np.isnan(problem.times[self._cells])

    def slowest(self) -> tuple[Fraction, float, tuple[Ints, Ints]]:
        """The plan's time, the amount that arrives then, and the routes that it arrives on."""
        sources, destinations = cells = tuple(lines[self._exists] for lines in self._cells)
        if not sources.size:
            return Fraction(0), 0, (sources, destinations)
        routes = RouteTable.of(self._problem, cells)
        time, last, loads = routes.last_arrival(self._units[self._exists])
        return time, self._amount(loads[last].sum()), (sources[last], destinations[last])

    def total(self) -> float:
        costs = self._problem.unit_costs[self._cells]
        total = math.fsum((costs * self._units)[self._exists]) / self._scale
        return plain(significant(total))

    def broken_routes(self) -> Ints:
        """The places, among the used cells, of routes that carry more than they can."""
        routes = RouteTable.usable(self._problem, self._cells)
        return np.flatnonzero(self._units > routes.carry(WHENEVER))

    def route_breaches(self, places: Ints) -> Iterator[Breach]:
        problem = self._problem
        for place in places[:MOST_ROUTES_LISTED]:
            route = int(self._cells[0][place]), int(self._cells[1][place])
            amount = self._amount(self._units[place])
            carries = f"{problem.route_name(*route)} carries {quantity(amount, problem.goods_unit)}"
            yield Breach(f"{carries}, but {self._fault(route, amount)}.", *route)
        if len(places) > MOST_ROUTES_LISTED:
            rest = counted(len(places) - MOST_ROUTES_LISTED, "more route")
            yield Breach(f"The plan also puts too much on {rest}.", None, None)

    def _fault(self, route: tuple[int, int], amount: float) -> str:
        problem, travel_time = self._problem, self._problem.times.item(route)
        if math.isnan(travel_time):
            return "there is no such route"
        if problem.capacities is not None and amount > problem.capacities[route]:
            return f"its capacity is {number(problem.capacities[route])}"
        vehicle, due = Vehicle.of(problem, route[0]), problem.destinations[DUE][route[1]]
        arrives = moment(vehicle.arrival(travel_time, vehicle.trips_for(amount)), problem)
        return f"the last of it arrives at {arrives} and is due at {moment(due, problem)}"

    def line_breaches(self, side: Side) -> Iterator[Breach]:
        lines = self._problem.lines(side)
        totals = np.bincount(self._cells[side], self._units, len(lines))
        bounds = lower_bounds(self._problem, side), lines.upper
        excess = totals - totals.clip(*map(self._in_units, bounds))
        for line in np.flatnonzero(np.abs(excess) > 0).tolist():
            name, fault = isolated(lines.names[line]), "much" if excess[line] > 0 else "little"
            text = (
                f"{name} {MOVE[side]}s {number(self._amount(totals[line]))}, but "
                f"must {MOVE[side]} {limit_in_words(self._problem, side, line)}: "
                f"{number(self._amount(abs(excess[line])))} too {fault}."
            )
            yield Breach(text, line, None) if side is Side.SOURCES else Breach(text, None, line)

    def _in_units(self, amounts: Floats) -> Floats:
        return np.rint(amounts * float(self._scale))

    def _amount(self, units: float) -> float:
        return plain(Fraction(int(units), self._scale))
