"""GPX: waypoints are points, and routes and tracks are lines."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.text import quoted
from tmtp_desktop.roads.layers import projection
from tmtp_desktop.roads.layers.layer import Feature, Layer, Shape
from tmtp_desktop.roads.layers.markup import properties_of, read_tree, text_of

_HEADINGS = {
    "desc": "description",
    "cmt": "comment",
    "sym": "symbol",
    "ele": "elevation",
    "time": "recorded",
}
_NO_FIELDS = ("link", "rtept", "trkseg")


def read_gpx(path: Path) -> Iterator[Layer]:
    items = [each for each in read_tree(path) if each.tag in ("wpt", "rte", "trk")]
    yield Layer(path.stem, projection.degrees, map(_feature, items), len(items))


def _feature(item: Element) -> Feature:
    # Garmin, OsmAnd and GDAL each keep further fields in elements of their own.
    leaves = (
        leaf
        for child in item
        if child.tag not in _NO_FIELDS
        for leaf in child.iter()
        if len(leaf) == 0
    )
    properties = properties_of(
        (_HEADINGS.get(each.tag, each.tag), text_of(each)) for each in leaves
    )
    if item.tag == "wpt":
        shape, runs = Shape.POINT, [[item]]
    else:
        segments = (segment.findall("trkpt") for segment in item.findall("trkseg"))
        shape, runs = Shape.LINE, [item.findall("rtept"), *segments]
    try:
        parts = [np.array([_xy(point) for point in run]) for run in runs if run]
    except (KeyError, ValueError):
        raise InputError(
            f"The coordinates of {quoted(properties.get('name', item.tag))} are missing or "
            'damaged. Write them as lat="-11.7042" lon="43.2551".'
        ) from None
    return Feature(shape, parts, properties)


def _xy(point: Element) -> tuple[float, float]:
    return float(point.attrib["lon"]), float(point.attrib["lat"])
