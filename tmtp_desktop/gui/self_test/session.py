"""Open the real window, solve, replay, save and reopen. Then try the libraries."""

import contextlib
import importlib
import os
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from types import TracebackType
from typing import Any

from PySide6.QtCore import QBuffer, QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from tmtp_desktop import worker
from tmtp_desktop.analysis.explanation import headline
from tmtp_desktop.formats.atomic import replacing
from tmtp_desktop.formats.files import load
from tmtp_desktop.gui.display import start_qt
from tmtp_desktop.gui.help.about import AboutDialog
from tmtp_desktop.gui.help.manual import Manual
from tmtp_desktop.gui.help.pages import GUIDE
from tmtp_desktop.gui.results.tradeoff_chart import TradeoffChart
from tmtp_desktop.gui.self_test.libraries import JOBS
from tmtp_desktop.gui.solving import State
from tmtp_desktop.gui.storage import HOME_VARIABLE
from tmtp_desktop.gui.window.main_window import MainWindow
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted
from tmtp_desktop.resources import PAPER_EXAMPLE
from tmtp_desktop.solver.solution import Solution, Status
from tmtp_desktop.solver.step import Phase

_WINDOW_SIZE = 1366, 768
_MOST_STEPS_REPLAYED = 40
# Time for arrows to be drawn, and for the advice on a small problem to arrive.
_PICTURE_MILLISECONDS = 1200


class _Failed(Exception):
    pass


def run_self_test(
    path: Path | None = None, screenshot: Path | None = None, **load_options: Any
) -> int:
    """Print each stage, and return the exit status: 0, 1 for a fault or 3 for no plan.

    Needs no display, and leaves the user's files and settings alone. Raises `InputError`.
    """
    problem = load(path or PAPER_EXAMPLE, **load_options)
    for notice in problem.notices:
        print(notice, file=sys.stderr)
    start_qt(display_needed=False)
    with _own_home() as home:
        test = _SelfTest(home)
        try:
            solution = test.run(problem, screenshot)
            _try_libraries(home)
        except _Failed as failure:
            print(f"The self-test failed: {failure}", file=sys.stderr)
            return 1
    print("The self-test passed.")
    return 0 if solution.status is Status.OPTIMAL else 3


def _try_libraries(folder: Path) -> None:
    for name, job in JOBS.items():
        try:
            is_right = job(folder)
        except Exception as error:
            raise _Failed(f"{name} did not work.\n{traceback.format_exc()}") from error
        _require(is_right, f"{name} gave a wrong result.")
        print(f"Tried {name}.")


@contextlib.contextmanager
def _own_home() -> Iterator[Path]:
    """With an empty cache too, or the roads would not be read."""
    previous = {name: os.environ.get(name, "") for name in (HOME_VARIABLE, "TMTP_CACHE")}
    with tempfile.TemporaryDirectory(prefix="tmtp-") as folder:
        os.environ.update(dict.fromkeys(previous, folder))
        worker.close()  # which would keep the folders that it began with
        try:
            yield Path(folder)
        finally:
            worker.close()
            os.environ.update(previous)


class _SelfTest:
    def __init__(self, folder: Path) -> None:
        self._path = folder / "self-test.tmtp"
        self._faults: list[BaseException] = []
        self._window = MainWindow()

    def run(self, problem: Problem, screenshot: Path | None) -> Solution:
        # Qt hands an exception in a slot or a paint event to this hook, and carries on.
        hook, sys.excepthook = sys.excepthook, self._note_fault
        try:
            self._open(problem)
            solution = self._solve()
            self._replay(solution)
            if screenshot is not None:
                self._take_picture(solution, screenshot)
            self._draw_the_rest()
            self._save_and_reopen(problem)
            return solution
        finally:
            self._window.document.undo_stack.setClean()  # nobody is there to answer a question
            self._window.close()
            self._window.deleteLater()
            sys.excepthook = hook

    def _open(self, problem: Problem) -> None:
        window = self._window
        window.showNormal()
        window.resize(*_WINDOW_SIZE)
        window.document.replace(problem, name=problem.title or "Self-test", modified=True)
        self._settle()
        _require(window.isVisible(), "the window did not open.")
        _require(GUIDE.is_file(), "the user guide is missing.")
        print(f"Opened the window ({QApplication.platformName()}).")

    def _solve(self) -> Solution:
        solver = self._window.solver
        solver.solve()
        self._wait_until(lambda: not solver.is_running)
        if solver.state in (State.REFUSED, State.FAILED):
            raise InputError(solver.reason)
        if solver.solution is None:
            raise _Failed("the solver gave no answer.")
        print(f"Solved. {headline(solver.solution)}")
        return solver.solution

    def _replay(self, solution: Solution) -> None:
        count = len(solution.steps)
        shown = range(count - 1, -1, -max(1, count // _MOST_STEPS_REPLAYED))[::-1]
        for index in shown:
            self._window.trace.go_to(index)
            self._settle()
        print(f"Replayed {len(shown):,} of {counted(count, 'step')}.")

    def _take_picture(self, solution: Solution, path: Path) -> None:
        loops = (at for at, step in enumerate(solution.steps) if step.phase is Phase.IMPROVE)
        if (first_loop := next(loops, None)) is not None:
            self._window.trace.go_to(first_loop)
        self._settle(_PICTURE_MILLISECONDS)
        self._window.grab().save(picture := QBuffer(), "PNG")  # Qt may not tell of a full disk
        with replacing(path) as temporary:
            temporary.write_bytes(picture.data().data())
        print(f"Wrote {path}")

    def _draw_the_rest(self) -> None:
        """These are imported late, so nothing else would show that a bundle lacks them."""
        window = self._window
        for tabs in (window.editor.tabs, window.results):
            for tab in filter(tabs.isTabVisible, range(tabs.count())):
                tabs.setCurrentIndex(tab)
                self._settle()
        importlib.import_module("tmtp_desktop.gui.importing.dialog")
        for part in (Manual(window), AboutDialog(window), TradeoffChart()):
            part.grab()
            part.deleteLater()
        self._settle()
        print("Drew every tab, and the help.")

    def _save_and_reopen(self, problem: Problem) -> None:
        files, document = self._window.files, self._window.document
        _require(files.save_to(self._path), "the problem could not be saved.")
        files.new()
        _require(files.open(self._path), "the saved problem could not be opened.")
        self._settle()
        _require(document.problem == problem, "the saved problem came back changed.")
        print("Saved and reopened.")

    def _wait_until(self, is_done: Callable[[], bool]) -> None:
        self._settle()
        while not is_done():
            self._settle()

    def _settle(self, milliseconds: int = 10) -> None:
        """Let the window paint, and fail on any fault so far."""
        loop = QEventLoop()
        QTimer.singleShot(milliseconds, loop.quit)
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        if self._faults:
            raise _Failed("".join(traceback.format_exception(self._faults[0])))

    def _note_fault(
        self, _kind: type[BaseException], error: BaseException, _trace: TracebackType | None
    ) -> None:
        self._faults.append(error)


def _require(condition: bool, complaint: str) -> None:
    if not condition:
        raise _Failed(complaint)
