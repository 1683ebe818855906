import csv
import io
import json
import subprocess
import sys

import numpy as np
import pytest

from tests.formats.reading import SAMPLES, TABLES, book_of, rows, summary
from tests.shared_data import SHARED
from tmtp_desktop import InputError, Stopped, load, solve
from tmtp_desktop.formats.files import is_problem_file
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.book import book_from_bytes
from tmtp_desktop.formats.tables.detect.detection import detect_layout

EXPECTED = json.loads((TABLES / "expected.json").read_text())
LISTS = {"supply": TABLES / "supply.csv", "demand": TABLES / "demand.csv"}
READABLE_CSV = [name for name in EXPECTED if name.endswith(".csv") and "size" in EXPECTED[name]]


@pytest.mark.parametrize("name", [name for name in EXPECTED if "status" in EXPECTED[name]])
def test_a_sample_table_gives_its_known_answer(name):
    expected = EXPECTED[name]
    problem = load(TABLES / name, **(LISTS if "options" in expected else {}))
    solution = solve(problem)
    assert list(problem.shape) == expected["size"]
    for measure in ("time", "load", "total"):
        assert getattr(solution, measure) == expected[measure]


@pytest.mark.parametrize(
    ("name", "notice"),
    [
        ("misleading_names.csv", "destinations get at most their demand"),
        ("big_number_marks.csv", "9999 looks like a mark for no route"),
        ("upper_triangle.csv", "Only the upper triangle"),
    ],
)
def test_what_was_assumed_or_looks_wrong_is_a_notice(name, notice):
    assert notice in load(TABLES / name).notices[-1]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("bad_cell.csv", 'bad_cell.csv: Cell C2: "5O" is not a time'),
        ("route_list_conflict.csv", 'supply of North is "60" in row 2 and "66" in row 3'),
        ("absent.csv", "no such file"),
        ("", "This is a folder"),
    ],
)
def test_a_bad_table_is_refused_with_the_place_and_the_cause(name, message):
    with pytest.raises(InputError, match=message):
        load(TABLES / name)


@pytest.mark.parametrize("name", READABLE_CSV)
@pytest.mark.parametrize(
    ("encoding", "style", "above", "between"),
    [
        ("utf-16", {"delimiter": "\t"}, "", ""),
        ("utf-8-sig", {"delimiter": ";", "quoting": csv.QUOTE_ALL}, "sep=;\r\n", ""),
        ("utf-8", {"delimiter": "|", "lineterminator": "\r"}, "Report\r\r", ""),
        ("utf-8", {"delimiter": ","}, "# Exported: 2024-03-07\n# Source: survey\n", ""),
        ("utf-8", {"delimiter": ";"}, "", "\r\n"),
    ],
)
def test_a_sample_saved_in_another_way_reads_the_same(
    tmp_path, name, encoding, style, above, between
):
    text = (TABLES / name).read_text("cp1252" if "german" in name else "utf-8-sig")
    saved = io.StringIO()
    saved.write(above)
    for row in csv.reader(text.splitlines(), delimiter=";" if ";" in text else ","):
        csv.writer(saved, **style).writerow([f" {cell} " if between else cell for cell in row])
        saved.write(between)
    (tmp_path / name).write_bytes(saved.getvalue().encode(encoding))
    assert load(tmp_path / name) == load(TABLES / name)


def test_ids_stay_text():
    names = load(TABLES / "route_list.csv").destinations.names
    assert list(names) == EXPECTED["route_list.csv"]["destinations"]


def test_no_route_from_closes_routes_and_ends_the_offer():
    problem = load(TABLES / "big_number_marks.csv", no_route_from=9999)
    assert problem == load(TABLES / "no_route_marks.csv")
    assert not [notice for notice in problem.notices if "9999" in notice]


