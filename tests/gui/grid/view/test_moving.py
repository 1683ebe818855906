import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QAccessible, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.grid.planner import CONTROL, LEFT, NO_KEY, large, small
from tmtp_desktop import Problem
from tmtp_desktop.gui.grid.cells import CellRange
from tmtp_desktop.gui.grid.view.model import GridModel


def turn_wheel(view, notches, modifier=NO_KEY):
    at, turn = QPointF(200, 100), QPoint(0, 120 * notches)
    button, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(at, at, QPoint(), turn, button, modifier, phase, False)
    QApplication.sendEvent(view.viewport(), event)


def is_seen(planner, cell):
    index = planner.view.indexAt(planner.point(*cell))
    inside = planner.view.viewport().rect().contains(planner.view.visualRect(index))
    return inside and (index.row(), index.column()) == cell


@pytest.mark.parametrize(
    ("keys", "cell"),
    [
        (["Down", "Right"], (2, 2)),
        (["Up", "Up", "Left", "Left"], (0, 0)),
        (["End"], (1, 3)),
        (["Ctrl+End"], (2, 3)),
        (["Ctrl+End", "Ctrl+Home"], (1, 1)),
        (["Ctrl+Right", "Ctrl+Right"], (1, 5)),
        (["PgDown"], (2, 1)),
        (["Tab"] * 5, (2, 0)),
        (["Shift+Tab"], (1, 0)),
    ],
)
def test_keys_move_the_cursor(planner, keys, cell):
    planner.press(*keys)
    assert planner.view.current == cell


@pytest.mark.parametrize(
    ("keys", "first", "last"),
    [
        (["Shift+Down", "Shift+Right"], (1, 1), (2, 2)),
        (["Shift+Right", "Shift+Right", "Shift+Left"], (1, 1), (1, 2)),
        (["Shift+Space"], (1, 0), (1, 5)),
        (["Ctrl+Space"], (0, 1), (4, 1)),
        (["Ctrl+A"], (0, 0), (4, 5)),
    ],
)
def test_keys_select(planner, keys, first, last):
    planner.press(*keys)
    assert planner.view.selection() == [CellRange.around(first, last)]


def test_dragging_selects_a_block(planner):
    viewport = planner.view.viewport()
    QTest.mousePress(viewport, LEFT, pos=planner.point(1, 2))
    QTest.mouseMove(viewport, planner.point(2, 3))
    QTest.mouseRelease(viewport, LEFT, pos=planner.point(2, 3))
    assert planner.view.selection() == [CellRange.around((1, 2), (2, 3))]


def test_a_click_on_the_corner_selects_everything(planner):
    planner.click(0, 0)
    assert planner.view.selection() == [CellRange.around((0, 0), (4, 5))]


def test_tab_leaves_the_grid_after_its_last_cell(planner):
    planner.click(4, 3)
    planner.press("Tab")
    assert not planner.view.hasFocus()


def test_names_supply_and_demand_stay_in_view_while_times_scroll(edit):
    planner = edit(large())
    planner.view.go_to((100, 100))
    frozen = [(100, 0), (0, 100), (100, 202), (202, 100)]
    assert all(is_seen(planner, cell) for cell in [(100, 100), *frozen])
    assert not is_seen(planner, (1, 1))


def test_no_cell_is_cut_after_scrolling_by_keys_or_wheel(edit):
    planner = edit(large())
    planner.press("Ctrl+End", "PgUp", "PgUp")
    turn_wheel(planner.view, 2)
    for axis in planner.view.axes:
        assert axis.offset > 0
        assert len(axis.in_view) * axis.step == axis.window


def test_a_frame_reads_only_the_cells_in_view_even_when_all_are_selected(edit, monkeypatch):
    planner = edit(large())
    QApplication.processEvents()
    read, look = [], GridModel.look
    monkeypatch.setattr(GridModel, "look", lambda *given: read.append(given) or look(*given))
    planner.press("Ctrl+A")
    planner.view.viewport().repaint()
    assert 0 < len(read) < 1000


def test_zoom_scales_the_cells_and_can_be_reset(edit):
    planner = edit(large())
    seen = planner.view.axes[0].page
    turn_wheel(planner.view, 3, CONTROL)
    assert planner.view.axes[0].page < seen
    planner.press("Ctrl+0")
    assert planner.view.axes[0].page == seen
    planner.press("Ctrl+-", "Ctrl+-")
    assert planner.view.axes[0].page > seen


def test_a_name_that_looks_like_markup_stays_text_in_a_tooltip(edit):
    planner = edit(small(source_names=["<b>x</b>", "South"]))
    tooltip = planner.view.model().index(1, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert "Time of &lt;b&gt;x&lt;/b&gt; → Ash: 1" in tooltip


def test_a_screen_reader_hears_the_table_and_each_cell_by_name(planner):
    table = QAccessible.queryAccessibleInterface(planner.view)
    assert (table.role(), table.text(QAccessible.Text.Name)) == (QAccessible.Role.Table, "Times")
    index = planner.view.model().index(2, 3)
    assert index.data(Qt.ItemDataRole.AccessibleDescriptionRole) == "Time of South → Cedar: 6"


def test_a_scroll_bar_shows_whenever_lines_are_out_of_view(planner):
    planner.document.replace(large(9), name="Other")
    seen = set()
    for size in range(230, 480, 19):
        planner.editor.resize(2 * size, size)
        for item in ("Times", "Enter My Plan"):
            planner.choose(item)
            QApplication.processEvents()
            view = planner.view
            bars = view.verticalScrollBar().isVisible(), view.horizontalScrollBar().isVisible()
            assert bars == tuple(axis.largest_offset > 0 for axis in view.axes)
            seen.add(bars)
    assert {(True, True), (False, False)} <= seen


def test_fields_that_would_crowd_the_routes_scroll_in_after_them(edit):
    ones = [1] * 40
    fields = dict.fromkeys(("vehicle_loads", "vehicles", "ready", "source_lat"), ones)
    planner = edit(Problem.from_arrays([ones] * 40, ones, ones, **fields))
    view, shown = planner.view, planner.view.viewport().rect()
    supply, latitude = (view.model().index(1, column) for column in (42, 46))
    assert shown.contains(view.visualRect(supply))
    assert not shown.contains(view.visualRect(latitude))
    view.go_to((1, 46))
    assert shown.contains(view.visualRect(latitude))
    assert view.indexAt(view.visualRect(latitude).center()) == latitude
    planner.press("Home")
    assert view.indexAt(planner.point(1, 1)).column() == 1
