"""Improve a timetable by simulated annealing over its trips.

A move takes a few trips away and adds a few. Its effect on the vehicles is judged first, because
that is cheap. Only then do open loops move the amounts, and if they cannot, the move is refused.
"""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.shuttle.amounts import Amounts
from tmtp_desktop.solver.shuttle.candidate import Candidate, trips_on_routes
from tmtp_desktop.solver.shuttle.instance import FleetInstance, Round
from tmtp_desktop.solver.step import Route

MOVES_AT_ONCE = 500

# Energies count in usual trips: one trip's time, or one trip's share of the total.
_HOT, _COLD = 0.3, 0.02
_TRIPS_AT_FULL_HEAT = 50  # more have too few moves each to settle again, so they start cooler
_SOFT, _SHARP = 0.3, 0.08
_WORK = 0.05
_LATENESS = 5
_KEPT_TOTAL = 100


@dataclass(slots=True, eq=False)
class _Vehicle:
    source: int
    stops: list[int] = field(default_factory=list)
    finish: int = 0
    overdue: float = 0
    energy: float = 0.0


_Item = TypeVar("_Item")
_Trip = tuple[_Vehicle, int]
_Move = tuple[Sequence[_Trip], Sequence[_Trip]]
"""The trips that go, and those that come."""

_Energy = Callable[[int, float, int], float]
"""How bad a vehicle's round is, given its finish, how overdue it is, and its number of trips."""


