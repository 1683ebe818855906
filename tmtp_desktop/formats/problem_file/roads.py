"""The field `roads` of a problem file."""

import math
import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import check_text
from tmtp_desktop.model.problem import Problem, Table, checked_cells
from tmtp_desktop.model.roads import (
    Closure,
    Crossings,
    Ferry,
    Gap,
    Obstacle,
    RoadClass,
    Roads,
    Travel,
    VehicleKind,
)
from tmtp_desktop.model.roads_edits import is_out_of_date, points_of
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

_NUMBER = (int, float)
_FERRY_KEYS: dict[str, Any] = {"name": "", "timetabled": False, "takes_vehicle": True}
"""With what each is if it is left out."""
_FORMS: dict[str, tuple[tuple[type, ...], str]] = {
    "file": ((str,), "a path"),
    "fingerprint": ((str,), "text"),
    "vehicle": ((str,), '"truck" or "car"'),
    "speeds": ((dict,), 'an object such as {"primary": 50}'),
    "straight_speed": (_NUMBER, "a number"),
    "closures": ((list,), 'a list such as [{"points": [[-11.7, 43.25]], "slowdown": 2}]'),
    "typed": ((list,), "a list of [source, destination, computed time], counted from 0"),
    "ferries": (
        (list,),
        'a list such as [{"by": [{"name": "Sound", "timetabled": true}], "routes": [[0, 2]]}]',
    ),
    "gaps": ((list,), 'a list such as [["destination", 2, 890, "river"]]'),
    "out_of_date": ((bool,), "true or false"),
}


def roads_to_json(problem: Problem, folder: Path) -> dict[str, Any]:
    """For a file in `folder`. It lists computed times only where one was typed over."""
    roads = problem.roads
    assert roads is not None
    travel, typed = roads.travel, roads.typed(problem.times)
    computed = [None if math.isnan(time) else plain(time) for time in roads.computed[typed]]
    fields: dict[str, Any] = {
        "file": travel.file and _relative(travel.file, folder),
        "fingerprint": travel.fingerprint,
        "vehicle": travel.file and travel.vehicle.value,
        "speeds": {road_class.value: plain(speed) for road_class, speed in travel.own_speeds},
        "straight_speed": travel.straight_speed and plain(travel.straight_speed),
        "closures": [_closure_to_json(closure) for closure in travel.closures],
        "typed": [
            [*at, time] for at, time in zip(np.argwhere(typed).tolist(), computed, strict=True)
        ],
        "ferries": roads.crossings and _ferries_to_json(roads.crossings.ferries),
        "gaps": roads.crossings and _gaps_to_json(roads.crossings.gaps),
    }
    fields = {key: value for key, value in fields.items() if value}
    # Earlier releases never wrote `false`, and refuse a key that they do not know. So it tells
    # "no ferries" from "not looked for" in a file that they can still open.
    if is_out_of_date(problem) or (travel.file and roads.crossings is not None):
        fields["out_of_date"] = is_out_of_date(problem)
    return fields


def with_roads(problem: Problem, value: object, folder: Path) -> Problem:
    """`problem` with the roads that a file in `folder` holds. Raises `InputError`."""
    if not isinstance(value, dict):
        raise InputError('"roads" must be an object, with a "file" or a "straight_speed".')
    for key, given in value.items():
        if key not in _FORMS:
            raise InputError(f'"roads" has no field {quoted(key)}. It has {", ".join(_FORMS)}.')
        if type(given) not in _FORMS[key][0]:
            raise _misshapen(key)

    def read(key: str, convert: Any, default: object) -> Any:
        try:
            return convert(value.get(key, default))
        except InputError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
            raise _misshapen(key) from None

    travel = Travel(
        file=read("file", lambda file: file and _absolute(file, folder), ""),
        fingerprint=value.get("fingerprint", ""),
        vehicle=read("vehicle", VehicleKind, VehicleKind.TRUCK),
        closures=read("closures", lambda closures: tuple(map(_closure, closures)), ()),
        straight_speed=read("straight_speed", lambda speed: speed and _number(speed), None),
    ).with_speeds(read("speeds", lambda d: {RoadClass(key): _number(d[key]) for key in d}, {}))
    computed, kept = read("typed", lambda typed: _under_typed(problem, typed), ())
    points = points_of(problem.sources), points_of(problem.destinations)
    computed_for = None if value.get("out_of_date") else (travel, problem.time_unit)
    crossings = None
    if value.keys() & {"ferries", "gaps"} or value.get("out_of_date") is False:
        crossings = Crossings(
            read("ferries", lambda ferries: _ferries(ferries, problem.shape), ()),
            read("gaps", lambda gaps: _gaps(gaps, problem.shape), ()),
        )
    return replace(problem, roads=Roads(travel, computed, kept, points, computed_for, crossings))


