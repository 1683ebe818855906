import pytest

from tmtp_desktop.gui.files.recovery import Owner, RecoveryCopy, abandoned_copies
from tmtp_desktop.model.errors import Stopped


@pytest.fixture
def wait_for_copy(qtbot, first_time):
    def wait(desk, time):
        path = desk.files.autosave.copy.problem_path
        qtbot.waitUntil(lambda: path.exists() and bool(first_time(path) == time), timeout=20_000)
        return path

    return wait


def test_the_copy_follows_the_edits_and_leaves_the_file_alone(
    desk, wait_for_copy, path, first_time
):
    for time in (5, 4):
        desk.edit(time)
        wait_for_copy(desk, time)
    assert first_time(path) == 8


@pytest.mark.parametrize("ending", ["save", "undo", "close"])
def test_the_copy_goes_when_nothing_is_unsaved(desk, wait_for_copy, qtbot, home, ending):
    desk.edit(5)
    wait_for_copy(desk, 5)
    endings = {
        "save": desk.files.save,
        "undo": desk.document.undo_stack.undo,
        "close": desk.files.autosave.shut_down,
    }
    endings[ending]()
    qtbot.waitUntil(lambda: not any((home / "recovery").iterdir()), timeout=20_000)


def test_an_open_windows_copy_is_not_offered_to_another(desk, wait_for_copy):
    desk.edit(5)
    wait_for_copy(desk, 5)
    assert list(abandoned_copies()) == []


def test_recovered_work_still_notices_that_its_file_changed(desk, new_desk, wait_for_copy, path):
    desk.edit(5)
    wait_for_copy(desk, 5)
    desk.files.autosave.copy.release()
    path.write_text(path.read_text() + "\n")

    later = new_desk()
    (copy,) = abandoned_copies()
    assert later.files.recover(copy)
    assert later.document.problem == desk.document.problem
    assert (later.document.path, later.document.is_modified) == (path, True)
    assert later.files.changed_on_disk
    assert copy.problem_path.exists()


def test_an_interrupted_copy_never_ties_a_problem_to_another_file(desk):
    copy = RecoveryCopy()
    copy.write(desk.document.problem, Owner("a", "a.tmtp"))
    with pytest.raises(Stopped):
        copy.write(desk.document.problem, Owner("b", "b.tmtp"), should_stop=lambda: True)
    copy.release()
    assert list(abandoned_copies()) == []


def test_a_copy_with_a_damaged_owner_is_still_recovered(desk, new_desk):
    copy = RecoveryCopy()
    copy.write(desk.document.problem, Owner("a", "a.tmtp"))
    copy.problem_path.with_name("origin.json").write_text("[")
    later = new_desk()
    assert later.files.recover(copy)
    assert (later.document.problem, later.document.path) == (desk.document.problem, None)


def test_the_user_is_told_when_no_copy_can_be_kept(desk, home, qtbot):
    (home / "recovery").write_text("a file in the folder's place")
    desk.edit(5)
    qtbot.waitUntil(lambda: bool(desk.notices))
    assert "save often" in desk.notices[0]


def test_a_copy_that_failed_is_tried_again_without_another_edit(desk, home, qtbot, wait_for_copy):
    (home / "recovery").write_text("a file in the folder's place")
    with qtbot.waitSignal(desk.files.autosave.failed):
        desk.edit(5)
    (home / "recovery").unlink()
    wait_for_copy(desk, 5)
