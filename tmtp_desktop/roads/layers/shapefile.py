"""Shapefiles: the shapes in `.shp`, their fields in `.dbf` and their system in `.prj`."""

import codecs
import contextlib
import itertools
import struct
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.roads.layers import projection
from tmtp_desktop.roads.layers.layer import CUT_SHORT, Feature, Layer, Shape, refusing

# By the last digit of the type; the tens say whether it has heights or measures.
_SHAPES = {1: Shape.POINT, 8: Shape.POINT, 3: Shape.LINE, 5: Shape.AREA}
_DAMAGED = "It is damaged, or its .dbf file is. Export it again."


def companion(path: Path, suffix: str) -> Path | None:
    return next(filter(Path.is_file, map(path.with_suffix, (suffix, suffix.upper()))), None)


def read_shapefile(path: Path) -> Iterator[Layer]:
    import shapefile

    if not (fields := companion(path, ".dbf")):
        raise InputError(f"Its fields are in {path.stem}.dbf, which is missing. Copy that too.")
    text = _text(path, ".prj")
    system = projection.by_text(text) if text else projection.degrees
    # Open files, since pyshp would take some paths for addresses to download.
    with path.open("rb") as shp, fields.open("rb") as dbf:
        if int.from_bytes(shp.read(28)[24:]) * 2 > path.stat().st_size:
            raise InputError(CUT_SHORT)
        with _refusing():
            reader = shapefile.Reader(shp=shp, dbf=dbf, encoding="latin-1")
            count = len(reader)
        yield Layer(path.stem, system, _features(reader, _encoding(path)), count)


def _text(path: Path, suffix: str) -> str:
    if not (found := companion(path, suffix)):
        return ""
    with found.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(2**16).strip()


def _encoding(path: Path) -> str:
    name = _text(path, ".cpg").removeprefix("ANSI ")
    try:
        b"a".decode(name, errors="ignore")
    except (LookupError, ValueError):
        return "utf-8"
    return codecs.lookup(name).name


def _decoded(value: Any, encoding: str) -> Any:
    """Without a `.cpg` file, text that is not UTF-8 is most often Western European."""
    if not isinstance(value, str) or value.isascii():
        return value
    try:
        return value.encode("latin-1").decode(encoding)
    except UnicodeError:
        return value.encode("latin-1").decode("cp1252", errors="replace")


def _features(reader: Any, encoding: str) -> Iterator[Feature]:
    with _refusing():
        names = [_decoded(field[0], encoding) for field in reader.fields[1:]]
        records = reader.iterRecords(deleted_as_None=True)
        for shape, record in zip(reader.iterShapes(), records, strict=True):
            if record is None:
                continue
            values = (_decoded(value, encoding) for value in record)
            xy = np.array([point[:2] for point in shape.points], dtype=float)
            bounds = [*(getattr(shape, "parts", None) or range(len(xy))), len(xy)]
            parts = [
                xy[start:stop] for start, stop in itertools.pairwise(bounds) if xy[start:stop].size
            ]
            form = _SHAPES.get(shape.shapeType % 10) if parts else None
            yield Feature(form, parts, dict(zip(names, values, strict=True)))


@contextlib.contextmanager
def _refusing() -> Iterator[None]:
    import shapefile

    faults = struct.error, LookupError, ValueError, TypeError, ArithmeticError, MemoryError, OSError
    refusal = refusing(_DAMAGED, shapefile.ShapefileException, AssertionError, *faults)
    with refusal, warnings.catch_warnings(action="ignore"):
        yield
