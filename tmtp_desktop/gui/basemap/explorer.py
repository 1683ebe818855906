"""A map under the pointer and the keyboard: pan, zoom, hover, click and drag."""

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from tmtp_desktop.gui.basemap.canvas import Canvas, S
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.pens import stroke
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.model.roads import Point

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
_CLICKS = _Key.Key_Space, _Key.Key_Return, _Key.Key_Enter


class Explorer(Canvas[S]):
    """For the keyboard, a cross in the middle stands for the pointer."""

    message = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.is_dragging = False
        self._pressed: QPointF | None = None
        self._last = QPointF()
        self._has_cross = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def click(self, pixel: QPointF, *, adding: bool = False) -> None:
        raise NotImplementedError

    def hover(self, pixel: QPointF) -> str:
        """What is there, in words."""
        raise NotImplementedError

    def visit(self, way: int) -> None:
        """Go to the next place, or with -1 to the one before."""
        raise NotImplementedError

    def drag(self, start: QPointF, stop: QPointF) -> None:
        self.look(self.viewport.panned(stop - start))

    def let_go(self) -> None:
        self._pressed, self.is_dragging = None, False

    @property
    def middle(self) -> QPointF:
        return self.viewport.rect.center()

    def point_at(self, pixel: QPointF) -> Point:
        assert self.scene is not None
        return self.scene.projection.point(*self.viewport.flat(pixel))

    def go_close_to(self, point: Point) -> None:
        if self.scene is not None:
            self.look(self.viewport.close_to(*self.scene.projection.flat(np.array(point)).tolist()))

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        self.look(self.viewport.zoomed(factor, self.middle if about is None else about))

    def zoom_actions(self) -> list[QAction]:
        actions = [
            make_action(self, text, tip, slot, icon_name=name)
            for text, tip, slot, name in (
                ("Zoom In", "Zoom in (+)", lambda: self.zoom(ZOOM_STEP), "zoom-in"),
                ("Zoom Out", "Zoom out (−)", lambda: self.zoom(1 / ZOOM_STEP), "zoom-out"),
                ("Fit", "Show all places (Home)", self.fit, "fit"),
            )
        ]
        for action in actions:
            action.setPriority(QAction.Priority.LowPriority)  # which shows the icon alone
        return actions

    def paint_overlay(self, painter: QPainter) -> None:
        if self._has_cross and self.hasFocus():
            for pen in stroke(self.pens.paper, 4), stroke(self.pens.ink, 1.5):
                painter.setPen(pen)
                for way in (QPointF(*each) * self.pens.em for each in _ARROWS.values()):
                    painter.drawLine(self.middle + way * 0.5, self.middle + way * 1.4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._has_cross, pixel = False, event.position()
        if event.button() is Qt.MouseButton.LeftButton and self.viewport.rect.contains(pixel):
            self._pressed = self._last = pixel

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position()
        if self._pressed is None:
            if (told := plain_tooltip(self.hover(pixel))) != self.toolTip():
                self.setToolTip(told)
                QToolTip.hideText()
        elif self.is_dragging or (
            (pixel - self._pressed).manhattanLength() >= QApplication.startDragDistance()
        ):
            self.drag(self._last, pixel)
            self.is_dragging, self._last = True, pixel

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and event.button() is Qt.MouseButton.LeftButton:
            was_dragging = self.is_dragging
            self.let_go()
            if not was_dragging:
                adding = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
                self.click(event.position(), adding=adding)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / _WHEEL_NOTCH), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = _Key(event.key())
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
            self.visit(1 if key is _Key.Key_PageDown else -1)
        elif key in _CLICKS:
            if self._has_cross:  # else it would act on a spot that the user has not seen
                self.click(self.middle)
        else:
            super().keyPressEvent(event)
            return
        self._has_cross = True
        self.update()
        told = " ".join(self.hover(self.middle).replace("\n", ": ", 1).split())
        self.setAccessibleDescription(told)
        if told and key not in _CLICKS:
            self.message.emit(told)
