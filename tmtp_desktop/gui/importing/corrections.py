"""The side of the preview where the user says how the file should be read."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QPushButton, QVBoxLayout, QWidget

from tmtp_desktop.formats.choices import Choices
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.importing import Preview
from tmtp_desktop.formats.tables.layout import Arrangement
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.gui.importing.area_fields import AreaFields
from tmtp_desktop.gui.widgets.labels import Heading
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text, plain_tooltip
from tmtp_desktop.model.problem import UNIT_NAMES
from tmtp_desktop.model.side import Side

_ARRANGEMENTS = {
    "Sources in rows": Arrangement.TABLE.value,
    "Sources in columns": Arrangement.TURNED_TABLE.value,
    "One route a row": Arrangement.ROUTE_LIST.value,
}
_FORMATS = {
    "As the cells suggest": None,
    **{each.value: each.name.lower() for each in NumberFormat},
}
_UNITS = {"Not stated": "none", **{name: unit for unit, name in UNIT_NAMES.items()}}
_ENCODINGS = {
    "As the bytes suggest": None,
    "Unicode (UTF-8)": "utf-8",
    "Western European": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Hebrew": "cp1255",
    "Arabic": "cp1256",
    "Baltic": "cp1257",
    "Vietnamese": "cp1258",
    "Thai": "cp874",
    "Chinese (GBK)": "gb18030",
    "Chinese (Big5)": "big5",
    "Japanese": "cp932",
    "Korean": "cp949",
    "Mac Roman": "mac-roman",
}
_LONGEST_FILE_NAME = 24


class _Choice(QComboBox):
    """Keeps its values in Python, where Qt would turn a `StrEnum` into a string."""

    picked = Signal(object)

    def __init__(self, items: Iterable[tuple[str, Any]], tip: str) -> None:
        super().__init__(minimumContentsLength=12)
        texts, self._values = zip(*items, strict=True)
        self.addItems(texts)
        self.setToolTip(tip)
        self.setPlaceholderText("Not known yet")
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(lambda item: self.picked.emit(self._values[item]))

    def show_value(self, value: object) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)


class Corrections(QWidget):
    changed = Signal(object)
    """Carries the changes, as `Choices.updated` takes them."""

    def __init__(self, book: Book, *, is_text_file: bool) -> None:
        super().__init__()
        self._choices, self._sheet = Choices(), ""
        sheets = ((sheet.name + " (hidden)" * sheet.hidden, sheet.name) for sheet in book.sheets)
        self.sheet = _Choice(sheets, "The sheet that has the times")
        self.arrangement = _Choice(_ARRANGEMENTS.items(), "How the routes are laid out")
        self.number_format = _Choice(_FORMATS.items(), "Decides whether 1.234 is about 1, or 1234")
        self.time_unit = _Choice(_UNITS.items(), "The unit of times that are plain numbers")
        self.encoding = _Choice(_ENCODINGS.items(), "Choose another if the names look wrong")
        self.fields = AreaFields()
        self.swap_button = QPushButton("S&wap Sources and Destinations", autoDefault=False)
        self.pick_button = QPushButton("&Pick Sources…", autoDefault=False)
        self.pick_button.setToolTip("The table has all places on both sides: say which ones send")
        self.amount_buttons = {side: QPushButton(autoDefault=False) for side in Side}
        self._lay_out(has_sheets=len(book.sheets) > 1, is_text_file=is_text_file)
        self.sheet.picked.connect(lambda name: self._look_anew(sheet=name, layout=None))
        self.arrangement.picked.connect(
            lambda way: self._look_anew(sheet=self._sheet or None, layout=way)
        )
        self.number_format.picked.connect(lambda mark: self.changed.emit({"decimal": mark}))
        self.time_unit.picked.connect(lambda unit: self.changed.emit({"time_unit": unit}))
        self.encoding.picked.connect(lambda name: self.changed.emit({"encoding": name}))
        self.fields.changed.connect(self.changed)
        self.swap_button.clicked.connect(self._swap)

    def show_preview(self, found: Preview, choices: Choices, sheet: int) -> None:
        self._choices, self._sheet, layout = choices, found.book.sheets[sheet].name, found.layout
        self.sheet.show_value(self._sheet)
        self.arrangement.show_value(layout.arrangement.value if layout.areas else choices.layout)
        self.number_format.show_value(choices.decimal)
        self.time_unit.show_value(layout.time_unit or "none")
        self.encoding.show_value(choices.encoding)
        self.fields.show_layout(found.book, layout, choices, sheet)
        self.swap_button.setEnabled(bool(layout.areas))
        self.pick_button.setVisible(bool(found.places or choices.source))
        for side, button in self.amount_buttons.items():
            noun = side.amount_noun
            if name := Path(getattr(choices, noun) or "").name:
                button.setText(f"Leave Out {plain_menu_text(name[:_LONGEST_FILE_NAME])}")
                button.setToolTip(plain_tooltip(f"The {noun} is now taken from {name}"))
            else:
                button.setText(f"{noun.title()} from Another File…")
                button.setToolTip(f"Join a list of {side.noun} names and amounts, by name")

    def _look_anew(self, **changes: object) -> None:
        self.changed.emit(dict.fromkeys(("cells", "swap", "source", "only")) | changes)

    def _swap(self) -> None:
        self.changed.emit({"swap": not self._choices.swap})

    def _lay_out(self, *, has_sheets: bool, is_text_file: bool) -> None:
        form = QFormLayout()
        form.setVerticalSpacing(4)
        form.addRow("&Sheet", self.sheet)
        form.addRow("&Layout", self.arrangement)
        form.addRow("&Numbers", self.number_format)
        form.addRow("Time &unit", self.time_unit)
        form.addRow("&Encoding", self.encoding)
        form.setRowVisible(self.sheet, has_sheets)
        form.setRowVisible(self.encoding, is_text_file)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 0, 2, 0)
        column.setSpacing(5)
        column.addWidget(Heading("How to read it"))
        column.addLayout(form)
        column.addSpacing(8)
        column.addWidget(Heading("Where things are"))
        for widget in (self.fields, self.swap_button, self.pick_button):
            column.addWidget(widget)
        column.addSpacing(8)
        for button in self.amount_buttons.values():
            column.addWidget(button)
        column.addStretch()
