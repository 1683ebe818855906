"""The widget that shows a scene.

The scene is drawn into an image on a task's thread. Until the next one is ready the last is moved
and scaled, so a frame costs the same whatever the number of roads.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

from PySide6.QtCore import QEvent, QRectF, QSize, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from tmtp_desktop.gui.basemap.corners import paint_corners
from tmtp_desktop.gui.basemap.ground import Subject
from tmtp_desktop.gui.basemap.labels import Labels
from tmtp_desktop.gui.basemap.latest import LatestRunner
from tmtp_desktop.gui.basemap.road_painter import draw_roads
from tmtp_desktop.gui.basemap.viewport import Viewport
from tmtp_desktop.gui.tasks import Task
from tmtp_desktop.gui.widgets.pens import KEY_HEIGHT, KeyEntry, Pens, paint_key
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import ShouldStop

S = TypeVar("S", bound=Subject)
Artist = Callable[[QPainter, Viewport, Pens, ShouldStop], Labels]
"""Paints a scene over its basemap, on a task's thread."""


class Drawing(NamedTuple, Generic[S]):
    """`roads` is kept for the next drawing, which needs no new one if `roads_for` is the same."""

    scene: S
    viewport: Viewport
    image: QImage
    labels: Labels
    roads: QImage
    roads_for: object


class Canvas(QWidget, Generic[S]):
    """The view fits the scene until the user moves it. Call `shut_down` before it goes away."""

    scene_drawn = Signal()
    """The first drawing of a scene has come."""

    def __init__(self) -> None:
        super().__init__()
        self.scene: S | None = None
        self.viewport = Viewport(0, 0, 1, 1, 1)
        self.drawing: Drawing[S] | None = None
        self.pens = Pens(self.font(), self.palette())
        self._key: list[KeyEntry] = []
        self._hint = ""
        self._is_fitted = True
        self._runner = LatestRunner(self)
        self._runner.succeeded.connect(self._accept)
        self.setAccessibleName("Map")

    def artist_of(self, scene: S) -> Artist:
        raise NotImplementedError

    def key_of(self, scene: S) -> Iterable[KeyEntry]:
        raise NotImplementedError

    @property
    def is_up_to_date(self) -> bool:
        return self.drawing is not None and not self._runner.is_running

    def minimumSizeHint(self) -> QSize:
        return QSize(12, 6) * self.fontMetrics().height()

    def show_scene(self, scene: S, *, may_grow: bool = True) -> None:
        old, self.scene = self.scene, scene
        is_new = old is None or old.projection != scene.projection
        has_outgrown = self._is_fitted and may_grow and not self.holds(scene.extent)
        if is_new or has_outgrown:
            self.fit()
        else:
            self.redraw()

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
        self.redraw()

    def redraw(self) -> None:
        self.update()
        if (scene := self.scene) is None:
            return
        viewport, artist, last = self.viewport, self.artist_of(scene), self.drawing
        font, palette, density = self.font(), self.palette(), self.devicePixelRatioF()

        def draw(task: Task) -> Drawing[S]:
            pens = Pens(font, palette)  # its own, since Qt's fonts belong to one thread
            roads_for = scene.basemap, viewport, pens.paper, density
            if last is not None and last.roads_for == roads_for:
                roads = last.roads
            else:
                roads = draw_roads(scene.basemap, viewport, pens, density, task.should_stop)
            with QPainter(image := roads.copy()) as painter:
                labels = artist(painter, viewport, pens, task.should_stop)
            return Drawing(scene, viewport, image, labels, roads, roads_for)

        self._runner.request(draw)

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
            self.redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        pens, viewport = self.pens, self.viewport
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), pens.paper)
            if (drawing := self.drawing) is None:
                return
            painter.setClipRect(viewport.rect)
            painter.drawImage(viewport.rect_of(drawing.viewport), drawing.image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint_overlay(painter)
            paint_corners(painter, drawing.scene, viewport, pens, self._hint)
            painter.setClipping(False)
            key = QRectF(0, viewport.height, self.width(), self.height() - viewport.height)
            painter.fillRect(QRectF(0, key.top(), key.width(), 1), pens.colours.grid_line)
            paint_key(painter, pens, key, self._key)

    def _size(self) -> tuple[int, int]:
        return self.width(), max(1, self.height() - round(KEY_HEIGHT * self.pens.em))

    def _accept(self, drawing: Drawing[S]) -> None:
        old, self.drawing = self.drawing, drawing
        if old is None or drawing.scene is not old.scene:
            self._key = list(self.key_of(drawing.scene))
            self.scene_drawn.emit()
        self.update()
