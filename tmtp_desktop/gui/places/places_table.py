"""The table of places, with the controls that set the role and the amount of several at once."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QTableView, QWidget

from tmtp_desktop.gui.places.places_model import CHECK, NAME, POINT, PlacesModel, with_amount
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import OneLine
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text
from tmtp_desktop.gui.widgets.read_only_table import ReadOnlyTable
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted

_LETTERS_WIDE = {NAME: 32, POINT: 26, CHECK: 40}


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
