"""What OpenStreetMap's tags mean to a vehicle: where it may drive, and how fast."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.roads import RoadClass, Travel, VehicleKind

Tags = Mapping[str, str]

CLASSES = tuple(RoadClass)
HIGHWAYS = {
    **{each.value: each for each in CLASSES if each not in (RoadClass.FERRY, RoadClass.DOOR)},
    **{f"{each}_link": each for each in CLASSES[:5]},
    "road": RoadClass.UNCLASSIFIED,
}
FERRIES = ("ferry", "shuttle_train")


@dataclass(frozen=True)
class _Build:
    access_keys: tuple[str, ...]
    """From the most specific; the first that is present decides."""
    size: Mapping[str, float]
    """Tonnes and metres, by the tag that limits them."""
    on_rough_ground: float
    """Its share of a car's speed there."""


_ANY_MOTOR = ("motor_vehicle", "vehicle", "access")
_BUILDS = {
    VehicleKind.TRUCK: _Build(
        ("hgv", "motorcar", *_ANY_MOTOR), {"maxweight": 7.5, "maxheight": 3.2, "maxwidth": 2.4}, 0.8
    ),
    VehicleKind.CAR: _Build(
        ("motorcar", *_ANY_MOTOR), {"maxweight": 2, "maxheight": 2, "maxwidth": 1.9}, 1
    ),
}
_FORBIDDEN = {"no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "military"}
_OPEN_BARRIERS = {
    *("no", "entrance", "arch", "kerb", "cattle_grid", "height_restrictor", "sally_port"),
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate"),
    *("border_control", "toll_booth", "checkpoint"),
}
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
_SHARE_OF_LIMIT = 0.8
_SHARE_ON_LINKS = 0.5
_UNITS = {"": 1, "m": 1, "t": 1, "km/h": 1, "kmh": 1, "kph": 1}
_UNITS_ABROAD = {"mph": 1.609344, "knots": 1.852, "kg": 0.001, "lbs": 0.000454, "st": 0.907}
_FEET = re.compile(r"(\d{1,3})\s*(?:'|ft)\s*(?:(\d{1,2})\s*\")?")
_MEASURE = re.compile(r"(\d{1,6}(?:[.,]\d{1,9})?)\s*([a-z/]*)")
_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d{1,4})(?::(\d\d))?")
_ISO_DURATION = re.compile(r"PT(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,6})S)?")

KEYS = frozenset(
    {"highway", "route", "oneway", "junction", "area", "service", "duration", "impassable"}
    | {"waterway", "maxspeed", "maxspeed:forward", "maxspeed:backward", *_ROUGH_GROUND}
    | {key for build in _BUILDS.values() for key in (*build.access_keys, *build.size)}
)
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
    is_shut = tags.get("impassable") == "yes" or tags.get("service") == "emergency_access"
    vehicles = 0 if is_shut else _admitted(tags, by_default=True)
    forward, backward = _directions(tags)
    forward_limit, backward_limit = (
        _measure(tags.get(f"maxspeed:{direction}") or tags.get("maxspeed", ""))
        for direction in ("forward", "backward")
    )
    return WayTraits(
        CLASSES.index(road_class),
        highway.endswith("_link"),
        (vehicles * forward, vehicles * backward),
        (forward_limit, backward_limit),
        rough_speed,
        _seconds(tags.get("duration", "")) if is_ferry else 0,
    )


def stopped_by(barrier: Tags) -> int:
    """The `bit`s of the vehicles that cannot pass a node with these tags."""
    opens = barrier.get("barrier") in _OPEN_BARRIERS or barrier.get("bollard") == "rising"
    by_default = opens and barrier.get("locked") != "yes"
    return sum(map(bit, VehicleKind)) - _admitted(barrier, by_default)


def speeds_on(kinds: np.ndarray, travel: Travel) -> Floats:
    """In km/h, with a column for each direction, and 0 where the vehicle cannot go."""
    by_class = np.array([*travel.speeds.values(), 0.0])[kinds["road_class"], None]
    speeds = by_class * np.where(kinds["is_link"], _SHARE_ON_LINKS, 1)[:, None]
    limited = kinds["limits"] * _SHARE_OF_LIMIT
    # A car keeps up with a higher limit. A truck does not, and nothing passes a typed speed.
    own = [CLASSES.index(road_class) for road_class, _ in travel.own_speeds]
    keeps_up = (travel.vehicle is VehicleKind.CAR) & ~np.isin(kinds["road_class"], own)
    speeds = np.where(keeps_up[:, None] & (limited < np.inf), limited, np.minimum(speeds, limited))
    rough = kinds["rough_speed"][:, None] * _BUILDS[travel.vehicle].on_rough_ground
    may_drive = (kinds["vehicles"] & bit(travel.vehicle) > 0) & (by_class > 0)
    return np.where(may_drive, np.minimum(speeds, rough), 0.0)


def _admitted(tags: Tags, by_default: bool) -> int:
    vehicles = 0
    for vehicle, build in _BUILDS.items():
        access = next((tags[key] for key in build.access_keys if key in tags), None)
        is_allowed = by_default if access is None else not set(access.split(";")) <= _FORBIDDEN
        if is_allowed and all(
            size <= _measure(tags.get(key, "")) for key, size in build.size.items()
        ):
            vehicles |= bit(vehicle)
    return vehicles


def _directions(tags: Tags) -> tuple[bool, bool]:
    match tags.get("oneway"):
        case "yes" | "true" | "1":
            return True, False
        case "-1" | "reverse":
            return False, True
        case "reversible":  # by the time of day, which a plan does not know
            return False, False
        case "no" | "false" | "0" | "alternating":
            return True, True
    is_implied = tags.get("junction") in ("roundabout", "circular") or (
        tags.get("highway") == "motorway"
    )
    return True, not is_implied


def _measure(text: str) -> float:
    """A limit in km/h, tonnes or metres. Infinite if there is none, or it cannot be read."""
    value = 0.0
    if found := _FEET.fullmatch(text):
        value = (int(found[1]) * 12 + int(found[2] or 0)) * 0.0254
    elif found := _MEASURE.fullmatch(text):
        value = float(found[1].replace(",", ".")) * (_UNITS | _UNITS_ABROAD).get(found[2], 0)
    return value or math.inf


def _seconds(duration: str) -> float:
    """From `45` (minutes), `1:30`, `1:30:00` or `PT1H30M`. 0 if it cannot be read."""
    found = _CLOCK.fullmatch(duration) or _ISO_DURATION.fullmatch(duration)
    hours, minutes, seconds = (int(part or 0) for part in found.groups()) if found else (0, 0, 0)
    return hours * 3600 + minutes * 60 + seconds
