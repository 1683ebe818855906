"""What was printed is what reopens."""

import json
from dataclasses import replace

import pytest

from tests.gui.user import click, pick, type_in_cell
from tests.solver.answers import rows
from tests.solver.test_kept import LARGER, TIED
from tmtp_desktop import Problem, load, save, solve
from tmtp_desktop.gui.reports import printing
from tmtp_desktop.gui.reports.dialog import ReportDialog
from tmtp_desktop.model.edits import Batch, SetDetails
from tmtp_desktop.model.retiming import retiming
from tmtp_desktop.resources import EXAMPLES
from tmtp_desktop.solver.kept import NO_LONGER_HOLDS
from tmtp_desktop.solver.shuttle.search import Search


@pytest.fixture
def opening(windows, tmp_path):
    """A window on a file with the problem, and with the plan if one is given."""

    def open_(problem, solution=None, plan=None):
        save(problem, path := tmp_path / "saved.tmtp", solution=solution)
        if plan:
            fields = json.loads(path.read_text("utf-8"))
            keys = "source", "destination", "amount"
            fields["answer"]["plan"] = [dict(zip(keys, each, strict=True)) for each in plan]
            path.write_text(json.dumps(fields), "utf-8")
        windows.start(window := windows.add(), path)
        return window

    return open_


@pytest.fixture
def prints(monkeypatch):
    monkeypatch.setattr(printing, "print_report", lambda *_: "Printed")


def test_a_timetable_opens_as_it_was_saved_with_no_search(opening, answer, monkeypatch):
    saved = solve(LARGER, deadline=900, seconds=0.2)
    monkeypatch.setattr(Search, "run", lambda *_: pytest.fail("It searched."))
    window = opening(LARGER, saved)
    assert answer(window).to_dict() == saved.to_dict()
    assert (window.solver.deadline, window.document.is_modified) == (900, False)


@pytest.mark.parametrize("ends", [("D1", "D2"), ("D2", "D1")])
def test_a_saved_plan_outlasts_solve_a_new_title_and_edits_that_are_undone(opening, answer, ends):
    def shown():
        return tuple(each["destination"] for each in answer(window).to_dict()["shipments"])

    window = opening(TIED, solve(TIED), [("O1", ends[0], 5), ("O2", ends[1], 5)])
    assert shown() == ends
    pick(window, "Solve", "Solve")
    assert shown() == ends
    window.document.apply("Title", SetDetails(title="May"))
    assert shown() == ends
    for column in (1, 2):
        type_in_cell(window, (1, column), "7")
        answer(window)
    window.document.undo_stack.setIndex(0)
    assert not window.solver.is_outdated
    assert shown() == ends


def test_a_saved_plan_that_does_not_hold_is_not_shown_and_the_window_says_so(opening, answer):
    window = opening(TIED, solve(TIED), [("O1", "D1", 3)])
    assert sum(each.amount for each in answer(window).shipments) == 10
    assert window.notices.notices == [NO_LONGER_HOLDS]
    pick(window, "Solve", "Solve")
    answer(window)
    assert window.notices.notices == []


@pytest.mark.usefixtures("prints")
def test_closing_asks_only_after_printing_a_plan_that_is_not_saved(opening, answer, user):
    window = opening(TIED)
    printed = answer(window)
    assert not window.document.is_modified
    pick(window, "File", "Print")
    user.will_click("Save")
    assert window.files.may_leave()
    assert "printed or exported" in user.questions[0]
    assert solve(load(window.document.path), seconds=0).shipments == printed.shipments
    assert load(window.document.path).answer is not None
    pick(window, "Solve", "Solve")
    answer(window)
    pick(window, "File", "Print")
    assert not window.document.is_modified


@pytest.mark.usefixtures("prints")
def test_printing_ends_the_search_so_that_the_paper_stays_true(opening, qtbot):
    window = opening(LARGER)
    qtbot.waitUntil(lambda: window.solver.is_improving, timeout=30_000)
    pick(window, "File", "Print")
    assert not window.solver.is_running
    assert window.document.kept.solution is window.solver.solution


@pytest.mark.usefixtures("prints")
def test_closing_says_so_if_the_plan_to_save_is_not_the_printed_one(opening, answer, user):
    window = opening(Problem.from_arrays([[1], [2]], [5, 5], [5], ["<="] * 2, costs=[[9], [1]]))
    answer(window)
    pick(window, "File", "Print")
    window.solver.solve(deadline=2)
    assert answer(window).time == 2
    user.will_click("Cancel")
    assert not window.files.may_leave()
    assert "no longer the one that you printed" in user.questions[0]


def test_a_better_timetable_is_a_change_if_the_file_was_saved_in_mid_search(opening, qtbot):
    window = opening(LARGER)
    with qtbot.waitSignal(window.solver.solution_changed, timeout=30_000):
        pass
    window.document.mark_saved(LARGER, window.document.answer, window.document.path)
    first = window.solver.solution.time
    qtbot.waitUntil(lambda: window.solver.solution.time < first, timeout=30_000)
    assert window.document.is_modified


def test_converting_the_unit_keeps_every_trip(opening, answer):
    def trips():
        return [row[:4] for row in rows(answer(window).trips())]

    problem = replace(LARGER, time_unit="min")
    window = opening(problem, solve(problem, seconds=0))
    before = trips()
    window.document.apply("Unit", Batch([SetDetails(time_unit="s"), *retiming(problem, "s", 60)]))
    assert trips() == before


def test_an_exported_plan_is_in_the_recovery_copy(opening, answer, user, tmp_path, qtbot):
    window = opening(TIED)
    answer(window)
    user.will(ReportDialog, lambda dialog: click(dialog, "Export…"))
    user.will_choose(tmp_path / "report.pdf")
    pick(window, "File", "Export", "Report")
    copy = window.files.autosave.copy.problem_path
    qtbot.waitUntil(copy.is_file)
    assert len(load(copy).answer.loads) == 2


def test_a_baseline_goes_with_its_problem(window, answer):
    answer(window)
    pick(window, "Solve", "Keep as Baseline")
    pick(window, "File", "New")
    assert window.results.compare.baseline is None


def test_exporting_a_problem_tells_what_it_leaves_out(opening, user, tmp_path, qtbot):
    window = opening(load(EXAMPLES / "river_towns.tmtp"))
    user.will_choose(tmp_path / "table.xlsx")
    pick(window, "File", "Export", "Problem")
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert "without the roads" in user.warnings[0]


def test_sharing_what_can_be_delivered_works_and_undoes(opening, answer):
    problem = Problem.from_arrays([[1, 2]], [10], [10, 10], ["<="])
    window = opening(problem)
    answer(window)
    click(window.headline, "Share What Can Be Delivered")
    assert [each.receives for each in answer(window).receipts] == [5, 5]
    pick(window, "Edit", "Undo")
    assert (window.document.problem, answer(window).status) == (problem, "infeasible")
