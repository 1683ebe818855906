"""A sheet's raw cells, coloured and outlined by what they are read as."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QRect, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPaintEvent, QPen

from tmtp_desktop.formats.choices import Question
from tmtp_desktop.formats.sheets.sheet import Book, CellError, cell_name, column_name
from tmtp_desktop.formats.tables.detect.candidates import NONE
from tmtp_desktop.formats.tables.importing import Preview
from tmtp_desktop.formats.tables.layout import Area, Layout
from tmtp_desktop.formats.tables.roles import NAMES, ROLES, Role
from tmtp_desktop.gui.importing.legend import role_colours
from tmtp_desktop.gui.widgets.callbacks import contained
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index, ReadOnlyTable
from tmtp_desktop.gui.widgets.theme import Colours

_Data = Qt.ItemDataRole
_DISPLAY, _TOOLTIP, _ALIGNMENT = _Data.DisplayRole, _Data.ToolTipRole, _Data.TextAlignmentRole
_BACKGROUND, _FOREGROUND = _Data.BackgroundRole, _Data.ForegroundRole
_DESCRIPTION = _Data.AccessibleDescriptionRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LONGEST_TEXT = 200


class CellsModel(QAbstractTableModel):
    corrected = Signal(object, str)
    """Carries the `Area` of one cell, and the text that was typed for it."""

    def __init__(self, book: Book) -> None:
        super().__init__()
        self.book, self.sheet_index, self.layout = book, 0, Layout()
        self._fills: dict[Role | None, QColor] = {}
        self._unread = QColor()

    def show_sheet(self, sheet: int) -> None:
        self.beginResetModel()
        self.sheet_index = sheet
        self.endResetModel()

    def take_colours(self) -> None:
        palette = QGuiApplication.palette()
        self._fills = {role: role_colours(role, palette)[1] for role in ROLES}
        self._unread = Colours.of(palette).muted

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.book.sheets[self.sheet_index].shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.book.sheets[self.sheet_index].shape[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = super().flags(index)
        return usual | Qt.ItemFlag.ItemIsEditable if index.isValid() else usual

    def setData(self, index: Index, value: Any, role: int = _Data.EditRole) -> bool:
        if index.isValid() and value != index.data():
            row, column = index.row(), index.column()
            self.corrected.emit(
                Area(self.sheet_index, range(row, row + 1), range(column, column + 1)), str(value)
            )
        return False  # the next preview shows the cell with its new text

    @contained
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role != _DISPLAY:
            return None
        return column_name(section) if orientation is Qt.Orientation.Horizontal else section + 1

    @contained
    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if not index.isValid():
            return None
        row, column = index.row(), index.column()
        if role in (_DISPLAY, _Data.EditRole):
            return self.book.sheets[self.sheet_index].text(row, column)[:_LONGEST_TEXT]
        if role not in (_BACKGROUND, _FOREGROUND, _ALIGNMENT, _TOOLTIP, _DESCRIPTION):
            return None
        read_as = self.layout.role_at(self.sheet_index, row, column)
        if role == _BACKGROUND:
            return self._fills.get(read_as)
        if role == _FOREGROUND:
            return None if read_as else self._unread
        if role == _ALIGNMENT:
            return None if read_as is None or read_as in NAMES.values() else _RIGHT
        meaning = (
            f"{cell_name(row, column)}: {f'read as {read_as.name}' if read_as else 'not read'}"
        )
        return meaning if role == _DESCRIPTION else plain_tooltip(f"{meaning}\n{index.data()}")


class CellsView(ReadOnlyTable):
    """`faulty` is the cell that the current error is about. A question's cells are dashed."""

    def __init__(self, book: Book) -> None:
        self.cells = CellsModel(book)
        super().__init__(self.cells, "Cells in the file")
        self.faulty: Area | None = None
        self._candidates: list[Area] = []
        self.setSelectionMode(self.SelectionMode.ContiguousSelection)
        self.setEditTriggers(self.EditTrigger.DoubleClicked | self.EditTrigger.EditKeyPressed)
        self.verticalHeader().setMinimumWidth(32)
        self.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        self.cells.take_colours()

    @property
    def selected_area(self) -> Area | None:
        spans = self.selected_spans()
        if not spans:
            return None
        rows = range(min(s.top() for s in spans), max(s.bottom() for s in spans) + 1)
        columns = range(min(s.left() for s in spans), max(s.right() for s in spans) + 1)
        return Area(self.cells.sheet_index, rows, columns)

    def show_sheet(self, sheet: int) -> None:
        self.cells.show_sheet(sheet)
        self.fit_first_columns()

    def show_preview(self, found: Preview) -> None:
        shapes = [[sheet.shape for sheet in book.sheets] for book in (self.cells.book, found.book)]
        self.cells.book, self.cells.layout, self.faulty = found.book, found.layout, None
        if shapes[0] != shapes[1]:
            self.show_sheet(self.cells.sheet_index)
        answers = found.error.answers if isinstance(found.error, Question) else ()
        offered = (text for each in answers for text in each.choices.get("cells", {}).values())
        is_own = not found.layout.areas  # else the question is about a list in another file
        self._candidates = [
            Area.parse(text, found.book, 0) for text in offered if is_own and text != NONE
        ]
        if isinstance(error := found.error, CellError) and error.sheet in found.book.sheets:
            row, column = error.cell
            sheet = found.book.sheets.index(error.sheet)
            self.faulty = Area(sheet, range(row, row + 1), range(column, column + 1))
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        self.cells.take_colours()
        super().paintEvent(event)
        layout, palette = self.cells.layout, self.palette()
        apart = [(NAMES[side], area) for (_, side), area in layout.own_names.items()]
        with QPainter(self.viewport()) as painter:
            for role, area in (*layout.areas.items(), *apart):
                self._outline(painter, area, QPen(role_colours(role, palette)[0], 1))
            for area in self._candidates:
                self._outline(
                    painter, area, QPen(Colours.of(palette).accent, 2, Qt.PenStyle.DashLine)
                )
            if self.faulty is not None:
                self._outline(painter, self.faulty, QPen(Colours.of(palette).loss, 3))

    def _outline(self, painter: QPainter, area: Area, pen: QPen) -> None:
        bottom = min(area.rows.stop, self.cells.rowCount()) - 1
        right = min(area.columns.stop, self.cells.columnCount()) - 1
        first = self.cells.index(area.rows.start, area.columns.start)
        if area.sheet == self.cells.sheet_index and first.isValid():
            last = self.visualRect(self.cells.index(bottom, right))
            whole = QRect(self.visualRect(first).topLeft(), last.bottomRight())
            painter.setPen(pen)
            painter.drawRect(whole.adjusted(0, 0, -1, -1) & self.rect().adjusted(-4, -4, 4, 4))
