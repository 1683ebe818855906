import csv
import errno
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from tests.random_problems import random_problem
from tmtp_desktop import InputError, Problem, Stopped, load, solve
from tmtp_desktop.formats.reports import sheets, workbook
from tmtp_desktop.formats.reports.write import write_report
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.resources import PAPER_EXAMPLE

CASES = Path(__file__).parents[2] / "cases"
TRICKY_NAMES = ["=SUM(A1)", "+1", "@home", "<r>x & y</r>", "007", "http://a.b", 'a,"b"\nc', "Żółć"]
both_kinds = pytest.mark.parametrize("suffix", [".xlsx", ".csv"])


@pytest.fixture(scope="module")
def example():
    return solve(load(PAPER_EXAMPLE))


@pytest.fixture
def as_workbook(tmp_path):
    def read(solution):
        write_report(solution, tmp_path / "report.xlsx")
        with CalamineWorkbook.from_path(tmp_path / "report.xlsx") as book:
            return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}

    return read


@pytest.fixture
def as_csv(tmp_path):
    def read(solution):
        write_report(solution, tmp_path / "report.csv")
        with (tmp_path / "report.csv").open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.reader(stream))

    return read


def to_each(names):
    ones = [1] * len(names)
    return solve(Problem.from_arrays([ones], [len(names)], ones, destination_names=names))


def test_the_summary_has_the_answer_and_its_measures_as_numbers(example, as_workbook):
    book = as_workbook(example)
    summary = dict(book["Summary"])
    assert list(book) == ["Summary", "Plan", "Shipments", "Steps"]
    assert "9 h" in summary["Answer"]
    assert "O3" in summary["Why not faster?"]
    assert summary["Last arrival (h)"] == 9
    assert summary["Load that arrives last"] == 80
    assert summary["Total of time × amount"] == 2320


def test_the_plan_has_each_total_beside_its_limit(example, as_workbook):
    plan = as_workbook(example)["Plan"]
    assert plan[0][1:] == ["D1", "D2", "D3", "D4", "D5", "Sent", "Limit", "Supply"]
    assert plan[3] == ["O3", "", "", 60, "", 80, 140, "exactly", 140]
    assert [row[3] for row in plan[4:7]] == [60, "exactly", 60]


def test_every_step_has_a_row_with_its_sentence(example, as_workbook):
    _, *rows = as_workbook(example)["Steps"]
    assert [row[3:5] for row in rows] == [[step.time, step.load] for step in example.steps]
    assert "O2 → D4" in rows[0][-1]


@pytest.mark.parametrize("seed", range(25))
def test_both_kinds_list_the_very_shipments_of_the_answer(seed, as_workbook, as_csv):
    solution = solve(random_problem(seed, costs=seed % 2, vehicles=seed % 3 == 0))
    expected = [list(each.values()) for each in solution.to_dict()["shipments"]]
    assert [row[:4] for row in as_workbook(solution).get("Shipments", [])[1:]] == expected
    sent = [row for row in as_csv(solution)[1:] if row[0]]
    assert [[*row[:2], *map(float, row[2:4])] for row in sent] == expected


def test_trips_and_costs_get_columns_and_are_exact(as_csv):
    problem = Problem.from_arrays(
        [[0.1]], [0.3], [0.3], costs=[[0.1]], vehicle_loads=[0.2], time_unit="h"
    )
    assert dict(zip(*as_csv(solve(problem)), strict=True)) == {
        "Source": "O1",
        "Destination": "D1",
        "Amount": "0.3",
        "Arrival time (h)": "0.3",
        "Trips": "2",
        "One way (h)": "0.1",
        "Unit cost": "0.1",
        "Cost": "0.03",
        "Arrives": "18 min",
    }


def test_names_stay_text_in_a_workbook(as_workbook, tmp_path):
    book = as_workbook(to_each(TRICKY_NAMES))
    assert [row[1] for row in book["Shipments"][1:]] == TRICKY_NAMES
    assert book["Plan"][0][1:-3] == TRICKY_NAMES
    with zipfile.ZipFile(tmp_path / "report.xlsx") as archive:
        everything = b"".join(map(archive.read, archive.namelist()))
    assert b"<f>" not in everything
    assert b"<hyperlink" not in everything


def test_no_cell_of_a_csv_file_starts_a_formula(as_csv):
    names = [row[1] for row in as_csv(to_each(TRICKY_NAMES))[1:]]
    assert not [name for name in names if name[0] in "=+-@"]
    assert list(map(unguarded, names)) == TRICKY_NAMES


def test_with_no_plan_the_report_says_who_is_short(as_workbook, as_csv):
    solution = solve(load(CASES / "three_share_one_route.tmtp"))
    book = as_workbook(solution)
    assert dict(book["Summary"])["Short by"] == 5
    assert list(map(list, book["Who is short"])) == [
        ["Name", "Limit", "Amount", "Short by"],
        ["O3", "supply exactly", 5, 5],
    ]
    assert "Plan" not in book
    assert len(as_csv(solution)) == 1


def test_the_report_has_the_whole_shortage_and_the_partial_plan(as_workbook):
    problem = Problem.from_arrays([[4, None, None]], [60], [10, 20, 30], ["<="])
    book = as_workbook(solve(problem))
    summary = dict(book["Summary"])
    assert (summary["Must be received"], summary["Can be received"]) == (60, 10)
    assert [(row[0], row[3]) for row in book["Who is short"][1:]] == [("D3", 30), ("D2", 20)]
    assert [list(row) for row in book["Partial plan"][1:]] == [["O1", "D1", 10, 4]]


