"""What a solve gives: the plan, what is claimed of it, and the steps that led to it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from tmtp_desktop.model.decimals import exact, plain, plain_list
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads_edits import sailings_to_json
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.claims import Argument, Certificate, Claims, Criterion, Proof
from tmtp_desktop.solver.schedule import Stop, Trip, shuttle, stops_of
from tmtp_desktop.solver.step import Route, Step, from_units


class Status(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    FEASIBLE = "feasible"
    """A fleet's timetable whose time is above the proven bound."""
    UNKNOWN = "unknown"
    """The search for a fleet's timetable found none, and did not prove that there is none."""


class Start(StrEnum):
    AUTO = "auto"
    PAPER = "paper"
    QUICK = "quick"
    PLAN = "plan"
    PREVIOUS = "previous"
    """The answer before an edit. A caller of `solve` gets it by way of `AUTO`."""


CHOSEN_STARTS = (Start.AUTO, Start.PAPER, Start.QUICK, Start.PLAN)


class Shipment(NamedTuple):
    """`source` and `destination` are indexes; `time` is when the last of `trips` arrives."""

    source: int
    destination: int
    amount: float
    time: float
    trips: int

    @property
    def route(self) -> Route:
        return self.source, self.destination


class Receipt(NamedTuple):
    """What a destination gets in all, and when the last of it arrives."""

    receives: float
    arrives: float | None


class Pool(NamedTuple):
    """Destinations of one level, and the units from each source, times the share's denominator."""

    destinations: tuple[int, ...]
    units: Mapping[int, int]


class Level(NamedTuple):
    """Destinations that get one `share` of their needs, or their least if that is more.

    Below a share of 1, this level and the lower ones together get all that can reach them.
    """

    share: Fraction
    pools: tuple[Pool, ...]

    @property
    def destinations(self) -> tuple[int, ...]:
        return tuple(sorted(line for pool in self.pools for line in pool.destinations))

    @property
    def sources(self) -> tuple[int, ...]:
        """Those that serve it."""
        return tuple(sorted({source for pool in self.pools for source in pool.units}))

    @property
    def units(self) -> Fraction:
        """What it gets in all, in the problem's smallest decimal."""
        return Fraction(
            sum(sum(each.units.values()) for each in self.pools), self.share.denominator
        )


class Shares(NamedTuple):
    """The `levels`, from the smallest share up. A need of 0 is in none of them.

    `ranged` is the problem with each destination's share, from rounded down to rounded up, in place
    of its amount. The `ordinary` answer is that of the problem that was solved: it has the shares
    rounded up, and may have a dummy source, which takes the roundings back.
    """

    levels: tuple[Level, ...]
    ranged: Problem
    ordinary: "Solution"
    carried: Mapping[Route, int] | None = None
    """If a fleet could not bring everything in time: the units that its trips hold, to share."""
    is_fairest: bool = True
    """Whether it is proven that no other trips allow fairer shares."""

    @property
    def by_vehicles(self) -> bool:
        return self.carried is not None


