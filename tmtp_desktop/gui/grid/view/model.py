"""The Qt model of a sheet. It reads the problem's arrays in place, a cell at a time."""

from collections.abc import Callable
from functools import lru_cache
from math import isnan
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QObject,
    Qt,
)

from tmtp_desktop.gui.grid.changes.cells import typed
from tmtp_desktop.gui.grid.changes.runner import ChangeRunner
from tmtp_desktop.gui.grid.sheet import Area, Cell, Field, LineCell, Sheet
from tmtp_desktop.gui.grid.texts import cell_text
from tmtp_desktop.gui.grid.view.look import Highlight, Look, Mark, Style
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.text import number, time_in_cell

NO_ROUTE = "–"

# Looking up a Qt enum is slow, so these are looked up once.
_DISPLAY = Qt.ItemDataRole.DisplayRole
_EDIT = Qt.ItemDataRole.EditRole
_TOOLTIP = Qt.ItemDataRole.ToolTipRole
_DESCRIPTION = Qt.ItemDataRole.AccessibleDescriptionRole
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable

_HINTS = {
    Field.RELATION: "Choose from the list, or type <=, = or >=.",
    Field.AMOUNT: "Type >=120 to set the relation too.",
    Field.VEHICLE_LOAD: "What one vehicle carries on a trip. Blank sends everything at once.",
}


def cell_of(index: Index) -> Cell:
    return index.row(), index.column()


@lru_cache(maxsize=20_000)
def _number_look(value: float, time_unit: str, is_open: bool) -> Look:
    """Scrolling shows the same values frame after frame."""
    return Look(time_in_cell(value, time_unit), Style.NUMBER if is_open else Style.FAINT)


class SheetModel(QAbstractTableModel):
    """Shows one `Sheet` at a time, and hands what is typed to the runner."""

    def __init__(self, sheet: Sheet, runner: ChangeRunner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.sheet = sheet
        self.highlight = Highlight()
        self.read_only = False
        self._runner = runner

    def show_sheet(self, sheet: Sheet) -> None:
        if (sheet.shape, sheet.counts) == (self.sheet.shape, self.sheet.counts):
            self.sheet = sheet
            self._announce_change()
        else:
            self.beginResetModel()
            self.sheet, self.highlight = sheet, Highlight()
            self.endResetModel()

    def show_highlight(self, highlight: Highlight) -> None:
        fits = highlight.routes is None or highlight.routes.shape == self.sheet.counts
        self.highlight = highlight if fits else Highlight()
        self._announce_change()

    def values(self) -> Floats | None:
        """Numbers that stand for the whole table when its columns are sized."""
        values = self.sheet.problem.table(self.sheet.table)
        if values is None:
            return None
        rows, columns = values.shape
        return values[:: 1 + rows // 40, :: 1 + columns // 40]

    def snapshot(self) -> Callable[[], Sheet]:
        """What gives the cells as they are shown now. It may be called on any thread."""
        sheet = self.sheet
        return lambda: sheet

    def enter(self, text: str, cell: Cell, areas: list[Area]) -> bool:
        """Write `text` in all cells of `areas` that are of the same kind as `cell`."""
        sheet, size = self.sheet, sum(area.size for area in areas)
        return self._runner.change("Filling", size, lambda _: typed(sheet, text, cell, areas))

    def is_editable(self, cell: Cell) -> bool:
        if self.read_only:
            return False
        at = self.sheet.line_at(cell)
        return self.sheet.accepts(at.field) if at else self.sheet.route_at(cell) is not None

    def look(self, cell: Cell) -> Look:
        if route := self.sheet.route_at(cell):
            look = self._route_look(route)
        elif at := self.sheet.line_at(cell):
            look = self._line_look(at)
        else:
            return Look(self.sheet.heading_at(cell), Style.HEADING)
        if self.highlight and look.mark is Mark.NONE and self.is_lit(cell):
            return look._replace(mark=Mark.PROOF)
        return look

    def is_lit(self, cell: Cell) -> bool:
        if route := self.sheet.route_at(cell):
            return self.highlight.routes is not None and self.highlight.routes.item(route)
        at = self.sheet.line_at(cell)
        return at is not None and at.line in self.highlight.lines[at.side]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.sheet.shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.sheet.shape[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return _EDITABLE if self.is_editable(cell_of(index)) else _READ_ONLY

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if not index.isValid():
            return None
        cell = cell_of(index)
        if role == _DISPLAY:
            return self.look(cell).text
        if role == _EDIT:
            return cell_text(self.sheet, cell)
        if role == _DESCRIPTION:
            return self._describe(cell)
        if role == _TOOLTIP and (description := self._describe(cell)):
            return plain_tooltip(description)
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        cell = cell_of(index)
        if role != _EDIT or not index.isValid() or not self.is_editable(cell):
            return False
        return self.enter(str(value), cell, [Area.between(cell, cell)])

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        """Screen readers announce these, though the view draws names as cells."""
        side = Side.SOURCES if orientation is Qt.Orientation.Vertical else Side.DESTINATIONS
        if role != _DISPLAY or not 0 <= section < self.sheet.shape[side]:
            return None
        return self.look((section, 0) if side is Side.SOURCES else (0, section)).text

    def _announce_change(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(*self.sheet.everything.last))

    def _route_look(self, route: tuple[int, int]) -> Look:
        problem = self.sheet.problem
        values = problem.table(self.sheet.table)
        value = float("nan") if values is None else values.item(route)
        is_open = not isnan(problem.times.item(route))
        if isnan(value):
            return Look("no limit" if is_open else NO_ROUTE, Style.FAINT)
        unit = problem.time_unit if self.sheet.table is Table.TIMES else ""
        return _number_look(value, unit, is_open)

    def _line_look(self, at: LineCell) -> Look:
        lines = self.sheet.problem.lines(at.side)
        if at.field is Field.NAME:
            return Look(" ".join(lines.names[at.line].split()), Style.NAME)
        if at.field is Field.RELATION:
            return Look(lines.relations[at.line].words, Style.CHOICE)
        if at.field is Field.VEHICLE_LOAD:
            load = lines.vehicle_loads.item(at.line)
            return Look("one trip", Style.FAINT) if isnan(load) else Look(number(load))
        amount = lines.amounts.item(at.line)
        return Look("?", Style.FAINT, Mark.MISSING) if isnan(amount) else Look(number(amount))

    def _describe(self, cell: Cell) -> str:
        look, at = self.look(cell), self.sheet.line_at(cell)
        if look.style is Style.HEADING:
            return ""
        text = {NO_ROUTE: "no route", "": "nothing"}.get(look.text, look.text)
        said = f"{self.sheet.place(cell)}: {text}"
        if at and at.field is Field.NAME:
            said = f"{at.side.noun.capitalize()} {at.line + 1:,}: {look.text}"
        if look.mark is not Mark.NONE:
            said += f" ({look.mark.value})"
        return f"{said}\n{_HINTS[at.field]}" if at and at.field in _HINTS else said
