"""Tell a file of points from a problem file or a table."""

import re
from pathlib import Path

from tmtp_desktop.formats.disk import FilePath
from tmtp_desktop.model.errors import InputError

LAYER_SUFFIXES = (".geojson", ".gpkg", ".shp", ".kml", ".kmz", ".gpx", ".zip")
_JSON = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*\{")
_GEOJSON = re.compile(rb'(?!.*"format"\s*:).*("Feature(Collection)?"|"features")', re.DOTALL)


class PlacesError(InputError):
    """A list of places was given where travel times are needed."""

    def __init__(self, *, may_be_times: bool = False) -> None:
        text = (
            "This is a list of places, and has no travel times. Add --roads FILE to compute them, "
            "or --speed KMH to estimate them from straight lines."
        )
        other = " If its columns of numbers are travel times, add --layout rows."
        super().__init__(text + other * may_be_times)
        self.may_be_times = may_be_times


def is_layer_file(path: FilePath) -> bool:
    try:
        if not Path(path).is_file():  # a pipe can be read only once
            return False
        with Path(path).open("rb") as file:
            head = file.read(1000)
        if _JSON.match(head):  # as a problem file is too
            return _GEOJSON.match(head) is not None
        # Only now, or opening a problem file would load every reader of layers.
        from tmtp_desktop.roads.layers.files import reader_of

        return reader_of(Path(path)) is not None
    except OSError:
        return False


def refuse_layer(path: FilePath) -> None:
    if is_layer_file(path):
        raise PlacesError()
