"""A problem's map, whose places can be selected, dragged and found."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, QVariantAnimation
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter

from tmtp_desktop.gui.basemap import marks
from tmtp_desktop.gui.basemap.canvas import Artist
from tmtp_desktop.gui.basemap.explorer import ZOOM_STEP, Explorer
from tmtp_desktop.gui.basemap.polylines import part_way
from tmtp_desktop.gui.document import Document, Selection
from tmtp_desktop.gui.map.changes import MapChanges
from tmtp_desktop.gui.map.legend import key_entries
from tmtp_desktop.gui.map.painter import ScenePainter
from tmtp_desktop.gui.map.scene import Place, Scene
from tmtp_desktop.gui.map.tools import Tool, Tools
from tmtp_desktop.gui.widgets.pens import KeyEntry, centred, pill, stroke
from tmtp_desktop.model.text import isolated, number
from tmtp_desktop.roads.gazetteer import Landmark

_Key = Qt.Key


class MapView(Explorer[Scene]):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.changes = MapChanges(document, self)
        self.tools = Tools(document, self, self.changes)
        self.milliseconds = 0
        """How long the goods of the next scene's step take to go along its loop."""
        self.parcel = QVariantAnimation(self)
        self.parcel.setStartValue(0.0)
        self.parcel.setEndValue(1.0)
        self.parcel.valueChanged.connect(lambda: self.update())
        self.parcel.finished.connect(self.update)
        self._selection = Selection()
        self._found: Landmark | None = None
        self._held: Place | None = None
        self._held_at = QPointF()
        self.scene_drawn.connect(self._send_parcel)
        self.changes.message.connect(self.message)
        self.tools.tool_changed.connect(self._show_cursor)
        document.changed.connect(self.let_go)

    def artist_of(self, scene: Scene) -> Artist:
        selection, found = self._selection, self._found
        return lambda painter, viewport, pens, should_stop: ScenePainter(
            scene, viewport, pens, selection, should_stop
        ).paint(painter, found)

    def key_of(self, scene: Scene) -> Iterable[KeyEntry]:
        return key_entries(scene)

    def show_selection(self, selection: Selection) -> None:
        self._selection = selection
        self.redraw()

    def reveal_selected_place(self) -> None:
        if (scene := self.tools.scene) and (place := self.tools.selected_place()):
            position = scene.positions[scene.index(place)]
            if not self.holds(position):
                self.look(self.viewport.centred(*position.tolist()))

    def show_place(self, place: Place) -> None:
        """Select it, and bring it to the middle."""
        if (scene := self.tools.scene) is None:
            return
        self.tools.select(place)
        if np.isfinite(position := scene.positions[scene.index(place)]).all():
            self.look(self.viewport.centred(*position.tolist()))
        else:
            name = isolated(scene.name(place))
            self.message.emit(f"{name} is not on the map, because it has no coordinates.")

    def show_landmark(self, landmark: Landmark | None) -> None:
        """Go there, and mark it until the next call."""
        old, self._found = self._found, landmark
        if landmark is not None:
            self.tools.select(None)
            self.go_close_to(landmark.point)
        elif old is not None:
            self.redraw()

    def click(self, pixel: QPointF, *, adding: bool = False) -> None:
        self.tools.click(pixel, adding=adding)

    def hover(self, pixel: QPointF) -> str:
        return self.tools.hover(pixel)

    def visit(self, way: int) -> None:
        """In the table's order."""
        if (scene := self.tools.scene) is None:
            return
        placed = np.flatnonzero(np.isfinite(scene.positions).all(axis=1))[::way]
        if (current := self.tools.selected_place()) is not None:
            placed = np.roll(placed, -int(((placed - scene.index(current)) * way <= 0).sum()))
        self.show_place(scene.place(int(placed[0])))

    def drag(self, start: QPointF, stop: QPointF) -> None:
        if not self.is_dragging and self.tools.tool is Tool.SELECT:
            self._held = thing if isinstance(thing := self.tools.thing_at(start), Place) else None
        if self._held is None:
            super().drag(start, stop)
        self._held_at = stop
        self.setCursor(Qt.CursorShape.ClosedHandCursor)
        self.tools.leave()

    def let_go(self) -> None:
        super().let_go()
        self._held = None
        self._show_cursor()
        self.update()

    def paint_overlay(self, painter: QPainter) -> None:
        self._paint_parcel(painter)
        self.tools.paint(painter)
        if self._held is not None:
            marks.ring(painter, self._held_at, self.pens)
            (marks.source, marks.destination)[self._held.side](painter, self._held_at, self.pens)
        super().paint_overlay(painter)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, pixel = self._held, event.position()
        super().mouseReleaseEvent(event)
        if held is not None and not self.is_dragging and self.viewport.rect.contains(pixel):
            self.changes.move(held, self.point_at(pixel))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tools.tool is Tool.SELECT:
            self.zoom(ZOOM_STEP**2, event.position())
        else:
            self.mousePressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.tools.leave()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() is QContextMenuEvent.Reason.Mouse
        self.tools.show_menu(QPointF(event.pos()) if by_mouse else self.middle)

    def event(self, event: QEvent) -> bool:
        # The window's Stop has this key too.
        is_escape = isinstance(event, QKeyEvent) and event.key() == _Key.Key_Escape
        if is_escape and event.type() == QEvent.Type.ShortcutOverride and self._is_in_a_gesture:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == _Key.Key_Escape:
            self.let_go()
            self.tools.choose(Tool.SELECT)
        elif not (event.key() in (_Key.Key_Return, _Key.Key_Enter) and self.tools.finish_area()):
            super().keyPressEvent(event)

    @property
    def _is_in_a_gesture(self) -> bool:
        return self.is_dragging or self.tools.tool is not Tool.SELECT

    def _show_cursor(self) -> None:
        is_selecting = self.tools.tool is Tool.SELECT
        self.setCursor(Qt.CursorShape.ArrowCursor if is_selecting else Qt.CursorShape.CrossCursor)

    def _send_parcel(self) -> None:
        self.parcel.stop()
        if self.drawing and self.drawing.scene.step is not None and self.milliseconds:
            self.parcel.setDuration(self.milliseconds)
            self.parcel.start()

    def _paint_parcel(self, painter: QPainter) -> None:
        assert self.drawing is not None
        scene = self.drawing.scene
        is_moving = self.parcel.state() is QVariantAnimation.State.Running
        if is_moving and scene.step is not None and len(way := scene.way_of_the_goods):
            pens, text = self.pens, number(scene.step.theta)
            centre = part_way(self.viewport.pixels(way), self.parcel.currentValue())
            rect = centred(centre, pens.bold.width(text) + pens.em, 1.6 * pens.em)
            pill(painter, rect, pens.ink, stroke(pens.paper, 1.5))
            pens.bold.write(painter, rect, text, pens.paper)
