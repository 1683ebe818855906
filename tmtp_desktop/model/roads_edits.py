"""Edits of places and travel, and what a problem's record of its computed times shows."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, read_only
from tmtp_desktop.model.edits import Edit, InsertLines, Positions, Put, SetLines
from tmtp_desktop.model.fields import LAT, LEAST, LON
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import Crossings, Point, Roads, Travel, differs
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted


class Timing(StrEnum):
    """Where the time of a ferry comes from."""

    GUESSED = "guessed"
    TIMETABLED = "timetabled"
    TYPED = "typed"
    """The planner typed the time of the whole route."""


class Sailing(NamedTuple):
    ferry: str
    timing: Timing


def points_of(lines: Lines) -> Floats:
    """Rows of latitude and longitude, both NaN where either is not given."""
    points = np.column_stack([lines[LAT], lines[LON]])
    points[np.isnan(points).any(axis=1)] = np.nan
    return points


def all_points(problem: Problem) -> Floats:
    """Those of the sources, then those of the destinations."""
    return np.vstack([points_of(problem.lines(side)) for side in Side])


def is_located(lines: Lines) -> Bools:
    return np.isfinite(lines[LAT]) & np.isfinite(lines[LON])


def has_places(problem: Problem) -> bool:
    return all(is_located(problem.lines(side)).any() for side in Side)


def moved(problem: Problem, side: Side) -> Bools:
    """The lines that are not where they were when the times were computed."""
    assert problem.roads is not None
    return np.asarray(
        differs(points_of(problem.lines(side)), problem.roads.points[side]).any(axis=1)
    )


def is_out_of_date(problem: Problem) -> bool:
    if (roads := problem.roads) is None:
        return False
    is_same_travel = roads.computed_for == (roads.travel, problem.time_unit)
    return not is_same_travel or any(moved(problem, side).any() for side in Side)


def lacks_crossings(problem: Problem) -> bool:
    """Whether the times come from roads, and nobody has looked for ferries and gaps on them."""
    roads = problem.roads
    return roads is not None and bool(roads.travel.file) and roads.crossings is None


def sailings(problem: Problem, route: tuple[int, int]) -> list[Sailing]:
    """The ferries that a shipment on this route takes, in order."""
    if (roads := problem.roads) is None or not (ferries := roads.ferries_on(route)):
        return []
    if roads.typed(problem.times, route):
        return [Sailing(ferry.name, Timing.TYPED) for ferry in ferries]
    return [
        Sailing(ferry.name, Timing.TIMETABLED if ferry.is_timetabled else Timing.GUESSED)
        for ferry in ferries
    ]


def sailings_to_json(problem: Problem, route: tuple[int, int]) -> dict[str, object]:
    """The key that a shipment gains by taking a ferry."""
    ferries = [{"name": name, "time": timing.value} for name, timing in sailings(problem, route)]
    return {"ferries": ferries} if ferries else {}


def cut_off(problem: Problem, side: Side) -> Bools:
    """The places that have no route at all."""
    has_none = np.isnan(np.fmin.reduce(problem.times, axis=side.other))
    if problem.roads is None or problem.roads.computed_for is None:
        return np.zeros(len(has_none), dtype=bool)
    return np.asarray(has_none & is_located(problem.lines(side)) & ~moved(problem, side))


def move_place(side: Side, line: int, point: Point) -> Edit:
    return SetLines(side, [line], fields={LAT: [round(point[0], 7)], LON: [round(point[1], 7)]})


def add_place(problem: Problem, side: Side, point: Point) -> Edit:
    """A last line, with the relation of the one before it and an amount still to be filled in."""
    lines = problem.lines(side)
    taken = set(lines.names)
    names = (side.default_name(number) for number in range(len(lines), 2 * len(lines) + 1))
    added = Lines.of(
        side,
        [None],
        names=[next(name for name in names if name not in taken)],
        relations=None if lines[LEAST][-1] >= 0 else lines.relations[-1:],
        fields={LAT: [round(point[0], 7)], LON: [round(point[1], 7)]},
    )
    return InsertLines([len(lines)], added)


@dataclass(frozen=True)
class SetTravel:
    """Ask for times by this travel. With None, the present times stay as plain numbers."""

    travel: Travel | None

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        roads = None
        if self.travel is not None:
            roads = problem.roads or Roads.pending(self.travel, problem.times)
            roads = replace(roads, travel=self.travel)
        return Put(roads=roads).apply(problem)


@dataclass(frozen=True, eq=False)
class WriteComputed:
    """Put in checked `times`, computed for the problem's places and travel, around typed ones."""

    times: Floats
    time_unit: str
    crossings: Crossings
    notices: tuple[str, ...] = ()
    keeps: Bools | bool = False
    """More times that stay."""

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        roads = problem.roads
        assert roads is not None
        located = np.logical_and.outer(*(is_located(problem.lines(side)) for side in Side))
        kept = roads.typed(problem.times) | (~located & ~np.isnan(problem.times)) | self.keeps
        times = read_only(np.where(kept, problem.times, self.times)) if kept.any() else self.times
        points = points_of(problem.sources), points_of(problem.destinations)
        computed_for = roads.travel, self.time_unit
        roads = Roads(roads.travel, self.times, kept, points, computed_for, self.crossings)
        changed, inverse = _with_times(problem, times, roads=roads, time_unit=self.time_unit)
        return changed.with_notices(*self.notices), inverse


@dataclass(frozen=True)
class ResetTimes:
    """Put the computed times back where `rows` cross `columns`."""

    rows: Positions
    columns: Positions

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        roads = problem.roads
        assert roads is not None
        block = np.ix_(np.asarray(self.rows, dtype=int), np.asarray(self.columns, dtype=int))
        times, kept = problem.times.copy(), roads.kept.copy()
        times[block], kept[block] = roads.computed[block], False
        return _with_times(problem, read_only(times), roads=replace(roads, kept=kept))


def priced(costs: Floats | None, times: Floats) -> tuple[Floats | None, tuple[str, ...]]:
    """The costs with one for every open route, and a notice if some had none."""
    if costs is None or not (unpriced := np.isnan(costs) & ~np.isnan(times)).any():
        return costs, ()
    routes = counted(int(unpriced.sum()), "new route")
    notice = f"Gave {routes} a cost of 0. Fill in the true costs."
    return read_only(np.where(unpriced, 0, costs)), (notice,)


def _with_times(problem: Problem, times: Floats, **parts: object) -> tuple[Problem, Edit]:
    costs, notices = priced(problem.costs, times)
    if notices:
        parts["costs"] = costs
    changed, inverse = Put(times=times, **parts).apply(problem)
    return changed.with_notices(*notices), inverse
