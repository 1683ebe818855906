"""Start the program, and run until its last window closes."""

import gc
import signal
import sys
from pathlib import Path
from typing import Any


def run(path: Path | None = None, **load_options: Any) -> int:
    """Open the window on `path`, and return the exit status. With no display: `InputError`."""
    # Modules and classes are never garbage. Searching them would slow the start by a tenth, and
    # lengthen every later pause for collection.
    gc.disable()
    from PySide6.QtCore import QTimer

    from tmtp_desktop.gui.display import start_qt
    from tmtp_desktop.gui.faults import FaultReporter
    from tmtp_desktop.gui.window.windows import Windows

    gc.freeze()
    gc.enable()

    application = start_qt()
    # Python hears Ctrl+C only while it runs, not while Qt waits. Unsaved work can be recovered.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with FaultReporter():
        windows = Windows()
        if sys.platform == "darwin":  # elsewhere the filter would slow every event for nothing
            application.installEventFilter(windows)
        first = windows.add()
        QTimer.singleShot(0, first, lambda: windows.start(first, path, **load_options))
        return application.exec()
