"""How a problem's times follow from its places: the roads, the vehicle, its speeds and closures."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple, Self

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import check_text
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated, quoted

Point = tuple[float, float]
"""Latitude and longitude, in degrees on WGS 84."""

SLOWEST_SPEED, FASTEST_SPEED = 0.1, 1000
MAX_SLOWDOWN = 100
MAX_CORNERS = 1000


class VehicleKind(StrEnum):
    TRUCK = "truck"
    CAR = "car"


class RoadClass(StrEnum):
    """What has a speed of its own, from the largest road down. OpenStreetMap names most of them."""

    MOTORWAY = "motorway"
    TRUNK = "trunk"
    PRIMARY = "primary"
    SECONDARY = "secondary"
    TERTIARY = "tertiary"
    UNCLASSIFIED = "unclassified"
    RESIDENTIAL = "residential"
    SERVICE = "service"
    LIVING_STREET = "living_street"
    TRACK = "track"
    FERRY = "ferry"
    DOOR = "door"
    """The straight line between a place and its nearest road."""

    @property
    def label(self) -> str:
        return (
            "From the road to the door" if self == "door" else self.replace("_", " ").capitalize()
        )


# The car's are those of OSRM's car profile. In km/h; at 0, the vehicle keeps off that class.
_USUAL_SPEEDS = {
    VehicleKind.CAR: (90, 85, 65, 55, 40, 25, 25, 15, 10, 0, 5, 5),
    VehicleKind.TRUCK: (75, 65, 55, 45, 35, 22, 20, 12, 8, 10, 10, 5),
}


def usual_speeds(vehicle: VehicleKind) -> dict[RoadClass, float]:
    return dict(zip(RoadClass, _USUAL_SPEEDS[vehicle], strict=True))


@dataclass(frozen=True)
class Closure:
    """The road nearest to one point, or all roads in the area within three or more.

    A closed road is blocked at the point. A slowed one takes `slowdown` times as long between the
    junctions on either side.
    """

    points: tuple[Point, ...]
    slowdown: float = math.inf
    name: str = ""

    def __post_init__(self) -> None:
        check_text(self.name, "The name of a closure")
        if len(self.points) in (0, 2) or len(self.points) > MAX_CORNERS:
            raise InputError(
                f"A closure is one point on a road, or an area of 3 to {MAX_CORNERS:,} corners."
            )
        for lat, lon in self.points:
            if not (abs(lat) <= 90 and abs(lon) <= 180):
                raise InputError(
                    f"A closure lies at {lat:g}, {lon:g}. A latitude is from -90 to 90, and comes "
                    "first; a longitude is from -180 to 180."
                )
        if not (self.is_closed or 1 < self.slowdown <= MAX_SLOWDOWN):
            raise InputError(
                f"A slowed road takes {self.slowdown:g} times as long, "
                f"and that must be more than 1 and at most {MAX_SLOWDOWN}."
            )

    @property
    def is_area(self) -> bool:
        return len(self.points) > 1

    @property
    def outline(self) -> Floats:
        """The points, with longitudes that run on past 180 where they cross the date line."""
        lat, lon = np.transpose(self.points)
        return np.column_stack([lat, np.unwrap(lon, period=360)])

    @property
    def is_closed(self) -> bool:
        return self.slowdown == math.inf

    @property
    def label(self) -> str:
        """As in `Mill Bridge`, or `the road at -11.7012, 43.2551`."""
        return self.name or f"the {'area' if self.is_area else 'road'} at {self.where}"

    @property
    def where(self) -> str:
        lat, lon = self.outline.mean(axis=0)
        return f"{lat:.4f}, {math.remainder(lon, 360):.4f}"


@dataclass(frozen=True)
class Travel:
    """All that decides the time between two points: a roads file, or else a straight-line speed."""

    file: str = ""
    """An absolute path. The problem file holds it relative to itself."""
    fingerprint: str = ""
    """Of the file's contents, to notice that they have changed."""
    vehicle: VehicleKind = VehicleKind.TRUCK
    own_speeds: tuple[tuple[RoadClass, float], ...] = ()
    """Those that differ from the vehicle's usual ones. Set them with `with_speeds`."""
    closures: tuple[Closure, ...] = ()
    straight_speed: float | None = None

    def __post_init__(self) -> None:
        check_text(self.file, "The path of the roads")
        if bool(self.file) == (self.straight_speed is not None):
            raise InputError("Times come from a roads file or from a speed. Give one of the two.")
        if self.straight_speed is not None:
            _check_speed(self.straight_speed, "The speed")
            if self.closures:
                raise InputError("Straight lines have no roads to close. Give a roads file.")
        for road_class, speed in self.own_speeds:
            if speed or road_class is RoadClass.DOOR:
                _check_speed(speed, f"The speed of {quoted(road_class)}")

    @property
    def speeds(self) -> dict[RoadClass, float]:
        """In km/h, for every class."""
        return usual_speeds(self.vehicle) | dict(self.own_speeds)

    def with_speeds(self, speeds: Mapping[RoadClass, float]) -> Self:
        usual = usual_speeds(self.vehicle)
        own = [
            (each, speeds[each]) for each in usual if speeds.get(each) not in (None, usual[each])
        ]
        return replace(self, own_speeds=tuple(own))

    @property
    def avoids_ferries(self) -> bool:
        return not self.speeds[RoadClass.FERRY]

    def avoiding_ferries(self, avoid: bool = True) -> Self:
        """Ferries that are no longer avoided get their usual speed."""
        if avoid == self.avoids_ferries:
            return self
        speed = 0 if avoid else usual_speeds(self.vehicle)[RoadClass.FERRY]
        return self.with_speeds(self.speeds | {RoadClass.FERRY: speed})

    def label_of(self, closure: Closure) -> str:
        """Its label, with where it lies if another closure is on a road of the same name."""
        if closure.name and sum(each.name == closure.name for each in self.closures) > 1:
            return f"{isolated(closure.name)} at {closure.where}"
        return closure.label

    def with_closure(self, closure: Closure) -> Self:
        return replace(self, closures=(*self.closures, closure))

    def without_closure(self, closure: Closure) -> Self:
        return replace(self, closures=tuple(each for each in self.closures if each != closure))


