"""What makes a map readable: the scale bar, the credit for the roads, and the key."""

import math
from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from tmtp_desktop.gui.map import marks
from tmtp_desktop.gui.map.scene import Scene
from tmtp_desktop.gui.map.viewport import Viewport
from tmtp_desktop.gui.widgets.pens import RIGHT, KeyEntry, Pens, Sample, centred, pill, stroke
from tmtp_desktop.model.text import counted, number

_LONGEST_BAR = 8  # ems


def scale_bar(viewport: Viewport, longest: float) -> tuple[float, str]:
    """The pixels and the words of a round distance that takes at most `longest`."""
    most = viewport.metres_in_a_pixel * longest
    power = 10.0 ** math.floor(math.log10(most))
    metres = next(power * each for each in (5, 2, 1) if power * each <= most)
    text = f"{number(metres)} m" if metres < 1000 else f"{number(metres / 1000)} km"
    return metres / viewport.metres_in_a_pixel, text


def corner_rects(scene: Scene, viewport: Viewport, pens: Pens) -> list[QRectF]:
    """Where the scale bar, the credit and the caption go."""
    em, height = pens.em, 1.4 * pens.em
    length, distance = scale_bar(viewport, _LONGEST_BAR * em)
    top, credit = viewport.height - height, pens.small.width(_credit(scene)) + em
    caption = min(pens.bold.width(scene.caption) + em, viewport.width) * bool(scene.caption)
    return [
        QRectF(0, top, length + pens.small.width(distance) + 1.6 * em, height),
        QRectF(viewport.width - credit, top, credit, height),
        QRectF(0, 0, caption, 1.7 * em),
    ]


def paint_corners(
    painter: QPainter, scene: Scene, viewport: Viewport, pens: Pens, hint: str = ""
) -> None:
    em, (bar, credit, caption) = pens.em, corner_rects(scene, viewport, pens)
    for rect in bar, credit, caption:
        painter.fillRect(rect, pens.paper)
    pens.small.write(painter, credit, _credit(scene), pens.colours.muted)
    pens.bold.write(painter, caption, scene.caption, pens.ink)
    if hint:
        rect = centred(
            QPointF(viewport.width / 2, 1.4 * em), pens.bold.width(hint) + 2 * em, 2 * em
        )
        pill(painter, rect, pens.ink)
        pens.bold.write(painter, rect, hint, pens.paper)
    length, distance = scale_bar(viewport, _LONGEST_BAR * em)
    pens.small.write(painter, bar.adjusted(0, 0, -0.4 * em, 0), distance, pens.ink, RIGHT)
    left, rise = QPointF(0.6 * em, bar.center().y() + 0.2 * em), QPointF(0, -0.4 * em)
    right = left + QPointF(length, 0)
    painter.setPen(stroke(pens.ink, 1.2))
    painter.drawPolyline([left + rise, left, right, right + rise])


def key_entries(scene: Scene) -> Iterator[KeyEntry]:
    """Only the marks that the scene has. The most needed come first."""
    if unplaced := int(np.isnan(scene.positions).any(axis=1).sum()):
        yield None, f"Not shown: {counted(unplaced, 'place')} with no coordinates"
    closures = [barrier.closure for barrier in scene.barriers]
    changes = [flow.change for flow in scene.flows]
    entries: list[tuple[object, Sample, str]] = [
        (True, marks.source, "source"),
        (True, marks.destination, "destination"),
        (max(changes, default=0) > 0, _line(change=1), "gains"),
        (min(changes, default=0) < 0, _line(change=-1), "loses"),
        (scene.cut_off.any(), marks.cut_off, "cut off"),
        ((scene.shares < 1).any(), marks.short, "short"),
        (any(each.is_slowest for each in scene.flows) and not scene.step, _line(True), "slowest"),
        (scene.in_proof.any(), marks.proof, "the proof"),
        (any(each.is_closed for each in closures), marks.closed, "closed"),
        (not all(each.is_closed for each in closures), marks.slowed, "slowed"),
        (scene.flows, _line(), "wider carries more"),
    ]
    yield from ((sample, text) for is_used, sample, text in entries if is_used)


def _line(slowest: bool = False, change: float = 0) -> Sample:
    def sample(painter: QPainter, centre: QPointF, pens: Pens) -> None:
        half = QPointF((0.35 if change > 0 else 0.55) * pens.em, 0)
        for pen in marks.flow_pens(pens, 0.25 * pens.em, change, slowest=slowest):
            painter.setPen(pen)
            painter.drawLine(centre - half, centre + half)

    return sample


def _credit(scene: Scene) -> str:
    return scene.basemap.network.credit if scene.basemap else "Straight lines, not roads"
