"""Open places or a problem with nobody to ask: options choose the travel."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from tmtp_desktop.formats.choices import Choices, TravelOptions
from tmtp_desktop.formats.disk import FilePath, naming
from tmtp_desktop.formats.files import is_problem_file, read
from tmtp_desktop.formats.lists.places.doubts import describe, find_doubts, grouped, refuse_grave
from tmtp_desktop.formats.lists.places.gathering import gathered
from tmtp_desktop.formats.lists.places.layer_files import is_layer_file
from tmtp_desktop.formats.lists.places.problem import problem_of
from tmtp_desktop.formats.lists.places.unplaced import placed
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.tables.importing import amended
from tmtp_desktop.formats.values.coordinates import parse_pair
from tmtp_desktop.formats.values.numbers import parse_signed
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import Closure, Travel, VehicleKind
from tmtp_desktop.model.roads_edits import SetTravel, all_points, has_places
from tmtp_desktop.model.text import isolated, listed, quoted
from tmtp_desktop.roads import service

_MOST_NAMED = 30
_ON_THE_ROAD = 100.0  # metres, within which a point plainly means that road


def load_with_travel(
    path: FilePath, options: TravelOptions, choices: Choices, progress: Progress
) -> Problem:
    """With times computed by the options. Raises `InputError`.

    A problem file keeps its own roads, vehicle, speeds and closures unless an option replaces them.
    """
    if (problem := _whole_problem(path, choices, progress.between(0, 0.1))) is not None:
        if not has_places(problem):
            raise InputError(
                f"{Path(path).name}: the sources or the destinations have no coordinates, so no "
                'times can be computed. Give them "lat" and "lon".'
            )
        travel, notices = _travel(options, problem.roads.travel if problem.roads else None)
        names = [*problem.sources.names, *problem.destinations.names]
        points = all_points(problem)
        with naming(path):
            notices += _doubts(names, points, travel)
        if unplaced := [
            name for name, lat in zip(names, points[:, 0], strict=True) if np.isnan(lat)
        ]:
            notices.append(f"Kept the times of {listed(unplaced)}, which have no coordinates.")
    else:
        problem, travel, notices = _from_places(path, options, choices, progress.between(0.1, 0.3))
    pending = SetTravel(travel).apply(problem)[0]
    timed = service.up_to_date(pending, progress.should_stop, progress.between(0.3, 1).report)
    timed = timed.with_notices(*problem.notices, *notices)
    return amended(timed, {}, choices.no_route_from)


def with_roads_checked(problem: Problem) -> Problem:
    """With its times up to date, or else a notice that its roads are missing or have changed."""
    if problem.roads is None:
        return problem
    try:
        service.check(problem.roads.travel)
    except InputError as error:
        return problem.with_notices(
            f"{error} The saved times are used. --roads computes them anew."
        )
    return service.up_to_date(problem)


def _whole_problem(path: FilePath, choices: Choices, progress: Progress) -> Problem | None:
    """That of a problem file, or of a table of times with coordinates on both sides."""
    if is_layer_file(path) or Path(path).is_fifo():
        return None
    if is_problem_file(path):
        return read(path, choices, progress)
    with suppress(InputError):
        if has_places(problem := read(path, choices, progress)):
            return problem
    return None


def _from_places(
    path: FilePath, options: TravelOptions, choices: Choices, progress: Progress
) -> tuple[Problem, Travel, list[str]]:
    listing, amounts = gathered(path, choices, progress)
    travel, notices = _travel(options, None)
    listing = placed(listing, travel, choices)
    notices += _doubts(listing.labels, listing.points, travel)
    return amended(problem_of(listing, choices), amounts, None, choices), travel, notices


def _travel(options: TravelOptions, saved: Travel | None) -> tuple[Travel, list[str]]:
    if options.speed is not None:
        if options.roads or options.close:
            raise InputError(
                "--speed estimates from straight lines, so it cannot go with --roads or --close."
            )
        if options.avoid_ferries:
            raise InputError("Straight lines know no ferries. For --avoid-ferries, give --roads.")
        if (speed := parse_signed(str(options.speed).lower().removesuffix("km/h"))) is None:
            raise InputError(
                f"--speed is {quoted(options.speed)}. Write a number of km/h, such as 40."
            )
        return Travel(straight_speed=speed), ["--vehicle has no effect with --speed."] * bool(
            options.vehicle
        )
    if options.roads:
        travel = service.on_roads(Path(options.roads), saved)
    elif saved and saved.file:
        travel = saved
    elif options.avoid_ferries:
        raise InputError("--avoid-ferries needs roads. Add --roads FILE.")
    else:
        raise InputError("--vehicle and --close need roads. Add --roads FILE.")
    travel, notices = replace(travel, vehicle=VehicleKind(options.vehicle or travel.vehicle)), []
    for text in options.close:
        try:
            point = parse_pair(text)
        except InputError as error:
            raise InputError(f"--close: {error}") from None
        spot = service.road_to_close(travel, point)
        closure = Closure((spot.point,), name=spot.name)
        travel = travel.without_closure(closure).with_closure(closure)
        if spot.metres > _ON_THE_ROAD:
            notices.append(f"Closed {isolated(closure.label)}, {spot.metres:,.0f} m from {text}.")
    return travel.avoiding_ferries() if options.avoid_ferries else travel, notices


def _doubts(names: Sequence[str], points: Floats, travel: Travel) -> list[str]:
    doubts, notice = find_doubts(points, travel)
    refuse_grave(doubts, names)
    if sum(each.is_off_the_roads for each in doubts) == np.isfinite(points[:, 0]).sum() > 0:
        raise InputError(
            f"No place lies near the roads of {isolated(Path(travel.file).name)}. "
            "Choose the roads of their region, or check the coordinates."
        )
    told = [describe(group, names, _MOST_NAMED) for group in grouped(doubts)]
    return [notice, *told] if notice else told
