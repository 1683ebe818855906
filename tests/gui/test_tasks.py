import gc
import threading
import time

import pytest
from PySide6.QtCore import QEvent

from tmtp_desktop.gui.tasks import RightOfWay, TaskRunner
from tmtp_desktop.model.errors import InputError, raise_if_stopped


@pytest.fixture
def runner(qapp):
    runner = TaskRunner()
    yield runner
    runner.close()


def chatter(task):
    while True:
        raise_if_stopped(task.should_stop)
        task.report("old")
        time.sleep(0)


def count_up(task):
    for number in range(500):
        task.report(2**70 + number)
    return threading.current_thread()


def test_every_report_arrives_in_order_from_another_thread(qtbot, runner):
    heard = []
    runner.reported.connect(heard.append)
    with qtbot.waitSignal(runner.succeeded) as done:
        runner.start(count_up)
    assert heard == [2**70 + number for number in range(500)]
    assert done.args[0] is not threading.current_thread()


def test_nothing_is_heard_from_a_task_that_was_replaced(qtbot, runner):
    with qtbot.waitSignal(runner.reported):
        runner.start(chatter)
    heard = []
    runner.reported.connect(heard.append)
    with qtbot.waitSignal(runner.succeeded):
        runner.start(count_up)
    assert "old" not in heard


def test_bad_input_is_a_refusal_and_any_other_error_is_raised(qtbot, runner):
    def refuse(_):
        raise InputError("No.")

    with qtbot.waitSignal(runner.refused) as refusal:
        runner.start(refuse)
    assert refusal.args == ["No."]
    with qtbot.captureExceptions() as raised:
        runner.start(lambda _: 1 / 0)
        qtbot.waitUntil(lambda: not runner.is_running)
    assert [kind for kind, *_ in raised] == [ZeroDivisionError]


def test_a_task_pauses_while_the_window_has_the_right_of_way(qtbot, runner, monkeypatch):
    monkeypatch.setattr("tmtp_desktop.gui.tasks._MOST_SECONDS_GIVEN_WAY", 60)
    asking, answered = threading.Event(), threading.Event()

    def ask(task):
        asking.set()
        task.should_stop()
        answered.set()

    with qtbot.waitSignal(runner.succeeded):
        RightOfWay().eventFilter(runner, QEvent(QEvent.Type.UpdateRequest))
        runner.start(ask)
        assert asking.wait(10)
        assert not answered.wait(0.05)
    assert answered.is_set()


def test_closing_joins_a_busy_task_and_turns_collection_back_on(runner):
    runner.start(chatter)
    assert not gc.isenabled()
    runner.close()
    assert gc.isenabled()
