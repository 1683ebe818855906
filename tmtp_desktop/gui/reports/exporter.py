"""Export the current answer as a report: ask which and where, then write it."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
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
_KINDS = {
    ".pdf": (
        "&PDF, to print or send",
        "A summary with who is short, and a dispatch sheet for each source and vehicle.",
    ),
    ".xlsx": (
        "Excel &workbook, to work on",
        "A summary, the plan as a table, the shipments and the steps, each on its own sheet.",
    ),
    ".csv": ("&CSV file, for another program", "The shipments alone, one to a row."),
    ".geojson": (
        "&GeoJSON, for a mapping program",
        "The places, and each shipment along its roads.",
    ),
}
_WITHOUT_A_PLAN = {
    ".pdf": "Why there is no plan, who is short, and the most that can be delivered.",
    ".xlsx": "The same, each on its own sheet.",
    ".csv": "Not for a partial plan, which could be taken for a whole one.",
    ".geojson": "Not for a partial plan either.",
}


class ReportExporter(QObject):
    """The actions are enabled only while the answer belongs to the problem as it now stands."""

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
            "Export the answer as a PDF, a workbook or a CSV file, once it is solved",
            self._export,
            keys=["Ctrl+Shift+E"],
            icon_name="export",
        )
        self.action.setIconText("Export Report")
        self.print_action = make_action(
            self,
            "&Print…",
            "Print the summary and the dispatch sheets, once the problem is solved",
            self._print,
            keys=[QKeySequence.StandardKey.Print, "Ctrl+P"],
            icon_name="print",
        )
        controller.changed.connect(self._follow_controller)
        self._follow_controller()

    def _follow_controller(self) -> None:
        controller = self._controller
        for action in self.action, self.print_action:
            action.setEnabled(controller.solution is not None and not controller.is_outdated)

    def _current(self, verb: str) -> ShownAnswer | None:
        self._controller.about_to_solve.emit()  # what is being typed counts
        if self._controller.is_running and not self._controller.is_outdated:
            self._controller.stop()  # or a better plan would take the place of the one on paper
        if self._controller.solution is None or self._controller.is_outdated:
            self.message.emit(f"Your entry changed the problem. {verb} once it is solved again.")
            return None
        return self._controller.document.answer

    @exclusively()
    def _export(self) -> None:
        if answer := self._current("Export"):
            dialog = ReportDialog(self._window, answer.solution)
            if dialog.exec():
                self._write(answer, dialog.suffix, dialog.steps.isChecked())
            dialog.deleteLater()

    @exclusively()
    def _print(self) -> None:
        from tmtp_desktop.gui.reports.printing import print_report  # not needed at start-up

        answer = self._current("Print")
        if answer and (told := print_report(self._window, answer.solution, self._illustrations)):
            self._hand_out(answer, told)

    def _hand_out(self, answer: ShownAnswer, told: str) -> None:
        self._controller.document.mark_handed_out(answer)
        self.message.emit(told)

    def _write(self, answer: ShownAnswer, suffix: str, steps: bool) -> None:
        # Not needed at start-up.
        from tmtp_desktop.formats.reports.write import MAP_KINDS, REPORT_KINDS, write_report
        from tmtp_desktop.gui.reports.pdf import write_pdf

        stem = f"{self._controller.document.name.removesuffix(PROBLEM_SUFFIX)} report"
        kinds = {suffix: (REPORT_KINDS | MAP_KINDS)[suffix]}
        path = choose_to_save(self._window, "Export Report", stem, kinds)
        if path is None:
            return
        pdf = partial(write_pdf, illustrations=self._illustrations, steps=steps)

        def work(progress: Progress) -> bool:
            write = pdf if suffix == ".pdf" else write_report
            write(
                answer.solution, path, on_progress=progress.report, should_stop=progress.should_stop
            )
            return True

        if attempt(self._window, f"Writing {path.name}…", "Not Exported", work):
            self._hand_out(answer, f"Exported {path}")


class ReportDialog(QDialog):
    """The kind that was chosen last is offered first."""

    def __init__(self, parent: QWidget, solution: Solution) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export Report")
        has_plan = solution.time is not None
        self.kinds: dict[str, QRadioButton] = {}
        self.steps = QCheckBox(
            f"Add the &steps of the solve ({counted(len(solution.steps), 'step')})"
        )
        self._layout = QVBoxLayout(self)
        self._layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        for kind, (label, contents) in _KINDS.items():
            if kind == ".geojson" and not has_places(solution.problem):
                continue
            self._add_kind(kind, label, contents if has_plan else _WITHOUT_A_PLAN[kind])
            if kind == ".pdf" and solution.steps:
                self._add_indented(self.steps)
            self._layout.addSpacing(8)
            self.kinds[kind].setEnabled(has_plan or kind in (".pdf", ".xlsx"))
        self.kinds[".pdf"].toggled.connect(self.steps.setEnabled)
        self.steps.setEnabled(False)
        suffix = str(settings().value(_KIND_KEY, ""))
        is_on_offer = suffix in self.kinds and self.kinds[suffix].isEnabled()
        first = self.kinds[suffix if is_on_offer else ".pdf"]
        first.setChecked(True)
        first.setFocus()

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        export = buttons.addButton("&Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        self.accepted.connect(lambda: settings().setValue(_KIND_KEY, self.suffix))
        buttons.rejected.connect(self.reject)
        self._layout.addWidget(buttons)
        export.setDefault(True)  # which holds only once the button is in the dialog

    @property
    def suffix(self) -> str:
        return next(suffix for suffix, button in self.kinds.items() if button.isChecked())

    def _add_kind(self, suffix: str, label: str, contents: str) -> None:
        self.kinds[suffix] = button = QRadioButton(label)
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
