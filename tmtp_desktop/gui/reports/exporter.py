"""The command that exports the current answer as a report."""

import re
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.reports.write import REPORT_KINDS, write_report
from tmtp_desktop.gui.actions import make_action
from tmtp_desktop.gui.files.choosing import PROBLEM_SUFFIX, choose_to_save
from tmtp_desktop.gui.files.progress import wait_for
from tmtp_desktop.gui.plain_text import show_warning
from tmtp_desktop.gui.reports.dialog import Choice, choose_report
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop, Stopped
from tmtp_desktop.solver.solution import Solution

_NOT_IN_FILE_NAMES = re.compile(r'[\\/:*?"<>|\s]+')


class ReportExporter(QObject):
    """`action` is enabled only while the answer belongs to the problem as it now stands."""

    message = Signal(str)
    """A sentence for the status bar."""

    def __init__(self, controller: SolveController, window: QWidget) -> None:
        super().__init__(window)
        self._controller, self._window = controller, window
        self.action = make_action(
            self,
            "&Report…",
            "Export the answer as a PDF, a workbook or a CSV file, once it is solved",
            self._export,
            keys=["Ctrl+E"],
            icon_name="export",
        )
        self.action.setIconText("Export Report")
        controller.changed.connect(self._follow_controller)
        self._follow_controller()

    def _follow_controller(self) -> None:
        controller = self._controller
        self.action.setEnabled(controller.solution is not None and not controller.is_outdated)

    def _export(self) -> None:
        solution = self._controller.solution
        if solution is None or (choice := choose_report(self._window, solution)) is None:
            return
        name = self._controller.document.name.removesuffix(PROBLEM_SUFFIX)
        stem = _NOT_IN_FILE_NAMES.sub(" ", f"{name} report")
        kinds = {choice.suffix: REPORT_KINDS[choice.suffix]}
        if (path := choose_to_save(self._window, "Export Report", stem, kinds)) is not None:
            self._write(solution, path, choice)

    def _write(self, solution: Solution, path: Path, choice: Choice) -> None:
        from tmtp_desktop.gui.reports.pdf import write_pdf  # not needed at start-up

        def work(progress: OnProgress, stop: ShouldStop) -> None:
            if choice.suffix == ".pdf":
                write_pdf(
                    solution, path, steps=choice.steps, on_progress=progress, should_stop=stop
                )
            else:
                write_report(solution, path, on_progress=progress, should_stop=stop)

        try:
            wait_for(self._window, f"Writing {path.name}…", work)
        except InputError as error:
            show_warning(self._window, "Not Exported", str(error))
        except Stopped:
            self.message.emit("Cancelled. Nothing was exported.")
        else:
            self.message.emit(f"Exported {path}")
