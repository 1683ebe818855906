"""What a frame shows, apart from how it is drawn: the plan before the step, and the change."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import product

import numpy as np

from tmtp_desktop.analysis.frame import AnswerFrame, Frame
from tmtp_desktop.analysis.narration.paper_terms import terminal_cells
from tmtp_desktop.gui.replay.excerpt import Arm, Excerpt, Room, Scroll, Spot, excerpt_of
from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.fields import DUE, READY, TURNAROUND
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import TimeForm, cell_form, duration_form, moment_form, number
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.routes import WHENEVER, RouteTable
from tmtp_desktop.solver.solution import Shipment
from tmtp_desktop.solver.step import Limit, Phase, Route, crossings, from_units, open_ends


class Blocked(Enum):
    """Why a cell can take no more. The value says it in words."""

    NO_ROUTE = "no route"
    FULL = "full"
    TOO_SLOW = "too slow"
    OUT_OF_TRIPS = "out of trips"
    PAST_DUE = "past due"
    CLOSED = "closed"


@dataclass(frozen=True)
class RouteState:
    """`trips` are those before and after the step, where the source has a vehicle load.

    In a loop that is not yet allowed, a cell or a line has a `sign` but no `change`.
    """

    time: float
    first_arrival: float
    amount: float
    sign: int
    change: float
    arrival: float | None
    trips: tuple[int, int] | None
    capacity: float | None
    reduced: float | None
    blocked: Blocked | None
    is_slowest: bool
    is_terminal: bool
    sets_theta: bool


@dataclass(frozen=True)
class LineState:
    """`amount` is what the line moves, and `terms` its limits, under the scene's `headings`."""

    name: str
    terms: tuple[str, ...]
    amount: float
    sign: int
    change: float
    penalty: float | None
    decides: bool
    in_proof: bool
    is_dead_end: bool
    sets_theta: bool


