"""Where each part of the problem lies: a range for a table, a column for a route list."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QSpinBox, QWidget

from tmtp_desktop.formats.choices import Choices
from tmtp_desktop.formats.sheets.sheet import Book, column_name
from tmtp_desktop.formats.tables.detect.candidates import NONE, choosing
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Layout
from tmtp_desktop.formats.tables.roles import DEMAND, NAMES, ROLES, SUPPLY, TIMES, Role
from tmtp_desktop.gui.importing.legend import keyed
from tmtp_desktop.model.errors import InputError

_USUAL = (TIMES, *NAMES.values(), SUPPLY, DEMAND)
LISTED_ROLES = (*_USUAL, *(role for role in ROLES if role not in _USUAL))
_MOST_COLUMNS_LISTED = 200


class AreaFields(QWidget):
    """Shows the usual roles, and the others once they have cells."""

    changed = Signal(object)
    """Carries the changes, as `Choices.updated` takes them."""
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._book, self._layout, self._choices, self._sheet = Book("", ()), Layout(), Choices(), 0
        self.ranges = {role: QLineEdit(placeholderText="none") for role in LISTED_ROLES}
        self.columns = {role: QComboBox(minimumContentsLength=8) for role in LISTED_ROLES}
        self.first_row, self.last_row = QSpinBox(), QSpinBox()
        self._labels: dict[Role, QWidget] = {}
        self._row_widgets: list[QWidget] = []
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(1, 1)
        for role in LISTED_ROLES:
            self._add_role(grid, role)
        for text, box in (("First row", self.first_row), ("Last row", self.last_row)):
            label, row = QLabel(text), grid.rowCount()
            label.setBuddy(box)
            box.setKeyboardTracking(False)
            box.valueChanged.connect(self._take_rows)
            grid.addWidget(label, row, 0)
            grid.addWidget(box, row, 1)
            self._row_widgets += [label, box]

    def show_layout(self, book: Book, layout: Layout, choices: Choices, sheet: int) -> None:
        """A range that is typed from now on lies on `sheet`."""
        self._book, self._layout, self._choices, self._sheet = book, layout, choices, sheet
        is_list = layout.arrangement is Arrangement.ROUTE_LIST
        rows = self._rows()
        for role in LISTED_ROLES:
            area = layout.areas.get(role)
            is_shown = (
                area is not None or role in _USUAL or self._chosen_as(role).key in choices.cells
            )
            is_column = is_list and (area is None or self._is_in_the_list(area))
            self._labels[role].setVisible(is_shown)
            self.ranges[role].setVisible(is_shown and not is_column)
            self.ranges[role].setText(self._written(area))
            self.columns[role].setVisible(is_shown and is_column)
            if is_shown and is_column:
                self._list_columns(self.columns[role], area, rows)
        for widget in self._row_widgets:
            widget.setVisible(is_list and TIMES in layout.areas)
        for box, value in ((self.first_row, rows.start + 1), (self.last_row, rows.stop)):
            box.blockSignals(True)
            box.setRange(1, self._book.sheets[sheet].shape[0])
            box.setValue(value)
            box.blockSignals(False)

    def use(self, role: Role, area: Area | None) -> None:
        """Read `area` as `role`. In a route list only its column counts."""
        is_list = self._layout.arrangement is Arrangement.ROUTE_LIST
        if area is None:
            self._choose(role, NONE)
        elif is_list and area.sheet != self._sheet:
            self.refused.emit("The columns of a route list must all be on its own sheet.")
        elif is_list and role is TIMES and self._choices.cells.get(TIMES.key, "")[-1:].isdigit():
            self._choose(role, Area(area.sheet, self._rows(), area.columns[:1]).written(self._book))
        else:
            self._choose(role, area.written(self._book, as_column=is_list))

    def _choose(self, role: Role, cells: str) -> None:
        self.changed.emit(choosing({self._chosen_as(role): cells}))

    def _chosen_as(self, role: Role) -> Role:
        """Sides are swapped after the cells are chosen."""
        return (role.opposite or role) if self._choices.swap else role

    def _add_role(self, grid: QGridLayout, role: Role) -> None:
        name, row = role.name.capitalize(), grid.rowCount()
        field, box = self.ranges[role], self.columns[role]
        self._labels[role] = keyed(role, QLabel(name))
        field.setAccessibleName(f"Range of the {role.name}")
        field.setToolTip(f"The cells with the {role.name}, written like B2:E4")
        field.editingFinished.connect(partial(self._take_range, role))
        box.setAccessibleName(f"Column of the {role.name}")
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.activated.connect(partial(self._take_column, role))
        grid.addWidget(self._labels[role], row, 0)
        grid.addWidget(field, row, 1)
        grid.addWidget(box, row, 1)

    def _rows(self) -> range:
        """The rows of the route list; for a new one, all but a row of headings."""
        areas = self._layout.areas
        known = areas.get(TIMES) or next(iter(areas.values()), None)
        if known is not None and known.sheet == self._sheet:
            return known.rows
        return range(1, max(2, self._book.sheets[self._sheet].shape[0]))

    def _is_in_the_list(self, area: Area) -> bool:
        return (area.sheet, area.rows) == (self._sheet, self._rows())

    def _written(self, area: Area | None) -> str:
        if area is None or area.sheet == self._sheet:
            return str(area or "")
        return area.written(self._book)

    def _list_columns(self, box: QComboBox, area: Area | None, rows: range) -> None:
        sheet, chosen = self._book.sheets[self._sheet], area.columns.start if area else -1
        box.clear()
        box.addItem("none")
        for column in range(max(min(sheet.shape[1], _MOST_COLUMNS_LISTED), chosen + 1)):
            heading = sheet.text(rows.start - 1, column)[:40] if rows.start else ""
            box.addItem(f"{column_name(column)}: {heading}" if heading else column_name(column))
        box.setCurrentIndex(chosen + 1)

    def _take_range(self, role: Role) -> None:
        field = self.ranges[role]
        if not field.isModified():
            return
        field.setModified(False)
        try:
            text = field.text().strip()
            area = Area.parse(text, self._book, self._sheet) if text else None
            self._choose(role, area.written(self._book) if area else NONE)
        except InputError as error:
            self.refused.emit(f"{role.name.capitalize()}: {error}")

    def _take_column(self, role: Role, item: int) -> None:
        self.use(role, Area(self._sheet, self._rows(), range(item - 1, item)) if item else None)

    def _take_rows(self) -> None:
        first, last = sorted((self.first_row.value(), self.last_row.value()))
        if times := self._layout.areas.get(TIMES):
            self._choose(TIMES, replace(times, rows=range(first - 1, last)).written(self._book))
