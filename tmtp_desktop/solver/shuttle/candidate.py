"""A timetable before its times are written out: who goes where, and what each route carries."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tmtp_desktop.solver.shuttle.amounts import Amounts
from tmtp_desktop.solver.shuttle.instance import FleetInstance
from tmtp_desktop.solver.shuttle.roster import Criterion, Round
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


def dealt_out(instance: FleetInstance, trips: Mapping[Route, int]) -> list[Round]:
    """Give each of so many trips on each route, the longest first, to the least busy vehicle."""
    rounds: list[Round] = []
    for source, travel in enumerate(instance.travel):
        ends = sorted(travel, key=travel.__getitem__, reverse=True)
        fleet = [[end] * count for end in ends if (count := trips.get((source, end)))]
        if vehicles := instance.vehicles[source]:
            idlest = [(0, vehicle) for vehicle in range(vehicles)]
            stops, fleet = [end for same in fleet for end in same], [[] for _ in idlest]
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
    if (stand_in := instance.stand_in) is not None:
        limits |= {(stand_in, end): room for end, room in instance.room[stand_in].items()}
    units = _cheapest(instance, limits) if limits else {}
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


def _cheapest(instance: FleetInstance, limits: Mapping[Route, int]) -> dict[Route, int]:
    sources, destinations = np.array(sorted(limits), np.int32).T
    costs = np.array([instance.cost[i][j] for i, j in sorted(limits)], np.int64)
    capacities = np.array([limits[route] for route in sorted(limits)], float)
    supply, demand = (
        Intervals(np.array(least, float), np.array(most, float))
        for least, most in zip(instance.least, instance.most, strict=True)
    )
    arcs = Arcs(sources, destinations, costs, np.zeros(len(costs), bool), capacities)
    return cheapest_flow((supply, demand), arcs, TOTAL, None).amounts()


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