def _check_speed(speed: float, what: str) -> None:
    if not SLOWEST_SPEED <= speed <= FASTEST_SPEED:
        raise InputError(
            f"{what} is {speed:g}, and must be from {SLOWEST_SPEED} to {FASTEST_SPEED:,} km/h."
        )


class Ferry(NamedTuple):
    name: str
    """Empty if it has none."""
    is_timetabled: bool
    """Or else its time is guessed from its length."""
    takes_vehicle: bool = True


class Obstacle(StrEnum):
    RIVER = "river"
    ROAD = "road"
    """A nearer road, which the vehicle cannot reach or may not drive."""
    DISTANCE = "distance"
    """Nothing but its length."""


class Gap(NamedTuple):
    """The straight line from the road to a place, where a vehicle may well find no way."""

    metres: int
    obstacle: Obstacle


@dataclass(frozen=True, eq=False)
class Crossings:
    """Where the computed times leave the road. The arrays hold objects, and None for nothing."""

    ferries: np.ndarray
    """For each route, a tuple of the `Ferry`s that it takes, in order.

    Where no time was computed, they are those that would give one, if the vehicle took them.
    """
    gaps: tuple[np.ndarray, ...]
    """For each side, its lines' `Gap`s."""

    @classmethod
    def none(cls, shape: tuple[int, ...]) -> Self:
        return cls(np.full(shape, None), tuple(np.full(count, None) for count in shape))

    def __bool__(self) -> bool:
        return any(each.astype(bool).any() for each in (self.ferries, *self.gaps))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Crossings) and all(
            map(np.array_equal, (self.ferries, *self.gaps), (other.ferries, *other.gaps))
        )

    def picked(self, side: Side, lines: Ints) -> Self:
        gaps = list(self.gaps)
        gaps[side] = taken(gaps[side], lines, blank=None)
        return replace(self, ferries=taken(self.ferries, lines, side, None), gaps=tuple(gaps))


@dataclass(frozen=True, eq=False)
class Roads:
    """The travel that a problem asks for, and the times last computed, with what they were for.

    So any edit may move a place, close a road or write a time without knowing of roads: what is out
    of date, and what was typed, both show as a difference from this record.
    """

    travel: Travel
    computed: Floats
    kept: Bools
    """Cells that were typed before the last computing, which may have come to the same time."""
    points: tuple[Floats, Floats]
    """For each side, where its lines lay: rows of latitude and longitude."""
    computed_for: tuple[Travel, str] | None = None
    """The travel and the time unit."""
    crossings: Crossings | None = None
    """None if they are not known, as in a file from a release that did not look for them."""

    @classmethod
    def pending(cls, travel: Travel, times: Floats) -> Self:
        """With nothing computed yet. The first computing replaces all of `times`."""
        sources, destinations = (np.full((count, 2), np.nan) for count in times.shape)
        return cls(travel, times, np.zeros(times.shape, dtype=bool), (sources, destinations))

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Roads)
            and self.travel == other.travel
            and np.array_equal(self.computed, other.computed, equal_nan=True)
            and (self.crossings or None) == (other.crossings or None)
        )

    def typed(self, times: Floats, cells: object = ...) -> Bools:
        """Which of the problem's `times` the planner wrote. `cells` is any numpy index."""
        kept, computed, shown = (
            table[cells]  # type: ignore[call-overload]
            for table in (self.kept, self.computed, times)
        )
        return np.asarray(kept | differs(computed, shown))

    def ferries_on(self, route: tuple[int, int]) -> tuple[Ferry, ...]:
        return () if self.crossings is None else self.crossings.ferries[route] or ()

    def picked(self, side: Side, lines: Ints) -> Self:
        """With these of a side's lines, in this order. -1 is a new line."""
        points = list(self.points)
        points[side] = taken(points[side], lines)
        computed, kept = taken(self.computed, lines, side), taken(self.kept, lines, side, False)
        crossings = None if self.crossings is None else self.crossings.picked(side, lines)
        return replace(
            self, computed=computed, kept=kept, points=(points[0], points[1]), crossings=crossings
        )

    def with_lines(self, side: Side, positions: Sequence[int] | np.ndarray) -> Self:
        """With new lines that end up at `positions`, which rise."""
        before = np.asarray(positions, dtype=np.int64) - np.arange(len(positions))
        return self.picked(side, np.insert(np.arange(self.kept.shape[side]), before, -1))

    def without_lines(self, side: Side, positions: Sequence[int] | np.ndarray) -> Self:
        return self.picked(side, np.delete(np.arange(self.kept.shape[side]), positions))


def taken(values: np.ndarray, lines: Ints, axis: int = 0, blank: object = np.nan) -> np.ndarray:
    """The values of those lines, and blanks for -1."""
    chosen = values.take(lines, axis)
    chosen.swapaxes(0, axis)[lines < 0] = blank
    return chosen


def differs(left: Floats, right: Floats) -> Bools:
    """`!=`, with NaN equal to itself."""
    return np.asarray((left != right) & ~(np.isnan(left) & np.isnan(right)))
