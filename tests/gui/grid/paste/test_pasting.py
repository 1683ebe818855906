import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.gui.grid.planner import blank, cells, small
from tmtp_desktop.formats.progress import UNWATCHED
from tmtp_desktop.gui.grid.cells import CellRange, Grid
from tmtp_desktop.gui.grid.editing.runner import Revision
from tmtp_desktop.gui.grid.paste.pasting import pasted
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side

WHOLE = "\tPort\tMill\tSupply\r\nEast\t7\t8\t<=50\r\nWest\t9\t-\t30\r\nDemand\t20\t>=40\t\r\n"
COSTS = [[1, 1, 1], [1, 1, 1]]


def test_a_block_lands_at_the_cursor_and_is_selected(planner):
    planner.paste("7\t1:30\r\n\t2,5\r\n", at=(1, 2))
    assert planner.times == [[1, 7, 1.5], [4, None, 2.5]]
    assert planner.view.selection() == [CellRange.around((1, 2), (2, 3))]


def test_paste_that_grows_the_table_undoes_in_one_step(checked_planner):
    planner = checked_planner
    planner.paste("7\t8\n9\t10\n", at=(2, 3))
    assert planner.times == [[1, 2, 3, None], [4, 5, 7, 8], [None, None, 9, 10]]
    assert planner.status == "Added 1 source and 1 destination."
    planner.undo()
    assert (planner.problem, planner.steps) == (small(), 0)


def test_one_value_fills_the_selection(planner):
    planner.select((1, 2), (2, 3))
    planner.paste("9\n")
    assert planner.times == [[1, 9, 9], [4, 9, 9]]


def test_a_row_repeats_over_a_selection_that_holds_it_twice(planner):
    planner.select((1, 1), (2, 2))
    planner.paste("7\t8\n")
    assert planner.times == [[7, 8, 3], [7, 8, 6]]


def test_blank_cells_at_the_edge_close_routes(planner):
    planner.paste("7\t\n\t\n")
    assert planner.times == [[7, None, 3], [None, None, 6]]


def test_blank_cells_past_the_edge_add_no_lines(planner):
    planner.paste("7\t\t\n\t\t\n", at=(2, 3))
    assert planner.times == [[1, 2, 3], [4, 5, 7]]


def test_several_slips_are_not_taken_for_names(planner):
    planner.paste("7\t8 mn\t9 mn\n7\t8 mn\t9 mn\n7\t8 mn\t9 mn\n")
    assert planner.status.startswith("Nothing was pasted.")
    assert planner.problem == small()


def test_a_column_of_decimal_commas_stays_one_column(planner):
    planner.paste("1,5\n2,5\n")
    assert planner.times == [[1.5, 2, 3], [2.5, 5, 6]]


def test_bare_times_pasted_on_everything_start_at_the_first_route(planner):
    planner.press("Ctrl+A")
    planner.paste("7\t8\t9\n10\t11\t12\n")
    assert planner.problem == small(times=[[7, 8, 9], [10, 11, 12]])


def test_a_bad_cell_is_named_and_nothing_is_pasted(planner):
    planner.paste("7\t8\n9\t12 mn\n11\t12\n", at=(1, 2))
    assert planner.status.startswith('Nothing was pasted. Time of South → Cedar: "12 mn" is not')
    assert planner.problem == small()


def test_an_empty_clipboard_is_pointed_out(planner):
    planner.paste("")
    assert "holds no text" in planner.status


def test_a_list_of_names_adds_lines(planner):
    planner.paste("New York\nSouth\nEast\n", at=(1, 0))
    assert planner.problem.sources.names == ("New York", "South", "East")


def test_a_list_of_names_pasted_on_the_corner_loses_none(planner):
    planner.press("Ctrl+A")
    planner.paste("East\nWest\n")
    assert planner.problem.sources.names == ("East", "West")


def test_rows_with_their_relation_and_supply_add_no_destinations(planner):
    planner.paste("South\t7\t8\t9\tat most\t50\nEast\t1\t1\t1\tat least\t5\n", at=(2, 0))
    assert planner.row(3) == ["East", "1", "1", "1", "at least", "5"]


