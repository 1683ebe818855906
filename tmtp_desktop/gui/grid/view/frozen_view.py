"""A table view whose names, supply and demand stay in place while its routes scroll."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPoint,
    QRect,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QRegion, QShowEvent
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QScrollBar, QTableView, QWidget

from tmtp_desktop.gui.grid.cells import Address, CellRange, Grid
from tmtp_desktop.gui.grid.view.axis import Axis
from tmtp_desktop.gui.grid.view.model import GridModel, cell_of
from tmtp_desktop.gui.grid.view.painting import GridPainter, cell_rect
from tmtp_desktop.gui.grid.view.sizing import (
    AUTOMATIC,
    ChosenWidths,
    Widths,
    fitted_axes,
    lowest_row,
    scroll_bars_needed,
)
from tmtp_desktop.gui.widgets.read_only_table import Index

_Flag = QItemSelectionModel.SelectionFlag
_Hint = QAbstractItemView.ScrollHint
_FEWEST_ROWS = 5  # names may take two
_BAR_POLICY = Qt.ScrollBarPolicy.ScrollBarAlwaysOff, Qt.ScrollBarPolicy.ScrollBarAlwaysOn


class FrozenView(QTableView):
    """Geometry, painting and selection of a grid.

    Qt cannot freeze sections, and views laid over each other would split the cursor between
    them. So this one view places its own cells. `QTableView` still gives it editors, tooltips
    and the table interface that screen readers use.
    """

    scrolled = Signal()
    selection_moved = Signal()

    def __init__(self, model: GridModel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.grid_model = model
        self.axes = (Axis(), Axis())
        self._zoom = 1.0
        self._chosen_widths = AUTOMATIC
        self._moved_unseen = False
        self._measured: tuple[Grid, Widths] | None = None
        self._far_corner = (1, 1)
        self._before_reset = model.grid, (1, 1)
        self.horizontalHeader().hide()
        self.verticalHeader().hide()
        for corner in self.findChildren(QAbstractButton):
            corner.hide()
        self.setAutoScroll(False)
        self.setModel(model)
        model.dataChanged.connect(self._measure_again)
        model.modelAboutToBeReset.connect(self._remember_cursor)
        model.modelReset.connect(self._restore_cursor)
        self.go_to((1, 1))

    @property
    def current(self) -> Address:
        index = self.currentIndex()
        return cell_of(index) if index.isValid() else (1, 1)

    @property
    def far_corner(self) -> Address:
        """The corner of the selection that moves when it is extended."""
        return self._far_corner

    @property
    def cell_font(self) -> QFont:
        font = self.font()
        font.setPointSizeF(self.fontInfo().pointSizeF() * self._zoom)
        return font

    def selection(self) -> list[CellRange]:
        """The selection as rectangles: listing its cells would take seconds on a large table."""
        parts = self.selectionModel().selection()
        selection = [
            CellRange.around((part.top(), part.left()), (part.bottom(), part.right()))
            for part in map(parts.at, range(parts.count()))
        ]
        return selection or [CellRange.around(self.current)]

    def go_to(self, cell: Address, *, add: bool = False, centred: bool = False) -> None:
        self._far_corner = cell = self._clamped(cell)
        flags = _Flag.Select if add else _Flag.ClearAndSelect
        self.selectionModel().setCurrentIndex(self.grid_model.index(*cell), flags)
        self.reveal(cell, centred=centred)

    def extend_to(self, cell: Address) -> None:
        """Stretch the newest rectangle from the current cell to `cell`."""
        self._far_corner = cell = self._clamped(cell)
        self._select(CellRange.around(self.current, cell), _Flag.SelectCurrent)
        self.reveal(cell)

    def select_cells(self, cells: CellRange) -> None:
        """Select `cells`. The current cell moves only if it lies outside."""
        cells = CellRange.around(self._clamped(cells.first), self._clamped(cells.last))
        if not cells.holds(self.current):
            self.go_to(cells.first)
        self._far_corner = cells.last
        self._select(cells, _Flag.ClearAndSelect)

    def select_each(self, cells: Sequence[Address]) -> None:
        """Select cells that lie apart, and go to the first."""
        self.go_to(cells[0])
        parts = QItemSelection()
        for cell in cells:
            parts.select(index := self.grid_model.index(*cell), index)
        self.selectionModel().select(parts, _Flag.ClearAndSelect)

    def reveal(self, cell: Address, *, centred: bool = False) -> None:
        self._moved_unseen = not self.isVisible()
        for axis, bar, section in zip(self.axes, self._bars(), cell, strict=True):
            bar.setValue(axis.offset_showing(section, centred=centred))

    def set_zoom(self, zoom: float) -> None:
        self._zoom = zoom
        self._measure_again()

    def set_widths(self, chosen: ChosenWidths) -> None:
        self._chosen_widths = chosen
        self._measure_again()

    def selectAll(self) -> None:
        self.select_cells(self.grid_model.grid.everything)

    def minimumSizeHint(self) -> QSize:
        """High enough for the frozen rows and one row of routes between them."""
        rows = _FEWEST_ROWS * lowest_row(self.fontMetrics().height())
        height = rows + self.horizontalScrollBar().sizeHint().height() + 2 * self.frameWidth()
        return QSize(super().minimumSizeHint().width(), height)

    def updateGeometries(self) -> None:
        if not self.isVisible():  # `showEvent` catches up
            return
        bar_width = self.verticalScrollBar().sizeHint().width()
        room = self.contentsRect().size()
        down, across = scroll_bars_needed(self.grid_model.grid, self._widths, room, bar_width)
        self._show_bars(down, across)
        fitted = fitted_axes(self.grid_model.grid, self._widths, self.viewport().size())
        rows, columns = (
            replace(new, offset=min(old.offset * new.step // old.step, new.largest_offset))
            for old, new in zip(self.axes, fitted, strict=True)
        )
        self.axes = (rows, columns)
        # Setting a range can scroll, and so change an offset that is yet to be set.
        offsets = rows.offset, columns.offset
        for axis, bar, offset in zip(self.axes, self._bars(), offsets, strict=True):
            bar.setRange(0, axis.largest_offset)
            bar.setSingleStep(axis.step)
            bar.setPageStep(axis.room)
            bar.setValue(offset)
        self.scrollContentsBy(0, 0)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        for axis, bar in zip(self.axes, self._bars(), strict=True):
            axis.offset = bar.value()
        self.updateEditorGeometries()
        self.viewport().update()
        self.scrolled.emit()

    def scrollTo(self, index: Index, hint: _Hint = _Hint.EnsureVisible) -> None:
        if index.isValid():
            self.reveal(cell_of(index), centred=hint is _Hint.PositionAtCenter)

    def visualRect(self, index: Index) -> QRect:
        cell = cell_of(index)
        is_placed = all(0 <= at <= axis.last for at, axis in zip(cell, self.axes, strict=True))
        return cell_rect(self.axes, cell) if is_placed else QRect()

    def indexAt(self, point: QPoint) -> QModelIndex:
        row, column = self.axes[0].section_at(point.y()), self.axes[1].section_at(point.x())
        if row is None or column is None:
            return QModelIndex()
        return self.grid_model.index(row, column)

    def visualRegionForSelection(self, selection: QItemSelection) -> QRegion:
        return QRegion(self.viewport().rect())

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        # QTableView would list every selected cell when a screen reader is running.
        self.viewport().update()
        self.selection_moved.emit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() is QEvent.Type.FontChange:
            self._measure_again()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.updateGeometries()
        if self._moved_unseen:  # a hidden view does not know its size
            self.reveal(self.current, centred=True)

    def paintEvent(self, event: QPaintEvent) -> None:
        is_crowded = self._widths.top_names > self.axes[1].step
        with QPainter(self.viewport()) as painter:
            frame = GridPainter(painter, self.palette(), self.cell_font, self.axes, is_crowded)
            frame.paint(self.grid_model, self.selection(), self.current, self.hasFocus())

    @property
    def _widths(self) -> Widths:
        """Kept, because Qt asks for the geometry many times for one change."""
        model = self.grid_model
        if self._measured is None or self._measured[0] is not model.grid:
            self._measured = model.grid, Widths.of(model, self.cell_font, self._chosen_widths)
        return self._measured[1]

    def _bars(self) -> tuple[QScrollBar, QScrollBar]:
        return self.verticalScrollBar(), self.horizontalScrollBar()

    def _show_bars(self, down: bool, across: bool) -> None:
        if self.verticalScrollBarPolicy() is not _BAR_POLICY[down]:
            self.setVerticalScrollBarPolicy(_BAR_POLICY[down])
        if self.horizontalScrollBarPolicy() is not _BAR_POLICY[across]:
            self.setHorizontalScrollBarPolicy(_BAR_POLICY[across])

    def _clamped(self, cell: Address) -> Address:
        rows, columns = self.grid_model.grid.shape
        return min(max(cell[0], 0), rows - 1), min(max(cell[1], 0), columns - 1)

    def _select(self, cells: CellRange, flags: QItemSelectionModel.SelectionFlag) -> None:
        corners = self.grid_model.index(*cells.first), self.grid_model.index(*cells.last)
        self.selectionModel().select(QItemSelection(*corners), flags)

    def _measure_again(self) -> None:
        self._measured = None
        self.updateGeometries()

    def _remember_cursor(self) -> None:
        self._before_reset = self.grid_model.grid, self.current

    def _restore_cursor(self) -> None:
        """Stay among the same kind of cell: on the last route, or in the same frozen section."""
        (old, cell), grid = self._before_reset, self.grid_model.grid
        source, destination = (
            min(at, count) if at <= old_count else at - old_count + count
            for at, old_count, count in zip(old.turn(cell), old.counts, grid.counts, strict=True)
        )
        self.updateGeometries()
        self.go_to(grid.turn((source, destination)))
