import errno
import os
import time

import pytest

from tmtp_desktop import InputError
from tmtp_desktop.formats.atomic import replacing


def test_a_save_removes_only_what_killed_saves_left_long_ago(tmp_path):
    old, recent, foreign = ".saving-0123456789ab.tmtp", ".saving-ba9876543210.tmtp", ".saving-tips"
    for name in (old, recent, foreign):
        (tmp_path / name).touch()
    for name in (old, foreign):
        os.utime(tmp_path / name, (0, 0))
    with replacing(tmp_path / "plan.tmtp") as temporary:
        temporary.write_text("{}")
    assert {each.name for each in tmp_path.iterdir()} == {recent, foreign, "plan.tmtp"}


def save_while_locked(path, monkeypatch, seconds):
    """A virus scanner holds the file until the saver has slept for `seconds`."""
    slept, replace = [], os.replace

    def replace_unless_locked(source, target):
        if sum(slept) < seconds:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        replace(source, target)

    monkeypatch.setattr(time, "sleep", slept.append)
    monkeypatch.setattr(os, "replace", replace_unless_locked)
    path.write_text("old")
    with replacing(path) as temporary:
        temporary.write_text("new")


def test_a_save_waits_for_a_brief_lock(tmp_path, monkeypatch):
    save_while_locked(tmp_path / "plan.tmtp", monkeypatch, seconds=1)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["new"]


def test_a_lasting_lock_is_told_and_leaves_the_old_file(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="open in another program"):
        save_while_locked(tmp_path / "plan.tmtp", monkeypatch, seconds=5)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