@dataclass(frozen=True, eq=False)
class Solution:
    """An answer that has passed the checker. With no plan, it has only a claim about the time."""

    problem: Problem
    claims: Claims = field(repr=False)
    deadline: Fraction | None = None
    """With one, the total ranks before the time."""
    notices: tuple[str, ...] = ()
    shipments: tuple[Shipment, ...] = field(default=(), repr=False)
    steps: tuple[Step, ...] = field(default=(), repr=False)
    start: Start = Start.AUTO
    """The start that was used; `AUTO` only if none was."""
    timetable: tuple[Trip, ...] | None = field(default=None, repr=False)
    """The trips that a search chose, by source, vehicle and departure. Views read `trips`."""
    shares: Shares | None = field(default=None, repr=False)

    @property
    def status(self) -> Status:
        claim = self.claims[Criterion.TIME]
        if claim.value is None:
            return Status.INFEASIBLE if claim.is_proven else Status.UNKNOWN
        return Status.FEASIBLE if claim.gap else Status.OPTIMAL

    @property
    def exact_time(self) -> Fraction | None:
        time = self.claims[Criterion.TIME].value
        return None if time is None else exact(time)

    @cached_property
    def time(self) -> float | None:
        return self._value(Criterion.TIME)

    @property
    def load(self) -> float | None:
        return self._value(Criterion.LOAD)

    @property
    def total(self) -> float | None:
        return self._value(Criterion.TOTAL)

    @property
    def proven(self) -> list[Criterion]:
        """The measures of the plan that are proven least."""
        claims = (self.claims[each] for each in Criterion if each in self.claims)
        return [each.criterion for each in claims if each.is_proven and each.value is not None]

    @property
    def proof(self) -> Proof | None:
        evidence = self.claims[Criterion.TIME].evidence
        return evidence if isinstance(evidence, Proof) else None

    @property
    def certificate(self) -> Certificate | None:
        evidence = (claim.evidence for claim in self.claims.values())
        return next((each for each in evidence if isinstance(each, Certificate)), None)

    @property
    def is_searched(self) -> bool:
        """Whether a search over trips gave it, and not the open loops alone."""
        return self.timetable is not None or self.claims[Criterion.TIME].evidence is Argument.SEARCH

    @property
    def units(self) -> dict[Route, int]:
        """The plan, in the problem's smallest decimal."""
        scale = self.problem.scale
        return {each.route: round(each.amount * scale) for each in self.shipments}

    @property
    def trip_count(self) -> int:
        return sum(shipment.trips for shipment in self.shipments)

    def trips(self, source: int | None = None) -> Iterator[Trip]:
        """All, or those of one source, by source, vehicle and departure. There can be billions."""
        if self.timetable is not None:
            yield from (trip for trip in self.timetable if source in (None, trip.vehicle.home))
            return
        for home, shipments in groupby(self.shipments, lambda shipment: shipment.source):
            for number, each in enumerate(shipments if source in (None, home) else (), start=1):
                vehicle = Vehicle.of(self.problem, home, number)
                yield from shuttle(self.problem, vehicle, each.destination, each.amount)

    @cached_property
    def receipts(self) -> tuple[Receipt, ...]:
        """For each destination, in the problem's order."""
        count, scale = self.problem.shape[1], self.problem.scale
        units, last = [0] * count, dict[int, float]()
        for each in self.shipments:
            units[each.destination] += round(each.amount * scale)
            last[each.destination] = max(each.time, last.get(each.destination, 0))
        return tuple(
            Receipt(from_units(each, scale), last.get(at)) for at, each in enumerate(units)
        )

    def to_dict(self, trace: bool = False) -> dict[str, Any]:
        """The answer in plain types, as `tmtp solve --json` prints it."""
        lines = self.problem.destinations
        answer: dict[str, Any] = {
            "status": self.status.value,
            "time": self.time,
            "load": self.load,
            "total": self.total,
            "shipments": [
                self._route(*each.route)
                | {"amount": each.amount, "time": each.time}
                | sailings_to_json(self.problem, each.route)
                for each in self.shipments
            ],
            "proof": self.proof and self._proof(self.proof),
            "destinations": [
                {"name": name, "needs": needs, "receives": got.receives, "arrives": got.arrives}
                for name, needs, got in zip(
                    lines.names, plain_list(lines.amounts), self.receipts, strict=True
                )
            ],
        }
        if self.timetable is not None:
            answer["bound"] = plain(self.claims[Criterion.TIME].bound or 0)
            answer["proven"] = [criterion.value for criterion in self.proven]
            answer["trips"] = [self._trip(trip, stop) for trip, stop in stops_of(self.timetable)]
        if trace:
            answer["steps"] = [self._step(step) for step in self.steps]
        return answer

    def _value(self, criterion: Criterion) -> float | None:
        claim = self.claims.get(criterion)
        return None if claim is None or claim.value is None else plain(claim.value)

    def _route(self, source: int, destination: int) -> dict[str, Any]:
        return {
            "source": self.problem.sources.names[source],
            "destination": self.problem.destinations.names[destination],
        }

    def _trip(self, trip: Trip, stop: Stop) -> dict[str, Any]:
        return {
            "source": self.problem.sources.names[trip.vehicle.home],
            "vehicle": trip.vehicle.number,
            "destination": self.problem.destinations.names[stop.destination],
            "amount": stop.amount,
            "departs": trip.departs,
            "arrives": stop.arrives,
        }

    def _proof(self, proof: Proof) -> dict[str, Any]:
        names = self.problem.lines(proof.side).names
        return {
            "side": proof.side.plural,
            "members": [names[member] for member in proof.members],
            "required": proof.required,
            "possible": proof.possible,
        }

    def _step(self, step: Step) -> dict[str, Any]:
        cells = [self._route(i, j) | {"change": change} for i, j, change in step.cells]
        return {"phase": step.phase.value, "time": step.time, "load": step.load, "cells": cells}
