"""File > For Teaching, and what a student meets in an exercise."""

import json
import shutil
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QDialog

from tests.formats.reading import SAMPLES
from tests.gui.reports.reading import page_texts
from tests.gui.user import click, menu_item, pick, type_in_cell
from tmtp_desktop import Problem, load, save, solve
from tmtp_desktop.gui.files.recovery import Owner, RecoveryCopy
from tmtp_desktop.gui.reports.dialog import ReportDialog
from tmtp_desktop.gui.solving import State
from tmtp_desktop.model.edits import Put, SetProblem, SetTable
from tmtp_desktop.model.origin import Origin
from tmtp_desktop.model.problem import Table

TEACHING = "File", "For Teaching"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="The dialog is the system's own.")


@pytest.fixture
def student(windows, tmp_path):
    """A window with the paper's example as an exercise."""
    path = shutil.copyfile(SAMPLES / "version_1_exercise.tmtp", tmp_path / "exercise.tmtp")
    windows.start(window := windows.add(), path)
    return window


@pytest.fixture
def save_exercise(window, user, tmp_path):
    def run():
        user.will_choose(path := tmp_path / "class.tmtp")
        pick(window, *TEACHING, "Save as Exercise")
        return json.loads(path.read_text("utf-8"))

    return run


@pytest.fixture
def print_(user, tmp_path):
    def to_a_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        QDialog.done(dialog, QDialog.DialogCode.Accepted)

    def run(window, command):
        user.will(QPrintDialog, to_a_file)
        pick(window, *TEACHING, command)
        return " ".join(page_texts(tmp_path / "printed.pdf"))

    return run


@pytest.fixture
def export(user, tmp_path):
    def run(window, label):
        def choose(dialog):
            (button,) = (each for each in dialog.kinds.values() if label in each.text())
            button.click()
            click(dialog, "Export…")

        user.will(ReportDialog, choose)
        user.will_choose(tmp_path / "exported.pdf")
        pick(window, "File", "Export", "Report")
        return " ".join(page_texts(tmp_path / "exported.pdf"))

    return run


def is_unsolved(window):
    """A solve that is to come unasked is at once WAITING or running."""
    is_still = window.solver.state is State.IDLE and window.solver.solution is None
    return is_still and window.headline.title.text().startswith("This is an exercise. Solve shows")


def test_the_copy_has_no_answer_and_the_teachers_file_stays(window, answer, save_exercise, path):
    answer(window)
    pick(window, "File", "Save")
    pick(window, "File", "Open Recent", "1")
    shown, before = answer(window), path.read_bytes()
    window.document.apply("Link", Put(origin=Origin(str(path.with_suffix(".csv")), {}, {})))
    fields = save_exercise()
    assert fields["exercise"] is True
    assert not fields.keys() & {"answer", "origin", "plan"}
    assert (window.document.path, path.read_bytes()) == (path, before)
    assert (window.solver.solution, window.document.is_modified) == (shown, True)


@pytest.mark.parametrize(("button", "plan"), [("Leave It Out", None), ("Put It In", [[7] * 5] * 3)])
def test_my_plan_goes_in_only_if_the_teacher_says_so(window, user, save_exercise, button, plan):
    window.document.apply("Plan", SetTable(Table.PLAN, np.full((3, 5), 7)))
    user.will_click(button)
    assert save_exercise().get("plan") == plan
    assert window.document.problem.plan.sum() == 105


def test_the_open_file_is_not_written_over(window, user, path, qtbot, monkeypatch):
    before = path.read_bytes()
    monkeypatch.setattr("tmtp_desktop.gui.widgets.choosing.choose_to_save", lambda *_: path)
    pick(window, *TEACHING, "Save as Exercise")
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert "is open here" in user.warnings[0]
    assert path.read_bytes() == before


def test_a_deadline_is_left_out_with_a_warning(window, answer, save_exercise, user, qtbot):
    window.solver.solve(deadline=12)
    answer(window)
    save_exercise()
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert "does not keep a deadline" in user.warnings[0]


