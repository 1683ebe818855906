"""With the destinations down the side. Rows 1 to 3 are Ash, Birch and Cedar."""

import numpy as np
import pytest

from tests.gui.grid.planner import blank, cells, small
from tmtp_desktop import Problem, solve
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side


@pytest.fixture
def turned(checked_planner):
    checked_planner.choose("Destinations Down the Side")
    return checked_planner


def long(sources=5, destinations=25):
    times = np.arange(sources * destinations).reshape(sources, destinations) + 1
    return Problem.from_arrays(times, [destinations] * sources, [sources] * destinations)


def test_turning_keeps_the_cursor_on_its_route_and_leaves_the_problem_alone(planner):
    planner.click(1, 3)
    planner.choose("Destinations Down the Side")
    assert [planner.row(row) for row in (0, 3, 5)] == [
        ["To \\ from (h)", "North", "South", "Relation", "Demand"],
        ["Cedar", "3", "6", "exactly", "40"],
        ["Supply", "30", "40", "", ""],
    ]
    assert (planner.view.current, planner.steps) == ((3, 1), 0)


@pytest.mark.parametrize(("shape", "down"), [((5, 25), 1), ((2, 6), 0), ((20, 25), 0)])
def test_a_problem_opens_turned_when_destinations_far_outnumber_sources(planner, shape, down):
    planner.document.replace(long(*shape), name="Long")
    assert planner.editor.tabs.down is Side(down)
    assert planner.editor.view_commands.turn.isChecked() == bool(down)


def test_typing_and_undo_find_the_route(turned):
    turned.enter(3, 1, "9")
    turned.enter(5, 2, "<=7")
    assert turned.problem == small(
        times=[[1, 2, 9], [4, 5, 6]], supply=[30, 7], supply_relations=["=", "<="]
    )
    turned.undo()
    turned.undo()
    assert turned.view.current == (3, 1)


def test_fill_down_runs_down_the_screen(turned):
    turned.select((1, 2), (3, 4))
    turned.press("Ctrl+D")
    assert turned.problem == small(times=[[1, 2, 3], [4, 4, 4]], demand=[10, 10, 10])


def test_a_block_is_copied_and_pasted_as_it_is_seen(turned):
    turned.select((1, 0), (2, 2))
    assert turned.copy() == "Ash\t1\t4\nBirch\t2\t5\n"
    turned.paste("7\t8\n9\t10\n", at=(3, 1))
    assert turned.times == [[1, 2, 7, 9], [4, 5, 8, 10]]
    assert turned.view.selection() == [(range(3, 5), range(1, 3))]


def test_a_table_that_fits_only_the_other_way_round_is_turned(turned):
    turned.paste("7\t8\t9\n10\t11\t12\n")
    assert turned.times == [[7, 8, 9], [10, 11, 12]]
    assert turned.status == "The table was turned to fit."


def test_a_bad_pasted_cell_is_named_by_its_route(turned):
    turned.paste("7\t8\n9\tsoon\n", at=(2, 1))
    assert "Time of South → Cedar" in turned.status


def test_a_destination_is_inserted_above_and_found_in_its_row(turned):
    turned.click(2, 1)
    turned.choose("Insert Destination Above")
    turned.type("Elm\n")
    assert turned.problem.destinations.names == ("Ash", "Elm", "Birch", "Cedar")
    turned.press("Ctrl+F")
    turned.type("ced")
    assert turned.view.current == (4, 0)


def test_the_plan_is_turned_too(turned):
    turned.editor.show_solution(solve(turned.problem))
    turned.editor.show_table(Table.PLAN)
    assert turned.row(3) == ["Cedar", "30", "10", "40", "= 40"]
    turned.view.setFocus()
    turned.paste("10\t\n20\t\n\t40\n", at=(1, 1))
    assert cells(turned.problem.plan) == [[10, 20, 0], [0, 0, 40]]


def test_rows_pasted_into_a_new_turned_problem_are_destinations(edit):
    planner = edit(blank())
    planner.choose("Destinations Down the Side")
    planner.paste("\tNorth\tSouth\nAsh\t1\t4\nBirch\t2\t5\nCedar\t3\t6\n")
    assert planner.problem.sources.names == ("North", "South")
    assert planner.times == [[1, 2, 3], [4, 5, 6]]


def test_a_turned_table_copied_into_a_new_problem_is_the_same(edit):
    planner = edit(long())
    planner.press("Ctrl+A")
    text = planner.copy()
    planner.document.replace(blank(), name="New")
    planner.paste(text)
    assert (planner.problem, planner.editor.tabs.down) == (long(), Side.DESTINATIONS)


def test_a_blank_field_widens_no_column_of_routes(edit):
    planner = edit(long())
    width = planner.view.axes[1].step
    planner.choose("Add Number of Vehicles")
    assert planner.view.axes[1].step <= width
