"""Work that runs beside the window, and the rule that keeps it out of a file operation."""

import gc
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QThread, QTimer, Signal
from shiboken6 import isValid

from tmtp_desktop.model.errors import InputError, Stopped
from tmtp_desktop.worker import WorkerDied

_under_way: list[object] = []
_put_off: deque[tuple[QObject, Callable[[], object]]] = deque()


@contextmanager
def exclusively() -> Iterator[None]:
    """Keep out what comes through `when_free`: dialogs and waits run Qt's events in mid-call."""
    _under_way.append(None)
    try:
        yield
    finally:
        _under_way.pop()
        QTimer.singleShot(0, _catch_up)


def must_wait(owner: QObject | None) -> bool:
    """What belongs to a dialog is part of the operation. The rest waits, in every window."""
    while owner is not None and not owner.inherits("QDialog"):
        owner = owner.parent()
    return owner is None and bool(_under_way)


def when_free(owner: QObject, act: Callable[[], object]) -> None:
    """Act now, or else in turn once the operation under way has ended, if `owner` lives."""
    if must_wait(owner):
        _put_off.append((owner, act))
    else:
        act()


def _catch_up() -> None:
    while _put_off and not _under_way:
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # a closed window
        owner, act = _put_off.popleft()
        if isValid(owner):
            act()


class _SharedInterpreter:
    """While any task runs, keep it from starving or crashing the window.

    Each call from Qt into Python waits for the interpreter lock, so the lock must change hands
    often. A garbage collection on a worker would destroy Qt objects from the wrong thread.
    """

    _tasks = 0

    def enter(self) -> None:
        if self._tasks == 0:
            self._interval, self._was_collecting = sys.getswitchinterval(), gc.isenabled()
            sys.setswitchinterval(1e-4)
            gc.disable()
        self._tasks += 1

    def leave(self) -> None:
        self._tasks -= 1
        if self._tasks == 0:
            sys.setswitchinterval(self._interval)
            if self._was_collecting:
                gc.enable()


_INTERPRETER = _SharedInterpreter()
_WAY_IS_FREE = threading.Event()
_WAY_IS_FREE.set()
_MOST_SECONDS_GIVEN_WAY = 0.1


class RightOfWay(QObject):
    """A window's event filter. Tasks pause while it paints, or a frame would take twice as long."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.UpdateRequest:
            _WAY_IS_FREE.clear()
            QTimer.singleShot(0, _WAY_IS_FREE.set)
        return False


class Task(QThread):
    """One run of `work(task)`, which may call `task.should_stop` and `task.report`."""

    reported = Signal(object)

    # Reports wait for the window beyond this many, so that its queue stays short.
    _MOST_QUEUED = 64

    def __init__(self, work: Callable[["Task"], Any], parent: QObject) -> None:
        super().__init__(parent)
        self.result: Any = None
        self.error: Exception | None = None
        self._work = work
        self._stop = threading.Event()
        self._room = threading.Semaphore(self._MOST_QUEUED)

    def run(self) -> None:
        try:
            self.result = self._work(self)
        except Exception as error:  # raised again, or shown, on the window's thread
            self.error = error

    def should_stop(self) -> bool:
        """Asked often, so this is also where the task gives way to the window."""
        if not (_WAY_IS_FREE.is_set() or _WAY_IS_FREE.wait(_MOST_SECONDS_GIVEN_WAY)):
            _WAY_IS_FREE.set()  # the window is busy with something longer than a frame
        return self._stop.is_set()

    def report(self, progress: object) -> None:
        if not self._stop.is_set():
            self._room.acquire()
            self.reported.emit(progress)

    def acknowledge(self) -> None:
        self._room.release()

    def stop(self) -> None:
        self._stop.set()
        self._room.release()


class TaskRunner(QObject):
    """Runs one task at a time. Nothing is heard from a task that was stopped or replaced.

    Bad input and a dead worker are refusals. Any other error is raised on the window's thread.
    Call `close` before the owner goes away.
    """

    reported = Signal(object)
    succeeded = Signal(object)
    refused = Signal(str)
    running_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._current: Task | None = None
        self._alive: list[Task] = []

    @property
    def is_running(self) -> bool:
        return self._current is not None

    def start(self, work: Callable[[Task], Any]) -> None:
        if self._current is not None:
            self._current.stop()
        self._current = task = Task(work, self)
        self._alive.append(task)
        task.reported.connect(self._relay)
        task.finished.connect(self._finish)
        _INTERPRETER.enter()
        task.start()
        self.running_changed.emit(True)

    def stop(self) -> None:
        if self._current is not None:
            self._current.stop()
            self._current = None
            self.running_changed.emit(False)

    def close(self) -> None:
        """Stop, and wait until every thread has ended."""
        self.stop()
        while self._alive:
            self._release(self._alive[0])

    def _relay(self, progress: object) -> None:
        if self._current is not None and self.sender() is self._current:
            self._current.acknowledge()
            self.reported.emit(progress)

    def _finish(self) -> None:
        task = self.sender()
        if isinstance(task, Task) and task in self._alive:
            self._release(task)
            when_free(self, lambda: self._deliver(task))

    def _deliver(self, task: Task) -> None:
        if task is not self._current:
            return
        self._current = None
        self.running_changed.emit(False)
        if task.error is None:
            self.succeeded.emit(task.result)
        elif isinstance(task.error, InputError | WorkerDied):
            self.refused.emit(str(task.error))
        elif not isinstance(task.error, Stopped):
            raise task.error

    def _release(self, task: Task) -> None:
        task.wait()
        self._alive.remove(task)
        task.deleteLater()
        _INTERPRETER.leave()
