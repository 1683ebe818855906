"""Change an open problem's roads, vehicle and speeds, and reopen what is closed."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QPushButton, QWidget

from tmtp_desktop.gui.places.travel_form import TravelForm
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import Heading, TonedLabel
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import Closure, Travel
from tmtp_desktop.model.text import isolated, number

_Button = QDialogButtonBox.StandardButton


class TravelDialog(QDialog):
    """Once accepted, `travel` is the choice. None keeps the times as plain numbers."""

    def __init__(self, problem: Problem, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Roads and Speeds")
        self.setMinimumWidth(680)
        self.travel: Travel | None = problem.roads.travel if problem.roads else None
        self.form = TravelForm(self.travel)
        self.closures = QListWidget()
        self.closures.setAccessibleName("Closed and slowed roads")
        self.closures.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.closures.setFixedHeight(110)
        self.reopen = QPushButton("Re&open", autoDefault=False)
        self.reopen.setEnabled(False)
        self._closed = column(
            Heading("Closed and slowed"), row(self.closures, self.reopen, spacing=6)
        )
        remark = "Close or slow a road on the Map tab. A time that you type stays as you typed it."
        if problem.roads is None:
            remark = "The computed times will take the place of those in the table."
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        if problem.roads is not None:
            forget = self.buttons.addButton(
                "&Keep Only the Times", QDialogButtonBox.ButtonRole.ResetRole
            )
            forget.setToolTip("Leave the times as they are, and no longer compute them")
            forget.clicked.connect(self._forget)
        parts = (
            Heading("Travel times from"),
            self.form,
            self._closed,
            TonedLabel(remark),
            self.buttons,
        )
        column(*parts, into=self, margins=(12, 12, 12, 12), spacing=10)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.form.changed.connect(self._refresh)
        self.reopen.clicked.connect(self._reopen)
        self.closures.itemSelectionChanged.connect(
            lambda: self.reopen.setEnabled(bool(self.closures.selectedIndexes()))
        )
        self._refresh()

    def _refresh(self) -> None:
        self.travel = self.form.travel
        self.buttons.button(_Button.Ok).setEnabled(self.travel is not None)
        self.closures.clear()
        if travel := self.travel:
            self.closures.addItems([_told(each, travel) for each in travel.closures])
        self._closed.setVisible(self.closures.count() > 0)

    def _reopen(self) -> None:
        if travel := self.travel:
            for index in self.closures.selectedIndexes():
                travel = travel.without_closure(self.travel.closures[index.row()])
            self.form.set_roads(travel)

    def _forget(self) -> None:
        self.travel = None
        self.accept()


def _told(closure: Closure, travel: Travel) -> str:
    state = "Closed" if closure.is_closed else f"Takes {number(closure.slowdown)} times as long"
    return f"{state}: {isolated(travel.label_of(closure))}"
