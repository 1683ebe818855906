"""The stretches of road that a closure covers."""

from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.roads import Closure, Point, Travel
from tmtp_desktop.roads.geometry import SLIPS, intersections, steps_between
from tmtp_desktop.roads.network import Network, Spot

FARTHEST_CLOSURE = 5000.0
"""Metres from a road. Beyond, the point is a mistake, and must not close whatever is nearest."""
_ON_A_ROAD = 1.0  # metres
_HALF_A_BLOCK = 0.25  # metres to either side


class Stretches(NamedTuple):
    """From each position in `starts` to that in `stops`, which is on the same road."""

    starts: Floats
    stops: Floats


class Known(NamedTuple):
    """Times from before, with the same vehicle and speeds, and the closures that held then."""

    seconds: Floats
    """Whole seconds, infinite for no route, and NaN where a place is new or has moved."""
    closures: tuple[Closure, ...]
    ferries: np.ndarray | None = None
    """Their table of ferries, if that is known too."""


def stretches_of(closure: Closure, network: Network, travel: Travel) -> Stretches:
    if closure.is_area:
        return _within(closure.outline, network)
    (point,) = closure.points
    # Off this vehicle's roads, it may have been put on another's, and must not jump from there.
    on_own_road = network.nearest(point, travel, _ON_A_ROAD)
    spot = on_own_road or network.nearest(point, reach=FARTHEST_CLOSURE)
    if spot is None:
        return Stretches(np.empty(0), np.empty(0))
    start, stop = network.spans(np.array([spot.road]))
    if not closure.is_closed:
        return Stretches(start, stop)
    return Stretches(
        np.maximum(start, spot.position - _HALF_A_BLOCK),
        np.minimum(stop, spot.position + _HALF_A_BLOCK),
    )


def road_to_close(point: Point, network: Network, travel: Travel) -> Spot:
    """Raises `InputError` if no road is near."""
    if spot := network.nearest(point, travel, FARTHEST_CLOSURE):
        return spot
    lat, lon = point
    fault = f"There is no road to close within {FARTHEST_CLOSURE / 1000:g} km of {lat},{lon}"
    for slip in SLIPS:
        lat, lon = slip.undone(point).tolist()
        if network.nearest((lat, lon), travel, FARTHEST_CLOSURE):
            raise InputError(f"{fault}: {slip.cause}. Try {lat},{lon}.")
    raise InputError(f"{fault}. Give a point on the road, with its latitude first.")


def _within(corners: Floats, network: Network) -> Stretches:
    """Cut the segments where they cross the outline, and keep the parts whose middle is inside."""
    low, high = corners.min(axis=0), corners.max(axis=0)
    middle, boxes = (low + high) / 2, network.boxes
    apart = np.abs(steps_between(middle, (boxes[:, :2] + boxes[:, 2:]) / 2))
    overlaps = 2 * apart <= high - low + boxes[:, 2:] - boxes[:, :2]
    roads = np.flatnonzero(overlaps.all(axis=1))
    segments = network.segments_of(roads)
    # From here on, degrees count from the area's middle, so the date line is far away.
    corners = corners - middle
    step = steps_between(network.points[segments], network.points[segments + 1])
    first = steps_between(middle, network.points[segments] + step / 2) - step / 2
    begins = network.positions[segments]
    lengths = network.positions[segments + 1] - begins
    cuts = list(network.spans(roads))
    for corner, side in zip(corners, np.roll(corners, -1, axis=0) - corners, strict=True):
        crossings = begins + intersections(first - corner, step, side) * lengths
        cuts.append(crossings[~np.isnan(crossings)])
    marks = np.unique(np.concatenate(cuts))
    starts, stops = marks[:-1], marks[1:]
    is_on_one_road = network.road_at(starts) == network.road_at(stops)
    halfway = steps_between(middle, network.point_at((starts + stops) / 2))
    kept = is_on_one_road & _inside(halfway, corners)
    return Stretches(starts[kept], stops[kept])


def _inside(points: Floats, corners: Floats) -> Bools:
    """A point is inside if a line due east from it crosses the outline an odd number of times."""
    lat, lon = points.T
    inside = np.zeros(len(points), dtype=bool)
    for (lat1, lon1), (lat2, lon2) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        if lat1 != lat2:
            is_level = (lat1 > lat) != (lat2 > lat)
            inside ^= is_level & (lon < lon1 + (lat - lat1) / (lat2 - lat1) * (lon2 - lon1))
    return inside
