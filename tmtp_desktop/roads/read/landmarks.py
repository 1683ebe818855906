"""Settlements, named facilities and the coast from OpenStreetMap's nodes and ways."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium
from osmium.filter import KeyFilter

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.errors import OnProgress
from tmtp_desktop.roads.gazetteer import Entry, Gazetteer, Rank
from tmtp_desktop.roads.geometry import steps_between, wrapped
from tmtp_desktop.roads.read.opl import (
    all_tags,
    as_opl,
    locate_the_rest,
    located,
    location_index,
    locators,
)
from tmtp_desktop.roads.read.pieces import Piece, pieces_of

_SETTLEMENTS = {
    "city": Rank.CITY,
    "town": Rank.TOWN,
    "village": Rank.VILLAGE,
    **dict.fromkeys(
        ("borough", "suburb", "quarter", "neighbourhood", "hamlet", "isolated_dwelling", "farm"),
        Rank.HAMLET,
    ),
}
# A thing's first key of these says what it is.
_KEYS = (
    *("place", "amenity", "healthcare", "shop", "aeroway", "harbour", "industrial", "tourism"),
    *("office", "craft", "military", "leisure", "man_made", "landuse", "public_transport"),
    "building",
)
# Nobody means the middle of these when they name a place to deliver to.
_TOO_LARGE = {
    *("continent", "ocean", "sea", "country", "state", "region", "province", "district", "county"),
    *("archipelago", "nature_reserve", "forest", "pipeline"),
}
_NAMESAKES = {
    *("bus_stop", "platform", "stop_position", "information", "parking", "shelter", "atm", "taxi"),
    *("runway", "taxiway", "cemetery", "viewpoint"),
}
_PLAIN_WORDS = {
    "aerodrome": "airport",
    "doctors": "doctor",
    "fuel": "fuel station",
    "information": "information point",
    "platform": "stop",
    "stop_position": "stop",
}
_PHRASES = {"office": "{} office", "landuse": "{} area", "building": "{} building"}
_NAME_KEY = re.compile(
    r"((alt|old|official|short|loc|int|nat|reg)_)?name(_\d|:[a-z]{2,3}([-_]\w+)*)?"
)
_LONGEST_TEXT = 200
_COAST = re.compile(rb"[T,]natural=coastline(,|$)")


class _Line(NamedTuple):
    """A way whose points follow. It is a landmark, part of the coast, or both, as an islet is."""

    entry: Entry | None
    is_coast: bool
    length: int


def read_landmarks(path: Path, is_pbf: bool, on_progress: OnProgress) -> Gazetteer:
    entries: list[Entry] = []
    lines: list[_Line] = []
    parts: list[tuple[Ints, Floats]] = []
    with path.open("rb") as file:
        pieces = partial(pieces_of, file, path.stat().st_size, is_pbf)
        for opl in _filtered(pieces(), on_progress):
            _add(opl, entries, lines, parts)
        locate_the_rest(pieces(), parts, may_be_unsorted=not is_pbf)
    points = np.vstack([np.empty((0, 2)), *(points for _, points in parts)])
    coast, stop = [np.empty((0, 2, 2))], 0
    for entry, is_coast, length in lines:
        own = points[stop : (stop := stop + length)]
        if is_coast:
            coast.append(np.stack([own[:-1], own[1:]], axis=1))
        if entry and len(known := own[~np.isnan(own[:, 0])]):
            entries.append(entry._replace(point=_middle(known)))
    segments = np.concatenate(coast)
    return Gazetteer.of(entries, segments[~np.isnan(segments).any(axis=(1, 2))])


def _filtered(pieces: Iterator[Piece], on_progress: OnProgress) -> Iterator[bytes]:
    locations = location_index()
    # Filters can only narrow, so those for ways let `natural` pass for the coast's sake.
    for_nodes = KeyFilter("name"), KeyFilter(*_KEYS, "highway")
    for_ways = KeyFilter("name", "natural"), KeyFilter(*_KEYS, "natural")
    for for_node, for_way in zip(for_nodes, for_ways, strict=True):
        for_node.enable_for(osmium.osm.NODE)
        for_way.enable_for(osmium.osm.WAY)
    for piece in pieces:
        yield as_opl(piece, *locators(piece, locations), *for_nodes, *for_ways)
        on_progress(0.9 * piece.share_read)


def _add(
    opl: bytes, entries: list[Entry], lines: list[_Line], parts: list[tuple[Ints, Floats]]
) -> None:
    node_lists = []
    for line in opl.splitlines():
        identity, tags, rest = line.split(b" ", 2)
        entry = None
        if b"name=" in tags:
            entry = _entry(all_tags(tags))
        if identity.startswith(b"n"):
            lon, lat = (each[1:] for each in rest.split())
            if entry and lon:
                entries.append(entry._replace(point=(float(lat), float(lon))))
        elif rest != b"N" and ((is_coast := bool(_COAST.search(tags))) or entry):
            lines.append(_Line(entry, is_coast, rest.count(b",") + 1))
            node_lists.append(rest)
    if node_lists:
        parts.append(located(b",".join(node_lists)))


def _entry(tags: Mapping[str, str]) -> Entry | None:
    """Without its point. None for what is no landmark."""
    if tags.get("highway") == "bus_stop":
        key = "highway"
    else:
        key = next((each for each in _KEYS if tags.get(each, "no") != "no"), "")
    name = _one_line(tags.get("name", ""))
    if not (key and name) or (value := tags[key]) in _TOO_LARGE:
        return None
    rank = Rank.NAMESAKE if value in _NAMESAKES else Rank.FACILITY
    if key == "place":
        rank = _SETTLEMENTS.get(value, rank)
    others = [
        each for key, names in tags.items() if _NAME_KEY.fullmatch(key) for each in names.split(";")
    ]
    if rank < Rank.FACILITY:
        others += _in_each_language(name)
    return Entry(rank, [name, *others], _kind(key, value), (np.nan, np.nan))


def _in_each_language(name: str) -> Iterator[str]:
    """The halves of `Biel / Bienne`, or of a name that is written in two scripts."""
    for part in name.split(" / "):
        if all(word[0].isalpha() for word in part.split()):
            yield from (" ".join(words) for _, words in groupby(part.split(), _script))


def _script(word: str) -> str:
    return unicodedata.name(word[0], "").partition(" ")[0]


def _kind(key: str, value: str) -> str:
    if value in ("yes", "unknown", ""):
        kind = "structure" if key == "man_made" else key
    elif key == "shop" and value not in ("supermarket", "bakery", "kiosk"):
        kind = "shop"
    else:
        kind = _PLAIN_WORDS.get(value) or _PHRASES.get(key, "{}").format(value)
    return _one_line(kind.replace("_", " "))


def _one_line(text: str) -> str:
    return " ".join(text.split())[:_LONGEST_TEXT]


def _middle(points: Floats) -> tuple[float, float]:
    """Of the box around them, which may lie across the date line."""
    steps = steps_between(points[0], points)
    lat, lon = wrapped(points[0] + (steps.min(axis=0) + steps.max(axis=0)) / 2).tolist()
    return lat, lon
