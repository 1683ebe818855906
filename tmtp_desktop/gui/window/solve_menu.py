"""The commands and choices of the Solve menu."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QApplication

from tmtp_desktop.gui.results.deadline_dialog import DeadlineDialog
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.solver.solution import Start

if TYPE_CHECKING:
    from tmtp_desktop.gui.solving import SolveController

_AS_I_TYPE_KEY = "solve/as_i_type"
_STARTS = {
    Start.AUTO: ("Start &Automatically", "The paper's rule on small tables, else the quick one"),
    Start.PAPER: ("Start by the &Paper's Rule", "Reduce the table and follow the penalties"),
    Start.QUICK: ("Start by the &Quick Rule", "Fill fast routes first, which suits large tables"),
}


class SolveMenu(QObject):
    """`items` is the menu from top to bottom, with None for a separator."""

    def __init__(self, controller: "SolveController") -> None:
        super().__init__(controller)
        self._controller = controller
        self.solve_action = make_action(
            self,
            "&Solve",
            "Find the plan whose last delivery arrives earliest",
            controller.solve,
            keys=["F5"],
            icon_name="solve",
        )
        self.stop_action = make_action(
            self, "S&top", "Stop solving", controller.stop, keys=["Shift+F5"], icon_name="stop"
        )
        self.improve_action = make_action(
            self,
            "&Improve My Plan",
            "Start from your own plan on the Plan tab, and see what can be gained",
            lambda: controller.solve(Start.PLAN),
        )
        self.deadline_action = make_action(
            self,
            "Solve for a &Deadline…",
            "Find the cheapest plan that is done by a time that you give",
            self._ask_for_deadline,
            keys=["Ctrl+F5"],
        )
        self.as_i_type_action = self._choice(
            "Solve as I T&ype", "Solve again after each edit, while solving is quick"
        )
        self.as_i_type_action.setChecked(bool(settings().value(_AS_I_TYPE_KEY, True, bool)))
        self.as_i_type_action.toggled.connect(self._remember)
        self.start_actions = {start: self._choice(*words) for start, words in _STARTS.items()}
        group = QActionGroup(self)
        for action in self.start_actions.values():
            group.addAction(action)
        self.start_actions[Start.AUTO].setChecked(True)
        self.items: list[QAction | None] = [
            self.solve_action,
            self.deadline_action,
            self.improve_action,
            self.stop_action,
            None,
            self.as_i_type_action,
            None,
            *self.start_actions.values(),
        ]
        controller.changed.connect(self._enable)
        self._enable()

    @property
    def start(self) -> Start:
        return next(start for start, action in self.start_actions.items() if action.isChecked())

    def _choice(self, text: str, tip: str) -> QAction:
        action = QAction(text, self, checkable=True)
        action.setStatusTip(tip)
        return action

    def _remember(self, as_i_type: bool) -> None:
        settings().setValue(_AS_I_TYPE_KEY, as_i_type)

    def _enable(self) -> None:
        self.stop_action.setEnabled(self._controller.is_running)
        self.improve_action.setEnabled(self._controller.document.problem.plan is not None)

    def _ask_for_deadline(self) -> None:
        controller = self._controller
        dialog = DeadlineDialog(
            controller.document.problem, controller.solution, QApplication.activeWindow()
        )
        if dialog.exec():
            controller.solve(deadline=dialog.deadline)
        dialog.deleteLater()
