"""A timetable before its times are written out: who goes where, and what each route carries."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.shuttle.amounts import Amounts
from tmtp_desktop.solver.shuttle.instance import MAX_TRIPS, FleetInstance, Round
from tmtp_desktop.solver.step import Route
from tmtp_desktop.solver.transport.flow.arcs import Arcs
from tmtp_desktop.solver.transport.flow.min_cost import cheapest_flow
from tmtp_desktop.solver.transport.flow.weights import TOTAL
from tmtp_desktop.solver.transport.instance import Intervals


class Candidate(NamedTuple):
    """It keeps every limit but perhaps the due times."""

    rounds: tuple[Round, ...]
    units: Mapping[Route, int]
    is_overdue: bool
    time: int
    trips: int
    total: int

    @classmethod
    def of(
        cls, instance: FleetInstance, rounds: Iterable[Round], units: Mapping[Route, int]
    ) -> "Candidate":
        rounds = tuple(each for each in rounds if each[1])
        ends = [instance.finish(*each) for each in rounds]
        return cls(
            rounds,
            units,
            any(overdue for _, overdue in ends),
            max((finish for finish, _ in ends), default=0),
            sum(len(stops) for _, stops in rounds),
            sum(instance.cost[i][j] * amount for (i, j), amount in units.items()),
        )

    def rank(self, order: Sequence[Criterion]) -> tuple[int, ...]:
        return tuple(getattr(self, criterion) for criterion in order)


def trips_on_routes(rounds: Iterable[Round]) -> Counter[Route]:
    return Counter((source, stop) for source, stops in rounds for stop in stops)


def dealt_out(
    instance: FleetInstance, trips: Mapping[Route, int], onto: Sequence[Round] = ()
) -> list[Round]:
    """Give each of so many trips on each route, the longest first, to the least busy vehicle.

    Vehicles of fleets may have the rounds `onto` already.
    """
    rounds: list[Round] = []
    for source, travel in enumerate(instance.travel):
        ends = sorted(travel, key=travel.__getitem__, reverse=True)
        fleet = [[end] * count for end in ends if (count := trips.get((source, end)))]
        if vehicles := instance.vehicles[source]:
            stops = [end for same in fleet for end in same]
            fleet = [list(own) for home, own in onto if home == source]
            fleet += [[] for _ in range(vehicles - len(fleet))]
            busy = (instance.finish(source, own)[0] - instance.ready[source] for own in fleet)
            idlest = sorted((max(work, 0), vehicle) for vehicle, work in enumerate(busy))
            for end in stops:
                work, vehicle = idlest[0]
                # A vehicle's first trip here is its longest, so it goes last and need not return.
                added = instance.cycle(source, end) if fleet[vehicle] else travel[end]
                heapq.heapreplace(idlest, (work + added, vehicle))
                fleet[vehicle].append(end)
        rounds += [(source, tuple(stops)) for stops in fleet if stops]
    return rounds


def loaded(instance: FleetInstance, rounds: Sequence[Round]) -> Candidate | None:
    """The cheapest amounts for these trips, without the trips that stay empty. None if none fit."""
    trips = trips_on_routes(rounds)
    if not Amounts(instance, trips, {}).fill():
        return None
    limits = {route: instance.carried(*route, count) for route, count in trips.items()}
    limits |= instance.on_site
    units = _cheapest(
        instance, [(i, j, instance.cost[i][j], n) for (i, j), n in sorted(limits.items())]
    )
    fleets: list[list[list[int]]] = [[] for _ in instance.vehicles]
    for source, stops in sorted(rounds):
        fleets[source].append([])
        for stop in stops:
            if trips[source, stop] > instance.trips_for(source, units.get((source, stop), 0)):
                trips[source, stop] -= 1
            else:
                fleets[source][-1].append(stop)
    for source, fleet in enumerate(fleets):
        if instance.vehicles[source]:
            fleet += [[] for _ in range(instance.vehicles[source] - len(fleet))]
            _even_out(instance, source, fleet)
    kept = [(source, tuple(stops)) for source, fleet in enumerate(fleets) for stops in fleet]
    return Candidate.of(instance, kept, units)


def mended(instance: FleetInstance, rounds: Sequence[Round]) -> Candidate | None:
    """Rounds that were made for a problem like this one, with few trips added or moved."""
    trips = Counter((i, j) for i, stops in rounds for j in stops if j in instance.travel[i])
    if not Amounts(instance, trips, {}).fill():
        trips |= _needed_beside(instance, trips)
    if trips.total() > MAX_TRIPS:
        return None
    staying = [each for each in instance.fitting(rounds) if instance.vehicles[each[0]]]
    return loaded(instance, dealt_out(instance, trips - trips_on_routes(staying), staying))


def _needed_beside(instance: FleetInstance, trips: Mapping[Route, int]) -> Counter[Route]:
    """The trips on each route, if those made anyway are free and the others cost their time."""
    longest = max(instance.cycle(*route) for route in instance.routes()) or 1
    arcs = [(*route, 0, units) for route, units in instance.on_site.items()]
    for route in instance.routes():
        free, room = (
            instance.carried(*route, trips.get(route, 0)),
            instance.room[route[0]][route[1]],
        )
        arcs += (
            (*route, 0, free),
            (*route, 1 + 1000 * instance.cycle(*route) // longest, room - free),
        )
    units = _cheapest(instance, [arc for arc in arcs if arc[-1]])
    return Counter(
        {(i, j): instance.trips_for(i, n) for (i, j), n in units.items() if j in instance.travel[i]}
    )


def _cheapest(
    instance: FleetInstance, arcs: Sequence[tuple[int, int, int, int]]
) -> dict[Route, int]:
    """The units of a min-cost flow. Each arc is a source, a destination, a cost and a limit."""
    if not arcs:
        return {}
    sources, destinations, costs, limits = np.array(arcs, np.int64).T
    supply, demand = (
        Intervals(np.array(least, float), np.array(most, float))
        for least, most in zip(instance.least, instance.most, strict=True)
    )
    is_second = np.append(False, (np.diff(sources) == 0) & (np.diff(destinations) == 0))
    ends = sources.astype(np.int32), destinations.astype(np.int32)
    flow = cheapest_flow((supply, demand), Arcs(*ends, costs, is_second, limits * 1.0), TOTAL, None)
    return flow.amounts()


def _even_out(instance: FleetInstance, source: int, fleet: list[list[int]]) -> None:
    """Let no vehicle stand idle while another, though in time, has trips that it could take."""
    ends = [instance.finish(source, stops)[0] for stops in fleet]
    for busy in sorted(range(len(fleet)), key=ends.__getitem__, reverse=True):
        while len(fleet[busy]) > 1:
            idle = ends.index(min(ends))
            if (stop := _passed_on(instance, source, fleet[busy], fleet[idle])) is None:
                break
            fleet[busy].remove(stop)
            fleet[idle].append(stop)
            for vehicle in busy, idle:
                ends[vehicle] = instance.finish(source, fleet[vehicle])[0]


def _passed_on(
    instance: FleetInstance, source: int, busy: list[int], idle: list[int]
) -> int | None:
    """A trip that the idle vehicle can take over, and still be done before the busy one was."""
    end, free = instance.finish(source, busy)[0], instance.finish(source, idle)[0]
    for stop in sorted(set(busy)):
        if free + instance.travel[source][stop] < end and instance.cycle(source, stop):
            finish, overdue = instance.finish(source, [*idle, stop])
            if finish < end and not overdue:
                return stop
    return None
