"""Times, routes and networks for a problem. Each call may take long, and can be stopped.

Each raises `InputError` if it needs the roads and they cannot be read, or have changed.
"""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from tmtp_desktop import worker
from tmtp_desktop.model.arrays import Floats, chunks, read_only
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop, raise_if_stopped
from tmtp_desktop.model.problem import Problem, Table, checked_cells
from tmtp_desktop.model.roads import Crossings, Point, Travel, differs
from tmtp_desktop.model.roads_edits import (
    WriteComputed,
    is_located,
    is_out_of_date,
    lacks_crossings,
    moved,
    points_of,
)
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted
from tmtp_desktop.roads import cache, closures
from tmtp_desktop.roads.geometry import metres_between
from tmtp_desktop.roads.network import Network, Spot
from tmtp_desktop.roads.read.files import fingerprint, read_network

if TYPE_CHECKING:
    from tmtp_desktop.roads.router import Journeys, Router

T = TypeVar("T")
TIME_UNIT = "min"
"""For a problem that has none yet."""
FERRIES_UNKNOWN = "The saved times are used, and do not tell which routes take a ferry."
# The worker keeps the last of each, and can always make them again.
_networks: dict[str, Network] = {}
_routers: dict[Travel, "Router"] = {}


class RoadsMissing(InputError):
    pass


class RoadsChanged(InputError):
    pass


def on_roads(
    path: Path, like: Travel | None = None, should_stop: ShouldStop | None = None
) -> Travel:
    """A travel on this file as it is now, with the vehicle, speeds and closures of `like`."""
    file, found = str(path.parent.resolve() / path.name), fingerprint(path, should_stop)
    return replace(like or Travel(file), file=file, fingerprint=found, straight_speed=None)


def check(travel: Travel, should_stop: ShouldStop | None = None) -> None:
    """Raises `RoadsMissing` or `RoadsChanged` unless the file is the one that the travel names."""
    if not travel.file:
        return
    path = Path(travel.file)
    if not os.path.isfile(path):  # noqa: PTH113  (`is_file` raises for a folder that is shut)
        raise RoadsMissing(f"The roads file {path.name} is missing from {path.parent}.")
    try:
        is_same = fingerprint(path, should_stop) == travel.fingerprint
    except InputError:
        is_same = False
    if not is_same:
        raise RoadsChanged(f"The roads file {path.name} has changed since the times were computed.")


def open_network(
    travel: Travel, should_stop: ShouldStop | None = None, on_progress: OnProgress | None = None
) -> Network:
    return _call(_Job.network, travel, (), should_stop, on_progress)


def credit(travel: Travel, should_stop: ShouldStop | None = None) -> str:
    """Who must be named wherever these roads are shown."""
    return _call(_Job.credit, travel, (), should_stop, None)


def prepare(
    travel: Travel, should_stop: ShouldStop | None = None, on_progress: OnProgress | None = None
) -> None:
    """Read and index the roads now, which the other calls would do when they first need them."""
    nearest_roads(travel, np.empty((0, 2)), should_stop, on_progress)


def nearest_roads(
    travel: Travel,
    points: Floats,
    should_stop: ShouldStop | None = None,
    on_progress: OnProgress | None = None,
) -> tuple[Floats, str]:
    """The point where each place joins the roads, and what was assumed in reading them, if any."""
    return _call(_Job.nearest_roads, travel, (points,), should_stop, on_progress)


def road_to_close(travel: Travel, point: Point, should_stop: ShouldStop | None = None) -> Spot:
    """Raises `InputError` if no road is near."""
    return _call(_Job.road_to_close, travel, (point,), should_stop, None)


def compute_times(
    problem: Problem, should_stop: ShouldStop | None = None, on_progress: OnProgress | None = None
) -> WriteComputed:
    """The edit that brings the times up to date. Only those that can have changed are searched."""
    assert problem.roads is not None
    travel, unit = problem.roads.travel, problem.time_unit or TIME_UNIT
    located = [np.flatnonzero(is_located(problem.lines(side))) for side in Side]
    sources, destinations = (points_of(problem.lines(side))[located[side]] for side in Side)
    seconds = np.empty((len(sources), len(destinations)))
    cells, crossings = np.ix_(*located), Crossings.none(problem.shape)
    if travel.straight_speed is not None:
        for rows in chunks(*seconds.shape):
            raise_if_stopped(should_stop)
            metres = metres_between(sources[rows, None], destinations)
            seconds[rows] = np.rint(metres * 3.6 / travel.straight_speed)
    elif seconds.size:
        arguments = sources, destinations, _known(problem, cells)
        seconds, crossings.ferries[cells], gaps = _call(
            _Job.journeys, travel, arguments, should_stop, on_progress
        )
        for side in Side:
            crossings.gaps[side][located[side]] = gaps[side]
    times = np.full(problem.shape, np.nan)
    times[cells] = np.where(seconds < np.inf, seconds / SECONDS[unit], np.nan)
    times, _ = checked_cells(Table.TIMES, times, problem.sources, problem.destinations)
    return WriteComputed(times, unit, crossings)


