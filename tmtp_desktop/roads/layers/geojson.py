"""GeoJSON, in longitude and latitude or with the older `crs` member."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.roads.layers import projection
from tmtp_desktop.roads.layers.layer import CUT_SHORT, Feature, Layer, Shape

MAX_BYTES = 300 * 2**20  # parsed, it takes about ten times as much memory
_SHAPES = {"Point": Shape.POINT, "LineString": Shape.LINE, "Polygon": Shape.AREA}


def read_geojson(path: Path) -> Iterator[Layer]:
    if (size := path.stat().st_size) > MAX_BYTES:
        raise InputError(
            f"It has {size >> 20:,} MB, and the limit for GeoJSON is {MAX_BYTES >> 20} MB. "
            "Save it as a GeoPackage."
        )
    data = path.read_bytes()
    if not data[-4096:].rstrip(b" \t\r\n\0\x1a").endswith(b"}"):
        raise InputError(CUT_SHORT)
    try:
        document = json.loads(data)
    except json.JSONDecodeError as error:
        raise InputError(f"It is damaged at line {error.lineno}, column {error.colno}.") from None
    except (ValueError, RecursionError):
        raise InputError("It is damaged, or is not in UTF-8. Export it again.") from None
    match document:
        case {"features": list(features)}:
            pass
        case {"type": "Feature"}:
            features = [document]
        case {"coordinates": _} | {"geometries": _}:
            features = [{"geometry": document}]
        case _:
            raise InputError('It is not GeoJSON: it has no "features".')
    match document.get("crs"):
        case None:
            system: projection.Projection = projection.degrees
        case {"properties": {"code": int(code)}}:
            system = projection.by_code(code)
        case {"properties": {"name": str(name)}} | name:
            system = projection.by_name(str(name))
    yield Layer(path.stem, system, _features(features), len(features))


def _features(features: list[Any]) -> Iterator[Feature]:
    for number, feature in enumerate(features, 1):
        try:
            yield from _parts(feature.get("geometry"), dict(feature.get("properties") or {}))
        except (AttributeError, LookupError, TypeError, ValueError, OverflowError, RecursionError):
            raise InputError(f"Its feature {number:,} is damaged. Export it again.") from None


def _parts(geometry: Any, properties: dict[str, Any]) -> Iterator[Feature]:
    if not geometry:
        yield Feature(None, [], properties)
    elif geometry["type"] == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member, properties)
    else:
        form, given = geometry["type"], geometry["coordinates"]
        members = [each for each in (given if form.startswith("Multi") else [given]) if each]
        shape = _SHAPES[form.removeprefix("Multi")]
        parts = members
        if shape is not Shape.LINE:
            parts = [[member] if shape is Shape.POINT else member[0] for member in members]
        arrays = [np.array([(x, y) for x, y, *_ in part], dtype=float) for part in parts if part]
        yield Feature(shape if arrays else None, arrays, properties)
