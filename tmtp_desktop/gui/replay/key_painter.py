"""Draw the key under the table. It explains only the marks that the scene has."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from tmtp_desktop.gui.replay.geometry import Geometry
from tmtp_desktop.gui.replay.loop_painter import theta_tag
from tmtp_desktop.gui.replay.scene import Blocked
from tmtp_desktop.gui.replay.table_painter import hatch
from tmtp_desktop.gui.widgets.pens import LEFT, Pens, centred, diamond, pill, stroke

_Sample = Callable[[QPainter, QPointF, Pens], None]


def paint_key(painter: QPainter, geometry: Geometry) -> None:
    pens, em, row = (
        geometry.pens,
        geometry.pens.em,
        geometry.key.adjusted(0, 0.4 * geometry.pens.em, 0, 0),
    )
    entries = list(_entries(geometry))
    widths = [pens.small.width(text) + (3.1 if sample else 1.4) * em for sample, text in entries]
    while len(widths) > 1 and sum(widths) - 1.4 * em > row.width():
        del entries[-1], widths[-1]
    left = max(0.0, (row.width() - sum(widths) + 1.4 * em) / 2)
    for (sample, text), width in zip(entries, widths, strict=True):
        rect = QRectF(left, row.top(), width, row.height())
        if sample is not None:
            sample(painter, QPointF(left + 0.7 * em, row.center().y()), pens)
            rect.adjust(1.7 * em, 0, 0, 0)
        pens.small.write(painter, rect, text, pens.colours.muted if sample else pens.ink, LEFT)
        left += width


def _entries(geometry: Geometry) -> Iterator[tuple[_Sample | None, str]]:
    """The most needed come first, since the last are dropped where there is no room."""
    scene = geometry.scene
    routes, lines = list(scene.routes.values()), [*scene.lines[0], *scene.lines[1]]
    if scene.left_out:
        yield None, scene.left_out
    if scene.has_penalties:
        yield _zero, "zero of the reduced table"
    if any(route.is_slowest for route in routes):
        yield _slowest, "slowest route"
    if any(scene.at(spot).sets_theta for arm in scene.arms for spot in arm.spots):
        yield theta_tag, "limits the amount"
    if any(line.in_proof for line in lines):
        yield _proof, "the proof"
    causes = {route.blocked for route in routes if not route.is_slowest}
    if words := [cause.value for cause in Blocked if cause in causes]:
        yield _blocked, " or ".join(words)
    if any(route.amount for route in routes):
        yield _amount, "amount sent"
    if geometry.has_times:
        yield None, f"Corner: time in {scene.time_unit}" if scene.time_unit else "Corner: time"


def _zero(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    colour = pens.colours.proof
    pill(painter, centred(centre, pens.em, pens.em), pens.tint(colour, 0.12), stroke(colour, 1.2))


def _slowest(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    diamond(painter, centre, 0.42 * pens.em, pens.colours.slowest)


def _proof(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    outline = stroke(pens.colours.proof, 1.2, Qt.PenStyle.DashLine)
    pill(painter, centred(centre, 1.4 * pens.em, 0.9 * pens.em), pens.paper, outline)


def _blocked(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    rect = centred(centre, 1.3 * pens.em, pens.em)
    hatch(painter, [rect], pens)
    painter.setPen(stroke(pens.tint(pens.ink, 0.3), 1))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(rect)


def _amount(painter: QPainter, centre: QPointF, pens: Pens) -> None:
    rect = centred(centre, 1.4 * pens.em, 0.9 * pens.em)
    pill(painter, rect, pens.tint(pens.colours.accent, 0.2))
