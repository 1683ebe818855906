"""Find a name stays on the map, and a place's menu leads to the table."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.roads.drawing import at
from tests.roads.landmarked import travel_with, village
from tests.roads.river_towns import edited
from tmtp_desktop import Problem, save
from tmtp_desktop.model.roads_edits import SetTravel


@pytest.fixture
def window(windows, tmp_path, qtbot, answer):
    travel = travel_with(tmp_path, {(10, 10): village("Ashford")})
    (lat, lon), ends = at(0, 0), [at(5, 0), at(10, 0)]
    problem = Problem.from_arrays(
        [[None, None]],
        [2],
        [1, 1],
        destination_names=["Elm", "Ash"],
        source_lat=[lat],
        source_lon=[lon],
        destination_lat=[each[0] for each in ends],
        destination_lon=[each[1] for each in ends],
    )
    save(edited(problem, SetTravel(travel)), path := tmp_path / "ash.tmtp")
    windows.start(window := windows.add(), path)
    answer(window)
    qtbot.waitUntil(lambda: len(settlements(window)) == 1, timeout=30_000)
    return window


def settlements(window):
    scene = window.map.panel and window.map.panel.view.scene
    return scene.basemap.settlements if scene and scene.basemap else []


def test_find_goes_to_a_place_and_then_to_a_settlement_without_leaving_the_map(window, qtbot):
    view, box = window.map.panel.view, window.editor.find_box
    QTest.keyClicks(box, "ash")
    assert view.point_at(view.middle) == pytest.approx(at(10, 0), abs=1e-5)
    assert window.document.selection.destinations == {1}
    QTest.keyClick(box, Qt.Key.Key_Return)
    assert view.point_at(view.middle) == pytest.approx(at(10, 10), abs=1e-5)
    qtbot.waitUntil(lambda: view.is_up_to_date)
    assert [text for _, text, _ in view.drawing.labels] == ["Ashford"]
    assert window.editor.tabs.currentWidget() is window.map


def test_a_place_on_the_map_is_shown_in_the_table(window):
    view, tabs = window.map.panel.view, window.editor.tabs
    QTest.keyClicks(window.editor.find_box, "elm")
    view.tools.show_menu(view.middle)
    QTest.keyClick(QApplication.activePopupWidget(), "t")
    assert tabs.shows_grid
    assert tabs.view.currentIndex().data() == "Elm"
