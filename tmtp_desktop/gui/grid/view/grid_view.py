"""The keys and mouse gestures of a spreadsheet."""

import sys

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QLineEdit, QWidget

from tmtp_desktop.gui.grid.cells import Address, CellRange
from tmtp_desktop.gui.grid.view.cell_editors import ARROWS, CellDelegate
from tmtp_desktop.gui.grid.view.frozen_view import FrozenView
from tmtp_desktop.gui.grid.view.look import Style
from tmtp_desktop.gui.grid.view.model import GridModel, cell_of
from tmtp_desktop.gui.grid.view.sizing import ColumnGrip

_Key = Qt.Key
_SHIFT = Qt.KeyboardModifier.ShiftModifier
_CONTROL = Qt.KeyboardModifier.ControlModifier
_ALT = Qt.KeyboardModifier.AltModifier
_Trigger = QAbstractItemView.EditTrigger
_DRAG_SCROLL_MS = 60
_WHEEL_NOTCH = 120


class GridView(FrozenView):
    zoom_requested = Signal(int)
    widths_requested = Signal(object)
    edit_refused = Signal()
    """The user tried to type in a cell that cannot be edited."""

    def __init__(self, model: GridModel, parent: QWidget | None = None) -> None:
        super().__init__(model, parent)
        self._drag_point = QPoint()
        self._drag_timer = QTimer(self, interval=_DRAG_SCROLL_MS)
        self._drag_timer.timeout.connect(self._drag)
        self._is_dragging = False
        self._grip: ColumnGrip | None = None
        self._wheel_turned = 0
        self._column_before_tabs: int | None = None
        self._delegate = CellDelegate(self)
        self._delegate.left_by.connect(self._navigate)
        self.setItemDelegate(self._delegate)
        for bar in (self.verticalScrollBar(), self.horizontalScrollBar()):
            # An editor would slide over the frozen names.
            bar.actionTriggered.connect(self.commit_editor)
        self.setEditTriggers(_Trigger.AnyKeyPressed)
        self.setMouseTracking(True)

    @property
    def cell_editor(self) -> QWidget | None:
        return self.indexWidget(self.currentIndex())

    def commit_editor(self) -> None:
        if editor := self.cell_editor:
            self._delegate.finish(editor)

    def open_editor(self) -> None:
        """Edit the current cell's text in place, or drop down its choices."""
        if not self.grid_model.is_editable(self.current):
            self.edit_refused.emit()
            return
        self.reveal(self.current)
        self.edit(self.currentIndex())
        editor = self.cell_editor
        if isinstance(editor, QComboBox):
            editor.showPopup()
        elif isinstance(editor, QLineEdit):
            self._delegate.arrows_leave = False
            editor.end(False)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            # The window's own single-key shortcuts must not take what is typed into a cell.
            if event.type() is QEvent.Type.ShortcutOverride and self._is_own_key(event):
                event.accept()
                return True
            if event.type() is QEvent.Type.KeyPress and self._tab(event):
                return True
        return super().event(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        return QWidget.focusNextPrevChild(self, forward)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._stop_dragging()
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = event.key(), event.modifiers()
        if self.cell_editor is not None:
            event.ignore()
        elif key == _Key.Key_F2 or (key == _Key.Key_Down and modifiers & _ALT):
            self.open_editor()
        elif key == _Key.Key_Space and modifiers & (_SHIFT | _CONTROL):
            self._select_lines(whole_rows=bool(modifiers & _SHIFT))
        elif key == _Key.Key_Space:
            self.open_editor()
        elif self._navigate(event):
            event.accept()
        elif not _is_typing(event):
            event.ignore()
        elif self.grid_model.is_editable(self.current):
            self.reveal(self.current)
            self.edit(self.currentIndex(), _Trigger.AnyKeyPressed, event)
        else:
            self.edit_refused.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.commit_editor()
        point = event.position().toPoint()
        index = self.indexAt(point)
        if event.button() is Qt.MouseButton.LeftButton:
            self._grip = ColumnGrip.at(self.axes, point)
        if self._grip or not index.isValid():
            return
        cell, self._column_before_tabs = cell_of(index), None
        if event.button() is not Qt.MouseButton.LeftButton:
            if not any(cells.holds(cell) for cells in self.selection()):
                self.go_to(cell)
            return
        if cell == (0, 0):
            self.go_to((1, 1))
            self.selectAll()
            return
        self._is_dragging = True
        if event.modifiers() & _SHIFT:
            self.extend_to(cell)
            return
        is_on_arrow = self.visualRect(index).right() - point.x() < self.axes[0].step * 0.7
        self.go_to(cell, add=bool(event.modifiers() & _CONTROL))
        if is_on_arrow and self.grid_model.look(cell).style is Style.CHOICE:
            self._stop_dragging()
            self.open_editor()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._grip:
            chosen = self._grip.dragged(
                self._chosen_widths, self.axes[1], point.x(), self._widths.em
            )
            self.widths_requested.emit(chosen)
        elif self._is_dragging:
            self._drag_point = point
            if not self._drag_timer.isActive():
                self._drag()
                self._drag_timer.start()
        elif ColumnGrip.at(self.axes, point):
            self.viewport().setCursor(Qt.CursorShape.SplitHCursor)
        else:
            self.viewport().unsetCursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag_timer.isActive():
            self._drag_point = event.position().toPoint()
            self._drag()
        self._stop_dragging()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() is not Qt.MouseButton.LeftButton:
            return
        point = event.position().toPoint()
        if grip := ColumnGrip.at(self.axes, point):
            self.widths_requested.emit(grip.fitted(self._chosen_widths))
        elif (index := self.indexAt(point)).isValid():
            self.go_to(cell_of(index))
            self.open_editor()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & _CONTROL:
            self._wheel_turned += event.angleDelta().y()
            if notches := int(self._wheel_turned / _WHEEL_NOTCH):
                self._wheel_turned = 0
                self.zoom_requested.emit(notches)
            return
        self.commit_editor()
        if event.modifiers() & _SHIFT:
            bar, turned = self.horizontalScrollBar(), event.angleDelta()
            bar.setValue(bar.value() - (turned.x() + turned.y()) * bar.singleStep() // _WHEEL_NOTCH)
        else:
            super().wheelEvent(event)

    def _is_own_key(self, event: QKeyEvent) -> bool:
        return _is_typing(event) or (
            self._target(event, self.current) is not None and not event.modifiers() & _ALT
        )

    def _navigate(self, event: QKeyEvent) -> bool:
        """Move or extend the selection as the key asks. False if it is no such key."""
        key, shift = event.key(), bool(event.modifiers() & _SHIFT)
        if key in (_Key.Key_Tab, _Key.Key_Backtab):
            return self._tab(event)
        row, column = self.current
        if key in (_Key.Key_Return, _Key.Key_Enter):
            # After a row was typed with Tab, Enter returns to where that row began.
            column = column if self._column_before_tabs is None else self._column_before_tabs
            self.go_to((row - 1 if shift else row + 1, column))
        elif (target := self._target(event, self.far_corner if shift else self.current)) is None:
            return False
        elif shift:
            self.extend_to(target)
        else:
            self.go_to(target)
        self._column_before_tabs = None
        return True

    def _target(self, event: QKeyEvent, origin: Address) -> Address | None:
        key, jump = event.key(), bool(event.modifiers() & _CONTROL)
        (row, column), (rows, columns) = origin, self.axes
        if key in ARROWS:
            down, right = ARROWS[key]
            if not jump:
                return row + down, column + right
            return (rows.jump(row, down), column) if down else (row, columns.jump(column, right))
        if key == _Key.Key_Home:
            return (1 if jump else row), 1
        if key == _Key.Key_End:
            return (rows.count if jump else row), columns.count
        if key in (_Key.Key_PageUp, _Key.Key_PageDown) and not jump:
            row += rows.page if key == _Key.Key_PageDown else -rows.page
            return min(max(row, 1), rows.count), column
        return None

    def _tab(self, event: QKeyEvent) -> bool:
        """Go to the next cell that holds something. Past either end, Tab leaves the grid."""
        if event.key() not in (_Key.Key_Tab, _Key.Key_Backtab) or event.modifiers() & _CONTROL:
            return False
        step = -1 if event.key() == _Key.Key_Backtab or event.modifiers() & _SHIFT else 1
        grid, (row, column) = self.grid_model.grid, self.current
        rows, columns = grid.shape
        for place in range(row * columns + column + step, rows * columns if step > 0 else -1, step):
            cell = divmod(place, columns)
            if grid.route_at(cell) or grid.line_at(cell):
                if cell[0] != row:
                    self._column_before_tabs = None
                elif self._column_before_tabs is None:
                    self._column_before_tabs = column
                self.go_to(cell)
                return True
        return False

    def _select_lines(self, *, whole_rows: bool) -> None:
        cells, whole = (
            CellRange.around(self.current, self.far_corner),
            self.grid_model.grid.everything,
        )
        self.select_cells(
            cells._replace(columns=whole.columns) if whole_rows else cells._replace(rows=whole.rows)
        )

    def _drag(self) -> None:
        (rows, columns), (row, column) = self.axes, self.current
        point = self._drag_point
        cell = rows.dragged_to(point.y(), row), columns.dragged_to(point.x(), column)
        if cell != self.far_corner:
            self.extend_to(cell)

    def _stop_dragging(self) -> None:
        self._is_dragging, self._grip = False, None
        self._drag_timer.stop()


def _is_typing(event: QKeyEvent) -> bool:
    control, alt = bool(event.modifiers() & _CONTROL), bool(event.modifiers() & _ALT)
    # On macOS, Option types characters such as ≥. Windows reports AltGr as Ctrl and Alt together.
    is_command = control if sys.platform == "darwin" else control != alt
    return bool(event.text()) and event.text().isprintable() and not is_command
