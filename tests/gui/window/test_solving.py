"""The whole window, from a key press to the answer in every pane."""

import os

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QLabel, QRadioButton

from tests.gui.user import click, pick, press, type_in_cell
from tmtp_desktop import load, solve, worker
from tmtp_desktop.model.edits import SetProblem
from tmtp_desktop.model.problem import Table
from tmtp_desktop.solver import dispatch

TABLE = "\tShop\tSchool\tSupply\nFarm\t4\t7\t30\nMill\t6\t5\t20\nDemand\t25\t25\t\n"


def words(widget):
    return " ".join(each.text() for each in widget.findChildren(QLabel) if each.isVisible())


def measures(solution):
    return solution.time, solution.load, solution.total


@pytest.fixture
def window(window):
    """Solves only when asked."""
    window.solve_menu.as_i_type.setChecked(False)
    return window


@pytest.fixture
def solving(window, gate, qtbot):
    """The window in the middle of a solve."""
    with qtbot.waitSignal(window.solver.stepped):
        press(window, "F5")
    assert window.solver.is_running
    return window


def test_the_first_start_shows_the_papers_example_solved(windows, answer):
    windows.start(window := windows.add(), None)
    assert measures(answer(window)) == (9, 80, 2320)
    assert "9 h" in words(window.headline)
    assert not window.isWindowModified()


def test_the_plan_tab_shows_the_shipments(window, answer):
    press(window, "F5")
    solution = answer(window)
    press(window, "Ctrl+2")
    assert window.editor.tabs.table is Table.PLAN
    model = window.editor.tabs.view.model()
    for each in solution.shipments:
        cell = model.index(each.source + 1, each.destination + 1)
        assert f"{each.amount:g}" in cell.data(Qt.ItemDataRole.DisplayRole)


def test_an_edit_outdates_the_answer_until_it_is_undone(window, answer):
    press(window, "F5")
    answer(window)
    type_in_cell(window, (3, 5), "12")
    assert window.solver.is_outdated
    assert window.isWindowModified()
    press(window, "Ctrl+Z")
    assert not window.solver.is_outdated
    assert not window.isWindowModified()
    press(window, "Ctrl+Y")
    assert window.document.problem.times[2, 4] == 12


def test_solve_takes_in_a_half_typed_cell(window, answer):
    type_in_cell(window, (3, 5), "12", enter=False)
    press(window, "F5")
    assert answer(window).problem.times[2, 4] == 12


def test_the_answer_follows_the_typing(window, answer):
    pick(window, "Solve", "Solve as I Type")
    first = answer(window)
    type_in_cell(window, (3, 5), "12")
    assert measures(answer(window)) == measures(solve(window.document.problem)) != measures(first)


def test_an_answer_that_was_edited_under_arrives_outdated(solving, gate, qtbot):
    type_in_cell(solving, (3, 5), "12")
    with qtbot.waitSignal(solving.solver.solution_changed):
        gate.set()
    assert solving.solver.is_outdated
    press(solving, "Ctrl+2")
    assert "Out of date" in solving.editor.tabs.status.text


def test_solving_again_in_mid_solve_answers_the_new_problem(solving, gate, answer):
    type_in_cell(solving, (3, 5), "12")
    press(solving, "F5")
    gate.set()
    assert measures(answer(solving)) == measures(solve(solving.document.problem))


def test_stop_leaves_the_window_ready_to_solve_again(solving, gate, answer):
    click(solving.toolbar, "Stop")
    assert not solving.solver.is_running
    assert solving.solver.solution is None
    gate.set()
    click(solving.toolbar, "Solve")
    assert answer(solving).time == 9


def test_new_in_mid_solve_drops_the_solve(solving):
    press(solving, "Ctrl+N")
    assert not solving.solver.is_running
    assert solving.solver.solution is None


def test_closing_in_mid_solve_ends_the_thread(solving, windows, qtbot):
    press(solving, "Ctrl+W")
    qtbot.waitUntil(lambda: not windows.open)


def test_a_close_that_is_cancelled_lets_the_solve_go_on(solving, user, gate, qtbot):
    type_in_cell(solving, (1, 1), "5")
    user.will_click("Cancel")
    assert not solving.close()
    with qtbot.waitSignal(solving.solver.solution_changed):
        gate.set()
    assert solving.solver.solution.time == 9


def test_from_an_empty_window_to_a_report_and_back(windows, user, answer, tmp_path, qtbot):
    def choose_csv(dialog):
        (kind,) = (each for each in dialog.findChildren(QRadioButton) if "CSV" in each.text())
        kind.click()
        click(dialog, "Export…")

    window = windows.add()
    QApplication.clipboard().setText(TABLE)
    press(window, "Ctrl+V")
    assert answer(window).time == 7

    user.will(QDialog, choose_csv)
    user.will_choose(tmp_path / "report.csv")
    user.will_choose(tmp_path / "mine")
    pick(window, "File", "Export", "Report")
    qtbot.waitUntil((tmp_path / "report.csv").exists)
    assert "Farm" in (tmp_path / "report.csv").read_text("utf-8")

    press(window, "Ctrl+S")
    press(window, "Ctrl+Q")
    qtbot.waitUntil(lambda: not windows.open)
    windows.start(window := windows.add(), None)
    assert window.document.problem == load(tmp_path / "mine.tmtp")
    assert answer(window).time == 7


def test_undoing_back_to_an_empty_table_invites_a_new_start(qtbot, window, answer, path):
    window.files.new()
    window.document.apply("Paste", SetProblem(load(path)))
    window.solver.solve()
    answer(window)
    window.document.undo_stack.undo()
    qtbot.waitUntil(lambda: window.headline.title.text() == "Start with a table of travel times")
    assert window.solver.solution is None


def test_when_the_worker_dies_the_user_is_told_and_keeps_their_work(
    qtbot, window, answer, path, monkeypatch
):
    type_in_cell(window, (1, 1), "5")
    with monkeypatch.context() as patch:
        patch.setattr(dispatch, "answer", lambda *_, **__: worker.call(os._exit, 9))
        press(window, "F5")
        qtbot.waitUntil(lambda: "The solve broke off" in words(window.headline), timeout=30_000)
    assert window.solver.reason in words(window.headline)
    press(window, "Ctrl+S")
    assert load(path).times[0, 0] == 5
    press(window, "F5")
    assert answer(window).time == 9
