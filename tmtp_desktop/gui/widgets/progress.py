"""Wait for slow work while the window keeps painting, with progress and Cancel."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QTimer
from PySide6.QtGui import QStatusTipEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QWidget

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.tasks import Task, TaskRunner, exclusively
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.plain_text import PlainLabel, show_warning
from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop, Stopped
from tmtp_desktop.worker import WorkerDied

Result = TypeVar("Result")

# Work that ends sooner shows nothing, as a dialog would only flash.
_QUIET_MILLISECONDS = 400
_BAR_STEPS = 1000


def attempt(
    parent: QWidget, text: str, failure: str, work: Callable[[Progress], Result], remark: str = ""
) -> Result | None:
    """Like `wait_for`, but None after Cancel or an error, which the user is told as `failure`."""
    try:
        return wait_for(parent, text, lambda *hooks: work(Progress(*hooks)))
    except (InputError, WorkerDied) as error:
        show_warning(parent, failure, f"{error}\n\n{remark}".rstrip())
    except Stopped:
        QCoreApplication.sendEvent(parent, QStatusTipEvent(f"Cancelled, and {failure.lower()}."))
    return None


@exclusively()
def wait_for(
    parent: QWidget, text: str, work: Callable[[OnProgress, ShouldStop], Result]
) -> Result:
    """Run `work` on a thread, and return or raise what it does. The user cannot edit meanwhile.

    Cancel only asks the work to raise `Stopped`. If it ends first its result stands, so a file
    that was written is never reported as not written.
    """
    dialog = ProgressDialog(text, parent)
    runner, quiet_time = TaskRunner(dialog), QEventLoop(dialog)
    outcome: Future[Result] = Future()

    def run(task: Task) -> None:
        try:
            outcome.set_result(work(task.report, lambda: task.should_stop() or dialog.is_cancelled))
        except Exception as error:
            outcome.set_exception(error)

    runner.reported.connect(dialog.show_share)
    runner.succeeded.connect(quiet_time.quit)
    runner.succeeded.connect(dialog.accept)
    QTimer.singleShot(_QUIET_MILLISECONDS, quiet_time, quiet_time.quit)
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
        self.setWindowTitle("Working")
        self.setMinimumWidth(380)
        self.is_cancelled = False
        self._label = PlainLabel(text)
        self.bar = QProgressBar(maximum=0)
        self.bar.setAccessibleName("Progress")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.buttons.rejected.connect(self.reject)
        column(self._label, self.bar, self.buttons, into=self, margins=(9, 9, 9, 9))

    def show_share(self, share: float) -> None:
        self.bar.setMaximum(_BAR_STEPS)
        self.bar.setValue(round(share * _BAR_STEPS))

    def reject(self) -> None:
        self.is_cancelled = True
        self._label.setText("Stopping…")
        self.buttons.setEnabled(False)
