"""The staircase of efficient plans. Import this late: it brings in pyqtgraph."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from tmtp_desktop.analysis.explanation import total_noun
from tmtp_desktop.analysis.tradeoff import Point
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.theme import Colours, changes_colours, mix
from tmtp_desktop.gui.widgets.ticks import round_step
from tmtp_desktop.model.text import duration_form, number
from tmtp_desktop.solver.solution import Solution

_REACH_PIXELS = 40
_MOST_LARGE_DOTS = 60
# The time axis and the ring's label take this many lines of text, however low the chart is.
_LINES_AROUND_POINTS = 5
_LETTERS_PER_TIME_LABEL = 13
_MOVES = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_PageUp: -10, Qt.Key.Key_PageDown: 10}


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [number(float(f"{value:.12g}")) if value > -spacing / 2 else "" for value in values]


class TradeoffChart(QWidget):
    """A ring marks the plan that the window shows. `current` is its point, if it is efficient."""

    chosen = Signal(object)
    pointed_at = Signal(object)
    """Carries the `Point` near the mouse, or None."""

    def __init__(self) -> None:
        super().__init__(accessibleName="Time against cost", mouseTracking=True)
        self.setAccessibleDescription("Left and Right show the next faster or cheaper plan.")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.current: Point | None = None
        self._points: Sequence[Point] = ()
        self._places = np.empty((0, 2))
        self._solution: Solution | None = None
        self._pointed: Point | None = None
        self._axes = {side: _Axis(side, maxTickLength=0) for side in ("left", "bottom")}
        self._plot = pg.PlotWidget(axisItems=self._axes, enableMenu=False, background=None)
        # All input comes here, so the plot can be neither dragged nor zoomed out of sight.
        self._plot.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._plot.hideButtons()
        self._plot.getPlotItem().setContentsMargins(0, 8, 0, 0)
        for axis in self._axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickTextOffset=5, maxTickLevel=0)
            axis.setTickDensity(1.3)
        self._axes["bottom"].setStyle(hideOverlappingLabels=False)  # or the first would go
        self._stairs = pg.PlotCurveItem(antialias=True)
        self._dots, self._ring, self._halo = (pg.ScatterPlotItem(antialias=True) for _ in range(3))
        self._ring_label = pg.TextItem("this plan", anchor=(-0.15, 1.05))
        for item in (self._stairs, self._halo, self._dots, self._ring, self._ring_label):
            self._plot.addItem(item)
        column(self._plot, into=self, margins=(2, 2, 2, 2))

    def show_points(self, points: Sequence[Point], solution: Solution) -> None:
        self._points, self._solution = tuple(points), solution
        self._places = np.array([(each.time, each.total) for each in points], float).reshape(-1, 2)
        shown = solution.total, solution.exact_time
        self.current = next((p for p in points if (p.total, p.exact_time) == shown), None)
        self._draw()
        if self._pointed not in points:
            self._point_at(None)

    def position_of(self, point: Point) -> QPointF:
        """Where the point is drawn, in this widget's pixels."""
        in_scene = self._plot.getViewBox().mapViewToScene(QPointF(point.time, point.total))
        return QPointF(self._plot.mapFromScene(in_scene) + self._plot.pos())

    def _draw(self) -> None:
        if (solution := self._solution) is None:
            return
        colours, base = Colours.of(self.palette()), self.palette().base().color()
        ring = np.array([(solution.time, solution.total)], float)[: solution.time is not None]
        left, right, bottom = self._frame(np.vstack([self._places, ring]))
        times, totals = self._places.T
        # A total holds from its own time until the next point's.
        corners = np.repeat([*times, right], 2)[1:-1], np.repeat(totals, 2)
        pen, fill = pg.mkPen(colours.accent, width=2), mix(base, colours.accent, 0.09)
        self._stairs.setData(*corners, pen=pen, brush=fill, fillLevel=bottom)
        size = 10 if len(times) <= _MOST_LARGE_DOTS else 4
        self._dots.setData(times, totals, size=size, brush=colours.accent, pen=None)
        self._ring.setData(*ring.T, size=18, brush=None, pen=pg.mkPen(colours.slowest, width=2))
        self._ring_label.setVisible(bool(ring.size))
        self._ring_label.setColor(colours.slowest)
        self._ring_label.setPos(*(ring[0] if ring.size else (0, 0)))
        self._mark_times(left, right, solution.problem.time_unit)
        titles = total_noun(solution.problem).capitalize(), "Time"
        for axis, title in zip(self._axes.values(), titles, strict=True):
            axis.setPen(mix(base, colours.muted, 0.5))
            axis.setTextPen(colours.muted)
            axis.setLabel(title, color=colours.muted.name())

    def _mark_times(self, left: float, right: float, unit: str) -> None:
        room = _LETTERS_PER_TIME_LABEL * self.fontMetrics().averageCharWidth()
        step = round_step((right - left) / max(self.width() / room - 1, 2), unit)
        counts = range(max(math.ceil(left / step), 0), math.floor(right / step) + 1)
        times = [float(f"{count * step:.12g}") for count in counts]
        write = duration_form(times, unit)
        self._axes["bottom"].setTicks([[(time, write(time)) for time in times]])

    def _frame(self, places: np.ndarray) -> tuple[float, float, float]:
        """Fit the view around `places` and the ring's label. Returns its left, right and bottom."""
        low, high = (places.min(axis=0), places.max(axis=0)) if places.size else np.zeros((2, 2))
        span = np.where(high > low, high - low, np.maximum(high / 2, 1))
        lines_high = self.height() / self.fontMetrics().height()
        headroom = max(0.2, 2 / max(lines_high - _LINES_AROUND_POINTS, 1))
        (left, bottom), (right, top) = low - span * (0.07, 0.12), high + span * (0.28, headroom)
        self._plot.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)
        return left, right, bottom

    def _nearest(self, position: QPointF) -> Point | None:
        if not self._points:
            return None
        view = self._plot.getViewBox()
        place = view.mapSceneToView(self._plot.mapToScene(position.toPoint() - self._plot.pos()))
        pixels = np.hypot(*((self._places - (place.x(), place.y())) / view.viewPixelSize()).T)
        return self._points[int(pixels.argmin())] if pixels.min() <= _REACH_PIXELS else None

    def _point_at(self, point: Point | None) -> None:
        if point == self._pointed:
            return
        self._pointed = point
        halo = mix(self.palette().base().color(), Colours.of(self.palette()).accent, 0.3)
        spots = [] if point is None else [{"pos": (point.time, point.total)}]
        self._halo.setData(spots, size=22, brush=halo, pen=None)
        self.setCursor(Qt.CursorShape.PointingHandCursor if point else Qt.CursorShape.ArrowCursor)
        self.pointed_at.emit(point)

    def _choose(self, point: Point) -> None:
        self.current = point  # so that keys pressed in a row move on before each plan is solved
        self.chosen.emit(point)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(self._nearest(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton and (at := self._nearest(event.position())):
            self._choose(at)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        last = len(self._points) - 1
        moves = {**_MOVES, Qt.Key.Key_Home: -last, Qt.Key.Key_End: last + 1}
        move = next((move for key, move in moves.items() if key == event.key()), None)
        if move is None or not self._points:
            super().keyPressEvent(event)
            return
        here = self._points.index(self.current) if self.current else -1
        self._choose(self._points[min(max(here + move, 0), last)])

    def changeEvent(self, event: QEvent) -> None:
        if changes_colours(event):
            self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._draw()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.setPen(Colours.of(self.palette()).used)
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
