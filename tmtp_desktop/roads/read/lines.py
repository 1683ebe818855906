"""Roads from layers of lines, whose fields are read as OpenStreetMap's tags."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError, OnProgress
from tmtp_desktop.model.text import counted, listed, quoted
from tmtp_desktop.roads import profile
from tmtp_desktop.roads.layers.layer import Layer, Shape
from tmtp_desktop.roads.layers.projection import located
from tmtp_desktop.roads.network import OSM_CREDIT, Network
from tmtp_desktop.roads.read.ferries import Ferries, Leg, Relation
from tmtp_desktop.roads.read.fields import Fields, Pairs, read_fields
from tmtp_desktop.roads.read.ways import Ways

# `fclass` is Geofabrik's, and `fclass` or `type` that of most humanitarian exports.
_CLASS_FIELDS = ("highway", "fclass", "class", "road_class", "type")
_OTHER_THINGS = ("waterway", "railway", "aerialway", "barrier", "boundary", "natural", "power")
_NOT_FOR_VEHICLES = {
    *("footway", "path", "steps", "pedestrian", "cycleway", "bridleway", "corridor", "platform"),
    *("construction", "proposed", "abandoned", "raceway", "busway", "elevator", "via_ferrata"),
    *("planned", "razed", "disused", "bus_guideway", "bus_stop", "escape", "rest_area", "services"),
    *("river", "stream", "canal", "drain", "rail", "tram", "subway"),
}
_NODES_PER_DEGREE = 10**7


class _Line(NamedTuple):
    parts: list[Floats]
    road_class: str
    name: str
    tags: Pairs
    """Only those that the profile reads."""
    highway: str
    is_relation: bool
    is_from_osm: bool
    unclear_fields: tuple[str, ...]
    is_cut_short: bool


def read_lines(layers: Iterator[Layer], on_progress: OnProgress) -> Network:
    """Layers that name classes of road are the roads. If none does, all lines are."""
    found, ways, is_osm = [], Ways(), False
    for layer in layers:
        lines = []
        for number, feature in enumerate(layer.features):
            if number % 2000 == 0:
                on_progress(0.9 * number / max(layer.count, number + 1))
            fields = read_fields(feature.properties)
            is_osm |= "highway" in fields.tags or "osm_id" in fields.tags
            if feature.shape is Shape.LINE:
                lines.append(_line(fields, feature.parts))
            elif feature.shape is Shape.POINT and "barrier" in fields.tags:
                node = _nodes(located(feature.parts[0], layer.projection))[0]
                if stopped := profile.stopped_by(fields.tags):
                    ways.barriers[int(node)] = stopped
        found.append((layer, lines))
    if not any(lines for _, lines in found):
        raise InputError("It holds no lines, so no roads.")
    classed = [
        (layer, lines)
        for layer, lines in found
        if any(line.road_class in profile.HIGHWAYS for line in lines)
    ]
    roads, left_out = [], []
    for layer, lines in classed or found:
        kept, blank = _roads_among(lines)
        _add_roads(layer, kept, ways)
        roads += kept
        left_out += blank
    _ferries(found).add_to(ways)
    notice = " ".join(_notices(roads, left_out, bool(classed)))
    return ways.network(OSM_CREDIT if is_osm else "", notice)


def _line(fields: Fields, parts: list[Floats]) -> _Line:
    tags = fields.tags
    return _Line(
        parts=parts,
        road_class=_class_of(tags),
        name=tags.get("name") or tags.get("ref", ""),
        tags=tuple(pair for pair in tags.items() if pair[0] in profile.KEYS),
        highway=tags.get("highway", ""),
        is_relation=tags.get("type") == "route" or len(parts) > 1,
        is_from_osm="osm_id" in tags,
        unclear_fields=fields.unclear,
        is_cut_short=fields.is_cut_short,
    )


def _class_of(tags: dict[str, str]) -> str:
    """The value of `highway` or `route` that the fields amount to."""
    if tags.get("route") in profile.FERRIES:
        return tags["route"]
    given = [tags[key].lower().replace(" ", "_") for key in _CLASS_FIELDS if key in tags]
    given = [value.partition("_grade")[0] for value in given]
    if not given and any(key in tags for key in _OTHER_THINGS):
        return "path"
    return next((value for value in given if value in profile.HIGHWAYS), given[0] if given else "")


def _roads_among(lines: list[_Line]) -> tuple[list[_Line], list[_Line]]:
    """Also those left out since they lack a `highway` where others have one, such as ski runs."""
    # Some agencies' field of that name holds a main road's number, and is blank for other roads.
    values = {line.highway for line in lines}
    uses_highway = bool(values & {*profile.HIGHWAYS, *_NOT_FOR_VEHICLES})
    roads: list[_Line] = []
    blank: list[_Line] = []
    for line in lines:
        if line.road_class not in _NOT_FOR_VEHICLES and line.road_class not in profile.FERRIES:
            is_road = line.highway or line.road_class in profile.HIGHWAYS or not uses_highway
            (roads if is_road else blank).append(line)
    return roads, blank


def _add_roads(layer: Layer, roads: list[_Line], ways: Ways) -> None:
    kept = []
    for road in roads:
        if kind := _kind_of(road.road_class, road.tags):
            for part in road.parts:
                ways.add(ways.describe(kind, road.name), len(part))
            kept += road.parts
    if kept:
        points = located(np.concatenate(kept), layer.projection)
        ways.extend(_nodes(points), points)


@lru_cache(maxsize=2**16)
def _kind_of(road_class: str, tags: Pairs) -> profile.WayTraits | None:
    highway = road_class if road_class in profile.HIGHWAYS else "unclassified"
    return profile.kind_of(dict(tags) | {"highway": highway})


def _ferries(layers: list[tuple[Layer, list[_Line]]]) -> Ferries:
    """A relation is a line of several parts, and its members are the lines with the same points."""
    ferries, found = Ferries(), []
    for layer, lines in layers:
        found += [(line, layer) for line in lines if line.road_class in profile.FERRIES]
    if any(line.is_relation for line, _ in found):
        roads = (line for _, lines in layers for line in lines if line.highway)
        ferries.on_land = {
            road.parts[0].tobytes() for road in roads if road.road_class not in profile.FERRIES
        }
    for line, layer in sorted(found, key=lambda each: each[0].is_relation):
        tags = dict(line.tags, route=line.road_class) | ({"name": line.name} if line.name else {})
        keys = [part.tobytes() for part in line.parts]
        for key, part in zip(keys, line.parts, strict=True):
            points = located(part, layer.projection)
            if not line.is_relation:
                unique = len(ferries.legs) if key in ferries.legs else key
                ferries.legs[unique] = Leg(tags, _nodes(points), points)
            elif key not in ferries.on_land:
                ferries.legs.setdefault(key, Leg({}, _nodes(points), points))
        if line.is_relation:
            ferries.relations.append(Relation(tags, keys))
    return ferries


def _nodes(points: Floats) -> np.ndarray:
    """One number for each spot, to a centimetre: lines meet where they share a point."""
    lat, lon = np.rint(np.add(points, (90, 180)) * _NODES_PER_DEGREE).astype(np.int64).T
    return np.asarray(lat << 32 | lon)


def _notices(roads: list[_Line], left_out: list[_Line], has_classes: bool) -> Iterator[str]:
    unknown = Counter(road.road_class for road in roads if road.road_class not in profile.HIGHWAYS)
    if not has_classes:
        yield (
            'The roads have no field "highway" with classes such as primary or residential, '
            "so all are driven at the speed of an unclassified road."
        )
    elif unknown:
        names = listed([quoted(name) if name else "none" for name, _ in unknown.most_common()])
        yield (
            f"Took {counted(unknown.total(), 'line')} for unclassified roads. "
            f"Their class is {names}."
        )
    # In OpenStreetMap such a line is no road for certain. Elsewhere it may have been forgotten.
    if blank := sum(not line.is_from_osm for line in left_out):
        yield f'Left out {counted(blank, "line")} with nothing in the field "highway".'
    if cut_short := sum(road.is_cut_short for road in roads):
        yield (
            f"The tags of {counted(cut_short, 'road')} are cut short, so restrictions may be "
            "missing. Use the .osm.pbf file, or make a GeoPackage from it."
        )
    for name in sorted({name for road in roads for name in road.unclear_fields}):
        yield (
            f"The field {quoted(name)} has a shortened name that fits several tags, "
            "so it was read as the strictest of them."
        )
