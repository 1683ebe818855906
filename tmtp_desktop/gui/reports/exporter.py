"""The commands that print or export a report: ask which and where, then write it."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QWidget,
)

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.answers import ShownAnswer
from tmtp_desktop.gui.reports.contents import (
    FOR_DISPATCH,
    QUESTION_ALONE,
    WORKED_SOLUTION,
    Parts,
    Report,
)
from tmtp_desktop.gui.reports.dialog import Kind, ReportDialog
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.tasks import exclusively
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.choosing import PROBLEM_SUFFIX, choose_to_save
from tmtp_desktop.gui.widgets.pens import Illustrations
from tmtp_desktop.gui.widgets.progress import attempt


class ReportExporter(QObject):
    """An answer is handed out only while it belongs to the problem as it now stands."""

    message = Signal(str)
    """A sentence for the status bar."""

    def __init__(
        self, controller: SolveController, window: QWidget, illustrations: Illustrations
    ) -> None:
        super().__init__(window)
        self._controller, self._window, self._illustrations = controller, window, illustrations
        self.action = make_action(
            self,
            "&Report…",
            "Export the answer as a PDF, a workbook or a CSV file, or the question as a PDF",
            self._export,
            keys=["Ctrl+Shift+E"],
            icon_name="export",
        )
        self.action.setIconText("Export Report")
        self.print_action = make_action(
            self,
            "&Print…",
            "Print the summary and the dispatch sheets, once the problem is solved",
            partial(self._print, FOR_DISPATCH),
            keys=[QKeySequence.StandardKey.Print, "Ctrl+P"],
            icon_name="print",
        )
        self.print_question = make_action(
            self,
            "Print &Question…",
            "Print the problem and its task, with nothing of the answer",
            partial(self._print, QUESTION_ALONE),
        )
        self.print_worked = make_action(
            self,
            "Print &Worked Solution…",
            "Print the question, the steps and the answer, once the problem is solved",
            partial(self._print, WORKED_SOLUTION),
        )
        controller.changed.connect(self._follow_controller)
        self._follow_controller()

    def _follow_controller(self) -> None:
        controller = self._controller
        is_solved = controller.solution is not None and not controller.is_outdated
        has_question = not controller.document.problem.is_blank
        self.action.setEnabled(is_solved or (has_question and controller.solution is None))
        self.print_question.setEnabled(has_question)
        for action in self.print_action, self.print_worked:
            action.setEnabled(is_solved)

    def _is_overtaken(self, verb: str) -> bool:
        self._controller.about_to_solve.emit()  # what is being typed counts
        if self._controller.is_outdated:
            self.message.emit(f"Your entry changed the problem. {verb} once it is solved again.")
        return self._controller.is_outdated

    def _report(self, parts: Parts) -> tuple[Report, ShownAnswer | None]:
        """With the answer that it hands out, if it does."""
        controller = self._controller
        if parts == QUESTION_ALONE:
            asked = controller.document.problem, controller.deadline, controller.fewest_trips
            return Report(parts, *asked), None
        if controller.is_running:
            controller.stop()  # or a better plan would take the place of the one on paper
        answer = controller.document.answer
        assert answer is not None
        return Report.of(answer.solution, parts), answer

    @exclusively()
    def _export(self) -> None:
        if not self._is_overtaken("Export"):
            dialog = ReportDialog(self._window, self._controller.solution)
            if dialog.exec():
                self._write(dialog.kind, *self._report(dialog.parts))
            dialog.deleteLater()

    @exclusively()
    def _print(self, parts: Parts) -> None:
        from tmtp_desktop.gui.reports.printing import print_report  # not needed at start-up

        if parts == QUESTION_ALONE:
            self._controller.about_to_solve.emit()
        elif self._is_overtaken("Print"):
            return
        report, answer = self._report(parts)
        if told := print_report(self._window, report, self._illustrations):
            self._hand_out(answer, told)

    def _hand_out(self, answer: ShownAnswer | None, told: str) -> None:
        if answer:
            self._controller.document.mark_handed_out(answer)
        self.message.emit(told)

    def _write(self, kind: Kind, report: Report, answer: ShownAnswer | None) -> None:
        # Not needed at start-up.
        from tmtp_desktop.formats.reports.write import MAP_KINDS, REPORT_KINDS, write_report
        from tmtp_desktop.gui.reports.pdf import write_pdf

        stem = f"{self._controller.document.name.removesuffix(PROBLEM_SUFFIX)} {kind.noun}"
        kinds = {kind.suffix: (REPORT_KINDS | MAP_KINDS)[kind.suffix]}
        path = choose_to_save(self._window, "Export Report", stem, kinds)
        if path is None:
            return

        def work(progress: Progress) -> bool:
            write = partial(write_pdf, report, path, self._illustrations)
            if answer and kind.suffix != ".pdf":
                write = partial(write_report, answer.solution, path)
            write(on_progress=progress.report, should_stop=progress.should_stop)
            return True

        if attempt(self._window, f"Writing {path.name}…", "Not Exported", work):
            self._hand_out(answer, f"Exported {path}")
