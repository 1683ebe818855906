"""Draw the sea, the rivers and the roads by class, as an image that lies under everything else."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from tmtp_desktop.gui.basemap.ground import Basemap
from tmtp_desktop.gui.basemap.polylines import draw_segments, meets
from tmtp_desktop.gui.basemap.viewport import Viewport
from tmtp_desktop.gui.widgets.pens import Pens
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.roads import RoadClass
from tmtp_desktop.roads.geometry import ranges

_MOST_SEGMENTS = 250_000  # with more in sight, the smaller roads would only be a grey wash
_SAMPLE = 61  # one segment in so many is enough to count them
_BATCH = 2000  # Qt holds the interpreter while it draws, about a millisecond for so many
_WATER, _RIVER_METRES = QColor("#2fb5c9"), 250
_STREET_LEVEL = 8  # metres to a pixel, below which roads are drawn wider


class _Look(NamedTuple):
    width: float
    ink: float


_LOOKS = {
    RoadClass.MOTORWAY: _Look(2.6, 0.5),
    RoadClass.TRUNK: _Look(2.4, 0.48),
    RoadClass.PRIMARY: _Look(2.0, 0.45),
    RoadClass.SECONDARY: _Look(1.6, 0.4),
    RoadClass.TERTIARY: _Look(1.3, 0.35),
    RoadClass.FERRY: _Look(1.0, 0.4),
    RoadClass.UNCLASSIFIED: _Look(1.0, 0.28),
    RoadClass.RESIDENTIAL: _Look(1.0, 0.22),
    RoadClass.LIVING_STREET: _Look(1.0, 0.2),
    RoadClass.SERVICE: _Look(0.8, 0.18),
    RoadClass.TRACK: _Look(0.8, 0.18),
}


def draw_roads(
    basemap: Basemap | None,
    viewport: Viewport,
    pens: Pens,
    density: float,
    should_stop: ShouldStop | None = None,
) -> QImage:
    """`density` is the image's pixels to one of the viewport's."""
    image = QImage((viewport.rect.size() * density).toSize(), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(density)
    image.fill(pens.paper)
    if basemap is None:
        return image
    widening = 1.7 if viewport.metres_in_a_pixel < _STREET_LEVEL else 1
    layers: list[tuple[QPen, Floats]] = []
    count = 0
    for road_class, (width, ink) in _LOOKS.items():
        raise_if_stopped(should_stop)
        segments = basemap.segments[road_class]
        if (
            count
            and count + _SAMPLE * len(_in_sight(segments[::_SAMPLE], viewport)) > _MOST_SEGMENTS
        ):
            break
        count += len(pixels := _in_sight(segments, viewport))
        # Its caps are square. Round ones would take ten times as long.
        pen = QPen(pens.tint(pens.ink, ink), width * widening)
        if road_class is RoadClass.FERRY:
            pen.setDashPattern([4, 5])
        layers.append((pen, pixels))
    river = min(max(_RIVER_METRES / viewport.metres_in_a_pixel, 1.2), 7)
    layers.append((QPen(pens.tint(_WATER, 0.4), river), _in_sight(basemap.rivers, viewport)))
    layers.append((QPen(pens.tint(_WATER, 0.7), 1.2), _in_sight(basemap.coast, viewport)))
    if len(basemap.islands):
        _fill_sea(image, basemap.islands, viewport, pens.tint(_WATER, 0.14))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for pen, pixels in reversed(layers):
            painter.setPen(pen)
            for first in range(0, len(pixels), _BATCH):
                raise_if_stopped(should_stop)
                draw_segments(painter, pixels[first : first + _BATCH])
    return image


def _fill_sea(image: QImage, islands: Floats, viewport: Viewport, colour: QColor) -> None:
    """Count the shores along each row of pixels. Qt would need them joined into rings."""
    height, width = image.height(), image.width()
    x, y, other_x, other_y = (viewport.pixels(islands) * image.devicePixelRatio()).reshape(-1, 4).T
    first, last = (np.rint(each).clip(0, height).astype(np.int64) for each in (y, other_y))
    rows, shores = ranges(np.minimum(first, last), np.maximum(first, last))
    along = (rows + 0.5 - y[shores]) / (other_y - y)[shores]
    columns = np.rint(x[shores] + along * (other_x - x)[shores]).clip(0, width).astype(np.int64)
    landings = np.zeros((height, width + 1), dtype=np.int16)
    np.add.at(landings, (rows, columns), np.sign(last - first)[shores])
    is_sea = landings[:, :width].cumsum(axis=1, dtype=np.int16) <= 0
    np.frombuffer(image.bits(), np.uint32).reshape(height, width)[is_sea] = colour.rgb()


def _in_sight(segments: Floats, viewport: Viewport) -> Floats:
    """Ends move to the nearest half pixel. A road stays unbroken when its shortest parts go."""
    pixels = np.rint(2 * viewport.pixels(segments[meets(segments, viewport.box(4))])) / 2
    x, y, other_x, other_y = pixels.reshape(-1, 4).T
    return np.asarray(pixels[(x != other_x) | (y != other_y)])
