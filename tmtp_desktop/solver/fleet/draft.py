"""A timetable before its times are written out: who goes where, and what each route carries."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tmtp_desktop.solver.fleet.amounts import Amounts
from tmtp_desktop.solver.fleet.haulage import Haulage
from tmtp_desktop.solver.fleet.roster import Criterion, Round
from tmtp_desktop.solver.flow.arcs import Arcs
from tmtp_desktop.solver.flow.min_cost import cheapest_flow
from tmtp_desktop.solver.flow.weights import TOTAL
from tmtp_desktop.solver.instance import Intervals
from tmtp_desktop.solver.step import Route


class Draft(NamedTuple):
    """It keeps every limit but perhaps the due times."""

    rounds: tuple[Round, ...]
    units: Mapping[Route, int]
    is_overdue: bool
    time: int
    trips: int
    total: int

    @classmethod
    def of(cls, haulage: Haulage, rounds: Iterable[Round], units: Mapping[Route, int]) -> "Draft":
        rounds = tuple(each for each in rounds if each[1])
        ends = [haulage.finish(*each) for each in rounds]
        return cls(
            rounds,
            units,
            any(overdue for _, overdue in ends),
            max((finish for finish, _ in ends), default=0),
            sum(len(stops) for _, stops in rounds),
            sum(haulage.cost[i][j] * amount for (i, j), amount in units.items()),
        )

    def rank(self, order: Sequence[Criterion]) -> tuple[int, ...]:
        return tuple(getattr(self, criterion) for criterion in order)


def trips_on_routes(rounds: Iterable[Round]) -> Counter[Route]:
    return Counter((source, stop) for source, stops in rounds for stop in stops)


def dealt_out(haulage: Haulage, trips: Mapping[Route, int]) -> list[Round]:
    """Give each of so many trips on each route, the longest first, to the least busy vehicle."""
    rounds: list[Round] = []
    for source, travel in enumerate(haulage.travel):
        ends = sorted(travel, key=travel.__getitem__, reverse=True)
        fleet = [[end] * count for end in ends if (count := trips.get((source, end)))]
        if vehicles := haulage.vehicles[source]:
            idlest = [(0, vehicle) for vehicle in range(vehicles)]
            stops, fleet = [end for same in fleet for end in same], [[] for _ in idlest]
            for end in stops:
                work, vehicle = idlest[0]
                # A vehicle's first trip here is its longest, so it goes last and need not return.
                added = haulage.cycle(source, end) if fleet[vehicle] else travel[end]
                heapq.heapreplace(idlest, (work + added, vehicle))
                fleet[vehicle].append(end)
        rounds += [(source, tuple(stops)) for stops in fleet if stops]
    return rounds


def loaded(haulage: Haulage, rounds: Sequence[Round]) -> Draft | None:
    """The cheapest amounts for these trips, without the trips that stay empty. None if none fit."""
    trips = trips_on_routes(rounds)
    if not Amounts(haulage, trips, {}).fill():
        return None
    limits = {route: haulage.carried(*route, count) for route, count in trips.items()}
    if (stand_in := haulage.stand_in) is not None:
        limits |= {(stand_in, end): room for end, room in haulage.room[stand_in].items()}
    units = _cheapest(haulage, limits) if limits else {}
    fleets: list[list[list[int]]] = [[] for _ in haulage.vehicles]
    for source, stops in sorted(rounds):
        fleets[source].append([])
        for stop in stops:
            if trips[source, stop] > haulage.trips_for(source, units.get((source, stop), 0)):
                trips[source, stop] -= 1
            else:
                fleets[source][-1].append(stop)
    for source, fleet in enumerate(fleets):
        if haulage.vehicles[source]:
            fleet += [[] for _ in range(haulage.vehicles[source] - len(fleet))]
            _even_out(haulage, source, fleet)
    kept = [(source, tuple(stops)) for source, fleet in enumerate(fleets) for stops in fleet]
    return Draft.of(haulage, kept, units)


def _cheapest(haulage: Haulage, limits: Mapping[Route, int]) -> dict[Route, int]:
    sources, destinations = np.array(sorted(limits), np.int32).T
    costs = np.array([haulage.cost[i][j] for i, j in sorted(limits)], np.int64)
    capacities = np.array([limits[route] for route in sorted(limits)], float)
    supply, demand = (
        Intervals(np.array(least, float), np.array(most, float))
        for least, most in zip(haulage.least, haulage.most, strict=True)
    )
    arcs = Arcs(sources, destinations, costs, np.zeros(len(costs), bool), capacities)
    return cheapest_flow((supply, demand), arcs, TOTAL, None).amounts()


def _even_out(haulage: Haulage, source: int, fleet: list[list[int]]) -> None:
    """Let no vehicle stand idle while another, though in time, has trips that it could take."""
    ends = [haulage.finish(source, stops)[0] for stops in fleet]
    for busy in sorted(range(len(fleet)), key=ends.__getitem__, reverse=True):
        while len(fleet[busy]) > 1:
            idle = ends.index(min(ends))
            if (stop := _passed_on(haulage, source, fleet[busy], fleet[idle])) is None:
                break
            fleet[busy].remove(stop)
            fleet[idle].append(stop)
            for vehicle in busy, idle:
                ends[vehicle] = haulage.finish(source, fleet[vehicle])[0]


def _passed_on(haulage: Haulage, source: int, busy: list[int], idle: list[int]) -> int | None:
    """A trip that the idle vehicle can take over, and still be done before the busy one was."""
    end, free = haulage.finish(source, busy)[0], haulage.finish(source, idle)[0]
    for stop in sorted(set(busy)):
        if free + haulage.travel[source][stop] < end and haulage.cycle(source, stop):
            finish, overdue = haulage.finish(source, [*idle, stop])
            if finish < end and not overdue:
                return stop
    return None
