"""The list of steps. A row is put into words only when it comes into view."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QEvent, QModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView

from tmtp_desktop.gui.replay.playhead import Playhead
from tmtp_desktop.gui.replay.step_rows import StepRows, phase_heading
from tmtp_desktop.gui.widgets.callbacks import contained
from tmtp_desktop.gui.widgets.pens import Pens
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index

_Role = Qt.ItemDataRole
_OWN_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class StepModel(QAbstractListModel):
    def __init__(self, playhead: Playhead) -> None:
        super().__init__(playhead)
        self._playhead, self._count = playhead, len(playhead.outline)
        playhead.replaced.connect(self._replace)
        playhead.grew.connect(self._grow)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    @contained
    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        frames, outline = self._playhead.frames, self._playhead.outline
        is_told = role in (_Role.DisplayRole, _Role.ToolTipRole, _Role.AccessibleTextRole)
        if frames is None or not is_told or not 0 <= index.row() < len(outline):
            return None
        if (phase := outline.headings.get(index.row())) in outline.folded:
            return " ".join(phase_heading(frames, phase))
        frame = frames[outline.indexes.item(index.row())]
        if role == _Role.ToolTipRole:
            return plain_tooltip("\n".join(dict.fromkeys((frame.heading, frame.title))))
        if role == _Role.AccessibleTextRole:
            return f"{frame.counter}. {' '.join(frame.sentences())}"
        return frame.title

    def _replace(self) -> None:
        self.beginResetModel()
        self._count = len(self._playhead.outline)
        self.endResetModel()

    def _grow(self) -> None:
        if (count := len(self._playhead.outline)) > self._count:
            self.beginInsertRows(ROOT, self._count, count - 1)
            self._count = count
            self.endInsertRows()


class StepList(QTableView):
    """A table view of one column, because a list view visits every row to lay itself out."""

    def __init__(self, playhead: Playhead) -> None:
        super().__init__()
        self._playhead = playhead
        self._rows = StepRows(playhead, self)
        self._headed: list[int] = []
        self.setModel(StepModel(playhead))
        self.setItemDelegate(self._rows)
        self.setAccessibleName("Steps")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().hide()
        self.verticalHeader().hide()
        self._size_rows()
        playhead.replaced.connect(self._size_rows)
        playhead.grew.connect(self._size_rows)
        playhead.moved.connect(self._follow)
        self.selectionModel().currentRowChanged.connect(self._lead)

    def set_terms(self, has_terms: bool) -> None:
        self._rows.has_terms = has_terms
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _OWN_KEYS:
            super().keyPressEvent(event)
        else:
            event.ignore()  # the panel's keys, which the view would take for a search

    def mousePressEvent(self, event: QMouseEvent) -> None:
        y = event.position().toPoint().y()
        phase = self._playhead.outline.headings.get(row := self.rowAt(y))
        if phase and y - self.rowViewportPosition(row) < self._rows.heading_height:
            self._playhead.go_to_row(row)
            self._playhead.fold(phase)
        else:
            super().mousePressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._size_rows()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._size_rows()
        self.scrollTo(self.currentIndex())

    def paintEvent(self, event: QPaintEvent) -> None:
        # Entering Python here takes the interpreter lock once for the frame, not for each row.
        self._rows.pens = Pens(self.font(), self.palette())
        super().paintEvent(event)

    def _size_rows(self) -> None:
        rows, outline = self._rows, self._playhead.outline
        rows.pens = Pens(self.font(), self.palette())
        height = rows.measure(self.width() - self.verticalScrollBar().sizeHint().width())
        if height != self.verticalHeader().defaultSectionSize():
            self.verticalHeader().setDefaultSectionSize(height)
        for row in set(self._headed) - set(outline.headings):
            self.setRowHeight(row, height)
        for row, phase in outline.headings.items():
            self.setRowHeight(row, rows.heading_height + height * (phase not in outline.folded))
        self._headed = list(outline.headings)

    def _follow(self) -> None:
        # After a reset the scroll bar keeps its old range for a moment, and would stop short.
        self.executeDelayedItemsLayout()
        self.setCurrentIndex(self.model().index(self._playhead.row, 0))
        self.scrollTo(self.currentIndex())
        self.viewport().update()

    def _lead(self, current: QModelIndex) -> None:
        if current.isValid() and (by := current.row() - self._playhead.row):
            self._playhead.step(by)
