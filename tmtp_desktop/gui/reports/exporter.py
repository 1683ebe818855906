"""The command that exports the current answer as a report."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.pens import Illustrations
from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS


class ReportExporter(QObject):
    """`action` is enabled only while the answer belongs to the problem as it now stands."""

    message = Signal(str)
    """A sentence for the status bar."""

    def __init__(
        self,
        controller: SolveController,
        window: QWidget,
        illustrations: Illustrations = ILLUSTRATIONS,
    ) -> None:
        super().__init__(window)
        self._controller, self._window, self._illustrations = controller, window, illustrations
        self.action = make_action(
            self,
            "&Report…",
            "Export the answer as a PDF, a workbook or a CSV file, once it is solved",
            self._export,
            keys=["Ctrl+Shift+E"],
            icon_name="export",
        )
        self.action.setIconText("Export Report")
        controller.changed.connect(self._follow_controller)
        self._follow_controller()

    def _follow_controller(self) -> None:
        controller = self._controller
        self.action.setEnabled(controller.solution is not None and not controller.is_outdated)

    def _export(self) -> None:
        from tmtp_desktop.gui.reports.exporting import export_report  # not needed at start-up

        self._controller.about_to_solve.emit()  # what is being typed counts
        solution, name = self._controller.solution, self._controller.document.name
        if solution is None or self._controller.is_outdated:
            self.message.emit("Your entry changed the problem. Export once it is solved again.")
        elif outcome := export_report(self._window, solution, name, self._illustrations):
            self.message.emit(outcome)
