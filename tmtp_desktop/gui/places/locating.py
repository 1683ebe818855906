"""Give coordinates to places that have only a name, from the roads file or by a click."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSplitter,
    QToolBar,
    QWidget,
)

from tmtp_desktop.gui.basemap.ground import Basemap
from tmtp_desktop.gui.basemap.viewport import Projection
from tmtp_desktop.gui.places.locating_map import LocatingMap, Locations, spread_of
from tmtp_desktop.gui.tasks import Task
from tmtp_desktop.gui.widgets.actions import fill
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import OneLine
from tmtp_desktop.gui.widgets.plain_text import left_to_right, plain_tooltip
from tmtp_desktop.gui.widgets.questions import may_discard
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index, ReadOnlyTable
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.gui.widgets.work_row import WorkRow
from tmtp_desktop.model.names import letters_of
from tmtp_desktop.model.roads import Point, Travel
from tmtp_desktop.model.text import counted, isolated
from tmtp_desktop.roads.gazetteer import Gazetteer, Landmark
from tmtp_desktop.roads.landmarks import look_up, open_gazetteer
from tmtp_desktop.roads.service import open_network

_Button, _Role = QDialogButtonBox.StandardButton, Qt.ItemDataRole
_MOST_FOUND = 50
_NOWHERE = np.nan, np.nan


def locate(
    parent: QWidget | None,
    travel: Travel,
    names: Mapping[int, str],
    placed: Mapping[int, tuple[str, Point]],
) -> dict[int, Point] | None:
    """The points of those of `names` that the user has placed, or None after Cancel.

    `placed` are the list's other places, which are drawn to find one's way by.
    """
    if not names:
        return {}
    dialog = LocatingDialog(parent, travel, list(names.values()), list(placed.values()))
    is_accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    found = zip(names, dialog.model.locations, strict=True)
    return {key: each.point for key, each in found if each} if is_accepted else None


class _Location(NamedTuple):
    point: Point
    words: str

    @classmethod
    def of(cls, landmark: Landmark, name: str) -> Self:
        """The words leave out the landmark's name if it is the place's own."""
        is_same = letters_of(landmark.name) == letters_of(name)
        return cls(landmark.point, landmark.description if is_same else landmark.label)


class _Findings(NamedTuple):
    basemap: Basemap | None
    matches: list[list[Landmark]]


def _find(travel: Travel, names: Sequence[str], task: Task) -> _Findings:
    if not travel.file:
        return _Findings(None, [[] for _ in names])
    network = open_network(travel, task.should_stop, lambda share: task.report(share / 2))
    gazetteer = open_gazetteer(travel, task.should_stop, lambda share: task.report(0.5 + share / 2))
    basemap = Basemap.of(network, Projection.around(spread_of(network.points)))
    return _Findings(basemap.with_landmarks(gazetteer), look_up(travel, names, task.should_stop))


class _Places(QAbstractTableModel):
    """Each name, and where it is or what is still to do."""

    def __init__(self, names: Sequence[str], parent: QObject) -> None:
        super().__init__(parent)
        self.names = names
        self.matches: list[list[Landmark]] = []
        self.locations: list[_Location | None] = [None] * len(names)

    def propose(self, matches: list[list[Landmark]]) -> None:
        self.matches = matches
        self.locations = [
            _Location.of(found[0], name) if len(found) == 1 else None
            for name, found in zip(self.names, matches, strict=True)
        ]
        self.dataChanged.emit(self.index(0, 1), self.index(len(matches) - 1, 1))

    def put(self, place: int, location: _Location | None) -> None:
        self.locations[place] = location
        self.dataChanged.emit(self.index(place, 1), self.index(place, 1))

    def open_after(self, place: int) -> int | None:
        """The next that has no location, going round."""
        order = *range(place + 1, len(self.names)), *range(place + 1)
        return next((each for each in order if self.locations[each] is None), None)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.names)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 2

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        is_heading = role == _Role.DisplayRole and orientation is Qt.Orientation.Horizontal
        return ("Place", "Location")[section] if is_heading else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> object:
        place, is_location = index.row(), index.column() == 1
        if role in (_Role.DisplayRole, _Role.ToolTipRole):
            text = self._state(place) if is_location else isolated(self.names[place])
            return left_to_right(text) if role == _Role.DisplayRole else plain_tooltip(text)
        if role == _Role.ForegroundRole and is_location and self.locations[place] is None:
            return Colours.of(QApplication.palette()).slowest
        return None

    def _state(self, place: int) -> str:
        if location := self.locations[place]:
            return location.words
        if not self.matches:
            return ""
        count = len(self.matches[place])
        return f"Choose one of {count:,} matches" if count > 1 else "Put it on the map"


class LocatingDialog(QDialog):
    """Once accepted, `model.locations` has those of the places."""

    def __init__(
        self,
        parent: QWidget | None,
        travel: Travel,
        names: Sequence[str],
        placed: Sequence[tuple[str, Point]],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Locate Places")
        self.resize(self.screen().availableSize().boundedTo(QSize(1300, 760)) * 0.92)
        self.model, self._placed = _Places(names, self), placed
        self._basemap: Basemap | None = None
        self._offers: list[Landmark] = []
        self._is_changed = False
        self.table = ReadOnlyTable(self.model, "Places to locate")
        self.search = QLineEdit(placeholderText="Find another name", clearButtonEnabled=True)
        self.offers = QListWidget()
        self.map = LocatingMap()
        self.work = WorkRow("Reading the names in the roads file…", "Try Again")
        self.next = QPushButton("&Next Unplaced")
        self.clear = QPushButton("&Leave Unplaced", autoDefault=False)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self._about_offers, self._task, self._summary = OneLine(), OneLine(tone="plain"), OneLine()
        self._lay_out()
        self._connect()
        self._enable()
        self.work.offer(lambda task: _find(travel, names, task), at_once=True)

    @property
    def current(self) -> int:
        return self.table.currentIndex().row()

    def reject(self) -> None:
        if not self._is_changed or may_discard(
            self, "Locate Places", "Discard the locations that you have chosen?"
        ):
            super().reject()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter leads from the search to its results, and else on. It never ends the dialog."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.search.hasFocus():
            self.offers.setFocus()
        else:
            self.next.click()

    def _lay_out(self) -> None:
        table = self.table
        table.setSelectionBehavior(table.SelectionBehavior.SelectRows)
        table.setSelectionMode(table.SelectionMode.SingleSelection)
        table.verticalHeader().hide()
        table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        table.fit_first_columns()
        self.search.setAccessibleName("Find another name")
        self.offers.setAccessibleName("Locations on offer")
        self.offers.setUniformItemSizes(True)
        self.offers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.offers.setFixedHeight(7 * self.fontMetrics().height())
        self.buttons.button(_Button.Ok).setText("&Use These Locations")
        tools = QToolBar()
        tools.setIconSize(tools.iconSize() * 0.75)
        fill(tools, self.map.zoom_actions())
        steps = row(self.next, self.clear)
        left = column(table, self.search, self._about_offers, self.offers, steps, grow=table)
        right = column(row(self._task, tools, grow=self._task), self.map, grow=self.map, spacing=2)
        self._parts = QSplitter(childrenCollapsible=False, handleWidth=10)
        for part in left, right:
            self._parts.addWidget(part)
        self._parts.setSizes([self.width() * 2 // 5, self.width() * 3 // 5])
        bottom = row(self._summary, self.buttons, grow=self._summary)
        parts = self.work, self._parts, bottom
        column(*parts, into=self, grow=self._parts, margins=(12, 12, 12, 12), spacing=10)
        self.setTabOrder(self.clear, self.map)
        self.next.setDefault(True)

    def _connect(self) -> None:
        self.work.succeeded.connect(self._start)
        self.table.selectionModel().currentRowChanged.connect(self._show_current)
        self.search.textEdited.connect(self._follow_search)
        self.offers.currentRowChanged.connect(self._point_out)
        for signal in self.offers.itemClicked, self.offers.itemActivated:
            signal.connect(lambda item: self._choose(self.offers.row(item)))
        self.map.offer_clicked.connect(self._choose)
        self.map.place_clicked.connect(self.table.selectRow)
        self.map.spot_clicked.connect(self._put_at)
        self.map.scene_drawn.connect(self._enable)
        self.next.clicked.connect(self._go_on)
        self.clear.clicked.connect(lambda: self._put(None))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.work.shut_down)
        self.finished.connect(self.map.shut_down)

    def _start(self, findings: _Findings) -> None:
        self._basemap = findings.basemap
        self.model.propose(findings.matches)
        self.table.selectRow(self.model.open_after(-1) or 0)
        self.table.setFocus()
        self.map.fit()

    def _show_current(self) -> None:
        self.search.clear()
        self._list_offers()
        self.map.reveal_current()

    def _follow_search(self, text: str) -> None:
        self._list_offers()
        if text.strip():
            self.offers.setCurrentRow(0)

    def _list_offers(self) -> None:
        gazetteer = self._basemap.gazetteer if self._basemap else Gazetteer.of()
        name = self.model.names[self.current]
        self.search.setVisible(len(gazetteer.points) > 0)
        if text := self.search.text().strip():
            offers = gazetteer.containing(text, _MOST_FOUND)
            about = "Names that contain your text:" if offers else "No name contains your text."
        elif offers := self.model.matches[self.current]:
            about = "Of this name:"
        elif offers := gazetteer.settlements_in(name):
            about = "Nothing has this name. Settlements that it mentions:"
        elif len(gazetteer.points):
            about = "Nothing in the roads file has this name."
        else:
            about = "Names are found only in roads from an .osm.pbf or .osm file."
        self._offers = offers
        self._about_offers.say(about)
        self.offers.clear()
        for number, offer in enumerate(offers, 1):
            words = _Location.of(offer, name).words
            item = QListWidgetItem(left_to_right(f"{number}.  {words}"), self.offers)
            item.setToolTip(plain_tooltip(offer.label))
        self._show()

    def _point_out(self, offer: int) -> None:
        if offer >= 0:
            self.map.go_close_to(self._offers[offer].point)

    def _choose(self, offer: int) -> None:
        self._put(_Location.of(self._offers[offer], self.model.names[self.current]))
        self.map.reveal_current()

    def _put_at(self, point: Point) -> None:
        self._put(_Location(point, f"Put at {point[0]:.5f}, {point[1]:.5f}"))

    def _put(self, location: _Location | None) -> None:
        self._is_changed = True
        self.model.put(self.current, location)
        self._show()

    def _go_on(self) -> None:
        if (place := self.model.open_after(self.current)) is not None:
            self.table.selectRow(place)

    def _show(self) -> None:
        model, basemap = self.model, self._basemap
        points = [each.point if each else _NOWHERE for each in model.locations]
        all_points = np.array([*points, *(point for _, point in self._placed)])
        projection = basemap.projection if basemap else Projection()
        names = [*model.names, *(name for name, _ in self._placed)]
        self.map.show_scene(
            Locations(
                projection, basemap, names, all_points, len(points), self.current, self._offers
            ),
            may_grow=False,
        )
        name, unplaced = isolated(model.names[self.current]), model.locations.count(None)
        if model.locations[self.current]:
            self._task.say(f"If {name} lies elsewhere, click there.")
        elif self._offers:
            self._task.say(f"Click the right number for {name}, or else where it lies.")
        else:
            self._task.say(f"Click where {name} lies.")
        located = counted(len(points) - unplaced, "place")
        self._summary.say(f"{located} located, {unplaced:,} unplaced")
        self._enable()

    def _enable(self) -> None:
        """Nothing can be accepted before the map has shown it."""
        is_ready = bool(self.model.matches)
        self._parts.setEnabled(is_ready)
        self.next.setEnabled(None in self.model.locations)
        self.clear.setEnabled(is_ready and self.model.locations[self.current] is not None)
        self.buttons.button(_Button.Ok).setEnabled(self.map.drawing is not None)
