"""Ask for the problem's title, its units, its start and what to do in a shortage."""

from collections.abc import Callable
from datetime import date, datetime, time
from functools import partial

from PySide6.QtCore import QDate, QTime
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QTimeEdit,
    QWidget,
)

from tmtp_desktop.gui.grid.editing.runner import Revision
from tmtp_desktop.gui.grid.editing.structure import details_changed
from tmtp_desktop.model.problem import SHARE, TIME_UNITS, UNIT_NAMES, Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.values import MeasureKind

_SHORTAGES = {"": "Keep each limit as it is written", SHARE: "Give everyone a fair share"}


class DetailsDialog(QDialog):
    def __init__(self, problem: Problem, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Details")
        self._problem = problem
        self.title_box = QLineEdit(problem.title, placeholderText="Shown on reports")
        self.title_box.setMinimumWidth(20 * self.fontMetrics().height())
        self.goods_box = QLineEdit(problem.goods_unit, placeholderText="Such as bags or t")
        self.unit_box = QComboBox()
        self.unit_box.addItems([UNIT_NAMES.get(unit, "No unit") for unit in TIME_UNITS])
        self.unit_box.setCurrentIndex(TIME_UNITS.index(problem.time_unit))
        self.convert_box = QCheckBox("&Convert the times to the new unit")
        self.convert_box.setToolTip("2 hours become 120 minutes. Otherwise the numbers stay.")

        start = problem.starts_at or datetime.combine(date.today(), time(8))
        self.clock_box = QCheckBox("Show times on the c&lock")
        self.clock_box.setToolTip("14:30 in place of 6 h 30 min. It needs a time unit.")
        self.clock_box.setChecked(problem.starts_at is not None)
        self.day_box = QDateEdit(QDate(start.year, start.month, start.day))
        self.day_box.setCalendarPopup(True)
        self.day_box.setDisplayFormat("d MMM yyyy")
        self.day_box.setAccessibleName("Day of the start")
        self.time_box = QTimeEdit(QTime(start.hour, start.minute, start.second))
        self.time_box.setDisplayFormat("HH:mm:ss" if start.second else "HH:mm")
        self.time_box.setAccessibleName("Time of the start")
        self.keep_box = QCheckBox("&Keep ready and due times where they are on the clock")
        self.keep_box.setToolTip("Otherwise they move with the start.")
        self.shortage_box = QComboBox()
        self.shortage_box.addItems(list(_SHORTAGES.values()))
        self.shortage_box.setCurrentText(_SHORTAGES[problem.shortage])
        self._lay_out()

        self.unit_box.currentIndexChanged.connect(self._offer_conversion)
        for signal in (self.clock_box.toggled, self.day_box.dateChanged, self.time_box.timeChanged):
            signal.connect(self._offer_clock)
        self._offer_conversion()

    def request(self) -> Callable[[Problem], Revision | None]:
        """What was asked for. It outlives the dialog, and may be called on any thread."""
        details = {
            "title": self.title_box.text().strip(),
            "goods_unit": self.goods_box.text().strip(),
            "time_unit": self._unit(),
            "starts_at": self._start(),
            "shortage": list(_SHORTAGES)[self.shortage_box.currentIndex()],
        }
        convert, keep_clock = self.convert_box.isChecked(), self.keep_box.isChecked()
        return partial(details_changed, details=details, convert=convert, keep_clock=keep_clock)

    def _lay_out(self) -> None:
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        start = QHBoxLayout()
        start.addWidget(self.day_box, 2)
        start.addWidget(self.time_box, 1)
        form = QFormLayout(self)
        form.addRow("&Title:", self.title_box)
        form.addRow("&Goods unit:", self.goods_box)
        form.addRow("Time &unit:", self.unit_box)
        form.addRow("", self.convert_box)
        form.addRow("", self.clock_box)
        form.addRow("Starts at:", start)
        form.addRow("", self.keep_box)
        form.addRow("In a &shortage:", self.shortage_box)
        form.addRow(buttons)
        form.setRowVisible(self.keep_box, self._has_clock_times())

    def _unit(self) -> str:
        return TIME_UNITS[self.unit_box.currentIndex()]

    def _start(self) -> datetime | None:
        day, clock = self.day_box.date(), self.time_box.time()
        parts = day.year(), day.month(), day.day(), clock.hour(), clock.minute(), clock.second()
        return datetime(*parts) if self.clock_box.isChecked() else None

    def _has_clock_times(self) -> bool:
        fields = (field for side in Side for field in self._problem.lines(side).fields)
        has_moments = any(field.measure.kind is MeasureKind.MOMENT for field in fields)
        return has_moments and self._problem.starts_at is not None

    def _offer_conversion(self) -> None:
        old, new = self._problem.time_unit, self._unit()
        can_convert = bool(old and new and old != new)
        self.convert_box.setEnabled(can_convert)
        self.convert_box.setChecked(can_convert)
        self._offer_clock()

    def _offer_clock(self) -> None:
        old, new, has_unit = self._problem.starts_at, self._start(), bool(self._unit())
        self.clock_box.setEnabled(has_unit)
        for box in (self.day_box, self.time_box):
            box.setEnabled(has_unit and new is not None)
        can_keep = has_unit and self._has_clock_times() and new not in (None, old)
        self.keep_box.setEnabled(can_keep)
        # An earlier start on the same day changes no appointment. Next week's plan moves them all.
        self.keep_box.setChecked(bool(can_keep and old and new and old.date() == new.date()))
