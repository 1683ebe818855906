"""Choose where times come from: a roads file, a vehicle and its speeds, or straight lines."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QListWidget,
    QPushButton,
    QRadioButton,
    QWidget,
)

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.choosing import choose_to_open
from tmtp_desktop.gui.widgets.labels import Heading, OneLine, TonedLabel
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import (
    FASTEST_SPEED,
    SLOWEST_SPEED,
    Closure,
    RoadClass,
    Travel,
    VehicleKind,
    usual_speeds,
)
from tmtp_desktop.model.text import isolated, number
from tmtp_desktop.roads import service
from tmtp_desktop.roads.read.files import SUFFIXES

_FILTERS = (f"Roads ({' '.join(f'*{suffix}' for suffix in SUFFIXES)})", "All files (*)")
_USUAL_STRAIGHT_SPEED = 30
_Button = QDialogButtonBox.StandardButton


def choose_roads(parent: QWidget) -> Path | None:
    return choose_to_open(parent, "Choose Roads", _FILTERS)


def open_roads(parent: QWidget, path: Path, like: Travel | None) -> Travel | None:
    """Reads the file, so that a bad one is refused at once. None if it was, or after Cancel."""

    def read(progress: Progress) -> Travel:
        travel = service.on_roads(path, like, progress.should_stop)
        service.prepare(travel, progress.should_stop, progress.on_progress)
        return travel

    return attempt(parent, f"Reading the roads in {path.name}…", "Roads Not Read", read)


class TravelForm(QWidget):
    changed = Signal()

    def __init__(self, travel: Travel | None) -> None:
        super().__init__()
        self._on_roads = travel if travel and travel.file else None
        straight_speed = travel.straight_speed if travel else None
        self.by_roads = QRadioButton("&Roads:")
        self.by_speed = QRadioButton("Straight &lines at:")
        self._file = OneLine()
        self.choose = QPushButton("&Choose Roads…", autoDefault=False)
        self.vehicle = QComboBox()
        self.vehicle.setAccessibleName("Vehicle")
        self.vehicle.addItems([vehicle.title() for vehicle in VehicleKind])
        self.avoid_ferries = QCheckBox("Avoid &ferries")
        self.speeds = QPushButton("S&peeds…", autoDefault=False)
        self.speed = _speed_box(straight_speed or _USUAL_STRAIGHT_SPEED, "Straight-line speed")
        remark = OneLine("A rough estimate, which knows no rivers, hills or closed roads.")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.by_roads, 0, 0)
        on_roads = self.choose, self._file, self.vehicle, self.avoid_ferries, self.speeds
        grid.addWidget(row(*on_roads, grow=self._file, spacing=6), 0, 1)
        grid.addWidget(self.by_speed, 1, 0)
        grid.addWidget(row(self.speed, remark, grow=remark, spacing=6), 1, 1)
        grid.setColumnStretch(1, 1)
        (self.by_speed if straight_speed else self.by_roads).setChecked(True)
        self._show()
        self.by_roads.toggled.connect(self._tell)
        self.speed.valueChanged.connect(self._tell)
        self.choose.clicked.connect(self._choose)
        self.vehicle.activated.connect(self._take_vehicle)
        self.avoid_ferries.clicked.connect(self._take_ferries)
        self.speeds.clicked.connect(self._edit_speeds)

    @property
    def travel(self) -> Travel | None:
        """None while the roads are still to be chosen."""
        if self.by_speed.isChecked():
            return Travel(straight_speed=self.speed.value())
        return self._on_roads

    def set_roads(self, travel: Travel) -> None:
        self._on_roads = travel
        self.by_roads.setChecked(True)
        self._tell()

    def _choose(self) -> None:
        if (path := choose_roads(self)) and (travel := open_roads(self, path, self._on_roads)):
            self.set_roads(travel)

    def _take_vehicle(self, index: int) -> None:
        if self._on_roads:
            self.set_roads(replace(self._on_roads, vehicle=list(VehicleKind)[index]))

    def _take_ferries(self, avoid: bool) -> None:
        if self._on_roads:
            self.set_roads(self._on_roads.avoiding_ferries(avoid))

    def _edit_speeds(self) -> None:
        if self._on_roads:
            dialog = SpeedsDialog(self._on_roads, self)
            if dialog.exec():
                self.set_roads(dialog.travel)
            dialog.deleteLater()

    def _tell(self) -> None:
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        travel = self._on_roads
        if travel:
            self._file.say(Path(travel.file).name, "plain")
            self.vehicle.setCurrentIndex(list(VehicleKind).index(travel.vehicle))
            self.avoid_ferries.setChecked(travel.avoids_ferries)
        else:
            self._file.say("An OpenStreetMap file (.osm.pbf), or a layer of roads", "muted")
        for control in (self.vehicle, self.avoid_ferries, self.speeds):
            control.setEnabled(self.by_roads.isChecked() and travel is not None)
        self.speed.setEnabled(self.by_speed.isChecked())


class SpeedsDialog(QDialog):
    def __init__(self, travel: Travel, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{travel.vehicle.title()} Speeds")
        self._travel = travel
        self.boxes = {each: _speed_box(speed, each.label) for each, speed in travel.speeds.items()}
        form = QFormLayout(table := QWidget())
        form.setContentsMargins(0, 0, 0, 0)
        for road_class, box in self.boxes.items():
            if road_class is not RoadClass.DOOR:
                box.setMinimum(0)
                box.setSpecialValueText("Not used")
                box.setValue(travel.speeds[road_class])
            form.addRow(road_class.label, box)
        remark = TonedLabel(
            "A speed limit or a rough surface makes a road slower. A ferry with a timetable keeps "
            "it. At 0, the vehicle keeps off that class of road."
        )
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(_Button.RestoreDefaults).clicked.connect(self._restore)
        column(table, remark, buttons, into=self, margins=(12, 12, 12, 12), spacing=10)

    @property
    def travel(self) -> Travel:
        return self._travel.with_speeds({each: box.value() for each, box in self.boxes.items()})

    def _restore(self) -> None:
        for road_class, speed in usual_speeds(self._travel.vehicle).items():
            self.boxes[road_class].setValue(speed)


def _speed_box(speed: float, name: str) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=1, minimum=SLOWEST_SPEED, maximum=FASTEST_SPEED, suffix=" km/h")
    box.setAccessibleName(name)
    box.setKeyboardTracking(False)
    box.setValue(speed)
    return box


class TravelDialog(QDialog):
    """Once accepted, `travel` is the choice. None keeps the times as plain numbers."""

    def __init__(self, problem: Problem, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Roads and Speeds")
        self.setMinimumWidth(760)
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
