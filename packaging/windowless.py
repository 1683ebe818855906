"""Run a program that has no console, so that a failure is still shown and logged.

Standard library only: what failed may be the import of the program itself.
"""

import contextlib
import ctypes
import io
import os
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

_MOST_LINES_SHOWN = 12


def message_box(text: str) -> None:
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, "TMTP Desktop", 0x10)  # MB_ICONERROR


def run_without_console(main: Callable[[], int], show: Callable[[str], None] = message_box) -> int:
    """Standard error goes to a log. If `main` fails, the end of that log is shown."""
    with _open_log() as log, contextlib.redirect_stderr(log):
        start = log.tell()
        try:
            status = main()
        except SystemExit as exit_:
            status = int(bool(exit_.code))
        except Exception:
            traceback.print_exc()
            status = 1
        log.seek(start)
        if status and (lines := log.read().splitlines()[-_MOST_LINES_SHOWN:]):
            where = f"\n\nThis is also in {log.name}" if hasattr(log, "name") else ""
            show("\n".join(["The program could not go on.", "", *lines]) + where)
        return status


def _open_log() -> TextIO:
    """In the folder that `gui.storage` names. It only grows when something goes wrong."""
    home = os.environ.get("TMTP_HOME") or Path(os.environ.get("LOCALAPPDATA", ""), "tmtp-desktop")
    try:
        Path(home).mkdir(parents=True, exist_ok=True)
        log = Path(home, "output.log").open("a+", 1, "utf-8", "backslashreplace")  # noqa: SIM115
    except OSError:
        return io.StringIO()
    return log
