"""Draw a frame and its key with no widget: in the panel, on the clipboard or on a page."""

import math
from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QImage, QPainter

from tmtp_desktop.analysis.frame import Frame
from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.gui.replay.geometry import Geometry, fit
from tmtp_desktop.gui.replay.loop_painter import LoopPainter, dead_end_tag, terminal_tag, theta_tag
from tmtp_desktop.gui.replay.scene import Blocked, scene_of
from tmtp_desktop.gui.replay.table_painter import TablePainter, hatch
from tmtp_desktop.gui.widgets.pens import (
    LEFT,
    WRAPPED,
    KeyEntry,
    Pens,
    centred,
    diamond,
    paint_key,
    pill,
    stroke,
)
from tmtp_desktop.model.fields import READY
from tmtp_desktop.model.text import number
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
    paint_key(painter, geometry.pens, geometry.key, _entries(geometry))
    painter.restore()


def step_pictures(
    solution: Solution, font: QFont, size: QSizeF, should_stop: object = None
) -> Iterator["StepPicture"]:
    """Paper has no switch, so these have the paper's terms too."""
    return (StepPicture(frame, font, size, has_terms=True) for frame in Frames.of(solution))


class StepPicture:
    """A frame's heading, sentence and table, in dark ink for white paper.

    The table takes at most about `size`, in `font`'s pixels, and shows fewer lines if it must.
    """

    def __init__(self, frame: Frame, font: QFont, size: QSizeF, *, has_terms: bool = False) -> None:
        width = size.width()
        self._pens = pens = Pens.on_paper(font)
        self._heading = f"{frame.counter} · {frame.heading}"
        self._sentence = " ".join(frame.sentences())
        self._terms = " ".join(frame.terms()) if has_terms else ""
        self._geometry = fit(partial(scene_of, frame, has_terms=has_terms), size, pens)
        self._text = QRectF(
            0, 1.8 * pens.em, width, pens.plain.wrapped_height(self._sentence, width)
        )
        height = pens.plain.wrapped_height(self._terms, width) if self._terms else 0
        self._below = QRectF(0, self._text.bottom() + 0.2 * pens.em, width, height)
        self._table_top = math.ceil(self._below.bottom() + 0.5 * pens.em)
        self.width, self.height = width, self._table_top + self._geometry.height

    def paint(self, painter: QPainter) -> None:
        pens = self._pens
        painter.save()
        heading = QRectF(0, 0, self.width, 1.6 * pens.em)
        pens.bold.write(painter, heading, self._heading, pens.ink, LEFT)
        painter.setFont(pens.plain.font)
        # Else a sentence that begins with an Arabic or Hebrew name would run backwards.
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        painter.drawText(self._text, WRAPPED, self._sentence)
        painter.setPen(pens.colours.proof)
        painter.drawText(self._below, WRAPPED, self._terms)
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


def _entries(geometry: Geometry) -> Iterator[KeyEntry]:
    """The key explains only the marks that the scene has."""
    scene = geometry.scene
    routes, lines = list(scene.routes.values()), [*scene.lines[0], *scene.lines[1]]
    if scene.left_out:
        yield None, scene.left_out
    if scene.has_penalties:
        yield _zero, "least of its line" if scene.is_reducing else "zero of the reduced table"
    if any(line.is_dead_end for line in lines):
        yield dead_end_tag, "cannot end here"
    if any(route.is_terminal for route in routes):
        yield terminal_tag, "terminal cell"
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
        what = "wait and travel time" if READY in scene.problem.sources.fields else "time"
        unit = scene.problem.time_unit if scene.time_form is number else ""
        yield None, f"Corner: {what} in {unit}" if unit else f"Corner: {what}"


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
