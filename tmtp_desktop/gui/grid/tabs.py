"""The tabs of a problem. Costs, capacities and optional fields appear only once they are added."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.grid.cells import CellRange, Grid, side_to_run_down
from tmtp_desktop.gui.grid.editing.runner import RevisionRunner
from tmtp_desktop.gui.grid.plan.page import PlanPage
from tmtp_desktop.gui.grid.status_line import Status, Tone
from tmtp_desktop.gui.grid.view.grid_view import GridView
from tmtp_desktop.gui.grid.view.look import Highlight
from tmtp_desktop.gui.grid.view.model import GridModel
from tmtp_desktop.gui.grid.view.sizing import AUTOMATIC, ChosenWidths
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.edits import Batch, Edit, SetProblem
from tmtp_desktop.model.fields import LineField
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, isolated, number, quantity

_PURPOSES = {
    Table.TIMES: "The travel time of each route. A blank is no route.",
    Table.PLAN: "What each route carries.",
    Table.COSTS: "The cost of one unit. It decides only after the time and what arrives last.",
    Table.CAPACITIES: "The most that each route may carry. A blank is no limit.",
}
_TABLES = tuple(_PURPOSES)


class GridTabs(QTabWidget):
    state_changed = Signal()
    """The tab, the selection or what is shown has changed."""

    def __init__(
        self, document: Document, runner: RevisionRunner, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent, documentMode=True)
        self._document, self._runner = document, runner
        self.asked_for = frozenset[LineField]()
        self.down = side_to_run_down(document.problem)
        self._is_down_chosen = False
        self._balance = Status("")
        self.tabBar().setAccessibleName("Tables")
        self.plan_page = PlanPage(document, runner)
        self.views: dict[Table, GridView] = {}
        for table, purpose in _PURPOSES.items():
            if table is Table.PLAN:
                view = self.plan_page.view
            else:
                view = GridView(GridModel(Grid(document.problem, table), runner, self))
            view.setAccessibleName(table.capitalize())
            view.setAccessibleDescription(purpose)
            view.selection_moved.connect(self.state_changed)
            view.widths_requested.connect(self.set_widths)
            self.views[table] = view
            page = self.plan_page if table is Table.PLAN else view
            self.setTabToolTip(self.addTab(page, table.capitalize()), purpose)
        self.currentChanged.connect(self._switch)
        self.plan_page.refreshed.connect(self.state_changed)
        document.changed.connect(self._follow_edit)
        document.replaced.connect(self._start_over)
        self._follow_document()

    @property
    def table(self) -> Table:
        """The table that is showing. Behind a page of another part, the times."""
        return _TABLES[self.currentIndex()] if self._shows_table else Table.TIMES

    @property
    def view(self) -> GridView:
        return self.views[self.table]

    @property
    def shows_grid(self) -> bool:
        return self._content is self.view

    @property
    def status(self) -> Status:
        if not self._shows_table:
            return Status(self.tabToolTip(self.currentIndex()))
        if self.table is Table.TIMES:
            legend = " Dashed cells are the proof." if self.view.grid_model.highlight else ""
            return self._balance._replace(text=self._balance.text + legend)
        return self.plan_page.status if self.table is Table.PLAN else Status(_PURPOSES[self.table])

    def show_table(self, table: Table) -> None:
        if self.isTabVisible(_TABLES.index(table)):
            self.setCurrentIndex(_TABLES.index(table))

    def show_highlight(self, highlight: Highlight) -> None:
        for view in self.views.values():
            view.grid_model.show_highlight(highlight)
        # Someone who works in the grid keeps their place when a new answer brings a new proof.
        if not self.view.hasFocus() and self.view.cell_editor is None:
            for side in Side:
                if lines := highlight.lines[side]:
                    self.view.reveal(
                        self.view.grid_model.grid.address(side, min(lines)), centred=True
                    )
        self.state_changed.emit()

    def ask_for(self, fields: frozenset[LineField]) -> None:
        """Show these fields even while no line has them."""
        self.asked_for = fields
        self._follow_document()

    def choose_down(self, side: Side) -> None:
        self.down, self._is_down_chosen = side, True
        self.set_widths(AUTOMATIC)
        self._follow_document()

    def set_widths(self, chosen: ChosenWidths) -> None:
        for view in self.views.values():
            view.set_widths(chosen)

    def commit_editor(self) -> None:
        for view in self.views.values():
            view.commit_editor()

    def focus_content(self) -> None:
        self._content.setFocus()

    @property
    def _shows_table(self) -> bool:
        return self.currentIndex() < len(_TABLES)

    @property
    def _content(self) -> QWidget:
        page = self.currentWidget() or self
        return self.plan_page.content if page is self.plan_page else page

    def _switch(self) -> None:
        self.commit_editor()
        self.state_changed.emit()

    def _follow_document(self) -> None:
        problem = self._document.problem
        for table, view in self.views.items():
            if table is Table.PLAN:
                view.grid_model.show_grid(replace(view.grid_model.grid, down=self.down))
                continue
            exists = problem.table(table) is not None
            if not exists and self.table is table:
                self.show_table(Table.TIMES)
            self.setTabVisible(_TABLES.index(table), exists)
            view.grid_model.show_grid(Grid(problem, table, self.asked_for, self.down))
        self._balance = balance(problem)
        self.state_changed.emit()

    def _follow_edit(self, edit: Edit) -> None:
        """Select what an undo or another panel has changed, unless lines came or went with it."""
        counts = self.views[Table.TIMES].grid_model.grid.counts
        is_reshaped = counts != self._document.problem.shape
        if is_reshaped and _is_new_problem(edit) and not self._is_down_chosen:
            self.down = side_to_run_down(self._document.problem)
        self._follow_document()
        if self._runner.is_committing or is_reshaped:
            return
        for view in self.views.values():
            model = view.grid_model
            if not model.read_only and (touched := model.grid.touched_by(edit)):
                view.go_to((cells := CellRange.around(*touched)).first)
                view.select_cells(cells)

    def _start_over(self) -> None:
        for view in self.views.values():
            view.reset()  # closes an open editor, whose text was meant for the old problem
        self.down, self._is_down_chosen = side_to_run_down(self._document.problem), False
        self.ask_for(frozenset())
        self.set_widths(AUTOMATIC)
        self.show_table(Table.TIMES)
        for view in self.views.values():
            view.go_to((1, 1))


def _is_new_problem(edit: Edit) -> bool:
    """Whether a whole table came or went. The grid never turns under a planner who adds a line."""
    if isinstance(edit, Batch):
        return any(map(_is_new_problem, edit.edits))
    return isinstance(edit, SetProblem)


def _total(amounts: Floats, scale: int) -> float:
    """Adding whole units keeps 0.1 + 0.2 at 0.3."""
    return float(np.nansum(np.rint(amounts * scale)) / scale)


def _bounds(lines: Lines, scale: int) -> tuple[float, float]:
    return _total(lines.lower, scale), _total(lines.upper, scale)


def _told(least: float, most: float) -> str:
    if most == np.inf:
        return f"at least {number(least)}"
    if least == most:
        return number(least)
    return f"{number(least)} to {number(most)}" if least else f"at most {number(most)}"


def balance(problem: Problem) -> Status:
    sides = problem.sources, problem.destinations
    blanks = sum(int(np.isnan(lines.amounts).sum()) for lines in sides)
    if problem.is_blank:
        return Status("Type the travel times, supply and demand, or paste a whole table.")
    (must_send, may_send), (must_get, may_get) = (_bounds(each, problem.scale) for each in sides)
    unit = f" {isolated(problem.goods_unit)}".rstrip()
    supply, demand = _told(must_send, may_send) + unit, _told(must_get, may_get) + unit
    totals = f"Total supply {supply}, total demand {demand}."
    if blanks:
        return Status(f"{totals} {counted(blanks, 'amount')} still to fill in.")
    need = _total(problem.destinations.amounts, problem.scale)
    if need > may_send and (problem.shortage or must_get <= may_send):
        lack = quantity(exact(need) - exact(may_send), problem.goods_unit)
        shared = ", and is shared fairly" if problem.shortage else ""
        return Status(f"{totals} Supply is {lack} below the whole demand{shared}.")
    if must_get > may_send:
        gap = f"supply is {number(exact(must_get) - exact(may_send))} short"
    elif must_send > may_get:
        gap = f"{number(exact(must_send) - exact(may_get))} of the supply has nowhere to go"
    else:
        is_exact = must_send == may_send == must_get == may_get
        return Status(f"{totals} They {'balance' if is_exact else 'can balance'}.", Tone.GOOD)
    return Status(f"{totals} They cannot balance: {gap}.", Tone.BAD)