def test_no_route_from_takes_marks_past_the_largest_time(tmp_path):
    (tmp_path / "r5.csv").write_text("from,to,time\nA,X,5\nA,Y,2147483647\n")
    with pytest.raises(InputError, match=r"Cell C3: .* more than the largest time"):
        load(tmp_path / "r5.csv")
    assert rows(load(tmp_path / "r5.csv", no_route_from=10**9).times) == "5 -"


def test_the_options_apply_to_a_problem_file_too(tmp_path):
    (tmp_path / "stock.csv").write_text("köln,7\n")
    problem = load(SAMPLES / "version_1.tmtp", supply=tmp_path / "stock.csv", no_route_from=45)
    assert summary(problem).startswith("North<=60.5 Köln>=7 | ")
    assert rows(problem.times) == "35 - 0/- 20 1e-10"


@pytest.mark.parametrize(
    ("name", "sheet", "message"),
    [
        ("solver_model.xlsx", "June", 'no sheet "June". The workbook has "Notes" and "Model"'),
        ("solver_model.xlsx", "notes", "no table of times"),
        ("aligned.txt", "Model", "has no sheets"),
    ],
)
def test_a_wrong_sheet_is_refused(name, sheet, message):
    with pytest.raises(InputError, match=message):
        load(TABLES / name, sheet=sheet)


@pytest.mark.parametrize(
    "wrong",
    [
        {"path": None},
        {"path": "a\0b"},
        {"supply": 5},
        {"sheet": 0},
        {"no_route_from": "5"},
        {"no_route_from": -1},
    ],
)
def test_a_wrong_argument_is_bad_input(wrong):
    with pytest.raises(InputError):
        load(**{"path": TABLES / "solver_model.xlsx", **wrong})


def test_loading_reports_rising_progress_and_can_be_stopped():
    shares = []
    load(TABLES / "solver_model.xlsx", on_progress=shares.append)
    assert shares == sorted(shares)
    assert shares[0] < 0.5 < shares[-1] <= 1
    with pytest.raises(Stopped):
        load(TABLES / "solver_model.xlsx", should_stop=lambda: True)


def test_problem_files_are_told_from_tables():
    assert is_problem_file(SAMPLES / "version_1.tmtp")
    assert not is_problem_file(TABLES / "aligned.txt")


def test_opening_a_problem_file_imports_no_reader_of_tables():
    code = "import sys, tmtp_desktop; tmtp_desktop.load(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", code, SAMPLES / "version_1.tmtp"]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "formats.problem_file" in modules
    assert "formats.tables" not in modules


@pytest.mark.skipif(not (SHARED / "outside").is_dir(), reason="the public data is absent")
class TestPublicData:
    def test_a_route_list_from_r5py_is_a_draft(self):
        problem = load(SHARED / "outside" / "r5py_walking_times.csv")
        assert (problem.shape, problem.times[0, 2]) == ((92, 92), 11)
        assert np.isnan(problem.sources.amounts).all()

    def test_a_route_list_with_its_value_first_keeps_its_ids_and_its_demand(self):
        problem = load(SHARED / "outside" / "san_francisco_stores.csv")
        assert (problem.shape, problem.destinations.amounts.sum()) == ((16, 205), 955_113)
        assert "060750602.00" in problem.destinations.names

    def test_a_matrix_with_blank_and_repeated_names_keeps_every_line(self):
        problem = load(SHARED / "outside" / "botswana_clinics_seconds.csv")
        assert (problem.shape, problem.times[0, 1]) == ((636, 636), 48874.9)
        assert "3 sources had a blank name" in problem.notices[0]


def test_stopping_is_asked_for_while_names_are_judged_and_while_tables_are_sought():
    book, asked = book_of(",A,B\nP,1,2\nQ,3,4"), []
    with pytest.raises(Stopped):
        detect_layout(book, progress=Progress(should_stop=lambda: True))
    many = "".join(f"Town {number},1\n" for number in range(12_000)).encode()
    book_from_bytes(many, progress=Progress(asked.append))
    assert len([share for share in asked if share >= 0.9]) >= 3
