import json
import os
import shutil
import subprocess
import sys
from fractions import Fraction

import pytest

from benchmarks.families import clustered
from tests.random_problems import CASES, EXPECTED
from tests.solver.answers import claiming
from tmtp_desktop import Problem, load, save, solve
from tmtp_desktop.cli import commands
from tmtp_desktop.model.edits import SetLines
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.version import __version__

PAPER = CASES / "paper.tmtp"


def in_a_process(*arguments, options=(), **environment):
    command = [sys.executable, *options, "-m", "tmtp_desktop", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


@pytest.mark.parametrize("name", EXPECTED)
def test_every_case_prints_as_json_and_as_text_with_its_status(tmtp, name):
    status = 0 if EXPECTED[name]["status"] == "optimal" else 3
    printed = tmtp("solve", CASES / name, "--json", "--trace")
    assert printed.status == status
    assert json.loads(printed.out) == solve(load(CASES / name)).to_dict(trace=True)
    assert tmtp("solve", CASES / name, "--trace")[::2] == (status, "")


SHORT = Problem.from_arrays(
    [[1800, 8100, 9000]], [30], [20, 20, 20], None, ["<="] * 3, time_unit="s", goods_unit="bags",
    source_names=["Port"], destination_names=["Ash", "Birch", "Cedar"],
)  # fmt: skip


@pytest.fixture
def short(tmp_path):
    save(SHORT, path := tmp_path / "short.tmtp")
    return path


def test_the_answer_begins_with_who_goes_without_and_points_to_sharing(tmtp, short):
    lines = tmtp("solve", short).out.splitlines()
    assert lines[0].startswith("Cedar gets nothing. Birch gets only 10 of 20 bags.")
    assert "--share" in lines[2]
    assert lines[6].split() == ["Cedar", "20", "0", "0%"]
    assert "Port  Ash    20 bags  0 h 30 min" in lines
    assert "Cedar gets nothing" in tmtp("solve", short, "--json").err


def test_share_gives_everyone_the_same_part_for_one_run(tmtp, short):
    answer = json.loads(tmtp("solve", short, "--share", "--json").out)
    assert [each["receives"] for each in answer["destinations"]] == [10, 10, 10]
    assert "Everyone gets 50%, because" in (out := tmtp("solve", short, "--share").out)
    assert "--share" not in out
    assert load(short) == SHORT


def test_with_a_clock_a_deadline_is_a_time_of_day(tmtp, tmp_path):
    problem = Problem.from_arrays([[1.5]], [1], [1], time_unit="h", starts_at="2027-03-01T06:00")
    save(problem, path := tmp_path / "p.tmtp")
    deadlines = "07:30", "07:29", "90 min", "2 Mar 01:00"
    assert [tmtp("solve", path, "--deadline", text).status for text in deadlines] == [0, 3, 0, 0]


def test_compare_tells_the_edit_the_time_and_who_gains(tmtp, short, tmp_path):
    more, _ = SetLines(Side.SOURCES, [0], amounts=[60]).apply(SHORT)
    save(more, other := tmp_path / "more.tmtp")
    status, out, _ = tmtp("compare", short, other)
    assert status == 0
    assert "The time rises by 15 min (from 2 h 15 min to 2 h 30 min)." in out
    assert "Cedar and Birch gain." in out
    assert "The supply of Port: exactly 60 bags, was exactly 30 bags." in out
    assert json.loads(tmtp("compare", short, other, "--json").out)["shipments"] == [
        {"source": "Port", "destination": "Cedar", "before": 0, "after": 20},
        {"source": "Port", "destination": "Birch", "before": 10, "after": 20},
    ]


def test_seconds_limit_the_advice_for_a_fleet(tmtp, fleet):
    assert tmtp("solve", fleet, "--seconds", 0).out.endswith("longer than --seconds allows.\n")


@pytest.fixture
def fleet(tmp_path):
    problem = Problem.from_arrays(
        [[10, 25]], [30], [20, 10], vehicle_loads=[10], vehicles=[1], time_unit="min"
    )
    save(problem, path := tmp_path / "fleet.tmtp")
    return path


def test_a_saved_answer_is_what_no_search_gives_and_what_is_compared(tmtp, tmp_path):
    larger, saved = CASES.parent / "solver/shuttle/cases/fleet_5x25.tmtp", tmp_path / "saved.tmtp"
    found = tmtp("solve", larger, "--seconds", 0.5, "--json", "--save", saved)
    assert tmtp("solve", saved, "--seconds", 0, "--json") == found
    for files in (saved, saved), (saved, larger), (larger, larger):
        compared = json.loads(tmtp("compare", *files, "--seconds", 0.2, "--json").out)
        assert (compared["shipments"], compared["may_be_noise"]) == ([], False)
        assert saved not in files or compared["after"]["time"] == json.loads(found.out)["time"]


@pytest.mark.parametrize(
    ("name", "words"), [("a.csv", "Choose a .tmtp"), ("fleet.tmtp", "is being read")]
)
def test_an_answer_is_not_saved_in_a_table_or_over_its_input(tmtp, fleet, name, words):
    status, out, err = tmtp("solve", fleet, "--save", fleet.with_name(name))
    assert (status, out, words in err) == (2, "", True)


def test_convert_keeps_the_answer_in_a_problem_file_and_says_that_a_table_lacks_it(tmtp, fleet):
    saved, copy, table = map(fleet.with_name, ("saved.tmtp", "copy.tmtp", "table.csv"))
    tmtp("solve", fleet, "--json", "--save", saved)
    assert (tmtp("convert", saved, copy).err, copy.read_text()) == ("", saved.read_text())
    assert (
        "table.csv has the problem without its saved answer." in tmtp("convert", saved, table).err
    )


def test_a_fleets_trips_are_listed_in_the_terminal_and_in_a_csv_report(tmtp, fleet, tmp_path):
    status, out, _ = tmtp("solve", fleet, "--seconds", 5, "--output", tmp_path / "trips.csv")
    assert status == 0
    assert out.startswith(
        "Everything arrives within 1 h 5 min. With one stop a trip, no plan is faster."
    )
    assert "O1    D2      10        1  0 h 40 min  1 h 05 min" in out
    rows = (tmp_path / "trips.csv").read_text("utf-8-sig").splitlines()
    assert rows[3] == "O1,D2,10,65,1,40,0 h 40 min,1 h 05 min"


def test_a_fleet_that_is_too_small_for_a_deadline_has_status_3(tmtp, fleet):
    status, out, _ = tmtp("solve", fleet, "--deadline", 60)
    assert (status, "the vehicles cannot make all the trips in time" in out) == (3, True)


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        ({}, 0, "With one stop a trip, at most 7 min can be gained."),
        ({"value": None}, 1, "ended with no timetable"),
    ],
)
def test_a_search_that_is_cut_short_claims_no_more_than_it_knows(
    tmtp, fleet, monkeypatch, changes, status, words
):
    proven = solve(load(fleet))
    cut_short = claiming(proven, "time", bound=Fraction(58), evidence=None, **changes)
    monkeypatch.setattr(commands, "solve", lambda *_, **__: cut_short)
    outcome = tmtp("solve", fleet)
    assert (outcome.status, words in outcome.out) == (status, True)
    assert "no plan is faster" not in outcome.out.lower()


