"""Wait for slow work while the window keeps painting, with progress and Cancel."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget

from tmtp_desktop.gui.tasks import Task, TaskRunner
from tmtp_desktop.gui.widgets.plain_text import PlainLabel
from tmtp_desktop.model.errors import OnProgress, ShouldStop

Result = TypeVar("Result")

# Work that ends sooner shows nothing, as a dialog would only flash.
_QUIET_MILLISECONDS = 400
_BAR_STEPS = 1000


def wait_for(
    parent: QWidget, text: str, work: Callable[[OnProgress, ShouldStop], Result]
) -> Result:
    """Run `work` on a thread, and return or raise what it does. The user cannot edit meanwhile.

    Cancel only asks the work to raise `Stopped`. If it ends first its result stands, so a file
    that was written is never reported as not written.
    """
    outcome: Future[Result] = Future()
    dialog = ProgressDialog(text, parent)

    def run(task: Task) -> None:
        try:
            outcome.set_result(
                work(task.report, lambda: dialog.cancelled.is_set() or task.should_stop())
            )
        except Exception as error:
            outcome.set_exception(error)

    runner, quiet_time, timer = TaskRunner(dialog), QEventLoop(dialog), QTimer(dialog)
    runner.reported.connect(dialog.show_share)
    runner.succeeded.connect(quiet_time.quit)
    runner.succeeded.connect(dialog.accept)
    timer.timeout.connect(quiet_time.quit)
    timer.start(_QUIET_MILLISECONDS)
    runner.start(run)
    quiet_time.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if runner.is_running:
        dialog.exec()
    runner.close()
    dialog.deleteLater()
    return outcome.result()


class ProgressDialog(QDialog):
    """Unlike `QProgressDialog`, it stays up after Cancel until the work has really ended."""

    def __init__(self, text: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.cancelled = threading.Event()
        self.setWindowTitle("Working")
        self.setMinimumWidth(380)
        self._label = PlainLabel(text)
        self.bar = QProgressBar(maximum=0)
        self.bar.setAccessibleName("Progress")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self._label, self.bar, self.buttons):
            layout.addWidget(widget)

    def show_share(self, share: float) -> None:
        self.bar.setMaximum(_BAR_STEPS)
        self.bar.setValue(round(share * _BAR_STEPS))

    def reject(self) -> None:
        self.cancelled.set()
        self._label.setText("Stopping…")
        self.buttons.setEnabled(False)
