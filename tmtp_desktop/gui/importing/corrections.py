"""The side of the preview where the user says how the file should be read."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QPushButton, QVBoxLayout, QWidget

from tmtp_desktop.formats.numbers import NumberFormat
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.layout import Arrangement, Layout
from tmtp_desktop.gui.importing.area_fields import AreaFields
from tmtp_desktop.gui.widgets.labels import Heading
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text, plain_tooltip
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import UNIT_NAMES

_FORMATS = {"As the cells suggest": None, **{each.value: each for each in NumberFormat}}
_UNITS = {"Not stated": "", **{name: unit for unit, name in UNIT_NAMES.items()}}
_LONGEST_FILE_NAME = 24


class _Choice(QComboBox):
    """Keeps its values in Python, where Qt would turn a `StrEnum` into a string."""

    picked = Signal(object)

    def __init__(self, items: Iterable[tuple[str, Any]], tip: str) -> None:
        super().__init__(minimumContentsLength=12)
        texts, self._values = zip(*items, strict=True)
        self.addItems(texts)
        self.setToolTip(tip)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self._pick)

    def show_value(self, value: object) -> None:
        self.setCurrentIndex(self._values.index(value))

    def _pick(self, item: int) -> None:
        self.picked.emit(self._values[item])


class Corrections(QWidget):
    corrected = Signal(object)
    """Carries the changed `Layout`."""
    amounts_clicked = Signal(object)
    """Carries the `Side`."""

    def __init__(self, book: Book) -> None:
        super().__init__()
        self._layout = Layout()
        names = (sheet.name + " (hidden)" * sheet.hidden for sheet in book.sheets)
        self.sheet = _Choice(
            ((name, index) for index, name in enumerate(names)), "The sheet that has the times"
        )
        self.arrangement = _Choice(
            ((each.value, each) for each in Arrangement), "How the routes are laid out"
        )
        self.number_format = _Choice(_FORMATS.items(), "Decides whether 1.234 is about 1, or 1234")
        self.time_unit = _Choice(_UNITS.items(), "The unit of times that are plain numbers")
        self.fields = AreaFields(book)
        self.swap_button = QPushButton("S&wap Sources and Destinations", autoDefault=False)
        self.amount_buttons = {side: QPushButton(autoDefault=False) for side in Side}
        self._lay_out(has_sheets=len(book.sheets) > 1)
        self.number_format.picked.connect(lambda value: self._change(number_format=value))
        self.time_unit.picked.connect(lambda value: self._change(time_unit=value))
        self.fields.corrected.connect(self.corrected)
        self.swap_button.clicked.connect(lambda: self.corrected.emit(self._layout.swapped()))
        for side, button in self.amount_buttons.items():
            button.clicked.connect(partial(self._click_amounts, side))

    def show_layout(self, layout: Layout, sheet: int) -> None:
        self._layout = layout
        self.sheet.show_value(sheet)
        self.arrangement.show_value(layout.arrangement)
        self.number_format.show_value(layout.number_format)
        self.time_unit.show_value(layout.time_unit)
        self.fields.show_layout(layout, sheet)
        self.swap_button.setEnabled(bool(layout.areas))

    def show_amount_files(self, books: Mapping[Side, Book]) -> None:
        for side, button in self.amount_buttons.items():
            noun = side.amount_noun
            if side in books:
                name = books[side].name
                button.setText(f"Leave Out {plain_menu_text(name[:_LONGEST_FILE_NAME])}")
                button.setToolTip(plain_tooltip(f"The {noun} is now taken from {name}"))
            else:
                button.setText(f"{noun.title()} from Another File…")
                button.setToolTip(f"Join a list of {side.noun} names and amounts, by name")

    def _click_amounts(self, side: Side) -> None:
        self.amounts_clicked.emit(side)

    def _change(self, **changes: Any) -> None:
        self.corrected.emit(replace(self._layout, **changes))

    def _lay_out(self, *, has_sheets: bool) -> None:
        form = QFormLayout()
        form.setVerticalSpacing(4)
        form.addRow("&Sheet", self.sheet)
        form.addRow("&Layout", self.arrangement)
        form.addRow("&Numbers", self.number_format)
        form.addRow("Time &unit", self.time_unit)
        form.setRowVisible(self.sheet, has_sheets)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 0, 2, 0)
        column.setSpacing(5)
        column.addWidget(Heading("How to read it"))
        column.addLayout(form)
        column.addSpacing(8)
        column.addWidget(Heading("Where things are"))
        for widget in (self.fields, self.swap_button):
            column.addWidget(widget)
        column.addSpacing(8)
        for button in self.amount_buttons.values():
            column.addWidget(button)
        column.addStretch()
