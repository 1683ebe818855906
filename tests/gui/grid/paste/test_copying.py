import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.gui.grid.planner import CONTROL, blank, large, small
from tmtp_desktop.formats.progress import UNWATCHED
from tmtp_desktop.gui.grid.cells import CellRange, Grid
from tmtp_desktop.gui.grid.paste.copying import copied_text
from tmtp_desktop.gui.grid.paste.pasting import pasted
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.solve import solve


def test_everything_is_copied_with_nothing_that_a_spreadsheet_would_run(edit):
    planner = edit(small(times=[[1.5, None, 3], [4, 5, 6]], source_names=["=SUM(A1)", "South"]))
    planner.press("Ctrl+A")
    assert [row.split("\t")[1:] for row in planner.copy().splitlines()] == [
        ["Ash", "Birch", "Cedar", "Relation", "Supply"],
        ["1.5", "", "3", "exactly", "30"],
        ["4", "5", "6", "exactly", "40"],
        ["exactly", "exactly", "exactly", "", ""],
        ["10", "20", "40", "", ""],
    ]
    assert "\n'=SUM(A1)\t" in planner.copy()


@pytest.mark.usefixtures("german_numbers")
def test_numbers_go_out_and_come_back_with_the_local_decimal_mark(edit):
    planner = edit(small(times=[[1.234, 2, 3], [4, 5, 6]]))
    planner.select((1, 1), (1, 2))
    assert planner.copy() == "1,234\t2\n"
    planner.paste("1,234\t2\n", at=(2, 1))
    assert planner.times[1] == [1.234, 2, 6]


def test_columns_that_lie_apart_are_closed_up(planner):
    planner.click(1, 3, CONTROL)
    assert planner.copy() == "1\t3\n"


def test_cells_that_do_not_line_up_are_not_copied(planner):
    planner.click(2, 3, CONTROL)
    assert planner.copy() == ""
    assert "do not line up" in planner.status


def test_cut_and_paste_move_a_block(planner):
    planner.select((1, 1), (2, 1))
    planner.press("Ctrl+X")
    planner.click(1, 3)
    planner.press("Ctrl+V")
    assert planner.times == [[None, 2, 1], [None, 5, 4]]


def test_the_best_plan_is_copied_with_its_totals_and_can_become_my_plan(planner):
    planner.editor.show_solution(solve(planner.problem))
    planner.press("Ctrl+2", "Ctrl+A")
    text = planner.copy()
    assert text.splitlines()[2] == "South\t10\t20\t10\t40\texactly 40"
    planner.paste(text)
    assert planner.problem.plan.tolist() == [[0, 0, 30], [10, 20, 10]]


def test_a_large_table_is_cut_and_pasted_back_beside_the_window(edit):
    planner = edit(large())
    planner.press("Ctrl+A", "Ctrl+X")
    planner.wait()
    assert np.isnan(planner.problem.times).all()
    planner.press("Ctrl+V")
    assert planner.status == "Pasting…"
    planner.wait()
    assert planner.problem == large()


@pytest.mark.parametrize(("unit", "down"), [("", Side.SOURCES), ("min", Side.DESTINATIONS)])
def test_a_problem_copied_into_a_new_one_is_the_same(edit, unit, down):
    problem = small(
        supply_relations=["between", ">="],
        supply_least=[4, None],
        vehicle_loads=[5, None],
        due=[None, 7, 8],
        source_lat=[-11.5, 12],
        source_lon=[43, 44],
        time_unit=unit,
    )
    planner = edit(problem)
    planner.editor.tabs.choose_down(down)
    planner.press("Ctrl+A")
    text = planner.copy()
    planner.document.replace(blank(), name="New")
    planner.paste(text)
    assert planner.problem == problem


NUMBERS = st.none() | st.integers(0, 10**8).map(lambda thousandths: thousandths / 1000)
NAMES = st.sampled_from(
    ["A", "a", "007", "12", "=1+1", "-", "x", 'The "Big" One', '"Q', " pad", "a\tb", "Köln", "1,5"]
)


@st.composite
def problems(draw):
    sources, destinations = (
        draw(st.lists(NAMES, min_size=1, max_size=4, unique=True)) for _ in "ab"
    )

    def one_each(names, values):
        return [draw(values) for _ in names]

    relations = st.sampled_from(["<=", "=", ">="])
    return Problem.from_arrays(
        [one_each(destinations, NUMBERS) for _ in sources],
        one_each(sources, NUMBERS),
        one_each(destinations, NUMBERS),
        one_each(sources, relations),
        one_each(destinations, relations),
        ready=one_each(sources, NUMBERS),
        due=one_each(destinations, NUMBERS),
        source_names=sources,
        destination_names=destinations,
    )


@settings(max_examples=150)
@given(problems(), st.sampled_from(Side), st.data())
def test_any_block_pasted_where_it_was_copied_changes_nothing(problem, down, data):
    grid = Grid(problem, Table.TIMES, down=down)
    cells = st.tuples(*(st.integers(0, size - 1) for size in grid.shape))
    cells = CellRange.around(data.draw(cells), data.draw(cells))
    if any(grid.lines_in(cells, lines.side) for lines in (problem.sources, problem.destinations)):
        revision = pasted(
            grid, copied_text(grid, [cells], UNWATCHED), cells.first, [cells], UNWATCHED
        )
        assert revision is None or revision.edit.apply(problem)[0] == problem
