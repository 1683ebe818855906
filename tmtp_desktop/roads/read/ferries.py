"""Ferries, whose tags may be on their ways or on the route relations that these belong to."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.roads import measures, profile
from tmtp_desktop.roads.access import DIRECTIONS, Tags
from tmtp_desktop.roads.geometry import metres_between
from tmtp_desktop.roads.read.ways import Ways


class Leg(NamedTuple):
    """One way of a ferry."""

    tags: Tags
    nodes: Ints
    points: Floats


class Relation(NamedTuple):
    tags: Tags
    members: Sequence[Hashable]


class _Sailing(NamedTuple):
    """A leg, as one relation sails it."""

    kind: profile.WayTraits
    name: str


class Ferries:
    """Held back until the whole file is read, since a relation follows its ways."""

    def __init__(self) -> None:
        self.legs: dict[Hashable, Leg] = {}
        self.relations: list[Relation] = []
        self.on_land: set[Hashable] = set()
        """The relations' members that are roads, such as a ramp."""

    def add_to(self, ways: Ways) -> None:
        """A leg of several relations follows the slowest of those that carry the most."""
        metres = {
            key: float(metres_between(leg.points[:-1], leg.points[1:]).sum())
            for key, leg in self.legs.items()
        }
        shares = defaultdict(list)
        for tags, members in self.relations:
            at_sea = [key for key in members if key not in self.on_land]
            # NaN for a route that leaves the file: then no leg's share of the time is known.
            whole = sum(metres.get(key, math.nan) for key in at_sea)
            seconds = measures.seconds(tags.get("duration", ""))
            for key in at_sea:
                shares[key].append((tags, seconds * metres[key] / whole if whole > 0 else 0))
        kept = []
        for key, leg in self.legs.items():
            sailings = (_sailing(leg.tags, *share) for share in shares.get(key, [({}, 0)]))
            if best := max(filter(None, sailings), key=_rank, default=None):
                ways.add(ways.describe(*best), len(leg.nodes))
                kept.append(leg)
        if kept:
            _, nodes, points = zip(*kept, strict=True)
            ways.extend(np.concatenate(nodes), np.concatenate(points))


def _sailing(way: Tags, relation: Tags, seconds: float) -> _Sailing | None:
    """The way's own tags prevail."""
    # A relation's direction is not that of each of its ways.
    shared = {
        key: value
        for key, value in relation.items()
        if not (key == "duration" or key.startswith("oneway") or key.endswith(DIRECTIONS))
    }
    tags = {**shared, **way, "route": relation.get("route") or way["route"]}
    kind, by_relation = profile.kind_of(tags), profile.kind_of(tags | shared)
    if not (kind and by_relation):
        return None
    # A passenger boat's time is not that of the car ferry whose way it shares.
    if any(by_relation.vehicles) or not any(kind.vehicles):
        kind = kind._replace(seconds=kind.seconds or seconds)
    return _Sailing(kind, tags.get("name") or tags.get("ref", ""))


def _rank(sailing: _Sailing) -> tuple[int, float]:
    return sum(bits.bit_count() for bits in sailing.kind.vehicles), sailing.kind.seconds
