"""Write made-up features in each format. A feature is a GeoJSON type, its x and y, and fields."""

import contextlib
import json
import sqlite3
import struct

import shapefile


def geojson(path, features, code=4326):
    document = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}},
        "features": [
            {"type": "Feature", "geometry": {"type": form, "coordinates": xy}, "properties": fields}
            for form, xy, fields in features
        ],
    }
    (path := path.with_suffix(".geojson")).write_text(json.dumps(document))
    return path


def _binary(form, xy, order, has_height):
    code = {"Point": 1, "LineString": 2, "Polygon": 3, "MultiLineString": 5}[form]

    def packed(rows):
        return b"".join(
            struct.pack(f"{order}{2 + has_height}d", *row, *[9] * has_height) for row in rows
        )

    def counted(items):
        return struct.pack(f"{order}I", len(items))

    start = bytes([order == "<"]) + struct.pack(f"{order}I", code + 1000 * has_height)
    if form == "Point":
        return start + packed([xy])
    if form == "LineString":
        return start + counted(xy) + packed(xy)
    if form == "Polygon":
        return start + counted(xy) + b"".join(counted(ring) + packed(ring) for ring in xy)
    return (
        start
        + counted(xy)
        + b"".join(_binary("LineString", each, order, has_height) for each in xy)
    )


def geopackage(path, features, code=4326, order="<", has_height=False):
    keys = _keys(features)
    with (
        contextlib.closing(sqlite3.connect(path := path.with_suffix(".gpkg"))) as database,
        database,
    ):
        database.executescript(f"""
            PRAGMA page_size = 512; PRAGMA synchronous = OFF;
            CREATE TABLE gpkg_spatial_ref_sys AS SELECT 'System {code}' srs_name, 1 srs_id,
                'EPSG' organization, {code} organization_coordsys_id, '' definition;
            CREATE TABLE gpkg_geometry_columns AS
                SELECT 'a layer' table_name, 'geom' column_name, 1 srs_id;
            CREATE TABLE "a layer" ({", ".join(["geom", *keys])});
        """)
        for form, xy, fields in features:
            blob = b"GP\0\x03" + bytes(4 + 32) + _binary(form, xy, order, has_height)
            marks = ", ".join("?" * (1 + len(keys)))
            database.execute(
                f'INSERT INTO "a layer" VALUES ({marks})', [blob, *map(fields.get, keys)]
            )
    return path


def shapes(path, features, prj="", encoding="utf-8"):
    keys = _keys(features) or ["id"]
    with shapefile.Writer(path := path.with_suffix(".shp"), encoding=encoding) as writer:
        for key in keys:
            writer.field(key, "C")
        for form, xy, fields in features:
            writer.point(*xy) if form == "Point" else writer.line([xy])
            writer.record(*(fields.get(key, "") for key in keys))
    if prj:
        path.with_suffix(".prj").write_text(prj)
    return path


def _keys(features):
    return list({key: None for _, _, fields in features for key in fields})
