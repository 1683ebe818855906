"""The commands that print or export a report: ask which and where, then write it."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLayout,
    QRadioButton,
    QStyle,
    QVBoxLayout,
    QWidget,
)

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.answers import ShownAnswer
from tmtp_desktop.gui.reports.contents import (
    FOR_DISPATCH,
    QUESTION_ALONE,
    WITH_STEPS,
    WORKED_SOLUTION,
    Parts,
    Report,
)
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.tasks import exclusively
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.choosing import PROBLEM_SUFFIX, choose_to_save
from tmtp_desktop.gui.widgets.pens import Illustrations
from tmtp_desktop.gui.widgets.plain_text import PlainLabel
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.model.roads_edits import has_places
from tmtp_desktop.model.text import counted
from tmtp_desktop.solver.solution import Solution

_KIND_KEY = "reports/kind"
_TEXT_WIDTH = 400
_NOT_SOLVED = "Until the problem is solved, only the question can be exported."


class _Kind(NamedTuple):
    suffix: str
    label: str
    contents: str
    noun: str = "report"
    """It ends the name of the file."""
    parts: Parts = ()


_KINDS = {
    ".pdf": _Kind(
        ".pdf",
        "&PDF, to print or send",
        "A summary with who is short, and a dispatch sheet for each source and vehicle.",
    ),
    ".xlsx": _Kind(
        ".xlsx",
        "Excel &workbook, to work on",
        "A summary, the plan as a table, the shipments and the steps, each on its own sheet.",
    ),
    ".csv": _Kind(".csv", "&CSV file, for another program", "The shipments alone, one to a row."),
    ".geojson": _Kind(
        ".geojson",
        "&GeoJSON, for a mapping program",
        "The places, and each shipment along its roads.",
    ),
    "question": _Kind(
        ".pdf",
        "PDF of the &question, for a class",
        "The problem and its task, with nothing of the answer.",
        "question",
        QUESTION_ALONE,
    ),
    "worked": _Kind(
        ".pdf",
        "PDF of the worked s&olution, for a class",
        "The question, the steps, and the answer with its proof.",
        "worked solution",
        WORKED_SOLUTION,
    ),
}
_WHOLE_PLANS_ONLY = (".csv", ".geojson")
_WITHOUT_A_PLAN = {
    ".pdf": "Why there is no plan, who is short, and the most that can be delivered.",
    ".xlsx": "The same, each on its own sheet.",
    ".csv": "Not for a partial plan, which could be taken for a whole one.",
    ".geojson": "Not for a partial plan either.",
}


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

    def _write(self, kind: _Kind, report: Report, answer: ShownAnswer | None) -> None:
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


class ReportDialog(QDialog):
    """The kind that was chosen last is offered first. With no answer, only the question is."""

    def __init__(self, parent: QWidget, solution: Solution | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export Report")
        self.kinds: dict[str, QRadioButton] = {}
        self._group = QButtonGroup(self)  # or a click would untick a button that stands alone
        steps = solution.steps if solution else ()
        self.steps = QCheckBox(f"Add the &steps of the solve ({counted(len(steps), 'step')})")
        self._layout = QVBoxLayout(self)
        self._layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        if solution:
            shown = [key for key in _KINDS if key != ".geojson" or has_places(solution.problem)]
        else:
            shown = ["question"]
            self._layout.addWidget(PlainLabel(_NOT_SOLVED))
            self._layout.addSpacing(8)
        without_a_plan = _WITHOUT_A_PLAN if solution and solution.time is None else {}
        for key in shown:
            self._add_kind(key, without_a_plan.get(key, _KINDS[key].contents))
            self.kinds[key].setEnabled(not (without_a_plan and key in _WHOLE_PLANS_ONLY))
            if key == ".pdf" and steps:
                self._add_indented(self.steps)
                self.kinds[key].toggled.connect(self.steps.setEnabled)
            self._layout.addSpacing(8)
        self.steps.setEnabled(False)
        offered = [key for key, button in self.kinds.items() if button.isEnabled()]
        last = str(settings().value(_KIND_KEY, ""))
        first = self.kinds[last if last in offered else offered[0]]
        first.setChecked(True)
        first.setFocus()

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        export = buttons.addButton("&Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        if solution:  # else there was no choice to remember
            self.accepted.connect(lambda: settings().setValue(_KIND_KEY, self.chosen))
        buttons.rejected.connect(self.reject)
        self._layout.addWidget(buttons)
        export.setDefault(True)  # which holds only once the button is in the dialog

    @property
    def chosen(self) -> str:
        return next(key for key, button in self.kinds.items() if button.isChecked())

    @property
    def kind(self) -> _Kind:
        return _KINDS[self.chosen]

    @property
    def parts(self) -> Parts:
        return self.kind.parts or (WITH_STEPS if self.steps.isChecked() else FOR_DISPATCH)

    def _add_kind(self, key: str, contents: str) -> None:
        self.kinds[key] = button = QRadioButton(_KINDS[key].label)
        self._group.addButton(button)
        button.setAccessibleDescription(contents)
        self._layout.addWidget(button)
        explanation = PlainLabel(contents)
        explanation.setFixedWidth(_TEXT_WIDTH)
        self._add_indented(explanation)

    def _add_indented(self, widget: QWidget) -> None:
        """In line with the text of the radio button above."""
        metrics = QStyle.PixelMetric
        indent = (metrics.PM_ExclusiveIndicatorWidth, metrics.PM_RadioButtonLabelSpacing)
        row = QHBoxLayout()
        row.setContentsMargins(sum(map(self.style().pixelMetric, indent)), 0, 0, 0)
        row.addWidget(widget)
        self._layout.addLayout(row)
