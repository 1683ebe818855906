"""A made-up valley. The depot reaches Ash by Near Bridge, or the long way by Far Bridge.

north 4   +------- Far Bridge -------+
          |                          |
north 0   Depot ---- Near Bridge ---- Ash ---- Birch
          east 0                     6        9
"""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.roads.drawing import at, osm_xml, way
from tmtp_desktop import Problem
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.map.page import MapPage
from tmtp_desktop.gui.places.part import PlacesPart
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.model.roads_edits import SetTravel, is_out_of_date
from tmtp_desktop.roads import service

_PATIENCE = 30_000  # the worker process has to start


@pytest.fixture(scope="session")
def valley_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("roads") / "valley.osm"
    ways = [
        way((0, 0), (3, 0), (6, 0), highway="primary", name="Near Bridge"),
        way((0, 0), (0, 4), (6, 4), (6, 0), highway="primary", name="Far Bridge"),
        way((6, 0), (9, 0), highway="primary", name="Birch Lane"),
    ]
    settlements = {
        (6, 0): {"place": "village", "name": "Ash"},
        (3, 4): {"place": "town", "name": "Highton"},
        (6, 4): {"place": "hamlet", "name": "Ashcroft"},
    }
    path.write_text(osm_xml([*ways, ([(3, 4)], {})], settlements), encoding="utf-8")
    return path


@pytest.fixture
def places():
    (depot_lat, depot_lon), (lat, lon) = at(0, 0), zip(at(6, 0), at(9, 0), strict=True)
    return Problem.from_arrays(
        [[10, 15]],
        [50],
        [40, 10],
        source_names=["Depot"],
        destination_names=["Ash", "Birch"],
        source_lat=[depot_lat],
        source_lon=[depot_lon],
        destination_lat=lat,
        destination_lon=lon,
        time_unit="min",
    )


@pytest.fixture
def valley(places, valley_file, monkeypatch):
    monkeypatch.setenv("TMTP_CACHE", str(valley_file.parent))
    return service.up_to_date(SetTravel(service.on_roads(valley_file)).apply(places)[0])


class Viewer:
    """Someone who uses the map. Spots are kilometres east and north of the depot."""

    def __init__(self, qtbot, problem):
        self.qtbot, self.document, self.messages = qtbot, Document(problem), []
        self.solver = SolveController(self.document)
        self.solver.as_i_type = True
        self.times = PlacesPart(self.document, lambda: None)
        self.page = MapPage(self.solver)
        self.page.message.connect(self.messages.append)
        qtbot.addWidget(self.page)
        self.page.resize(800, 500)
        self.page.show()
        # Again and again, since `times` has no parent here, and may open as a window of its own.
        qtbot.waitUntil(
            lambda: self.page.activateWindow() or self.page.isActiveWindow(), timeout=_PATIENCE
        )
        self.view = self.page.panel.view
        self.view.setFocus()
        self.solver.solve()
        self.settle()

    @property
    def labels(self):
        return [text for _, text, _ in self.view.drawing.labels]

    @property
    def closures(self):
        return self.document.problem.roads.travel.closures

    def settle(self, solved=True):
        def is_settled():
            scene = self.view.drawing and self.view.drawing.scene
            is_current = scene and scene.problem is self.document.problem
            has_answer = is_current and scene.solution and not scene.is_outdated
            is_ready = has_answer and not is_out_of_date(scene.problem) if solved else is_current
            return bool(is_ready and self.page.panel.is_up_to_date)

        QApplication.processEvents()
        self.qtbot.waitUntil(is_settled, timeout=_PATIENCE)

    def pixel(self, east, north):
        flat = self.view.scene.projection.flat(np.array(at(east, north)))
        return QPointF(*self.view.viewport.pixels(flat)).toPoint()

    def click(self, east, north, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.mouseClick(self.view, Qt.MouseButton.LeftButton, modifier, self.pixel(east, north))

    def drag(self, start, end):
        first, last = self.pixel(*start), self.pixel(*end)
        QTest.mousePress(self.view, Qt.MouseButton.LeftButton, pos=first)
        QTest.mouseMove(self.view, (first + last) / 2)
        QTest.mouseMove(self.view, last)
        QTest.mouseRelease(self.view, Qt.MouseButton.LeftButton, pos=last)

    def press(self, *keys):
        for key in keys:
            QTest.keyClick(self.view, key)

    def pick(self, text):
        menu = QApplication.activePopupWidget()
        (action,) = (each for each in menu.actions() if text in each.text().replace("&", ""))
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())

    def leave(self):
        for part in (self.page, self.times, self.solver):
            part.shut_down()


@pytest.fixture
def open_map(qtbot):
    viewers = []
    yield lambda problem: viewers.append(Viewer(qtbot, problem)) or viewers[-1]
    for each in viewers:
        each.leave()


@pytest.fixture
def viewer(open_map, valley):
    return open_map(valley)
