import csv
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from python_calamine import CalamineWorkbook

from tests.formats.problems import problems
from tests.formats.reading import SAMPLES, summary
from tmtp_desktop import InputError, Problem, Stopped, load, save
from tmtp_desktop.formats.tables.export import what_is_lost
from tmtp_desktop.model.problem import DETAILS, Table
from tmtp_desktop.model.roads_edits import move_place
from tmtp_desktop.model.side import Side

FORMULAS = Problem.from_arrays(
    [[1.5, None]], [3], [1, 2], source_names=["=SUM(A1)"], destination_names=["+1", "<b>x</b>"]
)


@pytest.mark.parametrize(("suffix", "examples"), [(".tmtp", 60), (".csv", 120), (".xlsx", 40)])
def test_a_saved_problem_reads_back_equal(tmp_path, suffix, examples):
    @settings(max_examples=examples)
    @given(problems())
    def round_trip(problem):
        save(problem, path)
        assert load(path) == problem
        assert not what_is_lost(problem, path)

    path = tmp_path / f"problem{suffix}"
    round_trip()


@pytest.mark.parametrize("name", ["out.csv", "out.XLSX"])
def test_an_export_tells_what_it_leaves_out_and_keeps_the_rest(tmp_path, name):
    problem = load(SAMPLES / "version_2_roads.tmtp")
    assert what_is_lost(problem, tmp_path / name) == [
        f"{name} has the times as plain numbers, without the roads and the speeds.",
        f"{name} lacks 2 closures: Mill Bridge and the area at -7.8467, 64.0300.",
        f"{name} has no link to version_2_times.csv for Reload from Source.",
        "Save a .tmtp file to keep everything.",
    ]
    save(problem, tmp_path / name)
    assert load(tmp_path / name) == replace(problem, roads=None)
    assert not what_is_lost(problem, Path("out.tmtp"))


def test_each_part_of_a_problem_is_exported_or_told_as_lost():
    exported = {"sources", "destinations", *Table, *DETAILS}
    told = {"roads", "origin", "answer", "is_exercise"}
    assert {each.name for each in fields(Problem)} == exported | told | {"notices"}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("is_moved", [False, True])
def test_times_that_are_out_of_date_say_so_in_the_file(tmp_path, suffix, is_moved):
    problem, path = load(SAMPLES / "version_2_roads.tmtp"), tmp_path / f"out{suffix}"
    if is_moved:
        problem, _ = move_place(Side.SOURCES, 0, (-7.9, 64)).apply(problem)
    save(problem, path)
    assert ("out of date" in what_is_lost(problem, path)[0]) == is_moved
    assert any("out of date" in notice for notice in load(path).notices) == is_moved
    assert load(path) == replace(problem, roads=None)


def test_no_cell_of_a_csv_file_starts_like_a_formula(tmp_path):
    save(FORMULAS, tmp_path / "out.csv")
    rows = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1] == ["'=SUM(A1)", "1.5", "", "exactly", "3"]
    assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]


def test_a_workbook_holds_names_as_text_and_numbers_as_numbers(tmp_path):
    save(FORMULAS, tmp_path / "out.xlsx")
    with CalamineWorkbook.from_path(tmp_path / "out.xlsx") as workbook:
        rows = workbook.get_sheet_by_name("Times").to_python()
    assert rows[0][1:3] == ["+1", "<b>x</b>"]
    assert rows[1] == ["=SUM(A1)", 1.5, "", "exactly", 3]


def test_a_table_too_wide_for_a_sheet_is_turned_and_reads_back(tmp_path, monkeypatch):
    monkeypatch.setattr("tmtp_desktop.formats.sheets.new_workbook.MOST_COLUMNS", 6)
    problem = load(SAMPLES / "version_1.tmtp")
    save(problem, tmp_path / "wide.xlsx")
    with CalamineWorkbook.from_path(tmp_path / "wide.xlsx") as workbook:
        assert workbook.get_sheet_by_name("Costs").to_python()[0] == ["Costs", "North", "Köln"]
    assert load(tmp_path / "wide.xlsx") == problem


def test_an_export_that_was_edited_and_saved_in_german_still_reads(tmp_path):
    (tmp_path / "edited.csv").write_text(
        "Times (h);Ash;Elm;Relation;Supply\nNorth;1,5;2;at most;1.200\nMill;3;4;exactly;7\n"
        "Relation;exactly;at least;;\nDemand;4;5;;\n;;;;\n"
        "Costs;Elm;Ash;;\nMill;1;2;;\nNorth;3;4;;\n"
    )
    assert summary(load(tmp_path / "edited.csv")) == (
        "North<=1200 Mill=7 | Ash=4 Elm>=5 | 1.5 2/3 4 | h | costs 4 3/2 1"
    )


@pytest.mark.parametrize("suffix", [".tmtp", ".csv", ".xlsx"])
def test_a_stopped_save_leaves_the_old_file_and_nothing_else(tmp_path, suffix):
    path = tmp_path / f"plan{suffix}"
    path.write_text("old")
    with pytest.raises(Stopped):
        save(Problem.from_arrays(np.ones((2, 2)), [1, 1], [1, 1]), path, should_stop=lambda: True)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("out.ods", "choose .tmtp, .csv or .xlsx"),
        ("out.pdf", "choose .tmtp"),
        ("no/out.csv", "its folder"),
    ],
)
def test_a_save_that_cannot_be_made_says_why(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        save(FORMULAS, tmp_path / name)