@dataclass(frozen=True)
class Scene:
    """`left_out` says what is not shown, if anything.

    While it `is_reducing`, the place of the penalties holds what is about to be subtracted.
    """

    indexes: tuple[Sequence[int], Sequence[int]]
    lines: tuple[list[LineState], list[LineState]]
    routes: dict[Spot, RouteState]
    arms: tuple[Arm, ...]
    problem: Problem
    headings: tuple[tuple[str, ...], tuple[str, ...]]
    time_form: TimeForm
    has_penalties: bool
    is_reducing: bool
    left_out: str
    is_cut: bool
    z_value: str
    longest_theta: str
    """In a drawing, every chip keeps room for this, so that a click does not move the columns."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lines[0]), len(self.lines[1])

    def route_at(self, spot: Spot) -> Route:
        return self.indexes[0][spot[0]], self.indexes[1][spot[1]]

    def spot_of(self, route: Route) -> Spot | None:
        if any(line not in shown for line, shown in zip(route, self.indexes, strict=True)):
            return None
        return self.indexes[0].index(route[0]), self.indexes[1].index(route[1])

    def at(self, spot: Spot) -> RouteState | LineState:
        (row, column), (rows, columns) = spot, self.shape
        if column == columns:
            return self.lines[Side.SOURCES][row]
        return self.lines[Side.DESTINATIONS][column] if row == rows else self.routes[spot]


def scene_of(
    frame: Frame, room: Room, *, has_terms: bool = False, scrolls: Sequence[Scroll] = ()
) -> Scene:
    """`has_terms` adds the paper's marks. The cost depends on the plan, not on the table's size."""
    return _Builder(frame, excerpt_of(frame, room, scrolls), has_terms, bool(scrolls)).scene()


class _Builder:
    def __init__(self, frame: Frame, excerpt: Excerpt, has_terms: bool, is_drawing: bool) -> None:
        self._frame, self._excerpt, self._has_terms = frame, excerpt, has_terms
        self._problem, self._scale = frame.problem, frame.problem.scale
        self._step = step = frame.step
        self._longest_theta = ""
        if is_drawing:
            most = int(frame.replay.used(frame.done).units.max(initial=0))
            self._longest_theta = number(from_units(most, self._scale))
        self._reduction = frame.reduction
        self._limit = step.limit if step else None
        self._amounts = frame.replay.amounts(frame.done, *excerpt.lines)
        self._routes = RouteTable.of(frame.problem, np.ix_(*excerpt.lines))
        self._usable = RouteTable.usable(frame.problem, np.ix_(*excerpt.lines))
        self._signs = {(i, j): sign for i, j, sign in crossings(step.path)} if step else {}
        self._terminals = terminal_cells(step) if step and has_terms else []
        self._time = frame.figures[0] if frame.figures else 0
        self._shipments: dict[Route, Shipment] = {}
        if isinstance(frame, AnswerFrame) and frame.solution.timetable:
            # The vehicles' own trips, which the steps know nothing of.
            self._shipments = {each.route: each for each in frame.solution.shipments}

    def scene(self) -> Scene:
        sources, destinations = self._excerpt.lines
        cells = product(enumerate(sources), enumerate(destinations))
        terms = [self._terms(side) for side in Side]
        return Scene(
            self._excerpt.lines,
            (self._lines(Side.SOURCES, terms[0]), self._lines(Side.DESTINATIONS, terms[1])),
            {(row, column): self._route((row, column), (i, j)) for (row, i), (column, j) in cells},
            self._excerpt.arms,
            self._problem,
            (tuple(terms[0]), tuple(terms[1])),
            cell_form(self._routes.first_arrivals, self._problem.time_unit),
            self._reduction is not None,
            self._reduction is not None and self._reduction.deciding is None,
            self._left_out(),
            self._excerpt.is_cut,
            self._frame.z_value if self._has_terms else "",
            self._longest_theta,
        )

    def _route(self, spot: Spot, route: Route) -> RouteState:
        units, sign = self._amounts.get(route, 0), self._signs.get(route, 0)
        change = sign * self._step.units if self._step else 0
        routes, capacities = self._routes, self._problem.capacities
        arrival = plain(routes.arrival(*spot, units)[0]) if units else None
        vehicle = Vehicle.of(self._problem, route[0])
        trips = tuple(
            each and vehicle.trips_for(from_units(each, self._scale))
            for each in (units, units + change)
        )
        capacity = math.nan if capacities is None else capacities.item(route)
        reduced = self._reduced(route)
        if (shipment := self._shipments.get(route)) is not None:
            arrival, trips = shipment.time, (shipment.trips, shipment.trips)
        is_starting = self._step is not None and self._step.phase is Phase.START
        return RouteState(
            time=self._problem.times.item(route),
            first_arrival=routes.first_arrivals.item(spot),
            amount=from_units(units, self._scale),
            sign=sign,
            change=from_units(change, self._scale),
            arrival=arrival,
            trips=(trips[0], trips[1]) if vehicle.has_payload and any(trips) else None,
            capacity=None if math.isnan(capacity) else capacity,
            reduced=reduced,
            blocked=None if sign else self._blocked(spot, units, reduced),
            is_slowest=arrival == self._time and not is_starting,
            is_terminal=route in self._terminals,
            sets_theta=self._limit is not None and self._limit[1:] == route,
        )

    def _reduced(self, route: Route) -> float | None:
        table, (source, destination) = self._reduction, route
        if table is None or source not in table.lines[0] or destination not in table.lines[1]:
            return None
        entry = table.entries.item(table.lines[0].index(source), table.lines[1].index(destination))
        return None if math.isnan(entry) else entry

    def _blocked(self, spot: Spot, units: int, reduced: float | None) -> Blocked | None:
        routes = self._routes
        if math.isnan(routes.first_arrivals[spot]):
            return Blocked.NO_ROUTE
        if routes.capacities is not None and units >= routes.capacities[spot]:
            return Blocked.FULL
        if units >= self._usable.carry_on(*spot, WHENEVER):
            return Blocked.PAST_DUE
        if self._reduction is not None:
            return Blocked.CLOSED if reduced is None else None
        one_more = plain(routes.arrival(*spot, units + 1)[0])
        if not self._is_late(one_more):
            return None
        is_used_in_time = units and not self._is_late(plain(routes.arrival(*spot, units)[0]))
        return Blocked.OUT_OF_TRIPS if is_used_in_time else Blocked.TOO_SLOW

    def _is_late(self, arrival: float) -> bool:
        """Whether the frame's phase rules out an arrival then."""
        step, solution = self._step, self._frame.solution
        if self._shipments or not (step or isinstance(self._frame, AnswerFrame)):
            return False
        if step is not None and step.phase not in (Phase.REFINE, Phase.KEEP):
            return step.phase is Phase.IMPROVE and arrival >= self._time
        if solution is not None and solution.deadline is not None:
            return arrival > float(solution.deadline)
        if step is not None:
            return arrival > max(self._time, step.time)
        return self._frame.done > 0 and arrival >= self._time

    def _terms(self, side: Side) -> dict[str, list[str]]:
        """By heading: the amount, and then those of the line's times that the problem uses."""
        problem, lines, shown = self._problem, self._problem.lines(side), self._excerpt.lines[side]
        bounds = self._frame.demands if side is Side.DESTINATIONS else {"Supply": lines}
        terms = {title: [_bound(own, line) for line in shown] for title, own in bounds.items()}
        for field, heading in (READY, "Ready"), (TURNAROUND, "Turnaround"), (DUE, "Due"):
            if field in lines.fields:
                times = lines[field][list(shown)]
                form = (
                    duration_form(times, problem.time_unit)
                    if field is TURNAROUND
                    else moment_form(times, problem)
                )
                terms[heading] = [form(time) if time >= 0 else "" for time in times.tolist()]
        return terms

    def _lines(self, side: Side, terms: dict[str, list[str]]) -> list[LineState]:
        lines, step, table = self._problem.lines(side), self._step, self._reduction
        frame, limit, theta = self._frame, self._limit, step.theta if step else 0
        totals = frame.replay.totals(frame.done, side)
        ends = open_ends(step.path) if step else ()
        signs = {line: sign for own, line, sign in ends if own is side}
        penalties: dict[int, float] = {}
        if table is not None:
            penalties = dict(zip(table.lines[side], table.penalties[side].tolist(), strict=True))
        deciding = None
        if table is not None and table.deciding is side:
            deciding = frame.replay.steps[frame.done].cells[0][side]
        proof, dead_ends = frame.proof, {each[1 + side] for each in frame.dead_ends}
        proven = set(proof.members if proof is not None and proof.side is side else ())
        return [
            LineState(
                name=lines.names[line],
                terms=tuple(texts[at] for texts in terms.values()),
                amount=from_units(totals.item(line), self._scale),
                sign=signs.get(line, 0),
                change=signs.get(line, 0) * theta,
                penalty=penalties.get(line),
                decides=line == deciding and penalties[line] > 0,
                in_proof=line in proven,
                is_dead_end=line in dead_ends,
                sets_theta=limit is not None and limit == Limit.at_line(limit.cause, side, line),
            )
            for at, line in enumerate(self._excerpt.lines[side])
        ]

    def _left_out(self) -> str:
        lines, is_cut, arms = self._excerpt
        parts = [
            f"{len(lines[side]):,} of {count:,} {side.plural}"
            for side, count in zip(Side, self._problem.shape, strict=True)
            if len(lines[side]) < count
        ]
        if is_cut and arms:
            spots = {spot for arm in arms for spot in arm.spots}
            shown = sum(all(spot[side] < len(lines[side]) for side in Side) for spot in spots)
            parts = [f"{shown:,} of the loop’s {len(self._signs):,} routes"]
        return f"Showing {' and '.join(parts)}" if parts else ""


def _bound(lines: Lines, line: int) -> str:
    """As in `≤ 80` or `45–90`."""
    relation, amount = lines.relations[line], number(lines.amounts[line])
    if relation is not Relation.BETWEEN:
        return f"{relation.symbol} {amount}"
    return relation.symbol.join(dict.fromkeys([number(lines.lower[line]), amount]))
