"""Fit a sheet's rows and columns to what they hold, without measuring every cell."""

from dataclasses import dataclass, replace
from heapq import nlargest
from math import inf
from typing import NamedTuple, Self

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QFont, QFontMetrics

from tmtp_desktop.gui.grid.sheet import Field, Sheet, oriented
from tmtp_desktop.gui.grid.view.axis import Axis
from tmtp_desktop.gui.grid.view.model import SheetModel
from tmtp_desktop.model.lines import Lines, Side
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.text import number

CROWDED_SCALE = 0.85
"""The size of the destinations' names where the longest is wider than its column."""

_SAMPLE = 40
_DECIMALS = 6
"""A column is not widened for more; the tooltip and the editor have them all."""


class ChosenWidths(NamedTuple):
    """The user's widths for the two kinds of name, in ems so that they zoom. None is automatic."""

    sources: float | None = None
    destinations: float | None = None


AUTOMATIC = ChosenWidths()
WHOLE_NAMES = ChosenWidths(inf, inf)


@dataclass(frozen=True)
class Widths:
    """The pixels that a sheet's texts need, whatever the room. `em` is a line's height."""

    em: int
    source_names: int
    destination_names: int
    routes: int
    tail: tuple[int, ...]
    chosen: ChosenWidths

    @classmethod
    def of(cls, model: SheetModel, font: QFont, chosen: ChosenWidths) -> Self:
        sheet, bold = model.sheet, QFont(font)
        bold.setBold(True)
        metrics = QFontMetrics(bold)
        em = metrics.height()
        samples = [_sample(sheet.problem.lines(side)) for side in Side]

        def width(texts: list[str]) -> int:
            return max(map(metrics.horizontalAdvance, nlargest(5, texts, key=len)), default=0) + em

        def field_width(side: Side, field: Field) -> int:
            across = sheet.across(side, field)
            cells = (oriented(side, line + 1, across) for line in samples[side])
            ornament = em // 2 if field in (Field.RELATION, Field.TOTAL) else 0
            return width([model.look(cell).text for cell in cells]) + ornament

        sources, destinations = Side
        numbers = width(_longest_numbers(model)) + (em if sheet.table is Table.PLAN else 0)
        limits = [field_width(destinations, field) for field in sheet.tails[destinations]]
        return cls(
            em,
            max(field_width(sources, Field.NAME), width([sheet.heading_at((0, 0))])),
            field_width(destinations, Field.NAME),
            max(numbers, *limits, 4 * em),
            tuple(
                max(field_width(sources, field), width([field.heading(sources)]), 4 * em)
                for field in sheet.tails[sources]
            ),
            chosen,
        )


def fitted_axes(sheet: Sheet, widths: Widths, room: QSize) -> tuple[Axis, Axis]:
    """The rows and the columns."""
    (sources, destinations), em, names = sheet.counts, widths.em, widths.destination_names
    columns = _uncut(_columns(widths, destinations, room.width()))
    second_line = (names - em) * CROWDED_SCALE + 2 * padding(em) >= columns.step
    share = room.height() // (sheet.shape[0] + second_line)
    height = min(max(share, lowest_row(em)), round(1.9 * em))
    tail = (height,) * len(sheet.tails[Side.DESTINATIONS])
    rows = Axis(height + second_line * em, height, sources, tail, room.height())
    return _uncut(rows), columns


def scroll_bars_needed(sheet: Sheet, widths: Widths, room: QSize, bar: int) -> tuple[bool, bool]:
    """Whether rows and columns scroll. One bar takes room, and so can make the other needed.

    A bar is never taken back, as Qt would: the cells adapt to it, and could flicker for ever.
    """
    down = across = False
    for _ in Side:
        rows, columns = fitted_axes(sheet, widths, room - QSize(bar * down, bar * across))
        down, across = down or rows.largest_offset > 0, across or columns.largest_offset > 0
    return down, across


def lowest_row(em: int) -> int:
    return round(1.4 * em)


def padding(em: int) -> int:
    return em // 3


def _columns(widths: Widths, count: int, length: int) -> Axis:
    """Long names get the room that numbers leave over, or what the user chose. No number is cut."""
    em, chosen, free = widths.em, widths.chosen, length - sum(widths.tail)

    def pixels(ems: float, whole: int) -> int:
        return whole if ems == inf else round(ems * em)

    if chosen.sources is None:
        head = min(widths.source_names, max(6 * em, length // 4))
    else:
        head = max(3 * em, min(pixels(chosen.sources, widths.source_names), 2 * free // 3))
    if chosen.destinations is None:
        spare = (free - head) // count
        wanted = min(max(widths.destination_names, min(spare, 5 * em)), 14 * em)
        step = min(wanted, spare if spare >= widths.routes else 7 * em)
    else:
        step = min(pixels(chosen.destinations, widths.destination_names), free - head)
    return Axis(head, max(widths.routes, step), count, widths.tail, length)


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
    distinct = sorted(set(values[~np.isnan(values)].round(_DECIMALS).tolist()))
    return [number(value) for value in nlargest(5, distinct, key=lambda value: len(repr(value)))]
