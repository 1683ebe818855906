"""The real program is started, used and killed. Then its work is offered back."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tmtp_desktop.formats.files import load
from tmtp_desktop.gui.files.recovery import abandoned_copies

PROJECT = Path(__file__).parents[3]


@pytest.fixture
def start_program(home):
    """Runs `doomed_program.py`, and returns once it is ready to be killed."""
    programs = []

    def start(*arguments):
        program = subprocess.Popen(
            [sys.executable, "-m", "tests.gui.window.doomed_program", *map(str, arguments)],
            cwd=PROJECT,
            env=os.environ | {"QT_QPA_PLATFORM": "offscreen"},
            stdout=subprocess.PIPE,
            text=True,
        )
        programs.append(program)
        assert program.stdout.readline() == "ready\n"
        return program

    yield start
    for program in programs:
        kill(program)


def kill(program):
    program.kill()
    program.wait()
    program.stdout.close()


def first_times(windows):
    return sorted(window.document.problem.times[0, 0] for window in windows.open)


def test_the_edits_in_two_windows_come_back_after_a_kill(start_program, windows, user, path):
    program = start_program(path, "edit", 5, 4)
    assert list(abandoned_copies()) == [], "work that is still open must not be offered"
    kill(program)

    user.will_click("Recover")
    user.will_click("Recover")
    windows.start(windows.add(), None)
    assert first_times(windows) == [4, 5]
    assert all(window.isWindowModified() for window in windows.open)
    assert load(path).times[0, 0] == 8


def test_a_kill_in_mid_save_leaves_the_old_file_and_the_edit(start_program, windows, user, path):
    before = path.read_bytes()
    kill(start_program(path, "save", 5))
    assert path.read_bytes() == before

    user.will_click("Recover")
    windows.start(window := windows.add(), None)
    assert window.files.save()
    assert load(path).times[0, 0] == 5
