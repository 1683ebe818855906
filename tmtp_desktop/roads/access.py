"""Whether OpenStreetMap's tags let a vehicle pass: its rights, its direction and its size."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from tmtp_desktop.model.roads import VehicleKind
from tmtp_desktop.roads import measures

Tags = Mapping[str, str]
DIRECTIONS = (":forward", ":backward")
"""As they end a key."""


class _Size(NamedTuple):
    """In tonnes and metres."""

    weight: float
    axle_load: float
    height: float
    width: float
    length: float


@dataclass(frozen=True)
class _Vehicle:
    mode: str
    lighter_modes: tuple[str, ...]
    """What is forbidden to these is forbidden to it, but what they may do it may not."""
    size: _Size

    @property
    def modes(self) -> tuple[str, ...]:
        """From the most specific."""
        return self.mode, *self.lighter_modes, "motor_vehicle", "vehicle", "access"

    def limits(self, direction: str) -> Iterator[tuple[float, list[str]]]:
        """Each of its measures with the keys that limit it, of which the first present decides."""
        weight, axle_load, height, width, length = self.size
        legal = {
            **{"maxweight": weight, "maxweightrating": weight, "maxaxleload": axle_load},
            **{"maxheight": height, "maxwidth": width, "maxlength": length},
        }
        for key, measure in legal.items():
            own, general = f"{key}:{self.mode}", key
            yield measure, [own + direction, own, general + direction, general]
            for mode in self.lighter_modes:
                yield measure, [f"{key}:{mode}"]
        yield height, ["maxheight:physical"]
        yield width, ["maxwidth:physical"]


_VEHICLES = {
    VehicleKind.TRUCK: _Vehicle("hgv", ("goods", "motorcar"), _Size(7.5, 5, 3.2, 2.4, 8)),
    VehicleKind.CAR: _Vehicle("motorcar", (), _Size(2, 1, 2, 1.9, 4.8)),
}
_LIMITS = {
    (kind, direction): list(vehicle.limits(direction))
    for kind, vehicle in _VEHICLES.items()
    for direction in ("", *DIRECTIONS)
}
_MODES = {mode for vehicle in _VEHICLES.values() for mode in vehicle.modes}
_LIGHT_TRAFFIC = ("foot", "bicycle", "moped", "motorcycle")
# Any other value, such as "unknown", says nothing.
_ADMITTING = {
    *("yes", "designated", "official", "public", "permissive", "discouraged"),
    *("destination", "delivery", "customers"),
}
_FORBIDDING = {
    *("no", "private", "permit", "license", "restricted", "residents", "employees", "use_sidepath"),
    *("agricultural", "forestry", "emergency", "military", "disabled", "hov", *_LIGHT_TRAFFIC),
    *("psv", "bus", "minibus", "school_bus", "tourist_bus", "taxi", "share_taxi"),
}
_ONEWAY = {
    **dict.fromkeys(("yes", "true", "1"), (":forward",)),
    **dict.fromkeys(("-1", "reverse"), (":backward",)),
    **dict.fromkeys(("no", "false", "0", "alternating"), DIRECTIONS),
    "reversible": (),  # by the time of day, which a plan does not know
}
_PASSENGER_FERRIES = {
    *("footway", "path", "pedestrian", "cycleway", "passenger"),
    *("express_boat", "cruise_ship", "tourist"),
}
_ROAD_FERRIES = {
    *("motorway", "trunk", "primary", "secondary", "tertiary"),
    *("unclassified", "residential", "service", "track"),
}
_OPEN_BARRIERS = {
    *("no", "entrance", "arch", "kerb", "cattle_grid", "height_restrictor", "sally_port"),
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate"),
    *("border_control", "toll_booth", "checkpoint"),
}


def _oneway_key(mode: str) -> str:
    return "oneway" if mode == "access" else f"oneway:{mode}"


KEYS = frozenset(
    {"highway", "route", "junction", "service", "impassable", "ferry", *_LIGHT_TRAFFIC}
    | {mode + direction for mode in _MODES for direction in ("", *DIRECTIONS)}
    | set(map(_oneway_key, _MODES))
    | {key for limits in _LIMITS.values() for _, keys in limits for key in keys}
)
"""All the tags that `may_drive` reads."""


def may_drive(kind: VehicleKind, way: Tags, direction: str) -> bool:
    is_shut = way.get("impassable") == "yes" or way.get("service") == "emergency_access"
    return (
        not (is_shut or _is_passenger_ferry(way))
        and _is_with_the_traffic(kind, way, direction)
        and _has_access(kind, way, direction, by_default=True)
        and _fits(kind, way, direction)
    )


def may_pass(kind: VehicleKind, barrier: Tags) -> bool:
    opens = barrier.get("barrier") in _OPEN_BARRIERS or barrier.get("bollard") == "rising"
    by_default = opens and barrier.get("locked") != "yes"
    return _has_access(kind, barrier, "", by_default) and _fits(kind, barrier, "")


def _is_passenger_ferry(tags: Tags) -> bool:
    """One that says nothing of what it carries is not: many are an island's only link."""
    if tags.get("route") != "ferry" or tags.get("ferry") in _ROAD_FERRIES:
        return False
    carried = {key.partition(":")[0] for key, value in tags.items() if _admits(value)}
    is_for_people = tags.get("ferry") in _PASSENGER_FERRIES or carried & set(_LIGHT_TRAFFIC)
    return bool(is_for_people) and not carried & (_MODES - {"access"})


def _is_with_the_traffic(kind: VehicleKind, tags: Tags, direction: str) -> bool:
    is_oneway = tags.get("junction") in ("roundabout", "circular") or (
        tags.get("highway") == "motorway"
    )
    rules = (
        (mode, direction in _ONEWAY[value])
        for mode in _VEHICLES[kind].modes
        if (value := tags.get(_oneway_key(mode), "")) in _ONEWAY
    )
    return _most_specific(kind, rules, by_default=direction == ":forward" or not is_oneway)


def _has_access(kind: VehicleKind, tags: Tags, direction: str, by_default: bool) -> bool:
    rules = (
        (mode, admits)
        for mode in _VEHICLES[kind].modes
        for key in (mode + direction, mode)
        if key in tags and (admits := _admits(tags[key])) is not None
    )
    return _most_specific(kind, rules, by_default)


def _most_specific(kind: VehicleKind, rules: Iterable[tuple[str, bool]], by_default: bool) -> bool:
    """The first of the `rules`, each a mode and whether it may go, that holds for the vehicle."""
    lighter = _VEHICLES[kind].lighter_modes
    return next((may for mode, may in rules if not (may and mode in lighter)), by_default)


def _admits(value: str) -> bool | None:
    values = {each.strip() for each in value.split(";")}
    if values & _ADMITTING:
        return True
    return False if values & _FORBIDDING else None


def _fits(kind: VehicleKind, tags: Tags, direction: str) -> bool:
    for measure, keys in _LIMITS[kind, direction]:
        given = [tags[key] for key in keys if key in tags]
        if given and measure > measures.limit(given[0]):
            return False
    return True
