"""Ask which report and where, then write it while the window keeps painting."""

from functools import partial
from typing import NamedTuple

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

from tmtp_desktop.formats.reports.write import REPORT_KINDS, write_report
from tmtp_desktop.gui.files.choosing import PROBLEM_SUFFIX, choose_to_save
from tmtp_desktop.gui.files.progress import wait_for
from tmtp_desktop.gui.reports.pdf import write_pdf
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.widgets.pens import Illustrations
from tmtp_desktop.gui.widgets.plain_text import PlainLabel, show_warning
from tmtp_desktop.model.errors import InputError, Stopped
from tmtp_desktop.model.text import counted
from tmtp_desktop.solver.solution import Solution, Status

_KIND_KEY = "reports/kind"
_TEXT_WIDTH = 400
_KINDS = {
    ".pdf": (
        "&PDF, to print or send",
        "The answer and its reason, a chart of arrivals, and a dispatch list for each source.",
    ),
    ".xlsx": (
        "Excel &workbook, to work on",
        "A summary, the plan as a table, the shipments and the steps, each on its own sheet.",
    ),
    ".csv": ("&CSV file, for another program", "The shipments alone, one to a row."),
}
_WITHOUT_A_PLAN = {
    ".pdf": "Why there is no plan, who is short, and the most that can be delivered.",
    ".xlsx": "The same, each on its own sheet.",
    ".csv": "Not for a partial plan, which could be taken for a whole one.",
}


def export_report(
    window: QWidget, solution: Solution, document_name: str, illustrations: Illustrations
) -> str:
    """Return a sentence on how it ended, or nothing if the user has seen that already."""
    if (choice := choose_report(window, solution)) is None:
        return ""
    stem = f"{document_name.removesuffix(PROBLEM_SUFFIX)} report"
    kinds = {choice.suffix: REPORT_KINDS[choice.suffix]}
    if (path := choose_to_save(window, "Export Report", stem, kinds)) is None:
        return ""
    pdf = partial(write_pdf, illustrations=illustrations, steps=choice.steps)
    write = pdf if choice.suffix == ".pdf" else write_report
    try:
        wait_for(
            window,
            f"Writing {path.name}…",
            lambda progress, stop: write(solution, path, on_progress=progress, should_stop=stop),
        )
    except InputError as error:
        show_warning(window, "Not Exported", str(error))
        return ""
    except Stopped:
        return "Cancelled. Nothing was exported."
    return f"Exported {path}"


class Choice(NamedTuple):
    suffix: str
    steps: bool


def choose_report(parent: QWidget, solution: Solution) -> Choice | None:
    """The kind that was chosen last is offered first."""
    dialog = ReportDialog(parent, solution, str(settings().value(_KIND_KEY, "")))
    choice = dialog.choice if dialog.exec() else None
    dialog.deleteLater()
    if choice is not None:
        settings().setValue(_KIND_KEY, choice.suffix)
    return choice


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, solution: Solution, suffix: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export Report")
        has_plan = solution.status is Status.OPTIMAL
        self.kinds: dict[str, QRadioButton] = {}
        self.steps = QCheckBox(
            f"Add the &steps of the solve ({counted(len(solution.steps), 'step')})"
        )
        self._layout = QVBoxLayout(self)
        self._layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        for kind, (label, contents) in _KINDS.items():
            self._add_kind(kind, label, contents if has_plan else _WITHOUT_A_PLAN[kind])
            if kind == ".pdf" and solution.steps:
                self._add_indented(self.steps)
            self._layout.addSpacing(8)
        self.kinds[".csv"].setEnabled(has_plan)
        self.kinds[".pdf"].toggled.connect(self.steps.setEnabled)
        self.steps.setEnabled(False)
        is_on_offer = suffix in self.kinds and self.kinds[suffix].isEnabled()
        first = self.kinds[suffix if is_on_offer else ".pdf"]
        first.setChecked(True)
        first.setFocus()

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        export = buttons.addButton("&Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._layout.addWidget(buttons)
        export.setDefault(True)  # which holds only once the button is in the dialog

    @property
    def choice(self) -> Choice:
        suffix = next(suffix for suffix, button in self.kinds.items() if button.isChecked())
        return Choice(suffix, self.steps.isChecked())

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
