"""Write a candidate out as a solution, with its trips, its steps and its claims."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count, groupby

from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.checker import WrongAnswer
from tmtp_desktop.solver.claims import Argument, Claim, Criterion, claims_of, no_plan
from tmtp_desktop.solver.kept import Kept
from tmtp_desktop.solver.schedule import Trip, drive, stops_of
from tmtp_desktop.solver.shuttle.candidate import Candidate
from tmtp_desktop.solver.shuttle.incumbent import Standing
from tmtp_desktop.solver.shuttle.instance import FleetInstance
from tmtp_desktop.solver.solution import Shipment, Solution
from tmtp_desktop.solver.step import Phase, Route, from_units
from tmtp_desktop.solver.transport.flow.to_loops import loops_between
from tmtp_desktop.solver.transport.plan import Plan

_MOST_VEHICLES_COMPARED = 50  # of those that served one destination, which may be thousands


class Writer:
    """For the problem of `open_loop`, whose steps come first in every solution.

    Each solution goes through `publish`, which checks it.
    """

    def __init__(
        self,
        open_loop: Solution,
        instance: FleetInstance,
        kept: Kept,
        publish: Callable[[Solution], Solution],
    ) -> None:
        self._open_loop, self._instance, self._kept = open_loop, instance, kept
        self._problem, self._publish = open_loop.problem, publish
        self._as_kept: Candidate | None = None
        self._kept_trips = [
            trip
            for vehicle, drops in sorted(kept.drops.items())
            for trip in drive(self._problem, Vehicle.of(self._problem, *vehicle), drops)
        ]

    def as_kept(self, like: Candidate, latest: float) -> Candidate | None:
        """The kept timetable, if it holds and ends by `latest`. A search goes on from `like`."""
        units, trips, instance = self._kept.units, self._kept_trips, self._instance
        try:
            held = self._written(trips, units, Standing(None, 0, frozenset()))
        except WrongAnswer:
            return None
        if (time := math.ceil((held.exact_time or 0) * instance.ticks)) > latest:
            return None
        costs, scale = instance.transport.costs, instance.transport.cost_scale
        self._as_kept = like._replace(
            is_overdue=False,
            time=time,
            trips=len(trips),
            total=sum(round(costs.item(route) * scale) * each for route, each in units.items()),
        )
        return self._as_kept

    def solution(self, standing: Standing) -> Solution:
        if (best := standing.best) is not None and best is self._as_kept:
            return self._written(self._kept_trips, self._kept.units, standing)
        if best is not None:
            return self._written(self._trips(best), best.units, standing)
        none = replace(self._open_loop, shipments=(), steps=())
        if standing.bound > self._instance.horizon:
            return self._publish(replace(none, claims=no_plan(Argument.SEARCH)))
        bound = Fraction(standing.bound, self._instance.ticks)
        return self._publish(replace(none, claims=no_plan(None, bound), timetable=()))

    def _written(
        self, trips: Sequence[Trip], units: Mapping[Route, int], standing: Standing
    ) -> Solution:
        open_loop, scale = self._open_loop, self._problem.scale
        plan = Plan(self._instance.transport, open_loop.units)
        steps = open_loop.steps + tuple(loops_between(plan, units, Phase.FLEET))
        stops = [stop for trip in trips for stop in trip.stops]
        time = max((stop.exact_arrival for stop in stops), default=Fraction())
        load = sum(round(stop.amount * scale) for stop in stops if stop.exact_arrival == time)
        evidence = dict.fromkeys(standing.proven, Argument.SEARCH)
        proof = open_loop.proof if time == open_loop.exact_time else None
        bound = Fraction(standing.bound, self._instance.ticks)
        claims = claims_of(
            Claim(Criterion.TIME, time, bound, proof or evidence.get(Criterion.TIME)),
            Claim(Criterion.LOAD, from_units(load, scale)),
            Claim(Criterion.TRIPS, len(trips), evidence=evidence.get(Criterion.TRIPS)),
            Claim(Criterion.TOTAL, plan.total(), evidence=evidence.get(Criterion.TOTAL)),
        )
        arrivals = defaultdict[Route, list[float]](list)
        for trip, stop in stops_of(trips):
            arrivals[trip.vehicle.home, stop.destination].append(stop.arrives)
        shipments = tuple(
            Shipment(*route, from_units(each, scale), max(times, default=0), len(times))
            for route, each in sorted(units.items())
            for times in [arrivals[route]]
        )
        return self._publish(
            replace(open_loop, claims=claims, shipments=shipments, steps=steps, timetable=(*trips,))
        )

    def _trips(self, candidate: Candidate) -> list[Trip]:
        """Of the trips on a route, those that arrive first are full."""
        trips = [
            trip
            for vehicle, stops in sorted(self._numbered(candidate))
            for trip in drive(self._problem, vehicle, ((stop, 0) for stop in stops))
        ]
        left, scale = dict(candidate.units), self._problem.scale
        for at, trip in sorted(enumerate(trips), key=lambda each: each[1].stops[0].exact_arrival):
            (stop,) = trip.stops
            route = trip.vehicle.home, stop.destination
            left[route] -= (units := min(left[route], self._instance.carried(*route, 1)))
            trips[at] = trip._replace(stops=(stop._replace(amount=plain(units / scale)),))
        return trips

    def _numbered(self, candidate: Candidate) -> Iterator[tuple[Vehicle, list[int]]]:
        """Each vehicle with its stops in order."""
        instance = self._instance
        rounds = sorted((home, instance.in_order(home, stops)) for home, stops in candidate.rounds)
        before = defaultdict[int, dict[int, Sequence[int]]](dict)
        for (home, number), drops in self._kept.drops.items():
            if number <= instance.vehicles[home]:
                before[home][number] = [destination for destination, _ in drops]
        for home, own in groupby(rounds, lambda each: each[0]):
            fleet = [stops for _, stops in own]
            for number, stops in zip(_numbers(fleet, before[home]), fleet, strict=True):
                yield Vehicle.of(self._problem, home, number), stops


def _numbers(fleet: Sequence[Sequence[int]], before: Mapping[int, Sequence[int]]) -> list[int]:
    """A vehicle for each round: if it can be, the one whose round `before` was most like it."""
    served = defaultdict[int, list[int]](list)
    for number, stops in before.items():
        for stop in set(stops):
            served[stop].append(number)
    pairs = {
        (place, number)
        for place, stops in enumerate(fleet)
        for stop in set(stops)
        for number in served[stop][:_MOST_VEHICLES_COMPARED]
    }

    def changes(pair: tuple[int, int]) -> tuple[int, tuple[int, int]]:
        now, then = Counter(fleet[pair[0]]), Counter(before[pair[1]])
        return (now - then).total() + (then - now).total(), pair

    numbers, taken = dict[int, int](), set[int]()
    for place, number in sorted(pairs, key=changes):
        if place not in numbers and number not in taken:
            numbers[place] = number
            taken.add(number)
    free = (number for number in count(1) if number not in taken)
    return [numbers.get(place) or next(free) for place in range(len(fleet))]
