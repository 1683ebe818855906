"""Distances on the Earth, between arrays whose last axis is latitude and longitude."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tmtp_desktop.model.arrays import Floats, Ints

EARTH_RADIUS = 6_371_008.8
METRES_PER_DEGREE = EARTH_RADIUS * np.pi / 180


class Slip(NamedTuple):
    """A usual mistake in writing a point."""

    cause: str
    cure: str
    matrix: tuple[tuple[int, int], tuple[int, int]]

    def undone(self, points: ArrayLike) -> Floats:
        return np.asarray(np.dot(points, self.matrix), dtype=float)


SWAPPED = Slip("latitude and longitude look swapped", "Swap", ((0, 1), (1, 0)))
SLIPS = (
    SWAPPED,
    Slip("the latitude's minus sign looks lost or wrong", "Flip the Latitude", ((-1, 0), (0, 1))),
    Slip("the longitude's minus sign looks lost or wrong", "Flip the Longitude", ((1, 0), (0, -1))),
    Slip("both minus signs look lost or wrong", "Flip Both", ((-1, 0), (0, -1))),
)


def metres_between(first: ArrayLike, second: ArrayLike) -> Floats:
    """Along the great circle. The two broadcast against each other."""
    a, b = np.radians(first), np.radians(second)
    north, east = np.sin((b[..., 0] - a[..., 0]) / 2), np.sin((b[..., 1] - a[..., 1]) / 2)
    haversine = north**2 + np.cos(a[..., 0]) * np.cos(b[..., 0]) * east**2
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def in_space(points: Floats) -> Floats:
    """Metres from the Earth's centre, where nearness holds across the date line and the poles."""
    lat, lon = np.radians(points).T
    across = np.cos(lat)
    unit = np.column_stack([across * np.cos(lon), across * np.sin(lon), np.sin(lat)])
    return np.asarray(EARTH_RADIUS * unit)


def wrapped(points: Floats) -> Floats:
    """With longitudes from -180 to 180. Those that are stay exactly as they are."""
    return np.asarray(points - np.rint(points / 360) * (0, 360))


def steps_between(starts: Floats, ends: Floats) -> Floats:
    """Degrees north and east, the short way round, which may be over the date line."""
    return wrapped(ends - starts)


def intersections(starts: Floats, steps: Floats, line: Floats) -> Floats:
    """How far along each segment it crosses the `line` from the origin, or NaN if it does not."""

    def cross(left: Floats, right: Floats) -> Floats:
        return left[..., 0] * right[..., 1] - left[..., 1] * right[..., 0]

    with np.errstate(divide="ignore", invalid="ignore"):
        along, along_line = (cross(each, starts) / cross(steps, line) for each in (line, steps))
    crosses = (along >= 0) & (along < 1) & (along_line >= 0) & (along_line <= 1)
    return np.where(crosses, along, np.nan)


def nearest_on_segments(points: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """For each point and its segment: how far along the nearest spot is, and how far away."""
    # In metres, on the flat map that is true at the point.
    scale = METRES_PER_DEGREE * np.cos(np.radians(points[:, :1]) * (0, 1))
    step = steps_between(starts, ends)
    start = (steps_between(points, starts + step / 2) - step / 2) * scale
    step *= scale
    share = np.clip(-(start * step).sum(-1) / np.maximum((step * step).sum(-1), 1e-12), 0, 1)
    return share, np.hypot(*(start + share[:, None] * step).T)


def ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """All of `range(start, stop)` for each pair, joined, and the pair that each came from."""
    counts = np.maximum(stops - starts, 0)
    owners = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owners)) + (starts - np.cumsum(counts) + counts)[owners], owners
