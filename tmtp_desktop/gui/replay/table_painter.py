"""Draw the table of a scene: names, times, totals and penalties. The loop goes on top."""

from itertools import groupby

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from tmtp_desktop.analysis.explanation import MOVED
from tmtp_desktop.gui.replay.excerpt import Spot
from tmtp_desktop.gui.replay.geometry import Geometry, halves
from tmtp_desktop.gui.replay.labels import entry_label, limits_label
from tmtp_desktop.gui.replay.scene import LineState, RouteState
from tmtp_desktop.gui.widgets.pens import CENTRE, LEFT, RIGHT, Pens, centred, diamond, pill, stroke
from tmtp_desktop.model.side import Side

_IN_THE_MIDDLE = Qt.TextElideMode.ElideMiddle  # numbered names differ at the end


def hatch(painter: QPainter, rects: list[QRectF], pens: Pens) -> None:
    """Dim blocked cells. The lines tell them apart in print and without colour."""
    painter.setPen(Qt.PenStyle.NoPen)
    # A pattern brush: stroked lines under a clip take seconds on a dense screen.
    lines = QBrush(pens.tint(pens.ink, 0.15), Qt.BrushStyle.BDiagPattern)
    for brush in (QBrush(pens.tint(pens.ink, 0.05)), lines):
        painter.setBrush(brush)
        painter.drawRects(rects)


