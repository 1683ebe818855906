"""Shapefiles: the shapes in `.shp`, their fields in `.dbf` and their system in `.prj`."""

import codecs
import contextlib
import itertools
import re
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
# By the language driver in the header of a `.dbf` file. Western European is the fallback anyway.
_CODE_PAGES = {
    "cp437": (1, 9, 11, 13, 15, 17, 21, 24, 25, 27),
    "cp737": (106, 134),
    "cp850": (2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55),
    "cp852": (31, 34, 35, 64, 100, 135),
    "cp857": (107, 136),
    "cp860": (36,),
    "cp861": (103,),
    "cp863": (28, 108),
    "cp865": (8, 23, 102),
    "cp866": (38, 101),
    "cp874": (80, 124),
    "cp932": (19, 123),
    "cp936": (77, 122),
    "cp949": (78, 121),
    "cp950": (79, 120),
    "cp1250": (200,),
    "cp1251": (201,),
    "cp1253": (203,),
    "cp1254": (202,),
    "cp1255": (125,),
    "cp1256": (126,),
    "cp1257": (204,),
    "mac_roman": (4,),
    "mac_cyrillic": (150,),
    "mac_latin2": (151,),
    "mac_greek": (152,),
}
_AS_BYTES = "surrogateescape"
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
            # Left undecoded. As Latin-1, some letters would be stripped as spaces.
            reader = shapefile.Reader(shp=shp, dbf=dbf, encoding="ascii", encodingErrors=_AS_BYTES)
            count, encoding = len(reader), _encoding(path, fields)
        yield Layer(path.stem, system, _features(reader, encoding), count)


def _text(path: Path, suffix: str) -> str:
    if not (found := companion(path, suffix)):
        return ""
    with found.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(2**16).strip()


def _encoding(path: Path, fields: Path) -> str:
    """The one that the `.cpg` file names, or else the header of the `.dbf` file."""
    name = re.sub(r"^(ANSI|OEM|WINDOWS)\W*", "", _text(path, ".cpg").upper())
    name = re.sub(r"^8859\W?", "ISO-8859-", name)
    with contextlib.suppress(LookupError, ValueError):
        b"a".decode(name := f"cp{name}" if name.isdigit() else name, errors="ignore")
        return name
    with fields.open("rb") as dbf:
        header_size, driver = struct.unpack("<8xH19xB", dbf.read(30))
        dbf.seek(header_size)
        foreign = re.sub("[\0-\x7f]+", "", dbf.read(2**22).decode(errors="replace"))
    # Some programs write UTF-8 and leave the header as it was. No code page looks like UTF-8.
    if foreign.count("\ufffd") < len(foreign) / 10:
        return "utf-8"
    return next((page for page, drivers in _CODE_PAGES.items() if driver in drivers), "utf-8")


def _decoded(value: Any, encoding: str) -> Any:
    """Text that is not in the `encoding` is most often Western European."""
    if not isinstance(value, str) or value.isascii():
        return value
    data = value.encode("ascii", _AS_BYTES)
    with contextlib.suppress(UnicodeError):
        # Bit by bit, since a field's width may cut its last character in two.
        text = codecs.getincrementaldecoder(encoding)().decode(data)
        if not text.isascii():
            return text
    return data.decode("cp1252", errors="replace")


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
