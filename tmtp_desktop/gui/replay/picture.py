"""Draw a frame with no widget: in the panel, on the clipboard or on a page."""

import math

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPalette

from tmtp_desktop.gui.replay.frames import Frames
from tmtp_desktop.gui.replay.key_painter import paint_key
from tmtp_desktop.gui.replay.layout import Layout, fit
from tmtp_desktop.gui.replay.loop_painter import LoopPainter
from tmtp_desktop.gui.replay.pens import LEFT, WRAPPED, Pens
from tmtp_desktop.gui.replay.table_painter import TablePainter

_IMAGE_SCALE = 2  # sharp on a slide, and on a dense screen


def paint_table(painter: QPainter, layout: Layout, progress: float = 1.0) -> None:
    """The table with its loop and its key, from the painter's origin."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    table, loop = TablePainter(painter, layout), LoopPainter(painter, layout, progress)
    table.paint_ground()
    loop.paint_arrows()
    table.paint_figures()
    loop.paint_chips()
    paint_key(painter, layout)
    painter.restore()


class StepPicture:
    """A frame's heading, sentence and table, in dark ink for white paper.

    It is `width` wide and `height` high, in the units of `font`'s pixels. The table takes at most
    about `most_height`, and shows fewer lines if it must.
    """

    def __init__(
        self, frames: Frames, index: int, font: QFont, width: float, most_height: float
    ) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Base, QColor("white"))
        palette.setColor(QPalette.ColorRole.Text, QColor("#1c1f24"))
        self._pens = pens = Pens(font, palette)
        self._heading = f"{frames.place(index)} · {frames.heading(index)}"
        self._sentence = " ".join(frames.sentences(index))
        self._layout = fit(frames, index, QSizeF(width, most_height), pens)
        self._text = QRectF(
            0, 1.8 * pens.em, width, pens.plain.wrapped_height(self._sentence, width)
        )
        self._table_top = math.ceil(self._text.bottom() + 0.7 * pens.em)
        self.width, self.height = width, self._table_top + self._layout.height

    def paint(self, painter: QPainter) -> None:
        """Draw from the painter's origin, and leave the painter as it was."""
        pens = self._pens
        painter.save()
        heading = QRectF(0, 0, self.width, 1.6 * pens.em)
        pens.bold.write(painter, heading, self._heading, pens.ink, LEFT)
        painter.setFont(pens.plain.font)
        painter.drawText(self._text, WRAPPED, self._sentence)
        painter.translate(0, self._table_top)
        paint_table(painter, self._layout)
        painter.restore()

    def image(self) -> QImage:
        margin = self._pens.em
        size = QSizeF(self.width + 2 * margin, self.height + 2 * margin) * _IMAGE_SCALE
        image = QImage(size.toSize(), QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            painter.scale(_IMAGE_SCALE, _IMAGE_SCALE)
            painter.translate(margin, margin)
            self.paint(painter)
        return image
