"""Qt starts once in a process, so each of these has a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tmtp_desktop.gui.display import qt_arguments


def tmtp(*arguments, platform=""):
    screenless = {"DISPLAY": "", "WAYLAND_DISPLAY": "", "QT_QPA_PLATFORM": platform}
    return subprocess.run(
        [sys.executable, "-m", "tmtp_desktop", *arguments],
        cwd=Path(__file__).parents[2],
        env=os.environ | screenless,
        capture_output=True,
        text=True,
        timeout=120,
    )


def test_on_macos_qt_is_told_the_file_so_that_it_opens_once_but_no_flag(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(sys, "argv", ["tmtp", "plan.csv", "--title"])
    assert "plan.csv" in qt_arguments()
    assert "--title" not in qt_arguments()


def test_a_platform_that_cannot_start_is_explained_without_an_abort():
    ended = tmtp(platform="missing")
    assert ended.returncode == 2
    assert "tmtp solve FILE" in ended.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_the_self_test_needs_no_display():
    ended = tmtp("self-test")
    assert ended.returncode == 0
    assert "offscreen" in ended.stdout
    assert "This plugin" not in ended.stderr
