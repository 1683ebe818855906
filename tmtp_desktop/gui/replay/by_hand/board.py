"""The table to draw on. It has a current cell, and scrolls where the table does not fit."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QGridLayout, QScrollBar, QWidget

from tmtp_desktop.analysis.frame import Frame
from tmtp_desktop.gui.replay.excerpt import Room, Scroll
from tmtp_desktop.gui.replay.geometry import Geometry
from tmtp_desktop.gui.replay.labels import description
from tmtp_desktop.gui.replay.scene import Scene, scene_of
from tmtp_desktop.gui.replay.stage import Stage
from tmtp_desktop.gui.widgets.pens import stroke
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.step import Route

_MOVES = {
    Qt.Key.Key_Up.value: (Side.SOURCES, -1),
    Qt.Key.Key_Down.value: (Side.SOURCES, 1),
    Qt.Key.Key_Left.value: (Side.DESTINATIONS, -1),
    Qt.Key.Key_Right.value: (Side.DESTINATIONS, 1),
}


class Board(Stage):
    """The lines `in_view` come first, and then the others by their last arrival, latest first."""

    def __init__(self, frame: Frame, in_view: Sequence[Sequence[int]]) -> None:
        super().__init__()
        self.setAccessibleName("The table to draw on")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.current: Route = frame.slowest[0]
        used = frame.replay.used(frame.done)
        latest_first = np.argsort(-frame.problem.times[used[:2]], kind="stable")
        self._orders = [
            list(dict.fromkeys([*in_view[side], *used[side][latest_first].tolist(), *range(count)]))
            for side, count in zip(Side, frame.problem.shape, strict=True)
        ]
        self.scroll_bars = (
            QScrollBar(Qt.Orientation.Vertical),
            QScrollBar(Qt.Orientation.Horizontal),
        )
        self.with_scroll_bars = QWidget()
        grid = QGridLayout(self.with_scroll_bars)
        grid.setSpacing(0)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self, 0, 0)
        for side, bar in zip(Side, self.scroll_bars, strict=True):
            grid.addWidget(bar, side, side.other)
            bar.setAccessibleName(side.plural.capitalize())
            bar.valueChanged.connect(self.lay_out_again)
            bar.hide()
        self.clicked.connect(self.go_to)

    def go_to(self, route: Route) -> None:
        """Make the cell current, and bring it into view."""
        self.current = route
        for side, bar in zip(Side, self.scroll_bars, strict=True):
            place = self._orders[side].index(route[side])
            if route[side] not in self._shown(side):  # one line on is enough for an arrow key
                bar.setValue(bar.value() + 1 if place > bar.value() else place)
            if route[side] not in self._shown(side):
                bar.setValue(place)
        if (table := self.table()) is not None and (spot := table.scene.spot_of(route)):
            self.setAccessibleDescription(description(table.scene, spot))
        self.update()

    def table(self) -> Geometry | None:
        if (table := super().table()) is not None:
            for order, bar, shown in zip(
                self._orders, self.scroll_bars, table.scene.shape, strict=True
            ):
                with QSignalBlocker(bar):
                    bar.setRange(0, len(order) - 1 if shown < len(order) else 0)
                    bar.setPageStep(shown)
                bar.setVisible(shown < len(order))
        return table

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.clicked.emit(self.current)
        elif event.key() in _MOVES:
            side, by = _MOVES[event.key()]
            order, route = self._orders[side], list(self.current)
            if len(self._shown(side)) == len(order):
                order = sorted(order)
            route[side] = order[max(0, min(order.index(route[side]) + by, len(order) - 1))]
            self.go_to((route[0], route[1]))
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        down, across = self.scroll_bars
        is_sideways = (
            event.angleDelta().x() or event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        )
        bar = across if is_sideways or down.isHidden() else down
        delta = event.angleDelta().x() or event.angleDelta().y()
        bar.setValue(bar.value() - (delta > 0) + (delta < 0))

    def _shown(self, side: Side) -> Sequence[int]:
        table = self.table()
        return table.scene.indexes[side] if table else ()

    def _scenes(self, frame: Frame) -> Callable[[Room], Scene]:
        scrolls = [
            Scroll(order, bar.value())
            for order, bar in zip(self._orders, self.scroll_bars, strict=True)
        ]
        return partial(scene_of, frame, has_terms=self._has_terms, scrolls=scrolls)

    def _paint(self, painter: QPainter, geometry: Geometry) -> None:
        super()._paint(painter, geometry)
        if spot := geometry.scene.spot_of(self.current):
            pens = geometry.pens
            colour = pens.colours.accent if self.hasFocus() else pens.colours.muted
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(stroke(colour, 0.14 * pens.em))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(geometry.cell(*spot).adjusted(-0.5, -0.5, 1.5, 1.5), 3, 3)