def test_ctrl_c_keeps_the_best_timetable_so_far(tmtp, fleet, monkeypatch):
    def interrupted(problem, *_, on_best, **__):
        on_best(solve(problem))
        raise KeyboardInterrupt

    monkeypatch.setattr(commands, "solve", interrupted)
    status, out, _ = tmtp("solve", fleet, "--json")
    assert (status, json.loads(out)["time"]) == (130, 65)


def test_the_tradeoff_refuses_a_fleet(tmtp, fleet):
    status, out, err = tmtp("tradeoff", fleet)
    assert (status, out, "cannot honour a number of vehicles" in err) == (2, "", True)


def test_fewest_trips_keeps_the_time_and_drops_a_needless_shipment(tmtp, tmp_path):
    problem = Problem.from_arrays([[1, None], [2, 9]], [1, 20], [5, 5], ["<=", "<="])
    save(problem, path := tmp_path / "p.tmtp")
    usual, fewest = (
        json.loads(tmtp("solve", path, "--json", *flags).out) for flags in ([], ["--fewest-trips"])
    )
    assert [(each["time"], len(each["shipments"])) for each in (usual, fewest)] == [(9, 3), (9, 2)]


def test_steps_are_printed_only_when_asked_for(tmtp):
    assert "steps" not in json.loads(tmtp("solve", PAPER, "--json").out)
    assert "[improve]" not in tmtp("solve", PAPER).out
    assert "7. [improve]" in tmtp("solve", PAPER, "--trace").out


