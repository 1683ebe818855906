"""From latitude and longitude to a flat plane, and from that plane to pixels."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.roads import Point

_METRES_IN_A_DEGREE = 111_195
_LAST_LATITUDE = 85.0  # Mercator has no poles
_SCALES = 1.0, 400_000.0  # pixels to a degree: from the whole world to a quarter of a metre
_VILLAGE_SCALE = 10_000.0
_LEAST_SPAN = 0.005  # degrees, so that a single place is shown with its streets
_FILLED = 0.8  # of the view, leaving room for the labels of the outermost places


@dataclass(frozen=True)
class Projection:
    """Mercator, in degrees east of `meridian`. As on a screen, y grows southwards."""

    meridian: float = 0

    @classmethod
    def around(cls, points: Floats) -> Self:
        """The seam goes on the far side of the world, so that Fiji stays in one piece."""
        return cls(180 if np.nansum(np.cos(np.radians(points[:, 1]))) < 0 else 0)

    def flat(self, points: Floats) -> Floats:
        """The last axis holds latitude and longitude, and then x and y."""
        lat = np.radians(np.clip(points[..., 0], -_LAST_LATITUDE, _LAST_LATITUDE))
        x = _wrapped(points[..., 1] - self.meridian)
        return np.stack([x, -np.degrees(np.arcsinh(np.tan(lat)))], axis=-1)

    def point(self, x: float, y: float) -> Point:
        """To six decimals, which is a tenth of a metre."""
        return round(_latitude(y), 6), round(float(_wrapped(np.array(x + self.meridian))), 6)


@dataclass(frozen=True)
class Viewport:
    """The part of the plane that is in sight. `scale` is the pixels to a degree."""

    x: float
    y: float
    scale: float
    width: float
    height: float

    @classmethod
    def fitting(cls, flat: Floats, width: float, height: float) -> Self:
        """All of these points, of which at least one must be known."""
        low, high = np.nanmin(flat, axis=0), np.nanmax(flat, axis=0)
        scale = _FILLED * min((width, height) / np.maximum(high - low, _LEAST_SPAN))
        x, y = ((low + high) / 2).tolist()
        return cls(x, y, float(np.clip(scale, *_SCALES)), width, height)

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    @property
    def metres_in_a_pixel(self) -> float:
        return _METRES_IN_A_DEGREE * math.cos(math.radians(_latitude(self.y))) / self.scale

    def pixels(self, flat: Floats) -> Floats:
        return (flat - (self.x, self.y)) * self.scale + (self.width / 2, self.height / 2)

    def shows(self, pixels: Floats) -> Bools:
        return np.asarray(((pixels >= 0) & (pixels <= (self.width, self.height))).all(axis=-1))

    def flat(self, pixel: QPointF) -> tuple[float, float]:
        offset = (pixel - self.rect.center()) / self.scale
        return self.x + offset.x(), self.y + offset.y()

    def box(self, margin: float = 0) -> Floats:
        """The two corners in the plane, with `margin` pixels to spare."""
        across, down = ((each / 2 + margin) / self.scale for each in (self.width, self.height))
        return np.array([(self.x - across, self.y - down), (self.x + across, self.y + down)])

    def rect_of(self, other: "Viewport") -> QRectF:
        """Where a picture that was drawn for `other` belongs in this one."""
        first, last = self.pixels(other.box()).tolist()
        return QRectF(QPointF(*first), QPointF(*last))

    def centred(self, x: float, y: float) -> Self:
        return replace(self, x=max(-180, min(x, 180)), y=max(-180, min(y, 180)))

    def close_to(self, x: float, y: float) -> Self:
        """Centred, and near enough to tell a village's roads apart."""
        return replace(self.centred(x, y), scale=max(self.scale, _VILLAGE_SCALE))

    def panned(self, by: QPointF) -> Self:
        """The map moves with the pointer."""
        return self.centred(*self.flat(self.rect.center() - by))

    def zoomed(self, factor: float, about: QPointF) -> Self:
        """What is under `about` stays there."""
        scale = float(np.clip(self.scale * factor, *_SCALES))
        closer = replace(self.centred(*self.flat(about)), scale=scale)
        return closer.panned(about - self.rect.center())


def _latitude(y: float) -> float:
    return math.degrees(math.atan(math.sinh(math.radians(-y))))


def _wrapped(longitudes: Floats) -> Floats:
    return (longitudes + 180) % 360 - 180
