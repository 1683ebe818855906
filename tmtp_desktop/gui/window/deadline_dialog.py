"""Ask for the time by which everything must have arrived."""

import math

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QLineEdit, QWidget

from tmtp_desktop.analysis.explanation import total_noun
from tmtp_desktop.formats.numbers import parse_time
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import TonedLabel
from tmtp_desktop.gui.widgets.local_numbers import local_format, local_number
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import quoted
from tmtp_desktop.solver.solution import Solution


class DeadlineDialog(QDialog):
    """Closes with OK only once `deadline` holds a time, in the problem's unit."""

    def __init__(self, problem: Problem, solution: Solution | None, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Solve for a Deadline")
        self.setMinimumWidth(400)
        self.deadline = math.nan
        self._unit = problem.time_unit
        self.field = QLineEdit()
        if solution is not None and (time := solution.deadline or solution.time) is not None:
            self.field.setText(f"{local_number(float(time))} {self._unit}".rstrip())
            self.field.selectAll()
        prompt = QLabel("&Everything must arrive within:")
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
        text = self.field.text().strip()
        try:
            self.deadline = parse_time(text, self._unit, local_format())
        except InputError:  # its advice is for a cell, where a dash means no route
            self.deadline = math.nan
        if not math.isnan(self.deadline):
            super().accept()
            return
        cause = f"{quoted(text)} is not a deadline" if text else "A deadline is needed"
        cure = "a time, such as 12 or 90 min" if self._unit else "a plain number, such as 12"
        self.remark.say(f"{cause}. Write {cure}.", "loss")
        self.field.selectAll()
        self.field.setFocus()
