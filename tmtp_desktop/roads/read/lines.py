"""Roads from layers of lines, whose fields are read as OpenStreetMap's tags."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError, OnProgress
from tmtp_desktop.model.text import counted, listed, quoted
from tmtp_desktop.roads import profile
from tmtp_desktop.roads.layers.layer import Layer, Shape
from tmtp_desktop.roads.layers.projection import located
from tmtp_desktop.roads.network import OSM_CREDIT, Network
from tmtp_desktop.roads.read.ways import Ways

# `fclass` is Geofabrik's, and `fclass` or `type` that of most humanitarian exports.
_CLASS_FIELDS = ("highway", "fclass", "class", "road_class", "type")
_OTHER_THINGS = ("waterway", "railway", "aerialway", "barrier", "boundary", "natural", "power")
_NOT_FOR_VEHICLES = {
    *("footway", "path", "steps", "pedestrian", "cycleway", "bridleway", "corridor", "platform"),
    *("construction", "proposed", "abandoned", "raceway", "busway", "elevator", "via_ferrata"),
    *("river", "stream", "canal", "drain", "rail", "tram", "subway"),
}
_ONEWAY = {"f": "yes", "ft": "yes", "t": "-1", "tf": "-1", "b": "no"}
_PACKED_TAG = re.compile(r'"([^"]+)"=>"([^"]*)"')  # GDAL's `other_tags`
_NODES_PER_DEGREE = 10**7
_Line = tuple[str, tuple[tuple[str, str], ...], str, list[Floats]]  # class, tags, name and parts


def read_lines(layers: Iterator[Layer], on_progress: OnProgress) -> Network:
    """Layers that name classes of road are the roads. If none does, all lines are."""
    found, barriers, is_osm = [], [], False
    for layer in layers:
        lines = []
        for number, feature in enumerate(layer.features):
            if number % 2000 == 0:
                on_progress(0.9 * number / max(layer.count, number + 1))
            tags = _tags(feature.properties)
            is_osm |= "highway" in tags or "osm_id" in tags
            if feature.shape is Shape.LINE:
                name = tags.get("name") or tags.get("ref", "")
                read = tuple((key, tags[key].lower()) for key in tags if key in profile.KEYS)
                lines.append((_class_of(tags), read, name, feature.parts))
            elif feature.shape is Shape.POINT and "barrier" in tags:
                node = _nodes(located(feature.parts[0], layer.projection))[0]
                barriers.append((int(node), profile.stopped_by(tags)))
        found.append((layer, lines))
    if not any(lines for _, lines in found):
        raise InputError("It holds no lines, so no roads.")
    classed = [each for each in found if any(line[0] in profile.HIGHWAYS for line in each[1])]
    ways, unknown = _ways(classed or found)
    ways.barriers.update(barriers)
    return ways.network(OSM_CREDIT if is_osm else "", _notice(unknown, bool(classed)))


def _ways(layers: list[tuple[Layer, list[_Line]]]) -> tuple[Ways, Counter[str]]:
    """Also how many lines have each class that is not known."""
    ways, unknown = Ways(), Counter[str]()
    kind_of = cache(lambda highway, tags: profile.kind_of(_with_class(highway, dict(tags))))
    for layer, lines in layers:
        kept = []
        for highway, tags, name, parts in lines:
            if highway in _NOT_FOR_VEHICLES:
                continue
            if highway not in profile.HIGHWAYS and highway not in profile.FERRIES:
                unknown[highway] += 1
            if kind := kind_of(highway, tags):
                for part in parts:
                    ways.add(ways.describe(kind, name), len(part))
                kept += parts
        if kept:
            points = located(np.concatenate(kept), layer.projection)
            ways.extend(_nodes(points), points)
    return ways, unknown


def _tags(properties: dict[str, Any]) -> dict[str, str]:
    tags = {
        key.lower(): text
        for key, value in properties.items()
        if value is not None and (text := str(value).strip())
    }
    return dict(_PACKED_TAG.findall(tags.get("other_tags", ""))) | tags


def _class_of(tags: dict[str, str]) -> str:
    """The value of `highway` or `route` that the fields amount to."""
    if tags.get("route") in profile.FERRIES:
        return tags["route"]
    given = [tags[key].lower().replace(" ", "_") for key in _CLASS_FIELDS if key in tags]
    given = [value.partition("_grade")[0] for value in given]
    if not given and any(key in tags for key in _OTHER_THINGS):
        return "path"
    return next((value for value in given if value in profile.HIGHWAYS), given[0] if given else "")


def _with_class(highway: str, tags: dict[str, str]) -> dict[str, str]:
    if oneway := tags.get("oneway", "").removesuffix(".0"):
        tags["oneway"] = _ONEWAY.get(oneway, oneway)
    if highway in profile.FERRIES:
        return tags | {"route": highway}
    return tags | {"highway": highway if highway in profile.HIGHWAYS else "unclassified"}


def _nodes(points: Floats) -> np.ndarray:
    """One number for each spot, to a centimetre: lines meet where they share a point."""
    lat, lon = np.rint(np.add(points, (90, 180)) * _NODES_PER_DEGREE).astype(np.int64).T
    return np.asarray(lat << 32 | lon)


def _notice(unknown: Counter[str], has_classes: bool) -> str:
    if not has_classes:
        return (
            'The roads have no field "highway" with classes such as primary or residential, '
            "so all are driven at the speed of an unclassified road."
        )
    if not unknown:
        return ""
    names = listed([quoted(name) if name else "none" for name, _ in unknown.most_common()])
    return (
        f"Took {counted(unknown.total(), 'line')} for unclassified roads. Their class is {names}."
    )
