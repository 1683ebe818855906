"""What a frame shows, apart from how it is drawn: the plan before the step, and the change."""

import math
from dataclasses import dataclass
from enum import Enum
from itertools import product

import numpy as np

from tmtp_desktop.analysis.replay import Frames
from tmtp_desktop.gui.replay.excerpt import Arm, Excerpt, Room, Spot, around_answer, around_step
from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.lines import Relation, Side
from tmtp_desktop.solver.solution import Goal
from tmtp_desktop.solver.step import Limit, Phase, Route, crossings, from_units
from tmtp_desktop.solver.timetable import Schedule, Timetable


class Blocked(Enum):
    """Why a cell can take no more. The value says it in words."""

    NO_ROUTE = "no route"
    FULL = "full"
    TOO_SLOW = "too slow"
    OUT_OF_TRIPS = "out of trips"
    CLOSED = "closed"


@dataclass(frozen=True)
class RouteState:
    """`trips` are those before and after the step, where the source has a vehicle load."""

    time: float
    amount: float
    change: float
    arrival: float | None
    trips: tuple[int, int] | None
    capacity: float | None
    reduced: float | None
    blocked: Blocked | None
    is_slowest: bool
    sets_theta: bool


@dataclass(frozen=True)
class LineState:
    """`amount` is what the line moves, and `bound` its supply or demand."""

    name: str
    relation: Relation
    bound: float
    amount: float
    change: float
    penalty: float | None
    decides: bool
    in_proof: bool
    sets_theta: bool


@dataclass(frozen=True)
class Scene:
    """`left_out` says what is not shown, if anything."""

    lines: tuple[list[LineState], list[LineState]]
    routes: dict[Spot, RouteState]
    arms: tuple[Arm, ...]
    time_unit: str
    has_penalties: bool
    left_out: str

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lines[0]), len(self.lines[1])

    def at(self, spot: Spot) -> RouteState | LineState:
        (row, column), (rows, columns) = spot, self.shape
        if column == columns:
            return self.lines[Side.SOURCES][row]
        return self.lines[Side.DESTINATIONS][column] if row == rows else self.routes[spot]


def scene_of(frames: Frames, index: int, room: Room) -> Scene:
    """The cost depends on `room` and on the changes before `index`, not on the table's size."""
    if (step := frames.step(index)) is not None:
        excerpt = around_step(step, frames.problem.shape, room)
    else:
        assert frames.solution is not None
        excerpt = around_answer(frames.solution, room)
    return _Builder(frames, index, excerpt).scene()


