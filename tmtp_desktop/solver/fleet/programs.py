"""The timetables that are done by a given time, as programs for HiGHS.

Both programs count the trips on each route. `Pooled` then treats a fleet's time as one pool, which
gives a lower bound. `Exact` gives each trip to a vehicle.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.solver.fleet.haulage import Haulage
from tmtp_desktop.solver.fleet.highs import Program, Terms
from tmtp_desktop.solver.fleet.roster import Criterion, Round
from tmtp_desktop.solver.step import Route

# HiGHS counts in floats, to about this share of a value. A bound is lowered by as much.
TOLERANCE = 1e-6
MOST_EXACT_COLUMNS = 1500
_MOST_ROUNDS = 25_000
_LONGEST_LISTED_ROUND = 40
_NEAREST_TRIED_FIRST = 3
_NO_TRIP = 1e-4
_MOST_LOADS_ROUNDED = 4
_MOST_POOLED_DUE_TIMES = 12


def is_small(haulage: Haulage) -> bool:
    """Whether HiGHS has a chance to settle the exact program in seconds."""
    fleets = zip(haulage.travel, haulage.vehicles, strict=True)
    return sum(len(travel) * max(count, 1) for travel, count in fleets) <= MOST_EXACT_COLUMNS


class _Kind(NamedTuple):
    """A column: trips on one route that each carry `units`, and perhaps end their vehicle's day."""

    column: int
    units: int
    is_last: bool


