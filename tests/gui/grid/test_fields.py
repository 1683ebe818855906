"""Ranges and the optional fields of the lines: typed, shown, copied, pasted and undone."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from tests.gui.grid.planner import cells, small
from tmtp_desktop.model.fields import DUE, LAT, LEAST, LON, READY, VEHICLES
from tmtp_desktop.model.roads import Roads, Travel

START = "2027-03-01T06:00"
RANGE = {"supply_relations": ["between", "="], "supply_least": [10, None]}


@pytest.mark.parametrize("column", [4, 5])
@pytest.mark.parametrize("text", ["45-90", "45 to 90"])
def test_a_range_is_typed_in_one_cell_and_undone_in_one_step(planner, column, text):
    planner.enter(1, column, text)
    assert planner.row(1)[4:] == ["between", "45–90"]
    assert planner.status.startswith("Total supply 85 to 130,")
    planner.undo()
    assert planner.problem == small()


@pytest.mark.parametrize(
    ("column", "text", "shown"),
    [(5, "30", ["exactly", "30"]), (4, "<=", ["at most", "30"]), (5, "5-8", ["between", "5–8"])],
)
def test_what_is_typed_over_a_range_replaces_it(edit, column, text, shown):
    planner = edit(small(**RANGE))
    planner.enter(1, column, text)
    assert planner.row(1)[4:] == shown
    planner.undo()
    assert planner.problem == small(**RANGE)


def test_choosing_between_starts_from_the_bounds_that_the_line_had(edit):
    planner = edit(small(supply_relations=["<=", "="]))
    planner.select((1, 1), (2, 1))
    planner.choose("Supply Is", "Between")
    assert [planner.row(row)[5] for row in (1, 2)] == ["0–30", "40–40"]


def test_a_range_is_filled_down_cut_and_pasted_whole(edit):
    planner = edit(small(**RANGE))
    planner.select((1, 5), (2, 5))
    planner.press("Ctrl+D")
    assert cells(planner.problem.sources[LEAST]) == [10, 10]
    assert planner.copy() == "10 to 30\n10 to 30\n"
    planner.press("Ctrl+X")
    assert planner.row(2)[4:] == ["exactly", "?"]
    planner.press("Ctrl+V")
    assert planner.row(2)[4:] == ["between", "10–30"]


def test_my_plan_is_held_against_a_range(edit):
    planner = edit(small(**RANGE, plan=[[5, 0, 0], [5, 20, 15]]))
    planner.press("Ctrl+2")
    assert planner.row(1)[-2:] == ["5", "10–30"]
    assert planner.look(1, 4).mark.name == "BROKEN"


def test_due_times_get_a_row_when_asked_for_in_one_form(checked_planner):
    planner = checked_planner
    planner.choose("Add Due Times")
    planner.type("2\t45 min\t")
    assert planner.row(5)[:4] == ["Due time", "2 h 00 min", "0 h 45 min", "any time"]
    planner.choose("Remove Due Times")
    assert (planner.problem, planner.view.model().rowCount()) == (small(), 5)


def test_with_a_start_times_are_typed_and_shown_on_the_clock(edit):
    planner = edit(small(starts_at=START))
    planner.choose("Add Ready Times")
    planner.type("7:30\n2 Mar 8:00\n")
    assert cells(planner.problem.sources[READY]) == [1.5, 26]
    assert [planner.row(row)[-1] for row in (1, 2)] == ["07:30", "2 Mar 08:00"]
    planner.click(2, 6)
    assert planner.copy() == "26\n"
    planner.press("F2")
    assert planner.view.cell_editor.text() == "2 Mar 08:00"


def test_a_bare_number_is_not_taken_for_the_hour_in_silence(edit):
    planner = edit(small(starts_at=START, due=[9, 9, 9]))
    planner.enter(5, 1, "8")
    assert planner.status == '"8" was read as 8 h after the start, which is 14:00.'


def test_vehicles_come_and_go_with_the_load_that_they_need(planner):
    planner.choose("Add Number of Vehicles")
    planner.type("10\t4\n")
    assert cells(planner.problem.sources[VEHICLES]) == [4, None]
    planner.choose("Remove Vehicle Loads")
    assert (planner.problem, planner.row(0)[-1]) == (small(), "Supply")


def test_coordinates_are_added_to_both_sides_and_pasted_as_a_block(planner):
    planner.choose("Add Coordinates")
    planner.paste("-11,704\t43.25\n-12\t44.5\n")
    sources = planner.problem.sources
    assert (cells(sources[LAT]), cells(sources[LON])) == ([-11.704, -12], [43.25, 44.5])
    assert [planner.row(row)[0] for row in (5, 6)] == ["Latitude", "Longitude"]


def test_a_pasted_field_finds_its_lines_although_it_is_not_shown(planner):
    planner.paste("\tCedar\tAsh\nNorth\t3\t1\nDue time\t7\t8\n")
    assert planner.problem == small(due=[8, None, 7])
    assert DUE in planner.view.grid_model.grid.tails[1]


@pytest.mark.parametrize(
    ("cell", "text", "reason"),
    [
        ((1, 5), "90-45", 'Supply of North: "90-45" has its least above its most'),
        ((1, 7), "2.5", "number of vehicles of North is 2.5, and must be a whole number"),
        ((2, 7), "2", "South has a number of vehicles but no vehicle load"),
        ((1, 8), "95", "latitude of North is 95"),
        ((5, 2), "05:00", 'Due time of Birch: "05:00" is before the start'),
    ],
)
def test_a_bad_value_is_refused_with_its_place_and_its_cause(edit, cell, text, reason):
    fields = {"vehicle_loads": [5, None], "vehicles": [1, None], "source_lat": [1, 2]}
    planner = edit(small(**fields, due=[9, 9, 9], starts_at=START))
    planner.view.go_to(cell)
    planner.type(f"{text}\n")
    assert reason in planner.status
    assert planner.steps == 0


def test_times_have_one_form_and_are_edited_as_they_are_shown(edit):
    planner = edit(small(times=[[7 / 6, 2, 1.5], [4, 5, 6]]))
    assert planner.row(1)[1:4] == ["1:10", "2:00", "1:30"]
    planner.press("F2")
    assert planner.view.cell_editor.text() == "1:10"


def test_thousands_of_seconds_are_shown_as_people_say_them(edit):
    planner = edit(small(times=[[8100, 600, 60]] * 2, time_unit="s"))
    assert planner.row(1)[1:4] == ["2 h 15 min", "0 h 10 min", "0 h 01 min"]


def test_my_plan_marks_what_arrives_after_its_due_time(edit):
    planner = edit(small(due=[None, None, 5], plan=[[0, 0, 30], [10, 20, 10]]))
    planner.press("Ctrl+2")
    assert [planner.look(row, 3).mark.name for row in (1, 2)] == ["USED", "BROKEN"]


def test_a_time_typed_over_a_computed_one_is_marked_and_can_be_reset(edit):
    roads = Roads.pending(Travel(straight_speed=40), small().times)
    planner = edit(replace(small(), roads=roads))
    planner.type("9\t-\t")
    assert [planner.look(1, column).style.name for column in (1, 2, 3)] == [
        "TYPED",
        "TYPED",
        "NUMBER",
    ]
    assert "Computed: 2 h" in planner.view.model().index(1, 2).data(Qt.ItemDataRole.ToolTipRole)
    planner.click(1, 2)
    planner.choose("Reset to Computed Time")
    assert planner.times[0] == [9, 2, 3]
    assert planner.look(1, 2).style.name == "NUMBER"


def test_my_plan_says_that_it_cannot_honour_a_fleet(edit):
    plan = [[0, 0, 30], [10, 20, 10]]
    planner = edit(small(vehicle_loads=[5, 5], vehicles=[1, None], plan=plan))
    planner.press("Ctrl+2")
    assert planner.status.endswith("its time is not the fleet's.")
