"""A rounded panel whose colour and icon tell at a glance how things stand."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from tmtp_desktop.gui.widgets.icons import icon
from tmtp_desktop.gui.widgets.labels import Tone
from tmtp_desktop.gui.widgets.theme import Colours, mix


class Banner(QWidget):
    """Its layout needs no margins: room for the icon is kept on the left."""

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent, accessibleName=name)
        self._tone: Tone = "muted"
        self.icon_name = "info"
        self.setContentsMargins(46, 5, 10, 5)

    def set_look(self, tone: Tone, icon_name: str) -> None:
        self._tone, self.icon_name = tone, icon_name
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        base = self.palette().base().color()
        colour = getattr(Colours.of(self.palette()), self._tone)
        with QPainter(self) as painter:
            paint_frame(painter, self, colour)
            disc = QRectF(10, self.height() / 2 - 14, 28, 28)
            painter.setBrush(mix(base, colour, 0.25))
            painter.setPen(mix(base, colour, 0.25))
            painter.drawEllipse(disc)
            icon(self.icon_name).paint(painter, disc.adjusted(5, 5, -5, -5).toRect())


def paint_frame(painter: QPainter, widget: QWidget, colour: QColor, tint: float = 0.08) -> None:
    base = widget.palette().base().color()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(mix(base, colour, 0.35))
    painter.setBrush(mix(base, colour, tint))
    painter.drawRoundedRect(QRectF(widget.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
