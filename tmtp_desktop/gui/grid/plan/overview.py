"""A heat map of a whole plan, which also shows and moves the part that the grid has in view."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from tmtp_desktop.gui.grid.cells import Item
from tmtp_desktop.gui.grid.plan.shown_plan import ShownPlan
from tmtp_desktop.gui.grid.view.frozen_view import FrozenView
from tmtp_desktop.gui.widgets.theme import Colours, mix
from tmtp_desktop.model.arrays import Floats

_PATCH_PIXELS = 3
_SHADES = 64
_MOST_MARKS = 200


def heat(plan: ShownPlan, shape: tuple[int, int]) -> Floats:
    """What is sent in each patch when the table is cut into `shape` patches."""
    rows, columns = (
        ends * patches // lines
        for ends, patches, lines in zip(plan.ends, shape, plan.problem.shape, strict=True)
    )
    sums = np.bincount(rows * shape[1] + columns, plan.amounts, shape[0] * shape[1])
    return sums.astype(np.float64).reshape(shape)


class Overview(QWidget):
    def __init__(self, view: FrozenView, plan: ShownPlan, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Overview of the plan")
        self.setToolTip(
            "The whole plan, laid out as the grid is.\n"
            "A stronger colour carries more, and ◆ marks the slowest routes. Click to go there."
        )
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setFixedWidth(13 * self.fontMetrics().height())
        self._view, self._plan = view, plan
        self._image: QImage | None = None
        view.scrolled.connect(self.update)
        view.grid_model.modelReset.connect(lambda: self.show_plan(self._plan))

    def show_plan(self, plan: ShownPlan) -> None:
        self._plan, self._image = plan, None
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._image = None

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        self._image = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Go to the nearest used route if one is close: a patch may span many empty cells."""
        point, (rows, columns) = event.position(), self._turn(self._plan.ends)
        height, width = self._turn(self._plan.problem.shape)
        down, across = self.height() / height, self.width() / width
        row = min(max(int(point.y() / down), 0), height - 1)
        column = min(max(int(point.x() / across), 0), width - 1)
        distances = np.hypot((rows - row) * down, (columns - column) * across)
        if distances.min(initial=np.inf) <= 2 * _PATCH_PIXELS:
            nearest = distances.argmin()
            row, column = int(rows[nearest]), int(columns[nearest])
        self._view.go_to((row + 1, column + 1), centred=True)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, palette = Colours.of(self.palette()), self.palette()
        if self._image is None:
            self._image = self._heat_map(colours)
        with QPainter(self) as painter:
            painter.drawImage(self.rect(), self._image)
            painter.setPen(palette.mid().color())
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(palette.text().color(), 1.5))
            rows, columns = (axis.in_view for axis in self._view.axes)
            corners = self._at(rows[0] - 1, columns[0] - 1), self._at(rows[-1], columns[-1])
            frame = QRectF(*corners).adjusted(-3, -3, 3, 3)
            painter.drawRect(frame.intersected(QRectF(self.rect()).adjusted(1, 1, -1, -1)))
            painter.setPen(palette.base().color())
            painter.setBrush(colours.slowest)
            across, down = QPointF(5, 0), QPointF(0, 5)
            slowest = self._plan.slowest
            for route in slowest[:: 1 + len(slowest) // _MOST_MARKS].tolist():
                row, column = self._turn(divmod(route, self._plan.problem.shape[1]))
                at = self._at(row + 0.5, column + 0.5)
                painter.drawPolygon([at - down, at + across, at + down, at - across])

    def _turn(self, pair: tuple[Item, Item]) -> tuple[Item, Item]:
        return self._view.grid_model.grid.turn(pair)

    def _at(self, row: float, column: float) -> QPointF:
        rows, columns = self._turn(self._plan.problem.shape)
        return QPointF(column / columns * self.width(), row / rows * self.height())

    def _heat_map(self, colours: Colours) -> QImage:
        shape, size = self._turn(self._plan.problem.shape), (self.height(), self.width())
        rows, columns = (
            max(1, min(lines, pixels // _PATCH_PIXELS))
            for lines, pixels in zip(shape, size, strict=True)
        )
        sums = heat(self._plan, self._turn((rows, columns)))
        sums = np.ascontiguousarray(sums.transpose(self._turn((0, 1))))
        # The square root keeps small shipments visible beside one very large one.
        shades = np.ceil(np.sqrt(sums / (sums.max() or 1)) * _SHADES).astype(np.uint8)
        base = self.palette().base().color()
        ramp = [mix(base, colours.accent, 0.15 + 0.85 * (n + 1) / _SHADES) for n in range(_SHADES)]
        pixels = np.array([colour.rgb() for colour in (base, *ramp)], dtype=np.uint32)[shades]
        return QImage(pixels.data, columns, rows, QImage.Format.Format_RGB32).copy()
