"""The table of the frame that is shown, with its loop drawing itself."""

from PySide6.QtCore import QEasingCurve, QEvent, QPointF, QRectF, QSize, Qt, QVariantAnimation
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from tmtp_desktop.gui.replay.geometry import Geometry, fit, zoom_for
from tmtp_desktop.gui.replay.labels import description
from tmtp_desktop.gui.replay.picture import paint_table
from tmtp_desktop.gui.replay.playhead import Playhead
from tmtp_desktop.gui.widgets.pens import Pens
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip

_FADED = 0.55
_RESTYLING = (QEvent.Type.Resize, QEvent.Type.PaletteChange, QEvent.Type.FontChange)


class Stage(QWidget):
    """A frame is laid out when it is painted, so those that a drag passes over cost nothing."""

    def __init__(self, playhead: Playhead) -> None:
        super().__init__()
        self._playhead = playhead
        self._geometry: Geometry | None = None
        self._is_faded = False
        self.drawing = QVariantAnimation(self)
        self.drawing.setStartValue(0.0)
        self.drawing.setEndValue(1.0)
        self.drawing.setEasingCurve(QEasingCurve.Type.InOutSine)
        self.drawing.valueChanged.connect(lambda: self.update())
        self.drawing.finished.connect(self.update)
        self.setAccessibleName("The table at this step")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        playhead.moved.connect(self._show_frame)

    def minimumSizeHint(self) -> QSize:
        return QSize(20, 7) * self.fontMetrics().height()

    def set_faded(self, is_faded: bool) -> None:
        self._is_faded = is_faded
        self.update()

    def table(self) -> Geometry | None:
        if self._geometry is None and (frames := self._playhead.frames) is not None:
            size = self._space().size()
            for zoom in (zoom_for(frames.problem.shape, size, self.fontInfo().pixelSize()), 1):
                pens = Pens(self.font(), self.palette(), zoom)
                self._geometry = fit(frames, self._playhead.index, size, pens)
                if zoom == 1 or not self._geometry.scene.left_out:
                    break
        return self._geometry

    def origin(self, geometry: Geometry) -> QPointF:
        space = self._space()
        return space.topLeft() + QPointF(0, max(0, (space.height() - geometry.height) // 2))

    def event(self, event: QEvent) -> bool:
        if event.type() in _RESTYLING:
            self._geometry = None
        elif event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self._tip(QPointF(event.pos())), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (geometry := self.table()) is not None:
            is_drawing = self.drawing.state() is not QVariantAnimation.State.Stopped
            with QPainter(self) as painter:
                painter.setOpacity(_FADED if self._is_faded else 1)
                painter.translate(self.origin(geometry))
                paint_table(painter, geometry, self.drawing.currentValue() if is_drawing else 1.0)

    def _space(self) -> QRectF:
        return QRectF(self.rect()).adjusted(4, 2, -4, -3)

    def _show_frame(self) -> None:
        self._geometry = None
        self.drawing.stop()
        if self._playhead.drawing_milliseconds:
            self.drawing.setDuration(self._playhead.drawing_milliseconds)
            self.drawing.start()
        self.update()

    def _tip(self, point: QPointF) -> str:
        geometry = self.table()
        if geometry is None or (spot := geometry.spot_at(point - self.origin(geometry))) is None:
            return ""
        return plain_tooltip(description(geometry.scene, spot))
