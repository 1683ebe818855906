"""The Qt model of a grid. It reads the problem's arrays in place, a cell at a time."""

from collections.abc import Callable
from functools import lru_cache
from math import isnan
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from tmtp_desktop.gui.grid.cells import (
    Address,
    CellRange,
    Field,
    Grid,
    LineAddress,
    Part,
)
from tmtp_desktop.gui.grid.editing.filling import typed
from tmtp_desktop.gui.grid.editing.runner import RevisionRunner
from tmtp_desktop.gui.grid.texts import editor_text
from tmtp_desktop.gui.grid.view.look import Highlight, Look, Mark, Style
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.fields import LEAST, LineField
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.text import (
    TimeForm,
    cell_form,
    duration,
    duration_form,
    isolated,
    moment_form,
    number,
)
from tmtp_desktop.model.values import MeasureKind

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
    Part.AMOUNT: "Type >=120 to set the relation too, or 45-90 for a range.",
}


def cell_of(index: Index) -> Address:
    return index.row(), index.column()


class GridModel(QAbstractTableModel):
    """Shows one `Grid` at a time, and hands what is typed to the runner."""

    def __init__(self, grid: Grid, runner: RevisionRunner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.grid = grid
        self.highlight = Highlight()
        self.read_only = False
        self._runner = runner
        self._forms: dict[Field, TimeForm] = {}

    def show_grid(self, grid: Grid) -> None:
        old, self._forms = self.grid, {}
        if (grid.down, grid.counts, grid.tails) == (old.down, old.counts, old.tails):
            self.grid = grid
            self._announce_change()
        else:
            self.beginResetModel()
            self.grid, self._forms = grid, {}
            self.highlight = self.highlight if grid.counts == old.counts else Highlight()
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

    def route_form(self) -> TimeForm:
        """How the table's numbers are written: times all as `1.5`, or all as `1:30`."""
        if Part.ROUTE not in self._forms:
            form: TimeForm = number
            if self.grid.table is Table.TIMES:
                form = time_form(self.values(), self.grid.problem.time_unit)
            # Scrolling shows the same values frame after frame.
            self._forms[Part.ROUTE] = lru_cache(maxsize=20_000)(form)
        return self._forms[Part.ROUTE]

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
            return editor_text(self.grid, cell)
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
        axis = int(orientation is Qt.Orientation.Horizontal)
        if role != _DISPLAY or not 0 <= section < self.grid.shape[axis]:
            return None
        return self.look((0, section) if axis else (section, 0)).text

    def _announce_change(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(*self.grid.everything.last))

    def _route_look(self, route: tuple[int, int]) -> Look:
        problem = self.grid.problem
        values = problem.table(self.grid.table)
        value = float("nan") if values is None else values.item(route)
        is_open = not isnan(problem.times.item(route))
        if self._is_typed(route):
            return Look(NO_ROUTE if isnan(value) else self.route_form()(value), Style.TYPED)
        if isnan(value):
            return Look("no limit" if is_open else NO_ROUTE, Style.FAINT)
        return Look(self.route_form()(value), Style.NUMBER if is_open else Style.FAINT)

    def _is_typed(self, route: tuple[int, int]) -> bool:
        problem, roads = self.grid.problem, self.grid.problem.roads
        if roads is None or self.grid.table is not Table.TIMES:
            return False
        # `Roads.typed` says the same, but numpy is slow on single values.
        time, computed = problem.times.item(route), roads.computed.item(route)
        return roads.kept.item(route) or not (time == computed or (isnan(time) and isnan(computed)))

    def _line_look(self, at: LineAddress) -> Look:
        lines = self.grid.problem.lines(at.side)
        if at.field is Part.NAME:
            return Look(" ".join(lines.names[at.line].split()), Style.NAME)
        if at.field is Part.RELATION:
            return Look(lines.relations[at.line].words, Style.CHOICE)
        if not isinstance(at.field, LineField):
            if isnan(lines.amounts.item(at.line)):
                return Look(amount_text(lines, at.line), Style.FAINT, Mark.MISSING)
            return Look(amount_text(lines, at.line))
        if isnan(value := lines[at.field].item(at.line)):
            return Look(at.field.measure.when_empty, Style.FAINT)
        if at.field not in self._forms:
            self._forms[at.field] = field_form(self.grid.problem, at.field)
        return Look(self._forms[at.field](value))

    def _describe(self, cell: Address) -> str:
        look, at = self.look(cell), self.grid.line_at(cell)
        if look.style is Style.HEADING:
            return ""
        text = {NO_ROUTE: "no route", "": "nothing"}.get(look.text, look.text)
        said = f"{self.grid.place(cell)}: {text}"
        if at and at.field is Part.NAME:
            said = f"{at.side.noun.capitalize()} {at.line + 1:,}: {isolated(look.text)}"
        if look.mark is not Mark.NONE:
            said += f" ({look.mark.value})"
        roads, route = self.grid.problem.roads, self.grid.route_at(cell)
        if look.style is Style.TYPED and roads and route:
            time, unit = roads.computed.item(route), self.grid.problem.time_unit
            said += f"\nTyped. Computed: {'no route' if isnan(time) else duration(time, unit)}."
        hint = at and (at.field.hint if isinstance(at.field, LineField) else _HINTS.get(at.field))
        return f"{said}\n{hint}" if hint else said


def amount_text(lines: Lines, line: int) -> str:
    least, amount = lines[LEAST].item(line), lines.amounts.item(line)
    text = "?" if isnan(amount) else number(amount)
    return text if isnan(least) else f"{number(least)}–{text}"


def time_form(sample: Floats | None, unit: str) -> TimeForm:
    """The form that suits a `sample`. An endless decimal that it missed is still made readable."""
    if sample is not None and unit == "s" and (sample >= SECONDS["h"]).any():
        return duration_form(sample.ravel(), unit)  # since nobody reads 8100 as 2 h 15 min
    form = cell_form(() if sample is None else sample, unit)
    if form is not number:
        return form
    return lambda value: (number if round(value, 5) == value else cell_form([float(value)], unit))(
        value
    )


def field_form(problem: Problem, field: LineField) -> TimeForm:
    values = np.concatenate([problem.lines(side)[field] for side in field.sides])
    if field.measure.kind is MeasureKind.MOMENT:
        return moment_form(values, problem)
    if field.measure.kind is MeasureKind.DURATION:
        return duration_form(values, problem.time_unit)
    # Five decimals of a degree are about a metre.
    return (
        (lambda value: f"{float(value):.5f}")
        if field.measure.kind is MeasureKind.DEGREES
        else number
    )
