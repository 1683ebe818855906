"""Draw a timeline, on a screen or a page. Shapes tell its parts apart, and colour only helps."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QPainter, QPen

from tmtp_desktop.gui.timeline.chart import Chart, Row
from tmtp_desktop.gui.widgets.pens import (
    KEY_HEIGHT,
    LEFT,
    RIGHT,
    KeyEntry,
    Pens,
    Sample,
    centred,
    paint_key,
)
from tmtp_desktop.model.text import moment
from tmtp_desktop.solver.schedule import Stop, Trip

# In ems.
_ROW, _AXIS, _TRACK, _MARGIN = 2.6, 1.9, 1.7, 0.6
_BAR, _WAIT = 0.62, 0.4
_SHORTEST_CAPTION = 1.6


class Drawing:
    """The axis is at the top, and the rows under it. `zoom` stretches time, from `left` on."""

    def __init__(self, chart: Chart, pens: Pens, width: float, zoom: float = 1) -> None:
        self.chart, self._pens, self.width = chart, pens, width
        em, names = pens.em, chart.problem.sources.names
        self.row_height, self.axis_height = _ROW * em, _AXIS * em
        self.key_height = KEY_HEIGHT * em
        self._numbers = max(pens.plain.width(row.vehicles) for row in chart.rows) + em
        longest = max(pens.bold.width(names[source]) for source, _, _ in chart.rows)
        self.gutter = min(max(longest, 3 * em) + 2 * _MARGIN * em, width / 4) + self._numbers
        self.span = max(width - self.gutter - 2 * em, em) * zoom
        """The length of the whole axis."""
        self.left = 0.0
        """How much of it is scrolled out of sight."""

    def x(self, time: float) -> float:
        return self.gutter + self.span * time / self.chart.end - self.left

    def time_at(self, x: float) -> float:
        return (x - self.gutter + self.left) * self.chart.end / self.span

    def paint(
        self,
        painter: QPainter,
        rows: range,
        top: float,
        height: float,
        is_selected: Callable[[Trip], bool] = lambda _: False,
        current: Trip | None = None,
    ) -> None:
        """Fill `height` with the axis, the `rows` from `top` down, and the key."""
        pens, foot = self._pens, height - self.key_height
        bottom = min(foot, top + len(rows) * self.row_height)
        boxes = [
            (at, QRectF(0, top + k * self.row_height, self.width, self.row_height))
            for k, at in enumerate(rows)
        ]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_axis(painter, bottom)
        paint_key(painter, pens, QRectF(0, foot, self.width, self.key_height), self._key())
        seen = QRectF(QPointF(0, self.axis_height), QPointF(self.width, foot))
        painter.setClipRect(seen, Qt.ClipOperation.IntersectClip)
        for at, box in boxes:
            self._paint_name(painter, at, box)
        painter.setClipRect(seen.adjusted(self.gutter, 0, 0, 0), Qt.ClipOperation.IntersectClip)
        for at, box in boxes:
            self._paint_trips(painter, self.chart.rows[at], box, is_selected, current)
        painter.restore()

    def _paint_axis(self, painter: QPainter, bottom: float) -> None:
        chart, pens, em = self.chart, self._pens, self._pens.em
        heading = QRectF(0, 0, self.gutter - _MARGIN * em, self.axis_height)
        pens.small.write(painter, heading, "Vehicle", pens.colours.muted, RIGHT)
        room = max(pens.small.width(moment(chart.end, chart.problem)), 3 * em) + 2 * em
        first, last = self.time_at(self.gutter), self.time_at(self.width)
        for time in chart.marks(room * chart.end / self.span, first, last):
            x, text = self.x(time), moment(time, chart.problem)
            painter.setPen(QPen(pens.colours.grid_line, 1))
            painter.drawLine(QLineF(x, 0.4 * em, x, bottom))
            if x + pens.small.width(text) + em < self.width:
                label = QRectF(x + 0.3 * em, 0, room, self.axis_height)
                pens.small.write(painter, label, text, pens.colours.muted, LEFT)
        if (x := self.x(chart.done)) >= self.gutter:
            _done(painter, QLineF(x, self.axis_height, x, bottom), pens)

    def _paint_name(self, painter: QPainter, at: int, box: QRectF) -> None:
        pens, rows, margin = self._pens, self.chart.rows, _MARGIN * self._pens.em
        source, vehicles, _ = rows[at]
        if is_first := at == 0 or rows[at - 1].source != source:
            painter.setPen(QPen(pens.tint(pens.ink, 0.3), 1))
            painter.drawLine(QLineF(box.topLeft(), box.topRight()))
        cell = QRectF(margin, box.top(), self.gutter - 2 * margin, box.height())
        pens.plain.write(painter, cell, vehicles, pens.ink, RIGHT)
        # The top row names its source again, so that a long fleet is never without a name.
        if is_first or -0.3 <= (box.top() - self.axis_height) / self.row_height < 0.7:
            name = self.chart.problem.sources.names[source]
            pens.bold.write(
                painter, cell.adjusted(0, 0, margin - self._numbers, 0), name, pens.ink, LEFT
            )

    def _paint_trips(
        self,
        painter: QPainter,
        row: Row,
        box: QRectF,
        is_selected: Callable[[Trip], bool],
        current: Trip | None,
    ) -> None:
        pens, em = self._pens, self._pens.em
        if not row.trips:
            rest = box.adjusted(self.gutter + 0.3 * em, 0, 0, 0)
            pens.small.write(painter, rest, "Not needed", pens.colours.muted, LEFT)
            return
        y, free = box.top() + _TRACK * em, self.x(0)
        ends = [self.x(trip.departs) for trip in row.trips[1:]] + [self.width]
        for trip, end in zip(row.trips, ends, strict=True):
            stop = trip.stops[-1]
            departs, arrives, returns = map(self.x, (trip.departs, stop.arrives, trip.returns))
            if end >= self.gutter and free <= self.width:
                whole = QRectF(departs, box.top() + 2, max(returns - departs, 3), box.height() - 4)
                if is_selected(trip):
                    painter.fillRect(whole, pens.wash(pens.colours.accent))
                if trip is current:
                    painter.setPen(QPen(pens.ink, 1))
                    painter.setBrush(Qt.BrushStyle.NoBrush)
                    painter.drawRect(whole)
                _waiting(painter, max(free, 0), min(departs, self.width), y, pens)
                _returning(painter, max(arrives, 0), min(returns, self.width), y, pens)
                is_last = stop.arrives == self.chart.done
                _driving(painter, departs, arrives, y, pens, is_last=is_last)
                left = max(departs, self.gutter) + 0.2 * em
                room = QRectF(
                    left, box.top() + 0.2 * em, min(end, self.width) - left - 0.2 * em, 1.15 * em
                )
                self._paint_caption(painter, stop, room, is_bold=is_selected(trip))
            if (due := self.chart.due(stop)) is not None:
                _due(painter, arrives, min(self.x(due), self.width + em), y, pens)
            free = returns

    def _paint_caption(self, painter: QPainter, stop: Stop, room: QRectF, *, is_bold: bool) -> None:
        """The amount is left out before the name is cut short."""
        pens, (name, amount) = self._pens, self.chart.caption(stop)
        face = pens.small_bold if is_bold else pens.small
        if room.width() >= _SHORTEST_CAPTION * pens.em:
            face.write(painter, room, name, pens.ink, LEFT)
        rest = room.adjusted(face.width(name) + 0.45 * pens.em, 0, 0, 0)
        if pens.small.width(amount) <= rest.width():
            pens.small.write(painter, rest, amount, pens.colours.muted, LEFT)

    def _key(self) -> list[KeyEntry]:
        def sample(paint: Callable[[QPainter, float, float, float, Pens], None]) -> Sample:
            return lambda on, at, pens: paint(
                on, at.x() - pens.em * 0.7, at.x() + pens.em * 0.7, at.y(), pens
            )

        def due(painter: QPainter, at: QPointF, pens: Pens) -> None:
            _due(
                painter,
                at.x() - 0.7 * pens.em,
                at.x() + 0.3 * pens.em,
                at.y() - 0.6 * pens.em,
                pens,
            )

        def done(painter: QPainter, at: QPointF, pens: Pens) -> None:
            _done(painter, QLineF(at.x(), at.y() - pens.em / 2, at.x(), at.y() + pens.em / 2), pens)

        return [
            (sample(_driving), "Driving"),
            (sample(_returning), "Returning"),
            (sample(_waiting), "Waiting or loading"),
            *([(due, "Due")] if self.chart.has_due_times else []),
            (done, f"Last arrival: {moment(self.chart.done, self.chart.problem)}"),
        ]


def _driving(
    painter: QPainter, left: float, right: float, y: float, pens: Pens, *, is_last: bool = False
) -> None:
    """A solid bar that points to its arrival."""
    half, right = _BAR * pens.em / 2, max(right, left + 2)
    neck = max(left, right - half)
    corners = (left, -half), (neck, -half), (right, 0), (neck, half), (left, half)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(pens.colours.slowest if is_last else pens.colours.accent)
    painter.drawPolygon([QPointF(x, y + down) for x, down in corners])


def _returning(painter: QPainter, left: float, right: float, y: float, pens: Pens) -> None:
    """A dashed line."""
    if left < right:
        painter.setPen(QPen(pens.colours.muted, 1.4, Qt.PenStyle.DashLine, Qt.PenCapStyle.FlatCap))
        painter.drawLine(QLineF(left, y, right, y))


def _waiting(painter: QPainter, left: float, right: float, y: float, pens: Pens) -> None:
    """A hollow box."""
    if right - left >= 1:
        painter.setPen(QPen(pens.colours.muted, 1))
        painter.setBrush(pens.paper)
        painter.drawRect(centred(QPointF((left + right) / 2, y), right - left, _WAIT * pens.em))


def _due(painter: QPainter, arrives: float, due: float, y: float, pens: Pens) -> None:
    """A triangle under the track, with a thread from the arrival that it belongs to."""
    em, colour = pens.em, pens.colours.loss
    foot = y + 0.72 * em
    painter.setPen(QPen(pens.tint(colour, 0.6), 1))
    painter.drawPolyline([QPointF(arrives, y), QPointF(arrives, foot), QPointF(due, foot)])
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    corners = (due, foot - 0.5 * em), (due + 0.33 * em, foot + 1), (due - 0.33 * em, foot + 1)
    painter.drawPolygon([QPointF(*corner) for corner in corners])


def _done(painter: QPainter, line: QLineF, pens: Pens) -> None:
    painter.setPen(QPen(pens.colours.slowest, 1.5))
    painter.drawLine(line)


class TimelinePicture:
    """Some of the rows, for a page."""

    def __init__(self, drawing: Drawing, rows: range) -> None:
        self._drawing, self._rows = drawing, rows
        self.width = drawing.width
        self.height = drawing.axis_height + len(rows) * drawing.row_height + drawing.key_height

    @classmethod
    def all_of(cls, chart: Chart, font: QFont, size: QSizeF) -> Iterator["TimelinePicture"]:
        drawing = Drawing(chart, Pens.on_paper(font), size.width())
        room = size.height() - drawing.axis_height - drawing.key_height
        rows, count = range(len(chart.rows)), max(1, int(room / drawing.row_height))
        return (cls(drawing, rows[first : first + count]) for first in rows[::count])

    def paint(self, painter: QPainter) -> None:
        self._drawing.paint(painter, self._rows, self._drawing.axis_height, self.height)
