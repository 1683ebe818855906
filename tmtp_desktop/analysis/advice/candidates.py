"""The single changes that might still meet a deadline, given the groups known to stand in its way.

A change meets the deadline only if every group can then finish. So each group rules out most
changes and sets a least size for the rest. If none is left, no single change helps.
"""

import bisect
import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.advice.trials import Trials
from tmtp_desktop.analysis.changes import (
    AMOUNT_LEVERS,
    LEAST_LEVERS,
    TRIP_LEVERS,
    Change,
    Lever,
    lowering,
)
from tmtp_desktop.model.arrays import Floats, Ints, chunks
from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.errors import raise_if_stopped
from tmtp_desktop.model.limits import MAX_DIGITS, MAX_TIME_OR_COST
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.claims import Proof
from tmtp_desktop.solver.routes import Deadline, RouteTable
from tmtp_desktop.solver.step import from_units
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.proof.groups import Group

_MOST_UNITS = 10**MAX_DIGITS  # more than any group must move


class _ShortGroup(NamedTuple):
    """A group that is short by `gap`, and how much more each line opposite could move."""

    side: Side
    members: Ints
    gap: float
    room: Floats


class Candidates:
    """Quantities are in the solver's units, and lists of arrays are indexed by side."""

    def __init__(self, trials: Trials, deadline: Deadline) -> None:
        self._problem = problem = trials.problem
        self._deadline, self._has_plan = deadline, trials.solution.time is not None
        self._new_times, self._should_stop = trials.new_times, trials.should_stop
        self._instance = instance = Instance.of(problem)
        self._short_groups: list[_ShortGroup] = []
        self._dropped: dict[Lever, set[tuple[int, ...]]] = {lever: set() for lever in Lever}
        # A route can help only if both its ends are marked here.
        self._ends = [np.ones(count, dtype=bool) for count in problem.shape]
        # For each line, the highest lower bound and the lowest upper bound that could work.
        self._highest_lower = [np.full(count, np.inf) for count in problem.shape]
        self._lowest_upper = [np.zeros(count) for count in problem.shape]
        self._has_least = [~problem.lines(side).having(Relation.AT_MOST) for side in Side]
        # The totals alone rule out every change of amount in a balanced table.
        for side in Side:
            if self._has_least[side].any():
                self._learn(Group(instance, side, np.flatnonzero(self._has_least[side])))

    def learn(self, proof: Proof) -> None:
        """Keep only the changes that let the proof's group finish."""
        group = Group(self._instance, proof.side, proof.members)
        self._learn(group)
        if (wider := _widened(group, self._deadline)) is not group:
            self._learn(wider)

    def drop(self, change: Change) -> None:
        """Offer no more changes of this kind at this place."""
        lever = AMOUNT_LEVERS[change.lever.side] if change.lever in LEAST_LEVERS else change.lever
        self._dropped[lever].add(change.place)

    def smallest(self, lever: Lever) -> Change | None:
        """A small change of this kind with which every known group finishes, if there is one."""
        if lever in LEAST_LEVERS:
            return None  # a range's lower end is offered with the amounts
        if lever in AMOUNT_LEVERS:
            return self._amount(lever.side)
        return self._trips(lever) if lever in TRIP_LEVERS else self._route(lever)

    def _learn(self, group: Group) -> None:
        raise_if_stopped(self._should_stop)
        side, other = group.side, group.side.other
        carried, upper = group.carried(self._deadline), self._instance.intervals[other].upper
        moved = np.minimum(carried, upper)
        gap = group.required - moved.sum()
        is_member = np.zeros(self._problem.shape[side], dtype=bool)
        is_member[group.members] = True

        # The group bounds a member's amount from above and a partner's from below. If it is
        # short, a line whose amount it does not depend on is left with no amount that works.
        most, unchanged = self._highest_lower, -np.inf if gap > 0 else np.inf
        counts = is_member & self._has_least[side]
        lower = self._instance.intervals[side].lower
        most[side] = np.minimum(most[side], np.where(counts, lower - gap, unchanged))
        needed = np.minimum(moved, _MOST_UNITS) + gap
        counts = np.isfinite(upper) & (carried >= needed)
        most[other] = np.minimum(most[other], np.where(counts, np.inf, unchanged))
        np.maximum(self._lowest_upper[other], needed, out=self._lowest_upper[other], where=counts)

        if gap > 0:
            self._short_groups.append(_ShortGroup(side, group.members, gap, upper - moved))
            self._ends[side] &= is_member
            self._ends[other] &= upper - moved >= gap

    def _amount(self, side: Side) -> Change | None:
        lever, (lower, upper) = AMOUNT_LEVERS[side], self._instance.intervals[side]
        least, most = self._lowest_upper[side], self._highest_lower[side]
        must_rise, must_fall = least > upper, most < lower
        possible = (must_rise != must_fall) & (most >= np.where(must_rise, lower, 0))
        is_exact = self._problem.lines(side).having(Relation.EXACTLY)
        possible &= ~is_exact | (least <= most)
        possible[[line for (line,) in self._dropped[lever]]] = False
        if not (lines := np.flatnonzero(possible)).size:
            return None
        old, new = np.where(must_rise, (upper, least), (lower, most))[:, lines]
        # More stock comes before less, and a smaller need before a larger one or none.
        unwelcome = new < old if side is Side.SOURCES else (new > old) | (new == 0)
        best = np.argmin(np.abs(new - old) / np.maximum(new, old) + unwelcome)
        change = self._quantity(lever, (line := int(lines[best]),), old[best], new[best])
        return change if must_rise[line] else lowering(self._problem, side, line, change.new)

    def _route(self, lever: Lever) -> Change | None:
        if lever is Lever.CAPACITY and self._problem.capacities is None:
            return None
        sources, destinations = map(np.flatnonzero, self._ends)
        extra = max(group.gap for group in self._short_groups)
        least, route = math.inf, None
        for part in chunks(len(sources), len(destinations)) if destinations.size else ():
            raise_if_stopped(self._should_stop)
            rows = sources[part]
            efforts = self._efforts(lever, np.ix_(rows, destinations), extra)
            for source, destination in self._dropped[lever]:
                efforts[np.ix_(rows == source, destinations == destination)] = np.inf
            row, column = np.unravel_index(efforts.argmin(), efforts.shape)
            if efforts[row, column] < least:
                least, route = efforts[row, column], (int(rows[row]), int(destinations[column]))
        if route is None:
            return None
        routes = self._instance.routes
        now = routes.carry_on(*route, self._deadline)
        if lever is Lever.CAPACITY:
            return self._quantity(lever, route, now, now + extra)
        trips = routes.trips_for(*route, int(now + extra))
        time = self._new_times.to_try(self._deadline, route, trips)
        # With no travel time and no turnaround, a route carries any amount at once.
        return Change(lever, route, self._problem.times.item(route), time or 0)

    def _efforts(self, lever: Lever, cells: tuple[Ints, ...], extra: float) -> Floats:
        """How hard it is to get `extra` more along each route; infinite if this lever cannot."""
        routes = self._instance.routes[cells]
        needed = routes.carry(self._deadline) + extra
        at_best = self._uncapped if lever is Lever.CAPACITY else self._instant
        most = RouteTable.usable(at_best, cells).carry(self._deadline)
        fits = most * (self._instance.scale // at_best.scale) >= needed
        if lever is Lever.CAPACITY:
            return np.where(fits, extra / needed, np.inf)
        times, loads = self._problem.times[cells], routes.vehicle_loads
        trips = 1 if loads is None else np.ceil(needed / loads).clip(1)
        if lever is Lever.OPENING:
            return np.where(np.isnan(times) & fits, trips, np.inf)
        first_arrivals = RouteTable.of(self._problem, cells).first_arrivals
        return np.where(~np.isnan(times) & fits, first_arrivals + (trips - 1) * times, np.inf)

    @cached_property
    def _uncapped(self) -> Problem:
        return replace(self._problem, capacities=None)

    @cached_property
    def _instant(self) -> Problem:
        """With every route open, and as fast as can be."""
        return replace(self._problem, times=np.broadcast_to(0.0, self._problem.shape), costs=None)

    def _trips(self, lever: Lever) -> Change | None:
        """Change a number that decides the trips on all the routes of one line."""
        lines = self._problem.lines(lever.side)
        values = lines[TRIP_LEVERS[lever]]
        chosen = np.flatnonzero(self._ends[lever.side] & ~np.isnan(values))
        largest_first = chosen[np.argsort(-lines.amounts[chosen], kind="stable")]
        for line in largest_first.tolist():
            raise_if_stopped(self._should_stop)
            if (line,) not in self._dropped[lever]:
                if (new := self._sufficient_value(lever, line, values.item(line))) is not None:
                    return Change(lever, (line,), values.item(line), new)
                self._dropped[lever].add((line,))
        return None

    def _sufficient_value(self, lever: Lever, line: int, old: float) -> float | None:
        """The nearest value with which every known group finishes, if there is one."""
        cells = (line, slice(None)) if lever.side is Side.SOURCES else (slice(None), line)
        now = np.minimum(self._instance.routes[cells].carry(self._deadline), _MOST_UNITS)
        tick, furthest = self._new_times.tick, MAX_TIME_OR_COST
        if lever is Lever.VEHICLE_LOAD:
            tick, furthest = Fraction(1, self._instance.scale), _MOST_UNITS // self._instance.scale
        elif lever is not Lever.DUE:
            tick, furthest = -tick, 0

        def after(ticks: int) -> float:
            return max(0, plain(exact(old) + ticks * tick))

        def suffices(ticks: int) -> bool:
            routes = RouteTable.usable(self._problem, cells, {TRIP_LEVERS[lever]: after(ticks)})
            more = np.minimum(routes.carry(self._deadline), _MOST_UNITS) - now
            return all(
                np.minimum(more, room).sum() >= gap
                if side is lever.side
                else more[members].sum() >= gap
                for side, members, gap, room in self._short_groups
            )

        if not suffices(most := math.ceil((furthest - exact(old)) / tick)):
            return None
        if lever is Lever.READY and self._has_plan:
            return 0  # so that the solve shows all that an earlier start can gain
        return after(bisect.bisect_left(range(most), True, key=suffices))

    def _quantity(self, lever: Lever, place: tuple[int, ...], old: float, new: float) -> Change:
        scale = self._instance.scale
        return Change(lever, place, from_units(int(old), scale), from_units(int(new), scale))


def _widened(group: Group, deadline: Deadline) -> Group:
    """The group with every line that adds to its shortage.

    A proof is as small as can be, so it shows where to change but understates by how much.
    """
    instance, side = group.instance, group.side
    routes, lower = instance.routes_from(side), instance.intervals[side].lower
    upper = np.minimum(instance.intervals[side.other].upper, _MOST_UNITS)
    room = upper - np.minimum(group.carried(deadline), upper)
    adds = np.zeros(len(lower), dtype=bool)
    for part in chunks(*routes.first_arrivals.shape):
        adds[part] = np.minimum(routes[part].carry(deadline), room).sum(axis=1) < lower[part]
    adds[group.members] = True
    members = np.flatnonzero(adds)
    return group if len(members) == len(group.members) else Group(instance, side, members)
