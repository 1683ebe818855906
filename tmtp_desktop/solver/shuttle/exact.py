"""The timetables that are done by a given time, as an integer program."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.shuttle.highs import Terms
from tmtp_desktop.solver.shuttle.instance import FleetInstance, Round
from tmtp_desktop.solver.shuttle.trip_program import TOLERANCE, TripProgram

MOST_EXACT_COLUMNS = 1500
_MOST_ROUNDS = 25_000
_LONGEST_LISTED_ROUND = 40
_MOST_STEPS = 1e9  # in a total that floats can still tell from the next
_LIMITED_TOTAL = 1e4  # about as large as the other rows


def is_small(instance: FleetInstance) -> bool:
    """Whether HiGHS has a chance to settle the exact program in seconds."""
    fleets = zip(instance.travel, instance.vehicles, strict=True)
    return sum(len(travel) * max(count, 1) for travel, count in fleets) <= MOST_EXACT_COLUMNS


class Exact(TripProgram):
    """If it is `whole`, its solutions are the timetables that are done by `time`."""

    def __init__(self, instance: FleetInstance, time: int, *, whole: bool = True) -> None:
        super().__init__(instance, time, whole=whole)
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
        work = [(k, instance.cycle(*route) / self._tick) for route, k in self._counts.items()]
        self.program.minimise(work, any_will_do=True)

    def _full_rounds(self, source: int, most: int) -> list[tuple[int, ...]]:
        """Each round that a vehicle can drive and add no trip to, unless there are too many."""
        steps = [
            (
                end,
                limit,
                self._instance.cycle(source, end),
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
        instance, program = self._instance, self.program
        day = (self._time - instance.ready[source]) / self._tick
        program.row(self._pooled_work(source), most=count * day)
        driven: defaultdict[int, Terms] = defaultdict(list)
        self._vehicles[source] = [{} for _ in range(count)]
        for trips in self._vehicles[source]:
            work = []
            for limit, end in self._back_by(source):
                most = instance.trips_by(source, end, self._time)
                trips[end] = program.column(most, whole=self._whole)
                driven[end].append((trips[end], -1))
                work.append((trips[end], instance.cycle(source, end) / self._tick))
                program.row(work, most=limit / self._tick)
        return driven

    def minimise(self, criterion: Criterion, best: int) -> None:
        """`best` is the value of a timetable that is known."""
        self.program.minimise(self._terms(criterion, best, self._step(criterion, best)))

    def share(self, destination: int, need: int) -> int:
        """A new column, which is at most the part of its need that a destination gets."""
        share = self.program.column(1)
        received = self._amounts(self._routes_of[1][destination])
        self.program.row([*received, (share, -need / self._unit)], least=0)
        return share

    def limit(self, criterion: Criterion, most: int) -> None:
        step = 1 if criterion is Criterion.TRIPS else max(most, 1) / _LIMITED_TOTAL
        self.program.row(self._terms(criterion, most, step), most=most / step)

    def vehicles_used(self, source: int) -> Terms:
        """How many of a fleet's vehicles make trips."""
        used: Terms = [(column, 1) for column in self._listed.get(source, ())]
        for trips in self._vehicles.get(source, ()):
            used.append((self.program.column(1, whole=True), 1))
            for end, column in trips.items():
                most = self._instance.trips_by(source, end, self._time)
                self.program.row([(column, 1), (used[-1][0], -most)], most=0)
        return used

    def proves(self, criterion: Criterion, best: int, value: int, bound: float) -> bool:
        """Whether `value` is the least, given a `bound` on what `minimise` set for `best`."""
        step = self._step(criterion, best)
        is_reached = bound > value / step - 0.5
        if criterion is Criterion.TRIPS:  # where only fewer than `best` were asked for
            return is_reached
        return is_reached and bound < math.inf and step <= self._grain(value)

    def rounds(self, values: Floats) -> list[Round]:
        """The vehicles may have room for more trips than the solution makes. Those are left out."""
        counts = values.round().astype(int).tolist()
        left = Counter({route: counts[column] for route, column in self._counts.items()})
        offered: list[Round] = [
            (source, (end,) * count)
            for (source, end), count in left.items()
            if not self._instance.vehicles[source]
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

    def _grain(self, total: int) -> float:
        """The least gain on a total that counts.

        Totals are multiples of the costs' common divisor. Where costs have so many decimals that
        this is next to nothing, it is a millionth of the total, or less.
        """
        costs = [cost for row in self._instance.cost for cost in row.values() if cost] or [1]
        return max(math.gcd(*costs), min(TOLERANCE * total, min(costs) / 1000))

    def _step(self, criterion: Criterion, best: int) -> float:
        """What the objective counts as 1. HiGHS's tolerances are absolute, and far below that."""
        return 1 if criterion is Criterion.TRIPS else max(self._grain(best), best / _MOST_STEPS)

    def _terms(self, criterion: Criterion, best: int, step: float) -> Terms:
        """No cost counts for more than rules its route out, or a huge one would drown the rest."""
        if criterion is Criterion.TRIPS:
            return [(column, 1) for column in self._counts.values()]
        return [
            (kind.column, kind.units * min(self._instance.cost[source][end], 2 * best + 1) / step)
            for (source, end), kinds in self._kinds.items()
            for kind in kinds
            if kind.units
        ]


class Sizing(NamedTuple):
    """`vehicles` for each source with a fleet, if fewer were found. It is not yet verified."""

    vehicles: dict[int, int] | None
    is_proven: bool


def fewer_vehicles(
    instance: FleetInstance, count: int, seconds: float, should_stop: ShouldStop | None
) -> Sizing:
    """Can fewer than `count` vehicles in all do the work? Each fleet keeps at least one."""
    fleets = [source for source, vehicles in enumerate(instance.vehicles) if vehicles]
    if (spare := count - 1 - len(fleets)) < 0:
        return Sizing(None, True)
    instance = replace(instance, vehicles=[each and 1 + spare for each in instance.vehicles])
    if not is_small(instance):
        return Sizing(None, False)
    exact = Exact(instance, instance.horizon)
    program, more = exact.program, {}
    for source in fleets:
        more[source] = program.column(spare, whole=True)
        program.row([*exact.vehicles_used(source), (more[source], -1)], most=1)
    program.minimise(all_more := [(column, 1.0) for column in more.values()])
    program.row(all_more, most=spare)
    bound, values, is_settled = exact.program.solve(seconds, should_stop)
    if values is None:
        return Sizing(None, bound == math.inf)
    vehicles = {source: 1 + round(values[column]) for source, column in more.items()}
    return Sizing(vehicles, is_settled)
