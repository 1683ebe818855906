"""Nothing acts on the document in the middle of an open, a save, an import or an export."""

from types import SimpleNamespace

import pytest
from PySide6.QtCore import QEventLoop, QTimer, QUrl
from PySide6.QtWidgets import QApplication, QDialog, QMenu, QRadioButton

from tests.gui.user import click, drag, menus, pick, press, type_in_cell
from tmtp_desktop import load, save
from tmtp_desktop.gui import tasks
from tmtp_desktop.gui.files.controller import blank_problem
from tmtp_desktop.gui.widgets.progress import ProgressDialog
from tmtp_desktop.model.edits import SetCells
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.resources import PAPER_EXAMPLE

OTHER = Problem.from_arrays([[7]], [1], [1])


def open_file(window, user, folder):
    user.will_choose(folder / "other.tmtp")
    user.will_click("Don't Save")
    pick(window, "File", "Open…")


def save_file(window, user, folder):
    pick(window, "File", "Save")


def import_table(window, user, folder):
    user.will_choose(folder / "other.csv")
    user.will_click("Don't Save")
    user.will(QDialog, lambda dialog: reply_to_preview(dialog, user))
    pick(window, "File", "Import", "Table")


def reply_to_preview(dialog, user):
    if isinstance(dialog, ProgressDialog):
        user.will(QDialog, lambda later: reply_to_preview(later, user))
    else:
        dialog.accept()


def import_supply(window, user, folder):
    (folder / "supply.csv").write_text("Source,Supply\nO1,81\nO2,120\nO3,140\n")
    user.will_choose(folder / "supply.csv")
    pick(window, "File", "Import", "Supply")


def export_problem(window, user, folder):
    user.will_choose(folder / "out.csv")
    pick(window, "File", "Export", "Problem")


def export_report(window, user, folder):
    def choose_csv(dialog):
        next(each for each in dialog.findChildren(QRadioButton) if "CSV" in each.text()).click()
        dialog.accept()

    user.will(QDialog, choose_csv)
    user.will_choose(folder / "report.csv")
    pick(window, "File", "Export", "Report")


OPERATIONS = open_file, save_file, import_table, import_supply, export_problem, export_report


def every_command(window, folder):
    for menu in list(menus(window.menuBar()))[1:]:
        menu.aboutToShow.emit()
        for action in menu.actions():
            if not (QMenu.menuInAction(action) or action.isCheckable()):
                action.trigger()


def drop(window, folder):
    drag(window, QUrl.fromLocalFile(folder / "other.tmtp"))


def close(window, folder):
    window.close()


def reload(window, folder):
    click(window.disk_notice, "Reload")


def slow_edit(window, folder):
    """As a large paste does, it ends on a thread."""
    runner, edit = tasks.TaskRunner(window), SetCells(Table.TIMES, [0], [0], 3)
    runner.succeeded.connect(lambda: window.document.apply("Paste", edit))
    runner.start(lambda _: None)
    runner.findChild(tasks.Task).wait()


@pytest.fixture
def window(window, answer, tmp_path):
    """With an edit that is not saved: the first time is 5."""
    for name in ("other.tmtp", "other.csv"):
        save(OTHER, tmp_path / name)
    type_in_cell(window, (1, 1), "5")
    answer(window)
    return window


@pytest.fixture
def midway(monkeypatch):
    """Runs `act` in the first wait, before the work that is waited for can be heard to end."""
    hook, begin = SimpleNamespace(act=None), QEventLoop.exec

    def act_and_wait(loop, *flags):
        if act := hook.act:
            hook.act = None
            QTimer.singleShot(0, act)
        return begin(loop, *flags)

    monkeypatch.setattr(QEventLoop, "exec", act_and_wait)
    return hook


def state(window):
    document = window.document
    return id(document.problem), document.path, document.is_modified, window.isVisible()


@pytest.mark.parametrize("intruder", [every_command, drop, close, reload, slow_edit])
@pytest.mark.parametrize("operation", OPERATIONS)
def test_an_intruder_waits(window, user, tmp_path, midway, operation, intruder):
    before, seen = state(window), []

    def intrude():
        asked = len(user.questions)
        intruder(window, tmp_path)
        QApplication.processEvents()
        seen.append((state(window), len(user.questions) - asked, bool(tasks._put_off)))
        tasks._put_off.clear()

    midway.act = intrude
    operation(window, user, tmp_path)
    assert seen == [(before, 0, True)]


def test_new_during_a_save_follows_it_and_never_takes_the_files_name(window, path, midway, qtbot):
    midway.act = lambda: pick(window, "File", "New")
    press(window, "Ctrl+S")
    qtbot.waitUntil(lambda: window.document.problem == blank_problem())
    assert (window.document.path, load(path).times[0, 0]) == (None, 5)


def test_commands_that_waited_run_in_their_order(window, path, midway, qtbot):
    midway.act = lambda: (pick(window, "Edit", "Undo"), pick(window, "File", "Save"))
    press(window, "Ctrl+S")
    qtbot.waitUntil(lambda: load(path) == load(PAPER_EXAMPLE) and not window.isWindowModified())


def test_a_close_during_a_save_follows_it_and_ends_the_queue(window, windows, path, midway, qtbot):
    midway.act = lambda: (window.close(), pick(window, "File", "New Window"))
    press(window, "Ctrl+S")
    qtbot.waitUntil(lambda: not windows.open and not tasks._put_off)
    assert load(path).times[0, 0] == 5
