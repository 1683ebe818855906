"""Run the program, type one time into each of its windows, say "ready" and wait to be killed.

Usage: FILE edit|save TIME... With `save`, the save hangs when half of the file is written.
"""

import os
import sys
import time
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest

from tests.gui.user import pick, type_in_cell
from tmtp_desktop.gui import app
from tmtp_desktop.gui.display import start_qt
from tmtp_desktop.gui.window.main_window import MainWindow

LONGEST_LIFE = 60


def wait_until(is_done):
    while not is_done():
        QTest.qWait(10)
        time.sleep(0.01)


def windows():
    return [each for each in start_qt().topLevelWidgets() if isinstance(each, MainWindow)]


def hang_when_saving_beside(path, has_copy):
    fsync = os.fsync

    def hang(descriptor):
        written = os.fstat(descriptor)
        if not any(os.path.samestat(written, each.stat()) for each in path.parent.iterdir()):
            return fsync(descriptor)
        os.ftruncate(descriptor, written.st_size // 2)
        while not has_copy():
            time.sleep(0.01)
        print("ready", flush=True)
        return time.sleep(LONGEST_LIFE)

    os.fsync = hang


def use(path, ending, times):
    def has_copies():
        return all(copy.exists() for copy in copies)

    (first,) = windows()
    for _ in times[1:]:
        pick(first, "File", "New Window")
    for window, text in zip(windows(), times, strict=True):
        if window is not first:
            window.files.open(path)
        type_in_cell(window, (1, 1), text)
    copies = [window.files.autosave.copy.problem_path for window in windows()]
    if ending == "save":
        hang_when_saving_beside(path, has_copies)
        pick(first, "File", "Save")
    else:
        wait_until(has_copies)
        print("ready", flush=True)


def give_up(*fault):
    sys.__excepthook__(*fault)
    os._exit(1)


def main(name, ending, *times):
    def start_when_open():
        if windows()[0].document.path:
            timer.stop()
            sys.excepthook = give_up  # the program's own hook would wait for a click
            use(Path(name), ending, times)

    timer = QTimer(start_qt(), interval=10)
    timer.timeout.connect(start_when_open)
    timer.start()
    QTimer.singleShot(LONGEST_LIFE * 1000, lambda: os._exit(1))
    app.run(Path(name))


if __name__ == "__main__":
    main(*sys.argv[1:])
