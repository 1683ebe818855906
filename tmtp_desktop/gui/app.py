"""Start the program, and run until its last window closes."""

import contextlib
import gc
import signal
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def run(path: Path | None = None, **load_options: Any) -> int:
    """Open the window on `path`, and return the exit status. With no display: `InputError`."""
    with _making_lasting_objects():
        from PySide6.QtCore import QTimer

        from tmtp_desktop.gui.display import start_qt
        from tmtp_desktop.gui.faults import FaultReporter
        from tmtp_desktop.gui.windows import Windows

        application, windows = start_qt(), Windows()
        first = windows.add()
    # Python hears Ctrl+C only while it runs, not while Qt waits. Unsaved work can be recovered.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "darwin":  # elsewhere the filter would slow every event for nothing
        application.installEventFilter(windows)
    QTimer.singleShot(0, first, lambda: windows.start(first, path, **load_options))
    with FaultReporter():
        return application.exec()


@contextlib.contextmanager
def _making_lasting_objects() -> Iterator[None]:
    """Searching modules and classes for garbage finds none, and would slow the start by a tenth."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
