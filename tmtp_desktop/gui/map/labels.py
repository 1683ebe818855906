"""Find room for labels, so that none covers another or a place."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from tmtp_desktop.gui.map.polylines import evenly_spaced
from tmtp_desktop.gui.widgets.pens import centred
from tmtp_desktop.model.arrays import Floats

_GRAIN = 2  # pixels
_MOST_POINTS = 2000
_SIDES = (1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)


class Room:
    """Which parts of a picture are taken. Who asks first is served first."""

    def __init__(self, rect: QRectF) -> None:
        self._rect = rect
        shape = int(rect.bottom()) // _GRAIN + 1, int(rect.right()) // _GRAIN + 1
        self._taken = np.zeros(shape, dtype=bool)
        self._crossed = np.zeros(shape, dtype=bool)

    def take(self, rect: QRectF) -> None:
        self._taken[self._cells(rect)] = True

    def spare(self, line: Floats) -> None:
        """Labels cover this line, given in pixels, only where they must."""
        points = evenly_spaced(line, _GRAIN, _MOST_POINTS) // _GRAIN
        is_inside = ((points >= 0) & (points < self._crossed.shape[::-1])).all(axis=1)
        self._crossed[tuple(points[is_inside].astype(int).T[::-1])] = True

    def beside(self, centre: QPointF, gap: float, width: float, height: float) -> QRectF | None:
        """Take a free rectangle `gap` away from `centre`, if there is one."""
        free = []
        for across, down in _SIDES:
            near = gap / 2 if across and down else gap
            offset = QPointF(across * (near + width / 2), down * (near + height / 2))
            rect = centred(centre + offset, width, height)
            if self._rect.contains(rect) and not self._taken[self._cells(rect)].any():
                free.append(rect)
        best = min(free, key=lambda rect: self._crossed[self._cells(rect)].sum(), default=None)
        if best is not None:
            self.take(best)
        return best

    @staticmethod
    def _cells(rect: QRectF) -> tuple[slice, slice]:
        edges = rect.left(), rect.top(), rect.right(), rect.bottom()
        left, top, right, bottom = (max(0, int(edge // _GRAIN)) for edge in edges)
        return slice(top, bottom + 1), slice(left, right + 1)
