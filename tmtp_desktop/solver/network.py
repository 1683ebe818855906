"""Where a loop may go from each line, kept in step with the plan."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.lines import Side
from tmtp_desktop.solver.bitsets import bits_of, members
from tmtp_desktop.solver.plan import Plan
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.step import Cause, Limit, Path, Phase, Route, Step, crossings


class _OnDemand(dict[int, int]):
    """A bit set for each line, made when a search first comes to it."""

    def __init__(self, make: Callable[[int], int]) -> None:
        self._make = make

    def __missing__(self, line: int) -> int:
        bits = self[line] = self._make(line)
        return bits


class Loop(NamedTuple):
    """A path, with the most that its purpose calls for and why."""

    path: Path
    wanted: float
    limit: Limit
    relieved: Route | None = None


class Network:
    """The residual network. Each attribute is indexed by side and holds bit sets.

    `may_gain[side][line]` and `may_lose[side][line]` are the lines of the other side that share
    a possible + cell or − cell with it. `may_rise[side]` and `may_fall[side]` are the lines whose
    totals have slack: there an open loop can end.
    """

    def __init__(self, plan: Plan, deadline: Deadline) -> None:
        self.plan = plan
        self.routes = [plan.instance.routes_from(side) for side in Side]
        self.may_lose = [[0] * count for count in plan.instance.shape]
        for source, destination in plan.amounts:
            self.may_lose[0][source] |= 1 << destination
            self.may_lose[1][destination] |= 1 << source
        totals = [np.array(totals, dtype=float) for totals in plan.totals]
        intervals = plan.instance.intervals
        self.may_rise = [bits_of(totals[side] < intervals[side].upper) for side in Side]
        self.may_fall = [bits_of(totals[side] > intervals[side].lower) for side in Side]
        self.unlimited = [bits_of(np.isinf(intervals[side].upper)) for side in Side]
        self.aim_at(deadline)

    def aim_at(self, deadline: Deadline) -> None:
        """From now on, a + cell must arrive by `deadline`."""
        self.deadline = deadline
        self.may_gain = [
            _OnDemand(lambda line: self._gaining(Side.SOURCES, line)),
            _OnDemand(lambda line: self._gaining(Side.DESTINATIONS, line)),
        ]

    def room_on(self, route: Route) -> float:
        """How much more a route can deliver in time; negative if it has too much."""
        return self.routes[0].carry_on(*route, self.deadline) - self.plan.amounts.get(route, 0)

    def shift(self, phase: Phase, loop: Loop) -> Step:
        """Shift as much along the loop as it allows."""
        units, limit = self._theta(loop)
        step = self.plan.shift(phase, loop.path, units, limit, loop.relieved)
        for source, destination, _ in crossings(loop.path):
            self._update_cell(source, destination)
        for side, line, _ in step.ends:
            self.may_rise[side] = _with(self.may_rise[side], line, self.plan.room(side, line) > 0)
            self.may_fall[side] = _with(self.may_fall[side], line, self.plan.owed(side, line) < 0)
        return step

    def _theta(self, loop: Loop) -> tuple[int, Limit]:
        """The smallest residual along the loop. This one rule stands for the paper's Table 3.2."""
        units, limit = loop.wanted, loop.limit
        limited = self.routes[0].are_limited
        most: float
        for source, destination, sign in crossings(loop.path):
            if sign < 0:
                most, cause = self.plan.amounts[source, destination], Cause.EMPTIED
            elif limited:
                most, cause = self.room_on((source, destination)), Cause.FULL
            else:
                continue
            if most < units:
                units, limit = most, Limit(cause, source, destination)
        if loop.path[0] != loop.path[-1]:
            for end, rises in (loop.path[0], loop.path[0] < 0), (loop.path[-1], loop.path[-1] >= 0):
                side, line = (Side.SOURCES, end) if end >= 0 else (Side.DESTINATIONS, ~end)
                most = self.plan.room(side, line) if rises else -self.plan.owed(side, line)
                if most < units:
                    cause = Cause.AT_UPPER if rises else Cause.AT_LOWER
                    units, limit = most, Limit.at_line(cause, side, line)
        return int(units), limit

    def _gaining(self, side: Side, line: int) -> int:
        routes = self.routes[side]
        bits = bits_of(routes.times[line] <= self.deadline.latest)
        if routes.are_limited:
            for other in members(bits & self.may_lose[side][line]):
                if self.room_on((line, other) if side is Side.SOURCES else (other, line)) <= 0:
                    bits ^= 1 << other
        return bits

    def _update_cell(self, source: int, destination: int) -> None:
        used = (source, destination) in self.plan.amounts
        by_source, by_destination = self.may_lose
        if used != by_source[source] >> destination & 1:
            by_source[source] ^= 1 << destination
            by_destination[destination] ^= 1 << source
        if self.routes[0].are_limited:
            has_room = self.room_on((source, destination)) > 0
            for known, line, other in zip(
                self.may_gain, (source, destination), (destination, source), strict=True
            ):
                if line in known:
                    known[line] = _with(known[line], other, has_room)


def _with(bits: int, line: int, present: bool) -> int:
    return bits | 1 << line if present else bits & ~(1 << line)
