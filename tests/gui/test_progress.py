import threading
import time

import pytest
from PySide6.QtWidgets import QWidget

from tests.gui.user import click
from tmtp_desktop.gui.widgets.progress import ProgressDialog, wait_for
from tmtp_desktop.model.errors import Stopped


@pytest.fixture
def window(qtbot):
    window = QWidget()
    qtbot.addWidget(window)
    return window


def until_cancelled(on_progress, should_stop):
    on_progress(0.25)
    while not should_stop():
        time.sleep(0.005)


def test_work_runs_on_another_thread(window):
    assert wait_for(window, "", lambda *_: threading.get_ident()) != threading.get_ident()


def test_slow_work_shows_its_progress_and_can_be_cancelled(window, user):
    def work(on_progress, should_stop):
        until_cancelled(on_progress, should_stop)
        raise Stopped

    shown = []

    def read_and_cancel(dialog):
        shown.append(dialog.bar.text())
        click(dialog, "Cancel")

    user.will(ProgressDialog, read_and_cancel)
    with pytest.raises(Stopped):
        wait_for(window, "Saving…", work)
    assert shown == ["25%"]


def test_work_that_ends_despite_cancel_counts_as_done(window, user):
    user.will_click("Cancel", ProgressDialog)
    assert wait_for(window, "Saving…", lambda *hooks: until_cancelled(*hooks) or "saved") == "saved"
