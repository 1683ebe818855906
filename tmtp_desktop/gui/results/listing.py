"""Rows of results as a table to sort and copy. Only the rows in sight are put into words."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import isnan
from typing import Any, Self

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QColor, QGuiApplication

from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.gui.widgets.callbacks import contained
from tmtp_desktop.gui.widgets.labels import Tone
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.text import number

BAR_ROLE = Qt.ItemDataRole.UserRole
"""The share of its cell that a bar fills, in a column that has bars."""

_DISPLAY, _TOOLTIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole
_ALIGNMENT, _FOREGROUND = Qt.ItemDataRole.TextAlignmentRole, Qt.ItemDataRole.ForegroundRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True)
class ListingColumn:
    """A number for each row, NaN for none. With `names`, the numbers are positions in them."""

    heading: str
    values: Floats
    write: Callable[[float], str] = number
    tone: Callable[[float], Tone] = lambda _: "plain"
    names: tuple[str, ...] | None = None
    has_bars: bool = False
    is_short: bool = False
    """Its names are a word each, and leave the room to other columns."""

    @classmethod
    def of_names(cls, heading: str, names: Sequence[str]) -> Self:
        return cls(heading, np.arange(len(names), dtype=float), names=tuple(names))

    def text(self, row: int) -> str:
        value = self.values.item(row)
        if self.names is not None:
            return self.names[int(value)]
        return "–" if isnan(value) else self.write(value)

    def colour(self, row: int) -> QColor | None:
        return getattr(Colours.of(QGuiApplication.palette()), self.tone(self.values[row]), None)

    def sort_keys(self) -> Floats | Ints:
        return self.values if self.names is None else _ranks(self.names)[self.values.astype(int)]


def field_of(rows: Sequence[Any], name: str) -> Floats:
    """One field of each row, with NaN for None."""
    return np.array([getattr(row, name) for row in rows], dtype=float)


class ListingModel(QAbstractTableModel):
    """Columns of names come before those of numbers."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.columns: Sequence[ListingColumn] = ()
        self.order: Ints = np.arange(0)
        """Which of the columns' rows stands at each place."""
        self._story: Callable[[int], str] | None = None
        self._sorting = -1, Qt.SortOrder.AscendingOrder

    def show(
        self, columns: Sequence[ListingColumn], story: Callable[[int], str] | None = None
    ) -> None:
        """`story` tells a row in a sentence, for its tooltip."""
        self.beginResetModel()
        self.columns, self._story = columns, story
        self.order = self._sorted_order()
        self.endResetModel()

    def as_text(self, rows: Ints, number_format: NumberFormat) -> str:
        """These rows under their headings, as a spreadsheet takes them from the clipboard."""
        # The clipboard's module brings in the readers of every layout, which would slow the start.
        from tmtp_desktop.formats.paste.clipboard import name_cell, number_rows

        named = [each for each in self.columns if each.names is not None]
        cells = [[name_cell(each.text(row)) for row in rows.tolist()] for each in named]
        if numbers := [each.values[rows] for each in self.columns[len(named) :]]:
            cells.append(number_rows(np.column_stack(numbers), number_format))
        lines = map("\t".join, zip(*cells, strict=True))
        return "\n".join(["\t".join(each.heading for each in self.columns), *lines, ""])

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    @contained
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation is Qt.Orientation.Vertical or not 0 <= section < len(self.columns):
            return None
        if role == _ALIGNMENT:
            # The sort arrow would cover a heading that is set to the right.
            return Qt.AlignmentFlag.AlignCenter if self.columns[section].names is None else _LEFT
        return self.columns[section].heading if role == _DISPLAY else None

    @contained
    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if not index.isValid():
            return None
        column, row = self.columns[index.column()], self.order.item(index.row())
        if role == _DISPLAY:
            return column.text(row)
        if role == _ALIGNMENT:
            return _RIGHT if column.names is None else _LEFT
        if role == _FOREGROUND:
            return column.colour(row)
        if role == _TOOLTIP:
            return plain_tooltip((self._story or column.text)(row))
        return column.values.item(row) if role == BAR_ROLE and column.has_bars else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Ties, and every row for a `column` of -1, keep the order in which they were given."""
        self._sorting = column, order
        self.show(self.columns, self._story)

    def _sorted_order(self) -> Ints:
        column, order = self._sorting
        if not 0 <= column < len(self.columns):
            return np.arange(len(self.columns[0].values) if self.columns else 0)
        keys = self.columns[column].sort_keys()
        return np.argsort(keys if order is Qt.SortOrder.AscendingOrder else -keys, kind="stable")


@lru_cache(maxsize=2)
def _ranks(names: tuple[str, ...]) -> Ints:
    """Each name's place in the alphabet, with D2 before D10."""
    keys = [_DIGITS.sub(lambda digits: digits[0].zfill(12), name.casefold()) for name in names]
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))
