"""GeoPackage: an SQLite database whose geometries are well-known binary behind a short header."""

import contextlib
import sqlite3
import struct
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.text import quoted
from tmtp_desktop.roads.layers import projection
from tmtp_desktop.roads.layers.layer import CUT_SHORT, Feature, Layer, Shape, refusing

# Tables alone: a view could be made to run for ever.
_LAYERS = """
    SELECT table_name, column_name, srs_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    WHERE lower(table_name) IN (SELECT lower(name) FROM sqlite_master WHERE type = 'table')
"""
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_LOG_HEADER_BYTES = 32
_SHAPES = {1: Shape.POINT, 2: Shape.LINE, 3: Shape.AREA}
_COLLECTIONS = (4, 5, 6, 7)
_DAMAGED = "It is damaged, cut short or no GeoPackage. Export it again."
_EDITS_UNREAD = (
    "Its last edits are in a -wal file, which cannot be opened here. Close it in your editor, "
    "or copy both files to a folder that you can write to."
)


def pending_edits(path: Path) -> Path | None:
    """The `-wal` file, if it holds changes: an editor such as QGIS moves them in only later."""
    log = Path(f"{path.resolve()}-wal")
    return log if log.is_file() and log.stat().st_size > _LOG_HEADER_BYTES else None


def read_geopackage(path: Path) -> Iterator[Layer]:
    # `immutable` leaves no files beside it, but would miss an editor's last changes.
    is_being_edited = pending_edits(path) is not None
    with path.open("rb") as file:
        page_size, pages = struct.unpack(">16xH10xI", file.read(32).ljust(32, b"\0"))
    if page_size * pages > path.stat().st_size and not is_being_edited:
        raise InputError(CUT_SHORT)
    uri = f"file:{quote(str(path.absolute()))}?{'mode=ro' if is_being_edited else 'immutable=1'}"
    refusal = refusing(_EDITS_UNREAD if is_being_edited else _DAMAGED, sqlite3.Error, UnicodeError)
    with refusal, contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
        database.text_factory = lambda data: data.decode(errors="replace")
        for table, column, *system in database.execute(_LAYERS).fetchall():
            name = '"' + str(table).replace('"', '""') + '"'
            (count,) = database.execute(f"SELECT count(*) FROM {name}").fetchone()
            features = _features(database.execute(f"SELECT * FROM {name}"), str(table), str(column))
            yield Layer(str(table), _late(*system), features, count)


def _late(name: object, organization: object, code: object, text: object) -> projection.Projection:
    """A system is refused only when used, since the file may hold layers that are not wanted."""

    def project(xy: Floats) -> Floats:
        if str(organization).upper() == "EPSG" and isinstance(code, int):
            return projection.by_code(code, str(name), str(text))(xy)
        is_undefined = text is None or str(text).lower() == "undefined"
        return (projection.degrees if is_undefined else projection.by_text(str(text)))(xy)

    return project


def _features(rows: sqlite3.Cursor, table: str, geometry: str) -> Iterator[Feature]:
    columns = [column[0] for column in rows.description]
    geometry = next((name for name in columns if name.lower() == geometry.lower()), geometry)
    with refusing(_DAMAGED, sqlite3.Error, UnicodeError):
        for number, row in enumerate(rows, 1):
            properties = dict(zip(columns, row, strict=True))
            parts: dict[Shape, list[Floats]] = {}
            try:
                if blob := properties.pop(geometry):
                    _read_binary(blob, 8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7], parts)
            except (struct.error, LookupError, TypeError, ValueError, RecursionError):
                raise InputError(
                    f"Feature {number:,} of its layer {quoted(table)} is damaged, or is a curve. "
                    "Export it again, as points or straight lines."
                ) from None
            if not parts:
                yield Feature(None, [], properties)
            for shape, found in parts.items():
                yield Feature(shape, found, properties)


def _read_binary(data: bytes, at: int, parts: dict[Shape, list[Floats]]) -> int:
    """Add the geometry that starts `at` to `parts`, and return where it ends."""
    order = "><"[data[at]]
    (code,) = struct.unpack_from(f"{order}I", data, at + 1)
    at += 5

    def count() -> int:
        nonlocal at
        at += 4
        return int(struct.unpack_from(f"{order}I", data, at - 4)[0])

    # Heights and measures are flagged by the thousands, or by the top bits.
    extras, form = divmod(code & 0xFFFF, 1000)
    width = (2, 3, 3, 4)[extras] + (code >> 30).bit_count()
    if form in _COLLECTIONS:
        for _ in range(count()):
            at = _read_binary(data, at, parts)
        return at
    shape = _SHAPES[form]
    for ring in range(count() if shape is Shape.AREA else 1):
        length = 1 if shape is Shape.POINT else count()
        xy = np.frombuffer(data, f"{order}f8", length * width, at).reshape(-1, width)[:, :2]
        at += length * width * 8
        if ring == 0 and not np.isnan(xy).all():
            parts.setdefault(shape, []).append(xy)
    return at
