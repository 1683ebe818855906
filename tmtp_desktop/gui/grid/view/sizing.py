"""Fit a grid's rows and columns to what they hold, without measuring every cell."""

from dataclasses import dataclass, replace
from heapq import nlargest
from itertools import accumulate
from math import inf
from typing import NamedTuple, Self

import numpy as np
from PySide6.QtCore import QPoint, QSize
from PySide6.QtGui import QFont, QFontMetrics

from tmtp_desktop.gui.grid.cells import Field, Grid, Part, heading, is_coordinate
from tmtp_desktop.gui.grid.view.axis import Axis
from tmtp_desktop.gui.grid.view.look import Style
from tmtp_desktop.gui.grid.view.model import GridModel
from tmtp_desktop.model.decimals import decimals_needed
from tmtp_desktop.model.fields import LineField
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import number

CROWDED_SCALE = 0.85
"""The size of the names along the top where the longest is wider than its column."""

_REACH_PIXELS = 4
_FROZEN_SHARE = 0.36
_SAMPLE = 20


class ChosenWidths(NamedTuple):
    """The user's widths for the two kinds of name, in ems so that they zoom. None is automatic."""

    side: float | None = None
    top: float | None = None


AUTOMATIC = ChosenWidths()
WHOLE_NAMES = ChosenWidths(inf, inf)


@dataclass(frozen=True)
class Widths:
    """The pixels that a grid's texts need, whatever the room. `em` is a line's height."""

    em: int
    side_names: int
    top_names: int
    routes: int
    tail: tuple[int, ...]
    chosen: ChosenWidths

    @classmethod
    def of(cls, model: GridModel, font: QFont, chosen: ChosenWidths) -> Self:
        grid, bold = model.grid, QFont(font)
        bold.setBold(True)
        metrics = QFontMetrics(bold)
        em = metrics.height()
        samples = [_sample(grid.problem.lines(side)) for side in Side]

        def width(texts: list[str]) -> int:
            return max(map(metrics.horizontalAdvance, nlargest(5, texts, key=len)), default=0) + em

        def field_width(side: Side, field: Field) -> int:
            cells = (grid.address(side, line, field) for line in samples[side])
            ornament = em // 2 if field in (Part.RELATION, Part.TOTAL) else 0
            # What a blank means may be cut, where it would widen every column of routes.
            may_cut = side is not grid.down and isinstance(field, LineField)
            looks = map(model.look, cells)
            texts = [text for text, style, _ in looks if not (may_cut and style is Style.FAINT)]
            return width(texts) + ornament

        down, along = grid.sides
        numbers = width(_longest_numbers(model)) + (em if grid.table is Table.PLAN else 0)
        limits = [field_width(along, field) for field in grid.tails[along]]
        headings = [
            grid.heading_at((0, 0)),
            *(heading(field, along) for field in grid.tails[along]),
        ]
        return cls(
            em,
            max(field_width(down, Part.NAME), width(headings)),
            field_width(along, Part.NAME),
            max(numbers, *limits, 4 * em),
            tuple(
                max(field_width(down, field), width([heading(field, down)]), 4 * em)
                for field in grid.tails[down]
            ),
            chosen,
        )


class ColumnGrip(NamedTuple):
    """The border after the names down the side and `columns` others, which share one width."""

    columns: int

    @classmethod
    def at(cls, axes: tuple[Axis, Axis], point: QPoint) -> "ColumnGrip | None":
        rows, across = axes
        columns, past = divmod(point.x() - across.head + _REACH_PIXELS, across.step)
        is_on_border = 0 <= columns <= across.page and past <= 2 * _REACH_PIXELS
        return cls(columns) if is_on_border and 0 <= point.y() < rows.head else None

    def dragged(self, chosen: ChosenWidths, across: Axis, x: int, em: int) -> ChosenWidths:
        if self.columns == 0:
            return chosen._replace(side=x / em)
        return chosen._replace(top=(x - across.head) / self.columns / em)

    def fitted(self, chosen: ChosenWidths) -> ChosenWidths:
        if self.columns == 0:
            return chosen._replace(side=WHOLE_NAMES.side)
        return chosen._replace(top=WHOLE_NAMES.top)


