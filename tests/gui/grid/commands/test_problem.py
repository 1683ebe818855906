import pytest
from PySide6.QtCore import QDate, QTime

from tests.gui.grid.planner import CONTROL, cells, small
from tests.gui.user import click
from tmtp_desktop.gui.grid.commands.details_dialog import DetailsDialog
from tmtp_desktop.model.problem import Table


def test_a_new_source_is_ready_to_be_named(checked_planner):
    planner = checked_planner
    planner.choose("Add Source")
    planner.type("East\t7\n")
    assert planner.row(3) == ["East", "7", "–", "–", "exactly", "?"]


def test_as_many_lines_are_inserted_as_are_selected(checked_planner):
    planner = checked_planner
    planner.select((1, 2), (1, 3))
    planner.choose("Insert 2 Destinations")
    assert planner.problem.destinations.names == ("Ash", "D4", "D5", "Birch", "Cedar")
    assert planner.times[0] == [1, None, None, 2, 3]
    planner.undo()
    assert planner.problem == small()


def test_several_lines_are_deleted_in_one_step(checked_planner):
    planner = checked_planner
    planner.click(1, 3, CONTROL)
    planner.press("Ctrl+Shift+K")
    assert planner.times == [[2], [5]]
    planner.undo()
    assert planner.problem == small()


def test_the_last_source_cannot_be_deleted(planner):
    planner.press("Ctrl+A", "Ctrl+K")
    assert "at least one source" in planner.status
    assert planner.steps == 0


def test_one_relation_is_set_for_many_lines(planner):
    planner.select((1, 2), (1, 3))
    planner.choose("Demand Is", "At Least")
    assert (planner.problem.destinations.relations, planner.steps) == (("=", ">=", ">="), 1)


def test_costs_have_a_tab_only_while_they_exist(checked_planner):
    planner = checked_planner
    planner.press("Ctrl+3")
    assert planner.editor.tabs.table is Table.TIMES
    planner.choose("Add Costs")
    planner.type("2.5\n")
    assert cells(planner.problem.costs) == [[2.5, 0, 0], [0, 0, 0]]
    planner.choose("Remove Costs")
    assert (planner.problem, planner.editor.tabs.table) == (small(), Table.TIMES)


@pytest.mark.parametrize("text", ["-1", "-"])
def test_a_negative_or_missing_cost_is_refused_by_its_route(edit, text):
    planner = edit(small(costs=[[1, 1, 1], [1, 1, 1]]))
    planner.press("Ctrl+3")
    planner.enter(2, 1, text)
    assert "South" in planner.status
    assert "Ash" in planner.status
    assert planner.steps == 0


def test_a_route_opened_among_costs_starts_free_and_says_so(edit):
    planner = edit(small(times=[[None, 2, 3], [4, 5, 6]], costs=[[None, 1, 1], [1, 1, 1]]))
    planner.type("7\n")
    assert (planner.problem.costs[0, 0], planner.steps) == (0, 1)
    assert "cost starts at 0" in planner.status


def test_a_blank_capacity_is_no_limit(planner):
    planner.choose("Add Route Capacities")
    planner.type("15\n")
    assert planner.row(1)[1:4] == ["15", "no limit", "no limit"]


def test_vehicle_loads_get_a_column_when_asked_for(checked_planner):
    planner = checked_planner
    planner.choose("Add Vehicle Loads")
    planner.type("12\n")
    assert [planner.row(row)[-1] for row in range(3)] == ["Vehicle load", "12", "a single trip"]
    planner.choose("Remove Vehicle Loads")
    assert (planner.problem, planner.row(0)[-1]) == (small(), "Supply")


def test_a_vehicle_load_of_0_is_refused(edit):
    planner = edit(small(vehicle_loads=[5, None]))
    planner.enter(2, 6, "0")
    assert "vehicle load of South is 0" in planner.status
    assert planner.steps == 0


@pytest.mark.parametrize(("convert", "time"), [(True, 60), (False, 1)])
def test_a_new_time_unit_converts_the_times_or_only_labels_them(planner, convert, time):
    planner.choose("Details")
    dialog = planner.editor.findChild(DetailsDialog)
    dialog.title_box.setText("May")
    dialog.unit_box.setCurrentText("Minutes")
    dialog.convert_box.setChecked(convert)
    click(dialog, "OK")
    problem = planner.problem
    assert (problem.title, problem.time_unit, problem.times[0, 0]) == ("May", "min", time)
    assert planner.steps == 1


def details(planner):
    planner.choose("Details")
    return planner.editor.findChild(DetailsDialog)


def test_the_goods_the_start_and_the_shortage_rule_are_set_in_one_step(planner):
    dialog = details(planner)
    dialog.goods_box.setText("bags")
    dialog.clock_box.setChecked(True)
    dialog.day_box.setDate(QDate(2027, 3, 1))
    dialog.time_box.setTime(QTime(6, 30))
    dialog.shortage_box.setCurrentText("Give everyone a fair share")
    click(dialog, "OK")
    assert planner.problem == small(
        goods_unit="bags", starts_at="2027-03-01T06:30", shortage="share"
    )
    planner.undo()
    assert planner.problem == small()


@pytest.mark.parametrize(("day", "due"), [(1, "14:00"), (8, "13:00")])
def test_due_times_stay_on_the_clock_unless_the_start_moves_to_another_day(edit, day, due):
    planner = edit(small(due=[8, None, None], starts_at="2027-03-01T06:00"))
    dialog = details(planner)
    dialog.day_box.setDate(QDate(2027, 3, day))
    dialog.time_box.setTime(QTime(5, 0))
    click(dialog, "OK")
    assert planner.row(5)[1] == due
