"""A plan's shipments as a sortable table. Only the rows in sight are ever put into words."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from operator import itemgetter
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QGuiApplication

from tmtp_desktop.formats.numbers import NumberFormat
from tmtp_desktop.gui.widgets.callbacks import contained
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted, duration, number
from tmtp_desktop.solver.solution import Shipment

SLOWEST_MARK = "◆"

_DISPLAY, _TOOLTIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole
_ALIGNMENT, _FOREGROUND = Qt.ItemDataRole.TextAlignmentRole, Qt.ItemDataRole.ForegroundRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_DIGITS = re.compile(r"\d+")


class Column(IntEnum):
    FROM = 0
    TO = 1
    AMOUNT = 2
    TRIPS = 3
    ARRIVES = 4

    @property
    def field(self) -> int:
        """Its place in a `Shipment`."""
        return Shipment._fields.index(("source", "destination", "amount", "trips", "time")[self])


class ShipmentsModel(QAbstractTableModel):
    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._problem: Problem | None = None
        self._shipments: Sequence[Shipment] = ()
        self._order: Ints = np.arange(0)
        self._sorting = -1, Qt.SortOrder.AscendingOrder
        self._latest = 0.0

    def show(self, problem: Problem | None, shipments: Sequence[Shipment]) -> None:
        self.beginResetModel()
        self._problem, self._shipments = problem, shipments
        self._latest = max(map(itemgetter(Column.ARRIVES.field), shipments), default=0.0)
        self._order = self._sorted_order()
        self.endResetModel()

    def shipment(self, row: int) -> Shipment:
        return self._shipments[self._order.item(row)]

    def as_text(self, rows: Ints, columns: Sequence[Column], number_format: NumberFormat) -> str:
        """These rows under their headings, as a spreadsheet takes them from the clipboard."""
        # The clipboard's module brings in the readers of every layout, which would slow the start.
        from tmtp_desktop.formats.clipboard import name_cell, number_rows

        assert self._problem is not None
        shipments = [self.shipment(row) for row in rows.tolist()]
        fields = itemgetter(*(column.field for column in columns if column > Column.TO))
        numbers = number_rows(np.array(list(map(fields, shipments)), dtype=float), number_format)
        sources, destinations = (self._problem.lines(side).names for side in Side)
        lines = (
            f"{name_cell(sources[each.source])}\t{name_cell(destinations[each.destination])}\t{rest}"
            for each, rest in zip(shipments, numbers, strict=True)
        )
        headings = "\t".join(column.name.title() for column in columns)
        return "\n".join([headings, *lines, ""])

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._shipments)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(Column)

    @contained
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return None
        if role == _ALIGNMENT:
            # The sort arrow would cover a heading that is set to the right.
            return _LEFT if section <= Column.TO else Qt.AlignmentFlag.AlignCenter
        return Column(section).name.title() if role == _DISPLAY else None

    @contained
    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY and index.isValid():
            return self._text(self.shipment(index.row()), Column(index.column()))
        if role == _ALIGNMENT:
            return _LEFT if index.column() <= Column.TO else _RIGHT
        if role == _FOREGROUND and index.column() == Column.ARRIVES:
            is_slowest = self.shipment(index.row()).time == self._latest
            return Colours.of(QGuiApplication.palette()).slowest if is_slowest else None
        if role == _TOOLTIP and index.isValid():
            return plain_tooltip(self._story(self.shipment(index.row())))
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Ties, and every row for a `column` of -1, keep the order of the table."""
        self._sorting = column, order
        self.beginResetModel()
        self._order = self._sorted_order()
        self.endResetModel()

    def _sorted_order(self) -> Ints:
        column, order = self._sorting
        if column < 0 or self._problem is None:
            return np.arange(len(self._shipments))
        keys = np.fromiter(map(itemgetter(Column(column).field), self._shipments), dtype=float)
        if column <= Column.TO:
            keys = _ranks(self._problem.lines(Side(column)).names)[keys.astype(int)]
        return np.argsort(keys if order is Qt.SortOrder.AscendingOrder else -keys, kind="stable")

    def _text(self, shipment: Shipment, column: Column) -> str:
        assert self._problem is not None
        value = shipment[column.field]
        if column <= Column.TO:
            return self._problem.lines(Side(column)).names[int(value)]
        if column is not Column.ARRIVES:
            return number(value)
        time = duration(value, self._problem.time_unit)
        return f"{SLOWEST_MARK} {time}" if value == self._latest else time

    def _story(self, shipment: Shipment) -> str:
        assert self._problem is not None
        source, destination, amount, time, trips = shipment
        unit = self._problem.time_unit
        sent = f"{self._problem.route_name(source, destination)}: {number(amount)}"
        if trips == 1:
            return f"{sent}, arriving at {duration(time, unit)}."
        first = duration(self._problem.times.item(source, destination), unit)
        return (
            f"{sent} in {counted(trips, 'trip')}. "
            f"The first arrives at {first}, and the last at {duration(time, unit)}."
        )


@lru_cache(maxsize=2)
def _ranks(names: tuple[str, ...]) -> Ints:
    """Each name's place in the alphabet, with D2 before D10."""
    keys = [_DIGITS.sub(_padded, name.casefold()) for name in names]
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))


def _padded(digits: re.Match[str]) -> str:
    return digits[0].zfill(12)