def fitted_axes(grid: Grid, widths: Widths, room: QSize) -> tuple[Axis, Axis]:
    """The rows and the columns."""
    (down, along), em, names = grid.turn(grid.counts), widths.em, widths.top_names
    loose = _loose(grid.tails[grid.down], widths.tail, room.width())
    columns = _uncut(_columns(widths, along, room.width(), loose))
    second_line = (names - em) * CROWDED_SCALE + 2 * padding(em) >= columns.step
    share = room.height() // (grid.shape[0] + second_line)
    height = min(max(share, lowest_row(em)), round(1.9 * em))
    tail = (height,) * len(grid.tails[grid.down.other])
    loose = _loose(grid.tails[grid.down.other], tail, room.height())
    return _uncut(
        Axis(height + second_line * em, height, down, tail, room.height(), loose)
    ), columns


def scroll_bars_needed(grid: Grid, widths: Widths, room: QSize, bar: int) -> tuple[bool, bool]:
    """Whether rows and columns scroll. One bar takes room, and so can make the other needed.

    A bar is never taken back, as Qt would: the cells adapt to it, and could flicker for ever.
    """
    down = across = False
    for _ in Side:
        rows, columns = fitted_axes(grid, widths, room - QSize(bar * down, bar * across))
        down, across = down or rows.largest_offset > 0, across or columns.largest_offset > 0
    return down, across


def lowest_row(em: int) -> int:
    return round(1.4 * em)


def padding(em: int) -> int:
    return em // 3


def _columns(widths: Widths, count: int, length: int, loose: int) -> Axis:
    """Long names get the room that numbers leave over, or what the user chose. No number is cut."""
    em, chosen = widths.em, widths.chosen
    free = length - sum(widths.tail[: len(widths.tail) - loose])

    def pixels(ems: float, whole: int) -> int:
        return whole if ems == inf else round(ems * em)

    if chosen.side is None:
        head = min(widths.side_names, max(6 * em, length // 4))
    else:
        head = max(3 * em, min(pixels(chosen.side, widths.side_names), 2 * free // 3))
    if chosen.top is None:
        spare = (free - head) // count
        wanted = min(max(widths.top_names, min(spare, 5 * em)), 14 * em)
        step = min(wanted, spare if spare >= widths.routes else 7 * em)
    else:
        step = min(pixels(chosen.top, widths.top_names), free - head)
    return Axis(head, max(widths.routes, step), count, widths.tail, length, loose)


def _loose(fields: tuple[Field, ...], sizes: tuple[int, ...], length: int) -> int:
    """How many optional fields are not frozen: coordinates, and what would crowd the routes."""
    return sum(
        isinstance(field, LineField) and (is_coordinate(field) or end > length * _FROZEN_SHARE)
        for field, end in zip(fields, accumulate(sizes), strict=True)
    )


def _uncut(axis: Axis) -> Axis:
    """Stretch the sections until a whole number are in view: half of 120 would read as 12."""
    step, left_over = divmod(axis.room, axis.page)
    return replace(axis, step=step, head=axis.head + left_over)


def _sample(lines: Lines) -> set[int]:
    """A spread of lines, and those likely to be widest."""
    return {
        *range(0, len(lines), 1 + len(lines) // _SAMPLE),
        *(int(lines.having(relation).argmax()) for relation in Relation),
        _longest(lines.names),
        *(int(np.nan_to_num(each).argmax()) for each in (lines.amounts, *lines.fields.values())),
    }


def _longest(names: tuple[str, ...]) -> int:
    return int(np.fromiter(map(len, names), np.int64, len(names)).argmax())


def _longest_numbers(model: GridModel) -> list[str]:
    """The largest number, with as many decimals as any has."""
    if (values := model.values()) is None:
        return []
    largest, decimals = np.fmax.reduce(values, axis=None, initial=0), decimals_needed(values)
    text = model.route_form()(largest)
    return [
        text
        if ":" in text or " " in text
        else number(int(largest)) + ".000000"[: decimals + bool(decimals)]
    ]
