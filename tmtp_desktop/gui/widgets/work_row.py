"""A row that offers a piece of slow work, runs it on a thread, and can stop it."""

from collections.abc import Callable

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QPushButton, QWidget

from tmtp_desktop.gui.tasks import Task, TaskRunner
from tmtp_desktop.gui.widgets.boxes import row
from tmtp_desktop.gui.widgets.labels import TonedLabel

# Work that ends sooner shows nothing, as the row would only flash.
_QUIET_MILLISECONDS = 300
_BAR_STEPS = 1000


class WorkRow(QWidget):
    """Hidden unless its work is on offer, taking a while, stopped or refused.

    A float that the work reports is the share done. Anything else is passed on by `reported`.
    """

    reported = Signal(object)
    succeeded = Signal(object)
    refused = Signal(str)
    appeared = Signal()
    """No result is about to come, so what an earlier one showed should go."""

    def __init__(self, busy_text: str, start_text: str) -> None:
        super().__init__()
        self._busy_text, self._start_text = busy_text, start_text
        self._work: Callable[[Task], object] | None = None
        self.label = TonedLabel()
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName(busy_text)
        self.bar.setFixedSize(80, 8)
        self.button = QPushButton(autoDefault=False)
        row(self.label, self.bar, self.button, into=self, grow=self.label)
        self._quiet_time = QTimer(self, singleShot=True, interval=_QUIET_MILLISECONDS)
        self._quiet_time.timeout.connect(lambda: self._appear(busy_text, "Stop"))
        self._runner = TaskRunner(self)
        self._runner.reported.connect(self._relay)
        self._runner.succeeded.connect(self._finish)
        self._runner.refused.connect(self._show_idle)
        self._runner.refused.connect(self.refused)
        self.button.clicked.connect(self._start_or_stop)
        self.hide()

    @property
    def is_running(self) -> bool:
        return self._runner.is_running

    def offer(self, work: Callable[[Task], object], *, at_once: bool) -> None:
        """Put `work` in the place of any other, and run it now or when the user asks."""
        self.withdraw()
        self._work = work
        if at_once:
            self._start()
            self._quiet_time.start()
        else:
            self._show_idle("For this problem, this can take a while.")

    def withdraw(self) -> None:
        self._work = None
        self._quiet_time.stop()
        self._runner.stop()
        self.hide()

    def shut_down(self) -> None:
        self.withdraw()
        self._runner.close()

    def _start(self) -> None:
        assert self._work is not None
        self.bar.setMaximum(0)
        self._runner.start(self._work)

    def _start_or_stop(self) -> None:
        if self.is_running:
            self._runner.stop()
            self._show_idle("Stopped before the end.")
        else:
            self._start()
            self._appear(self._busy_text, "Stop")

    def _relay(self, report: object) -> None:
        if isinstance(report, float):
            self.bar.setMaximum(_BAR_STEPS)
            self.bar.setValue(round(report * _BAR_STEPS))
        else:
            self.reported.emit(report)

    def _finish(self, result: object) -> None:
        self.withdraw()
        self.succeeded.emit(result)

    def _show_idle(self, text: str) -> None:
        self._quiet_time.stop()
        self._appear(text, self._start_text)

    def _appear(self, text: str, button_text: str) -> None:
        self.label.say(text)
        self.button.setText(button_text)
        self.bar.setVisible(self.is_running)
        self.show()
        self.appeared.emit()
