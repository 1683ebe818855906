"""The Qt model of a grid. It reads the problem's arrays in place, a cell at a time."""

from collections.abc import Callable
from functools import lru_cache
from math import isnan
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from tmtp_desktop.gui.grid.cells import (
    Address,
    CellRange,
    Grid,
    LineAddress,
    Part,
    values_of,
)
from tmtp_desktop.gui.grid.editing.filling import typed
from tmtp_desktop.gui.grid.editing.runner import RevisionRunner
from tmtp_desktop.gui.grid.texts import cell_text
from tmtp_desktop.gui.grid.view.look import Highlight, Look, Mark, Style
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.fields import LineField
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
    Part.RELATION: "Choose from the list, or type <=, = or >=.",
    Part.AMOUNT: "Type >=120 to set the relation too.",
}


def cell_of(index: Index) -> Address:
    return index.row(), index.column()


@lru_cache(maxsize=20_000)
def _number_look(value: float, time_unit: str, is_open: bool) -> Look:
    """Scrolling shows the same values frame after frame."""
    return Look(time_in_cell(value, time_unit), Style.NUMBER if is_open else Style.FAINT)


class GridModel(QAbstractTableModel):
    """Shows one `Grid` at a time, and hands what is typed to the runner."""

    def __init__(self, grid: Grid, runner: RevisionRunner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.grid = grid
        self.highlight = Highlight()
        self.read_only = False
        self._runner = runner

    def show_grid(self, grid: Grid) -> None:
        if (grid.shape, grid.counts) == (self.grid.shape, self.grid.counts):
            self.grid = grid
            self._announce_change()
        else:
            self.beginResetModel()
            self.grid, self.highlight = grid, Highlight()
            self.endResetModel()

    def show_highlight(self, highlight: Highlight) -> None:
        fits = highlight.routes is None or highlight.routes.shape == self.grid.counts
        self.highlight = highlight if fits else Highlight()
        self._announce_change()

    def values(self) -> Floats | None:
        """Numbers that stand for the whole table when its columns are sized."""
        values = self.grid.problem.table(self.grid.table)
        if values is None:
            return None
        rows, columns = values.shape
        return values[:: 1 + rows // 40, :: 1 + columns // 40]

    def snapshot(self) -> Callable[[], Grid]:
        """What gives the cells as they are shown now. It may be called on any thread."""
        grid = self.grid
        return lambda: grid

    def enter(self, text: str, cell: Address, selection: list[CellRange]) -> bool:
        """Write `text` in all cells of `selection` that are of the same kind as `cell`."""
        grid, size = self.grid, sum(cells.size for cells in selection)
        return self._runner.revise("Filling", size, lambda _: typed(grid, text, cell, selection))

    def is_editable(self, cell: Address) -> bool:
        if self.read_only:
            return False
        at = self.grid.line_at(cell)
        return self.grid.accepts(at.field) if at else self.grid.route_at(cell) is not None

    def look(self, cell: Address) -> Look:
        if route := self.grid.route_at(cell):
            look = self._route_look(route)
        elif at := self.grid.line_at(cell):
            look = self._line_look(at)
        else:
            return Look(self.grid.heading_at(cell), Style.HEADING)
        if self.highlight and look.mark is Mark.NONE and self.is_lit(cell):
            return look._replace(mark=Mark.PROOF)
        return look

    def is_lit(self, cell: Address) -> bool:
        if route := self.grid.route_at(cell):
            return self.highlight.routes is not None and self.highlight.routes.item(route)
        at = self.grid.line_at(cell)
        return at is not None and at.line in self.highlight.lines[at.side]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.grid.shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.grid.shape[1]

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
            return cell_text(self.grid, cell)
        if role == _DESCRIPTION:
            return self._describe(cell)
        if role == _TOOLTIP and (description := self._describe(cell)):
            return plain_tooltip(description)
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        cell = cell_of(index)
        if role != _EDIT or not index.isValid() or not self.is_editable(cell):
            return False
        return self.enter(str(value), cell, [CellRange.around(cell)])

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        """Screen readers announce these, though the view draws names as cells."""
        side = Side.SOURCES if orientation is Qt.Orientation.Vertical else Side.DESTINATIONS
        if role != _DISPLAY or not 0 <= section < self.grid.shape[side]:
            return None
        return self.look((section, 0) if side is Side.SOURCES else (0, section)).text

    def _announce_change(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(*self.grid.everything.last))

    def _route_look(self, route: tuple[int, int]) -> Look:
        problem = self.grid.problem
        values = problem.table(self.grid.table)
        value = float("nan") if values is None else values.item(route)
        is_open = not isnan(problem.times.item(route))
        if isnan(value):
            return Look("no limit" if is_open else NO_ROUTE, Style.FAINT)
        unit = problem.time_unit if self.grid.table is Table.TIMES else ""
        return _number_look(value, unit, is_open)

    def _line_look(self, at: LineAddress) -> Look:
        lines = self.grid.problem.lines(at.side)
        if at.field is Part.NAME:
            return Look(" ".join(lines.names[at.line].split()), Style.NAME)
        if at.field is Part.RELATION:
            return Look(lines.relations[at.line].words, Style.CHOICE)
        if not isnan(value := values_of(lines, at.field)[at.line]):
            return Look(number(value))
        if isinstance(at.field, LineField):
            return Look(at.field.measure.when_empty, Style.FAINT)
        return Look("?", Style.FAINT, Mark.MISSING)

    def _describe(self, cell: Address) -> str:
        look, at = self.look(cell), self.grid.line_at(cell)
        if look.style is Style.HEADING:
            return ""
        text = {NO_ROUTE: "no route", "": "nothing"}.get(look.text, look.text)
        said = f"{self.grid.place(cell)}: {text}"
        if at and at.field is Part.NAME:
            said = f"{at.side.noun.capitalize()} {at.line + 1:,}: {look.text}"
        if look.mark is not Mark.NONE:
            said += f" ({look.mark.value})"
        hint = at and (at.field.hint if isinstance(at.field, LineField) else _HINTS.get(at.field))
        return f"{said}\n{hint}" if hint else said
