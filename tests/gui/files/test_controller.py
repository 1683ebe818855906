import os
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFileDialog

from tmtp_desktop.formats.files import load
from tmtp_desktop.gui.files.controller import blank_problem
from tmtp_desktop.gui.widgets.choosing import last_folder
from tmtp_desktop.resources import PAPER_EXAMPLE


def change_elsewhere(path):
    path.write_text(path.read_text().replace("[8,", "[7,"))
    os.utime(path, (0, 0))


def test_save_writes_the_open_file_without_asking(desk, path, first_time):
    for time in (5, 4):
        desk.edit(time)
        assert desk.files.save()
        assert first_time(path) == time
        assert not desk.document.is_modified


def test_an_edit_during_a_save_is_not_marked_as_saved(desk, path, first_time):
    desk.edit(5)
    QTimer.singleShot(0, lambda: desk.edit(4))
    assert desk.files.save()
    assert (first_time(path), desk.document.problem.times[0, 0]) == (5, 4)
    assert desk.document.is_modified


def test_an_example_is_never_saved_over(desk, user, tmp_path, first_time):
    desk.files.open_example(PAPER_EXAMPLE)
    desk.edit(5)
    user.will_choose(tmp_path / "mine")
    assert desk.files.save()
    assert (first_time(tmp_path / "mine.tmtp"), first_time(PAPER_EXAMPLE)) == (5, 8)
    assert desk.document.name == "mine.tmtp"


def test_a_name_with_a_dot_gets_its_suffix_and_replaces_nothing_unasked(desk, user, tmp_path):
    existing = tmp_path / "May 1.5.tmtp"
    existing.write_text("mine")
    user.will_choose(tmp_path / "May 1.5")
    user.will_click("Cancel")
    assert not desk.files.save_as()
    assert existing.read_text() == "mine"

    user.will_choose(tmp_path / "May 1.5")
    user.will_click("Replace")
    assert desk.files.save_as()
    assert load(existing) == desk.document.problem


@pytest.mark.parametrize(
    ("button", "on_disk", "is_left"),
    [("Save", 5, True), ("Don't Save", 8, True), ("Cancel", 8, False)],
)
def test_new_asks_before_losing_changes(desk, user, path, first_time, button, on_disk, is_left):
    desk.edit(5)
    user.will_click(button)
    desk.files.new()
    assert first_time(path) == on_disk
    assert (desk.document.problem == blank_problem()) == is_left


def test_cancelling_the_file_dialog_keeps_the_changes(new_desk, user):
    desk = new_desk()
    desk.edit(5)
    user.will_click("Save")
    user.will(QFileDialog, QFileDialog.reject)
    assert not desk.files.may_leave()
    assert desk.document.is_modified


def test_a_failed_save_says_why_and_keeps_the_changes(desk, user, path, qtbot):
    desk.edit(5)
    assert not desk.files.save_to(path / "inside a file.tmtp")
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert "inside a file.tmtp" in user.warnings[0]
    assert (desk.document.is_modified, desk.document.path) == (True, path)


def test_a_bad_file_leaves_the_document_as_it_was(desk, user, tmp_path, path, qtbot):
    bad = tmp_path / "bad.tmtp"
    bad.write_text('{"format": "tmtp", "version": 99}')
    desk.edit(5)
    user.will_click("Don't Save")
    assert not desk.files.open(bad)
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert "version" in user.warnings[0]
    assert (desk.document.problem.times[0, 0], desk.document.path) == (5, path)


@pytest.mark.parametrize(("button", "on_disk"), [("Overwrite", 5), ("Cancel", 7)])
def test_a_file_changed_on_disk_is_not_overwritten_unasked(
    desk, user, path, first_time, button, on_disk
):
    change_elsewhere(path)
    desk.edit(5)
    user.will_click(button)
    desk.files.save()
    assert first_time(path) == on_disk


def test_both_versions_of_a_changed_file_can_be_kept(desk, user, path, first_time):
    change_elsewhere(path)
    desk.edit(5)
    user.will_click("Save As…")
    user.will_choose(path.with_stem("mine"))
    assert desk.files.save()
    assert (first_time(path), first_time(path.with_stem("mine"))) == (7, 5)


def test_a_deleted_file_is_written_again(desk, path, first_time):
    path.unlink()
    assert desk.files.save()
    assert first_time(path) == 8


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_export_reads_back_and_does_not_count_as_saving(desk, user, path, suffix):
    desk.edit(5)
    user.will_choose(path.with_suffix(suffix))
    desk.files.export()
    assert load(path.with_suffix(suffix)) == desk.document.problem
    assert (desk.document.is_modified, desk.document.path) == (True, path)


def test_the_chosen_kind_of_export_gives_the_suffix(desk, user, tmp_path):
    def choose_csv(dialog):
        (kind,) = (each for each in dialog.nameFilters() if "csv" in each)
        dialog.selectNameFilter(kind)
        dialog.filterSelected.emit(kind)
        user.will_choose(tmp_path / "table")

    user.will(QFileDialog, choose_csv)
    desk.files.export()
    assert load(tmp_path / "table.csv") == desk.document.problem


def test_what_was_rounded_on_opening_is_told(desk, path):
    path.write_text(path.read_text().replace('"amount": 80', '"amount": 80.00000001', 1))
    desk.files.reload()
    assert "six decimals" in desk.notices[0]


def test_recent_files_and_the_folder_are_shared_by_windows(desk, new_desk, path, tmp_path):
    second = tmp_path / "a, b & c.tmtp"
    desk.files.save_to(second)
    recent = new_desk().files.recent
    assert recent.paths() == [second, path]
    assert recent.actions()[0].text().startswith("&1 a, b && c.tmtp")
    assert last_folder() == tmp_path


def test_a_recent_file_that_is_gone_is_explained_and_forgotten(desk, user, path, qtbot):
    path.unlink()
    assert not desk.files.open(path)
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert desk.files.recent.paths() == []


def test_a_file_opened_after_an_unedited_import_is_not_modified(desk, user, path):
    desk.document.replace(load(path), name="imported", modified=True)
    user.will_click("Don't Save")
    assert desk.files.open(path)
    assert not desk.document.is_modified


def test_a_title_is_offered_as_a_name_that_a_file_can_have(desk, user, path):
    desk.document.replace(load(path), name="North/South: May")
    offered = []
    user.will(QFileDialog, lambda dialog: (offered.extend(dialog.selectedFiles()), dialog.reject()))
    desk.files.save_as()
    assert [Path(each).name for each in offered] == ["North South May.tmtp"]
