"""The table of the frame that is shown, with its loop drawing itself."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import (
    QEasingCurve,
    QEvent,
    QPointF,
    QRectF,
    QSize,
    Qt,
    QVariantAnimation,
    Signal,
)
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from tmtp_desktop.analysis.frame import Frame
from tmtp_desktop.gui.replay.excerpt import Room, Spot
from tmtp_desktop.gui.replay.geometry import Geometry, largest_fit
from tmtp_desktop.gui.replay.labels import description
from tmtp_desktop.gui.replay.picture import paint_table
from tmtp_desktop.gui.replay.scene import Scene, scene_of
from tmtp_desktop.gui.widgets.pens import Pens
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip

_FADED = 0.55
_RESTYLING = (QEvent.Type.Resize, QEvent.Type.PaletteChange, QEvent.Type.FontChange)


class Stage(QWidget):
    """A frame is laid out when it is painted, so those that a drag passes over cost nothing."""

    clicked = Signal(object)
    """Carries the `Route` of a cell."""

    def __init__(self) -> None:
        super().__init__()
        self._frame: Frame | None = None
        self._geometry: Geometry | None = None
        self._is_faded = self._has_terms = False
        self.drawing = QVariantAnimation(self)
        self.drawing.setStartValue(0.0)
        self.drawing.setEndValue(1.0)
        self.drawing.setEasingCurve(QEasingCurve.Type.InOutSine)
        self.drawing.valueChanged.connect(lambda: self.update())
        self.drawing.finished.connect(self.update)
        self.setAccessibleName("The table at this step")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def minimumSizeHint(self) -> QSize:
        return QSize(20, 7) * self.fontMetrics().height()

    def show_frame(self, frame: Frame | None, milliseconds: int = 0) -> None:
        """Its loop takes `milliseconds` to draw."""
        self._frame = frame
        self.drawing.stop()
        if milliseconds:
            self.drawing.setDuration(milliseconds)
            self.drawing.start()
        self.lay_out_again()

    def set_terms(self, has_terms: bool) -> None:
        self._has_terms = has_terms
        self.lay_out_again()

    def set_faded(self, is_faded: bool) -> None:
        self._is_faded = is_faded
        self.update()

    def lay_out_again(self) -> None:
        self._geometry = None
        self.update()

    def table(self) -> Geometry | None:
        if self._geometry is None and (frame := self._frame) is not None:
            pens = partial(Pens, self.font(), self.palette())
            scenes = self._scenes(frame)
            self._geometry = largest_fit(scenes, frame.problem.shape, self._space().size(), pens)
        return self._geometry

    def origin(self, geometry: Geometry) -> QPointF:
        space = self._space()
        return space.topLeft() + QPointF(0, max(0, (space.height() - geometry.height) // 2))

    def event(self, event: QEvent) -> bool:
        if event.type() in _RESTYLING:
            self._geometry = None
        elif event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            scene, spot = self._under(QPointF(event.pos())) or (None, None)
            tip = description(scene, spot) if scene and spot else ""
            QToolTip.showText(event.globalPos(), plain_tooltip(tip), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton and (under := self._under(event.position())):
            scene, spot = under
            if spot in scene.routes:
                self.clicked.emit(scene.route_at(spot))

    def paintEvent(self, event: QPaintEvent) -> None:
        if (geometry := self.table()) is not None:
            with QPainter(self) as painter:
                painter.setOpacity(_FADED if self._is_faded else 1)
                painter.translate(self.origin(geometry))
                self._paint(painter, geometry)

    def _scenes(self, frame: Frame) -> Callable[[Room], Scene]:
        return partial(scene_of, frame, has_terms=self._has_terms)

    def _paint(self, painter: QPainter, geometry: Geometry) -> None:
        is_drawing = self.drawing.state() is not QVariantAnimation.State.Stopped
        paint_table(painter, geometry, self.drawing.currentValue() if is_drawing else 1.0)

    def _space(self) -> QRectF:
        return QRectF(self.rect()).adjusted(4, 2, -4, -3)

    def _under(self, point: QPointF) -> tuple[Scene, Spot] | None:
        geometry = self.table()
        if geometry is None or (spot := geometry.spot_at(point - self.origin(geometry))) is None:
            return None
        return geometry.scene, spot
