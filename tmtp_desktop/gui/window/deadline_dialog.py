"""Ask for the time by which everything must have arrived."""

import math
from fractions import Fraction

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QLineEdit, QWidget

from tmtp_desktop.analysis.explanation import total_noun
from tmtp_desktop.formats.values.fields import parse_field
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import TonedLabel
from tmtp_desktop.gui.widgets.local_numbers import local_format, local_number
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import DUE
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import clock_time, moment, quoted
from tmtp_desktop.solver.solution import Solution


class DeadlineDialog(QDialog):
    """Closes with OK only once `deadline` holds a time, in the problem's unit."""

    def __init__(self, problem: Problem, solution: Solution | None, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Solve for a Deadline")
        self.setMinimumWidth(400)
        self.deadline: float | Fraction = math.nan
        self._problem, self._has_clock = problem, bool(clock_time(0, problem))
        self.field = QLineEdit()
        self._offered: dict[str, Fraction] = {}
        is_usable = solution and solution.problem.time_unit == problem.time_unit
        if solution and is_usable and (time := solution.deadline or solution.exact_time):
            # The text is rounded to a second, which could make the plan itself too late.
            text = moment(time, problem) if problem.time_unit else local_number(float(time))
            self._offered[text] = time
            self.field.setText(text)
            self.field.selectAll()
        prompt = QLabel(f"&Everything must arrive {'by' if self._has_clock else 'within'}:")
        prompt.setBuddy(self.field)
        self.remark = TonedLabel(
            f"Of the plans that are done by then, you get the one with the least "
            f"{total_noun(problem)}."
        )
        # Room for a reason of three lines, since a dialog does not grow with a wrapping label.
        self.remark.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        solve_button = buttons.addButton("Solve", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column(prompt, self.field, self.remark, buttons, into=self, margins=(9, 9, 9, 9))
        solve_button.setDefault(True)

    def accept(self) -> None:
        text, unit = self.field.text().strip(), self._problem.time_unit
        try:
            self.deadline = self._offered.get(text) or parse_field(
                text, DUE, unit, self._problem.starts_at, local_format()
            )
        except InputError:  # its advice is for a cell, where a dash means no due time
            self.deadline = math.nan
        if not math.isnan(self.deadline):
            super().accept()
            return
        cause = f"{quoted(text)} is not a deadline" if text else "A deadline is needed"
        cure = "a time, such as 12 or 90 min" if unit else "a plain number, such as 12"
        if self._has_clock:
            cure = f"a time after the start at {clock_time(0, self._problem)}, or one like 90 min"
        self.remark.say(f"{cause}. Write {cure}.", "loss")
        self.field.selectAll()
        self.field.setFocus()
