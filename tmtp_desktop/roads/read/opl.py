"""The objects of an OpenStreetMap file as OPL, libosmium's format of one line to an object.

Handing each node to Python would take three times as long as decoding the file. So libosmium
filters, adds the locations and writes OPL, and numpy parses the numbers in bulk.
"""

import contextlib
import ctypes
import io
import os
import re
import tempfile
import time
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import IdFilter

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.roads.layers.layer import refusing
from tmtp_desktop.roads.read import osm_xml
from tmtp_desktop.roads.read.pieces import DAMAGED, Piece

_SCRATCH = "tmtp-roads-"
_ABANDONED_AFTER = 3600  # seconds; a reader that lives writes its piece far more often
_OPL = "opl,locations_on_ways=true,add_metadata=false"
_OSMIUM_ERRORS = RuntimeError, ValueError, IndexError, osmium.InvalidLocationError
NODES_AND_WAYS = osmium.osm.NODE | osmium.osm.WAY
_ESCAPE = re.compile(r"%([0-9a-f]+)%")
_NODE = np.dtype([("id", "i8"), ("lon", "f8"), ("lat", "f8")])
_TO_COLUMNS = bytes.maketrans(b",xy", b"\n  ")


def location_index() -> Any:
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()  # an extract's border cuts through ways
    return locations


def locators(piece: Piece, locations: Any) -> list[Any]:
    """The index would wipe out the points that ways bring with them."""
    return [] if piece.format == "osm" and osm_xml.locates_its_ways(piece.data) else [locations]


def id_filters(ids: Collection[Any]) -> list[IdFilter]:
    """None where a filter cannot serve: it takes no id below 0, and grows with the largest."""
    return [IdFilter(ids)] if min(ids) >= 0 and max(ids) < 2**36 else []


def as_opl(piece: Piece, *handlers: Any, entities: Any = NODES_AND_WAYS) -> bytes:
    """What the handlers let through. libosmium can write it only to a file."""
    try:
        _remove_abandoned_scratch()
        with tempfile.TemporaryDirectory(prefix=_SCRATCH) as scratch:
            _write(piece, entities, handlers, scratch, "piece")
            return Path(scratch, "piece").read_bytes()
    except (OSError, *_OSMIUM_ERRORS) as error:
        # A failed write raises the same as a damaged piece, which fails with no disk too.
        with refusing(DAMAGED, *_OSMIUM_ERRORS):
            _write(piece, entities, handlers, os.curdir, os.devnull)
        raise InputError(
            "The temporary folder is full or cannot be written to. Free some space there, or "
            "name another folder in the variable TMPDIR."
        ) from error


def located(nodes: bytes) -> tuple[Ints, Floats]:
    """From `Nn12x1.5y42.5,n13xy`, where node 13 is missing."""
    text = nodes.translate(_TO_COLUMNS, b"Nn").replace(b"  ", b" nan nan")
    found = np.loadtxt(io.BytesIO(text), dtype=_NODE, ndmin=1)
    return found["id"].copy(), np.column_stack([found["lat"], found["lon"]])


def all_tags(tags: bytes) -> dict[str, str]:
    return parsed_tags(tags[1:].decode(errors="replace").split(","))


def parsed_tags(tags: Iterable[str]) -> dict[str, str]:
    return {key: unescaped(value) for key, _, value in (tag.partition("=") for tag in tags)}


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(min(int(found[1], 16), 0x10FFFF)), text)


def locate_the_rest(
    pieces: Iterator[Piece], parts: list[tuple[Ints, Floats]], may_be_unsorted: bool
) -> None:
    """Find nodes that follow their ways, as Overpass writes, or have an id below 0."""
    wanted = {node for nodes, points in parts for node in nodes[np.isnan(points[:, 0])].tolist()}
    if not wanted or (min(wanted) >= 0 and not may_be_unsorted):
        return
    found = {}

    class Locator:
        def node(self, node: Any) -> None:
            if node.id in wanted and node.location.valid():
                found[node.id] = node.lat, node.lon

    filters = id_filters(wanted)
    for piece in pieces:
        with refusing(DAMAGED, *_OSMIUM_ERRORS):
            _apply(piece, osmium.osm.NODE, *filters, Locator())
    for nodes, points in parts:
        for index in np.flatnonzero(np.isnan(points[:, 0])):
            points[index] = found.get(int(nodes[index]), np.nan)


def _remove_abandoned_scratch() -> None:
    """Stop kills the worker, which then cannot tidy up."""
    for piece in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*/piece"):
        with contextlib.suppress(OSError):
            if time.time() - piece.stat().st_mtime > _ABANDONED_AFTER:
                piece.unlink()
                piece.parent.rmdir()


def _write(piece: Piece, entities: Any, handlers: Iterable[Any], folder: str, name: str) -> None:
    with contextlib.chdir(folder):  # libosmium cannot open every path that Windows allows
        writer = osmium.SimpleWriter(osmium.io.File(name, _OPL), overwrite=True)
    try:
        with writer:
            _apply(piece, entities, *handlers, writer)
    except _OSMIUM_ERRORS:
        # Never to be freed: the destructor of a writer that has failed aborts the process.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(writer))
        raise


def _apply(piece: Piece, entities: Any, *handlers: Any) -> None:
    with osmium.io.Reader(osmium.io.FileBuffer(piece.data, piece.format), entities) as reader:
        osmium.apply(reader, *handlers)
