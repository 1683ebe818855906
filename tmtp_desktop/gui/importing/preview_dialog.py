"""The preview itself: raw cells on the left, corrections on the right, the outcome below."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QGridLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSpinBox,
    QTabWidget,
    QWidget,
)

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.book import open_book
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.layout import Arrangement, Layout
from tmtp_desktop.gui.importing.corrections import Corrections
from tmtp_desktop.gui.importing.file_page import FilePage
from tmtp_desktop.gui.importing.outcome import Outcome
from tmtp_desktop.gui.importing.preview import Choices, Preview, preview
from tmtp_desktop.gui.importing.problem_model import ProblemModel
from tmtp_desktop.gui.widgets.boxes import row
from tmtp_desktop.gui.widgets.choosing import TABLE_FILTERS, choose_to_open
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.gui.widgets.read_only_table import ReadOnlyTable
from tmtp_desktop.gui.widgets.work_row import WorkRow
from tmtp_desktop.model.lines import Side

_FIRST_SIZE = QSize(1120, 640)
_SIDE_WIDTH = 300


class PreviewDialog(QDialog):
    """Import is enabled only while `preview.problem` is what the fields say."""

    def __init__(self, book: Book, first: Preview, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {book.name}".replace("[*]", "[*][*]"))
        self.preview = first
        self._book, self._choices = book, Choices()
        self._sheet = 0
        self.file_page = FilePage(book)
        self._problem_model = ProblemModel(self)
        self.problem_view = ReadOnlyTable(self._problem_model, "The problem as it was read")
        self.corrections = Corrections(book)
        self.outcome = Outcome()
        self.work = WorkRow("Reading the cells…", "Read Again")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = self.buttons.addButton(
            "&Import", QDialogButtonBox.ButtonRole.AcceptRole
        )
        self.reset_button = QPushButton("&Detect Again", autoDefault=False)
        self.reset_button.setToolTip("Drop the corrections, and work out the layout afresh")
        self._lay_out()
        self._connect()
        self.import_button.setDefault(True)
        self.corrections.show_amount_files({})
        self._show(first)
        self.resize(_FIRST_SIZE.boundedTo(self.screen().availableSize() * 0.92))
        (self.import_button if first.problem else self.file_page.cells).setFocus()

    def accept(self) -> None:
        # A range that is still being typed counts, and its outcome must be seen first.
        if (typing := self.focusWidget()) is not None:
            typing.clearFocus()
        if self.import_button.isEnabled():
            super().accept()

    def done(self, result: int) -> None:
        self.work.shut_down()
        super().done(result)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a field ends the correction. Importing waits until its outcome has been seen.
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and isinstance(self.focusWidget(), QLineEdit | QSpinBox)):
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        self.tabs.addTab(self.file_page, "In the &file")
        self.tabs.addTab(self.problem_view, "&As it was read")
        side = QScrollArea(widgetResizable=True)
        side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setWidget(self.corrections)
        side.setFixedWidth(max(_SIDE_WIDTH, 42 * self.fontMetrics().averageCharWidth()))
        grid = QGridLayout(self)
        grid.addWidget(self.tabs, 0, 0)
        grid.addWidget(self.outcome, 1, 0)
        grid.addWidget(side, 0, 1, 2, 1)
        grid.addWidget(row(self.reset_button, self.work, self.buttons, grow=self.work), 2, 0, 1, 2)
        grid.setRowStretch(0, 1)

    def _connect(self) -> None:
        self.file_page.role_given.connect(self.corrections.fields.use)
        self.corrections.corrected.connect(self._correct)
        self.corrections.fields.refused.connect(self._refuse)
        self.corrections.sheet.picked.connect(self._detect)
        self.corrections.arrangement.picked.connect(self._rearrange)
        self.corrections.amounts_clicked.connect(self._toggle_amounts)
        self.outcome.offer_toggled.connect(self._toggle_offer)
        self.work.succeeded.connect(self._show)
        self.reset_button.clicked.connect(lambda: self._detect(None))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def _detect(self, sheet: int | None) -> None:
        self._choose(layout=None, sheet=sheet, arrangement=None)

    def _rearrange(self, arrangement: Arrangement) -> None:
        self._choose(layout=None, sheet=self._sheet, arrangement=arrangement)

    def _correct(self, layout: Layout) -> None:
        self._show_layout(layout)
        self._choose(layout=layout)

    def _toggle_offer(self, action: str, is_accepted: bool) -> None:
        accepted = self._choices.accepted
        self._choose(accepted=accepted | {action} if is_accepted else accepted - {action})

    def _toggle_amounts(self, side: Side) -> None:
        books = dict(self._choices.amounts)
        if books.pop(side, None) is None:
            path = choose_to_open(self, f"Import {side.amount_noun.title()}", TABLE_FILTERS)
            if path is None:
                return
            book = attempt(self, f"Reading {path.name}…", "Not Imported", partial(open_book, path))
            if book is None:
                return
            books[side] = book
        self.corrections.show_amount_files(books)
        self._choose(amounts=books)

    def _choose(self, **changes: Any) -> None:
        self._choices = choices = replace(self._choices, **changes)
        book = self._book
        self.import_button.setEnabled(False)
        self.work.offer(
            lambda task: preview(book, choices, Progress(task.report, task.should_stop)),
            at_once=True,
        )

    def _refuse(self, reason: str) -> None:
        self.work.withdraw()
        self.outcome.show_error(reason)
        self.import_button.setEnabled(False)

    def _show(self, found: Preview) -> None:
        self.preview = found
        if self._choices.layout is None:
            self._sheet = self._choices.sheet or 0
            self._show_layout(found.layout)
            self.file_page.sheet_tabs.setCurrentIndex(self._sheet)
        if found.layout.areas:
            self._choices = replace(self._choices, layout=found.layout)
        self.file_page.show_layout(found.layout, found.error)
        self._problem_model.show(found.problem)
        self.problem_view.fit_first_columns()
        self.tabs.setTabEnabled(1, found.problem is not None)
        self.outcome.show_preview(found, self._choices.accepted)
        self.import_button.setEnabled(found.problem is not None)

    def _show_layout(self, layout: Layout) -> None:
        if layout.areas:
            self._sheet = layout.sheet
        self.corrections.show_layout(layout, self._sheet)
        self.file_page.show_layout(layout)
