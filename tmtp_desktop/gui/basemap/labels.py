"""Write on a map where there is room, so that no label covers another."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from tmtp_desktop.gui.basemap.corners import corner_rects
from tmtp_desktop.gui.basemap.ground import Subject
from tmtp_desktop.gui.basemap.polylines import evenly_spaced
from tmtp_desktop.gui.basemap.viewport import Viewport
from tmtp_desktop.gui.widgets.pens import Face, Pens, centred, pill, stroke
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped
from tmtp_desktop.model.names import letters_of
from tmtp_desktop.model.text import isolated
from tmtp_desktop.roads.gazetteer import Rank

MOST_LABELS_TRIED = 200
_LONGEST_NAME, _SAME_NAME_REACH = 16, 6  # ems
_GRAIN = 2  # pixels
_MOST_POINTS = 2000
_SIDES = (1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)
# Metres to a pixel, up to which the settlements of a rank are named.
_NAMED_UP_TO = {Rank.CITY: np.inf, Rank.TOWN: 1000, Rank.VILLAGE: 150, Rank.HAMLET: 25}


class Label(NamedTuple):
    rect: QRectF
    text: str
    anchor: QPointF
    """The pixel that it speaks of."""


Labels = list[Label]


class Labeller:
    """Who asks first is served first. `labels` holds what was written, and where."""

    def __init__(
        self,
        painter: QPainter,
        subject: Subject,
        viewport: Viewport,
        pens: Pens,
        should_stop: ShouldStop | None = None,
    ) -> None:
        self.labels: Labels = []
        self.room = Room(viewport.rect)
        self._painter, self._basemap, self._viewport = painter, subject.basemap, viewport
        self._pens, self._should_stop = pens, should_stop
        for rect in corner_rects(subject, viewport, pens):
            self.room.take(rect)

    def shortened(self, name: str, face: Face) -> str:
        return isolated(face.elided(name, _LONGEST_NAME * self._pens.em))

    def tag(self, centre: QPointF, text: str, colour: QColor) -> bool:
        """In a pill of that colour. False if there is no room."""
        pens, face = self._pens, self._pens.small_bold
        rect = self.room.beside(centre, 2, face.width(text) + pens.em, 1.35 * pens.em)
        if rect is not None:
            pill(self._painter, rect, colour, stroke(pens.paper, 1))
            face.write(self._painter, rect, text, pens.paper)
            self.labels.append(Label(rect, text, centre))
        return rect is not None

    def label(
        self,
        centre: QPointF,
        gap: float,
        text: str,
        face: Face,
        colour: QColor,
        *,
        is_needed: bool = False,
        may_cross: bool = True,
    ) -> QRectF | None:
        """In a crowd, the few that are needed stand further off, at the end of a line."""
        raise_if_stopped(self._should_stop)
        painter, pens = self._painter, self._pens
        size = face.width(text) + 6, face.metrics.height()
        for times in (1, 3, 6) if is_needed else (1,):
            if (
                rect := self.room.beside(centre, times * gap, *size, may_cross=may_cross)
            ) is not None:
                break
        else:
            return None
        if times > 1:
            x = min(max(centre.x(), rect.left()), rect.right())
            y = min(max(centre.y(), rect.top()), rect.bottom())
            painter.setPen(stroke(pens.ink, 1))
            painter.drawLine(centre, QPointF(x, y))
        backing = QColor(pens.paper)
        backing.setAlphaF(0.82)
        pill(painter, rect, backing)
        face.write(painter, rect, text, colour)
        self.labels.append(Label(rect, text, centre))
        return rect

    def name_settlements(self) -> None:
        """The largest first, in the room that is left."""
        if (basemap := self._basemap) is None:
            return
        viewport, pens, gazetteer = self._viewport, self._pens, basemap.gazetteer
        metres = viewport.metres_in_a_pixel
        least = max(rank for rank, most in _NAMED_UP_TO.items() if metres <= most)
        pixels = viewport.pixels(basemap.settlements[: gazetteer.count_down_to(least)])
        # Not in italics, as on a paper map: common fonts have none for Arabic.
        village, town = (Face(pens.plain.font, 0.8 * pens.em, bold=each) for each in (False, True))
        for index in np.flatnonzero(viewport.shows(pixels))[:MOST_LABELS_TRIED].tolist():
            face = village if gazetteer.ranks[index] > Rank.TOWN else town
            centre, text = QPointF(*pixels[index]), self.shortened(gazetteer.name(index), face)
            if not self._is_written(text, centre):
                self._name_settlement(centre, text, face)

    def _name_settlement(self, centre: QPointF, text: str, face: Face) -> None:
        em = self._pens.em
        for gap in 3, em:  # a mark may stand on its middle
            if rect := self.label(
                centre, gap, text, face, self._pens.colours.muted, may_cross=False
            ):
                self.room.take(rect.adjusted(-em, -em, em, em))
                return

    def _is_written(self, name: str, centre: QPointF) -> bool:
        """A place is often named after its village, and a village is often mapped twice."""
        size = 2 * _SAME_NAME_REACH * self._pens.em
        around = centred(centre, size, size)
        near = (text for rect, text, _ in self.labels if rect.intersects(around))
        return letters_of(name) in map(letters_of, near)


class Room:
    """Which parts of a picture are taken."""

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

    def beside(
        self, centre: QPointF, gap: float, width: float, height: float, *, may_cross: bool = True
    ) -> QRectF | None:
        """Take a free rectangle `gap` away from `centre`, if there is one."""
        free = []
        for across, down in _SIDES:
            near = gap / 2 if across and down else gap
            offset = QPointF(across * (near + width / 2), down * (near + height / 2))
            rect = centred(centre + offset, width, height)
            if self._rect.contains(rect) and not self._taken[self._cells(rect)].any():
                free.append(rect)
        best = min(free, key=lambda rect: self._crossed[self._cells(rect)].sum(), default=None)
        if best is None or (not may_cross and self._crossed[self._cells(best)].any()):
            return None
        self.take(best)
        return best

    @staticmethod
    def _cells(rect: QRectF) -> tuple[slice, slice]:
        edges = rect.left(), rect.top(), rect.right(), rect.bottom()
        left, top, right, bottom = (max(0, int(edge // _GRAIN)) for edge in edges)
        return slice(top, bottom + 1), slice(left, right + 1)
