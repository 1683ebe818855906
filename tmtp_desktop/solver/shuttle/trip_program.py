"""What every program over a timetable has: the trips on each route, and the limits on amounts."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.solver.shuttle.highs import Program, Terms
from tmtp_desktop.solver.shuttle.instance import FleetInstance
from tmtp_desktop.solver.step import Route

# HiGHS counts in floats, to about this share of a value. A bound is lowered by as much.
TOLERANCE = 1e-6
_NO_TRIP = 1e-4
_MOST_LOADS_ROUNDED = 4


class _Kind(NamedTuple):
    """A column: trips on one route that each carry `units`, and perhaps end their vehicle's day."""

    column: int
    units: int
    is_last: bool


class TripProgram:
    """Trips that keep the limits of every line and route.

    A trip is a mixture of kinds: full, empty, or with what whole loads leave of its destination's
    most. Unlike an amount for each route, that needs no row for each route, and it tells a linear
    program that 70 bags are one trip of 60 and one of 10.
    """

    def __init__(self, instance: FleetInstance, time: int, *, whole: bool) -> None:
        self._instance, self._time, self._whole = instance, time, whole
        self.program = Program()
        routes = [route for route in instance.routes() if instance.trips_by(*route, time)]
        self._full = {route: instance.carried(*route, 1) for route in routes}
        # Amounts and times are scaled so that a trip has at most 100 of each.
        self._unit = max(self._full.values(), default=100) / 100
        self._tick = (max((instance.cycle(*route) for route in routes), default=0) or 100) / 100
        self._kinds: dict[Route, list[_Kind]] = {}
        self._counts: dict[Route, int] = {}
        self._routes_of: list[defaultdict[int, list[Route]]] = [defaultdict(list) for _ in "ij"]
        for route in routes:
            for side, line in enumerate(route):
                self._routes_of[side][line].append(route)
        self._on_site: list[defaultdict[int, list[int]]] = [defaultdict(list) for _ in "ij"]
        for route, units in instance.on_site.items():
            column = self.program.column(units)
            for side, line in enumerate(route):
                self._on_site[side][line].append(column)
        for destination in range(len(instance.due)):
            self._add_destination(destination)
        for source in range(len(instance.vehicles)):
            self._limit_line(0, source)
            if whole:
                self._round_up(0, source)

    def trips(self, values: Floats) -> dict[Route, int]:
        """A solution's trips on each route, rounded up."""
        counts = values.tolist()
        sums = {route: sum(counts[k.column] for k in kinds) for route, kinds in self._kinds.items()}
        return {route: math.ceil(n - _NO_TRIP) for route, n in sums.items() if n > _NO_TRIP}

    def _add_destination(self, destination: int) -> None:
        instance, routes = self._instance, self._routes_of[1][destination]
        most = instance.most[1][destination]
        loads = Counter(self._full[route] for route in routes)
        rests = {load: int(most) % load for load in self._usual(loads) if most < math.inf}
        # Equal loads to an exact demand never need more than the full trips and the rest.
        is_plain = len(loads) == 1 and instance.owed[1][destination] == most and not self._whole
        for route in routes:
            sizes = {self._full[route], rests.get(self._full[route]) or self._full[route]}
            self._add_route(route, sorted(sizes if is_plain else {0, *sizes}))
        for load in (load for load, rest in rests.items() if rest):
            kinds = self._kinds_on(route for route in routes if self._full[route] == load)
            full = [(kind.column, 1.0) for kind in kinds if kind.units == load]
            self.program.row(full, most=most // load)
        self._limit_line(1, destination)
        if not is_plain:
            self._round_up(1, destination)

    def _add_route(self, route: Route, sizes: Sequence[int]) -> None:
        instance, program = self._instance, self.program
        source, end = route
        count, room = self._most_trips(route, self._time), instance.room[source][end]
        roles = [False]
        if instance.vehicles[source]:
            roles = [True] if self._must_be_last(route) else [False, True]
        self._kinds[route] = [
            _Kind(program.column(count), units, is_last) for units in sizes for is_last in roles
        ]
        if self._whole:
            self._counts[route] = program.column(count, whole=True)
            program.row([*self._trips([route]), (self._counts[route], -1)], 0, 0)
        elif count < instance.trips_for(source, room):
            program.row(self._trips([route]), most=count)
        if room < min(instance.most[0][source], instance.most[1][end]):
            program.row(self._amounts([route]), most=room / self._unit)

    def _must_be_last(self, route: Route) -> bool:
        """Where nothing is due the longest trip goes last, so any other must fit twice."""
        instance, (source, end) = self._instance, route
        twice = instance.ready[source] + instance.cycle(source, end) + instance.travel[source][end]
        return self._time < twice and self._time <= instance.first_due

    def _most_trips(self, route: Route, time: int) -> int:
        instance, (source, end) = self._instance, route
        count = instance.trips_by(source, end, time) * max(instance.vehicles[source], 1)
        return min(count, instance.trips_for(source, instance.room[source][end]))

    def _limit_line(self, side: int, line: int) -> None:
        instance, unit = self._instance, self._unit
        terms = self._amounts(self._routes_of[side][line])
        terms += [(column, 1 / unit) for column in self._on_site[side][line]]
        self.program.row(terms, instance.least[side][line] / unit, instance.most[side][line] / unit)

    def _round_up(self, side: int, line: int) -> None:
        """Trips are whole, whatever their loads. These are mixed-integer rounding cuts."""
        routes, owed = self._routes_of[side][line], self._instance.owed[side][line]
        for load in self._usual(Counter(self._full[route] for route in routes)):
            if rest := owed % load:
                terms = [
                    (
                        kind.column,
                        self._full[route] // load + min(self._full[route] % load / rest, 1),
                    )
                    for route in routes
                    for kind in self._kinds[route]
                ]
                self.program.row(terms, least=owed // load + 1)

    @staticmethod
    def _usual(loads: Counter[int]) -> list[int]:
        return [load for load, _ in loads.most_common(_MOST_LOADS_ROUNDED)]

    def _kinds_on(self, routes: Iterable[Route]) -> list[_Kind]:
        return [kind for route in routes for kind in self._kinds[route]]

    def _trips(self, routes: Iterable[Route]) -> Terms:
        return [(kind.column, 1) for kind in self._kinds_on(routes)]

    def _amounts(self, routes: Iterable[Route]) -> Terms:
        return [(k.column, k.units / self._unit) for k in self._kinds_on(routes) if k.units]

    def _fleets(self) -> list[tuple[int, int]]:
        fleets = enumerate(self._instance.vehicles)
        return [(source, count) for source, count in fleets if count and self._routes_of[0][source]]

    def _pooled_work(self, source: int) -> Terms:
        """The time that a fleet works. Each vehicle has one last trip, which ends on arrival."""
        instance, routes = self._instance, self._routes_of[0][source]
        last = [(kind.column, 1.0) for kind in self._kinds_on(routes) if kind.is_last]
        self.program.row(last, most=instance.vehicles[source])
        work = []
        for route in routes:
            spans = instance.cycle(*route), instance.travel[source][route[1]]
            work += [(k.column, spans[k.is_last] / self._tick) for k in self._kinds[route]]
        return work

    def _back_by(self, source: int) -> list[tuple[int, int]]:
        """For each destination, how long a vehicle may have worked when it is ready again after it.

        A vehicle's trips are in time if they keep these limits, in this order.
        """
        instance, travel = self._instance, self._instance.travel[source]
        spare = instance.turnaround[source] - instance.ready[source]
        ends = (end for _, end in self._routes_of[0][source])
        return sorted((int(min(self._time, instance.due[j])) + travel[j] + spare, j) for j in ends)
