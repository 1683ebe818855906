"""Draw a step's loop: arrows from chip to chip, growing out of the cell that it relieves."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from tmtp_desktop.gui.replay.excerpt import Arm, Spot
from tmtp_desktop.gui.replay.geometry import Geometry
from tmtp_desktop.gui.replay.scene import LineState, RouteState
from tmtp_desktop.gui.widgets.pens import Pens, centred, pill, stroke

_Leg = tuple[QLineF, Spot | None]
"""An arrow, and the chip that it points at if that is shown."""


def theta_tag(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    """The mark on the cell or line that kept θ from being larger."""
    _tag(painter, centre, pens, "θ", pens.ink)


def terminal_tag(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    _tag(painter, centre, pens, "T", pens.colours.proof)


def dead_end_tag(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    _tag(painter, centre, pens, "×", pens.colours.loss)


def _tag(painter: QPainter, centre: QPointF, pens: Pens, letter: str, colour: QColor) -> None:
    rect = centred(centre, 1.15 * pens.em, 1.15 * pens.em)
    pill(painter, rect, colour, stroke(pens.paper, 1))
    pens.small_bold.write(painter, rect.translated(0, -0.04 * pens.em), letter, pens.paper)


class LoopPainter:
    """`progress` runs from 0, with only the first cell marked, to 1, with the loop whole."""

    def __init__(self, painter: QPainter, geometry: Geometry, progress: float) -> None:
        self._painter, self._geometry, self._pens = painter, geometry, geometry.pens
        self._scene = geometry.scene
        self._drawn: list[_Leg] = []
        self._reached: set[Spot | None] = set()
        self._is_whole = progress >= 1
        for arm in self._scene.arms:
            self._follow(arm, progress)

    def paint_arrows(self) -> None:
        for line, target in self._drawn:
            if target is None:
                self._dots(line)
            else:
                self._arrow(line, is_open_end=target not in self._scene.routes)

    def paint_chips(self) -> None:
        spots = dict.fromkeys(spot for arm in self._scene.arms for spot in arm.spots)
        for spot in spots:
            self._chip(spot)
        for spot in spots if self._is_whole else ():
            state, chip = self._scene.at(spot), self._geometry.chip(spot)
            # Beside the times, an upper corner would hide that of a cell.
            is_low = isinstance(state, RouteState) and not self._geometry.is_stacked
            corner = chip.bottomRight() if is_low else chip.topRight()
            if state.sets_theta:
                theta_tag(self._painter, corner, self._pens)
            if isinstance(state, RouteState) and state.is_terminal:
                inset = QPointF(-0.7, 0.7) * self._pens.em
                terminal_tag(
                    self._painter, self._geometry.cell(*spot).topRight() + inset, self._pens
                )
            if isinstance(state, LineState) and state.is_dead_end:
                dead_end_tag(self._painter, corner, self._pens)

    def _follow(self, arm: Arm, progress: float) -> None:
        """Each arm keeps its own even speed, so that both ends arrive together."""
        legs: list[_Leg] = [(self._between(*pair), pair[1]) for pair in pairwise(arm.spots)]
        if arm.onward is not None:
            legs.append((self._stub(arm.spots[-1], arm.onward), None))
        left = progress * sum(line.length() for line, _ in legs)
        self._reached.add(arm.spots[0])
        for line, target in legs:
            arrives = self._is_whole or left >= line.length()
            if not arrives:
                line.setLength(left)
            if line.length() >= 1:
                self._drawn.append((line, target))
            if not arrives:
                return
            self._reached.add(target)
            left -= line.length()

    def _arrow(self, line: QLineF, *, is_open_end: bool) -> None:
        painter, pens, colour = self._painter, self._pens, self._pens.colours.accent
        head = min(0.66 * pens.em, line.length())
        way = (line.p2() - line.p1()) / line.length()
        neck, wing = line.p2() - way * head, QPointF(-way.y(), way.x()) * head * 0.55
        pen = stroke(colour, 0.17 * pens.em)
        if self._scene.has_penalties:
            # A band, because dashes between the entries of a reduced table read as minus signs.
            pen = stroke(pens.wash(colour), 0.5 * pens.em)
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        elif is_open_end:
            pen.setDashPattern([1.6, 2.2])
        painter.setPen(pen)
        painter.drawLine(line.p1(), neck)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon([line.p2(), neck + wing, neck - wing])

    def _dots(self, line: QLineF) -> None:
        self._painter.setPen(stroke(self._pens.colours.accent, 0.2 * self._pens.em))
        self._painter.drawPoints([line.pointAt(share) for share in (0.3, 0.65, 1)])

    def _between(self, here: Spot, there: Spot) -> QLineF:
        way = QPointF(_sign(there[1] - here[1]), _sign(there[0] - here[0]))
        chip = self._geometry.chip
        return QLineF(_edge(chip(here), way), _edge(chip(there), -way) - way)

    def _stub(self, last: Spot, onward: tuple[int, int]) -> QLineF:
        """Where the loop goes on to a line that is not shown."""
        way = QPointF(onward[1], onward[0])
        start = _edge(self._geometry.chip(last), way)
        return QLineF(start, start + way * self._pens.em * (0.9 if onward[0] else 1.2))

    def _chip(self, spot: Spot) -> None:
        pens, chip = self._pens, self._geometry.chip(spot)
        colour = pens.colours.gain if self._scene.at(spot).sign > 0 else pens.colours.loss
        if spot not in self._reached:
            pill(self._painter, chip, pens.paper, stroke(pens.tint(colour, 0.3), 1))
            ink = pens.tint(colour, 0.4)
        elif spot in self._scene.routes:
            pill(self._painter, chip, colour)
            ink = pens.paper
        else:
            pill(self._painter, chip, pens.tint(colour, 0.12), stroke(colour, 1.4))
            ink = colour
        pens.small_bold.write(self._painter, chip, self._geometry.label(spot), ink)


def _sign(value: int) -> int:
    return (value > 0) - (value < 0)


def _edge(chip: QRectF, way: QPointF) -> QPointF:
    return chip.center() + QPointF(way.x() * chip.width(), way.y() * chip.height()) / 2
