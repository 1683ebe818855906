import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.gui.grid.planner import LEFT, cells, large, small
from tmtp_desktop.gui.grid.plan.overview import heat
from tmtp_desktop.gui.grid.view.look import Mark
from tmtp_desktop.model.edits import SetTable
from tmtp_desktop.model.problem import Table
from tmtp_desktop.solver.solve import solve

# Cedar's 40 must take 30 from North to be done soonest, and South sends the rest.
BEST = [["", "", "30"], ["10", "20", "10"]]


def solved(planner):
    planner.editor.show_solution(solve(planner.problem))
    planner.press("Ctrl+2")
    return planner


def test_the_best_plan_shows_each_total_against_its_limit(checked_planner):
    planner = solved(checked_planner)
    assert planner.row(1) == ["North", *BEST[0], "30", "= 30"]
    assert planner.row(2) == ["South", *BEST[1], "40", "= 40"]
    assert planner.row(3)[:4] == ["Received", "10", "20", "40"]
    assert [planner.look(2, column).mark for column in (2, 3)] == [Mark.USED, Mark.SLOWEST]


def test_the_best_plan_cannot_be_typed_over(planner):
    solved(planner).type("5")
    planner.press("Del")
    assert "Choose My plan" in planner.status
    assert planner.steps == 0


def test_an_outdated_plan_says_so_and_keeps_its_own_lines(planner):
    solved(planner).choose("Add Source")
    planner.editor.set_outdated(True)
    planner.press("Ctrl+2")
    assert planner.status.startswith("Out of date")
    assert planner.row(3)[0] == "Received"


def test_a_problem_with_no_plan_says_so_until_it_is_changed(edit):
    planner = solved(edit(small(supply=[1, 1])))
    assert "No plan keeps every limit" in planner.page.content.text()
    planner.document.apply("Times", SetTable(Table.TIMES, np.ones((2, 3))))
    assert "No plan to show yet" in planner.page.content.text()


def test_a_partial_plan_marks_who_is_short(edit):
    planner = edit(small(supply=[30, 25]))
    planner.editor.show_partial_plan({(0, 0): 10, (0, 1): 20, (1, 2): 25})
    assert [planner.look(3, column).mark for column in (2, 3)] == [Mark.NONE, Mark.BROKEN]
    assert "Cedar is 15 short" in planner.view.model().index(3, 3).data(Qt.ItemDataRole.ToolTipRole)


def test_my_plan_shows_its_time_and_the_limits_that_it_breaks(checked_planner):
    planner = checked_planner
    planner.choose("Enter My Plan")
    planner.type("10\t20\n\t\t35\n")
    assert cells(planner.problem.plan) == [[10, 20, 0], [0, 0, 35]]
    assert planner.status.startswith("This plan takes 6 h and breaks 2 limits. South sends 35")
    assert [planner.look(row, 4).mark for row in (1, 2)] == [Mark.NONE, Mark.BROKEN]
    planner.enter(2, 3, "40")
    assert planner.status.startswith("This plan takes 6 h and keeps every limit.")
    assert planner.look(2, 3).mark is Mark.SLOWEST


def test_my_plan_marks_what_it_puts_on_a_missing_route(edit):
    planner = edit(small(times=[[None, 2, 3], [4, 5, 6]], plan=[[10, 20, 0], [0, 0, 40]]))
    planner.press("Ctrl+2")
    assert planner.look(1, 1).mark is Mark.BROKEN


def test_improve_takes_in_what_is_being_typed_and_then_shows_the_best_plan(planner, qtbot):
    planner.choose("Enter My Plan")
    assert not planner.page.improve_button.isEnabled()
    planner.type("10\t20")
    with qtbot.waitSignal(planner.editor.improve_requested):
        planner.click_on(planner.page.improve_button)
    assert cells(planner.problem.plan)[0] == [10, 20, 0]
    planner.editor.show_solution(solve(planner.problem, "plan"))
    assert planner.row(1)[1:4] == BEST[0]


def test_an_answer_that_was_not_asked_for_leaves_my_plan_in_view(planner):
    planner.choose("Enter My Plan")
    planner.type("10\n")
    planner.editor.show_solution(solve(planner.problem))
    assert planner.row(1)[1:4] == ["10", "", ""]


def test_removing_my_plan_can_be_undone(edit):
    problem = small(plan=[[10, 20, 0], [0, 0, 40]])
    planner = edit(problem)
    planner.choose("Remove My Plan")
    assert planner.problem.plan is None
    planner.undo()
    assert planner.problem == problem


def test_a_large_plan_of_my_own_is_reviewed_beside_the_window(edit, qtbot):
    planner = edit(large())
    planner.choose("Enter My Plan")
    planner.document.apply("Plan", SetTable(Table.PLAN, 5 * np.eye(200)))
    qtbot.waitUntil(lambda: "keeps every limit" in planner.status)
    assert f"takes {planner.problem.times.diagonal().max():.0f} " in planner.status


def test_used_routes_are_listed_filtered_by_name_and_lead_back_to_the_grid(checked_planner):
    planner = solved(checked_planner)
    planner.click_on(planner.page.controls.used_only_box)
    routes = planner.page.used_routes.model()
    assert routes.rowCount() == 4
    planner.press("Ctrl+F")
    planner.type("cedar")
    assert [routes.texts(row) for row in range(routes.rowCount())] == [
        ["North", "Cedar", "30", "3 h", ""],
        ["South", "Cedar", "10", "6 h", "◆ slowest"],
    ]
    planner.page.used_routes.setFocus()
    planner.press("Down", "Return")
    assert planner.page.content is planner.view
    assert planner.view.current == (2, 3)


def test_only_a_large_plan_has_a_heat_map(planner, edit):
    assert not solved(planner).page.overview.isVisible()
    assert solved(edit(large(40))).page.overview.isVisible()


@pytest.mark.parametrize("patches", [1, 7, 40])
def test_the_heat_map_accounts_for_all_that_is_sent(edit, patches):
    plan = solved(edit(large(40))).page.model.plan
    assert heat(plan, (patches, patches)).sum() == 40 * 5


def test_a_click_on_the_heat_map_goes_to_that_shipment(edit, qtbot):
    planner = solved(edit(large(40)))
    overview, shipment = planner.page.overview, solve(planner.problem).shipments[-1]
    overview.grab()
    x, y = (
        (shipment.destination + 0.5) * overview.width(),
        (shipment.source + 0.5) * overview.height(),
    )
    QTest.mouseClick(overview, LEFT, pos=QPoint(int(x / 40), int(y / 40)))
    assert planner.view.current == (shipment.source + 1, shipment.destination + 1)


def test_a_large_plan_opens_on_a_slowest_route(edit):
    planner = edit(large(60))
    planner.editor.resize(700, 220)
    solved(planner)
    row, column = planner.view.current
    assert planner.look(row, column).mark is Mark.SLOWEST
    assert row in planner.view.axes[0].in_view
    assert column in planner.view.axes[1].in_view
