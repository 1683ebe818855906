"""The prepared roads of one file: the same for every vehicle, speed and closure."""

from dataclasses import dataclass

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.roads import Point, RoadClass, Travel
from tmtp_desktop.roads.geometry import (
    METRES_PER_DEGREE,
    metres_between,
    nearest_on_segments,
    ranges,
    steps_between,
    wrapped,
)
from tmtp_desktop.roads.profile import CLASSES, RIVER, speeds_on

OSM_CREDIT = "© OpenStreetMap contributors"
FAR_FROM_ROADS = 1000.0
"""Metres from a road, past which a place is named."""
FARTHEST_PLACE = 50_000.0
"""Metres from a road. A place that is farther lies outside the file, and has no route."""


@dataclass(frozen=True, eq=False)
class Spot:
    """A point on a road."""

    point: Point
    metres: float
    """From the point that was asked about."""
    road: int
    position: float
    name: str
    road_class: RoadClass
    line: Floats
    """The whole road, from junction to junction."""


@dataclass(frozen=True, eq=False)
class Network:
    """Only arrays and two texts, so that it is quick to cache and to send between processes."""

    points: Floats
    """Road `r` runs through `points[starts[r]:starts[r + 1]]`."""
    positions: Floats
    """Of each point. They rise, with a gap between one road and the next."""
    starts: Ints

    # With a row for each road:
    ends: Ints
    """Its first and last junction."""
    boxes: Floats
    """South, west, north and east. That of a road over the date line goes round the world."""
    kind: Ints
    """Its row of `kinds`."""
    timetabled: Floats
    """Its part of a ferry's crossing in seconds, or 0."""
    name_spans: Ints
    """Where its name starts and stops in `names`."""

    kinds: np.ndarray
    names: np.ndarray
    """UTF-8 bytes."""
    barriers: np.ndarray
    """For each junction, the bits of the vehicles that cannot pass."""
    twins: Ints
    """The roads that are loops, or that join the same two junctions as another."""
    credit: str
    notice: str
    """What was assumed or left out while reading."""

    def spans(self, roads: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """The positions where roads begin and end."""
        return self.positions[self.starts[:-1][roads]], self.positions[self.starts[1:][roads] - 1]

    def road_at(self, positions: Floats) -> Ints:
        return np.searchsorted(self.starts, self._point_before(positions), side="right") - 1

    def point_at(self, positions: Floats) -> Floats:
        before = np.minimum(self._point_before(positions), len(self.points) - 2)
        start, stop = self.positions[before], self.positions[before + 1]
        share = (positions - start) / np.maximum(stop - start, 1e-9)
        first, last = self.points[before], self.points[before + 1]
        return wrapped(first + share[:, None] * steps_between(first, last))

    def name_of(self, road: int) -> str:
        return self.names[slice(*self.name_spans[road])].tobytes().decode()

    def is_of(self, road_class: RoadClass | None) -> Bools:
        """A river has no class."""
        number = CLASSES.index(road_class) if road_class else RIVER.road_class
        return np.asarray((self.kinds["road_class"] == number)[self.kind])

    def usable(self, travel: Travel) -> Bools:
        """The roads that the vehicle can drive in at least one direction, closures aside."""
        return np.asarray(speeds_on(self.kinds, travel).any(axis=1))[self.kind]

    def segments_of(self, roads: Ints) -> Ints:
        """The straight parts of `roads`, each as the index of its first point."""
        return ranges(self.starts[roads], self.starts[roads + 1] - 1)[0]

    def segments(self, road_class: RoadClass | None) -> Floats:
        """To draw: an array by segment, end, and latitude or longitude."""
        first = self.segments_of(np.flatnonzero(self.is_of(road_class)))
        return np.stack([self.points[first], self.points[first + 1]], axis=1)

    def rivers(self) -> Floats:
        return self.segments(None)

    def project(self, points: Floats, segments: Ints) -> tuple[Floats, Floats]:
        """For each point and its segment, the nearest position and roughly how far that is."""
        share, metres = nearest_on_segments(
            points, self.points[segments], self.points[segments + 1]
        )
        start, stop = self.positions[segments], self.positions[segments + 1]
        return np.minimum(start + share * (stop - start), stop), metres

    def nearest(
        self, point: Point, travel: Travel | None = None, reach: float = np.inf
    ) -> Spot | None:
        """On any road or ferry, or those that `travel` can use. It needs no index.

        None if there is none within `reach` metres. A short reach makes it several times quicker.
        """
        lat, lon = point
        band = reach / METRES_PER_DEGREE
        is_near = (self.boxes[:, 0] <= lat + band) & (self.boxes[:, 2] >= lat - band)
        roads = np.flatnonzero(is_near & (self.usable(travel) if travel else ~self.is_of(None)))
        south, west, north, east = self.boxes[roads].T
        to_middle = np.abs(((west + east) / 2 - lon + 180) % 360 - 180)
        across = (to_middle - (east - west) / 2).clip(0) * np.cos(np.radians(lat))
        least = np.maximum(np.maximum(south - lat, lat - north), across) * METRES_PER_DEGREE
        if not roads.size or least.min() > reach:
            return None
        _, within = self._nearest_among(point, roads[[least.argmin()]])
        position, metres = self._nearest_among(point, roads[least <= max(within, least.min())])
        if metres > reach:
            return None
        road, found = int(self.road_at(position)[0]), self.point_at(position)[0]
        name = self.name_of(road)
        road_class = CLASSES[self.kinds["road_class"][self.kind[road]]]
        if road_class is RoadClass.FERRY and name and "ferry" not in name.lower():
            name += " ferry"  # most are named only by their two ports
        return Spot(
            point=(round(float(found[0]), 7), round(float(found[1]), 7)),
            metres=float(metres_between(point, found)),
            road=road,
            position=float(position[0]),
            name=name,
            road_class=road_class,
            line=self.points[self.starts[road] : self.starts[road + 1]],
        )

    def _nearest_among(self, point: Point, roads: Ints) -> tuple[Floats, float]:
        positions, metres = self.project(np.array([point], dtype=float), self.segments_of(roads))
        return positions[[metres.argmin()]], float(metres.min())

    def _point_before(self, positions: Floats) -> Ints:
        return np.searchsorted(self.positions, positions, side="right") - 1
