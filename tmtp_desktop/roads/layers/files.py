"""Tell a layer's format by its first bytes, and read it."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from tmtp_desktop.roads.layers.archive import holds_layers, read_archive
from tmtp_desktop.roads.layers.geojson import read_geojson
from tmtp_desktop.roads.layers.geopackage import read_geopackage
from tmtp_desktop.roads.layers.gpx import read_gpx
from tmtp_desktop.roads.layers.kml import read_kml
from tmtp_desktop.roads.layers.layer import Layer
from tmtp_desktop.roads.layers.shapefile import read_shapefile

Reader = Callable[[Path], Iterator[Layer]]
"""Its errors speak of "it": the caller names the file."""

_READERS = {
    rb"SQLite format 3\0": read_geopackage,
    rb"\0\0\x27\x0a": read_shapefile,
    rb"(\xef\xbb\xbf|\xff\xfe)?[\s\0]*\{": read_geojson,
}
_XML_READERS = {b"kml": read_kml, b"gpx": read_gpx}
_XML_ROOT = re.compile(
    rb"[\s\xef\xbb\xbf\xfe\xff]*(?=<).*?<(?:\w+:|!DOCTYPE )?(kml|gpx)[\s>/\[]", re.DOTALL
)


def layer_reader(head: bytes) -> Reader | None:
    """For a file that starts with `head`, and is no archive."""
    if root := _XML_ROOT.match(head.replace(b"\0", b"")):  # the zeros are those of UTF-16
        return _XML_READERS[root[1]]
    return next((read for start, read in _READERS.items() if re.match(start, head)), None)


def reader_of(path: Path) -> Reader | None:
    """For any file of layers, packed or not."""
    with path.open("rb") as file:
        head = file.read(4096)
    if head.startswith(b"PK\3\4"):
        return read_archive if holds_layers(path) else None
    return layer_reader(head)
