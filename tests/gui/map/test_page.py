from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QAbstractAnimation, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QPalette, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from tests.gui.user import click
from tests.roads.drawing import at
from tmtp_desktop import Problem
from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.gui.document import Document, Selection
from tmtp_desktop.gui.map.page import MapPage
from tmtp_desktop.gui.map.tools import Tool
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.model.edits import RemoveLines, SetLines, SetProblem
from tmtp_desktop.model.roads_edits import points_of
from tmtp_desktop.model.side import Side

Key = Qt.Key
A_PIXEL = 3e-4  # degrees


def northernmost(viewer):
    """How far north of the depot any shipment goes, in kilometres."""
    scene = viewer.view.scene
    top = min(flow.line[:, 1].min() for flow in scene.flows)
    return round((scene.projection.point(0, top)[0] - at(0, 0)[0]) * 111.195)


def test_the_tab_is_relevant_only_while_there_are_places_and_is_not_built_unseen(places, qtbot):
    document = Document(Problem.from_arrays([[1]], [1], [1]))
    page = MapPage(solver := SolveController(document))
    seen = [page.is_relevant]
    page.relevance_changed.connect(lambda: seen.append(page.is_relevant))
    document.apply("Edit", SetProblem(places))
    document.undo_stack.undo()
    QApplication.processEvents()
    solver.shut_down()
    assert (seen, page.panel) == ([False, True, False], None)


def test_closing_a_road_sends_the_plan_the_long_way_and_undo_brings_it_back(viewer):
    before = viewer.solver.solution.time
    assert northernmost(viewer) == 0
    click(viewer.page, "Close Road")
    viewer.click(2, 0)
    viewer.settle()
    assert [(each.name, each.is_closed) for each in viewer.closures] == [("Near Bridge", True)]
    assert northernmost(viewer) == 4
    assert viewer.solver.solution.time == pytest.approx(before * 17 / 9, rel=0.02)
    assert viewer.messages == ["Closed: Near Bridge. Undo takes it back."]
    viewer.document.undo_stack.undo()
    viewer.settle()
    assert (northernmost(viewer), viewer.closures, viewer.solver.solution.time) == (0, (), before)


def test_a_place_that_is_cut_off_says_so_and_its_sign_reopens_the_road(viewer):
    viewer.press(Key.Key_C)
    viewer.click(7.5, 0)
    viewer.settle()
    assert "Birch · cut off" in viewer.labels
    assert viewer.view.scene.caption.startswith("No plan meets every limit.")
    assert [(flow.route, flow.amount) for flow in viewer.view.scene.flows] == [((0, 0), 40)]
    viewer.click(7.5, 0)
    viewer.pick("Reopen Birch Lane")
    viewer.settle()
    assert "Birch" in viewer.labels


def test_a_road_is_slowed_by_the_factor_picked(viewer):
    before = viewer.document.problem.times[0, 0]
    click(viewer.page, "Slow Road")
    viewer.click(2, 0)
    viewer.pick("1.5 Times")
    viewer.settle()
    assert viewer.document.problem.times[0, 0] == pytest.approx(1.5 * before, rel=0.02)


def test_a_click_far_from_any_road_closes_nothing(viewer):
    click(viewer.page, "Close Road")
    viewer.click(3, 1.5)
    assert not viewer.closures
    assert "no road there" in viewer.messages[0]
    viewer.press(Key.Key_Escape)
    assert not viewer.page.panel.tools[Tool.CLOSE].isChecked()


@pytest.mark.parametrize("by_key", [False, True])
def test_an_area_closes_the_roads_inside_it(viewer, by_key):
    click(viewer.page, "Draw Area")
    for corner in (2, -1), (4, -1), (3, 1):
        viewer.click(*corner)
    viewer.press(Key.Key_Return) if by_key else viewer.click(2, -1)
    viewer.pick("Close This Area")
    viewer.settle()
    assert np.array(viewer.closures[0].points) == pytest.approx(
        np.array([at(2, -1), at(4, -1), at(3, 1)]), abs=A_PIXEL
    )
    assert northernmost(viewer) == 4


def test_dragging_a_place_moves_it_in_one_undoable_step(viewer):
    before = viewer.document.problem
    viewer.drag((9, 0), (7.5, 0))
    viewer.settle()
    moved = viewer.document.problem
    assert points_of(moved.destinations)[1] == pytest.approx(at(7.5, 0), abs=A_PIXEL)
    assert moved.times[0, 1] < before.times[0, 1]
    viewer.document.undo_stack.undo()
    assert viewer.document.problem == before