class TablePainter:
    def __init__(self, painter: QPainter, geometry: Geometry) -> None:
        self._painter, self._geometry = painter, geometry
        self._scene, self._pens, self._colours = (
            geometry.scene,
            geometry.pens,
            geometry.pens.colours,
        )

    def paint_ground(self) -> None:
        """All that lies under the loop's arrows."""
        geometry, routes = self._geometry, self._scene.routes
        dimmed = [spot for spot, each in routes.items() if each.blocked and not each.is_slowest]
        if dimmed:
            hatch(self._painter, [geometry.cell(*spot) for spot in dimmed], self._pens)
        self._rule()
        for spot, route in routes.items():
            self._route(geometry.cell(*spot), route)
        for side in Side:
            self._headings(side)
            for at, line in enumerate(self._scene.lines[side]):
                self._line(side, at, line)
            self._proof(side)
        corner = geometry.cell(-1, -1).adjusted(0, 0, -0.5 * self._pens.em, 0)
        z_value = self._scene.z_value
        self._pens.small_bold.write(self._painter, corner, z_value, self._colours.proof, RIGHT)

    def paint_figures(self) -> None:
        """What the step leaves as it is. Arrows pass behind these."""
        rows, columns = self._scene.shape
        for spot, route in self._scene.routes.items():
            if route.sign:
                continue
            if route.reduced is not None:
                self._entry(spot, route.reduced)
            if route.amount:
                self._amount(spot, self._pens.tint(self._colours.accent, 0.2))
        margins = [(row, columns) for row in range(rows)]
        for spot in margins + [(rows, column) for column in range(columns)]:
            if not self._scene.at(spot).sign:
                self._amount(spot, self._pens.tint(self._pens.ink, 0.08))

    def _rule(self) -> None:
        geometry, painter, (rows, columns) = self._geometry, self._painter, self._scene.shape
        body, hairline = geometry.body, self._colours.grid_line
        for top in (geometry.cell(row, 0).top() for row in range(1, rows)):
            painter.fillRect(QRectF(body.left(), top, body.width(), 1), hairline)
        for left in (geometry.cell(0, column).left() for column in range(1, columns)):
            painter.fillRect(QRectF(left, body.top(), 1, body.height()), hairline)
        painter.setPen(stroke(self._pens.tint(self._pens.ink, 0.3), 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(body.translated(0.5, 0.5), 2, 2)

    def _route(self, cell: QRectF, route: RouteState) -> None:
        painter, pens, em = self._painter, self._pens, self._pens.em
        face, colour = pens.small, pens.tint(pens.ink, 0.5 if route.blocked else 0.8)
        corner = QRectF(
            cell.left() + 0.35 * em,
            cell.top() + self._geometry.is_stacked,
            cell.width() - 0.7 * em,
            1.2 * em,
        )
        if route.is_slowest:
            face, colour = pens.small_bold, self._colours.slowest
            painter.setPen(stroke(colour, 1.5))
            painter.setBrush(pens.tint(colour, 0.16))
            painter.drawRoundedRect(cell.adjusted(1, 1, 0, 0), 2, 2)
            diamond(painter, cell.topLeft() + QPointF(1, 1), 0.36 * em, colour)
        if self._geometry.has_times:
            face.write(painter, corner, self._label(route.first_arrival), colour, LEFT)
        if limits := limits_label(route):
            corner.moveBottom(cell.bottom() - 1)
            pens.small.write(painter, corner, limits, self._colours.muted, LEFT)

    def _headings(self, side: Side) -> None:
        headings = [MOVED[side], *self._scene.headings[side]]
        if any(line.penalty is not None and line.penalty >= 0 for line in self._scene.lines[side]):
            headings.append("Least" if self._scene.is_reducing else "Penalty")
        for margin, heading in enumerate(headings):
            rect = self._slot(side, -1, margin)
            flags = CENTRE if side is Side.SOURCES else RIGHT
            self._pens.small.write(self._painter, rect, heading, self._colours.muted, flags)

    def _line(self, side: Side, at: int, line: LineState) -> None:
        painter, pens, colours = self._painter, self._pens, self._colours
        is_closed = self._scene.has_penalties and line.penalty is None
        ink = colours.proof if line.in_proof else colours.muted if is_closed else pens.ink
        self._name(side, at, line.name, ink)
        for margin, term in enumerate(line.terms, start=1):
            pens.small.write(painter, self._slot(side, at, margin), term, ink)
        if line.penalty is not None and line.penalty >= 0:
            slot, text = self._slot(side, at, 1 + len(line.terms)), self._label(line.penalty)
            if line.decides:
                width = pens.small_bold.width(text) + 1.2 * pens.em
                pill(painter, centred(slot.center(), width, slot.height()), colours.proof)
            pens.small_bold.write(
                painter, slot, text, pens.paper if line.decides else colours.proof
            )

    def _proof(self, side: Side) -> None:
        """One frame round each run of neighbouring lines."""
        painter, lines = self._painter, self._scene.lines[side]
        painter.setPen(stroke(self._colours.proof, 1.6, Qt.PenStyle.DashLine))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for in_proof, run in groupby(range(len(lines)), key=lambda at: lines[at].in_proof):
            if in_proof:
                ats, far = list(run), self._scene.shape[side.other] - 1
                cells = self._geometry.cell(*_spot(side, ats[0], 0))
                cells |= self._geometry.cell(*_spot(side, ats[-1], far))
                painter.drawRoundedRect(cells.adjusted(-1.5, -1.5, 2.5, 2.5), 4, 4)

    def _name(self, side: Side, at: int, name: str, ink: QColor) -> None:
        painter, pens, em = self._painter, self._pens, self._pens.em
        cell = self._geometry.cell(*_spot(side, at, -1))
        if side is Side.SOURCES:
            rect = self._slot(side, at, 0)  # level with the line's chips
            rect.setCoords(cell.left(), rect.top(), cell.right() - 0.7 * em, rect.bottom())
            pens.bold.write(painter, rect, name, ink, RIGHT, _IN_THE_MIDDLE)
            return
        face, rect = pens.small_bold, cell.adjusted(1, cell.height() - 1.5 * em, -1, 0)
        first, name_left = halves(name)
        if first and face.width(name) > rect.width() and cell.height() > 2 * em:
            face.write(painter, rect.translated(0, -1.05 * em), first, ink)
            name = name_left
        face.write(painter, rect, name, ink, CENTRE, _IN_THE_MIDDLE)

    def _slot(self, side: Side, at: int, margin: int) -> QRectF:
        """The space for a line of text in one of a line's margins, or with -1 for its heading."""
        spot = _spot(side, at, self._scene.shape[side.other] + margin)
        cell, anchor = self._geometry.cell(*spot), self._geometry.anchor(spot)
        em = self._pens.em
        if at >= 0:
            return centred(anchor, cell.width(), 1.3 * em)
        if side is Side.SOURCES:
            return centred(QPointF(anchor.x(), cell.bottom() - 0.75 * em), cell.width(), 1.3 * em)
        return QRectF(cell.left(), anchor.y() - 0.65 * em, cell.width() - 0.7 * em, 1.3 * em)

    def _label(self, time: float) -> str:
        return entry_label(time, self._scene.time_form)

    def _entry(self, spot: Spot, reduced: float) -> None:
        pens, text, rect = self._pens, self._label(reduced), self._geometry.entry(spot)
        leasts = (self._scene.lines[side][spot[side]].penalty for side in Side)
        if reduced not in (leasts if self._scene.is_reducing else [0]):
            pens.plain.write(self._painter, rect, text, pens.ink)
        else:
            proof = self._colours.proof
            pill(self._painter, rect, pens.tint(proof, 0.12), stroke(proof, 1.2))
            pens.bold.write(self._painter, rect, text, proof)

    def _amount(self, spot: Spot, fill: QColor) -> None:
        chip = self._geometry.chip(spot)
        pill(self._painter, chip, fill)
        self._pens.small_bold.write(self._painter, chip, self._geometry.label(spot), self._pens.ink)


def _spot(side: Side, line: int, across: int) -> Spot:
    return (line, across) if side is Side.SOURCES else (across, line)
