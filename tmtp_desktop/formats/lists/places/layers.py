"""Layers of points as sheets, so that their fields are read as any list's columns are."""

from pathlib import Path

import numpy as np

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.sheet import NATIVE, Book, Sheet
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_LINES
from tmtp_desktop.model.text import counted, isolated, listed, quoted
from tmtp_desktop.roads.layers.files import reader_of
from tmtp_desktop.roads.layers.layer import Layer, Shape
from tmtp_desktop.roads.layers.projection import Projection, located
from tmtp_desktop.roads.read.files import naming

_MOST_FIELDS = 100


def book_of_points(path: Path, progress: Progress) -> Book:
    """A sheet for each layer with points. Its first two columns are latitude and longitude."""
    sheets, notices = [], list[str]()
    with naming(path, "places"):
        if (read_layers := reader_of(path)) is None:
            raise InputError("It is not KML, KMZ, GPX, GeoJSON, a GeoPackage or a shapefile.")
        for layer in read_layers(path):
            if rows := _rows(layer, notices, progress):
                sheets.append(_sheet(layer.name, rows))
        if not sheets:
            raise InputError(
                "It holds no points. If it holds the roads, choose it as those. If it has only "
                "addresses, give its places coordinates."
            )
    return Book(path.name, tuple(sheets), tuple(notices))


def _rows(layer: Layer, notices: list[str], progress: Progress) -> list[list[object]]:
    """With a first row of headings, or none at all."""
    places, outlined, lines = [], 0, list[str]()
    for number, (shape, parts, properties) in enumerate(layer.features):
        if number % 1000 == 0:
            progress.report(number / max(layer.count, number + 1))
        if shape is Shape.LINE:
            lines.append(str(properties.get("name") or ""))
            continue
        outlined += sum(map(len, parts)) > 1
        point = _middle(np.concatenate(parts), layer.projection) if parts else [None, None]
        places.append((point, properties))
        if len(places) > 2 * MAX_LINES:
            raise InputError(f"It has more than {2 * MAX_LINES:,} places, which is the limit.")
    if all(point[0] is None for point, _ in places):
        return []
    name = isolated(layer.name)
    if layer.notice:
        notices.append(layer.notice)
    if outlined:
        notices.append(f"Took the middle of {counted(outlined, 'outline')} in {name}.")
    if lines:
        notices.append(_lines_left_out(lines, name))
    keys = list({key: None for _, properties in places for key in properties})
    if extra := [quoted(key) for key in keys[_MOST_FIELDS:]]:
        notices.append(f"Left out {listed(extra)} of {name}: {_MOST_FIELDS} fields are the limit.")
        del keys[_MOST_FIELDS:]
    rows = ([*point, *map(properties.get, keys)] for point, properties in places)
    return [["latitude", "longitude", *keys], *rows]


def _lines_left_out(names: list[str], layer: str) -> str:
    lines = counted(len(names), "line")
    if named := [quoted(name) for name in dict.fromkeys(names) if name]:
        return f"Left out {lines} of {layer} ({listed(named)}): a place is a point."
    return f"Left out {lines} of {layer}: a place is a point."


def _middle(corners: Floats, projection: Projection) -> list[float | None]:
    middle = (corners.min(axis=0, keepdims=True) + corners.max(axis=0)) / 2
    if np.ptp(x := corners[:, 0]) > 180 >= np.abs(corners).max():  # across the date line
        middle[0, 0] = ((x % 360).min() + (x % 360).max()) / 2
        middle[0, 0] -= 360 * (middle[0, 0] > 180)
    # What may be degrees is let through, so that a swapped pair is named with its cure.
    may_be_degrees = (np.abs(middle) <= 180).all()
    return list((projection(middle) if may_be_degrees else located(middle, projection))[0].tolist())


def _sheet(name: str, rows: list[list[object]]) -> Sheet:
    codes = np.zeros((len(rows), len(rows[0])), dtype=np.int32)
    plain, words = np.full(codes.shape, np.nan), {"": 0}
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if type(value) in (int, float) and 0 <= value < 1e15:  # type: ignore[operator]
                codes[row, column], plain[row, column] = NATIVE, value
            elif value is not None and not isinstance(value, bytes):
                text = str(value).encode(errors="replace").decode()
                codes[row, column] = words.setdefault(text, len(words))
    return Sheet(name, codes, plain, list(words))
