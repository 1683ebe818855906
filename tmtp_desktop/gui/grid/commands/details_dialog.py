"""Ask for the problem's title and the unit of its times."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from tmtp_desktop.gui.grid.editing.runner import Revision
from tmtp_desktop.gui.grid.editing.structure import details_changed
from tmtp_desktop.model.problem import TIME_UNITS, UNIT_NAMES, Problem


class DetailsDialog(QDialog):
    def __init__(self, problem: Problem, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Title and Time Unit")
        self._problem = problem
        self.title_box = QLineEdit(problem.title, placeholderText="Shown on reports")
        self.title_box.setMinimumWidth(20 * self.fontMetrics().height())
        self.unit_box = QComboBox()
        self.unit_box.addItems([UNIT_NAMES.get(unit, "No unit") for unit in TIME_UNITS])
        self.unit_box.setCurrentIndex(TIME_UNITS.index(problem.time_unit))
        self.unit_box.currentIndexChanged.connect(self._offer_conversion)
        self.convert_box = QCheckBox("&Convert the times to the new unit")
        self.convert_box.setToolTip("2 hours become 120 minutes. Otherwise the numbers stay.")
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&Title:", self.title_box)
        form.addRow("Time &unit:", self.unit_box)
        form.addRow("", self.convert_box)
        form.addRow(buttons)
        self._offer_conversion()

    def request(self) -> Callable[[Problem], Revision | None]:
        """What was asked for. It outlives the dialog, and may be called on any thread."""
        title, convert = self.title_box.text().strip(), self.convert_box.isChecked()
        return partial(details_changed, title=title, unit=self._unit(), convert=convert)

    def _unit(self) -> str:
        return TIME_UNITS[self.unit_box.currentIndex()]

    def _offer_conversion(self) -> None:
        old, new = self._problem.time_unit, self._unit()
        can_convert = bool(old and new and old != new)
        self.convert_box.setEnabled(can_convert)
        self.convert_box.setChecked(can_convert)
