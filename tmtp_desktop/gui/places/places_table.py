"""The preview's table of places, which can be corrected or left out, singly or several at once."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QTableView, QWidget

from tmtp_desktop.formats.lists.columns import side_named
from tmtp_desktop.formats.lists.places.listing import NOWHERE, Place
from tmtp_desktop.formats.values.coordinates import parse_pair
from tmtp_desktop.formats.values.numbers import parse_signed
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import OneLine
from tmtp_desktop.gui.widgets.local_numbers import local_format
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text, plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index, ReadOnlyTable
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import loose
from tmtp_desktop.model.roads import Point
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import bare_number, counted

NAME, ROLE, AMOUNT, POINT, CHECK = range(5)
_HEADINGS = ("Name", "Role", "Amount", "Latitude, longitude", "To check")
_LETTERS_WIDE = {NAME: 32, POINT: 26, CHECK: 40}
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


class PlacesTable(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.model = PlacesModel(self.palette())
        self.view = ReadOnlyTable(self.model, "Places")
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.verticalHeader().hide()
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.setSortingEnabled(True)
        self.view.hideColumn(CHECK)
        self._count = OneLine()
        self.roles = [QPushButton(f"&{side.noun.title()}", autoDefault=False) for side in Side]
        self.leave_out = QPushButton("Leave &Out", autoDefault=False)
        self.amount = _AmountBox(placeholderText="Amount each")
        self.amount.setAccessibleName("Amount of each selected place")
        self.amount.setFixedWidth(16 * self.fontMetrics().averageCharWidth())
        self.from_column = QPushButton("A&mounts from Column", autoDefault=False)
        self.from_column.setMenu(menu := QMenu(self))
        self._controls = *self.roles, self.leave_out, self.amount, self.from_column
        top = row(self._count, *self._controls, grow=self._count, spacing=6)
        column(top, self.view, into=self, grow=self.view, spacing=6)
        for side, button in zip(Side, self.roles, strict=True):
            button.clicked.connect(lambda _=False, side=side: self.give_role(self.selected, side))
        self.leave_out.clicked.connect(lambda: self.model.leave_out(self.selected))
        self.amount.textEdited.connect(self._give_amount)
        menu.aboutToShow.connect(partial(self._list_columns, menu))
        self.view.selectionModel().selectionChanged.connect(self._follow_selection)
        self.model.modelReset.connect(self._follow_selection)

    @property
    def selected(self) -> list[int]:
        spans = self.view.selected_spans()
        return [number for s in spans for number in self.model.order[s.top() : s.bottom() + 1]]

    def fit_columns(self) -> None:
        letter = self.fontMetrics().averageCharWidth()
        for section in range(self.model.columnCount()):
            self.view.setColumnWidth(section, _LETTERS_WIDE.get(section, 14) * letter)
        self.from_column.setVisible(bool(self.model.others))

    def show_remarks(self, remarks: dict[int, str]) -> None:
        self.model.show_remarks(remarks)
        self.view.setColumnHidden(CHECK, not remarks)

    def select(self, numbers: Iterable[int]) -> None:
        wanted, selection = set(numbers), QItemSelection()
        rows = (at for at, number in enumerate(self.model.order) if number in wanted)
        runs = [list(run) for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0])]
        last_column = self.model.columnCount() - 1
        for run in runs:
            selection.select(
                self.model.index(run[0][1], 0), self.model.index(run[-1][1], last_column)
            )
        self.view.selectionModel().select(
            selection, QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        if runs:
            self.view.scrollTo(self.model.index(runs[0][0][1], 0))

    def give_role(self, numbers: list[int], side: Side) -> None:
        """An amount is the likely next step, so typing then goes there."""
        self.model.left_out.difference_update(numbers)
        self.model.change(numbers, lambda place: replace(place, side=side, role=""))
        if any(not self.model.places[number].amount for number in numbers):
            self.ask_amount(numbers)

    def ask_amount(self, numbers: list[int]) -> None:
        self.select(numbers)
        self.amount.setFocus()

    def _give_amount(self, text: str) -> None:
        self.model.change(self.selected, lambda place: with_amount(place, text.strip()))

    def _list_columns(self, menu: QMenu) -> None:
        menu.clear()
        for heading in self.model.others:
            menu.addAction(
                plain_menu_text(heading), partial(self.take_amounts, self.selected, heading)
            )

    def take_amounts(self, numbers: list[int], heading: str) -> None:
        self.model.change(
            numbers, lambda place: replace(place, amount=place.others.get(heading, ""))
        )

    def likely_amounts(self, numbers: list[int]) -> str | None:
        """The heading of the one further column that has a number for each of these places."""
        places = [self.model.places[number] for number in numbers]
        headings = [
            heading
            for heading in self.model.others
            if all(place.others.get(heading, "")[-1:].isdigit() for place in places)
        ]
        return headings[0] if len(headings) == 1 else None

    def _follow_selection(self) -> None:
        count = sum(span.height() for span in self.view.selected_spans())
        hint = "Select places to set their role and amount. Ctrl or Shift selects several."
        self._count.say(f"{counted(count, 'place')} selected" if count else hint)
        self.amount.clear()
        for control in self._controls:
            control.setEnabled(count > 0)


class _AmountBox(QLineEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter ends the amount, and must not end the dialog."""
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()
