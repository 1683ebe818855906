"""Tell a roads file's format by its first bytes, hold it to the limits, and read it."""

import contextlib
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop, raise_if_stopped
from tmtp_desktop.roads.layers.files import layer_reader
from tmtp_desktop.roads.layers.geopackage import pending_edits
from tmtp_desktop.roads.layers.shapefile import companion
from tmtp_desktop.roads.network import Network
from tmtp_desktop.roads.read.lines import read_lines

MAX_BYTES = 2 * 2**30
SUFFIXES = (
    ".pbf",
    ".osm",
    ".xml",
    ".gz",
    ".bz2",
    ".geojson",
    ".json",
    ".gpkg",
    ".shp",
    ".kml",
    ".gpx",
)
PBF = re.compile(rb".{4,23}OSMHeader", re.DOTALL)  # in the header of the first block
_OSM_JSON = re.compile(rb'\s*\{[^\[]*"elements"\s*:\s*\[')

_fingerprints: dict[tuple[tuple[Path, int, int], ...], str] = {}


def read_network(path: Path, on_progress: OnProgress = lambda _: None) -> Network:
    """Raises `InputError`, which names the file."""
    with naming(path):
        if read_layers := layer_reader(head := checked_head(path)):
            return read_lines(read_layers(path), on_progress)
        from tmtp_desktop.roads.read.osm import read_osm  # here, because osmium is slow to load

        return read_osm(path, bool(PBF.match(head)), on_progress)


def fingerprint(path: Path, should_stop: ShouldStop | None = None) -> str:
    """Of the contents, so that it holds on another computer. Refuses what is plainly no roads."""
    with naming(path):
        checked_head(path)
        files = [path, *filter(None, [pending_edits(path)])]
        if path.suffix.lower() == ".shp":
            files += filter(None, (companion(path, suffix) for suffix in (".dbf", ".prj")))
        stamp = tuple((file, file.stat().st_size, file.stat().st_mtime_ns) for file in files)
        if stamp not in _fingerprints:
            digest = hashlib.sha256()
            for file in files:
                with file.open("rb") as data:
                    while block := data.read(2**22):
                        raise_if_stopped(should_stop)
                        digest.update(block)
            _fingerprints[stamp] = digest.hexdigest()[:32]
        return _fingerprints[stamp]


@contextlib.contextmanager
def naming(path: Path, holding: str = "roads") -> Iterator[None]:
    """Put the file's name before a reader's error."""
    try:
        yield
    except (InputError, OSError, MemoryError) as error:
        if isinstance(error, FileNotFoundError):
            cause = f"There is no such file in {path.absolute().parent}."
        elif isinstance(error, MemoryError):
            cause = "It needs more memory than is free. Use an extract of a smaller region."
        else:
            cause = f"{error.strerror}." if isinstance(error, OSError) else str(error)
        raise InputError(f"The {holding} in {path.name} cannot be read. {cause}") from None


def checked_head(path: Path) -> bytes:
    size = path.stat().st_size
    if not path.is_file():
        raise InputError("It is not a file.")
    if size > MAX_BYTES:
        raise InputError(
            f"It has {size / 2**30:.1f} GB, and the limit is {MAX_BYTES >> 30} GB. "
            "Use an extract of the country or region that you need."
        )
    with path.open("rb") as file:
        head = file.read(4096)
    if not head:
        raise InputError("It is empty.")
    if head.startswith(b"PK"):
        raise InputError("It is a zip archive. Unpack it, and choose the roads inside.")
    if _OSM_JSON.match(head):
        raise InputError(
            "It is OpenStreetMap data as JSON. Ask Overpass again with [out:xml] in the place of "
            "[out:json]."
        )
    is_osm = PBF.match(head) or b"<osm" in head or head.startswith((b"\x1f\x8b", b"BZh"))
    if not (is_osm or layer_reader(head)):
        raise InputError(
            "It is not OpenStreetMap data (.osm.pbf or .osm), GeoJSON, a GeoPackage, a shapefile, "
            "KML or GPX."
        )
    return head
