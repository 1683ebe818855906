"""The preview's table of places, which can be corrected or left out, singly or several at once."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import groupby
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QLineEdit, QPushButton, QTableView, QWidget

from tmtp_desktop.formats.lists.places.place import NOWHERE, Place
from tmtp_desktop.formats.lists.words import side_named
from tmtp_desktop.formats.values.coordinates import parse_pair
from tmtp_desktop.formats.values.numbers import parse_signed
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import OneLine
from tmtp_desktop.gui.widgets.local_numbers import local_format
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index, ReadOnlyTable
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import loose
from tmtp_desktop.model.roads import Point
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import bare_number, counted

NAME, ROLE, AMOUNT, POINT, CHECK = range(5)
_HEADINGS = ("Name", "Role", "Amount", "Latitude, longitude", "To check")
_LETTERS_WIDE = {NAME: 32, POINT: 29, CHECK: 40}
_Role = Qt.ItemDataRole


def with_amount(place: Place, text: str) -> Place:
    """For text that is typed here, and so in this computer's number format."""
    return place.with_amount(text, local_format())


_Change = Callable[[Place], Place]
_Key = tuple[int, str]
"""The number of a place's file, and its row there."""


class PlacesModel(QAbstractTableModel):
    """Places keep their numbers, which index `places`, however the rows are sorted."""

    edited = Signal()

    def __init__(self, colours: QPalette) -> None:
        super().__init__()
        self.places: list[Place] = []
        self.keys: list[_Key] = []
        self.others: list[str] = []
        self.order: list[int] = []
        self._left_out: set[_Key] = set()
        self._changes = defaultdict[_Key, list[_Change]](list)
        self._remarks: dict[int, str] = {}
        self._colours = Colours.of(colours)

    @property
    def kept(self) -> list[int]:
        return [number for number, key in enumerate(self.keys) if key not in self._left_out]

    @property
    def is_edited(self) -> bool:
        return bool(self._changes)

    def show_places(self, files: Sequence[Sequence[Place]]) -> None:
        """What the user has changed holds for the same rows, however they are now read."""
        self.beginResetModel()
        keyed = {(at, place.row): place for at, each in enumerate(files) for place in each}
        if [*keyed] != self.keys:
            self.keys, self.order, self._remarks = [*keyed], [*range(len(keyed))], {}
        self.places = [
            reduce(lambda place, change: change(place), self._changes.get(key, ()), read)
            for key, read in keyed.items()
        ]
        filled = (key for place in self.places for key, text in place.shown.items() if text)
        self.others = list(dict.fromkeys(filled))
        self.endResetModel()
        self.edited.emit()

    def change(self, changes: Mapping[int, _Change]) -> None:
        for number, change in changes.items():
            self._changes[self.keys[number]].append(change)
            self.places[number] = change(self.places[number])
        self._tell()

    def move(self, points: Mapping[int, Point]) -> None:
        self.change({number: partial(Place.at, point=point) for number, point in points.items()})

    def leave_out(self, numbers: Iterable[int]) -> None:
        self._left_out.update(self.keys[number] for number in numbers)
        self._tell()

    def take_back(self, numbers: Iterable[int]) -> None:
        self._left_out.difference_update(self.keys[number] for number in numbers)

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
        is_out = self.keys[number] in self._left_out
        if role == _Role.ForegroundRole and (is_out or column >= CHECK):
            is_remark = column == CHECK and not is_out
            return self._colours.slowest if is_remark else self._colours.muted
        if role == _Role.TextAlignmentRole and column == AMOUNT:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        number, text = self.order[index.row()], str(value).strip()
        if text != self._text(number, index.column()):
            self.take_back([number])
            self.change({number: partial(_typed, column=index.column(), text=text)})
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
        place, is_out = self.places[number], self.keys[number] in self._left_out
        if column > CHECK:
            return place.shown.get(self.others[column - CHECK - 1], "")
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
        return place.at(parse_pair(text))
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
        self.view.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.view.setSortingEnabled(True)
        self.view.hideColumn(CHECK)
        self._count = OneLine()
        self.roles = [QPushButton(f"&{side.noun.title()}", autoDefault=False) for side in Side]
        self.leave_out = QPushButton("Leave &Out", autoDefault=False)
        self.locate = QPushButton("Put on &Map…", autoDefault=False)
        self.amount = _AmountBox(placeholderText="Amount each")
        self.amount.setAccessibleName("Amount of each selected place")
        self.amount.setFixedWidth(16 * self.fontMetrics().averageCharWidth())
        self._controls = *self.roles, self.leave_out, self.locate, self.amount
        top = row(self._count, *self._controls, grow=self._count, spacing=6)
        column(top, self.view, into=self, grow=self.view, spacing=6)
        for side, button in zip(Side, self.roles, strict=True):
            button.clicked.connect(lambda _=False, side=side: self.give_role(self.selected, side))
        self.leave_out.clicked.connect(lambda: self.model.leave_out(self.selected))
        self.amount.textEdited.connect(self._give_amount)
        self.view.selectionModel().selectionChanged.connect(self._follow_selection)
        self.model.modelReset.connect(self._follow_selection)
        self.model.modelReset.connect(self._fit_columns)

    @property
    def selected(self) -> list[int]:
        spans = self.view.selected_spans()
        return [number for s in spans for number in self.model.order[s.top() : s.bottom() + 1]]

    def _fit_columns(self) -> None:
        letter, header = self.fontMetrics().averageCharWidth(), self.view.horizontalHeader()
        for section in range(self.model.columnCount()):
            for_heading = min(header.sectionSizeHint(section), 26 * letter)
            header.resizeSection(section, max(for_heading, _LETTERS_WIDE.get(section, 14) * letter))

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
        self.model.take_back(numbers)
        self.model.change(dict.fromkeys(numbers, lambda place: replace(place, side=side, role="")))
        if any(not self.model.places[number].amount for number in numbers):
            self.ask_amount(numbers)

    def ask_amount(self, numbers: list[int]) -> None:
        self.select(numbers)
        self.amount.setFocus()

    def _give_amount(self, text: str) -> None:
        self.model.change(dict.fromkeys(self.selected, partial(with_amount, text=text.strip())))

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
