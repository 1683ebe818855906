"""Tell a file of points from a problem file or a table, without loading what reads them."""

import re
from pathlib import Path

from tmtp_desktop.formats.disk import FilePath
from tmtp_desktop.model.errors import InputError

LAYER_SUFFIXES = (".geojson", ".gpkg", ".shp")
_LAYER = re.compile(
    rb'SQLite format 3\0|\0\0\x27\x0a|\W*\{(?!.*"format"\s*:).*("Feature(Collection)?"|"features")',
    re.DOTALL,
)


class PlacesError(InputError):
    """A list of places was given where travel times are needed."""

    def __init__(self, name: FilePath = "") -> None:
        super().__init__(
            f"{Path(name).name or 'This'} is a list of places, and has no travel times. "
            "Add --roads FILE to compute them, or --speed KMH to estimate them from straight lines."
        )


def is_layer_file(path: FilePath) -> bool:
    try:
        if not Path(path).is_file():  # a pipe can be read only once
            return False
        with Path(path).open("rb") as file:
            return _LAYER.match(file.read(1000)) is not None
    except OSError:
        return False


def refuse_layer(path: FilePath) -> None:
    if is_layer_file(path):
        raise PlacesError(path)
