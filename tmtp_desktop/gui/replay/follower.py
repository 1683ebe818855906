"""Keep the replay panel in step with the solver and the document."""

from PySide6.QtCore import QObject

from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.replay.panel import ReplayPanel
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.edits import SetTable
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Table
from tmtp_desktop.solver.solution import Solution


class Follower(QObject):
    def __init__(self, panel: ReplayPanel, solver: SolveController) -> None:
        super().__init__(panel)
        self._panel, self._solver, self._document = panel, solver, solver.document
        self._replayed: Solution | None = None
        solver.started.connect(panel.begin)
        solver.stepped.connect(panel.add_step)
        solver.running_changed.connect(panel.set_running)
        for signal in solver.solution_changed, solver.running_changed, solver.outdated_changed:
            signal.connect(self._show_steps)
        panel.commands.start_requested.connect(solver.solve_again)
        panel.kept.connect(self._keep)
        self._document.changed.connect(self._end_drawing)
        self._document.replaced.connect(panel.stop_drawing)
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

    def _keep(self, plan: Floats) -> None:
        self._panel.stop_drawing()
        self._document.apply("Keep as My Plan", SetTable(Table.PLAN, plan))
        self._panel.message.emit("The plan is now My Plan, on the Plan tab. Undo takes it back.")

    def _end_drawing(self) -> None:
        if self._panel.drawing is not None:
            self._panel.stop_drawing()
            self._panel.message.emit("The problem has changed, so the drawing has ended.")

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