@pytest.mark.parametrize("text", ["5\t>=6\t7\n", "5\n>=6\n7\n"])
def test_demand_is_pasted_from_a_row_or_a_column(planner, text):
    planner.paste(text, at=(4, 1))
    assert cells(planner.problem.destinations.amounts) == [5, 6, 7]
    assert planner.problem.destinations.relations == ("=", ">=", "=")


def test_a_block_too_wide_for_the_supply_column_is_refused(planner):
    planner.paste("1\t2\n3\t4\n", at=(1, 5))
    assert "past the edge" in planner.status
    assert planner.steps == 0


def test_a_list_of_names_and_amounts_is_joined_by_name(planner):
    planner.paste("Cedar\t7\nAsh\t23\nBirch\t40\n", at=(4, 1))
    assert cells(planner.problem.destinations.amounts) == [23, 40, 7]
    planner.undo()
    assert planner.problem == small()


def test_a_whole_labelled_table_pasted_into_a_new_problem_just_works(edit):
    planner = edit(blank())
    planner.paste(WHOLE)
    assert [planner.row(row)[1:] for row in range(5)] == [
        ["Port", "Mill", "Relation", "Supply"],
        ["7", "8", "at most", "50"],
        ["9", "–", "exactly", "30"],
        ["exactly", "at least", "", ""],
        ["20", "40", "", ""],
    ]
    planner.undo()
    assert planner.problem == blank()


def test_another_whole_table_takes_the_place_of_the_problem_and_says_so(planner):
    planner.paste(WHOLE, at=(2, 2))
    assert planner.problem.sources.names == ("East", "West")
    assert "Undo brings back" in planner.status


def test_999_becomes_no_route_only_when_the_offer_is_accepted(edit):
    planner = edit(blank())
    planner.paste("\tPort\tMill\nEast\t999\t8\nWest\t9\t999\n")
    assert planner.times == [[999, 8], [9, 999]]
    planner.click_on(planner.editor.status_line.offer_button)
    assert planner.times == [[None, 8], [9, None]]
    assert not planner.editor.status_line.offer_button.isVisible()


def test_labelled_times_in_another_unit_are_refused(planner):
    planner.paste("From \\ to (min)\tAsh\nSouth\t90\n")
    assert "are in min, and this problem's are in h" in planner.status
    assert planner.steps == 0


def test_labelled_times_update_their_own_lines_and_add_new_ones(edit):
    planner = edit(small(capacities=COSTS))
    planner.paste("\tCedar\tash\nSouth\t7\t8\nEast\t9\t10\n")
    assert planner.times == [[1, 2, 3], [8, 5, 7], [10, None, 9]]
    assert planner.row(0)[1:4] == ["Ash", "Birch", "Cedar"]
    assert planner.problem.sources.names[2] == "East"
    assert planner.problem.capacities[0, 0] == 1


@pytest.mark.parametrize(
    "text",
    [
        "\tCedar\tAsh\tBirch\nSouth\t6\t4\t5\nNorth\t3\t1\t2\n",
        "\tNorth\tSouth\nAsh\t1\t4\nBirch\t2\t5\nCedar\t3\t6\n",
        "\tAsh\tBirch\tCedar\tTotal\nNorth\t1\t2\t3\t6\nSouth\t4\t5\t6\t15\nTotal\t5\t7\t9\t21\n",
        "From\tTo\tCost\nSouth\tCedar\t6\nSouth\tAsh\t4\nSouth\tBirch\t5\n"
        "North\tBirch\t2\nNorth\tCedar\t3\n",
    ],
    ids=["in another order", "turned", "with totals", "one route a row"],
)
def test_labelled_costs_are_matched_by_name(edit, text):
    planner = edit(small(costs=COSTS))
    planner.press("Ctrl+3")
    planner.paste(text)
    assert planner.problem == small(costs=[[1, 2, 3], [4, 5, 6]])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1\t2\t3\t4\n", "1 column past the last destination"),
        ("\tAsh\tBirch\nNort\t1\t2\n", 'No source is named "Nort"'),
        ("\tAsh\tAsh\nNorth\t1\t2\n", '"Ash" is in the copied cells twice'),
        ("North\tAsh\t1\nNorth\tAsh\t2\n", "North → Ash is in the copied cells twice"),
        ("North\tAsh\t1\nSouth\tAsh\t?\n", 'Cost of South → Ash: "?" is not a number'),
        ("1\t\n", "cost from North to Birch is missing"),
    ],
)
def test_costs_that_do_not_fit_are_refused_with_the_place(edit, text, reason):
    planner = edit(small(costs=COSTS))
    planner.press("Ctrl+3")
    planner.paste(text)
    assert reason in planner.status
    assert planner.steps == 0


