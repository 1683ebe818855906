import time

import pytest

from tests.gui.user import click
from tmtp_desktop.gui.widgets.work_row import WorkRow
from tmtp_desktop.model.errors import InputError


@pytest.fixture
def row(qtbot):
    row = WorkRow("Counting…", "Count")
    qtbot.addWidget(row, before_close_func=WorkRow.shut_down)
    return row


def endless(task):
    task.report(0.25)
    while not task.should_stop():
        time.sleep(0.001)


def test_slow_work_appears_with_its_progress_and_stops(qtbot, row):
    row.offer(endless, at_once=True)
    assert row.isHidden()
    qtbot.waitUntil(lambda: row.isVisible() and row.bar.maximum() > 0)
    assert row.bar.value() / row.bar.maximum() == 0.25
    click(row, "Stop")
    assert (row.is_running, row.button.text()) == (False, "Count")


def test_new_work_takes_the_place_of_the_old(qtbot, row):
    row.offer(endless, at_once=True)
    with qtbot.waitSignal(row.succeeded) as success:
        row.offer(lambda _: 42, at_once=True)
    assert (success.args, row.isHidden()) == ([42], True)


def test_a_refusal_is_shown(qtbot, row):
    def refuse(_):
        raise InputError("Too many.")

    row.offer(refuse, at_once=True)
    qtbot.waitUntil(lambda: not row.is_running)
    assert (row.label.text(), row.isVisible()) == ("Too many.", True)
