"""Roads from OpenStreetMap's PBF and XML.

Handing each node to Python would take three times as long as decoding the file. So libosmium
filters, adds the locations and writes OPL, its format of one line to an object, and numpy parses
the numbers in bulk.

libosmium reads a file in one call that tells nothing on the way. So it is given pieces that are
each a whole file, for progress and a bound on memory.
"""

import bz2
import contextlib
import ctypes
import gzip
import io
import os
import re
import tempfile
import time
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import osmium
from osmium.filter import IdFilter, KeyFilter, TagFilter

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.errors import InputError, OnProgress
from tmtp_desktop.roads import profile
from tmtp_desktop.roads.layers.layer import CUT_SHORT, refusing
from tmtp_desktop.roads.network import OSM_CREDIT, Network
from tmtp_desktop.roads.read import osm_xml
from tmtp_desktop.roads.read.ferries import Ferries, Leg, Relation
from tmtp_desktop.roads.read.ways import Description, Ways

MAX_XML_BYTES = 16 * 2**30
_PBF_PIECE = 2**21
_XML_PIECE = 2**23
_LONGEST_PBF_HEADER, _LONGEST_PBF_BLOCK = 2**16, 2**25  # by the format's definition
_ELEMENT = re.compile(rb"<(?:node|way|relation)\s")
_DAMAGED = "It is damaged. Download it again."
_SCRATCH = "tmtp-roads-"
_ABANDONED_AFTER = 3600  # seconds; a reader that lives writes its piece far more often
_OPL = "opl,locations_on_ways=true,add_metadata=false"
_OSMIUM_ERRORS = RuntimeError, ValueError, IndexError, osmium.InvalidLocationError
_NODES_AND_WAYS = osmium.osm.NODE | osmium.osm.WAY
_ESCAPE = re.compile(r"%([0-9a-f]+)%")
_FAMILIES = "|".join(sorted({key.partition(":")[0] for key in profile.KEYS}))
_WAY_TAG = re.compile(f"(?:^T|,)((?:{_FAMILIES})[:=][^,]*)")
_FERRY = re.compile(f"[T,]route=(?:{'|'.join(profile.FERRIES)})(?:,|$)".encode())
_SAILED = re.compile(rb"[M,]w(-?\d+)@(?!platform|stop)")  # a relation's ways, but not its quays
_NAME, _REF = (re.compile(f"(?:^T|,){key}=([^,]*)") for key in ("name", "ref"))
_NODE = np.dtype([("id", "i8"), ("lon", "f8"), ("lat", "f8")])
_TO_COLUMNS = bytes.maketrans(b",xy", b"\n  ")


class Piece(NamedTuple):
    data: bytes
    format: str
    share_read: float


def read_osm(path: Path, is_pbf: bool, on_progress: OnProgress) -> Network:
    cut = _pbf_pieces if is_pbf else _xml_pieces
    with path.open("rb") as file:
        pieces = partial(cut, file, path.stat().st_size)
        ways, ferries = _gathered(pieces, on_progress)
        parts = [
            *zip(ways.nodes, ways.points, strict=True),
            *((leg.nodes, leg.points) for leg in ferries.legs.values()),
        ]
        _locate_the_rest(pieces(), parts, may_be_unsorted=not is_pbf)
    ferries.add_to(ways)
    # Ids below 0 are an editor's own, and never came from OpenStreetMap.
    return ways.network(OSM_CREDIT if any(nodes.max() > 0 for nodes in ways.nodes) else "")


def _gathered(
    pieces: Callable[[], Iterator[Piece]], on_progress: OnProgress
) -> tuple[Ways, Ferries]:
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()  # an extract's border cuts through ways
    routes = [("route", value) for value in profile.FERRIES]
    highways = [("highway", value) for value in profile.HIGHWAYS]
    roads = TagFilter(*highways, *routes, ("waterway", "river"))
    relations, barriers = TagFilter(*routes), KeyFilter("barrier")
    roads.enable_for(osmium.osm.WAY)
    relations.enable_for(osmium.osm.RELATION)
    barriers.enable_for(osmium.osm.NODE)
    ways, ferries = Ways(), Ferries()
    for piece in pieces():
        handlers = roads, relations, *_locators(piece, locations), barriers
        opl = _as_opl(piece, *handlers, entities=_NODES_AND_WAYS | osmium.osm.RELATION)
        _add(opl, ways, ferries)
        on_progress(0.9 * piece.share_read)
    # A relation's ways need no tags of their own, and then the filter has dropped them.
    if wanted := {key for each in ferries.relations for key in each.members} - ferries.legs.keys():
        for piece in pieces():
            opl = _as_opl(
                piece, *_only(wanted), *_locators(piece, locations), entities=osmium.osm.WAY
            )
            _add_members(opl, wanted, ferries)
    return ways, ferries


