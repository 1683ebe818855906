"""What OpenStreetMap's tags mean to a vehicle: where it may drive, and how fast."""

import math
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.roads import RoadClass, Travel, VehicleKind
from tmtp_desktop.roads import access, measures
from tmtp_desktop.roads.access import DIRECTIONS, Tags

CLASSES = tuple(RoadClass)
HIGHWAYS = {
    **{each.value: each for each in CLASSES if each not in (RoadClass.FERRY, RoadClass.DOOR)},
    **{f"{each}_link": each for each in CLASSES[:5]},
    "road": RoadClass.UNCLASSIFIED,
}
FERRIES = ("ferry", "shuttle_train")
# The most that a car makes, in km/h. The figures are those of OSRM's car profile.
_ROUGH_GROUND = {
    "surface": {
        **dict.fromkeys(("cement", "compacted", "fine_gravel"), 80),
        **dict.fromkeys(("paving_stones", "metal", "bricks"), 60),
        **dict.fromkeys(("unpaved", "gravel", "ground", "dirt", "grass", "grass_paver"), 40),
        **dict.fromkeys(("wood", "sett", "pebblestone"), 40),
        **dict.fromkeys(("cobblestone", "clay"), 30),
        **dict.fromkeys(("earth", "stone", "rocky", "sand"), 20),
        "mud": 10,
    },
    "tracktype": {"grade1": 60, "grade2": 40, "grade3": 30, "grade4": 25, "grade5": 20},
    "smoothness": {
        **{"intermediate": 80, "bad": 40, "very_bad": 20},
        **{"horrible": 10, "very_horrible": 5, "impassable": 0},
    },
}
_SHARE_ON_ROUGH_GROUND = {VehicleKind.TRUCK: 0.8, VehicleKind.CAR: 1}
_SHARE_OF_LIMIT = 0.8
_SHARE_ON_LINKS = 0.5

KEYS = access.KEYS | {
    *("area", "waterway", "duration", "maxspeed", "maxspeed:forward", "maxspeed:backward"),
    *_ROUGH_GROUND,
}
"""All the tags that `kind_of` reads."""


class WayTraits(NamedTuple):
    """What a way's tags come to. Pairs are for its own direction and against it."""

    road_class: int
    is_link: bool
    vehicles: tuple[int, int]
    """The `bit`s of those that may drive."""
    limits: tuple[float, float]
    rough_speed: float
    seconds: float
    """A ferry's timetabled crossing, or 0."""


KIND = np.dtype(list(zip(WayTraits._fields, ("u1", "?", "2u1", "2f8", "f8", "f8"), strict=True)))


RIVER = WayTraits(len(CLASSES), False, (0, 0), (0, 0), 0, 0)
"""Kept for the map, as a road of no class that nothing drives."""


def bit(vehicle: VehicleKind) -> int:
    return 1 << list(VehicleKind).index(vehicle)


def kind_of(tags: Tags) -> WayTraits | None:
    """None for what is no road. One that is closed to all is still a road, for the map."""
    highway = tags.get("highway", "")
    if tags.get("waterway") == "river" and not highway and "route" not in tags:
        return RIVER
    is_ferry = tags.get("route") in FERRIES
    road_class = RoadClass.FERRY if is_ferry else HIGHWAYS.get(highway)
    if road_class is None or tags.get("area") == "yes":
        return None
    rough_speed = min(
        speeds.get(tags.get(key, ""), math.inf) for key, speeds in _ROUGH_GROUND.items()
    )
    forward, backward = (
        sum(bit(vehicle) for vehicle in VehicleKind if access.may_drive(vehicle, tags, direction))
        for direction in DIRECTIONS
    )
    forward_limit, backward_limit = (
        measures.limit(tags.get(f"maxspeed{direction}") or tags.get("maxspeed", ""))
        for direction in DIRECTIONS
    )
    return WayTraits(
        CLASSES.index(road_class),
        highway.endswith("_link"),
        (forward, backward),
        (forward_limit, backward_limit),
        rough_speed,
        measures.seconds(tags.get("duration", "")) if is_ferry else 0,
    )


def stopped_by(barrier: Tags) -> int:
    """The `bit`s of the vehicles that cannot pass a node with these tags."""
    return sum(bit(vehicle) for vehicle in VehicleKind if not access.may_pass(vehicle, barrier))


def speeds_on(kinds: np.ndarray, travel: Travel) -> Floats:
    """In km/h, with a column for each direction, and 0 where the vehicle cannot go."""
    by_class = np.array([*travel.speeds.values(), 0.0])[kinds["road_class"], None]
    speeds = by_class * np.where(kinds["is_link"], _SHARE_ON_LINKS, 1)[:, None]
    limited = kinds["limits"] * _SHARE_OF_LIMIT
    # A car keeps up with a higher limit. A truck does not, and nothing passes a typed speed.
    own = [CLASSES.index(road_class) for road_class, _ in travel.own_speeds]
    keeps_up = (travel.vehicle is VehicleKind.CAR) & ~np.isin(kinds["road_class"], own)
    speeds = np.where(keeps_up[:, None] & (limited < np.inf), limited, np.minimum(speeds, limited))
    rough = kinds["rough_speed"][:, None] * _SHARE_ON_ROUGH_GROUND[travel.vehicle]
    may_drive = (kinds["vehicles"] & bit(travel.vehicle) > 0) & (by_class > 0)
    return np.where(may_drive, np.minimum(speeds, rough), 0.0)
