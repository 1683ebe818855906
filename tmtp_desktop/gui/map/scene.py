"""What the map shows, apart from how it is drawn. Positions are in the projection's plane."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tmtp_desktop.gui.basemap.ground import Basemap
from tmtp_desktop.gui.basemap.polylines import distance, meets
from tmtp_desktop.gui.basemap.viewport import Projection
from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import Closure
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.step import Route, Step


class Place(NamedTuple):
    side: Side
    line: int


class Flow(NamedTuple):
    """What a route carries, and in a replay what the step adds. `line` starts at the source."""

    route: Route
    line: Floats
    amount: float
    change: float = 0
    is_slowest: bool = False


class Barrier(NamedTuple):
    """`line` is the closure's stretch of road, or the outline of its area."""

    closure: Closure
    sign: Floats
    line: Floats


Thing = Place | Flow | Barrier


@dataclass(frozen=True, eq=False)
class Scene:
    """Arrays hold the sources and then the destinations, with NaN for what is not known.

    The places are those of `problem`. The flows are those of `solution`, which may be outdated.
    `shares` has a value only for those who go short.
    """

    problem: Problem
    projection: Projection
    positions: Floats
    cut_off: Bools
    shares: Floats
    in_proof: Bools
    basemap: Basemap | None = None
    barriers: tuple[Barrier, ...] = ()
    solution: Solution | None = None
    is_outdated: bool = False
    flows: tuple[Flow, ...] = ()
    is_replayed: bool = False
    """The flows are those of a frame of the replay, and not the answer's."""
    step: Step | None = None
    caption: str = ""

    def place(self, index: int) -> Place:
        count = len(self.problem.sources)
        return Place(Side.SOURCES, index) if index < count else Place(Side(1), index - count)

    def index(self, place: Place) -> int:
        return place.line + place.side * len(self.problem.sources)

    def name(self, place: Place) -> str:
        return self.problem.lines(place.side).names[place.line]

    @cached_property
    def extent(self) -> Floats:
        """Points that span the places and the ways between them."""
        return np.vstack([self.positions, self.flow_boxes.reshape(-1, 2)])

    @cached_property
    def flow_boxes(self) -> Floats:
        corners = [(flow.line.min(axis=0), flow.line.max(axis=0)) for flow in self.flows]
        return np.array(corners).reshape(-1, 2, 2)

    @cached_property
    def largest_amount(self) -> float:
        return max((flow.amount + max(flow.change, 0) for flow in self.flows), default=1)

    @cached_property
    def way_of_the_goods(self) -> Floats:
        """Along the step's loop: out on each route that gains, and back on each that loses."""
        lines = {flow.route: flow.line for flow in self.flows if flow.change}
        cells = reversed(self.step.cells) if self.step else ()
        legs = [lines[i, j][:: 1 if by > 0 else -1] for i, j, by in cells if (i, j) in lines]
        return np.vstack([np.empty((0, 2)), *legs])

    def thing_at(self, point: tuple[float, float], reach: float) -> Thing | None:
        """The nearest place or sign, or else the nearest flow, if it is within `reach`."""
        marks = np.vstack([*(each.sign for each in self.barriers), self.positions])
        gaps = np.nan_to_num(np.hypot(*(marks - point).T), nan=np.inf)
        if gaps[nearest := int(gaps.argmin())] <= reach:
            signs = len(self.barriers)
            return self.barriers[nearest] if nearest < signs else self.place(nearest - signs)
        if self.is_outdated:
            return None
        near = np.flatnonzero(meets(self.flow_boxes, np.array([[-reach], [reach]]) + point))
        gap, at = min(((distance(self.flows[at].line, point), at) for at in near), default=(0, -1))
        return self.flows[at] if at >= 0 and gap <= reach * 0.7 else None
