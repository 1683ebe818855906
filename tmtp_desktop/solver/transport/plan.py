"""The plan as the solver changes it. Every change goes through `shift` and becomes a step."""

import heapq
import math
import operator
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain, compress, count, repeat, starmap
from typing import Any, TypeVar

import numpy as np

from tmtp_desktop.model.arrays import Ints, sums_by
from tmtp_desktop.model.decimals import exact, exact_sum_of_products, plain, plain_list
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.claims import (
    Argument,
    Certificate,
    Claim,
    Claims,
    Criterion,
    Proof,
    claims_of,
)
from tmtp_desktop.solver.routes import Moment
from tmtp_desktop.solver.solution import Shipment
from tmtp_desktop.solver.step import (
    Limit,
    Path,
    Phase,
    Reduction,
    Route,
    Standing,
    Step,
    along,
    crossings,
    from_units,
    node,
    open_ends,
)
from tmtp_desktop.solver.transport.instance import Instance

_Record = TypeVar("_Record", Step, Shipment)


class Plan:
    """Units on each used route. `totals`, `lower` and `upper` are indexed by side, then line."""

    def __init__(self, instance: Instance, amounts: Mapping[Route, int] | None = None) -> None:
        self.instance = instance
        self.amounts: dict[Route, int] = {}
        self.totals = [[0] * lines for lines in instance.shape]
        # As Python integers, whose sums are exact at any size.
        self.lower = [plain_list(intervals.lower) for intervals in instance.intervals]
        self.upper = [plain_list(intervals.upper) for intervals in instance.intervals]
        self._time_of = instance.all_routes.first_arrivals.item
        self._has_vehicles = instance.all_routes.vehicle_loads is not None
        self._loads: dict[Moment, int] = {}
        self._latest_first: list[Moment] = []  # the keys of `_loads`, negated, as a heap
        self._known_arrays: tuple[tuple[Ints, Ints], Ints] | None = None
        if amounts:
            self.fill(amounts)

    def owed(self, side: Side, line: int) -> float:
        """How far a line is below its least; negative for a surplus."""
        return self.lower[side][line] - self.totals[side][line]

    def room(self, side: Side, line: int) -> float:
        """How far a line is below its most; negative if it overshoots."""
        return self.upper[side][line] - self.totals[side][line]

    def standing(self, side: Side, line: int) -> Standing:
        if not self.lower[side][line] and self.upper[side][line] < math.inf:
            return Standing.AT_MOST
        return Standing.SURPLUS if self.owed(side, line) < 0 else Standing.NO_SURPLUS

    def owed_lines(self, side: Side) -> list[int]:
        owed = map(operator.gt, self.lower[side], self.totals[side])
        return list(compress(count(), owed))

    def arrival(self, route: Route) -> Moment:
        if self._has_vehicles:
            return self.instance.all_routes.arrival(*route, self.amounts[route])[0]
        time: float = self._time_of(route)
        return time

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
        for source, destination, sign in crossings(path):
            self._add((source, destination), sign * units)
        # A line inside the path gains on one cell what it loses on the next.
        for side, line, sign in open_ends(path):
            self.totals[side][line] += sign * units
        time, load = self.slowest()
        scale = self.instance.scale
        load_then = from_units(load, scale)
        return Step(phase, plain(time), load_then, path, units, scale, limit, relieved, reduction)

    def allocate(
        self,
        route: Route,
        units: int,
        limit: Limit | None = None,
        reduction: Reduction | None = None,
    ) -> Step:
        return self.shift(Phase.START, along(route, 1), units, limit, None, reduction)

    def fill(self, amounts: Mapping[Route, int]) -> list[Step]:
        """`allocate` each of `amounts` to an empty plan. Without vehicles, arrays do it at once."""
        if self._has_vehicles or not amounts:
            return list(starmap(self.allocate, amounts.items()))
        self.amounts.update(amounts)
        self._known_arrays = None
        (sources, destinations), units = self._arrays()
        for side, lines in enumerate((sources, destinations)):
            self.totals[side] = sums_by(lines, units, len(self.totals[side])).tolist()
        times = self.instance.all_routes.first_arrivals[sources, destinations]
        moments, places = np.unique(times, return_inverse=True)
        loads = sums_by(places, units, len(moments))
        self._loads = dict(zip(moments.tolist(), loads.tolist(), strict=True))
        self._latest_first = (-moments[::-1]).tolist()

        slowest = np.maximum.accumulate(times)
        running = (units * (times == slowest)).cumsum()
        risen_at = np.searchsorted(slowest, slowest)
        load = running - (running - units)[risen_at]
        scale = self.instance.scale
        paths = zip(node(Side.DESTINATIONS, destinations).tolist(), sources.tolist(), strict=True)
        columns = plain_list(slowest), plain_list(load / scale), paths, amounts.values()
        return list(_records(Step, repeat(Phase.START), *columns, repeat(scale)))

    def claims(self, proof: Proof | None, certificate: Certificate, *, by_deadline: bool) -> Claims:
        """That the plan is the best, by a deadline or else the fastest."""
        last, units = self.slowest()
        time, load = exact(last), from_units(units, self.instance.scale)
        return claims_of(
            Claim(
                Criterion.TIME, time, None if by_deadline else time, proof or Argument.OPEN_LOOPS
            ),
            Claim(Criterion.LOAD, load, evidence=None if by_deadline else certificate),
            Claim(Criterion.TOTAL, self.total(), evidence=certificate),
        )

    def total(self) -> Fraction:
        """Σ cost × amount, exactly."""
        costs = self.instance.costs[self._arrays()[0]]
        return exact_sum_of_products(costs, self.amounts.values()) / self.instance.scale

    def shipments(self) -> tuple[Shipment, ...]:
        """By source, then destination."""
        cells, units = self._arrays()
        order = np.argsort(cells[0] * self.instance.shape[1] + cells[1])
        columns = (
            *cells,
            units / self.instance.scale,
            self.instance.all_routes.first_arrivals[cells],
        )
        *fields, times = (plain_list(column[order]) for column in columns)
        trips = [1] * len(order)
        if self._has_vehicles:
            # Not through floats, or the last of very many trips would miss the plan's time.
            used = sorted(self.amounts.items())
            times = [plain(self.arrival(route)) for route, _ in used]
            trips = [self.instance.routes.trips_for(*route, amount) for route, amount in used]
        return tuple(_records(Shipment, *fields, times, trips))

    def _arrays(self) -> tuple[tuple[Ints, Ints], Ints]:
        """The sources and destinations of the used routes, and their units."""
        if self._known_arrays is None:
            lines = np.fromiter(chain.from_iterable(self.amounts), np.int64)
            units = np.fromiter(self.amounts.values(), np.int64)
            self._known_arrays = (lines[::2], lines[1::2]), units
        return self._known_arrays

    def _add(self, route: Route, change: int) -> None:
        before, self._known_arrays = self.amounts.get(route, 0), None
        if after := before + change:
            self.amounts[route] = after
        else:
            del self.amounts[route]
        if self._has_vehicles:
            for units, sign in (before, -1), (after, 1):
                if units:
                    moment, last = self.instance.all_routes.arrival(*route, units)
                    self._arrive(moment, sign * last)
        elif (time := self._time_of(route)) in self._loads:
            self._loads[time] += change
        else:
            self._arrive(time, change)

    def _arrive(self, moment: Moment, change: int) -> None:
        if moment not in self._loads:
            heapq.heappush(self._latest_first, -moment)
        self._loads[moment] = self._loads.get(moment, 0) + change


def _records(kind: type[_Record], *columns: Iterable[Any]) -> Iterator[_Record]:
    """A record from each row of the fields that have no default.

    `map(kind, *columns)` takes twice as long, because a named tuple's constructor runs in Python.
    """
    defaults = map(repeat, kind._field_defaults.values())
    return map(tuple.__new__, repeat(kind), zip(*columns, *defaults, strict=False))