class _Builder:
    def __init__(self, frames: Frames, index: int, excerpt: Excerpt) -> None:
        self._frames, self._index, self._excerpt = frames, index, excerpt
        self._problem, self._scale = frames.problem, frames.problem.scale
        self._step = step = frames.step(index)
        self._reduction = step.reduction if step else None
        self._limit = step.limit if step else None
        self._amounts = frames.replay.amounts(index, *excerpt.lines)
        self._routes = Timetable.of(frames.problem, np.ix_(*excerpt.lines))
        self._changes = (
            {(i, j): sign * step.units for i, j, sign in crossings(step.path)} if step else {}
        )
        self._time = frames.steps[index - 1].time if index else 0

    def scene(self) -> Scene:
        sources, destinations = self._excerpt.lines
        cells = product(enumerate(sources), enumerate(destinations))
        return Scene(
            (self._lines(Side.SOURCES), self._lines(Side.DESTINATIONS)),
            {(row, column): self._route((row, column), (i, j)) for (row, i), (column, j) in cells},
            self._excerpt.arms,
            self._problem.time_unit,
            self._reduction is not None,
            self._left_out(),
        )

    def _route(self, spot: Spot, route: Route) -> RouteState:
        units, change = self._amounts.get(route, 0), self._changes.get(route, 0)
        routes, capacities = self._routes, self._problem.capacities
        arrival = plain(routes.arrival(*spot, units)[0]) if units else None
        trips = routes.trips_for(*spot, units), routes.trips_for(*spot, units + change)
        capacity = math.nan if capacities is None else capacities.item(route)
        reduced = self._reduced(route)
        is_starting = self._step is not None and self._step.phase is Phase.START
        return RouteState(
            time=self._problem.times.item(route),
            amount=from_units(units, self._scale),
            change=from_units(change, self._scale),
            arrival=arrival,
            trips=trips if Schedule.of(self._problem, route[0]).load > 0 and any(trips) else None,
            capacity=None if math.isnan(capacity) else capacity,
            reduced=reduced,
            blocked=None if change else self._blocked(spot, units, reduced),
            is_slowest=arrival == self._time and not is_starting,
            sets_theta=self._limit is not None and self._limit[1:] == route,
        )

    def _reduced(self, route: Route) -> float | None:
        table, (source, destination) = self._reduction, route
        if table is None or source not in table.sources or destination not in table.destinations:
            return None
        entry = table.entries.item(
            table.sources.index(source), table.destinations.index(destination)
        )
        return None if math.isnan(entry) else entry

    def _blocked(self, spot: Spot, units: int, reduced: float | None) -> Blocked | None:
        routes = self._routes
        if math.isnan(routes.first_arrivals[spot]):
            return Blocked.NO_ROUTE
        if routes.capacities is not None and units >= routes.capacities[spot]:
            return Blocked.FULL
        if self._reduction is not None:
            return Blocked.CLOSED if reduced is None else None
        one_more = plain(routes.arrival(*spot, units + 1)[0])
        if not self._is_late(one_more):
            return None
        is_used_in_time = units and not self._is_late(plain(routes.arrival(*spot, units)[0]))
        return Blocked.OUT_OF_TRIPS if is_used_in_time else Blocked.TOO_SLOW

    def _is_late(self, arrival: float) -> bool:
        """Whether the frame's phase rules out an arrival then."""
        step, solution = self._step, self._frames.solution
        if step is not None and step.phase is not Phase.REFINE:
            return step.phase is Phase.IMPROVE and arrival >= self._time
        if solution is not None and solution.goal is Goal.TOTAL:
            return arrival > float(solution.deadline or 0)
        if step is not None:
            return arrival > max(self._time, step.time)
        return self._index > 0 and arrival >= self._time

    def _lines(self, side: Side) -> list[LineState]:
        lines, step, table = self._problem.lines(side), self._step, self._reduction
        totals = self._frames.replay.totals(self._index, side)
        changes = {end.line: end.change for end in step.ends if end.side is side} if step else {}
        penalties: dict[int, float] = {}
        if table is not None:
            values = (table.source_penalties, table.destination_penalties)[side].tolist()
            penalties = dict(zip((table.sources, table.destinations)[side], values, strict=True))
        deciding = changes if table is not None and table.deciding is side else {}
        solution, limit = self._frames.solution, self._limit
        proof = solution.proof if solution is not None and step is None else None
        proven = set(proof.members if proof is not None and proof.side is side else ())
        return [
            LineState(
                name=lines.names[line],
                relation=lines.relations[line],
                bound=lines.amounts.item(line),
                amount=from_units(totals.item(line), self._scale),
                change=changes.get(line, 0),
                penalty=penalties.get(line),
                decides=line in deciding and penalties[line] > 0,
                in_proof=line in proven,
                sets_theta=limit is not None and limit == Limit.at_line(limit.cause, side, line),
            )
            for line in self._excerpt.lines[side]
        ]

    def _left_out(self) -> str:
        lines, arms = self._excerpt
        parts = [
            f"{len(lines[side]):,} of {count:,} {side.plural}"
            for side, count in zip(Side, self._problem.shape, strict=True)
            if len(lines[side]) < count
        ]
        if any(arm.onward for arm in arms):
            spots = {spot for arm in arms for spot in arm.spots}
            shown = sum(all(spot[side] < len(lines[side]) for side in Side) for spot in spots)
            parts = [f"{shown:,} of the loop’s {len(self._changes):,} routes"]
        return f"Showing {' and '.join(parts)}" if parts else ""
