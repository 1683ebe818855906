"""The time and load of the plan in each row of the replay. A click or a drag goes there.

It is two outlines, so it is painted here: a chart library would double the time to start.
"""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.gui.replay.labels import brief_moment
from tmtp_desktop.gui.replay.playhead import Playhead
from tmtp_desktop.gui.widgets.pens import LEFT, Pens, centred, pill, stroke
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.text import number
from tmtp_desktop.solver.step import Phase


def outline(values: Floats, width: int) -> Floats:
    """The corners of a staircase of at most `width` stairs, x from 0 to 1. No extreme is lost."""
    edges = np.linspace(0, len(values), min(len(values), width) + 1).astype(np.int64)
    firsts, lasts = values[edges[:-1]], values[edges[1:] - 1]
    highs, lows = (each.reduceat(values, edges[:-1]) for each in (np.maximum, np.minimum))
    left, right = edges[:-1] / len(values), edges[1:] / len(values)
    x = np.stack([left, left, left, left, right], axis=1).ravel()
    y = np.stack([firsts, highs, lows, lasts, lasts], axis=1).ravel()
    corners: Floats = np.stack([x, y], axis=1)
    return corners.compress(np.r_[True, (corners[1:] != corners[:-1]).any(axis=1)], axis=0)


def phase_colour(pens: Pens, phase: Phase) -> QColor:
    colours = pens.colours
    special = {
        Phase.FLEET: colours.proof,
        Phase.START: colours.muted,
        Phase.REPAIR: colours.slowest,
        Phase.REFINE: colours.gain,
    }
    return special.get(phase, colours.accent)


class Chart(QWidget):
    def __init__(self, playhead: Playhead) -> None:
        super().__init__()
        self._playhead = playhead
        self._by_step = self._series = np.empty((2, 0))
        self._longest_time = ""
        self.setAccessibleName("Chart of time and load by step")
        self.setToolTip(
            "Time: when the last delivery arrives. Load: how much arrives then.\n"
            "Click or drag to go to a step."
        )
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        playhead.replaced.connect(self._forget)
        playhead.grew.connect(self.update)
        playhead.moved.connect(self.update)

    def minimumSizeHint(self) -> QSize:
        return QSize(10, 5) * self.fontMetrics().height()

    def plot(self) -> QRectF:
        """The area of the curves, right of their labels."""
        metrics = self.fontMetrics()
        texts = number(self._series[1].max(initial=0)), self._longest_time
        longest = 1.3 * max(map(metrics.horizontalAdvance, texts))
        labels = min(max(4.2 * metrics.height(), longest), self.width() / 2)
        return QRectF(self.rect()).adjusted(labels, 2, -4, -8)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            share = (event.position().x() - self.plot().left()) / self.plot().width()
            self._playhead.go_to_row(int(share * self._series.shape[1]))

    def paintEvent(self, event: QPaintEvent) -> None:
        frames, frame, at = self._playhead.frames, self._playhead.frame, self._playhead.row
        if frames is None or frame is None or not frames.steps:
            return
        self._catch_up(frames)
        time = load = "–"
        if figures := frame.figures:
            time, load = brief_moment(figures[0], frames.problem), number(figures[1])
        self._longest_time = max(self._longest_time, time, key=len)
        pens, plot = Pens(self.font(), self.palette()), self.plot()
        upper = QRectF(plot.left(), plot.top(), plot.width(), plot.height() / 2)
        lanes = (
            ("Time", time, upper, pens.colours.slowest),
            ("Load", load, upper.translated(0, upper.height()), pens.colours.accent),
        )
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._phases(painter, pens)
            x = self._x(at + 0.5)
            painter.setPen(stroke(pens.tint(pens.ink, 0.35), 1))
            painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))
            for values, (name, value, lane, colour) in zip(self._series, lanes, strict=True):
                label = QRectF(0, lane.center().y() - 1.2 * pens.em, plot.left() - 4, 1.2 * pens.em)
                pens.small.write(painter, label, name, pens.colours.muted, LEFT)
                pens.bold.write(painter, label.translated(0, label.height()), value, colour, LEFT)
                self._curve(painter, pens, values, at, lane.adjusted(0, 5, 0, -2), colour)

    def _forget(self) -> None:
        self._by_step = self._series = np.empty((2, 0))
        self._longest_time = ""

    def _catch_up(self, frames: Frames) -> None:
        if self._series.shape[1] == len(indexes := self._playhead.outline.indexes):
            return
        if new := frames.steps[self._by_step.shape[1] :]:
            added = [[step.time for step in new], [step.load for step in new]]
            self._by_step = np.hstack([self._by_step, np.array(added, dtype=float)])
        done = frames.done_at(indexes)
        # The empty table has no time. A 0 for it would flatten the falls that come later.
        first = done[done > 0].min(initial=len(frames.steps))
        self._series = self._by_step[:, np.maximum(done, first) - 1]

    def _x(self, rows: float) -> float:
        count = self._series.shape[1]
        return float(self.plot().left() + self.plot().width() * min(rows, count) / count)

    def _phases(self, painter: QPainter, pens: Pens) -> None:
        """A strip under the curves, in the colours of the list's dots."""
        row_of = self._playhead.outline.row_of
        for phase, span in self._playhead.outline.phases.items():
            left, right = self._x(row_of(span.start)), self._x(row_of(span[-1]) + 1)
            strip = QRectF(left, self.plot().bottom() + 1, max(3, right - left - 2), 3)
            pill(painter, strip, phase_colour(pens, phase))

    def _curve(
        self, painter: QPainter, pens: Pens, values: Floats, at: int, lane: QRectF, colour: QColor
    ) -> None:
        low, high = float(values.min()), float(values.max())
        floor = max(0.0, low - (high - low) / 4) if high > low else 0.0
        scale = lane.height() / (high - floor or 1)
        # Two pixels to a value: a jagged line is slow to stroke, and no finer one can be read.
        corners = outline(values, max(1, int(lane.width()) // 2))
        corners = (corners - (0, floor)) * (lane.width(), -scale) + (lane.left(), lane.bottom())
        points = [QPointF(x, y) for x, y in corners.tolist()]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(pens.wash(colour))
        painter.drawPolygon(QPolygonF([lane.bottomLeft(), *points, lane.bottomRight()]))
        painter.setPen(stroke(colour, 1.6 if len(values) < lane.width() / 4 else 1))
        painter.drawPolyline(QPolygonF(points))
        dot = QPointF(self._x(at + 0.5), lane.bottom() - (values[at] - floor) * scale)
        pill(painter, centred(dot, 8, 8), colour, stroke(pens.paper, 1.5))
