"""Tell a layer's format by its first bytes, and read it."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from tmtp_desktop.roads.layers.geojson import read_geojson
from tmtp_desktop.roads.layers.geopackage import read_geopackage
from tmtp_desktop.roads.layers.layer import Layer
from tmtp_desktop.roads.layers.shapefile import read_shapefile

_READERS = {
    rb"SQLite format 3\0": read_geopackage,
    rb"\0\0\x27\x0a": read_shapefile,
    rb"(\xef\xbb\xbf|\xff\xfe)?[\s\0]*\{": read_geojson,
}


def layer_reader(head: bytes) -> Callable[[Path], Iterator[Layer]] | None:
    """For a file that starts with `head`. Its errors speak of "it": the caller names the file."""
    return next((read for start, read in _READERS.items() if re.match(start, head)), None)
