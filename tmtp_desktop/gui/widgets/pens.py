"""The fonts, colours and small shapes that the drawings of the replay, map and timeline share."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Protocol, Self

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QPainter, QPalette, QPen

from tmtp_desktop.gui.widgets.theme import Colours, mix
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.solver.solution import Solution

LEFT = Qt.AlignmentFlag.AlignLeft.value | Qt.AlignmentFlag.AlignVCenter.value
RIGHT = Qt.AlignmentFlag.AlignRight.value | Qt.AlignmentFlag.AlignVCenter.value
CENTRE = Qt.AlignmentFlag.AlignCenter.value
WRAPPED = Qt.TextFlag.TextWordWrap.value
KEY_HEIGHT = 1.8  # ems
_ONE_LINE = Qt.TextFlag.TextSingleLine.value | Qt.TextFlag.TextDontClip.value


class Picture(Protocol):
    """A drawing for a page. It starts at the painter's origin, and restores the painter."""

    width: float
    height: float

    def paint(self, painter: QPainter) -> None: ...


Illustrator = Callable[[Solution, QFont, QSizeF, ShouldStop | None], Iterator[Picture]]
"""Gives an answer's pictures, if it has any, each of about that size at most."""


class Illustrations(NamedTuple):
    steps: Illustrator
    figures: tuple[Illustrator, ...] = ()


class Face:
    """A font sized in pixels, so that it measures the same on a screen, a picture and a page."""

    def __init__(self, font: QFont, pixels: float, *, bold: bool = False) -> None:
        self.font = QFont(font)
        self.font.setPixelSize(round(pixels))
        self.font.setBold(bold)
        self.metrics = QFontMetricsF(self.font)
        self.width = self.metrics.horizontalAdvance

    def write(
        self,
        painter: QPainter,
        rect: QRectF,
        text: str,
        colour: QColor,
        flags: int = CENTRE,
        elide: Qt.TextElideMode = Qt.TextElideMode.ElideRight,
    ) -> None:
        """One line, shortened if it would not fit."""
        painter.setFont(self.font)
        painter.setPen(colour)
        fitting = self.metrics.elidedText(text, elide, rect.width() + 1)
        painter.drawText(rect, flags | _ONE_LINE, fitting)

    def elided(self, text: str, width: float) -> str:
        return self.metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)

    def wrapped_height(self, text: str, width: float) -> float:
        return self.metrics.boundingRect(QRectF(0, 0, width, 1e6), WRAPPED, text).height()


class Pens:
    """Every length in a drawing is a multiple of `em`, the size of the font."""

    def __init__(self, font: QFont, palette: QPalette, zoom: float = 1) -> None:
        self.em = em = round(QFontInfo(font).pixelSize() * zoom)
        self.plain = Face(font, em)
        self.bold = Face(font, em, bold=True)
        self.small = Face(font, 0.9 * em)
        self.small_bold = Face(font, 0.9 * em, bold=True)
        self.colours = Colours.of(palette)
        self.paper, self.ink = palette.base().color(), palette.text().color()

    @classmethod
    def on_paper(cls, font: QFont) -> Self:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Base, QColor("white"))
        palette.setColor(QPalette.ColorRole.Text, QColor("#1c1f24"))
        return cls(font, palette)

    def tint(self, colour: QColor, share: float) -> QColor:
        return mix(self.paper, colour, share)

    @staticmethod
    def wash(colour: QColor) -> QColor:
        """A tint that lets what is under it show."""
        return QColor(colour.red(), colour.green(), colour.blue(), 40)


Sample = Callable[[QPainter, QPointF, Pens], None]
KeyEntry = tuple[Sample | None, str]
"""A mark, drawn about a point, and what it means. With no mark it is a remark."""


def paint_key(painter: QPainter, pens: Pens, rect: QRectF, entries: Iterable[KeyEntry]) -> None:
    """One centred row. The last entries are dropped where there is no room."""
    em, kept, row = pens.em, list(entries), rect.adjusted(0, 0.2 * pens.em, 0, 0)
    widths = [pens.small.width(text) + (3.1 if sample else 1.4) * em for sample, text in kept]
    while len(widths) > 1 and sum(widths) - 1.4 * em > row.width():
        del kept[-1], widths[-1]
    left = row.left() + max(0.0, (row.width() - sum(widths) + 1.4 * em) / 2)
    for (sample, text), width in zip(kept, widths, strict=True):
        slot = QRectF(left, row.top(), width, row.height())
        if sample is not None:
            sample(painter, QPointF(left + 0.7 * em, row.center().y()), pens)
            slot.adjust(1.7 * em, 0, 0, 0)
        pens.small.write(painter, slot, text, pens.colours.muted if sample else pens.ink, LEFT)
        left += width


def stroke(colour: QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(colour, width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def centred(centre: QPointF, width: float, height: float) -> QRectF:
    return QRectF(centre.x() - width / 2, centre.y() - height / 2, width, height)


def pill(painter: QPainter, rect: QRectF, fill: QColor, outline: QPen | None = None) -> None:
    painter.setPen(outline or Qt.PenStyle.NoPen)
    painter.setBrush(fill)
    painter.drawRoundedRect(rect, rect.height() / 2, rect.height() / 2)


def diamond(painter: QPainter, centre: QPointF, radius: float, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    corners = (0, -radius), (radius, 0), (0, radius), (-radius, 0)
    painter.drawPolygon([centre + QPointF(*corner) for corner in corners])