def test_nothing_but_solve_solves_an_exercise(student, answer):
    assert is_unsolved(student)
    assert menu_item(student, "Solve", "Solve as I Type").isChecked()
    type_in_cell(student, (1, 1), "7")
    assert is_unsolved(student)
    for command in ("Solve as I Type", "Make Fewest Trips", "Start by the Quick") * 2:
        pick(student, "Solve", command)
        assert is_unsolved(student), command
    student.document.apply("Paste", SetProblem(Problem.from_arrays([[1]], [1], [2], ["<="])))
    click(student.shortage, "Share fairly")
    assert is_unsolved(student)
    student.document.undo_stack.setIndex(0)
    click(student.headline, "Solve")
    assert answer(student).time == 9
    type_in_cell(student, (3, 5), "8")
    assert answer(student).problem.times[2, 4] == 8


def test_an_exercise_that_holds_an_answer_does_not_show_it(windows, path):
    save(load(path), path, solution=solve(load(path)))
    save(replace(load(path), is_exercise=True), path)
    windows.start(window := windows.add(), path)
    assert is_unsolved(window)


def test_a_students_plan_is_saved_and_resumed_unsolved_until_it_is_solved(student, windows, answer):
    pick(student, "Problem", "Enter My Plan")
    type_in_cell(student, (1, 1), "40")
    pick(student, "File", "Save")
    student.close()
    windows.start(later := windows.add(), None)
    assert is_unsolved(later)
    assert later.document.problem.plan[0, 0] == 40
    pick(later, "Solve", "Solve")
    answer(later)
    pick(later, "File", "Save")
    fields = json.loads(later.document.path.read_text("utf-8"))
    assert ("answer" in fields, "exercise" in fields) == (True, False)


def test_an_exercise_is_recovered_unsolved_even_after_a_paste(student, windows, user, qtbot):
    student.document.apply("Paste", SetProblem(Problem.from_arrays([[1]], [1], [1])))
    kept = student.files.autosave.copy.problem_path
    qtbot.waitUntil(kept.is_file)
    (left := RecoveryCopy()).write(load(kept), Owner())
    left.release()
    user.will_click("Recover")
    windows.start(other := windows.add(), None)
    assert is_unsolved(other)


def test_another_problem_in_the_same_window_is_solved_as_usual(student, answer, path):
    student.files.open(path)
    assert answer(student).time == 9


@on_linux
def test_the_question_prints_and_exports_with_no_answer(student, print_, export):
    assert not menu_item(student, *TEACHING, "Print Worked").isEnabled()
    type_in_cell(student, (1, 1), "77", enter=False)
    for text in (print_(student, "Print Question"), export(student, "question")):
        assert "O1 77 6 8 6 10 ≤ 80" in text
    assert is_unsolved(student)


@on_linux
def test_the_question_neither_stops_a_solve_nor_changes_the_file(
    window, answer, gate, print_, export
):
    gate.set()
    answer(window)
    gate.clear()
    window.solver.solve(deadline=12)
    for text in (print_(window, "Print Question"), export(window, "question")):
        assert "everything arrives by 12 h" in text
        assert "No plan is faster" not in text
    assert (window.solver.is_running, window.document.is_modified) == (True, False)


@on_linux
def test_the_worked_solution_prints_and_exports_and_hands_out_its_plan(
    window, answer, print_, export
):
    answer(window)
    for text in (print_(window, "Print Worked"), export(window, "worked")):
        assert all(each in text for each in ("Travel times", "Step 1 of", "No plan is faster"))
        assert "Dispatch sheet" not in text
    assert window.document.has_unsaved_handout


def test_a_blank_problem_has_no_question(window):
    pick(window, "File", "New")
    assert not menu_item(window, *TEACHING, "Print Question").isEnabled()
    assert not menu_item(window, "File", "Export", "Report").isEnabled()