def _locators(piece: Piece, locations: Any) -> list[Any]:
    """The index would wipe out the points that ways bring with them."""
    return [] if piece.format == "osm" and osm_xml.locates_its_ways(piece.data) else [locations]


def _only(ids: Collection[Any]) -> list[IdFilter]:
    """None where a filter cannot serve: it takes no id below 0, and grows with the largest."""
    return [IdFilter(ids)] if min(ids) >= 0 and max(ids) < 2**36 else []


def _remove_abandoned_scratch() -> None:
    """Stop kills the worker, which then cannot tidy up."""
    for piece in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*/piece"):
        with contextlib.suppress(OSError):
            if time.time() - piece.stat().st_mtime > _ABANDONED_AFTER:
                piece.unlink()
                piece.parent.rmdir()


def _as_opl(piece: Piece, *handlers: Any, entities: Any = _NODES_AND_WAYS) -> bytes:
    """What the handlers let through. libosmium can write it only to a file."""
    try:
        _remove_abandoned_scratch()
        with tempfile.TemporaryDirectory(prefix=_SCRATCH) as scratch:
            _write(piece, entities, handlers, scratch, "piece")
            return Path(scratch, "piece").read_bytes()
    except (OSError, *_OSMIUM_ERRORS) as error:
        # A failed write raises the same as a damaged piece, which fails with no disk too.
        with refusing(_DAMAGED, *_OSMIUM_ERRORS):
            _write(piece, entities, handlers, os.curdir, os.devnull)
        raise InputError(
            "The temporary folder is full or cannot be written to. Free some space there, or "
            "name another folder in the variable TMPDIR."
        ) from error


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


def _add(opl: bytes, ways: Ways, ferries: Ferries) -> None:
    described = cache(lambda tags: _described(tags.decode(errors="replace"), ways))
    node_lists = []
    for line in opl.splitlines():
        identity, tags, parts = line.split(b" ", 2)
        if identity.startswith(b"n"):
            if stopped := profile.stopped_by(_all_tags(tags)):
                ways.barriers[int(identity[1:])] = stopped
        elif identity.startswith(b"r"):
            ferries.relations.append(Relation(_all_tags(tags), [*map(int, _SAILED.findall(parts))]))
        elif parts == b"N":
            continue
        elif b"route=" in tags and _FERRY.search(tags):
            ferries.legs[int(identity[1:])] = Leg(_all_tags(tags), *_located(parts))
        elif description := described(tags):
            ways.add(description, parts.count(b",") + 1)
            node_lists.append(parts)
    if node_lists:
        ways.extend(*_located(b",".join(node_lists)))


def _add_members(opl: bytes, wanted: Collection[object], ferries: Ferries) -> None:
    for line in opl.splitlines():
        identity, tags, nodes = line.split(b" ", 2)
        if (key := int(identity[1:])) in wanted and nodes != b"N":
            if "highway" in (parsed := _all_tags(tags)):
                ferries.on_land.add(key)
            else:
                ferries.legs[key] = Leg(parsed, *_located(nodes))


def _located(nodes: bytes) -> tuple[Ints, Floats]:
    """From `Nn12x1.5y42.5,n13xy`, where node 13 is missing."""
    text = nodes.translate(_TO_COLUMNS, b"Nn").replace(b"  ", b" nan nan")
    found = np.loadtxt(io.BytesIO(text), dtype=_NODE, ndmin=1)
    return found["id"].copy(), np.column_stack([found["lat"], found["lon"]])


def _described(tags: str, ways: Ways) -> Description | None:
    kind, name = _kind_of(tuple(_WAY_TAG.findall(tags))), _NAME.search(tags) or _REF.search(tags)
    return ways.describe(kind, _unescaped(name[1]) if name else "") if kind else None


