"""Lines as arrays of points: measuring them, and handing them to Qt without a Python loop."""

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter, QPolygonF

from tmtp_desktop.model.arrays import Bools, Floats


def polygon(pixels: Floats) -> QPolygonF:
    """Points that share a pixel with the one before are left out."""
    whole, kept = np.rint(pixels) @ (1, 1j), np.ones(len(pixels), dtype=bool)
    kept[1:-1] = whole[1:-1] != whole[:-2]
    result = QPolygonF()
    result.resize(count := int(kept.sum()))
    memory = shiboken6.VoidPtr(result.data(), 16 * count, True)  # type: ignore[call-arg, arg-type]
    np.frombuffer(memory).reshape(-1, 2)[:] = pixels[kept]  # type: ignore[call-overload]
    return result


def draw_segments(painter: QPainter, pixels: Floats) -> None:
    """Qt reads the array in place. A `QLineF` for each would take longer than drawing it."""
    array = np.ascontiguousarray(pixels, dtype=np.float64)
    first = shiboken6.wrapInstance(array.ctypes.data, QLineF)
    painter.drawLines(first, len(array))  # type: ignore[call-overload]


def meets(ends: Floats, box: Floats) -> Bools:
    """Whether the rectangle that each pair of points spans touches `box`."""
    (left, top), (right, bottom) = box.tolist()
    x, y, other_x, other_y = ends.reshape(-1, 4).T
    outside = ((x < left) & (other_x < left)) | ((x > right) & (other_x > right))
    outside |= ((y < top) & (other_y < top)) | ((y > bottom) & (other_y > bottom))
    return np.asarray(~outside)


def distance(line: Floats, point: tuple[float, float]) -> float:
    along, towards = np.diff(line, axis=0), point - line[:-1]
    share = (along * towards).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-30)
    return float(np.hypot(*(towards - along * share.clip(0, 1)[:, None]).T).min())


def part_way(pixels: Floats, share: float) -> QPointF:
    """The point at `share` of a line's length."""
    lengths = _lengths(pixels)
    return QPointF(*(float(np.interp(share * lengths[-1], lengths, axis)) for axis in pixels.T))


def evenly_spaced(pixels: Floats, gap: float, most: int) -> Floats:
    lengths = _lengths(pixels)
    stops = np.linspace(0, lengths[-1], min(int(lengths[-1] / gap) + 2, most))
    return np.stack([np.interp(stops, lengths, axis) for axis in pixels.T], axis=1)


def _lengths(line: Floats) -> Floats:
    """From its start to each of its points."""
    return np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
