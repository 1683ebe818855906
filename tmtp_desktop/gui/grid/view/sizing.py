"""Fit a sheet's rows and columns to what they hold, without measuring every cell."""

from dataclasses import replace
from heapq import nlargest

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QFont, QFontMetrics

from tmtp_desktop.gui.grid.sheet import Field, oriented
from tmtp_desktop.gui.grid.view.axis import Axis
from tmtp_desktop.gui.grid.view.model import SheetModel
from tmtp_desktop.model.lines import Lines, Side
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.text import number

_SAMPLE = 40
_DECIMALS = 6
"""A column is not widened for more; the tooltip and the editor have them all."""


def fitted_axes(model: SheetModel, font: QFont, room: QSize) -> tuple[Axis, Axis]:
    """The rows and the columns. Long names get the room that numbers leave over."""
    sheet = model.sheet
    bold = QFont(font)
    bold.setBold(True)
    metrics = QFontMetrics(bold)
    em = metrics.height()
    samples = [_sample(sheet.problem.lines(side)) for side in Side]

    def width(texts: list[str]) -> int:
        return max(map(metrics.horizontalAdvance, nlargest(5, texts, key=len)), default=0) + em

    def field_width(side: Side, across: int) -> int:
        return width([model.look(oriented(side, at + 1, across)).text for at in samples[side]])

    sources, destinations = sheet.counts
    head = max(field_width(Side.SOURCES, 0), width([model.look((0, 0)).text]))
    head = min(head, max(6 * em, room.width() // 4))
    tail = []
    for across, field in enumerate(sheet.tails[Side.SOURCES], start=destinations + 1):
        ornament = em if field in (Field.RELATION, Field.TOTAL) else 0
        heading = width([field.heading(Side.SOURCES)])
        tail.append(max(field_width(Side.SOURCES, across) + ornament, heading, 4 * em))

    numbers = width(_longest_numbers(model)) + (em if sheet.table is Table.PLAN else 0)
    limits = max(field_width(Side.DESTINATIONS, row) for row in range(sources + 1, sheet.shape[0]))
    needed = max(numbers, limits + (0 if sheet.table is Table.PLAN else em // 2), 4 * em)
    spare = (room.width() - head - sum(tail)) // destinations
    names = field_width(Side.DESTINATIONS, 0)
    wanted = min(max(names, min(spare, 5 * em)), 14 * em)
    step = max(needed, min(wanted, spare if spare >= needed else 7 * em))

    name_lines = 2 if names > step else 1
    row_count = sheet.shape[0] + name_lines - 1
    height = min(max(room.height() // row_count, round(1.4 * em)), round(1.9 * em))
    rows = Axis(
        head=height + (name_lines - 1) * em,
        step=height,
        count=sources,
        tail=(height,) * len(sheet.tails[Side.DESTINATIONS]),
        length=room.height(),
    )
    return _uncut(rows), _uncut(Axis(head, step, destinations, tuple(tail), room.width()))


def _uncut(axis: Axis) -> Axis:
    """Stretch the sections until a whole number are in view: half of 120 would read as 12."""
    step, left_over = divmod(axis.window, axis.page)
    return replace(axis, step=step, head=axis.head + left_over)


def _sample(lines: Lines) -> set[int]:
    """A spread of lines, and those likely to be widest."""
    return {
        *range(0, len(lines), 1 + len(lines) // _SAMPLE),
        lines.names.index(max(lines.names, key=len)),
        int(np.nan_to_num(lines.amounts).argmax()),
    }


def _longest_numbers(model: SheetModel) -> list[str]:
    values = model.values()
    if values is None:
        return []
    distinct = np.unique(values[~np.isnan(values)]).tolist()
    longest = nlargest(5, distinct, key=lambda value: len(repr(round(value, _DECIMALS))))
    return [number(round(value, _DECIMALS)) for value in longest]
