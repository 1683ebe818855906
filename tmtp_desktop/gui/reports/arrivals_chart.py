"""The chart of how much has arrived by each moment."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPen, QPolygonF

from tmtp_desktop.formats.reports.arrivals import arrivals
from tmtp_desktop.gui.reports.pages import (
    ACCENT,
    CENTRE,
    MARKED_CELL,
    RIGHT,
    SMALL,
    TINT,
    WARM,
    Pages,
    width_of,
)
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.text import moment, moment_form, number
from tmtp_desktop.solver.solution import Solution

HEIGHT = 230
_LABEL_HEIGHT = 18
_CLOCK_STEPS = [60 * minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)]
_AIR = 1.06  # the axes run a little past the last arrival


def draw_arrivals(pages: Pages, solution: Solution) -> None:
    """The plan must take some time."""
    moments, amounts = (values.tolist() for values in arrivals(solution))
    time, amount, unit = moments[-1], amounts[-1], solution.problem.time_unit
    amount_ticks = ticks(amount, 4)
    labels_width = max(width_of(number(tick), SMALL) for tick in amount_ticks) + 10
    box = pages.take(HEIGHT)
    plot = box.adjusted(labels_width, 1.5 * _LABEL_HEIGHT, 0, -2 * _LABEL_HEIGHT - 4)

    def at(when: float, arrived: float) -> QPointF:
        x = plot.left() + plot.width() * when / (time * _AIR)
        return QPointF(x, plot.bottom() - plot.height() * arrived / amount)

    stairs = [at(0, 0)]
    for when, before, after in zip(moments, [0, *amounts], amounts, strict=False):
        stairs += [at(when, before), at(when, after)]
    stairs.append(at(time * _AIR, amount))

    painter = pages.painter
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(TINT)
    painter.drawPolygon(QPolygonF([*stairs, plot.bottomRight()]))
    for tick in amount_ticks:
        y = at(0, tick).y()
        pages.rule(plot.left(), plot.right(), y)
        label = QRectF(box.left(), y - 8, labels_width - 8, _LABEL_HEIGHT)
        pages.draw(label, number(tick), SMALL, RIGHT)
    moment_ticks = time_ticks(time, unit)
    form = moment_form(moment_ticks, solution.problem)
    for tick in moment_ticks:
        label = QRectF(at(tick, 0).x() - 60, plot.bottom() + 4, 120, _LABEL_HEIGHT)
        pages.draw(label, form(tick), SMALL, CENTRE)
    below = QRectF(plot.left(), box.bottom() - _LABEL_HEIGHT, plot.width(), _LABEL_HEIGHT)
    pages.draw(
        below, "Time" if solution.problem.starts_at else "Time from the start", SMALL, CENTRE
    )

    painter.setPen(QPen(ACCENT, 2, j=Qt.PenJoinStyle.RoundJoin))
    painter.drawPolyline(stairs)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(WARM)
    painter.drawEllipse(at(time, amount), 4.5, 4.5)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    done = f"Last arrival: {moment(solution.time or 0, solution.problem)}"
    pages.draw(box.adjusted(0, 2, 0, 0), done, MARKED_CELL, RIGHT)


def time_ticks(highest: float, unit: str) -> list[float]:
    """At lengths that are round on a clock, where there is a unit."""
    seconds = highest * SECONDS[unit] if unit else 0
    step = next((each for each in _CLOCK_STEPS if 1 <= seconds / each < 7), None)
    if step is None:
        return ticks(highest, 6 if highest < 1_000_000 else 4)
    return [count * step / SECONDS[unit] for count in range(int(seconds / step + 1e-9) + 1)]


def ticks(highest: float, about: int) -> list[float]:
    """Round values from 0 up to `highest`: multiples of 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(highest / about))
    step = next(power * each for each in (1, 2, 5, 10) if highest / (power * each) <= about * 1.3)
    return [index * step for index in range(math.floor(highest / step + 1e-9) + 1)]
