"""When the program itself is at fault: write a log, say so, and keep running."""

import contextlib
import platform
import sys
import threading
import time
import traceback
from pathlib import Path
from types import TracebackType
from typing import Self

from PySide6.QtCore import QObject, Qt, Signal, qVersion
from PySide6.QtWidgets import QApplication, QMessageBox

from tmtp_desktop.gui.storage import data_folder
from tmtp_desktop.gui.widgets.plain_text import plain_message_box
from tmtp_desktop.version import __version__

_LONGEST_LOG = 1_000_000
# A fault in painting comes back as soon as its dialog closes, and would leave no time to save.
_QUIET_SECONDS = 15


def log_path() -> Path:
    return data_folder() / "errors.log"


class FaultReporter(QObject):
    """Inside its `with` block, it hears every exception that nothing else caught."""

    _raised = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self._box: QMessageBox | None = None
        self._reports: set[str] = set()
        self._quiet_since = -float(_QUIET_SECONDS)
        # Queued, because the fault may be on another thread or in the middle of painting.
        self._raised.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def __enter__(self) -> Self:
        self._hooks = sys.excepthook, threading.excepthook
        sys.excepthook = self._hear
        threading.excepthook = lambda fault: self._hear(*fault[:3])
        return self

    def __exit__(self, *_: object) -> None:
        sys.excepthook, threading.excepthook = self._hooks
        if self._box is not None:  # it may go with this object, and PySide 6.9 would then crash
            self._box.destroyed.disconnect(self._closed)
            self._box.close()

    def _hear(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        report = "".join(traceback.format_exception(kind, error, trace))
        is_quiet = self._box is not None or time.monotonic() - self._quiet_since < _QUIET_SECONDS
        if report in self._reports and is_quiet:
            return
        self._reports.add(report)
        self._quiet_since = time.monotonic()  # it may come again before its box is open
        cause = "ran out of memory" if issubclass(kind, MemoryError) else "met a fault of its own"
        text = (
            f"The program {cause}, and the last thing it did may not have finished.\n\n"
            "Your problem is still open. Save it, then start the program again."
        )
        with contextlib.suppress(OSError):
            _append_to_log(report)
            text += f"\n\nThe details are in {log_path()}"
        self._raised.emit(text, report)

    def _tell(self, text: str, report: str) -> None:
        if self._box is None:
            parent, icon = QApplication.activeWindow(), QMessageBox.Icon.Critical
            self._box = plain_message_box(parent, icon, "Unexpected Error", text)
            self._box.setDetailedText(report)
            self._box.setEscapeButton(self._box.addButton(QMessageBox.StandardButton.Ok))
            self._box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            self._box.destroyed.connect(self._closed)
            self._box.open()

    def _closed(self) -> None:
        self._box, self._quiet_since = None, time.monotonic()


def _append_to_log(report: str) -> None:
    path = log_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and path.stat().st_size > _LONGEST_LOG:
        path.replace(path.with_suffix(".old.log"))
    heading = (
        f"{time.strftime('%Y-%m-%d %H:%M:%S')}  version {__version__}, "
        f"Python {platform.python_version()}, Qt {qVersion()}, {platform.platform()}"
    )
    with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
        log.write(f"{heading}\n{report}\n")
