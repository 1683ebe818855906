"""The preview's table: a row for each place, which can be corrected or left out."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QPalette

from tmtp_desktop.formats.lists.columns import side_named
from tmtp_desktop.formats.lists.places.listing import NOWHERE, Place
from tmtp_desktop.formats.values.coordinates import parse_pair
from tmtp_desktop.formats.values.numbers import parse_signed
from tmtp_desktop.gui.widgets.local_numbers import local_format
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import loose
from tmtp_desktop.model.roads import Point
from tmtp_desktop.model.text import bare_number

NAME, ROLE, AMOUNT, POINT, CHECK = range(5)
_HEADINGS = ("Name", "Role", "Amount", "Latitude, longitude", "To check")
_Role = Qt.ItemDataRole


def with_amount(place: Place, text: str) -> Place:
    """For text that is typed here, and so in this computer's number format."""
    return place.with_amount(text, local_format())


class PlacesModel(QAbstractTableModel):
    """Places keep their numbers, which index `places`, however the rows are sorted."""

    edited = Signal()

    def __init__(self, colours: QPalette) -> None:
        super().__init__()
        self.places: list[Place] = []
        self.left_out: set[int] = set()
        self.others: list[str] = []
        self.order: list[int] = []
        self._remarks: dict[int, str] = {}
        self._colours = Colours.of(colours)

    @property
    def kept(self) -> list[int]:
        return [number for number in range(len(self.places)) if number not in self.left_out]

    def add(self, places: Sequence[Place]) -> None:
        self.beginResetModel()
        self.order += range(len(self.places), len(self.places) + len(places))
        self.places += places
        filled = (key for place in self.places for key, text in place.others.items() if text)
        self.others = list(dict.fromkeys(filled))
        self.endResetModel()
        self.edited.emit()

    def change(self, numbers: Iterable[int], change: Callable[[Place], Place]) -> None:
        for number in numbers:
            self.places[number] = change(self.places[number])
        self._tell()

    def move(self, points: Mapping[int, Point]) -> None:
        for number, point in points.items():
            self.places[number] = replace(self.places[number], point=point)
        self._tell()

    def leave_out(self, numbers: Iterable[int]) -> None:
        self.left_out.update(numbers)
        self._tell()

    def show_remarks(self, remarks: dict[int, str]) -> None:
        self._remarks = remarks
        self._repaint()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.places)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_HEADINGS) + len(self.others)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if role == _Role.DisplayRole and orientation is Qt.Orientation.Horizontal:
            return (*_HEADINGS, *self.others)[section]
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() < CHECK else flags

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        number, column = self.order[index.row()], index.column()
        if role in (_Role.DisplayRole, _Role.EditRole):
            return self._text(number, column)
        if role == _Role.ToolTipRole:
            return plain_tooltip(self._text(number, column))
        if role == _Role.ForegroundRole and (number in self.left_out or column >= CHECK):
            is_remark = column == CHECK and number not in self.left_out
            return self._colours.slowest if is_remark else self._colours.muted
        if role == _Role.TextAlignmentRole and column == AMOUNT:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        number, text = self.order[index.row()], str(value).strip()
        if text != self._text(number, index.column()):
            self.left_out.discard(number)
            self.change([number], lambda place: _typed(place, index.column(), text))
        return True

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        def key(number: int) -> tuple[bool, float, str]:
            text = self._text(number, column)
            return (
                not text,
                (parse_signed(text) or 0) if text[-1:].isdigit() else math.inf,
                loose(text),
            )

        if column >= 0:
            self.beginResetModel()
            self.order.sort(key=key, reverse=order is Qt.SortOrder.DescendingOrder)
            self.endResetModel()

    def _text(self, number: int, column: int) -> str:
        place, is_out = self.places[number], number in self.left_out
        if column > CHECK:
            return place.others.get(self.others[column - CHECK - 1], "")
        if column == POINT:
            return "" if place.unread else ", ".join(map(bare_number, place.point))
        if column == AMOUNT:
            return place.amount_in(local_format())
        if column == CHECK:
            return "" if is_out else self._remarks.get(number, "")
        if column == ROLE:
            role = place.role if place.side is None else place.side.noun.title()
            return "Left out" if is_out else role
        return place.name

    def _tell(self) -> None:
        self._repaint()
        self.edited.emit()

    def _repaint(self) -> None:
        self.dataChanged.emit(
            self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1)
        )


def _typed(place: Place, column: int, text: str) -> Place:
    if column == NAME:
        return replace(place, name=text)
    if column == ROLE:
        return replace(place, side=side_named(text), role=text)
    if column == AMOUNT:
        return with_amount(place, text)
    try:
        return replace(place, point=parse_pair(text), unread="")
    except InputError as error:
        return replace(place, point=NOWHERE, unread=str(error))
