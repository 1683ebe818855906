"""The map for a page."""

import numpy as np
from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QPainter

from tmtp_desktop.gui.basemap.corners import paint_corners
from tmtp_desktop.gui.basemap.road_painter import draw_roads
from tmtp_desktop.gui.basemap.viewport import Viewport
from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.map.legend import key_entries
from tmtp_desktop.gui.map.painter import ScenePainter
from tmtp_desktop.gui.map.scene import Scene
from tmtp_desktop.gui.widgets.pens import KEY_HEIGHT, Pens, paint_key, stroke

_DENSITY = 3  # 288 dots to the inch. As lines, a country's roads would take tens of megabytes.
_FLATTEST = 0.5


class MapPicture:
    """It is no taller than its places need."""

    def __init__(self, scene: Scene, font: QFont, size: QSizeF) -> None:
        self._scene, self._pens = scene, Pens.on_paper(font)
        across, down = np.nanmax(scene.extent, axis=0) - np.nanmin(scene.extent, axis=0)
        key = KEY_HEIGHT * self._pens.em
        height = min(size.width() * max(_FLATTEST, down / (across or 1e-9)), size.height() - key)
        self._viewport = Viewport.fitting(scene.extent, size.width(), round(height))
        self.width, self.height = size.width(), self._viewport.height + key

    def paint(self, painter: QPainter) -> None:
        scene, viewport, pens = self._scene, self._viewport, self._pens
        painter.save()
        if scene.basemap is not None:
            painter.drawImage(viewport.rect, draw_roads(scene.basemap, viewport, pens, _DENSITY))
        painter.save()
        ScenePainter(scene, viewport, pens, Selection()).paint(painter)
        paint_corners(painter, scene, viewport, pens)
        painter.restore()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(stroke(pens.colours.grid_line, 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(viewport.rect)
        key = QRectF(0, viewport.height, self.width, self.height - viewport.height)
        paint_key(painter, pens, key, key_entries(scene))
        painter.restore()