class _Trips:
    """Trips that keep the limits of every line and route.

    A trip is a mixture of kinds: full, empty, or with what whole loads leave of its destination's
    most. Unlike an amount for each route, that needs no row for each route, and it tells a linear
    program that 70 bags are one trip of 60 and one of 10.
    """

    def __init__(self, haulage: Haulage, time: int, *, whole: bool) -> None:
        self._haulage, self._time, self._whole = haulage, time, whole
        self.program = Program()
        routes = [route for route in haulage.routes() if haulage.trips_by(*route, time)]
        self._full = {route: haulage.carried(*route, 1) for route in routes}
        # Amounts and times are scaled so that a trip has at most 100 of each.
        self._unit = max(self._full.values(), default=100) / 100
        self._tick = (max((haulage.cycle(*route) for route in routes), default=0) or 100) / 100
        self._kinds: dict[Route, list[_Kind]] = {}
        self._counts: dict[Route, int] = {}
        self._routes_of: list[defaultdict[int, list[Route]]] = [defaultdict(list) for _ in "ij"]
        for route in routes:
            for side, line in enumerate(route):
                self._routes_of[side][line].append(route)
        given = {} if haulage.stand_in is None else haulage.room[haulage.stand_in]
        self._given = {end: self.program.column(units) for end, units in given.items()}
        for destination in range(len(haulage.due)):
            self._add_destination(destination)
        for source in range(len(haulage.vehicles)):
            given_here = self._given.values() if source == haulage.stand_in else ()
            self._limit_line(0, source, given_here)
            if whole:
                self._round_up(0, source)

    def trips(self, values: Floats) -> dict[Route, int]:
        """A solution's trips on each route, rounded up."""
        counts = values.tolist()
        sums = {route: sum(counts[k.column] for k in kinds) for route, kinds in self._kinds.items()}
        return {route: math.ceil(n - _NO_TRIP) for route, n in sums.items() if n > _NO_TRIP}

    def _add_destination(self, destination: int) -> None:
        haulage, routes = self._haulage, self._routes_of[1][destination]
        most = haulage.most[1][destination]
        loads = Counter(self._full[route] for route in routes)
        rests = {load: int(most) % load for load in self._usual(loads) if most < math.inf}
        # Equal loads to an exact demand never need more than the full trips and the rest.
        is_plain = len(loads) == 1 and haulage.owed[1][destination] == most and not self._whole
        for route in routes:
            sizes = {self._full[route], rests.get(self._full[route]) or self._full[route]}
            self._add_route(route, sorted(sizes if is_plain else {0, *sizes}))
        for load in (load for load, rest in rests.items() if rest):
            kinds = self._kinds_on(route for route in routes if self._full[route] == load)
            full = [(kind.column, 1.0) for kind in kinds if kind.units == load]
            self.program.row(full, most=most // load)
        given = [self._given[destination]] if destination in self._given else []
        self._limit_line(1, destination, given)
        if not is_plain:
            self._round_up(1, destination)

    def _add_route(self, route: Route, sizes: Sequence[int]) -> None:
        haulage, program = self._haulage, self.program
        source, end = route
        count, room = self._most_trips(route, self._time), haulage.room[source][end]
        roles = [False]
        if haulage.vehicles[source]:
            roles = [True] if self._must_be_last(route) else [False, True]
        self._kinds[route] = [
            _Kind(program.column(count), units, is_last) for units in sizes for is_last in roles
        ]
        if self._whole:
            self._counts[route] = program.column(count, whole=True)
            program.row([*self._trips([route]), (self._counts[route], -1)], 0, 0)
        elif count < haulage.trips_for(source, room):
            program.row(self._trips([route]), most=count)
        if room < min(haulage.most[0][source], haulage.most[1][end]):
            program.row(self._amounts([route]), most=room / self._unit)

    def _must_be_last(self, route: Route) -> bool:
        """Where nothing is due the longest trip goes last, so any other must fit twice."""
        haulage, (source, end) = self._haulage, route
        twice = haulage.ready[source] + haulage.cycle(source, end) + haulage.travel[source][end]
        return self._time < twice and self._time <= haulage.first_due

    def _most_trips(self, route: Route, time: int) -> int:
        haulage, (source, end) = self._haulage, route
        count = haulage.trips_by(source, end, time) * max(haulage.vehicles[source], 1)
        return min(count, haulage.trips_for(source, haulage.room[source][end]))

    def _limit_line(self, side: int, line: int, given: Iterable[int]) -> None:
        haulage, unit = self._haulage, self._unit
        terms = self._amounts(self._routes_of[side][line]) + [(each, 1 / unit) for each in given]
        self.program.row(terms, haulage.least[side][line] / unit, haulage.most[side][line] / unit)

    def _round_up(self, side: int, line: int) -> None:
        """Trips are whole, whatever their loads. These are mixed-integer rounding cuts."""
        routes, owed = self._routes_of[side][line], self._haulage.owed[side][line]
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
        fleets = enumerate(self._haulage.vehicles)
        return [(source, count) for source, count in fleets if count and self._routes_of[0][source]]

    def _pooled_work(self, source: int) -> Terms:
        """The time that a fleet works. Each vehicle has one last trip, which ends on arrival."""
        haulage, routes = self._haulage, self._routes_of[0][source]
        last = [(kind.column, 1.0) for kind in self._kinds_on(routes) if kind.is_last]
        self.program.row(last, most=haulage.vehicles[source])
        work = []
        for route in routes:
            spans = haulage.cycle(*route), haulage.travel[source][route[1]]
            work += [(k.column, spans[k.is_last] / self._tick) for k in self._kinds[route]]
        return work

    def _back_by(self, source: int) -> list[tuple[int, int]]:
        """For each destination, how long a vehicle may have worked when it is ready again after it.

        A vehicle's trips are in time if they keep these limits, in this order.
        """
        haulage, travel = self._haulage, self._haulage.travel[source]
        spare = haulage.turnaround[source] - haulage.ready[source]
        ends = (end for _, end in self._routes_of[0][source])
        return sorted((int(min(self._time, haulage.due[j])) + travel[j] + spare, j) for j in ends)


class Pooled(_Trips):
    """Minimises the time from `earliest` to `time`, if a fleet could share out its work freely."""

    def __init__(self, haulage: Haulage, earliest: int, time: int, used: Container[Route]) -> None:
        """The routes `used` by some plan, and the shortest, are tried first."""
        super().__init__(haulage, time, whole=False)
        self._earliest = earliest
        span = (time - earliest) / self._tick
        delay = self.program.column(span)
        self.program.minimise([(delay, 1)])
        for source, count in self._fleets():
            # A fleet has no time until it is ready. The straight line from end to end allows more.
            first, last = (max(t - haulage.ready[source], 0) / self._tick for t in (earliest, time))
            slope = (last - first) / span if span else 0
            work = [*self._pooled_work(source), (delay, -count * slope)]
            self.program.row(work, most=count * first)
            self._meet_due_times(source, count)
        for routes in self._routes_of[1].values():
            longer = sorted(routes, key=lambda route: haulage.cycle(*route))[_NEAREST_TRIED_FIRST:]
            unlikely = self._kinds_on(route for route in longer if route not in used)
            self.program.hold_back(kind.column for kind in unlikely)

    def _meet_due_times(self, source: int, count: int) -> None:
        haulage, back_by = self._haulage, self._back_by(source)
        due = [k for k, (_, end) in enumerate(back_by) if haulage.due[end] < self._time]
        for k in due[:: -(len(due) // _MOST_POOLED_DUE_TIMES + 1)]:
            work = [
                (kind.column, haulage.cycle(source, end) / self._tick)
                for _, end in back_by[: k + 1]
                for kind in self._kinds[source, end]
            ]
            self.program.row(work, most=count * back_by[k][0] / self._tick)

    def bound(self, least_delay: float) -> int:
        """No timetable is faster than this, if the objective is at least `least_delay`."""
        if least_delay == math.inf:
            return self._time + 1
        delay = max(least_delay, 0) * self._tick
        doubt = TOLERANCE * (self._earliest + delay + 100 * self._tick)
        return self._earliest + max(0, math.ceil(delay - doubt))

    def are_in_time(self, trips: Mapping[Route, int], time: int) -> bool:
        """Whether the routes, each alone, could make nearly all of their trips by `time`."""
        late = sum(count > self._most_trips(route, time) for route, count in trips.items())
        return late <= len(trips) // 50


class Exact(_Trips):
    """If it is `whole`, its solutions are the timetables that are done by `time`."""

    def __init__(self, haulage: Haulage, time: int, *, whole: bool = True) -> None:
        super().__init__(haulage, time, whole=whole)
        self._cost = max((cost for row in haulage.cost for cost in row.values()), default=0) or 1
        self._listed: dict[int, dict[int, tuple[int, ...]]] = {}
        """For a source, the round that each column counts the vehicles of."""
        self._vehicles: dict[int, list[dict[int, int]]] = {}
        """For each vehicle of any other fleet, the column of its trips to each destination."""
        fleets = self._fleets()
        for source, count in fleets:
            if rounds := self._full_rounds(source, _MOST_ROUNDS // len(fleets)):
                driven = self._choose_rounds(source, count, rounds)
            else:
                driven = self._fill_vehicles(source, count)
            for route in self._routes_of[0][source]:
                self.program.row([*self._trips([route]), *driven[route[1]]], most=0)
        # Trips with little driving are the likeliest to fit, so HiGHS should try them first.
        work = [(k, haulage.cycle(*route) / self._tick) for route, k in self._counts.items()]
        self.program.minimise(work, any_will_do=True)

    def _full_rounds(self, source: int, most: int) -> list[tuple[int, ...]]:
        """Each round that a vehicle can drive and add no trip to, unless there are too many."""
        steps = [
            (
                end,
                limit,
                self._haulage.cycle(source, end),
                self._most_trips((source, end), self._time),
            )
            for limit, end in self._back_by(source)
        ]
        work: dict[tuple[int, ...], int] = {(): 0}
        for end, limit, cycle, most_trips in steps:
            for stops, before in list(work.items()):
                fitting = min((limit - before) // cycle, most_trips) if cycle else most_trips
                if len(work) > most or len(stops) + fitting > _LONGEST_LISTED_ROUND:
                    return []
                for count in range(1, fitting + 1):
                    work[stops + (end,) * count] = before + count * cycle
        shorter = {stops[:k] + stops[k + 1 :] for stops in work for k in range(len(stops))}
        return [stops for stops in work if stops not in shorter]

    def _choose_rounds(
        self, source: int, count: int, rounds: Sequence[tuple[int, ...]]
    ) -> defaultdict[int, Terms]:
        """This bounds far better than filling vehicles, and no tolerance touches its times."""
        listed = {self.program.column(count, whole=self._whole): stops for stops in rounds}
        self._listed[source] = listed
        self.program.row([(column, 1) for column in listed], most=count)
        driven: defaultdict[int, Terms] = defaultdict(list)
        for column, stops in listed.items():
            for end, trips in Counter(stops).items():
                driven[end].append((column, -trips))
        return driven

    def _fill_vehicles(self, source: int, count: int) -> defaultdict[int, Terms]:
        haulage, program = self._haulage, self.program
        day = (self._time - haulage.ready[source]) / self._tick
        program.row(self._pooled_work(source), most=count * day)
        driven: defaultdict[int, Terms] = defaultdict(list)
        self._vehicles[source] = [{} for _ in range(count)]
        for trips in self._vehicles[source]:
            work = []
            for limit, end in self._back_by(source):
                most = haulage.trips_by(source, end, self._time)
                trips[end] = program.column(most, whole=self._whole)
                driven[end].append((trips[end], -1))
                work.append((trips[end], haulage.cycle(source, end) / self._tick))
                program.row(work, most=limit / self._tick)
        return driven

    def minimise(self, criterion: Criterion) -> None:
        self.program.minimise(self._terms(criterion))

    def share(self, destination: int, need: int) -> int:
        """A new column, which is at most the part of its need that a destination gets."""
        share = self.program.column(1)
        received = self._amounts(self._routes_of[1][destination])
        self.program.row([*received, (share, -need / self._unit)], least=0)
        return share

    def limit(self, criterion: Criterion, most: int) -> None:
        self.program.row(self._terms(criterion), most=most / self._scale(criterion))

    def vehicles_used(self, source: int) -> Terms:
        """How many of a fleet's vehicles make trips."""
        used: Terms = [(column, 1) for column in self._listed.get(source, ())]
        for trips in self._vehicles.get(source, ()):
            used.append((self.program.column(1, whole=True), 1))
            for end, column in trips.items():
                most = self._haulage.trips_by(source, end, self._time)
                self.program.row([(column, 1), (used[-1][0], -most)], most=0)
        return used

    def proves(self, criterion: Criterion, value: int, bound: float) -> bool:
        """Whether `value` is the least, given a `bound` on the objective."""
        if criterion is Criterion.TRIPS:
            return bound > value - 1 + TOLERANCE * value
        return bound < math.inf and value / self._scale(criterion) <= bound * (1 + TOLERANCE)

    def rounds(self, values: Floats) -> list[Round]:
        """The vehicles may have room for more trips than the solution makes. Those are left out."""
        counts = values.round().astype(int).tolist()
        left = Counter({route: counts[column] for route, column in self._counts.items()})
        offered: list[Round] = [
            (source, (end,) * count)
            for (source, end), count in left.items()
            if not self._haulage.vehicles[source]
        ]
        for source, listed in self._listed.items():
            offered += [(source, stops) for k, stops in listed.items() for _ in range(counts[k])]
        for source, fleet in self._vehicles.items():
            offered += [
                (source, tuple(end for end, k in trips.items() for _ in range(counts[k])))
                for trips in fleet
            ]
        rounds = []
        for source, stops in offered:
            made = Counter((source, end) for end in stops) & left
            left -= made
            rounds.append((source, tuple(end for _, end in made.elements())))
        return rounds

    def _scale(self, criterion: Criterion) -> float:
        """How many trips, or how much of the total, the program counts as 1."""
        return 1 if criterion is Criterion.TRIPS else self._cost * self._unit

    def _terms(self, criterion: Criterion) -> Terms:
        if criterion is Criterion.TRIPS:
            return [(column, 1) for column in self._counts.values()]
        return [
            (column, amount * self._haulage.cost[source][end] / self._cost)
            for source, end in self._kinds
            for column, amount in self._amounts([(source, end)])
        ]