def test_a_place_is_added_where_the_click_is(open_map, places):
    viewer = open_map(places)
    assert not viewer.page.panel.tools[Tool.CLOSE].isVisible(), "there are no roads to close"
    click(viewer.page, "Add Destination")
    viewer.click(3, 1)
    viewer.settle(solved=False)
    added = points_of(viewer.document.problem.destinations)[2]
    assert added == pytest.approx(at(3, 1), abs=A_PIXEL)
    assert "D3" in viewer.labels


def test_dragging_elsewhere_pans_and_the_wheel_zooms_and_neither_edits(open_map, places):
    viewer = open_map(places)
    fitted, target = viewer.view.viewport, viewer.pixel(5, 2)
    viewer.drag((3, 1), (5, 2))
    assert (viewer.pixel(3, 1) - target).manhattanLength() <= 2
    buttons, modifiers, phase = Qt.MouseButton.NoButton, Qt.KeyboardModifier(0), Qt.ScrollPhase(0)
    spot = QPointF(target)
    wheel = QWheelEvent(spot, spot, QPoint(), QPoint(0, 120), buttons, modifiers, phase, False)
    QApplication.sendEvent(viewer.view, wheel)
    assert viewer.view.viewport.scale == 1.5 * fitted.scale
    viewer.press(Key.Key_Home)
    assert viewer.view.viewport == fitted
    assert not viewer.document.is_modified


def test_selection_goes_both_ways(open_map, places):
    viewer = open_map(places)
    plain = viewer.view.drawing.image
    viewer.click(6, 0)
    viewer.click(0, 0, Qt.KeyboardModifier.ControlModifier)
    assert viewer.document.selection == Selection(frozenset({0}), frozenset({0}))
    viewer.click(7.5, 0)
    assert viewer.document.selection == Selection(routes=frozenset({(0, 1)}))
    viewer.click(3, 2)
    viewer.settle()
    assert (viewer.document.selection, viewer.view.drawing.image) == (Selection(), plain)
    viewer.document.select(Selection(destinations=frozenset({1})), by=object())
    viewer.settle()
    assert viewer.view.drawing.image != plain


def test_a_place_that_is_selected_elsewhere_is_brought_into_sight(open_map, places):
    viewer = open_map(places)
    viewer.view.zoom(20)
    assert not viewer.view.rect().contains(viewer.pixel(9, 0))
    viewer.document.select(Selection(destinations=frozenset({1})), by=object())
    assert viewer.view.rect().contains(viewer.pixel(9, 0))


def test_hovering_tells_of_a_place_or_a_shipment_and_keeps_names_as_text(open_map, places):
    viewer = open_map(SetLines(Side.DESTINATIONS, [0], names=["<b>Ash"]).apply(places)[0])
    QTest.mouseMove(viewer.view, viewer.pixel(6, 0))
    assert (
        "&lt;b&gt;Ash\nIts demand is exactly 40.\nIt receives 40 by 10 min."
        in viewer.view.toolTip()
    )
    QTest.mouseMove(viewer.view, viewer.pixel(7.5, 0))
    assert "Depot → Birch\nIt takes 15 min, and carries 10." in viewer.view.toolTip()


def test_the_keyboard_alone_visits_places_closes_a_road_and_moves_a_place(viewer):
    viewer.press(Key.Key_PageDown, Key.Key_PageDown, Key.Key_PageDown, Key.Key_PageUp)
    assert viewer.document.selection == Selection(destinations=frozenset({0}))
    assert viewer.view.accessibleDescription().startswith("Ash: Its demand")
    viewer.press(Key.Key_Left, Key.Key_C, Key.Key_Space)
    viewer.settle()
    assert [each.name for each in viewer.closures] == ["Near Bridge"]
    viewer.press(Key.Key_Up)
    reason = QContextMenuEvent.Reason.Keyboard
    QApplication.sendEvent(viewer.view, QContextMenuEvent(reason, QPoint(), QPoint()))
    viewer.pick("Move Ash Here")
    lat, lon = points_of(viewer.document.problem.destinations)[0]
    assert (lat > at(6, 0)[0], lon < at(6, 0)[1]) == (True, True)


def test_a_click_on_a_map_that_is_behind_the_problem_does_nothing(open_map, places):
    viewer = open_map(places)
    viewer.document.apply("Remove", RemoveLines(Side.DESTINATIONS, [0]))
    viewer.click(9, 0)
    assert viewer.document.selection == Selection()


