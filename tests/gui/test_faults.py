import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from tests.gui.user import click
from tmtp_desktop.gui.faults import FaultReporter, log_path

pytestmark = pytest.mark.qt_no_exception_capture


def fail():
    raise RuntimeError("<b>unforeseen</b>")


def fail_on_a_thread():
    thread = threading.Thread(target=fail)
    thread.start()
    thread.join()


def dismissed_text(qtbot):
    qtbot.waitUntil(lambda: QApplication.activeModalWidget() is not None)
    box = QApplication.activeModalWidget()
    text = box.text() + box.detailedText()
    click(box, "OK")
    qtbot.waitUntil(lambda: not isValid(box))
    return text


@pytest.mark.parametrize("cause", [fail, fail_on_a_thread])
def test_an_unexpected_exception_is_shown_and_logged(qtbot, cause):
    with FaultReporter():
        QTimer.singleShot(0, cause)
        text = dismissed_text(qtbot)
    assert str(log_path()) in text
    assert "RuntimeError: <b>unforeseen</b>" in text
    assert "RuntimeError: <b>unforeseen</b>" in log_path().read_text()


@pytest.mark.parametrize("faults", [[fail], [fail, lambda: 1 / 0]])
def test_a_fault_that_keeps_coming_leaves_time_to_save(qtbot, faults):
    timer = QTimer(interval=1)
    for fault in faults:
        timer.timeout.connect(fault)
    with FaultReporter():
        timer.start()
        dismissed_text(qtbot)
        qtbot.wait(50)
        timer.stop()
        assert QApplication.activeModalWidget() is None
    assert log_path().read_text().count("Traceback") == len(faults)


def test_the_program_can_end_while_a_fault_is_shown(qtbot):
    with FaultReporter():
        QTimer.singleShot(0, fail)
        qtbot.waitUntil(lambda: QApplication.activeModalWidget() is not None)
    qtbot.waitUntil(lambda: QApplication.activeModalWidget() is None)


def test_a_fault_is_shown_even_if_the_log_cannot_be_written(qtbot):
    log_path().mkdir()
    with FaultReporter():
        QTimer.singleShot(0, fail)
        assert "unforeseen" in dismissed_text(qtbot)
