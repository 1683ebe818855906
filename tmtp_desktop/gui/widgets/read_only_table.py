"""A table to read and select from, which stays quick with a million rows."""

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QItemSelectionRange,
    QModelIndex,
    QPersistentModelIndex,
)
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QTableView

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()

_MOST_COLUMNS_FITTED = 14


class ReadOnlyTable(QTableView):
    def __init__(self, model: QAbstractTableModel, name: str) -> None:
        super().__init__(wordWrap=False)
        self.setModel(model)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            # A header that knows the selection asks the model about every cell of a selected line.
            header.setSelectionModel(QItemSelectionModel(model, self))
            header.setHighlightSections(False)
            header.setResizeContentsPrecision(40)

    def selected_spans(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(place) for place in range(selection.count())]

    def paintEvent(self, event: QPaintEvent) -> None:
        # Entering from Python keeps the interpreter lock for a frame, not for each cell in turn.
        super().paintEvent(event)

    def fit_first_columns(self) -> None:
        """Size the columns in sight to their text, though never to a long title."""
        header, letter = self.horizontalHeader(), self.fontMetrics().averageCharWidth()
        header.setDefaultSectionSize(10 * letter)
        for column in range(min(header.count(), _MOST_COLUMNS_FITTED)):
            wanted = max(self.sizeHintForColumn(column) + letter, header.sectionSizeHint(column))
            header.resizeSection(column, min(max(wanted, 8 * letter), 24 * letter))