@lru_cache(maxsize=2**16)
def _kind_of(tags: tuple[str, ...]) -> profile.WayTraits | None:
    return profile.kind_of(_parsed(tags))


def _all_tags(tags: bytes) -> dict[str, str]:
    return _parsed(tags[1:].decode(errors="replace").split(","))


def _parsed(tags: Iterable[str]) -> dict[str, str]:
    return {key: _unescaped(value) for key, _, value in (tag.partition("=") for tag in tags)}


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(min(int(found[1], 16), 0x10FFFF)), text)


def _locate_the_rest(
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

    filters = _only(wanted)
    for piece in pieces:
        with refusing(_DAMAGED, *_OSMIUM_ERRORS):
            _apply(piece, osmium.osm.NODE, *filters, Locator())
    for nodes, points in parts:
        for index in np.flatnonzero(np.isnan(points[:, 0])):
            points[index] = found.get(int(nodes[index]), np.nan)


def _apply(piece: Piece, entities: Any, *handlers: Any) -> None:
    with osmium.io.Reader(osmium.io.FileBuffer(piece.data, piece.format), entities) as reader:
        osmium.apply(reader, *handlers)


def _pbf_pieces(file: BinaryIO, size: int) -> Iterator[Piece]:
    start, *stops = _block_ends(file, size)
    file.seek(0)
    header = file.read(start)
    for stop in stops:
        if stop - start >= _PBF_PIECE or stop == size:
            yield Piece(header + file.read(stop - start), "pbf", stop / size)
            start = stop


def _block_ends(file: BinaryIO, size: int) -> Iterator[int]:
    file.seek(0)
    while file.tell() < size:
        length = int.from_bytes(file.read(4))
        if length > _LONGEST_PBF_HEADER:
            raise InputError(_DAMAGED)
        if file.tell() + length >= size:
            raise InputError(CUT_SHORT)
        if file.seek(_block_size(file.read(length)), 1) > size:
            raise InputError(CUT_SHORT)
        yield file.tell()


def _block_size(header: bytes) -> int:
    """Field 3 of a block's header, a Protocol Buffers message whose other fields are strings."""
    at = 0
    while at < len(header):
        key, value, shift = header[at], 0, 0
        for byte in header[at + 1 : at + 6]:
            value, shift = value | (byte & 0x7F) << shift, shift + 7
            if byte < 0x80:
                break
        if key == 3 << 3 and 0 < value <= _LONGEST_PBF_BLOCK:
            return value
        at += 1 + shift // 7 + value
    raise InputError(_DAMAGED)


def _xml_pieces(file: BinaryIO, size: int) -> Iterator[Piece]:
    file.seek(max(0, size - 4096))
    has_ending = size <= 4096 or b"</osm" in file.read()
    file.seek(0)
    head = file.read(3)
    file.seek(0)
    text: BinaryIO | io.BufferedIOBase = file
    if head.startswith(b"\x1f\x8b"):
        text = gzip.GzipFile(fileobj=file)
    elif head.startswith(b"BZh"):
        text = bz2.BZ2File(file)
    data = _read(text)
    if b"<osm" not in data[:4096]:
        raise InputError("It is not OpenStreetMap data.")
    if text is file and not has_ending:
        raise InputError(CUT_SHORT)
    opening = data[: found.start()] if (found := _ELEMENT.search(data)) else b""
    while more := _read(text):
        if text.tell() > MAX_XML_BYTES:
            raise InputError(
                f"It unpacks to more than {MAX_XML_BYTES >> 30} GB, which is the limit. "
                "Use the .osm.pbf file of the region that you need."
            )
        if not (found := _ELEMENT.search(more)):
            if len(data) > 2 * _XML_PIECE:  # no element is nearly that long
                raise InputError(_DAMAGED)
            data += more
            continue
        yield Piece(
            osm_xml.plain(data + more[: found.start()] + b"</osm>"), "osm", file.tell() / size
        )
        data = opening + more[found.start() :]
    yield Piece(osm_xml.plain(data), "osm", 1.0)


def _read(text: BinaryIO | io.BufferedIOBase) -> bytes:
    try:
        return text.read(_XML_PIECE)
    except EOFError:
        raise InputError(CUT_SHORT) from None
    except (OSError, zlib.error) as error:
        if getattr(error, "errno", None):  # the disk's fault, not the file's
            raise
        raise InputError(_DAMAGED) from None
