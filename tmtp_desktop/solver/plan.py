"""The plan as the solver changes it. Every change goes through `shift` and becomes a step."""

import heapq
import math
from collections.abc import Mapping
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import pairwise

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.lines import Side
from tmtp_desktop.solver.instance import Instance
from tmtp_desktop.solver.routes import Moment
from tmtp_desktop.solver.solution import Shipment
from tmtp_desktop.solver.step import Limit, Path, Phase, Reduction, Route, Step, from_units

_UNROUNDED = Context(prec=1000)


class Plan:
    """Units on each used route. `totals`, `lower` and `upper` are indexed by side, then line."""

    def __init__(self, instance: Instance, amounts: Mapping[Route, int] | None = None) -> None:
        self.instance = instance
        self.amounts: dict[Route, int] = {}
        self.totals = [[0] * count for count in instance.shape]
        self.lower = [_whole(intervals.lower) for intervals in instance.intervals]
        self.upper = [_whole(intervals.upper) for intervals in instance.intervals]
        self._arrivals: dict[Route, tuple[Moment, int]] = {}
        self._loads: dict[Moment, int] = {}
        self._latest_first: list[Moment] = []  # the keys of `_loads`, negated, as a heap
        for route, units in (amounts or {}).items():
            self._add(route, units)

    def owed(self, side: Side, line: int) -> float:
        """How far a line is below its least; negative for a surplus."""
        return self.lower[side][line] - self.totals[side][line]

    def room(self, side: Side, line: int) -> float:
        """How far a line is below its most; negative if it overshoots."""
        return self.upper[side][line] - self.totals[side][line]

    def arrival(self, route: Route) -> Moment:
        return self._arrivals[route][0]

    def slowest(self) -> tuple[Moment, int]:
        """The plan's time, and the units that arrive then."""
        heap, loads = self._latest_first, self._loads
        while heap and not loads[-heap[0]]:
            del loads[-heapq.heappop(heap)]
        return (-heap[0], loads[-heap[0]]) if heap else (0.0, 0)

    def shift(
        self,
        phase: Phase,
        path: Path,
        units: int,
        limit: Limit | None = None,
        relieved: Route | None = None,
        reduction: Reduction | None = None,
    ) -> Step:
        """Take `units` off the path's − cells and put them on its + cells."""
        for here, there in pairwise(path):
            if here >= 0:
                self._add((here, ~there), -units)
            else:
                self._add((there, ~here), units)
        time, load = self.slowest()
        scale = self.instance.scale
        return Step(
            phase,
            plain(time),
            from_units(load, scale),
            path,
            units,
            scale,
            limit,
            relieved,
            reduction,
        )

    def allocate(
        self,
        route: Route,
        units: int,
        limit: Limit | None = None,
        reduction: Reduction | None = None,
    ) -> Step:
        source, destination = route
        return self.shift(Phase.START, (~destination, source), units, limit, None, reduction)

    def _add(self, route: Route, units: int) -> None:
        source, destination = route
        self.totals[0][source] += units
        self.totals[1][destination] += units
        loads = self._loads
        if route in self.amounts:
            units += self.amounts.pop(route)
            moment, last = self._arrivals.pop(route)
            loads[moment] -= last
        if units:
            self.amounts[route] = units
            moment, last = self._arrivals[route] = self.instance.timetable.arrival(
                source, destination, units
            )
            if moment in loads:
                loads[moment] += last
            else:
                loads[moment] = last
                heapq.heappush(self._latest_first, -moment)

    def total(self) -> Fraction:
        """Σ cost × amount, exactly."""
        cost = self.instance.costs.item
        with localcontext(_UNROUNDED):
            total = sum(Decimal(repr(cost(route))) * units for route, units in self.amounts.items())
        return Fraction(total) / self.instance.scale

    def shipments(self) -> tuple[Shipment, ...]:
        scale, trips_for = self.instance.scale, self.instance.routes.trips_for
        return tuple(
            Shipment(
                *route,
                from_units(units, scale),
                plain(self._arrivals[route][0]),
                trips_for(*route, units),
            )
            for route, units in sorted(self.amounts.items())
        )


def _whole(values: Floats) -> list[float]:
    """As Python integers, whose sums are exact at any size; infinity stays."""
    return [value if value == math.inf else int(value) for value in values.tolist()]
