"""Text that flows down the pages of a PDF or a printer.

Lengths are pixels at 96 to the inch, as on a screen, so the window's painters draw here too.
Text is only ever drawn as plain text.
"""

from datetime import date
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPagedPaintDevice, QPainter, QTextOption

from tmtp_desktop.formats.values.guarding import tidied
from tmtp_desktop.gui.widgets.pens import Picture
from tmtp_desktop.model.text import day_in_words

RESOLUTION = 96
INK, MUTED, RULE, TINT = map(QColor, ("#1b2330", "#5c6470", "#d9dde3", "#f0f4fa"))
ACCENT, WARM, ALARM = map(QColor, ("#17489c", "#a35200", "#bf2f3a"))

LEFT, RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
CENTRE = Qt.AlignmentFlag.AlignHCenter

_MARGIN, _FOOTER, _TALLEST_PICTURE = 64, 24, 800
# Text is cut at so many characters, so that a paragraph or a row always fits on one page.
_LONGEST_TEXT = 2000
_LONGEST_LABEL = 200


class Style(NamedTuple):
    size: int
    colour: QColor = INK
    bold: bool = False
    longest: int = _LONGEST_LABEL

    @property
    def font(self) -> QFont:
        font = QFont()
        font.setPixelSize(self.size)
        font.setBold(self.bold)
        # Hinting fits letters to a screen's pixels, and spaces them unevenly on paper.
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font


TITLE = Style(28, ACCENT, bold=True)
SHEET_TITLE = Style(22, ACCENT, bold=True)
LEAD = Style(18, bold=True, longest=_LONGEST_TEXT // 2)
HEADING = Style(16, ACCENT, bold=True)
SUBHEADING = Style(13, bold=True)
BODY = Style(13, longest=_LONGEST_TEXT)
CELL = Style(12)
STORY = Style(12, longest=_LONGEST_TEXT // 2)
MARKED_CELL = Style(12, WARM, bold=True)
SMALL = Style(11, MUTED, longest=_LONGEST_TEXT)


class Pages:
    """A cursor that moves down the page, and on to a new one when that is full."""

    def __init__(self, device: QPagedPaintDevice, painter: QPainter, footer: str) -> None:
        """A printer may want only some of the pages. The others are laid out, and not drawn."""
        self.painter = painter
        scale = device.logicalDpiX() / RESOLUTION
        painter.scale(scale, scale)
        self.width = device.width() / scale - 2 * _MARGIN
        self._device, self._footer = device, footer
        self._bottom = device.height() / scale - _MARGIN - _FOOTER
        self._today = day_in_words(date.today())
        self.count, self._has_drawn = 0, False
        self.turn()

    @property
    def room(self) -> float:
        """The height that is left on this page."""
        return self._bottom - self._top

    def skip(self, height: float) -> None:
        self._top += height

    def keep(self, height: float) -> bool:
        """Turn the page unless `height` still fits on it. Tell whether it was turned."""
        if self._top + height <= self._bottom or self._top == _MARGIN:
            return False
        self.turn()
        return True

    def turn(self) -> None:
        self._top: float = _MARGIN
        self.count += 1
        wanted = self._device.pageRanges()
        self._is_wanted = wanted.isEmpty() or wanted.contains(self.count)
        if self._is_wanted and self._has_drawn:
            self._device.newPage()
        self._has_drawn |= self._is_wanted
        self.painter.setClipRect(QRectF())
        self.painter.setClipping(not self._is_wanted)
        self._draw_footer()

    def take(self, height: float) -> QRectF:
        """The next strip of the page, for the caller to draw in."""
        self.keep(height)
        self._top += height
        return QRectF(_MARGIN, self._top - height, self.width, height)

    def heading(self, text: str, keep_with: float = 60) -> None:
        if self._top > _MARGIN:
            self.skip(22)
        self.keep(self.height_of(text, HEADING) + keep_with)
        self.paragraph(text, HEADING)

    def paragraph(self, text: str, style: Style = BODY) -> None:
        self.draw(self.take(self.height_of(text, style)), text, style)
        self.skip(4)

    def picture(self, picture: Picture) -> None:
        """As wide as the page, unless it would then be too tall."""
        scale = min(self.width / picture.width, _TALLEST_PICTURE / picture.height)
        self.skip(10)
        strip = self.take(picture.height * scale)
        if self._is_wanted:
            self.painter.save()
            self.painter.translate(strip.topLeft())
            self.painter.scale(scale, scale)
            picture.paint(self.painter)
            self.painter.restore()
        self.skip(10)

    def draw(self, box: QRectF, text: str, style: Style, align: Qt.AlignmentFlag = LEFT) -> None:
        if self._is_wanted:
            self.painter.setFont(style.font)
            self.painter.setPen(style.colour)
            self.painter.drawText(box, _shown(text, style), _wrapping(align))

    def rule(self, left: float, right: float, y: float) -> None:
        self.painter.fillRect(QRectF(left, y - 0.35, right - left, 0.7), RULE)

    def height_of(self, text: str, style: Style, width: float | None = None) -> float:
        self.painter.setFont(style.font)
        box = QRectF(0, 0, width or self.width, self._bottom)
        return self.painter.boundingRect(box, _shown(text, style), _wrapping(LEFT)).height()

    def _draw_footer(self) -> None:
        box = QRectF(_MARGIN, self._bottom + _FOOTER, self.width, _FOOTER)
        self.rule(box.left(), box.right(), box.top() - 6)
        metrics = QFontMetricsF(SMALL.font)
        text = metrics.elidedText(self._footer, Qt.TextElideMode.ElideMiddle, self.width * 0.65)
        self.draw(box, text, SMALL)
        self.draw(box, f"Made {self._today} · Page {self.count:,}", SMALL, RIGHT)


def width_of(text: str, style: Style) -> float:
    return QFontMetricsF(style.font).horizontalAdvance(text)


def _shown(text: str, style: Style) -> str:
    text = tidied(text)
    return text if len(text) <= style.longest else f"{text[: style.longest]}…"


def _wrapping(align: Qt.AlignmentFlag) -> QTextOption:
    option = QTextOption(align | Qt.AlignmentFlag.AlignAbsolute)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    # Else a sentence that begins with an Arabic or Hebrew name would run backwards.
    option.setTextDirection(Qt.LayoutDirection.LeftToRight)
    return option
