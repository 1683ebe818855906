import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.grid.planner import CONTROL, cells, large, small
from tmtp_desktop.gui.grid.cells import CellRange


def test_delete_blanks_routes_and_amounts_but_keeps_names_and_relations(planner):
    planner.press("Ctrl+A", "Del")
    assert planner.row(1) == ["North", "–", "–", "–", "exactly", "?"]
    planner.undo()
    assert planner.problem == small()


def test_delete_reaches_every_part_of_a_scattered_selection(planner):
    planner.click(2, 3, CONTROL)
    planner.press("Del")
    assert planner.times == [[None, 2, 3], [4, 5, None]]


def test_fill_down_copies_the_first_row_with_its_supply_but_not_its_name(planner):
    planner.select((1, 0), (2, 5))
    planner.press("Ctrl+D")
    assert planner.row(2) == ["South", "1", "2", "3", "exactly", "30"]


def test_fill_right_on_one_column_copies_the_column_before(planner):
    planner.select((1, 3), (2, 3))
    planner.press("Ctrl+R")
    assert planner.times == [[1, 2, 2], [4, 5, 5]]


def test_fill_selection_spreads_the_current_cell(planner):
    planner.select((4, 3), (4, 1))
    planner.choose("Fill Selection")
    assert cells(planner.problem.destinations.amounts) == [40, 40, 40]


def test_find_goes_through_the_names_whatever_their_case_and_accents(edit):
    planner = edit(small(destination_names=["Ash", "Sóuthend", "Cedar"]))
    planner.press("Ctrl+F")
    planner.type("south")
    assert (planner.view.current, planner.status) == ((2, 0), "Match 1 of 2: source South")
    planner.press("Return")
    assert planner.view.current == (0, 2)
    planner.press("Esc")
    assert planner.view.hasFocus()


def test_find_scrolls_to_a_far_name(edit):
    planner = edit(large())
    planner.press("Ctrl+F")
    planner.type("d150")
    assert 150 in planner.view.axes[1].in_view


def test_find_says_when_no_name_matches(planner):
    planner.press("Ctrl+F")
    planner.type("zz")
    assert planner.status == 'No source or destination has "zz" in its name.'


@pytest.mark.parametrize("key", ["Del", "Ctrl+K", "Ctrl+D", "Ctrl+Return"])
def test_keys_in_the_find_box_leave_the_table_alone(planner, key):
    planner.select((1, 1), (2, 1))
    planner.press("Ctrl+F", key)
    assert planner.steps == 0


def test_a_right_click_keeps_the_selection_that_it_falls_in(planner):
    planner.select((1, 1), (2, 2))
    QTest.mouseClick(planner.view.viewport(), Qt.MouseButton.RightButton, pos=planner.point(2, 2))
    assert planner.view.selection() == [CellRange.around((1, 1), (2, 2))]