def _misshapen(key: str) -> InputError:
    return InputError(f'"{key}" in "roads" must be {_FORMS[key][1]}.')


def _relative(file: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another drive
        return Path(file).as_posix()


def _absolute(file: str, folder: Path) -> str:
    if "\0" in file:
        raise ValueError(file)
    named, beside = os.path.normpath(folder.absolute() / file), folder.absolute() / Path(file).name
    # Two files that were sent by mail arrive side by side, wherever they lay before.
    return str(beside) if not os.path.exists(named) and os.path.isfile(beside) else named  # noqa: PTH110, PTH113


def _number(value: Any) -> float:
    if type(value) not in _NUMBER:
        raise TypeError(value)
    return float(value)


def _closure_to_json(closure: Closure) -> dict[str, Any]:
    slowdown = None if closure.is_closed else plain(closure.slowdown)
    fields = {"name": closure.name, "points": closure.points, "slowdown": slowdown}
    return {key: value for key, value in fields.items() if value}


def _closure(fields: dict[str, Any]) -> Closure:
    if unknown := fields.keys() - {"name", "points", "slowdown"}:
        raise KeyError(unknown)
    points = tuple((_number(lat), _number(lon)) for lat, lon in fields["points"])
    return Closure(points, _number(fields.get("slowdown", math.inf)), fields.get("name", ""))


def _ferries_to_json(table: np.ndarray) -> list[dict[str, Any]]:
    """Routes that take the same ferries are listed together."""
    routes, is_taken = defaultdict(list), table.astype(bool)
    for ferries, route in zip(table[is_taken], np.argwhere(is_taken).tolist(), strict=True):
        routes[ferries].append(route)
    return [
        {"by": [dict(zip(_FERRY_KEYS, ferry, strict=True)) for ferry in ferries], "routes": alike}
        for ferries, alike in routes.items()
    ]


def _ferries(groups: list[Any], shape: tuple[int, int]) -> np.ndarray:
    table = np.full(shape, None)
    for group in groups:
        ferries = tuple(map(_ferry, group["by"])) or None
        for source, destination in group["routes"]:
            table[_whole(source), _whole(destination)] = ferries
    return table


def _ferry(fields: dict[str, Any]) -> Ferry:
    given = _FERRY_KEYS | fields
    if list(map(type, given.values())) != list(map(type, _FERRY_KEYS.values())):
        raise TypeError(fields)
    check_text(given["name"], "The name of a ferry")
    return Ferry(*given.values())


def _gaps_to_json(gaps: tuple[np.ndarray, ...]) -> list[list[Any]]:
    return [[side.noun, at, *gap] for side in Side for at, gap in enumerate(gaps[side]) if gap]


def _gaps(listed: list[Any], shape: tuple[int, int]) -> tuple[np.ndarray, ...]:
    gaps = {side.noun: np.full(shape[side], None) for side in Side}
    for noun, line, metres, obstacle in listed:
        gaps[noun][_whole(line)] = Gap(_whole(metres), Obstacle(obstacle))
    return tuple(gaps.values())


def _whole(value: Any) -> int:
    if type(value) is not int or value < 0:
        raise TypeError(value)
    return value


def _under_typed(problem: Problem, typed: list[Any]) -> tuple[np.ndarray, np.ndarray]:
    kept = np.zeros(problem.shape, dtype=bool)
    if not typed:
        return problem.times, kept
    computed = problem.times.copy()
    for source, destination, time in typed:
        route = _whole(source), _whole(destination)
        kept[route], computed[route] = True, math.nan if time is None else _number(time)
    return checked_cells(Table.TIMES, computed, problem.sources, problem.destinations)[0], kept
