"""The map's symbols. Each has a shape or a pattern of its own, so none needs its colour."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from tmtp_desktop.gui.widgets.pens import Pens, centred, stroke

_FULL_TURN = 360 * 16


def source(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    painter.setPen(stroke(pens.paper, 1.5))
    painter.setBrush(pens.ink)
    painter.drawRoundedRect(centred(centre, 1.15 * pens.em, 1.15 * pens.em), 2, 2)


def destination(painter: QPainter, centre: QPointF, pens: Pens, size: float = 1) -> None:
    painter.setPen(stroke(pens.paper, 1.2 * size))
    painter.setBrush(pens.tint(pens.ink, 0.8))
    painter.drawEllipse(centre, 0.36 * pens.em * size, 0.36 * pens.em * size)


def short(painter: QPainter, centre: QPointF, pens: Pens, share: float = 0.6) -> None:
    """A ring, as full as the destination's share."""
    rect = centred(centre, pens.em, pens.em)
    painter.setPen(stroke(pens.colours.loss, 1.6))
    painter.setBrush(pens.paper)
    painter.drawEllipse(rect)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(pens.colours.loss)
    painter.drawPie(rect, _FULL_TURN // 4, -round(share * _FULL_TURN))


def cut_off(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    arm = 0.45 * pens.em
    for pen in stroke(pens.paper, 5.5), stroke(pens.colours.loss, 2.6):
        painter.setPen(pen)
        for corner in QPointF(arm, arm), QPointF(arm, -arm):
            painter.drawLine(centre - corner, centre + corner)


def proof(painter: QPainter, centre: QPointF, pens: Pens, size: float = 0.62) -> None:
    painter.setPen(dashed(pens.colours.proof, 1.8, 2))
    painter.setBrush(pens.wash(pens.colours.proof))
    painter.drawEllipse(centre, size * pens.em, size * pens.em)


def closed(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    """The road sign for no entry."""
    painter.setPen(stroke(pens.paper, 1.5))
    painter.setBrush(pens.colours.loss)
    painter.drawEllipse(centre, 0.68 * pens.em, 0.68 * pens.em)
    painter.fillRect(centred(centre, 0.85 * pens.em, 0.24 * pens.em), pens.paper)


def slowed(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    corners = (0, -0.72), (0.7, 0.5), (-0.7, 0.5)
    painter.setPen(stroke(pens.colours.loss, 2))
    painter.setBrush(pens.paper)
    painter.drawPolygon([centre + QPointF(*corner) * pens.em for corner in corners])
    painter.fillRect(centred(centre, 1.6, 0.45 * pens.em), pens.ink)


def dashed(colour: QColor, width: float, dash: float) -> QPen:
    """Dashes are `dash` widths long."""
    pen = QPen(colour, width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.BevelJoin)
    pen.setDashPattern([dash, dash * 0.7])
    return pen


def flow_pens(pens: Pens, width: float, change: float = 0, *, slowest: bool = False) -> list[QPen]:
    """The strokes of a flow, from the lowest up."""
    colours = pens.colours
    if change > 0:
        return [stroke(colours.gain, max(width, 0.6 * pens.em))]
    if change < 0:
        # Narrow and with gaps, since a route that gains often lies under it on the same road.
        edge, core = 0.42 * pens.em, 0.28 * pens.em
        return [dashed(pens.paper, edge, 1.6), dashed(colours.loss, core, 1.6 * edge / core)]
    if slowest:
        width = max(width, 0.36 * pens.em)
        casing = stroke(pens.paper, width + 3)
        return [casing, stroke(colours.slowest, width + 1), dashed(pens.paper, 1.5, 3)]
    # Qt strokes round joins several times slower, and there may be thousands of these.
    return [QPen(pens.tint(colours.accent, 0.8), width, j=Qt.PenJoinStyle.BevelJoin)]


def ring(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    """Round a place that is selected, or under the pointer."""
    painter.setPen(stroke(pens.ink, 2))
    painter.setBrush(pens.wash(pens.colours.accent))
    painter.drawEllipse(centre, 0.95 * pens.em, 0.95 * pens.em)
