"""Work that runs beside the window, and can be stopped, replaced and waited for."""

import gc
import sys
import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, QThread, QTimer, Signal

from tmtp_desktop.model.errors import InputError, Stopped


class _SharedInterpreter:
    """While any task runs, keep it from starving or crashing the window.

    Each call from Qt into Python waits for the interpreter lock, so the lock must change hands
    often. A garbage collection on a worker would destroy Qt objects from the wrong thread.
    """

    def __init__(self) -> None:
        self._tasks = 0
        self._interval = sys.getswitchinterval()
        self._was_collecting = gc.isenabled()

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

    An error other than `InputError` is a fault, and is raised on the window's thread.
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
        if not isinstance(task, Task) or task not in self._alive:
            return
        self._release(task)
        if task is not self._current:
            return
        self._current = None
        self.running_changed.emit(False)
        if task.error is None:
            self.succeeded.emit(task.result)
        elif isinstance(task.error, InputError):
            self.refused.emit(str(task.error))
        elif not isinstance(task.error, Stopped):
            raise task.error

    def _release(self, task: Task) -> None:
        task.wait()
        self._alive.remove(task)
        task.deleteLater()
        _INTERPRETER.leave()
