"""Ask which report to export."""

from typing import NamedTuple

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

from tmtp_desktop.gui.reports.contents import (
    FOR_DISPATCH,
    QUESTION_ALONE,
    WITH_STEPS,
    WORKED_SOLUTION,
    Parts,
)
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.widgets.plain_text import PlainLabel
from tmtp_desktop.model.roads_edits import has_places
from tmtp_desktop.model.text import counted
from tmtp_desktop.solver.solution import Solution

_KIND_KEY = "reports/kind"
_TEXT_WIDTH = 400
_NOT_SOLVED = "Until the problem is solved, only the question can be exported."


class Kind(NamedTuple):
    suffix: str
    label: str
    contents: str
    noun: str = "report"
    """It ends the name of the file."""
    parts: Parts = ()


_KINDS = {
    ".pdf": Kind(
        ".pdf",
        "&PDF, to print or send",
        "A summary with who is short, and a dispatch sheet for each source and vehicle.",
    ),
    ".xlsx": Kind(
        ".xlsx",
        "Excel &workbook, to work on",
        "A summary, the plan as a table, the shipments and the steps, each on its own sheet.",
    ),
    ".csv": Kind(".csv", "&CSV file, for another program", "The shipments alone, one to a row."),
    ".geojson": Kind(
        ".geojson",
        "&GeoJSON, for a mapping program",
        "The places, and each shipment along its roads.",
    ),
    "question": Kind(
        ".pdf",
        "PDF of the &question, for a class",
        "The problem and its task, with nothing of the answer.",
        "question",
        QUESTION_ALONE,
    ),
    "worked": Kind(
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
    def kind(self) -> Kind:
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
