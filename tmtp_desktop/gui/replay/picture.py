"""Draw a frame with no widget: in the panel, on the clipboard or on a page."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QImage, QPainter

from tmtp_desktop.analysis.replay import Frames
from tmtp_desktop.gui.replay.geometry import Geometry, fit
from tmtp_desktop.gui.replay.key_painter import paint_key
from tmtp_desktop.gui.replay.loop_painter import LoopPainter
from tmtp_desktop.gui.replay.table_painter import TablePainter
from tmtp_desktop.gui.widgets.pens import LEFT, WRAPPED, Pens
from tmtp_desktop.solver.solution import Solution

_IMAGE_SCALE = 2  # sharp on a slide, and on a dense screen


def paint_table(painter: QPainter, geometry: Geometry, progress: float = 1.0) -> None:
    """The table with its loop and its key, from the painter's origin."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    table, loop = TablePainter(painter, geometry), LoopPainter(painter, geometry, progress)
    table.paint_ground()
    loop.paint_arrows()
    table.paint_figures()
    loop.paint_chips()
    paint_key(painter, geometry)
    painter.restore()


def step_pictures(solution: Solution, font: QFont, size: QSizeF) -> Iterator["StepPicture"]:
    frames = Frames.of(solution)
    return (StepPicture(frames, index, font, size) for index in range(len(frames)))


class StepPicture:
    """A frame's heading, sentence and table, in dark ink for white paper.

    The table takes at most about `size`, in `font`'s pixels, and shows fewer lines if it must.
    """

    def __init__(self, frames: Frames, index: int, font: QFont, size: QSizeF) -> None:
        width = size.width()
        self._pens = pens = Pens.on_paper(font)
        self._heading = f"{frames.counter(index)} · {frames.heading(index)}"
        self._sentence = " ".join(frames.sentences(index))
        self._geometry = fit(frames, index, size, pens)
        self._text = QRectF(
            0, 1.8 * pens.em, width, pens.plain.wrapped_height(self._sentence, width)
        )
        self._table_top = math.ceil(self._text.bottom() + 0.7 * pens.em)
        self.width, self.height = width, self._table_top + self._geometry.height

    def paint(self, painter: QPainter) -> None:
        pens = self._pens
        painter.save()
        heading = QRectF(0, 0, self.width, 1.6 * pens.em)
        pens.bold.write(painter, heading, self._heading, pens.ink, LEFT)
        painter.setFont(pens.plain.font)
        painter.drawText(self._text, WRAPPED, self._sentence)
        painter.translate(0, self._table_top)
        paint_table(painter, self._geometry)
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
