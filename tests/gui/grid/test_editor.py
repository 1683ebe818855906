import numpy as np
import pytest
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QLabel

from tests.gui.grid.planner import large, small
from tests.gui.user import plain
from tmtp_desktop.gui.grid.view.look import Mark
from tmtp_desktop.model.edits import SetDetails
from tmtp_desktop.model.problem import Table

FAST_FROM_NORTH = np.array([[True, True, False], [False, False, False]])


def lit(planner):
    rows, columns = planner.view.grid_model.grid.shape
    places = np.ndindex(rows, columns)
    return [cell for cell in places if planner.look(*cell).mark is Mark.PROOF]


def test_a_proof_lights_its_lines_and_routes_until_it_is_cleared(planner):
    before = planner.view.grab().toImage()
    planner.editor.highlight([0], [], FAST_FROM_NORTH)
    assert lit(planner) == [(1, 0), (1, 1), (1, 2), (1, 4), (1, 5)]
    assert planner.view.grab().toImage() != before
    assert "Dashed cells" in planner.status
    planner.editor.highlight()
    assert planner.view.grab().toImage() == before


def test_a_proof_is_scrolled_to_unless_the_planner_is_at_work_in_the_grid(edit):
    planner = edit(large())
    planner.editor.highlight([], [149])
    assert 1 in planner.view.axes[1].in_view
    planner.press("Ctrl+F")
    planner.editor.highlight([], [149])
    assert 150 in planner.view.axes[1].in_view


def test_a_proof_goes_out_when_the_lines_move(planner):
    planner.editor.highlight([0], [], FAST_FROM_NORTH)
    planner.choose("Insert Source")
    assert lit(planner) == []


def test_opening_another_problem_starts_on_its_first_time(checked_planner):
    planner = checked_planner
    planner.choose("Add Vehicle Loads")
    planner.choose("Add Costs")
    planner.click(2, 2)
    planner.document.replace(large(5), name="Other")
    assert (planner.editor.tabs.table, planner.view.current) == (Table.TIMES, (1, 1))
    assert planner.row(0)[-2:] == ["Relation", "Supply"]


def test_the_menu_key_offers_what_applies_to_the_selection(edit):
    planner = edit(small())
    planner.select((1, 1), (1, 2))
    at = planner.point(1, 1)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, at, at)
    QApplication.sendEvent(planner.view, event)
    menu = planner.editor.context_menu
    assert menu.isVisible()
    assert "Delete 2 Destinations" in [plain(action.text()) for action in menu.actions()]
    menu.close()


def test_no_two_actions_share_a_key(planner):
    actions = planner.editor.tabs.actions() + planner.view.actions()
    keys = [key for action in actions for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize("cell", [(150, 120), (0, 120), (150, 202)])
def test_undo_goes_back_to_the_cell_that_it_changes(edit, cell):
    planner = edit(large())
    planner.view.go_to(cell)
    planner.type("0\n")
    planner.press("Ctrl+Home")
    planner.undo()
    assert planner.view.current == cell


def test_another_part_gets_a_tab_on_which_no_cell_is_edited(planner):
    page = QLabel("A map")
    planner.editor.add_page(page, "Map", "Where the places lie.")
    planner.editor.show_page(page)
    assert planner.status == "Where the places lie."
    assert not planner.editor.edit_commands.delete.isEnabled()
    planner.editor.set_page_visible(page, False)
    assert planner.editor.tabs.currentWidget() is planner.view


def test_an_offer_outlives_what_only_completes_its_paste(planner):
    planner.editor.pasted.connect(lambda: planner.document.amend(SetDetails(shortage="share")))
    planner.paste("9999\t2\n")
    planner.click_on(planner.editor.status_line.offer_button)
    assert (planner.problem.shortage, planner.times[0][0]) == ("share", None)
