"""What a solve gives: the plan, its three measures, the proof and the trace."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.decimals import plain, plain_list
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.shuttle.roster import Criterion, Roster
from tmtp_desktop.solver.step import Step, from_units


class Status(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    FEASIBLE = "feasible"
    """A fleet's timetable whose time is above the proven bound."""
    UNKNOWN = "unknown"
    """The search for a fleet's timetable found none, and did not prove that there is none."""


class Goal(Enum):
    """What is minimised first."""

    TIME = auto()
    """The last arrival, then the load, then the total."""
    TOTAL = auto()
    """The total among the plans that meet a deadline, then the last arrival."""


class Start(StrEnum):
    AUTO = "auto"
    PAPER = "paper"
    QUICK = "quick"
    PLAN = "plan"
    PREVIOUS = "previous"
    """The answer before an edit. Only `AUTO` chooses it."""


CHOSEN_STARTS = (Start.AUTO, Start.PAPER, Start.QUICK, Start.PLAN)


class Shipment(NamedTuple):
    """`source` and `destination` are indexes; `time` is when the last of `trips` arrives."""

    source: int
    destination: int
    amount: float
    time: float
    trips: int


class Receipt(NamedTuple):
    """What a destination gets in all, and when the last of it arrives."""

    receives: float
    arrives: float | None


class Proof(NamedTuple):
    """A group of lines that must move `required`, where the routes allow only `possible`.

    For an optimal plan, what arrives before its time counts. For an infeasible problem, all routes
    count, or what arrives by the deadline.
    """

    side: Side
    members: tuple[int, ...]
    required: float
    possible: float


Prices = tuple[Ints, Ints]
"""A dual value for each source and each destination."""


class Certificate(NamedTuple):
    """The prices that show no plan has a smaller load, or with that load a smaller total."""

    load_prices: Prices | None
    total_prices: Prices
    cost_scale: int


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
    rounded up, and may have one more source, which takes the roundings back.
    """

    levels: tuple[Level, ...]
    ranged: Problem
    ordinary: "Solution"
    by_vehicles: bool = False
    """A fleet could not bring everything in time, so the levels share what its trips can hold."""


@dataclass(frozen=True, eq=False)
class Solution:
    """An answer that has passed the checker. An infeasible one has only its proof."""

    problem: Problem
    status: Status
    proof: Proof | None
    exact_time: Fraction | None = None
    load: float | None = None
    total: float | None = None
    shipments: tuple[Shipment, ...] = field(default=(), repr=False)
    steps: tuple[Step, ...] = field(default=(), repr=False)
    start: Start = Start.AUTO
    """The start that was used; `AUTO` only if none was."""
    deadline: Fraction | None = None
    notices: tuple[str, ...] = ()
    certificate: Certificate | None = field(default=None, repr=False)
    goal: Goal = Goal.TIME
    shares: Shares | None = field(default=None, repr=False)
    roster: Roster | None = field(default=None, repr=False)

    @property
    def time(self) -> float | None:
        return None if self.exact_time is None else plain(self.exact_time)

    def to_dict(self, trace: bool = False) -> dict[str, Any]:
        """The answer in plain types, as `tmtp solve --json` prints it."""
        answer: dict[str, Any] = {
            "status": self.status.value,
            "time": self.time,
            "load": self.load,
            "total": self.total,
            "shipments": [
                self._route(source, destination) | {"amount": amount, "time": time}
                for source, destination, amount, time, _ in self.shipments
            ],
            "proof": self._proof(),
            "destinations": self._destinations(),
        }
        if self.roster is not None:
            answer |= self._roster(self.roster)
        if trace:
            answer["steps"] = [self._step(step) for step in self.steps]
        return answer

    @cached_property
    def receipts(self) -> tuple[Receipt, ...]:
        """For each destination, in the problem's order."""
        count, scale = self.problem.shape[1], self.problem.scale
        units, last = [0] * count, dict[int, float]()
        for _, destination, amount, time, _ in self.shipments:
            units[destination] += round(amount * scale)
            last[destination] = max(time, last.get(destination, time))
        return tuple(
            Receipt(from_units(each, scale), last.get(at)) for at, each in enumerate(units)
        )

    def _destinations(self) -> list[dict[str, Any]]:
        lines = self.problem.destinations
        rows = zip(lines.names, plain_list(lines.amounts), self.receipts, strict=True)
        return [{"name": name, "needs": needs, **got._asdict()} for name, needs, got in rows]

    def _roster(self, roster: Roster) -> dict[str, Any]:
        return {
            "bound": plain(roster.bound),
            "proven": [criterion.value for criterion in Criterion if criterion in roster.proven],
            "trips": [
                trip._asdict() | self._route(trip.source, trip.destination) for trip in roster.trips
            ],
        }

    def _route(self, source: int, destination: int) -> dict[str, Any]:
        return {
            "source": self.problem.sources.names[source],
            "destination": self.problem.destinations.names[destination],
        }

    def _proof(self) -> dict[str, Any] | None:
        if self.proof is None:
            return None
        side, members, required, possible = self.proof
        names = self.problem.lines(side).names
        return {
            "side": side.plural,
            "members": [names[member] for member in members],
            "required": required,
            "possible": possible,
        }

    def _step(self, step: Step) -> dict[str, Any]:
        cells = [self._route(i, j) | {"change": change} for i, j, change in step.cells]
        return {"phase": step.phase.value, "time": step.time, "load": step.load, "cells": cells}
