"""The widget that shows a scene.

The scene is drawn into an image on a task's thread. Until the next one is ready the last is moved
and scaled, so a frame costs the same whatever the number of roads.
"""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QEvent, QRectF, QSize, QVariantAnimation
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.map.latest import LatestRunner
from tmtp_desktop.gui.map.legend import key_entries, paint_corners
from tmtp_desktop.gui.map.painter import ScenePainter
from tmtp_desktop.gui.map.polylines import part_way
from tmtp_desktop.gui.map.road_painter import draw_roads
from tmtp_desktop.gui.map.scene import Scene
from tmtp_desktop.gui.map.viewport import Viewport
from tmtp_desktop.gui.tasks import Task
from tmtp_desktop.gui.widgets.pens import (
    KEY_HEIGHT,
    KeyEntry,
    Pens,
    centred,
    paint_key,
    pill,
    stroke,
)
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.text import number


class Drawing(NamedTuple):
    """`roads` is kept for the next drawing, which needs no new one if `roads_for` is the same."""

    scene: Scene
    viewport: Viewport
    image: QImage
    labels: list[tuple[QRectF, str]]
    roads: QImage
    roads_for: object


class Canvas(QWidget):
    """The view fits the scene until the user moves it. Call `shut_down` before it goes away."""

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.viewport = Viewport(0, 0, 1, 1, 1)
        self.drawing: Drawing | None = None
        self.pens = Pens(self.font(), self.palette())
        self._selection = Selection()
        self._key: list[KeyEntry] = []
        self._hint, self._milliseconds = "", 0
        self._is_fitted = True
        self.parcel = QVariantAnimation(self)
        self.parcel.setStartValue(0.0)
        self.parcel.setEndValue(1.0)
        self.parcel.valueChanged.connect(lambda: self.update())
        self.parcel.finished.connect(self.update)
        self._runner = LatestRunner(self)
        self._runner.succeeded.connect(self._accept)
        self.setAccessibleName("Map")

    @property
    def is_up_to_date(self) -> bool:
        return self.drawing is not None and not self._runner.is_running

    def minimumSizeHint(self) -> QSize:
        return QSize(12, 6) * self.fontMetrics().height()

    def show_scene(self, scene: Scene, milliseconds: int = 0) -> None:
        """A step's goods take `milliseconds` to go along its loop."""
        old, self.scene, self._milliseconds = self.scene, scene, milliseconds
        is_new = old is None or old.projection != scene.projection
        has_outgrown = self._is_fitted and not scene.is_replayed and not self.holds(scene.extent)
        if is_new or has_outgrown:
            self.fit()
        else:
            self._redraw()

    def show_selection(self, selection: Selection) -> None:
        self._selection = selection
        self._redraw()

    def show_hint(self, hint: str) -> None:
        self._hint = hint
        self.setAccessibleDescription(hint)
        self.update()

    def clear(self) -> None:
        self._runner.stop()
        self.scene = self.drawing = None
        self.update()

    def fit(self) -> None:
        if self.scene is not None:
            self.look(Viewport.fitting(self.scene.extent, *self._size()))
            self._is_fitted = True

    def look(self, viewport: Viewport) -> None:
        self.viewport, self._is_fitted = viewport, False
        self._redraw()

    def holds(self, flat: Floats) -> bool:
        """Whether all of these points are in sight, or not known."""
        low, high = self.viewport.box()
        return not ((flat < low) | (flat > high)).any()

    def shut_down(self) -> None:
        self.scene = None
        self._runner.close()

    def paint_overlay(self, painter: QPainter) -> None:
        """What changes with every move of the pointer."""

    def resizeEvent(self, event: QResizeEvent) -> None:
        width, height = self._size()
        if self._is_fitted:
            self.fit()
        else:
            self.look(replace(self.viewport, width=width, height=height))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self.pens = Pens(self.font(), self.palette())
            self._redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        pens, viewport = self.pens, self.viewport
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), pens.paper)
            if (drawing := self.drawing) is None:
                return
            painter.setClipRect(viewport.rect)
            painter.drawImage(viewport.rect_of(drawing.viewport), drawing.image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_parcel(painter, drawing.scene)
            self.paint_overlay(painter)
            paint_corners(painter, drawing.scene, viewport, pens, self._hint)
            painter.setClipping(False)
            key = QRectF(0, viewport.height, self.width(), self.height() - viewport.height)
            painter.fillRect(QRectF(0, key.top(), key.width(), 1), pens.colours.grid_line)
            paint_key(painter, pens, key, self._key)

    def _size(self) -> tuple[int, int]:
        return self.width(), max(1, self.height() - round(KEY_HEIGHT * self.pens.em))

    def _redraw(self) -> None:
        self.update()
        if (scene := self.scene) is None:
            return
        viewport, selection, last = self.viewport, self._selection, self.drawing
        font, palette, density = self.font(), self.palette(), self.devicePixelRatioF()

        def draw(task: Task) -> Drawing:
            pens = Pens(font, palette)  # its own, since Qt's fonts belong to one thread
            roads_for = scene.basemap, viewport, pens.paper, density
            if last is not None and last.roads_for == roads_for:
                roads = last.roads
            else:
                roads = draw_roads(scene.basemap, viewport, pens, density, task.should_stop)
            image, artist = (
                roads.copy(),
                ScenePainter(scene, viewport, pens, selection, task.should_stop),
            )
            with QPainter(image) as painter:
                artist.paint(painter)
            return Drawing(scene, viewport, image, artist.labels, roads, roads_for)

        self._runner.request(draw)

    def _accept(self, drawing: Drawing) -> None:
        if self.drawing is None or drawing.scene is not self.drawing.scene:
            self._key = list(key_entries(drawing.scene))
            self.parcel.stop()
            if drawing.scene.step is not None and self._milliseconds:
                self.parcel.setDuration(self._milliseconds)
                self.parcel.start()
        self.drawing = drawing
        self.update()

    def _paint_parcel(self, painter: QPainter, scene: Scene) -> None:
        is_moving = self.parcel.state() is QVariantAnimation.State.Running
        if is_moving and scene.step is not None and len(way := scene.way_of_the_goods):
            pens, text = self.pens, number(scene.step.theta)
            centre = part_way(self.viewport.pixels(way), self.parcel.currentValue())
            rect = centred(centre, pens.bold.width(text) + pens.em, 1.6 * pens.em)
            pill(painter, rect, pens.ink, stroke(pens.paper, 1.5))
            pens.bold.write(painter, rect, text, pens.paper)
