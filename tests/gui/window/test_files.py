import os

import pytest
from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtWidgets import QApplication, QDialog

from tests.gui.user import click, drag, pick, press, type_in_cell
from tmtp_desktop import load, save
from tmtp_desktop.gui.faults import FaultReporter, log_path
from tmtp_desktop.gui.files.recovery import Owner, RecoveryCopy, abandoned_copies
from tmtp_desktop.model.notices import Notice
from tmtp_desktop.resources import EXAMPLES


def test_a_file_dropped_on_the_grid_is_opened_and_not_moved(windows, path, qtbot):
    window = windows.add()
    grid = window.editor.tabs.view.viewport()
    assert drag(grid, QUrl.fromLocalFile(path)) == Qt.DropAction.CopyAction
    qtbot.waitUntil(lambda: window.document.path == path)


def test_a_dropped_link_is_refused(window):
    assert drag(window, QUrl("mailto:planner")) is None


def test_save_takes_in_a_half_typed_cell(window, path):
    type_in_cell(window, (1, 1), "5", enter=False)
    press(window, "Ctrl+S")
    assert load(path).times[0, 0] == 5
    assert not window.isWindowModified()


def test_closing_asks_about_a_half_typed_cell(window, user, path):
    type_in_cell(window, (1, 1), "5", enter=False)
    user.will_click("Save")
    assert window.close()
    assert load(path).times[0, 0] == 5


def test_a_table_is_previewed_and_never_saved_over(window, user, path):
    save(load(path), table := path.with_suffix(".csv"))
    user.will_choose(table)
    user.will(QDialog, lambda dialog: press(dialog, "Return"))
    pick(window, "File", "Import", "Table")
    assert window.document.problem == load(table)
    assert (window.document.path, window.isWindowModified()) == (None, True)


def test_the_recent_list_opens_a_file(window, path):
    pick(window, "File", "New")
    pick(window, "File", "Open Recent", "1 plan.tmtp")
    assert window.document.path == path


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.tmtp")), ids=lambda path: path.stem)
def test_each_example_opens_from_the_menu_and_has_a_plan(window, answer, example):
    pick(window, "File", "Examples", load(example).title)
    assert window.document.problem == load(example)
    assert answer(window).shipments


def test_coming_back_to_a_changed_file_offers_to_reload_it(window, windows, path, qtbot):
    press(windows.add(), "Shift")
    path.write_text(path.read_text().replace("[8,", "[7,"))
    os.utime(path, (0, 0))
    press(window, "Shift")
    qtbot.waitUntil(window.disk_notice.isVisible)
    click(window.disk_notice, "Reload")
    assert window.document.problem.times[0, 0] == 7
    assert not window.disk_notice.isVisible()


def test_notices_last_as_long_as_their_problem(window):
    type_in_cell(window, (1, 7), "81.00000001")
    assert window.notices.isVisible()
    window.document.undo_stack.setClean()
    pick(window, "File", "New")
    assert not window.notices.isVisible()


def test_a_notice_goes_when_its_own_edit_is_undone(window):
    type_in_cell(window, (1, 7), "81.00000001")
    type_in_cell(window, (1, 1), "5")
    for is_shown in (True, False):
        press(window, "Ctrl+Z")
        assert window.notices.isVisible() == is_shown


@pytest.mark.parametrize(("button", "copies_left"), [("Discard", 0), ("Ask Next Time", 1)])
def test_work_that_is_not_recovered_is_kept_unless_discarded(
    windows, user, path, button, copies_left
):
    copy = RecoveryCopy()
    copy.write(load(path), Owner("plan"))
    copy.release()
    user.will_click(button)
    windows.start(window := windows.add(), None)
    assert not window.document.is_modified
    assert len(list(abandoned_copies())) == copies_left


def test_recovered_work_opens_beside_the_file_that_was_asked_for(windows, user, path):
    copy = RecoveryCopy()
    copy.write(load(path), Owner("draft"))
    copy.release()
    user.will_click("Recover")
    windows.start(windows.add(), path)
    assert [each.document.name for each in windows.open] == ["plan.tmtp", "draft"]


@pytest.mark.qt_no_exception_capture
def test_a_fault_leaves_the_document_savable(window, user, path, qtbot):
    type_in_cell(window, (1, 1), "5")
    user.will_click("OK")
    with FaultReporter():
        QTimer.singleShot(0, lambda: 1 / 0)
        qtbot.waitUntil(lambda: bool(user.questions) and not QApplication.activeModalWidget())
    assert "ZeroDivisionError" in log_path().read_text()
    press(window, "Ctrl+S")
    assert load(path).times[0, 0] == 5


def test_a_notice_goes_when_its_subject_changes(window):
    window.document.noticed.emit(Notice("It takes 8.", about=lambda problem: problem.times[0, 0]))
    for cell, is_shown in (((1, 2), True), ((1, 1), False)):
        type_in_cell(window, cell, "5")
        assert window.notices.isVisible() == is_shown


def test_the_advice_to_save_recovered_work_goes_with_the_save(windows, user, path):
    copy = RecoveryCopy()
    copy.write(load(path), Owner("draft"))
    window = windows.add()
    window.files.recover(copy)
    assert window.notices.isVisible()
    window.files.save_to(path)
    assert not window.notices.isVisible()
