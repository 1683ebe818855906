"""The map under the pointer and the keyboard: pan, zoom, hover, click and drag."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.map import marks
from tmtp_desktop.gui.map.canvas import Canvas
from tmtp_desktop.gui.map.changes import MapChanges
from tmtp_desktop.gui.map.painter import ring
from tmtp_desktop.gui.map.scene import Place
from tmtp_desktop.gui.map.tools import Tool, Tools
from tmtp_desktop.gui.widgets.pens import stroke
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip

_Key = Qt.Key
ZOOM_STEP = 1.5
_WHEEL_NOTCH = 120
_PAN, _FINE_PAN = 48, 4  # pixels
_ARROWS = {
    _Key.Key_Left: (1, 0),
    _Key.Key_Right: (-1, 0),
    _Key.Key_Up: (0, 1),
    _Key.Key_Down: (0, -1),
}
_ZOOMS = {"+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP}


class MapView(Canvas):
    """For the keyboard, a cross in the middle stands for the pointer."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.changes = MapChanges(document, self)
        self.tools = Tools(document, self, self.changes)
        self._pressed: QPointF | None = None
        self._last = QPointF()
        self._held: Place | None = None
        self._is_dragging = self._has_cross = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.tools.tool_changed.connect(self._show_cursor)
        document.changed.connect(self._let_go)

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        self.look(self.viewport.zoomed(factor, self._middle if about is None else about))

    def reveal_selected_place(self) -> None:
        if (scene := self.tools.scene) and (place := self.tools.selected_place()):
            position = scene.positions[scene.index(place)]
            if not self.holds(position):
                self.look(self.viewport.centred(*position.tolist()))

    def paint_overlay(self, painter: QPainter) -> None:
        self.tools.paint(painter)
        if self._held is not None and self._is_dragging:
            ring(painter, self._last, self.pens)
            (marks.source, marks.destination)[self._held.side](painter, self._last, self.pens)
        if self._has_cross and self.hasFocus():
            for pen in stroke(self.pens.paper, 4), stroke(self.pens.ink, 1.5):
                painter.setPen(pen)
                for way in (QPointF(*each) * self.pens.em for each in _ARROWS.values()):
                    painter.drawLine(self._middle + way * 0.5, self._middle + way * 1.4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._has_cross, pixel = False, event.position()
        if event.button() is Qt.MouseButton.LeftButton and self.viewport.rect.contains(pixel):
            self._pressed = self._last = pixel
            thing = self.tools.thing_at(pixel) if self.tools.tool is Tool.SELECT else None
            self._held = thing if isinstance(thing, Place) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position()
        if self._pressed is None:
            self._hover(pixel)
        elif self._is_dragging or (
            (pixel - self._pressed).manhattanLength() >= QApplication.startDragDistance()
        ):
            if self._held is None:
                self.look(self.viewport.panned(pixel - self._last))
            self._is_dragging, self._last = True, pixel
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.tools.leave()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None or event.button() is not Qt.MouseButton.LeftButton:
            return
        held, was_dragging, pixel = self._held, self._is_dragging, event.position()
        self._let_go()
        if not was_dragging:
            adding = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
            self.tools.click(pixel, adding=adding)
        elif held is not None and self.viewport.rect.contains(pixel):
            self.changes.move(held, self.tools.point_at(pixel))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tools.tool is Tool.SELECT:
            self.zoom(ZOOM_STEP**2, event.position())
        else:
            self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / _WHEEL_NOTCH), event.position())

    def leaveEvent(self, event: QEvent) -> None:
        self.tools.leave()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() is QContextMenuEvent.Reason.Mouse
        self.tools.show_menu(QPointF(event.pos()) if by_mouse else self._middle)

    def event(self, event: QEvent) -> bool:
        # The window's Stop has this key too.
        is_escape = isinstance(event, QKeyEvent) and event.key() == _Key.Key_Escape
        if is_escape and event.type() == QEvent.Type.ShortcutOverride and self._is_in_a_gesture:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, tools = _Key(event.key()), self.tools
        if key is _Key.Key_Escape:
            self._let_go()
            tools.choose(Tool.SELECT)
            return
        if key in (_Key.Key_Return, _Key.Key_Enter) and tools.finish_area():
            return
        if key in _ARROWS:
            is_fine = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self.look(
                self.viewport.panned(QPointF(*_ARROWS[key]) * (_FINE_PAN if is_fine else _PAN))
            )
        elif event.text() in _ZOOMS:
            self.zoom(_ZOOMS[event.text()])
        elif key is _Key.Key_Home:
            self.fit()
        elif key in (_Key.Key_PageDown, _Key.Key_PageUp):
            self._visit(1 if key is _Key.Key_PageDown else -1)
        elif key in (_Key.Key_Space, _Key.Key_Return, _Key.Key_Enter):
            if self._has_cross:  # else it would act on a spot that the user has not seen
                tools.click(self._middle)
        else:
            super().keyPressEvent(event)
            return
        self._has_cross = True
        told = " ".join(tools.hover(self._middle).replace("\n", ": ", 1).split())
        self.setAccessibleDescription(told)
        if told and key not in (_Key.Key_Space, _Key.Key_Return, _Key.Key_Enter):
            self.changes.message.emit(told)

    @property
    def _middle(self) -> QPointF:
        return self.viewport.rect.center()

    @property
    def _is_in_a_gesture(self) -> bool:
        return self._is_dragging or self.tools.tool is not Tool.SELECT

    def _visit(self, way: int) -> None:
        """Select the next place in the table's order, and bring it to the middle."""
        if (scene := self.tools.scene) is None:
            return
        placed = np.flatnonzero(np.isfinite(scene.positions).all(axis=1))[::way]
        if (current := self.tools.selected_place()) is not None:
            placed = np.roll(placed, -int(((placed - scene.index(current)) * way <= 0).sum()))
        self.tools.select(scene.place(int(placed[0])))
        self.look(self.viewport.centred(*scene.positions[placed[0]].tolist()))

    def _hover(self, pixel: QPointF) -> None:
        told = plain_tooltip(self.tools.hover(pixel))
        if told != self.toolTip():
            self.setToolTip(told)
            QToolTip.hideText()

    def _let_go(self) -> None:
        self._pressed, self._held, self._is_dragging = None, None, False
        self._show_cursor()
        self.update()

    def _show_cursor(self) -> None:
        is_selecting = self.tools.tool is Tool.SELECT
        self.setCursor(Qt.CursorShape.ArrowCursor if is_selecting else Qt.CursorShape.CrossCursor)
