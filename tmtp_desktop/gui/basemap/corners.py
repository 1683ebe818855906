"""What lies over a map's corners: the scale bar, the credit for the roads, and a caption."""

import math

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from tmtp_desktop.gui.basemap.ground import Subject
from tmtp_desktop.gui.basemap.viewport import Viewport
from tmtp_desktop.gui.widgets.pens import RIGHT, Pens, centred, pill, stroke
from tmtp_desktop.model.text import number

_LONGEST_BAR = 8  # ems


def scale_bar(viewport: Viewport, longest: float) -> tuple[float, str]:
    """The pixels and the words of a round distance that takes at most `longest`."""
    most = viewport.metres_in_a_pixel * longest
    power = 10.0 ** math.floor(math.log10(most))
    metres = next(power * each for each in (5, 2, 1) if power * each <= most)
    text = f"{number(metres)} m" if metres < 1000 else f"{number(metres / 1000)} km"
    return metres / viewport.metres_in_a_pixel, text


def corner_rects(subject: Subject, viewport: Viewport, pens: Pens) -> list[QRectF]:
    """Where the scale bar, the credit and the caption go."""
    em, height = pens.em, 1.4 * pens.em
    length, distance = scale_bar(viewport, _LONGEST_BAR * em)
    top, credit = viewport.height - height, pens.small.width(_credit(subject)) + em
    caption = min(pens.bold.width(subject.caption) + em, viewport.width) * bool(subject.caption)
    return [
        QRectF(0, top, length + pens.small.width(distance) + 1.6 * em, height),
        QRectF(viewport.width - credit, top, credit, height),
        QRectF(0, 0, caption, 1.7 * em),
    ]


def paint_corners(
    painter: QPainter, subject: Subject, viewport: Viewport, pens: Pens, hint: str = ""
) -> None:
    em, (bar, credit, caption) = pens.em, corner_rects(subject, viewport, pens)
    for rect in bar, credit, caption:
        painter.fillRect(rect, pens.paper)
    pens.small.write(painter, credit, _credit(subject), pens.colours.muted)
    pens.bold.write(painter, caption, subject.caption, pens.ink)
    if hint:
        width = min(pens.bold.width(hint) + 2 * em, viewport.width)
        rect = centred(QPointF(viewport.width / 2, 1.4 * em), width, 2 * em)
        pill(painter, rect, pens.ink)
        pens.bold.write(painter, rect, hint, pens.paper)
    length, distance = scale_bar(viewport, _LONGEST_BAR * em)
    pens.small.write(painter, bar.adjusted(0, 0, -0.4 * em, 0), distance, pens.ink, RIGHT)
    left, rise = QPointF(0.6 * em, bar.center().y() + 0.2 * em), QPointF(0, -0.4 * em)
    right = left + QPointF(length, 0)
    painter.setPen(stroke(pens.ink, 1.2))
    painter.drawPolyline([left + rise, left, right, right + rise])


def _credit(subject: Subject) -> str:
    return subject.basemap.network.credit if subject.basemap else "Straight lines, not roads"