def test_pasting_on_the_plan_tab_fills_my_plan(planner):
    planner.press("Ctrl+2")
    planner.paste("10\t20\t\n\t\t40\n")
    assert planner.problem.plan.tolist() == [[10, 20, 0], [0, 0, 40]]
    assert "keeps every limit" in planner.status


WORDS = st.sampled_from(
    [
        "",
        "",
        "1",
        "2,5",
        "-3",
        "x",
        "North",
        "Ash",
        "East",
        "Supply",
        "Demand",
        "<=",
        ">=4",
        '"',
        "1-5",
        "Due time",
        "-1",
        "0",
    ]
)


@settings(max_examples=300)
@given(
    st.lists(st.lists(WORDS, max_size=5), max_size=5),
    st.sampled_from([small(costs=COSTS), blank()]),
    st.sampled_from([Table.TIMES, Table.PLAN]),
    st.sampled_from(Side),
    st.tuples(st.integers(0, 4), st.integers(0, 5)),
)
def test_any_text_pasted_anywhere_is_refused_or_can_be_undone(rows, problem, table, down, cell):
    grid = Grid(problem, table, down=down)
    cell = grid.turn(cell)
    text = "".join("\t".join(row) + "\n" for row in rows)
    with contextlib.suppress(InputError):
        revision = pasted(grid, text, cell, [CellRange.around(cell)], UNWATCHED)
        if isinstance(revision, Revision):
            changed, inverse = revision.edit.apply(problem)
            assert inverse.apply(changed)[0] == problem


@pytest.mark.parametrize(("name", "source"), [("Koln", 0), ("7", 1)])
def test_a_name_is_found_without_its_accents_or_its_zeros(edit, name, source):
    planner = edit(small(source_names=["Köln", "007"], costs=COSTS))
    planner.press("Ctrl+3")
    planner.paste(f"{name}\tAsh\t9\n")
    assert planner.problem.costs[source, 0] == 9
    assert planner.problem.costs.sum() == 14


@pytest.mark.parametrize("text", ["\tAsh\tBirch\nKoln\t8\t9\n", "Koln\tAsh\t8\nKöln\tBirch\t9\n"])
def test_a_name_that_loosely_fits_two_lines_is_refused(edit, text):
    planner = edit(small(source_names=["Köln", "Kőln"], costs=COSTS))
    planner.press("Ctrl+3")
    planner.paste(text)
    assert 'No source is named "Koln"' in planner.status
    assert planner.steps == 0


def test_a_table_that_raises_a_question_is_handed_on(edit):
    planner, handed = edit(blank()), []
    planner.editor.table_questioned.connect(handed.append)
    planner.paste("From\tTo\tTime\nA\tX\t1\nA\tX\t2\nA\tY\t3\nB\tX\t4\nB\tY\t5\n")
    assert ([each.shape for each in handed], planner.steps) == ([(6, 3)], 0)


def test_a_list_of_trucks_does_not_become_times(edit):
    planner = edit(blank())
    planner.paste("Truck\tBase\tPayload kg\nT1\tKiln\t4000\nT2\tWeir\t2200\n")
    assert (planner.steps, "list of vehicles" in planner.status) == (0, True)


def test_a_question_about_a_list_is_told_without_flags(planner):
    planner.paste("Ash\t5\nAsh\t6\nBirch\t7\nCedar\t8\n", at=(4, 1))
    assert planner.status.startswith("Nothing was pasted.")
    assert "Ash" in planner.status
    assert "--" not in planner.status
