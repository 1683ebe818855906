"""The plan as GeoJSON, for a GIS or a phone: places as points, and shipments along their roads."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tmtp_desktop.formats.atomic import replacing
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads_edits import has_places, points_of, sailings_to_json
from tmtp_desktop.model.side import Side
from tmtp_desktop.roads import service
from tmtp_desktop.solver.solution import Solution

Feature = dict[str, Any]


def write_plan(solution: Solution, path: Path, should_stop: ShouldStop | None = None) -> None:
    """Raises `InputError`. If the roads cannot be read, shipments are straight, and say so."""
    problem = solution.problem
    if not has_places(problem):
        raise InputError(
            f"Cannot save {path.name}: the places have no coordinates to draw them by."
        )
    pairs = [shipment.route for shipment in solution.shipments]
    credit = ""
    try:
        lines = service.routes(problem, pairs, should_stop)
        if problem.roads and problem.roads.travel.file:
            credit = service.credit(problem.roads.travel, should_stop)
    except InputError:
        lines = service.routes(replace(problem, roads=None), pairs)
    head = {"type": "FeatureCollection", "name": problem.title, "attribution": credit}
    opening = json.dumps({key: text for key, text in head.items() if text}, ensure_ascii=False)
    features = [*_places(solution), *_shipments(solution, lines), *_closures(problem)]
    rows = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    with replacing(path) as temporary:
        temporary.write_text(f'{opening[:-1]}, "features": [\n{rows}\n]}}\n', encoding="utf-8")


def _feature(form: str, points: Floats, **properties: object) -> Feature:
    """With no geometry if a point is not known."""
    if points.ndim > 1:  # on past 180 at the date line, or it would be drawn round the world
        points = np.stack([points[..., 0], np.unwrap(points[..., 1], period=360)], axis=-1)
    geometry = {"type": form, "coordinates": points[..., ::-1].round(7).tolist()}
    is_known = not np.isnan(points).any()
    return {"type": "Feature", "geometry": geometry if is_known else None, "properties": properties}


def _places(solution: Solution) -> Iterator[Feature]:
    for side in Side:
        lines = solution.problem.lines(side)
        moved = np.zeros(len(lines))
        for shipment in solution.shipments:
            moved[shipment.route[side]] += shipment.amount
        for line, point in enumerate(points_of(lines)):
            yield _feature(
                "Point",
                point,
                name=lines.names[line],
                role=side.noun,
                relation=lines.relations[line].value,
                amount=plain(lines.amounts[line]),
                **{
                    ("sends", "receives")[side]: plain(
                        round(moved[line], solution.problem.decimals)
                    )
                },
            )


def _shipments(solution: Solution, lines: list[Floats]) -> Iterator[Feature]:
    problem = solution.problem
    for shipment, line in zip(solution.shipments, lines, strict=True):
        yield _feature(
            "LineString",
            line,
            source=problem.sources.names[shipment.source],
            destination=problem.destinations.names[shipment.destination],
            amount=plain(shipment.amount),
            trips=shipment.trips,
            travel_time=plain(problem.times[shipment.source, shipment.destination]),
            arrives=plain(shipment.time),
            time_unit=problem.time_unit,
            follows_roads=len(line) > 2,
            **sailings_to_json(problem, shipment.route),
        )


def _closures(problem: Problem) -> Iterator[Feature]:
    for closure in problem.roads.travel.closures if problem.roads else ():
        points = np.array(
            [[*closure.points, closure.points[0]]] if closure.is_area else closure.points[0]
        )
        yield _feature(
            "Polygon" if closure.is_area else "Point",
            points,
            name=closure.label,
            closed=closure.is_closed,
            slowdown=None if closure.is_closed else plain(closure.slowdown),
        )
