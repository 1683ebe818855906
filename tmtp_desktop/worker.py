"""One worker process for long native calls, which hold the interpreter lock and cannot be stopped.

It is a plain child on two pipes. `multiprocessing` would run the caller's script a second time.
"""

import atexit
import contextlib
import ctypes
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from typing import IO, Any, TypeVar

from tmtp_desktop.model.errors import ShouldStop, raise_if_stopped

T = TypeVar("T")
_Reply = tuple[str, Any]  # "progress", "result", "error" or "lost", and its value
_SECONDS_BETWEEN_LOOKS = 0.02
_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as worker; worker.serve()"

command = [sys.executable, "-c", _SERVE] if sys.executable and not hasattr(sys, "frozen") else []
"""What starts the worker. The bundle sets its own. With none, calls run in this process."""
_turn = threading.Lock()
_idle: list["_Worker"] = []


class WorkerDied(ChildProcessError):
    """The worker process was lost in the middle of a call. The message is for the user."""

    def __str__(self) -> str:
        return "The calculation broke off, perhaps for lack of memory. Nothing is lost. Try again."


def call(
    function: Callable[..., T],
    *arguments: object,
    should_stop: ShouldStop | None = None,
    on_progress: Callable[[Any], object] | None = None,
) -> T:
    """What a module-level `function` returns or raises in the worker. Threads take turns.

    If `on_progress` is given, `function` gets a keyword of that name which leads to it.
    Raises `Stopped` as soon as `should_stop()` is true, and `WorkerDied` if the process is lost.
    """
    if not command:
        return function(*arguments, **({"on_progress": on_progress} if on_progress else {}))
    while not _turn.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
        raise_if_stopped(should_stop)
    try:
        raise_if_stopped(should_stop)
        if _idle and _idle[0].process.poll() is not None:
            _idle.pop().close()
        worker = _idle.pop() if _idle else _Worker()
        try:
            reply = worker.ask((function, arguments, bool(on_progress)), should_stop, on_progress)
        except BaseException:
            worker.close()
            raise
        _idle.append(worker)
    finally:
        _turn.release()
    return _value_of(reply)  # type: ignore[no-any-return]


def call_aside(
    function: Callable[..., T],
    *arguments: object,
    should_stop: ShouldStop | None = None,
    on_progress: Callable[[Any], object] | None = None,
) -> T:
    """As `call`, in a process of its own, so that it keeps no other call waiting."""
    if not command:
        return call(function, *arguments, on_progress=on_progress)
    with contextlib.closing(_Worker()) as worker:
        reply = worker.ask((function, arguments, bool(on_progress)), should_stop, on_progress)
    return _value_of(reply)  # type: ignore[no-any-return]


def _value_of(reply: _Reply) -> Any:
    kind, value = reply
    if kind == "error":
        raise value
    return value


@atexit.register
def close() -> None:
    """End the worker if it is idle. The next call starts another."""
    with contextlib.suppress(IndexError):
        _idle.pop().close()


class _Worker:
    def __init__(self) -> None:
        self._ending = contextlib.ExitStack()
        self.process = self._start(*command, *map(os.path.abspath, sys.path))
        # In a native call the worker cannot notice that this process was killed.
        if sys.platform == "win32":
            self._ending.callback(_tie_to_this_process(self.process.pid).Close)
        else:
            self._start("/bin/sh", "-c", f"read line; kill -KILL {self.process.pid}")

    def _start(self, *arguments: str) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen(
            arguments,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # Ctrl+C is for the caller alone.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._ending.enter_context(process)
        self._ending.callback(process.kill)
        return process

    def ask(self, request: object, should_stop: ShouldStop | None, on_progress: Any) -> _Reply:
        replies = queue.SimpleQueue[_Reply]()
        # A thread waits on the pipes, since Windows cannot do so with a timeout.
        threading.Thread(target=self._exchange, args=(request, replies.put), daemon=True).start()
        while True:
            raise_if_stopped(should_stop)
            try:
                kind, value = replies.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except queue.Empty:
                continue
            if kind == "lost":
                raise WorkerDied from value
            if kind != "progress":
                return kind, value
            on_progress(value)

    def _exchange(self, request: object, hear: Callable[[_Reply], None]) -> None:
        try:
            assert self.process.stdin is not None is not self.process.stdout
            _send(self.process.stdin, request)
            while (reply := pickle.load(self.process.stdout))[0] == "progress":
                hear(reply)
        except Exception as error:
            reply = "lost", error
        hear(reply)

    def close(self) -> None:
        with contextlib.suppress(OSError):  # a request that was cut off cannot be flushed
            self._ending.close()


if sys.platform == "win32":

    def _tie_to_this_process(pid: int) -> Any:
        """Put a process in a job that Windows ends when this one's handle to it closes."""
        kernel, handle = ctypes.WinDLL("kernel32"), ctypes.c_void_p
        limits = (ctypes.c_uint32 * 36)()  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION
        limits[4] = 0x2000  # JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
        job = kernel.CreateJobObjectW(None, None)
        kernel.SetInformationJobObject(handle(job), 9, limits, ctypes.sizeof(limits))
        process = kernel.OpenProcess(0x101, False, pid)  # to set its quota, and to end it
        kernel.AssignProcessToJobObject(handle(job), handle(process))
        kernel.CloseHandle(handle(process))
        return subprocess.Handle(job)  # type: ignore[attr-defined]


def serve() -> None:
    """The worker's side: answer calls until the caller goes."""
    requests, replies = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not pass for a reply
    with contextlib.suppress(EOFError):
        while True:
            _send(replies, _outcome(replies, *pickle.load(requests)))


def _outcome(replies: IO[bytes], function: Any, arguments: Any, reports: bool) -> _Reply:
    keywords = {"on_progress": lambda value: _send(replies, ("progress", value))} if reports else {}
    try:
        return "result", function(*arguments, **keywords)
    except Exception as error:
        error.add_note(f"In the worker process:\n{traceback.format_exc()}")
        return "error", error


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe, protocol=5)  # which writes arrays without copying them
    pipe.flush()
