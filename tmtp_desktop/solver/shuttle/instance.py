"""A problem as the search over trips sees it: plain lists of whole numbers.

Amounts are units of the problem's smallest decimal. Times are *ticks*, which divide every time in
the problem, so sums of times are exact and compare exactly.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Self

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import exact, plain_list
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import DUE, READY, TURNAROUND, VEHICLE_LOAD, VEHICLES
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.schedule import Trip, stops_of
from tmtp_desktop.solver.step import Route
from tmtp_desktop.solver.transport.instance import Instance

MAX_ROUTES = 100_000
MAX_TRIPS = 5_000

Round = tuple[int, tuple[int, ...]]
"""One vehicle's work: its source, and the destination of each trip."""

_MOST_TICKS = 10**100  # so that they still fit in a float


@dataclass(frozen=True, eq=False)
class FleetInstance:
    """`least` and `most` are indexed by side, then line. Infinity is no limit.

    `travel`, `room` and `cost` are indexed by source, and hold only the destinations that it can
    usefully serve. `room` is the most that a best plan needs on a route. A source with 0 `vehicles`
    has one for each route. Goods that are `on_site` need no trips, and so have no `travel`.
    """

    least: tuple[list[int], list[int]]
    most: tuple[list[float], list[float]]
    loads: list[float]
    vehicles: list[int]
    ready: list[int]
    turnaround: list[int]
    due: list[float]
    travel: list[dict[int, int]]
    room: list[dict[int, int]]
    cost: list[dict[int, int]]
    ticks: int
    """How many make one of the problem's unit of time."""
    on_site: dict[Route, int]
    """The most that each such route gives."""
    transport: Instance

    @classmethod
    def of(
        cls,
        problem: Problem,
        deadline: Fraction | None,
        *,
        on_site: Collection[int] = (),
        transport: Instance | None = None,
    ) -> Self:
        """A deadline is a due time at every destination. `on_site` are sources."""
        transport = transport or Instance.of(problem)
        sources, scale = problem.sources, problem.scale
        supply, demand = transport.intervals
        # More than either line must move could be taken off again, at no loss.
        rooms = np.minimum(
            np.maximum.outer(supply.lower, demand.lower),
            np.minimum.outer(supply.upper, demand.upper),
        )
        if problem.capacities is not None:
            rooms = np.fmin(rooms, np.rint(problem.capacities * scale))
        is_useful = transport.routes.in_time(Deadline(deadline)) & (rooms > 0)
        ready, turnaround = np.nan_to_num(sources[READY]), np.nan_to_num(sources[TURNAROUND])
        ticks, in_ticks = _ticks(np.concatenate([problem.times[is_useful], ready, turnaround]))

        def by_route(table: Floats) -> list[dict[int, int]]:
            return [
                dict(zip(np.flatnonzero(useful).tolist(), row[useful].tolist(), strict=True))
                for row, useful in zip(table, is_useful, strict=True)
            ]

        def due_in_ticks(due: float) -> float:
            limits = (deadline, None if math.isnan(due) else exact(due))
            return min((math.floor(t * ticks) for t in limits if t is not None), default=math.inf)

        travel = [{end: in_ticks[t] for end, t in row.items()} for row in by_route(problem.times)]
        room = by_route(rooms.astype(np.int64))
        for source in on_site:
            travel[source] = {}
        loads = np.nan_to_num(np.rint(sources[VEHICLE_LOAD] * scale), nan=np.inf)
        most_trips = np.ceil(rooms * is_useful / loads[:, None]).sum(axis=1).clip(1, MAX_TRIPS)
        costs = np.rint(np.nan_to_num(transport.costs) * transport.cost_scale)
        return cls(
            (supply.lower.astype(np.int64).tolist(), demand.lower.astype(np.int64).tolist()),
            (plain_list(supply.upper), plain_list(demand.upper)),
            plain_list(loads),
            np.minimum(np.nan_to_num(sources[VEHICLES]), most_trips).astype(np.int64).tolist(),
            [in_ticks[each] for each in ready.tolist()],
            [in_ticks[each] for each in turnaround.tolist()],
            list(map(due_in_ticks, problem.destinations[DUE].tolist())),
            travel,
            room,
            by_route(costs.astype(np.int64)),
            ticks,
            {(source, end): units for source in on_site for end, units in room[source].items()},
            transport,
        )

    def only(self, routes: Container[Route]) -> Self:
        travel = [
            {end: time for end, time in row.items() if (source, end) in routes}
            for source, row in enumerate(self.travel)
        ]
        return replace(self, travel=travel)

    def fitting(self, rounds: Iterable[Round]) -> list[Round]:
        """Another problem's rounds, as far as this one has their routes and their vehicles."""
        useful = [(i, tuple(j for j in stops if j in self.travel[i])) for i, stops in rounds]
        left, kept = self.vehicles.copy(), []
        for source, stops in sorted(useful, key=lambda each: -len(each[1])):
            left[source] -= 1
            if stops and (left[source] >= 0 if self.vehicles[source] else len({*stops}) == 1):
                kept.append((source, stops))
        return kept

    def routes(self) -> Iterator[Route]:
        """Those that need trips."""
        return ((source, end) for source, travel in enumerate(self.travel) for end in travel)

    def cycle(self, source: int, destination: int) -> int:
        """From one departure of a vehicle to its next."""
        return 2 * self.travel[source][destination] + self.turnaround[source]

    def trips_for(self, source: int, units: int) -> int:
        load = self.loads[source]
        return min(units, 1) if load == math.inf else -(-units // int(load))

    def carried(self, source: int, destination: int, trips: int) -> int:
        """The most that so many trips take along a route."""
        return trips and int(min(self.room[source][destination], trips * self.loads[source]))

    def trips_by(self, source: int, destination: int, time: int) -> int:
        """The most useful trips that one vehicle makes on a route by `time`."""
        first = self.ready[source] + self.travel[source][destination]
        spare = int(min(time, self.due[destination])) - first
        if spare < 0:
            return 0
        useful = self.trips_for(source, self.room[source][destination])
        cycle = self.cycle(source, destination)
        return min(useful, 1 + spare // cycle) if cycle else useful

    def finish(self, source: int, stops: Sequence[int]) -> tuple[int, float]:
        """When a vehicle that makes `stops` in the best order last arrives, and how overdue it is.

        The trips meet their due times if they do so in the order of when the vehicle must be back.
        Then any trip that is not due before the very end may go last (Lawler's rule), and the
        longest is best, since its way back does not count.
        """
        if not stops:
            return 0, 0
        travel, turnaround = self.travel[source], self.turnaround[source]
        legs = [travel[stop] for stop in stops]
        clock = self.ready[source] - turnaround
        end = clock + 2 * sum(legs) + turnaround * len(legs)
        if end <= self.first_due:
            return end - max(legs), 0
        due, last, overdue = self.due, 0, 0.0
        for back_by, leg in sorted([(due[stop] + travel[stop], travel[stop]) for stop in stops]):
            clock += turnaround + 2 * leg
            if clock > back_by:
                overdue += clock - back_by
            if back_by >= end and leg > last:
                last = leg
        return end - last, overdue

    def in_order(self, source: int, stops: Sequence[int]) -> list[int]:
        """The order that `finish` counts on. Where nothing is due, it is nearest first."""
        travel = self.travel[source]
        order = sorted(stops, key=lambda stop: (self.due[stop] + travel[stop], travel[stop], stop))
        end = self.ready[source] - self.turnaround[source]
        end += sum(self.cycle(source, stop) for stop in stops)
        may_go_last = [k for k, stop in enumerate(order) if self.due[stop] + travel[stop] >= end]
        order.append(order.pop(max(may_go_last, key=lambda k: (travel[order[k]], k))))
        return order

    @cached_property
    def horizon(self) -> int:
        """A time by which any timetable without needless trips is done."""
        ends = (
            ready
            + sum(self.trips_for(source, room[end]) * self.cycle(source, end) for end in travel)
            for source, (ready, travel, room) in enumerate(
                zip(self.ready, self.travel, self.room, strict=True)
            )
        )
        return int(min(max(ends), max(self.due)))

    @cached_property
    def fewest_trips(self) -> int:
        """A lower bound: each line of one side alone, served by the largest trips that it has."""
        largest = [0] * len(self.least[0]), [0] * len(self.least[1])
        for source, destination in self.routes():
            units = self.carried(source, destination, 1)
            largest[0][source] = max(largest[0][source], units)
            largest[1][destination] = max(largest[1][destination], units)
        return max(
            sum(-(-units // each) for units, each in zip(owed, trip, strict=True) if each)
            for owed, trip in zip(self.owed, largest, strict=True)
        )

    def least_time(self) -> int:
        """A lower bound: all fleets share the shortest trips, and the longest end their days."""
        sources: defaultdict[int, list[int]] = defaultdict(list)
        for source, end in self.routes():
            sources[end].append(source)
        work, savings = 0, []
        for end, near in sources.items():
            if all(self.vehicles[source] for source in near):
                trips = -(-self.owed[1][end] // max(self.carried(i, end, 1) for i in near))
                cycle = min(self.cycle(source, end) for source in near)
                work += trips * cycle
                savings += [cycle - min(self.travel[source][end] for source in near)] * trips
        if not work:
            return 0
        vehicles = sum(self.vehicles)
        return -(-(work - sum(heapq.nlargest(vehicles, savings))) // vehicles)

    @cached_property
    def owed(self) -> tuple[list[int], list[int]]:
        """The least that trips must move on each line, whatever is on site."""
        owed = self.least[0], self.least[1].copy()
        for (_, end), units in self.on_site.items():
            owed[1][end] = max(0, owed[1][end] - units)
        return owed

    @cached_property
    def first_due(self) -> float:
        return min(self.due)


def rounds_of(trips: Iterable[Trip]) -> list[Round]:
    return [
        (vehicle.home, tuple(stop.destination for _, stop in stops_of(own)))
        for vehicle, own in groupby(trips, lambda trip: trip.vehicle)
    ]


def _ticks(times: Floats) -> tuple[int, dict[float, int]]:
    """The fewest ticks to a unit of time that divide all `times`, and each of them in ticks."""
    fractions = {time: exact(time) for time in np.unique(times).tolist()}
    ticks = math.lcm(*{each.denominator for each in fractions.values()})
    if ticks > _MOST_TICKS:
        shortest = min(time for time in fractions if time)
        raise InputError(
            f"A time of {shortest:g} is too short to plan trips with. Write 0 instead."
        )
    return ticks, {
        time: each.numerator * ticks // each.denominator for time, each in fractions.items()
    }
