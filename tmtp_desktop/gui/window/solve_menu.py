"""The commands and choices of the Solve menu."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QApplication

from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.solver.request import MOST_LINES_WATCHED
from tmtp_desktop.solver.solution import Start

_AS_I_TYPE_KEY = "solve/as_i_type"
_STARTS = {
    Start.AUTO: (
        "Start &Automatically",
        f"By the paper's rule up to {MOST_LINES_WATCHED:,} lines, else from a flow or last plan",
    ),
    Start.PAPER: ("Start by the &Paper's Rule", "Reduce the table and follow the penalties"),
    Start.QUICK: ("Start by the &Quick Rule", "Let a flow fill the table, which leaves few loops"),
    Start.PREVIOUS: (
        "Start from the &Last Plan",
        "After an edit, show the loops that it needs",
    ),
}


class SolveMenu(QObject):
    """`items` is the menu from top to bottom, with None for a separator."""

    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller)
        self._controller = controller
        action = partial(make_action, self)
        tip = "Find the plan whose last delivery arrives earliest"
        self.solve = action("&Solve", tip, controller.solve, keys=["F5"], icon_name="solve")
        tip = "Stop solving"
        self.stop = action("S&top", tip, controller.stop, keys=["Shift+F5"], icon_name="stop")
        tip = "Start from your own plan on the Plan tab, and see what can be gained"
        self.improve = action("&Improve My Plan", tip, lambda: controller.solve(Start.PLAN))
        tip = "Find the cheapest plan that is done by a time that you give"
        self.deadline = action("Solve for a &Deadline…", tip, self._ask_deadline, keys=["Ctrl+F5"])
        tip = "Solve again after each edit, while solving is quick"
        self.as_i_type = QAction("Solve as I T&ype", self, checkable=True, statusTip=tip)
        self.as_i_type.toggled.connect(controller.set_as_i_type)
        self.as_i_type.setChecked(bool(settings().value(_AS_I_TYPE_KEY, True, bool)))
        self.as_i_type.toggled.connect(lambda is_on: settings().setValue(_AS_I_TYPE_KEY, is_on))
        tip = "Keep the least time, and make as few trips as can be"
        self.fewest_trips = action("Make &Fewest Trips", tip, self._choose_trips)
        self.fewest_trips.setCheckable(True)
        self.starts = QActionGroup(self)
        for start, (text, tip) in _STARTS.items():
            choice = make_action(self.starts, text, tip, partial(controller.set_start, start))
            choice.setCheckable(True)
            choice.setChecked(start is controller.start)
        commands = self.solve, self.deadline, self.improve, self.stop
        self.items = [
            *commands,
            None,
            self.fewest_trips,
            self.as_i_type,
            None,
            *self.starts.actions(),
        ]
        controller.changed.connect(self._enable)
        self._enable()

    def _choose_trips(self) -> None:
        self._controller.set_fewest_trips(self.fewest_trips.isChecked())

    def _enable(self) -> None:
        self.fewest_trips.setChecked(self._controller.fewest_trips)
        self.stop.setEnabled(self._controller.is_running)
        self.improve.setEnabled(self._controller.document.problem.plan is not None)

    def _ask_deadline(self) -> None:
        from tmtp_desktop.gui.window.deadline_dialog import DeadlineDialog  # not needed at start-up

        controller = self._controller
        dialog = DeadlineDialog(
            controller.document.problem, controller.solution, QApplication.activeWindow()
        )
        if dialog.exec():
            controller.solve(deadline=dialog.deadline)
        dialog.deleteLater()