class Annealer:
    """Lowers the last of `order` and keeps the criteria before it as `to_beat` has them."""

    def __init__(
        self,
        instance: FleetInstance,
        start: Candidate,
        to_beat: Candidate | None,
        order: Sequence[Criterion],
        seed: int,
    ) -> None:
        self._instance, self._order = instance, order
        self._random = random.Random(seed).random
        self._amounts = Amounts(instance, trips_on_routes(start.rounds), start.units)
        self._fleets = [
            [_Vehicle(source) for _ in range(count)]
            for source, count in enumerate(instance.vehicles)
        ]
        self._own: dict[Route, _Vehicle] = {}
        self._sent: list[list[_Trip]] = [[] for _ in instance.vehicles]
        self._received: list[list[_Trip]] = [[] for _ in instance.due]
        self._nearest: list[list[int]] = [[] for _ in instance.due]
        for source, end in sorted(instance.routes(), key=lambda r: instance.cycle(*r)):
            self._nearest[end].append(source)
        self._ends = [sorted(travel, key=travel.__getitem__) for travel in instance.travel]
        self._reached = [end for end, sources in enumerate(self._nearest) if sources]
        unused = [iter(fleet) for fleet in self._fleets]
        for source, stops in start.rounds:
            vehicle = next(unused[source], None) or self._vehicle(source, stops[0])
            vehicle.stops = list(stops)
            vehicle.finish, vehicle.overdue = instance.finish(source, stops)
            self._enter([(vehicle, stop) for stop in stops])
        self._trips = start.trips
        self._heat = min(1, _TRIPS_AT_FULL_HEAT / start.trips)
        cycles = [instance.cycle(source, stop) for source, stops in start.rounds for stop in stops]
        self._usual_cycle = sum(cycles) / len(cycles) or 1.0
        self._usual_cost = start.total / start.trips or 1.0
        self.best: tuple[Round, ...] | None = None
        """The best rounds seen, once they are better than `to_beat`."""
        self._rank: tuple[float, ...] = to_beat.rank(order) if to_beat else (math.inf,)
        self.time = to_beat.time if to_beat else instance.horizon + 1
        """The time of the best rounds."""
        self._latest = self._latest_allowed()

    def has_reached(self, figure: float) -> bool:
        return self.best is not None and self._rank[-1] <= figure

    def run(self, moves: int, progress: float) -> None:
        """Try `moves` moves at the temperature for `progress`, which goes from 0 to 1."""
        energy, cost_weight, temperature = self._weights(progress)
        for vehicle in self._vehicles():
            vehicle.energy = energy(vehicle.finish, vehicle.overdue, len(vehicle.stops))
        late = self._count_late()
        finish_of, amounts, draw = self._instance.finish, self._amounts, self._random
        for _ in range(moves):
            if (move := self._propose()) is None:
                continue
            going, coming = move
            rounds: dict[_Vehicle, list[int]] = {}
            for vehicle, stop in going:
                rounds.setdefault(vehicle, vehicle.stops.copy()).remove(stop)
            for vehicle, stop in coming:
                rounds.setdefault(vehicle, vehicle.stops.copy()).append(stop)
            allowed = -temperature * math.log(1 - draw())
            changes = []
            for vehicle, stops in rounds.items():
                finish, overdue = finish_of(vehicle.source, stops)
                new = energy(finish, overdue, len(stops))
                allowed -= new - vehicle.energy
                changes.append((vehicle, stops, finish, overdue, new))
            if allowed < -cost_weight * self._usual_cost:
                continue
            before = amounts.total
            for vehicle, stop in coming:
                amounts.add_trips(vehicle.source, stop, 1)
            for vehicle, stop in going:
                amounts.add_trips(vehicle.source, stop, -1)
            if not amounts.repair() or cost_weight * (amounts.total - before) > allowed:
                amounts.take_back()
                continue
            amounts.keep()
            for vehicle, stops, finish, overdue, new in changes:
                late -= self._is_late(vehicle)
                vehicle.stops, vehicle.energy = stops, new
                vehicle.finish, vehicle.overdue = finish, overdue
                late += self._is_late(vehicle)
            self._leave(going)
            self._enter(coming)
            self._trips += len(coming) - len(going)
            if not late and self._keep_if_best():
                late = self._count_late()

    def _propose(self) -> _Move | None:
        """The shares of the kinds of move were tuned on the benchmark's problems."""
        end, kind = self._any(self._reached), self._random()
        new_trip = self._new_trip(end)
        if kind < 0.03 or not self._received[end]:
            return [], [new_trip]
        trip = self._any(self._received[end])
        if kind < 0.09:
            return [trip], []
        if kind < 0.12:  # the vehicle goes somewhere else
            return [trip], [self._instead(trip[0], self._early(self._ends[trip[0].source]))]
        if kind < 0.16:  # a large load for two small ones
            return [trip], [new_trip, self._new_trip(end)]
        if kind < 0.20:  # and the reverse
            second = self._any(self._received[end])
            return None if second is trip else ([trip, second], [new_trip])
        if kind < 0.35 or not self._sent[new_trip[0].source]:
            return [trip], [new_trip]
        return self._displace(trip, self._any(self._sent[new_trip[0].source]), kind)

    def _displace(self, trip: _Trip, displaced: _Trip, kind: float) -> _Move | None:
        """One trip takes another's place, and with that its time and its stock."""
        (vehicle, end), (other, other_end) = trip, displaced
        if other is vehicle or other_end == end:
            return None
        going, coming = [trip, displaced], [self._instead(other, end)]
        if kind < 0.55:
            return going, [*coming, self._new_trip(other_end)]
        if kind < 0.7 and len(other.stops) > 1:  # two short trips for a long one
            rest = other.stops.copy()
            rest.remove(other_end)
            going.append((other, self._any(rest)))
        if any(stop not in self._instance.travel[vehicle.source] for _, stop in going):
            return None
        return going, coming + [self._instead(vehicle, stop) for _, stop in going[1:]]

    def _any(self, items: Sequence[_Item]) -> _Item:
        return items[int(self._random() * len(items))]

    def _early(self, nearest_first: Sequence[int]) -> int:
        """Any of them, but mostly one of the first."""
        return nearest_first[int(self._random() ** 3 * len(nearest_first))]

    def _new_trip(self, end: int) -> _Trip:
        return self._vehicle(self._early(self._nearest[end]), end), end

    def _vehicle(self, source: int, destination: int) -> _Vehicle:
        """Any vehicle of the source's fleet, or else the route's own."""
        if fleet := self._fleets[source]:
            return self._any(fleet)
        if (source, destination) not in self._own:
            self._own[source, destination] = _Vehicle(source)
        return self._own[source, destination]

    def _instead(self, vehicle: _Vehicle, end: int) -> _Trip:
        """A trip by `vehicle` itself, unless that belongs to one route."""
        return vehicle if self._fleets[vehicle.source] else self._vehicle(vehicle.source, end), end

    def _vehicles(self) -> list[_Vehicle]:
        self._own = {route: vehicle for route, vehicle in self._own.items() if vehicle.stops}
        return [vehicle for fleet in self._fleets for vehicle in fleet] + [*self._own.values()]

    def _enter(self, trips: Sequence[_Trip]) -> None:
        for trip in trips:
            self._sent[trip[0].source].append(trip)
            self._received[trip[1]].append(trip)

    def _leave(self, trips: Sequence[_Trip]) -> None:
        for trip in trips:
            self._sent[trip[0].source].remove(trip)
            self._received[trip[1]].remove(trip)

    def _latest_allowed(self) -> int:
        """No vehicle of a better timetable finishes after this."""
        if Criterion.TIME not in self._order:
            return self._instance.horizon
        return self.time - (self._order[-1] is Criterion.TIME)

    def _is_late(self, vehicle: _Vehicle) -> bool:
        return vehicle.finish > self._latest or vehicle.overdue > 0

    def _count_late(self) -> int:
        return sum(map(self._is_late, self._vehicles()))

    def _keep_if_best(self) -> bool:
        figures = {
            Criterion.TIME: self.time,
            Criterion.TRIPS: self._trips,
            Criterion.TOTAL: self._amounts.total,
        }
        if self._order[-1] is Criterion.TIME:
            figures[Criterion.TIME] = max(vehicle.finish for vehicle in self._vehicles())
        rank = tuple(figures[criterion] for criterion in self._order)
        if rank >= self._rank:
            return False
        self._rank, self.time = rank, figures[Criterion.TIME]
        self._latest = self._latest_allowed()
        self.best = tuple((v.source, tuple(v.stops)) for v in self._vehicles() if v.stops)
        return True

    def _weights(self, progress: float) -> tuple[_Energy, float, float]:
        """A vehicle's energy, the weight of the total, and the temperature."""
        goal, kept = self._order[-1], self._order[:-1]
        temperature = _between(_HOT, _COLD, progress) * self._heat
        per_trip = 1 if Criterion.TRIPS in self._order else _WORK
        cost_weight = _KEPT_TOTAL if Criterion.TOTAL in kept else float(goal is Criterion.TOTAL)
        if goal is Criterion.TIME:
            energy = self._pressed_by_time(per_trip, _between(_SOFT, _SHARP, progress))
        else:
            energy = self._within_time(per_trip, 0.3 if goal is Criterion.TRIPS else 0)
        if goal is Criterion.TOTAL:
            temperature /= 3
        return energy, cost_weight / self._usual_cost, temperature

    def _pressed_by_time(self, per_trip: float, softness: float) -> _Energy:
        """A soft maximum: the later a vehicle ends, the more each of its minutes counts."""
        cycle = self._usual_cycle
        ends = [vehicle.finish / cycle for vehicle in self._vehicles() if vehicle.stops] or [0]
        top = max(ends)
        softness = max(softness, (top - sum(ends) / len(ends)) / 8)
        mean = sum(math.exp((end - top) / softness) for end in ends) / len(ends)
        level = top + softness * math.log(mean)

        def energy(finish: int, overdue: float, trips: int) -> float:
            pressure = softness * math.exp(min((finish / cycle - level) / softness, 30))
            return pressure + (_WORK * finish + _LATENESS * overdue) / cycle + per_trip * trips

        return energy

    def _within_time(self, per_trip: float, per_work: float) -> _Energy:
        cycle, latest = self._usual_cycle, self._latest

        def energy(finish: int, overdue: float, trips: int) -> float:
            late = overdue + max(finish - latest, 0)
            # Being late at all has a price, or the search would settle for a little of it.
            return (
                per_trip * trips + (per_work * finish + _LATENESS * late) / cycle + bool(late) / 5
            )

        return energy


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