def look_for_crossings(problem: Problem, should_stop: ShouldStop | None = None) -> WriteComputed:
    """The edit that adds them to times which are up to date.

    The release that saved those also read fewer limits. A time that differs now stays, as if typed.
    """
    assert problem.roads is not None
    edit, saved = compute_times(problem, should_stop), problem.roads.computed
    unit = SECONDS[edit.time_unit]
    is_new = differs(np.rint(edit.times * unit), np.rint(saved * unit))
    is_new &= np.outer(is_located(problem.sources), is_located(problem.destinations))
    edit = replace(edit, times=read_only(np.where(is_new, edit.times, saved)))
    if not is_new.any():
        return edit
    notice = (
        f"The roads now give another time, or none, for {counted(int(is_new.sum()), 'route')}, as "
        "more of their limits are read. The saved times stay as typed ones: Reset to Computed Time "
        "takes the new."
    )
    return replace(edit, notices=(notice,), keeps=is_new)


def up_to_date(
    problem: Problem, should_stop: ShouldStop | None = None, on_progress: OnProgress | None = None
) -> Problem:
    if is_out_of_date(problem):
        edit = compute_times(problem, should_stop, on_progress)
    elif lacks_crossings(problem):
        try:
            edit = look_for_crossings(problem, should_stop)
        except InputError as error:
            return problem.with_notices(f"{error} {FERRIES_UNKNOWN}")
    else:
        return problem
    return edit.apply(problem)[0].with_notices(*problem.notices)


def routes(
    problem: Problem, pairs: Sequence[tuple[int, int]], should_stop: ShouldStop | None = None
) -> list[Floats]:
    """For each source and destination, the points from door to door.

    Without roads, or where they give no route, those are just the two places.
    """
    sources, destinations = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    starts = points_of(problem.sources)[sources]
    ends = points_of(problem.destinations)[destinations]
    lines = list(np.stack([starts, ends], axis=1))
    if (roads := problem.roads) is None or not roads.travel.file:
        return lines
    within = np.full(len(lines), np.inf)
    if not is_out_of_date(problem):
        within = roads.computed[sources, destinations] * SECONDS.get(problem.time_unit, np.inf)
    driven = np.flatnonzero(~np.isnan(starts[:, 0] + ends[:, 0] + within))
    if driven.size:
        arguments = starts[driven], ends[driven], within[driven]
        found = _call(_Job.routes, roads.travel, arguments, should_stop, None)
        for pair, line in zip(driven, found, strict=True):
            lines[pair] = line
    return lines


def _known(problem: Problem, cells: tuple[np.ndarray, ...]) -> closures.Known | None:
    """The computed times, if no more than places and closures have changed since."""
    roads = problem.roads
    if roads is None or roads.computed_for is None or roads.crossings is None:
        return None
    before, unit = roads.computed_for
    is_same_travel = replace(roads.travel, closures=before.closures) == before
    if not (is_same_travel and unit and unit == problem.time_unit):
        return None
    seconds = np.nan_to_num(np.rint(roads.computed * SECONDS[unit]), nan=np.inf)
    seconds[moved(problem, Side.SOURCES)] = seconds[:, moved(problem, Side.DESTINATIONS)] = np.nan
    return closures.Known(seconds[cells], before.closures, roads.crossings.ferries[cells])


def _call(
    function: Callable[..., T],
    travel: Travel,
    arguments: tuple[object, ...],
    should_stop: ShouldStop | None,
    on_progress: OnProgress | None,
) -> T:
    check(travel, should_stop)
    job = _Job(travel, cache.folder().absolute())
    return worker.call(function, job, *arguments, should_stop=should_stop, on_progress=on_progress)


def _silent(_: float) -> None:
    pass


class _Job(NamedTuple):
    """What runs in the worker, for a travel whose file is known to fit its fingerprint."""

    travel: Travel
    cache_folder: Path

    def network(self, on_progress: OnProgress = _silent) -> Network:
        key = self.travel.fingerprint
        if key not in _networks:
            _networks.clear()
            _routers.clear()
            if (found := cache.load(self.cache_folder, key, Network)) is None:
                found = read_network(Path(self.travel.file), on_progress)
                cache.store(self.cache_folder, key, found)
            _networks[key] = found
        return _networks[key]

    def router(self, on_progress: OnProgress = _silent) -> "Router":
        from tmtp_desktop.roads.router import Router  # here, so that only the worker loads SciPy

        key = replace(self.travel, closures=())
        if key not in _routers:
            _routers.clear()
            _routers[key] = Router(self.network(on_progress), key)
        return _routers[key]

    def credit(self) -> str:
        return self.network().credit

    def nearest_roads(
        self, points: Floats, on_progress: OnProgress = _silent
    ) -> tuple[Floats, str]:
        router = self.router(on_progress)
        return router.network.point_at(router.snapper.snap(points).positions), router.network.notice

    def road_to_close(self, point: Point) -> Spot:
        return closures.road_to_close(point, self.network(), self.travel)

    def journeys(
        self,
        sources: Floats,
        destinations: Floats,
        known: closures.Known | None,
        on_progress: OnProgress = _silent,
    ) -> "Journeys":
        start = 0.0 if self.travel.fingerprint in _networks else 0.7
        router = self.router(lambda share: on_progress(start * share))
        return router.journeys(
            sources,
            destinations,
            self.travel.closures,
            known,
            lambda share: on_progress(start + (1 - start) * share),
        )

    def routes(self, starts: Floats, ends: Floats, within: Floats) -> list[Floats]:
        return self.router().routes(starts, ends, self.travel.closures, within)
