"""The view of a listing: sorted by a click or by Space, copied by Ctrl+C, with bars for shares."""

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import QFrame, QHeaderView, QStyledItemDelegate, QStyleOptionViewItem

from tmtp_desktop.gui.results.listing import BAR_ROLE, ListingModel
from tmtp_desktop.gui.widgets.callbacks import contained
from tmtp_desktop.gui.widgets.local_numbers import local_format
from tmtp_desktop.gui.widgets.read_only_table import Index, ReadOnlyTable
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.model.arrays import Ints

_BAR_WIDTH, _BAR_HEIGHT, _BAR_MARGIN = 44, 8, 6


class ListingView(ReadOnlyTable):
    picked = Signal(object)
    """Carries the selected rows, as positions in the listing's columns."""

    def __init__(self, name: str) -> None:
        listing = ListingModel()
        super().__init__(listing, name)
        self.listing = listing
        listing.setParent(self)
        self._bars = _Bars(self)
        self.setShowGrid(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # numbered names differ at the end
        self.setAlternatingRowColors(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setToolTip("Click a heading to sort, or press Space in its column")
        self.setSortingEnabled(True)
        selection = self.selectionModel()
        selection.selectionChanged.connect(lambda: self.picked.emit(self._selected_rows()))
        listing.modelReset.connect(self._fit_columns)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            if (rows := self._selected_rows()).size:
                QGuiApplication.clipboard().setText(self.listing.as_text(rows, local_format()))
        elif event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self._sort_by(self.currentIndex().column())
        else:
            super().keyPressEvent(event)

    def _fit_columns(self) -> None:
        header, modes = self.horizontalHeader(), QHeaderView.ResizeMode
        for at, column in enumerate(self.listing.columns):
            stretches = column.names is not None and not column.is_short
            header.setSectionResizeMode(at, modes.Stretch if stretches else modes.Interactive)
            self.setItemDelegateForColumn(
                at, self._bars if column.has_bars else self.itemDelegate()
            )
            if not stretches:
                text = self.sizeHintForColumn(at) + 6 + (_BAR_WIDTH + _BAR_MARGIN) * column.has_bars
                heading = self.fontMetrics().horizontalAdvance(column.heading) + 22
                self.setColumnWidth(at, max(text, heading))

    def _sort_by(self, column: int) -> None:
        header, rising = self.horizontalHeader(), Qt.SortOrder.AscendingOrder
        is_rising = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (column, rising)
        self.sortByColumn(column, Qt.SortOrder.DescendingOrder if is_rising else rising)
        self.setCurrentIndex(self.listing.index(0, column))

    def _selected_rows(self) -> Ints:
        is_selected = np.zeros(self.listing.rowCount(), dtype=bool)
        for span in self.selected_spans():
            is_selected[span.top() : span.bottom() + 1] = True
        return self.listing.order[is_selected]


class _Bars(QStyledItemDelegate):
    @contained
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        colours, cell = Colours.of(option.palette), QRectF(option.rect)
        top = cell.center().y() - _BAR_HEIGHT / 2
        bar = QRectF(cell.left() + _BAR_MARGIN, top, _BAR_WIDTH, _BAR_HEIGHT)
        painter.fillRect(bar, colours.grid_line)
        bar.setWidth(_BAR_WIDTH * index.data(BAR_ROLE))
        painter.fillRect(bar, index.data(Qt.ItemDataRole.ForegroundRole) or colours.gain)
