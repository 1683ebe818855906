"""The timeline on the screen: it scrolls, stretches, and selects trips by mouse or keyboard."""

import bisect

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.timeline.chart import Chart
from tmtp_desktop.gui.timeline.drawing import Drawing
from tmtp_desktop.gui.widgets.pens import Pens
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.theme import changes_colours
from tmtp_desktop.solver.schedule import Trip

_ZOOM_STEP, _MOST_ZOOM = 1.5, 500
_Key = Qt.Key


class TimelineView(QAbstractScrollArea):
    chosen = Signal(object)
    """The user picked something. Carries a `Selection`."""

    def __init__(self) -> None:
        super().__init__()
        self.drawing: Drawing | None = None
        self.current: Trip | None = None
        self._chart: Chart | None = None
        self._selection = Selection()
        self._zoom = 1.0
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Timeline")

    def show_chart(self, chart: Chart) -> None:
        if self._chart is None or chart.problem.shape != self._chart.problem.shape:
            self._zoom = 1
        self._chart, self.current = chart, None
        self._lay_out()

    def show_selection(self, selection: Selection) -> None:
        """Bring the first of its trips into sight."""
        self._selection, self.current = selection, None
        trips = (trip for row in (self._chart.rows if self._chart else ()) for trip in row.trips)
        if first := next(filter(self.is_selected, trips), None):
            self._reveal(first)
        self.viewport().update()

    def is_selected(self, trip: Trip) -> bool:
        sources, destinations, routes = self._selection
        return trip.vehicle.home in sources or any(
            route in routes or route[1] in destinations for route in trip.routes
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        if (drawing := self.drawing) is None:
            return
        first, hidden = divmod(self.verticalScrollBar().value(), drawing.row_height)
        height = self.viewport().height()
        rows = range(len(drawing.chart.rows))[int(first) :][: int(height / drawing.row_height) + 2]
        with QPainter(self.viewport()) as painter:
            top = drawing.axis_height - hidden
            drawing.paint(painter, rows, top, height, self.is_selected, self.current)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if changes_colours(event) or event.type() == QEvent.Type.FontChange:
            self._lay_out()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        if self.drawing is not None:
            self.drawing.left = self.horizontalScrollBar().value()
        self.viewport().update()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent) and self._chart:
            trip = self._trip_at(QPointF(event.pos()))
            text = plain_tooltip(self._chart.describe(trip)) if trip else ""
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        row = self._row_at(point)
        if self.drawing is not None and row is not None and point.x() < self.drawing.gutter:
            self._choose(None, Selection(sources=frozenset([self.drawing.chart.rows[row].source])))
        else:
            self._choose_trip(self._trip_at(point))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._stretch(_ZOOM_STEP ** (event.angleDelta().y() / 120), event.position().x())
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, drawing = event.key(), self.drawing
        if drawing is None:
            super().keyPressEvent(event)
        elif key in (_Key.Key_Plus, _Key.Key_Equal, _Key.Key_Minus):
            about = drawing.x(self.current.departs) if self.current else drawing.gutter
            self._stretch(1 / _ZOOM_STEP if key == _Key.Key_Minus else _ZOOM_STEP, about)
        elif key == _Key.Key_Escape and self._selection != Selection():
            self._choose_trip(None)
        elif trip := self._trip_for(key, drawing.chart):
            self._choose_trip(trip)
            self._reveal(trip)
        else:
            super().keyPressEvent(event)

    def _trip_for(self, key: int, chart: Chart) -> Trip | None:
        """Left and Right follow a vehicle. Up and Down keep to about the same time."""
        rounds, current = [row.trips for row in chart.rows if row.trips], self.current
        along = {_Key.Key_Left: -1, _Key.Key_Right: 1}
        across = {_Key.Key_Up: -1, _Key.Key_Down: 1}
        ends = {_Key.Key_Home: 0, _Key.Key_End: -1}
        if not rounds or key not in {*along, *across, *ends}:
            return None
        if current is None:
            return rounds[0][0]
        row = next(at for at, trips in enumerate(rounds) if trips[0].vehicle == current.vehicle)
        trips = rounds[row]
        if key in ends:
            return trips[ends[_Key(key)]]
        if key in along:
            place = next(at for at, trip in enumerate(trips) if trip is current) + along[_Key(key)]
            return trips[min(max(place, 0), len(trips) - 1)]
        trips = rounds[min(max(row + across[_Key(key)], 0), len(rounds) - 1)]
        return min(trips, key=lambda trip: abs(trip.departs - current.departs))

    def _choose_trip(self, trip: Trip | None) -> None:
        self._choose(trip, Selection(routes=frozenset(trip.routes if trip else ())))

    def _choose(self, trip: Trip | None, selection: Selection) -> None:
        self.current, self._selection = trip, selection
        self.setAccessibleDescription(self._chart.describe(trip) if trip and self._chart else "")
        self.viewport().update()
        self.chosen.emit(selection)

    def _row_at(self, point: QPointF) -> int | None:
        drawing = self.drawing
        if drawing is None or not (
            drawing.axis_height <= point.y() < self.viewport().height() - drawing.key_height
        ):
            return None
        down = point.y() - drawing.axis_height + self.verticalScrollBar().value()
        row = int(down // drawing.row_height)
        return row if row < len(drawing.chart.rows) else None

    def _trip_at(self, point: QPointF) -> Trip | None:
        """The last to have left by then, since a trip's caption runs on to the next one."""
        drawing, row = self.drawing, self._row_at(point)
        if drawing is None or row is None or point.x() < drawing.gutter:
            return None
        trips = drawing.chart.rows[row].trips
        left = bisect.bisect(trips, drawing.time_at(point.x()), key=lambda trip: trip.departs)
        return trips[left - 1] if left else None

    def _reveal(self, trip: Trip) -> None:
        if (drawing := self.drawing) is None:
            return
        row = next(at for at, each in enumerate(drawing.chart.rows) if trip in each.trips)
        down, across = self.verticalScrollBar(), self.horizontalScrollBar()
        top, left = (
            row * drawing.row_height,
            drawing.x(trip.departs) + drawing.left - drawing.gutter,
        )
        right = left + drawing.x(trip.stops[-1].arrives) - drawing.x(trip.departs)
        down.setValue(
            round(min(top, max(down.value(), top + drawing.row_height - down.pageStep())))
        )
        across.setValue(round(min(left, max(across.value(), right - across.pageStep()))))

    def _stretch(self, factor: float, about: float) -> None:
        """The time at `about` stays where it is."""
        if self.drawing is not None:
            time = self.drawing.time_at(about)
            self._zoom = min(max(self._zoom * factor, 1), _MOST_ZOOM)
            self._lay_out()
            across = self.horizontalScrollBar()
            across.setValue(across.value() + round(self.drawing.x(time) - about))

    def _lay_out(self) -> None:
        if self._chart is None:
            return
        size, pens = self.viewport().size(), Pens(self.font(), self.palette())
        self.drawing = drawing = Drawing(self._chart, pens, size.width(), self._zoom)
        for bar, whole, seen in (
            (self.horizontalScrollBar(), drawing.span, drawing.span / self._zoom),
            (
                self.verticalScrollBar(),
                len(self._chart.rows) * drawing.row_height,
                size.height() - drawing.axis_height - drawing.key_height,
            ),
        ):
            bar.setRange(0, max(0, round(whole - seen)))
            bar.setPageStep(max(1, round(seen)))
            bar.setSingleStep(round(drawing.row_height))
        self.scrollContentsBy(0, 0)
