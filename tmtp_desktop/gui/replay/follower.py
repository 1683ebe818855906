"""Keep the replay panel in step with the solver and the document."""

import numpy as np
from PySide6.QtCore import QObject

from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.replay.panel import ReplayPanel
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.edits import Edit, SetCells, SetTable
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.solution import Solution


class Follower(QObject):
    def __init__(self, panel: ReplayPanel, solver: SolveController) -> None:
        super().__init__(panel)
        self._panel, self._solver, self._document = panel, solver, solver.document
        self._replayed: Solution | None = None
        self._is_editing = False
        solver.started.connect(panel.begin)
        solver.stepped.connect(panel.add_step)
        solver.running_changed.connect(panel.set_running)
        for signal in solver.solution_changed, solver.running_changed, solver.outdated_changed:
            signal.connect(self._show_steps)
        panel.commands.start_requested.connect(solver.solve_again)
        panel.own_plan_changed.connect(self._set_own_plan)
        panel.own_plan_requested.connect(self.draw_on_own_plan)
        self._document.changed.connect(self._follow_edit)
        self._document.replaced.connect(self._step_back)
        self._document.selected.connect(self._show_selection)

    def draw_on_own_plan(self) -> None:
        try:
            self._panel.draw(self._document.problem)
        except InputError as error:
            self._panel.message.emit(str(error))

    def _show_steps(self) -> None:
        """A search's plans wait until it ends, or the replay would start again at each."""
        solver = self._solver
        if not solver.is_improving and solver.solution is not self._replayed:
            self._replayed = solver.solution
            self._panel.show_solution(self._replayed)
        self._panel.set_outdated(solver.is_outdated, has_last_plan=solver.last_plan is not None)

    def _set_own_plan(self, plan: Floats, name: str) -> None:
        own = self._document.problem.plan
        edit: Edit = SetTable(Table.PLAN, plan)
        if own is not None and (changed := plan != own).any():  # so that Undo holds only those
            rows, columns = (np.flatnonzero(changed.any(axis=1 - side)) for side in Side)
            edit = SetCells(Table.PLAN, rows, columns, plan[np.ix_(rows, columns)])
        self._is_editing = True
        self._document.apply(name, edit)
        self._is_editing = False
        self._panel.message.emit("My Plan, on the Plan tab, is now this plan.")

    def _follow_edit(self) -> None:
        if not self._is_editing:
            if self._panel.drawing is not None:
                self._panel.message.emit("The problem has changed, so the drawing has ended.")
            self._step_back()

    def _step_back(self) -> None:
        """Whoever changes the problem needs to see its table."""
        self._panel.stop_drawing()
        self._panel.commands.fill.setChecked(False)

    def _show_selection(self, selection: Selection) -> None:
        """So the grid, Find a Name and the map all lead to a cell of a large table."""
        if (page := self._panel.drawing) is not None:
            source, destination = min(selection.routes, default=page.board.current)
            page.board.go_to(
                (
                    min(selection.sources, default=source),
                    min(selection.destinations, default=destination),
                )
            )
