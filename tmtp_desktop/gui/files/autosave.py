"""Keep the recovery copy in step with the document, off the window's thread."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.files.recovery import Owner, RecoveryCopy
from tmtp_desktop.gui.tasks import Task, TaskRunner
from tmtp_desktop.model.notices import Notice

_SHORTEST_WAIT = 0.25
_LONGEST_WAIT = 10.0
# A large table waits this many times as long as it took to write, to leave time for solving.
_WAIT_PER_WRITE = 3


class Autosave(QObject):
    """There is a copy only while changes are unsaved. One that fails is tried again."""

    failed = Signal(object)
    """Sent once, and again only after a copy has been written."""

    def __init__(self, document: Document, owner: Callable[[], Owner], parent: QObject) -> None:
        super().__init__(parent)
        self.copy = RecoveryCopy()
        self._document = document
        self._owner = owner
        self._is_behind = self._is_failing = self._is_shut_down = False
        self._timer = QTimer(self, singleShot=True, interval=round(_SHORTEST_WAIT * 1000))
        self._timer.timeout.connect(self._catch_up)
        self._runner = TaskRunner(self)
        self._runner.succeeded.connect(self._written)
        self._runner.refused.connect(self._refused)
        for signal in (document.changed, document.answer_changed, document.file_changed):
            signal.connect(self._fall_behind)

    def adopt(self, copy: RecoveryCopy) -> None:
        """Carry on with a recovered copy, so that the work is on disk at every moment."""
        self._runner.close()
        self.copy.discard()
        self.copy = copy

    def shut_down(self) -> None:
        """The user has saved the changes or given them up."""
        self._is_shut_down = True
        self._timer.stop()
        self._runner.close()
        self.copy.discard()

    def _fall_behind(self) -> None:
        self._is_behind = not self._is_shut_down
        self._schedule()

    def _schedule(self) -> None:
        # A running timer is left alone, or steady typing would put the copy off for ever.
        if self._is_behind and not self._timer.isActive() and not self._runner.is_running:
            self._timer.start()

    def _catch_up(self) -> None:
        self._is_behind = False
        if not self._document.is_modified:
            self.copy.discard()
            return
        copy, problem, owner = self.copy, self._document.problem_to_save, self._owner()
        solution = self._document.solution

        def write(task: Task) -> float:
            started = time.monotonic()
            copy.write(problem, owner, solution, task.should_stop)
            return time.monotonic() - started

        self._runner.start(write)

    def _written(self, seconds: float) -> None:
        self._is_failing = False
        wait = min(max(seconds * _WAIT_PER_WRITE, _SHORTEST_WAIT), _LONGEST_WAIT)
        self._timer.setInterval(round(wait * 1000))
        self._schedule()

    def _refused(self, reason: str) -> None:
        if not self._is_failing:
            self._is_failing = True
            text = f"Changes cannot be kept for recovery, so save often. {reason}"
            self.failed.emit(Notice(text, about=lambda _: self._is_failing))
        self._timer.setInterval(round(min(2 * self._timer.interval(), _LONGEST_WAIT * 1000)))
        self._fall_behind()
