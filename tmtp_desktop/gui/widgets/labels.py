"""Labels with a role: headings, quiet remarks, and lines that must not grow."""

from typing import Literal

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QSizePolicy

from tmtp_desktop.gui.widgets.plain_text import PlainLabel, plain_tooltip
from tmtp_desktop.gui.widgets.theme import Colours, changes_colours

Tone = Literal["plain", "muted", "accent", "gain", "loss", "slowest", "proof"]


class TonedLabel(PlainLabel):
    """Plain text in one of the theme's colours, which follows a change between light and dark."""

    _tone: Tone = "plain"

    def __init__(
        self, text: str = "", tone: Tone = "muted", *, bold: bool = False, scale: float = 1.0
    ) -> None:
        super().__init__()
        font = self.font()
        font.setBold(bold)
        if scale != 1:  # else it goes on following its parent's size
            font.setPointSizeF(font.pointSizeF() * scale)
        self.setFont(font)
        self.setForegroundRole(QPalette.ColorRole.WindowText)
        self.say(text, tone)

    def say(self, text: str, tone: Tone | None = None) -> None:
        self.setText(text)
        self._tone = tone or self._tone
        self._tint()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if changes_colours(event):
            self._tint()

    def _tint(self) -> None:
        palette = self.palette()
        is_plain = self._tone == "plain"
        colour = palette.text().color() if is_plain else getattr(Colours.of(palette), self._tone)
        if palette.windowText().color() != colour:
            own = QPalette()
            own.setColor(QPalette.ColorRole.WindowText, colour)
            self.setPalette(own)


class Heading(TonedLabel):
    def __init__(self, text: str = "") -> None:
        super().__init__(text, "plain", bold=True)


class OneLine(TonedLabel):
    """Ends in "…" where it does not fit, and has all of its text as a tooltip."""

    def say(self, text: str, tone: Tone | None = None) -> None:
        super().say(" ".join(text.split()), tone)
        self.setWordWrap(False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.setToolTip(plain_tooltip(text))

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + 2)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)