def test_a_plan_for_a_deadline_does_not_claim_to_be_the_fastest(as_workbook):
    summary = dict(as_workbook(solve(load(PAPER_EXAMPLE), deadline=Fraction(12)))["Summary"])
    assert "by 12 h" in summary["Answer"]
    assert "Why not faster?" not in summary


def test_what_was_rounded_is_noted(as_workbook):
    solution = solve(Problem.from_arrays([[1]], [0.12345678], [0.12345678]))
    assert "six decimals" in dict(as_workbook(solution)["Summary"])["Note"]


def test_a_plan_too_wide_for_a_sheet_is_turned(example, as_workbook, monkeypatch):
    upright = as_workbook(example)["Plan"]
    monkeypatch.setattr(workbook, "MOST_COLUMNS", len(upright[0]) - 1)
    turned = as_workbook(example)["Plan"]
    assert np.array(turned, object)[1:9, :7].T.tolist() == [row[1:] for row in upright[:7]]


def test_a_list_too_long_for_a_sheet_goes_on_in_another(example, as_workbook, monkeypatch):
    headings, *rows = as_workbook(example)["Shipments"]
    monkeypatch.setattr(sheets, "MOST_ROWS", 4)
    book = as_workbook(example)
    assert book["Shipments"] == [headings, *rows[:3]]
    assert book["Shipments 2"] == [headings, *rows[3:]]


@both_kinds
def test_a_stop_keeps_the_old_file(example, tmp_path, suffix):
    path = tmp_path / f"report{suffix}"
    path.write_text("old")
    with pytest.raises(Stopped):
        write_report(example, path, should_stop=lambda: True)
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "old")]


def test_a_full_disk_is_told_and_keeps_the_old_file(example, tmp_path, monkeypatch):
    def fail(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "report.xlsx"
    path.write_text("old")
    monkeypatch.setattr(zipfile.ZipFile, "__init__", fail)
    monkeypatch.setattr(zipfile.ZipFile, "__del__", lambda _: None)
    with pytest.raises(InputError, match="disk is full"):
        write_report(example, path)
    assert path.read_text() == "old"


@both_kinds
def test_a_missing_folder_is_named(example, tmp_path, suffix):
    with pytest.raises(InputError, match="folder does not exist"):
        write_report(example, tmp_path / "absent" / f"report{suffix}")


def test_an_unknown_kind_is_refused_with_the_known_ones(example, tmp_path):
    with pytest.raises(InputError, match=r"\.pdf, \.xlsx or \.csv"):
        write_report(example, tmp_path / "report.docx")


def test_progress_only_rises(example, tmp_path):
    shares = []
    write_report(example, tmp_path / "REPORT.XLSX", on_progress=shares.append)
    assert shares == sorted(shares)
    assert 0.9 < shares[-1] <= 1


def test_a_csv_file_has_oddly_spaced_names_as_they_are_unless_they_hide_a_formula(as_csv):
    names = ["New\xa0York", "Two  spaces ", "Zu\u0308rich"]
    *plain, hidden = [row[1] for row in as_csv(to_each([*names, "\t=1+1"]))[1:]]
    assert plain == names
    assert hidden.startswith("'")


def test_both_kinds_name_first_those_who_get_nothing(as_workbook, as_csv):
    problem = Problem.from_arrays([[1, 2, 3]], [15], [10] * 3, None, ["<="] * 3, goods_unit="bags")
    assert as_csv(solve(problem)) == [
        ["Source", "Destination", "Amount (bags)", "Arrival time", "Note"],
        ["", "D3", "0", "", "Gets nothing of 10 bags."],
        ["O1", "D1", "10", "1", ""],
        ["O1", "D2", "5", "2", "Gets 5 of 10 bags in all (50%)."],
    ]
    book = as_workbook(solve(problem))
    assert dict(book["Summary"])["Answer"].startswith("D3 gets nothing.")
    assert book["Deliveries"][1:3] == [["D3", 10, 0, "0%", ""], ["D2", 10, 5, "50%", "2"]]


def test_a_workbook_lists_each_trip_on_the_clock_and_a_range_with_both_ends(as_workbook):
    problem = Problem.from_arrays(
        [[70]], [15], [90], None, ["between"], demand_least=[5], vehicle_loads=[10], ready=[30],
        turnaround=[20], time_unit="min", starts_at="2027-03-01T21:00",
    )  # fmt: skip
    book = as_workbook(solve(problem))
    assert book["Trips"][1:] == [
        ["O1", "D1", 10, 100, 1, 30, "21:30", "22:40"],
        ["O1", "D1", 5, 260, 1, 190, "2 Mar 00:10", "2 Mar 01:20"],
    ]
    assert [row[1] for row in book["Plan"][3:5]] == ["between 5 and", 90]
    assert dict(book["Summary"])["Last arrival"] == "4 h 20 min"


def test_a_plan_wider_than_a_page_prints_its_sources_on_each(example, tmp_path):
    write_report(example, tmp_path / "report.xlsx")
    with zipfile.ZipFile(tmp_path / "report.xlsx") as book:
        assert b"Plan!$A:$A,Plan!$1:$1" in book.read("xl/workbook.xml")
