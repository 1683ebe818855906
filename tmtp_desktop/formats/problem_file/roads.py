"""The field `roads` of a problem file."""

import math
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Problem, Table, checked_cells
from tmtp_desktop.model.roads import Closure, RoadClass, Roads, Travel, VehicleKind
from tmtp_desktop.model.roads_edits import is_out_of_date, points_of
from tmtp_desktop.model.text import quoted

_NUMBER = (int, float)
_FORMS: dict[str, tuple[tuple[type, ...], str]] = {
    "file": ((str,), "a path"),
    "fingerprint": ((str,), "text"),
    "vehicle": ((str,), '"truck" or "car"'),
    "speeds": ((dict,), 'an object such as {"primary": 50}'),
    "straight_speed": (_NUMBER, "a number"),
    "closures": ((list,), 'a list such as [{"points": [[-11.7, 43.25]], "slowdown": 2}]'),
    "typed": ((list,), "a list of [source, destination, computed time], counted from 0"),
    "out_of_date": ((bool,), "true or false"),
}


def roads_to_json(problem: Problem, folder: Path) -> dict[str, Any]:
    """For a file in `folder`. It lists computed times only where one was typed over."""
    roads = problem.roads
    assert roads is not None
    travel, typed = roads.travel, roads.typed(problem.times)
    computed = [None if math.isnan(time) else plain(time) for time in roads.computed[typed]]
    fields = {
        "file": travel.file and _relative(travel.file, folder),
        "fingerprint": travel.fingerprint,
        "vehicle": travel.file and travel.vehicle.value,
        "speeds": {road_class.value: plain(speed) for road_class, speed in travel.own_speeds},
        "straight_speed": travel.straight_speed and plain(travel.straight_speed),
        "closures": [_closure_to_json(closure) for closure in travel.closures],
        "typed": [
            [*at, time] for at, time in zip(np.argwhere(typed).tolist(), computed, strict=True)
        ],
        "out_of_date": is_out_of_date(problem),
    }
    return {key: value for key, value in fields.items() if value}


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
    return replace(problem, roads=Roads(travel, computed, kept, points, computed_for))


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


def _under_typed(problem: Problem, typed: list[Any]) -> tuple[np.ndarray, np.ndarray]:
    kept = np.zeros(problem.shape, dtype=bool)
    if not typed:
        return problem.times, kept
    computed = problem.times.copy()
    for source, destination, time in typed:
        if not all(type(line) is int and line >= 0 for line in (source, destination)):
            raise IndexError(source, destination)
        kept[source, destination] = True
        computed[source, destination] = math.nan if time is None else _number(time)
    return checked_cells(Table.TIMES, computed, problem.sources, problem.destinations)[0], kept
