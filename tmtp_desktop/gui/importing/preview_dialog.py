"""The preview itself: raw cells on the left, corrections on the right, the outcome below."""

from collections.abc import Mapping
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

from tmtp_desktop.formats.choices import Choices
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.tables.importing import Preview
from tmtp_desktop.formats.tables.layout import Area
from tmtp_desktop.formats.tables.reloading import TableFile
from tmtp_desktop.gui.importing.corrections import Corrections
from tmtp_desktop.gui.importing.file_page import FilePage
from tmtp_desktop.gui.importing.outcome import Outcome
from tmtp_desktop.gui.importing.problem_model import ProblemModel
from tmtp_desktop.gui.importing.source_picker import SourcePicker
from tmtp_desktop.gui.tasks import Task
from tmtp_desktop.gui.widgets.boxes import row
from tmtp_desktop.gui.widgets.choosing import TABLE_FILTERS, choose_to_open
from tmtp_desktop.gui.widgets.read_only_table import ReadOnlyTable
from tmtp_desktop.gui.widgets.work_row import WorkRow
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.side import Side

_FIRST_SIZE = QSize(1120, 640)
_SIDE_WIDTH = 300


class PreviewDialog(QDialog):
    """Import is enabled only while `preview.problem` is what the fields say."""

    def __init__(
        self, file: TableFile, first: Preview, parent: QWidget | None, remark: str = ""
    ) -> None:
        super().__init__(parent)
        book = file.book
        self.setWindowTitle(f"Import {book.name}".replace("[*]", "[*][*]"))
        self.file, self.preview = file, first
        self._choices, self._sheet, self._remark = file.choices, -1, remark
        self.file_page = FilePage(book)
        self._problem_model = ProblemModel(self)
        self.problem_view = ReadOnlyTable(self._problem_model, "The problem as it was read")
        self.corrections = Corrections(
            book, is_text_file=bool(file.path and book.sheets[0].separator)
        )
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
        self._show((file, first))
        self.resize(_FIRST_SIZE.boundedTo(self.screen().availableSize() * 0.92))
        [
            *self.outcome.answers.buttons,
            self.import_button if first.problem else self.file_page.cells,
        ][0].setFocus()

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
        self.file_page.cells.cells.corrected.connect(self._correct_cell)
        self.corrections.changed.connect(self._change)
        self.corrections.fields.refused.connect(self._refuse)
        for side, button in self.corrections.amount_buttons.items():
            button.clicked.connect(partial(self._toggle_amounts, side))
        self.corrections.pick_button.clicked.connect(self._pick_sources)
        self.outcome.chosen.connect(self._choose)
        self.outcome.correction_wanted.connect(self._start_correction)
        self.work.succeeded.connect(self._show)
        self.reset_button.clicked.connect(self._start_afresh)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def _start_afresh(self) -> None:
        old = self._choices
        self._choose(Choices(supply=old.supply, demand=old.demand, encoding=old.encoding))

    def _start_correction(self) -> None:
        self.tabs.setCurrentWidget(self.file_page)
        self.file_page.correct_faulty_cell()

    def _correct_cell(self, cell: Area, text: str) -> None:
        self._change({"correct": {cell.written(self.file.book): text}})

    def _toggle_amounts(self, side: Side) -> None:
        noun = side.amount_noun
        if getattr(self._choices, noun):
            cells = {key: text for key, text in self._choices.cells.items() if key != noun}
            self._choose(replace(self._choices, cells=cells).updated({noun: None}))
        elif path := choose_to_open(self, f"Import {noun.title()}", TABLE_FILTERS):
            self._change({noun: path})

    def _pick_sources(self) -> None:
        picker = SourcePicker(
            self, self.preview.places or self._choices.source, self._choices.source
        )
        if picker.exec():
            self._choose(replace(self._choices, source=tuple(picker.sources)))
        picker.deleteLater()

    def _change(self, changes: Mapping[str, Any]) -> None:
        self._choose(self._choices.updated(changes))

    def _choose(self, choices: Choices) -> None:
        def read(task: Task) -> tuple[TableFile, Preview]:
            progress = Progress(task.report, task.should_stop)
            try:
                new = file.choosing(choices, progress.between(0, 0.5))
            except InputError as error:
                return file, Preview(file.book, layout, error=error)
            return new, new.preview(progress.between(0.5, 1))

        file, layout, self._choices = self.file, self.preview.layout, choices
        self.import_button.setEnabled(False)
        self.work.offer(read, at_once=True)

    def _refuse(self, reason: str) -> None:
        self.work.withdraw()
        self.outcome.show_error(reason)
        self.import_button.setEnabled(False)

    def _show(self, result: tuple[TableFile, Preview]) -> None:
        self.file, self.preview = _, found = result
        names = [each.name for each in found.book.sheets]
        chosen = (
            names.index(self._choices.sheet)
            if self._choices.sheet in names
            else max(0, self._sheet)
        )
        if (sheet := found.layout.sheet if found.layout.areas else chosen) != self._sheet:
            self._sheet = sheet
            self.file_page.sheet_tabs.setCurrentIndex(sheet)
        self.corrections.show_preview(found, self._choices, sheet)
        self.file_page.show_preview(found)
        self._problem_model.show(found.problem)
        self.problem_view.fit_first_columns()
        self.tabs.setTabEnabled(1, found.problem is not None)
        self.outcome.show_preview(found, self._choices, self._remark)
        self.import_button.setEnabled(found.problem is not None)