def test_the_readable_answer_has_the_plan_the_reason_and_the_advice(tmtp):
    lines = tmtp("solve", PAPER).out.splitlines()
    assert "O3    D5      80        9" in lines
    assert lines[lines.index("Why not faster?") + 1].startswith("O3 must send 140")
    assert "- Speed up O3 → D5 from 9 to 8: done in 8." in lines


def test_a_deadline_is_read_in_the_problems_unit(tmtp, tmp_path):
    save(Problem.from_arrays([[1.5]], [1], [1], time_unit="h"), path := tmp_path / "p.tmtp")
    statuses = [
        tmtp("solve", path, "--deadline", text).status for text in ("1:30", "89 min", "1,5")
    ]
    assert statuses == [0, 3, 0]


def test_the_tradeoff_lists_its_points(tmtp):
    name = "time_against_cost.tmtp"
    printed = tmtp("tradeoff", CASES / name, "--json")
    assert json.loads(printed.out) == {"points": EXPECTED[name]["tradeoff"]}
    assert tmtp("tradeoff", CASES / name).out.splitlines()[2].split() == ["4", "780"]


def test_an_infeasible_tradeoff_has_no_points_and_says_why(tmtp):
    status, out, err = tmtp("tradeoff", CASES / "totals_too_small.tmtp", "--json")
    assert (status, json.loads(out)) == (3, {"points": []})
    assert "must receive 65" in err


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_convert_goes_there_and_back(tmtp, tmp_path, suffix):
    table, back = tmp_path / f"table{suffix}", tmp_path / "back.tmtp"
    assert tmtp("convert", PAPER, table).status == tmtp("convert", table, back).status == 0
    assert load(back) == load(PAPER)


def test_amounts_join_from_other_files_and_notices_go_to_standard_error(tmtp, tmp_path):
    files = {"times": ",X,Y\nA,1,999\nB,2,3\n", "supply": "B,9\nA,9\n", "demand": "Y,4\nX,5\n"}
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    times, supply, demand = (tmp_path / f"{name}.csv" for name in files)
    status, out, err = tmtp(
        "solve", times, "--supply", supply, "--demand", demand, "--no-route-from", 999, "--json"
    )
    assert (status, json.loads(out)["total"]) == (0, 17)
    assert err.startswith("Notice: ")


@pytest.mark.parametrize(("suffix", "magic"), [(".xlsx", b"PK"), (".PDF", b"%PDF")])
def test_a_report_is_written_beside_the_answer(tmp_path, suffix, magic):
    done = in_a_process("solve", PAPER, "--json", "--output", path := tmp_path / f"report{suffix}")
    assert (done.returncode, json.loads(done.stdout)["time"]) == (0, 9)
    assert path.read_bytes().startswith(magic)


