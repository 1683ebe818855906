"""Roads from OpenStreetMap's PBF and XML."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import cache, lru_cache, partial
from pathlib import Path

import osmium
from osmium.filter import KeyFilter, TagFilter

from tmtp_desktop.model.errors import OnProgress
from tmtp_desktop.roads import profile
from tmtp_desktop.roads.network import OSM_CREDIT, Network
from tmtp_desktop.roads.read.ferries import Ferries, Leg, Relation
from tmtp_desktop.roads.read.opl import (
    NODES_AND_WAYS,
    all_tags,
    as_opl,
    id_filters,
    locate_the_rest,
    located,
    location_index,
    locators,
    parsed_tags,
    unescaped,
)
from tmtp_desktop.roads.read.pieces import Piece, pieces_of
from tmtp_desktop.roads.read.ways import Description, Ways

_FAMILIES = "|".join(sorted({key.partition(":")[0] for key in profile.KEYS}))
_WAY_TAG = re.compile(f"(?:^T|,)((?:{_FAMILIES})[:=][^,]*)")
_FERRY = re.compile(f"[T,]route=(?:{'|'.join(profile.FERRIES)})(?:,|$)".encode())
_SAILED = re.compile(rb"[M,]w(-?\d+)@(?!platform|stop)")  # a relation's ways, but not its quays
_NAME, _REF = (re.compile(f"(?:^T|,){key}=([^,]*)") for key in ("name", "ref"))


def read_osm(path: Path, is_pbf: bool, on_progress: OnProgress) -> Network:
    with path.open("rb") as file:
        pieces = partial(pieces_of, file, path.stat().st_size, is_pbf)
        ways, ferries = _gathered(pieces, on_progress)
        parts = [
            *zip(ways.nodes, ways.points, strict=True),
            *((leg.nodes, leg.points) for leg in ferries.legs.values()),
        ]
        locate_the_rest(pieces(), parts, may_be_unsorted=not is_pbf)
    ferries.add_to(ways)
    # Ids below 0 are an editor's own, and never came from OpenStreetMap.
    return ways.network(OSM_CREDIT if any(nodes.max() > 0 for nodes in ways.nodes) else "")


def _gathered(
    pieces: Callable[[], Iterator[Piece]], on_progress: OnProgress
) -> tuple[Ways, Ferries]:
    locations = location_index()
    routes = [("route", value) for value in profile.FERRIES]
    highways = [("highway", value) for value in profile.HIGHWAYS]
    roads = TagFilter(*highways, *routes, ("waterway", "river"))
    relations, barriers = TagFilter(*routes), KeyFilter("barrier")
    roads.enable_for(osmium.osm.WAY)
    relations.enable_for(osmium.osm.RELATION)
    barriers.enable_for(osmium.osm.NODE)
    ways, ferries = Ways(), Ferries()
    for piece in pieces():
        handlers = roads, relations, *locators(piece, locations), barriers
        opl = as_opl(piece, *handlers, entities=NODES_AND_WAYS | osmium.osm.RELATION)
        _add(opl, ways, ferries)
        on_progress(0.9 * piece.share_read)
    # A relation's ways need no tags of their own, and then the filter has dropped them.
    if wanted := {key for each in ferries.relations for key in each.members} - ferries.legs.keys():
        for piece in pieces():
            opl = as_opl(
                piece, *id_filters(wanted), *locators(piece, locations), entities=osmium.osm.WAY
            )
            _add_members(opl, wanted, ferries)
    return ways, ferries


def _add(opl: bytes, ways: Ways, ferries: Ferries) -> None:
    described = cache(lambda tags: _described(tags.decode(errors="replace"), ways))
    node_lists = []
    for line in opl.splitlines():
        identity, tags, parts = line.split(b" ", 2)
        if identity.startswith(b"n"):
            if stopped := profile.stopped_by(all_tags(tags)):
                ways.barriers[int(identity[1:])] = stopped
        elif identity.startswith(b"r"):
            ferries.relations.append(Relation(all_tags(tags), [*map(int, _SAILED.findall(parts))]))
        elif parts == b"N":
            continue
        elif b"route=" in tags and _FERRY.search(tags):
            ferries.legs[int(identity[1:])] = Leg(all_tags(tags), *located(parts))
        elif description := described(tags):
            ways.add(description, parts.count(b",") + 1)
            node_lists.append(parts)
    if node_lists:
        ways.extend(*located(b",".join(node_lists)))


def _add_members(opl: bytes, wanted: Collection[object], ferries: Ferries) -> None:
    for line in opl.splitlines():
        identity, tags, nodes = line.split(b" ", 2)
        if (key := int(identity[1:])) in wanted and nodes != b"N":
            if "highway" in (parsed := all_tags(tags)):
                ferries.on_land.add(key)
            else:
                ferries.legs[key] = Leg(parsed, *located(nodes))


def _described(tags: str, ways: Ways) -> Description | None:
    kind, name = _kind_of(tuple(_WAY_TAG.findall(tags))), _NAME.search(tags) or _REF.search(tags)
    return ways.describe(kind, unescaped(name[1]) if name else "") if kind else None


@lru_cache(maxsize=2**16)
def _kind_of(tags: tuple[str, ...]) -> profile.WayTraits | None:
    return profile.kind_of(parsed_tags(tags))
