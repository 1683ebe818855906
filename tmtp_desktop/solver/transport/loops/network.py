"""Where a loop may go from each line, kept in step with the plan."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import WHENEVER, Deadline
from tmtp_desktop.solver.step import (
    Phase,
    Route,
    Step,
    crossings,
    open_ends,
)
from tmtp_desktop.solver.transport.loops.bitsets import PackedRows, bits_of, members
from tmtp_desktop.solver.transport.loops.shifting import Loop, relief, theta
from tmtp_desktop.solver.transport.plan import Plan

_CELLS_AT_ONCE = 65_536
_MOST_LINES_AT_ONCE = 512


class _Gaining(dict[int, int]):
    """For each line of a side, the lines opposite whose routes have room in time.

    A search touches few lines before the deadline moves again, so each is made on demand.
    """

    def __init__(self, times: Floats, latest: float, full: Callable[[int], int] | None) -> None:
        self._times, self._latest, self._full = times, latest, full
        self._height = max(1, min(_MOST_LINES_AT_ONCE, _CELLS_AT_ONCE // times.shape[1]))
        self._blocks: dict[int, PackedRows] = {}

    def __missing__(self, line: int) -> int:
        block, row = divmod(line, self._height)
        if block not in self._blocks:
            times = self._times[line - row : line - row + self._height]
            self._blocks[block] = PackedRows(times <= self._latest)
        bits = self._blocks[block].bits(row)
        self[line] = bits = bits & ~self._full(line) if self._full else bits
        return bits


class Network:
    """The residual network. Each attribute is indexed by side and holds bit sets.

    `may_gain[side][line]` and `may_lose[side][line]` are the lines of the other side that share
    a possible + cell or − cell with it. `may_rise[side]` and `may_fall[side]` are the lines whose
    totals have slack: there an open loop can end.
    """

    def __init__(self, plan: Plan, deadline: Deadline) -> None:
        self.plan = plan
        self.routes = [plan.instance.routes_from(side) for side in Side]
        self._limited = plan.instance.routes.are_limited
        self.may_lose = [[0] * count for count in plan.instance.shape]
        for source, destination in plan.amounts:
            self.may_lose[0][source] |= 1 << destination
            self.may_lose[1][destination] |= 1 << source
        totals = [np.array(totals, dtype=float) for totals in plan.totals]
        intervals = plan.instance.intervals
        self.may_rise = [bits_of(totals[side] < intervals[side].upper) for side in Side]
        self.may_fall = [bits_of(totals[side] > intervals[side].lower) for side in Side]
        self.unlimited = [bits_of(np.isinf(intervals[side].upper)) for side in Side]
        self._known_full: list[dict[int, int]] = [{}, {}]
        self.aim_at(deadline)

    def aim_at(self, deadline: Deadline) -> None:
        """From now on, a + cell must arrive by `deadline`."""
        self.deadline, self._full_by = deadline, WHENEVER
        if self.routes[0].vehicle_loads is not None:  # only then does a route's limit move too
            self._full_by, self._known_full = deadline, [{}, {}]
        self.may_gain = [
            _Gaining(
                routes.first_arrivals,
                deadline.latest,
                partial(self._full, side) if self._limited else None,
            )
            for side, routes in zip(Side, self.routes, strict=True)
        ]

    def room_on(self, route: Route) -> float:
        """How much more a route can deliver in time; negative if it has too much."""
        return self.routes[0].carry_on(*route, self.deadline) - self.plan.amounts.get(route, 0)

    def shift(self, phase: Phase, loop: Loop) -> Step:
        """Shift as much along the loop as it allows."""
        (units, limit), stood = theta(self.plan, loop, self.deadline), relief(self.plan, loop)
        step = self.plan.shift(phase, loop.path, units, limit, loop.relieved)
        for source, destination, _ in crossings(loop.path):
            self._update_cell(source, destination)
        for side, line, _ in open_ends(loop.path):
            self.may_rise[side] = _with(self.may_rise[side], line, self.plan.room(side, line) > 0)
            self.may_fall[side] = _with(self.may_fall[side], line, self.plan.owed(side, line) < 0)
        return step._replace(relief=stood)

    def _full(self, side: Side, line: int) -> int:
        if line not in self._known_full[side]:
            self._known_full[side][line] = sum(
                1 << other
                for other in members(self.may_lose[side][line])
                if self._is_full((line, other) if side is Side.SOURCES else (other, line))
            )
        return self._known_full[side][line]

    def _is_full(self, route: Route) -> bool:
        return 0 < self.plan.amounts.get(route, 0) >= self.routes[0].carry_on(*route, self._full_by)

    def _update_cell(self, source: int, destination: int) -> None:
        used = (source, destination) in self.plan.amounts
        by_source, by_destination = self.may_lose
        if used != by_source[source] >> destination & 1:
            by_source[source] ^= 1 << destination
            by_destination[destination] ^= 1 << source
        if self._limited:
            route = source, destination
            for by_side, holds in (
                (self.may_gain, self.room_on(route) > 0),
                (self._known_full, self._is_full(route)),
            ):
                for known, line, other in zip(by_side, route, route[::-1], strict=True):
                    if line in known:
                        known[line] = _with(known[line], other, holds)


def _with(bits: int, line: int, present: bool) -> int:
    return bits | 1 << line if present else bits & ~(1 << line)
