import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from tests.gui.user import click
from tests.roads.drawing import at
from tests.roads.landmarked import travel_with, village
from tmtp_desktop.gui.places.locating import LocatingDialog, locate
from tmtp_desktop.model.roads import Travel

Key = Qt.Key
NODES = {
    (0, 0): {"place": "town", "name": "Encamp"},
    (2, 8): village("Twin"),
    (8, 2): village("Twin"),
    (9, 9): village("Ordino"),
}
NAMES = {3: "ENCAMP", 5: "Twin", 8: "Ordino Store", 9: "<b>Nowhere</b>"}
USE = "Use These Locations"


@pytest.fixture(scope="module")
def travel(tmp_path_factory):
    return travel_with(tmp_path_factory.mktemp("roads"), NODES)


@pytest.fixture
def located(qtbot, user, travel):
    """What `locate` returns when the user does `act`, once the map is drawn."""

    def located(act, names=NAMES, on=travel):
        def reply(dialog):
            qtbot.waitUntil(lambda: dialog.map.is_up_to_date, timeout=30_000)
            act(dialog)

        user.will(LocatingDialog, reply)
        return locate(None, on, names, {1: ("Yard", at(10, 0))})

    return located


def click_map(dialog, *spot):
    dialog.map.fit()
    flat = dialog.map.scene.projection.flat(np.array(at(*spot)))
    pixel = QPointF(*dialog.map.viewport.pixels(flat)).toPoint()
    QTest.mouseClick(dialog.map, Qt.MouseButton.LeftButton, pos=pixel)


def near(*spot):
    return pytest.approx(at(*spot), abs=3e-4)


def test_only_a_single_match_is_proposed_and_it_is_drawn_first(located):
    def act(dialog):
        seen.extend(text for _, text, _ in dialog.map.drawing.labels)
        seen.extend(dialog.model.index(row, 1).data() for row in range(3))
        click(dialog, USE)

    seen = []
    assert located(act) == {3: at(0, 0)}
    assert {"ENCAMP", "Yard", "town", "Choose one of 2 matches", "Put it on the map"} <= set(seen)


def test_clicks_choose_a_match_put_a_place_and_correct_a_proposal(located):
    def act(dialog):
        click_map(dialog, 8.05, 2)
        click(dialog, "Next Unplaced")
        click_map(dialog, 0, 0)
        dialog.table.selectRow(0)
        click_map(dialog, 4, 4)
        click_map(dialog, 8, 2)
        selected.append(dialog.current)
        click(dialog, USE)

    selected = []
    assert located(act) == {3: near(4, 4), 5: at(8, 2), 8: near(0, 0)}
    assert selected == [1]


def test_the_keyboard_alone_chooses_searches_and_puts(located, qtbot):
    def act(dialog):
        def press(*keys):
            for key in keys:
                QTest.keyClick(dialog.focusWidget(), key)

        qtbot.waitUntil(lambda: dialog.activateWindow() or dialog.isActiveWindow())
        press(Key.Key_Tab, Key.Key_Tab, Key.Key_Down, Key.Key_Return)
        press(Key.Key_Backtab, *"ord", Key.Key_Return, Key.Key_Return)
        press(Key.Key_Tab, Key.Key_Tab, Key.Key_Left, Key.Key_Right, Key.Key_Space)
        click(dialog, USE)

    assert located(act) == {3: at(0, 0), 5: at(8, 2), 8: at(9, 9), 9: near(9, 9)}


def test_a_proposal_can_be_left_unplaced(located):
    def act(dialog):
        dialog.table.selectRow(0)
        click(dialog, "Leave Unplaced")
        click(dialog, USE)

    assert located(act) == {}


def test_cancel_asks_before_it_discards_work(located, user):
    def act(dialog):
        click_map(dialog, 4, 4)
        user.will_click("Discard")
        click(dialog, "Cancel")

    assert located(act) is None
    assert "Discard" in user.questions[-1]


def test_without_roads_a_place_is_put_by_a_click(located):
    def act(dialog):
        QTest.mouseClick(dialog.map, Qt.MouseButton.LeftButton)
        click(dialog, USE)

    assert located(act, on=Travel(straight_speed=30)).keys() == {3}


def test_missing_roads_are_named_and_nothing_can_be_accepted(user, qtbot, tmp_path):
    def act(dialog):
        qtbot.waitUntil(lambda: "gone.osm is missing" in dialog.work.label.text())
        click(dialog, USE)
        click(dialog, "Cancel")

    user.will(LocatingDialog, act)
    assert locate(None, Travel(str(tmp_path / "gone.osm")), NAMES, {}) is None
