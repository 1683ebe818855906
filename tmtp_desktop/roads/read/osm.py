"""Roads from OpenStreetMap's PBF and XML.

Handing each node to Python would take three times as long as decoding the file. So libosmium
filters, adds the locations and writes OPL, its format of one line to an object, and numpy parses
the numbers in bulk.
"""

import contextlib
import io
import re
import tempfile
import time
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import IdFilter, KeyFilter, TagFilter

from tmtp_desktop.model.errors import InputError, OnProgress
from tmtp_desktop.roads import profile
from tmtp_desktop.roads.network import OSM_CREDIT, Network
from tmtp_desktop.roads.read.osm_pieces import DAMAGED, Piece, pieces
from tmtp_desktop.roads.read.ways import Description, Ways

_SCRATCH = "tmtp-roads-"
_ABANDONED_AFTER = 3600  # seconds; a reader that lives writes its piece far more often
_OPL = "opl,locations_on_ways=true,add_metadata=false"
_ESCAPE = re.compile(r"%([0-9a-f]+)%")
_WAY_TAG = re.compile(f"(?:^T|,)((?:{'|'.join(profile.KEYS)})=[^,]*)")
_NAME, _REF = (re.compile(f"(?:^T|,){key}=([^,]*)") for key in ("name", "ref"))
_NODE = np.dtype([("id", "i8"), ("lon", "f8"), ("lat", "f8")])
_TO_COLUMNS = bytes.maketrans(b",xy", b"\n  ")


def read_osm(path: Path, on_progress: OnProgress) -> Network:
    ways = Ways()
    _remove_abandoned_scratch()
    with tempfile.TemporaryDirectory(prefix=_SCRATCH) as scratch:
        is_xml = _gather(path, ways, Path(scratch), on_progress)
    _locate_the_rest(path, ways, may_be_unsorted=is_xml)
    # Ids below 0 are an editor's own, and never came from OpenStreetMap.
    return ways.network(OSM_CREDIT if any(nodes.max() > 0 for nodes in ways.nodes) else "")


def _remove_abandoned_scratch() -> None:
    """Stop kills the worker, which then cannot tidy up."""
    for piece in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*/piece"):
        with contextlib.suppress(OSError):
            if time.time() - piece.stat().st_mtime > _ABANDONED_AFTER:
                piece.unlink()
                piece.parent.rmdir()


def _gather(path: Path, ways: Ways, scratch: Path, on_progress: OnProgress) -> bool:
    """Fill `ways`, and say whether the file was XML."""
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()  # an extract's border cuts through ways
    tags = [("highway", value) for value in profile.HIGHWAYS]
    tags += [("route", value) for value in profile.FERRIES]
    roads, barriers = TagFilter(*tags, ("waterway", "river")), KeyFilter("barrier")
    roads.enable_for(osmium.osm.WAY)
    barriers.enable_for(osmium.osm.NODE)
    is_xml = False
    for piece in pieces(path):
        # By a bare name, since libosmium cannot open every path that Windows allows.
        with contextlib.chdir(scratch):
            writer = osmium.SimpleWriter(osmium.io.File("piece", _OPL), overwrite=True)
        with _refusing(), writer, _reader(piece) as reader:
            osmium.apply(reader, roads, locations, barriers, writer)
        _add((scratch / "piece").read_bytes(), ways)
        on_progress(0.9 * piece.share_read)
        is_xml = piece.format == "osm"
    return is_xml


def _add(opl: bytes, ways: Ways) -> None:
    described = cache(lambda tags: _described(tags.decode(errors="replace"), ways))
    node_lists = []
    for line in opl.splitlines():
        identity, tags, nodes = line.split(b" ", 2)
        if identity.startswith(b"n"):
            if stopped := profile.stopped_by(_parsed(tags[1:].decode(errors="replace").split(","))):
                ways.barriers[int(identity[1:])] = stopped
        elif nodes != b"N" and (description := described(tags)):
            ways.add(description, nodes.count(b",") + 1)
            node_lists.append(nodes)
    if node_lists:
        # From `Nn12x1.5y42.5,n13xy`, where node 13 is missing.
        text = b",".join(node_lists).translate(_TO_COLUMNS, b"Nn")
        found = np.loadtxt(io.BytesIO(text.replace(b"  ", b" nan nan")), dtype=_NODE, ndmin=1)
        ways.extend(found["id"].copy(), np.column_stack([found["lat"], found["lon"]]))


def _described(tags: str, ways: Ways) -> Description | None:
    kind, name = _kind_of(tuple(_WAY_TAG.findall(tags))), _NAME.search(tags) or _REF.search(tags)
    return ways.describe(kind, _unescaped(name[1]) if name else "") if kind else None


@lru_cache(maxsize=2**16)
def _kind_of(tags: tuple[str, ...]) -> profile.Kind | None:
    return profile.kind_of(_parsed(tags))


def _parsed(tags: Iterable[str]) -> dict[str, str]:
    return {key: _unescaped(value) for key, _, value in (tag.partition("=") for tag in tags)}


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(min(int(found[1], 16), 0x10FFFF)), text)


def _locate_the_rest(path: Path, ways: Ways, may_be_unsorted: bool) -> None:
    """Find nodes that follow their ways, as Overpass writes, or have an id below 0."""
    gaps = [np.flatnonzero(np.isnan(points[:, 0])) for points in ways.points]
    wanted = {
        node for nodes, at in zip(ways.nodes, gaps, strict=True) for node in nodes[at].tolist()
    }
    if not wanted or (min(wanted) >= 0 and not may_be_unsorted):
        return
    found = {}

    class Locator:
        def node(self, node: Any) -> None:
            if node.id in wanted and node.location.valid():
                found[node.id] = node.lat, node.lon

    # The filter's memory grows with the largest id, and real ones are far below this.
    filters = [IdFilter(wanted)] if min(wanted) >= 0 and max(wanted) < 2**36 else []
    for piece in pieces(path):
        with _refusing(), _reader(piece) as reader:
            osmium.apply(reader, *filters, Locator())
    for nodes, points, at in zip(ways.nodes, ways.points, gaps, strict=True):
        for index in at:
            points[index] = found.get(int(nodes[index]), np.nan)


def _reader(piece: Piece) -> osmium.io.Reader:
    buffer = osmium.io.FileBuffer(piece.data, piece.format)
    return osmium.io.Reader(buffer, osmium.osm.NODE | osmium.osm.WAY)


@contextlib.contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        # Lines are counted within the piece, so they would mislead.
        cause = re.sub(r" at line \d+, column \d+", "", str(error))[:120]
        raise InputError(f"{DAMAGED} ({cause})") from None
