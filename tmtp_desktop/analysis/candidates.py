"""The single changes that might still meet a deadline, given the groups known to stand in its way.

A change meets the deadline only if every group can then finish. So each group rules out most
changes and sets a least size for the rest. If none is left, no single change helps.
"""

import bisect
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.changes import AMOUNT_LEVERS, Change, Lever
from tmtp_desktop.analysis.trials import Trials
from tmtp_desktop.model.arrays import Floats, Ints, chunks
from tmtp_desktop.model.errors import raise_if_stopped
from tmtp_desktop.model.limits import MAX_DIGITS
from tmtp_desktop.model.lines import Side
from tmtp_desktop.solver.instance import Instance
from tmtp_desktop.solver.proof.groups import Group
from tmtp_desktop.solver.solution import Proof
from tmtp_desktop.solver.step import from_units
from tmtp_desktop.solver.timetable import Deadline, Timetable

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
        self._deadline = deadline
        self._new_times, self._should_stop = trials.new_times, trials.should_stop
        self._instance = instance = Instance.of(problem)
        self._short_groups: list[_ShortGroup] = []
        self._dropped: dict[Lever, set[tuple[int, ...]]] = {lever: set() for lever in Lever}
        # A route can help only if both its ends are marked here.
        self._ends = [np.ones(count, dtype=bool) for count in problem.shape]
        self._amounts = [np.rint(problem.lines(side).amounts * instance.scale) for side in Side]
        self._least_amounts = [np.zeros(count) for count in problem.shape]
        self._most_amounts = [np.full(count, np.inf) for count in problem.shape]
        self._has_least = [problem.lines(side).lower > 0 for side in Side]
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
        self._dropped[change.lever].add(change.place)

    def smallest(self, lever: Lever) -> Change | None:
        """A small change of this kind with which every known group finishes, if there is one."""
        if lever in AMOUNT_LEVERS:
            return self._amount(Side(AMOUNT_LEVERS.index(lever)))
        return self._vehicle_load() if lever is Lever.VEHICLE_LOAD else self._route(lever)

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
        most, unchanged = self._most_amounts, -np.inf if gap > 0 else np.inf
        counts = is_member & self._has_least[side]
        most[side] = np.minimum(most[side], np.where(counts, self._amounts[side] - gap, unchanged))
        needed = np.minimum(moved, _MOST_UNITS) + gap
        counts = np.isfinite(upper) & (carried >= needed)
        most[other] = np.minimum(most[other], np.where(counts, np.inf, unchanged))
        np.maximum(self._least_amounts[other], needed, out=self._least_amounts[other], where=counts)

        if gap > 0:
            self._short_groups.append(_ShortGroup(side, group.members, gap, upper - moved))
            self._ends[side] &= is_member
            self._ends[other] &= upper - moved >= gap

    def _amount(self, side: Side) -> Change | None:
        lever, old = AMOUNT_LEVERS[side], self._amounts[side]
        least, most = self._least_amounts[side], self._most_amounts[side]
        possible = least <= most
        possible[[line for (line,) in self._dropped[lever]]] = False
        if not (lines := np.flatnonzero(possible)).size:
            return None
        old, new = old[lines], np.clip(old[lines], least[lines], most[lines])
        best = np.argmin(np.abs(new - old) / np.maximum(new, old))
        return self._quantity(lever, (int(lines[best]),), old[best], new[best])

    def _route(self, lever: Lever) -> Change | None:
        sources, destinations = map(np.flatnonzero, self._ends)
        extra = max(group.gap for group in self._short_groups)
        least, route = math.inf, None
        for part in chunks(len(sources), len(destinations)) if destinations.size else ():
            raise_if_stopped(self._should_stop)
            rows = sources[part]
            efforts = self._efforts(
                lever, self._instance.timetable[np.ix_(rows, destinations)], extra
            )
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
        opening = lever is Lever.OPENING
        time = self._new_times.to_try(self._deadline, route[0], trips, opening=opening)
        return Change(lever, route, self._problem.times.item(route), time)

    def _efforts(self, lever: Lever, routes: Timetable, extra: float) -> Floats:
        """How hard it is to get `extra` more along each route; infinite if this kind cannot."""
        needed = routes.carry(self._deadline) + extra
        if lever is Lever.CAPACITY:
            uncapped = replace(routes, capacities=None).carry(self._deadline)
            return np.where(uncapped >= needed, extra / needed, np.inf)
        fits = True if routes.capacities is None else routes.capacities >= needed
        missing = np.isnan(routes.first_arrivals)
        loads = routes.vehicle_loads
        trips = 1 if loads is None else np.ceil(needed / loads).clip(1)
        if lever is Lever.OPENING:
            return np.where(missing & fits, trips, np.inf)
        return np.where(~missing & fits, trips * routes.first_arrivals, np.inf)

    def _vehicle_load(self) -> Change | None:
        if (loads := self._instance.routes.vehicle_loads) is None:
            return None
        sources = np.flatnonzero(self._ends[Side.SOURCES] & np.isfinite(loads[:, 0]))
        busiest_first = np.argsort(-self._amounts[Side.SOURCES][sources] / loads[sources, 0])
        for source in sources[busiest_first].tolist():
            raise_if_stopped(self._should_stop)
            if (source,) in self._dropped[Lever.VEHICLE_LOAD]:
                continue
            if load := self._least_load(source, int(loads[source, 0])):
                return self._quantity(Lever.VEHICLE_LOAD, (source,), loads[source, 0], load)
            self._dropped[Lever.VEHICLE_LOAD].add((source,))
        return None

    def _least_load(self, source: int, now: int) -> int | None:
        row = self._instance.timetable[source]
        trips = row.trips_by(self._deadline)
        most = _MOST_UNITS if row.capacities is None else np.minimum(row.capacities, _MOST_UNITS)

        def suffices(load: int) -> bool:
            more = np.minimum(trips * load, most) - np.minimum(trips * now, most)
            return all(
                np.minimum(more, room).sum() >= gap
                if side is Side.SOURCES
                else more[members].sum() >= gap
                for side, members, gap, room in self._short_groups
            )

        if not suffices(_MOST_UNITS):
            return None
        return bisect.bisect_left(range(_MOST_UNITS), True, lo=now, key=suffices)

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