def test_the_replay_shows_goods_changing_hands(open_map):
    (lat, lon), (to_lat, to_lon) = (
        zip(*spots, strict=True) for spots in ([at(0, 0), at(9, 3)], [at(7, 0)])
    )
    where = {
        "source_lat": lat,
        "source_lon": lon,
        "destination_lat": to_lat,
        "destination_lon": to_lon,
    }
    viewer = open_map(
        Problem.from_arrays([[9], [2]], [5, 5], [5], ["<=", "<="], plan=[[5], [0]], **where)
    )
    with viewer.qtbot.waitSignal(viewer.solver.solution_changed):
        viewer.solver.solve("plan")
    viewer.page.show_frame(Frames.of(viewer.solver.solution)[2], 5000)
    viewer.qtbot.waitUntil(lambda: viewer.view.drawing.scene.step is not None)
    assert set(viewer.labels) == {
        "O1 sends 5 less",
        "O2 sends 5 more",
        "D1",
        "O1 → D1: −5",
        "O2 → D1: +5",
    }
    scene = viewer.view.scene
    first, second, destination = scene.positions.tolist()
    assert scene.way_of_the_goods.tolist() == [second, destination, destination, first]
    assert viewer.view.parcel.state() is QAbstractAnimation.State.Running
    viewer.view.parcel.pause()
    viewer.page.show_frame(Frames.of(viewer.solver.solution)[1], 0)
    viewer.qtbot.waitUntil(lambda: viewer.view.drawing.scene.step is None)
    assert [(each.route, each.amount) for each in viewer.view.scene.flows] == [((0, 0), 5)]
    assert "last · 2" not in viewer.labels  # that is the answer's time, and this plan takes 9
    viewer.page.show_frame(Frames.of(viewer.solver.solution)[-1], 0)
    viewer.qtbot.waitUntil(lambda: "last · 2" in viewer.labels)
    # While a search goes on, the replay is still that of the answer before.
    viewer.page.show_frame(Frames.of(replace(viewer.solver.solution))[2], 0)
    viewer.qtbot.wait(1)
    viewer.settle()
    assert not viewer.view.scene.is_replayed


def test_the_map_follows_a_change_to_a_dark_palette(viewer):
    viewer.page.setPalette(palette := QPalette(QColor("#333333")))
    viewer.settle()
    assert viewer.view.drawing.image.pixelColor(5, 5) == palette.base().color()


def right_click(viewer, east, north):
    pixel = viewer.pixel(east, north)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, pixel, viewer.view.mapToGlobal(pixel))
    QApplication.sendEvent(viewer.view, event)
    return QApplication.activePopupWidget()


def test_a_right_click_on_a_place_is_about_that_place(viewer):
    menu = right_click(viewer, 9, 0)
    assert menu.findChild(QLabel).text() == "Birch"
    assert not any("Lane" in action.text() for action in menu.actions())
    viewer.pick("Move It")
    viewer.click(8, 0)
    viewer.settle()
    assert points_of(viewer.document.problem.destinations)[1] == pytest.approx(at(8, 0), abs=2e-4)
    right_click(viewer, 6, 0)
    viewer.pick("Delete")
    assert viewer.document.problem.destinations.names == ("Birch",)


def test_a_right_click_on_a_places_name_is_about_it_too(viewer):
    (label,) = (each for each in viewer.view.drawing.labels if each.text.startswith("Birch"))
    viewer.view.tools.show_menu(QPointF(label.rect.center()))
    menu = QApplication.activePopupWidget()
    assert menu.findChild(QLabel).text() == "Birch"
    menu.close()


def test_a_letter_in_the_menu_is_the_menus_and_takes_no_tool(viewer):
    QTest.keyClick(right_click(viewer, 9, 0), Qt.Key.Key_D)
    assert viewer.document.problem.destinations.names == ("Ash",)


def test_the_only_source_cannot_be_deleted(viewer):
    menu = right_click(viewer, 0, 0)
    offered = [action.text() for action in menu.actions() if action.text()]
    menu.close()
    assert offered == ["Show in the &Table", "&Zoom to It", "&Move It…"]


def test_settlements_are_named_by_zoom_and_not_twice(viewer):
    def names_at(metres_in_a_pixel):
        middle = viewer.view.scene.projection.flat(np.array(at(4.5, 2))).tolist()
        viewer.view.look(viewer.view.viewport.centred(*middle))
        viewer.view.zoom(viewer.view.viewport.metres_in_a_pixel / metres_in_a_pixel)
        viewer.settle()
        return sorted(text for text in viewer.labels if text.startswith(("Ash", "High")))

    assert names_at(40) == ["Ash", "Highton"]
    assert names_at(15) == ["Ash", "Ashcroft", "Highton"]