def test_the_file_being_read_is_never_written_over(tmtp, tmp_path):
    tmtp("convert", PAPER, table := tmp_path / "table.csv")
    shutil.copy(table, copy := tmp_path / "copy.csv")
    assert tmtp("solve", table, "--output", table).status == 2
    assert tmtp("convert", table, table).status == 2
    assert table.read_bytes() == copy.read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "absent.tmtp"], "absent.tmtp"),
        (["solve", CASES], "folder"),
        (["solve", PAPER, "--start", "plan"], "no plan to start from"),
        (["solve", PAPER, "--start", "best"], "invalid choice"),
        (["solve", PAPER, "--deadline", "soon"], '--deadline is "soon"'),
        (["solve", PAPER, "--deadline", "-1"], '--deadline is "-1"'),
        (["solve", PAPER, "--no-route-from", "x"], '--no-route-from is "x"'),
        (["solve", PAPER, "--seconds", "long"], '--seconds is "long"'),
        (["solve", PAPER, "--output", "report.doc"], "report.doc"),
        (["convert", PAPER, "absent/out.tmtp"], "out.tmtp"),
        (["convert", PAPER, "out.pdf"], "choose .tmtp"),
        (["convert", PAPER, f"{'long' * 100}.csv"], "Cannot save"),
    ],
)
def test_bad_input_has_status_2_and_only_a_message(tmtp, arguments, message):
    status, out, err = tmtp(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_malformed_file_names_the_place(tmtp, tmp_path):
    (path := tmp_path / "bad.tmtp").write_text(PAPER.read_text().replace("13", "-13"))
    status, _, err = tmtp("solve", path)
    assert status == 2
    assert "bad.tmtp" in err
    assert "from O3 to D4" in err


def test_a_name_cannot_steer_the_terminal_or_outgrow_its_encoding(tmp_path):
    names = ["\x1b[2JŁódź\n東京"]
    save(Problem.from_arrays([[1]], [1], [1], source_names=names), path := tmp_path / "p.tmtp")
    done = in_a_process("solve", path, PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"\x1b" not in done.stdout
    assert b" -> D1" in done.stdout


def test_redirected_output_is_utf_8_whatever_the_systems_code_page(tmp_path):
    save(Problem.from_arrays([[1]], [1], [1], source_names=["Łódź"]), path := tmp_path / "p.tmtp")
    done = in_a_process("solve", path, LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    assert "Łódź → D1" in done.stdout.decode()


def test_solving_does_not_import_qt(tmp_path):
    done = in_a_process(
        "solve", PAPER, "--output", tmp_path / "r.xlsx", options=["-X", "importtime"]
    )
    assert b"numpy" in done.stderr
    assert b"PySide6" not in done.stderr


def test_the_version_is_printed(tmtp):
    assert tmtp("--version") == (0, f"tmtp {__version__}\n", "")


def test_a_missing_library_is_named_without_a_traceback(tmtp, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "tmtp_desktop.gui.reports.pdf", None)
    status, _, err = tmtp("solve", PAPER, "--output", tmp_path / "report.pdf")
    assert status == 1
    assert err.startswith("Error: A library that the program needs is missing")


def test_an_answer_that_fails_its_check_is_a_message_with_status_1(tmtp, monkeypatch):
    monkeypatch.setattr(Plan, "total", lambda _: 1)
    status, out, err = tmtp("solve", PAPER, "--json")
    assert (status, out) == (1, "")
    assert "The total is not the plan's" in err


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_reader_that_leaves_early_does_not_change_the_status(flags):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "tmtp_desktop", "solve", PAPER, "--deadline", "8", *flags]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (3, b"")


def test_the_tradeoff_says_when_its_costs_were_rounded(tmtp, tmp_path):
    problem = Problem.from_arrays([[999_999_999.123456] * 2000], [2000], [1] * 2000)
    save(problem, path := tmp_path / "p.tmtp")
    assert "rounded to 5 decimals" in tmtp("tradeoff", path, "--json").err


def test_json_keeps_every_character_of_a_name(tmtp, tmp_path):
    name = "\x1b\x7f\x85Łódź →"
    save(Problem.from_arrays([[1]], [1], [1], source_names=[name]), path := tmp_path / "p.tmtp")
    assert json.loads(tmtp("solve", path, "--json").out)["shipments"][0]["source"] == name


def test_a_csv_report_with_no_plan_says_why_it_is_empty(tmtp, tmp_path):
    outcome = tmtp("solve", CASES / "totals_too_small.tmtp", "--output", tmp_path / "report.csv")
    assert outcome.status == 3
    assert "has no shipments. A PDF or a workbook holds the partial plan." in outcome.err


def test_a_trace_has_the_open_loops_of_a_long_table_and_the_same_figures(tmtp, tmp_path):
    save(clustered(20, 200).problem(), path := tmp_path / "long.tmtp")
    plain, traced = (json.loads(tmtp("solve", path, "--json", *on).out) for on in ([], ["--trace"]))
    assert sum(step["phase"] == "improve" for step in traced["steps"]) > 20
    assert all(plain[key] == traced[key] for key in ("time", "load", "total"))


def test_a_trace_gives_the_papers_terms_after_the_planners_sentence(tmtp):
    (line,) = (each for each in tmtp("solve", PAPER, "--trace").out.split("\n") if each[:2] == "7.")
    assert line.index("is slowest") < line.index("case 1(d)") < line.index("Z⁽¹⁾ = 9")
