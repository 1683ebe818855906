"""The first page of New from Places: what is needed, and a sample to start from."""

from pathlib import Path

from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from tmtp_desktop.gui.places.opening import choose_list
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import Heading, OneLine, TonedLabel

SAMPLE = (
    ("Name", "Role", "Latitude", "Longitude", "Amount"),
    ("Rail Yard", "source", "-7.9460", "64.0817", "170"),
    ("Birchwood", "destination", "-7.8381", "64.0908", "110"),
    ("Alder", "destination", "-7.8291", "64.0272", "60"),
)
_LIST = (
    "One row for each place, from a spreadsheet, a survey, Google Earth or a GIS. Other headings "
    "and more columns do no harm: you check how each is read. Names alone are enough, if you have "
    "the roads."
)
_ROADS = (
    "While you are online, get your country's .osm.pbf file from download.geofabrik.de. You choose "
    "it in the next step. Without it, times are estimated from straight lines."
)
_Role = QDialogButtonBox.ButtonRole


class StartDialog(QDialog):
    """Once accepted, the list is in the file at `path`, or else on the clipboard."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New from Places")
        self.setMinimumWidth(620)
        self.path: Path | None = None
        copy, self._copied = QPushButton("Copy the &Sample", autoDefault=False), OneLine()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        choose = buttons.addButton("Choose a &List…", _Role.ActionRole)
        self._paste = buttons.addButton("&Paste a List", _Role.ActionRole)
        choose.setDefault(True)
        parts = (
            *(Heading("1. A list of places"), TonedLabel(_LIST, "plain"), _sample()),
            row(copy, self._copied, grow=self._copied, spacing=10),
            *(Heading("2. The roads"), TonedLabel(_ROADS, "plain"), buttons),
        )
        column(*parts, into=self, margins=(16, 16, 16, 12), spacing=10)
        copy.clicked.connect(self._copy)
        choose.clicked.connect(self._choose)
        self._paste.clicked.connect(self.accept)
        buttons.rejected.connect(self.reject)
        QApplication.clipboard().dataChanged.connect(self._follow_clipboard)
        self._follow_clipboard()
        choose.setFocus()

    def _copy(self) -> None:
        QApplication.clipboard().setText("".join("\t".join(each) + "\n" for each in SAMPLE))
        self._copied.say("Copied. Paste it into a spreadsheet, or try it here with Paste a List.")

    def _choose(self) -> None:
        if path := choose_list(self):
            self.path = path
            self.accept()

    def _follow_clipboard(self) -> None:
        self._paste.setEnabled(bool(QApplication.clipboard().text().strip()))


def _sample() -> QTableWidget:
    headings, *rows = SAMPLE
    table = QTableWidget(len(rows), len(headings))
    table.setAccessibleName("A sample list")
    table.setHorizontalHeaderLabels(headings)
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
    table.setTabKeyNavigation(False)
    table.verticalHeader().hide()
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    for number, cells in enumerate(rows):
        for position, text in enumerate(cells):
            table.setItem(number, position, QTableWidgetItem(text))
    inside = table.horizontalHeader().sizeHint().height() + table.verticalHeader().length()
    table.setFixedHeight(inside + 2 * table.frameWidth())
    return table
