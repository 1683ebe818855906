"""How long the window ever keeps the user waiting. It needs no display, but uses one if it can.

A timer asks to run every millisecond, and the longest gap between two of its runs is the stall.
The processor time of the whole program in a gap is shown too: other programs cannot inflate it.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.families import clustered
from benchmarks.measuring import milliseconds, print_table
from tmtp_desktop.gui.display import start_qt
from tmtp_desktop.gui.grid.cells import Address, Part
from tmtp_desktop.gui.storage import HOME_VARIABLE
from tmtp_desktop.gui.tasks import Task
from tmtp_desktop.gui.window.main_window import MainWindow
from tmtp_desktop.model.edits import SetCells
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side

SIZE = 2000
EDITED_SHAPES = (SIZE, SIZE), (100, 50_000)
MOVES = 40
STARTS = 7

Script = Iterator[None]
"""Acts as a user would. The event loop runs at each `yield`."""

_UNTIL_VISIBLE = """
import os, time
from PySide6.QtCore import QTimer
def look():
    if any(window.isExposed() for window in application.topLevelWindows()):
        print(time.process_time(), flush=True)
        os._exit(0)
timer = QTimer(interval=1, timeout=look)
timer.start()
"""
_EMPTY_WINDOW = f"""
import numpy
from PySide6.QtWidgets import QApplication, QMainWindow
application = QApplication([])
{_UNTIL_VISIBLE}
window = QMainWindow()
window.resize(1366, 768)
window.show()
application.exec()
"""
_OUR_WINDOW = f"""
from tmtp_desktop.cli import main
from tmtp_desktop.gui.display import start_qt
application = start_qt()
{_UNTIL_VISIBLE}
main([])
"""


class Seconds(NamedTuple):
    clock: float
    processor: float

    @classmethod
    def now(cls) -> "Seconds":
        return cls(time.perf_counter(), time.process_time())

    def elapsed(self) -> "Seconds":
        return Seconds(time.perf_counter() - self.clock, time.process_time() - self.processor)


def longest(spans: list[Seconds]) -> Seconds:
    return Seconds(*map(max, zip(*spans, strict=True)))


def longest_stall(script: Script) -> Seconds:
    loop, gaps, last, ended = QEventLoop(), list[Seconds](), Seconds.now(), object()

    def tick() -> None:
        nonlocal last
        gaps.append(last.elapsed())
        last = Seconds.now()
        if next(script, ended) is ended:
            loop.quit()

    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return longest(gaps)


def until(is_done: Callable[[], bool]) -> Script:
    yield
    while not is_done():
        yield


def pause(seconds: float = 0.03) -> Script:
    end = time.perf_counter() + seconds
    return until(lambda: time.perf_counter() > end)


def showing(window: MainWindow, problem: Problem) -> Script:
    window.document.replace(problem, name="Benchmark")
    yield from pause(0.5)


def solving(window: MainWindow) -> Script:
    """Takes in showing the answer, and the search for advice that follows it."""
    window.solver.solve()
    yield from until(lambda: not window.solver.is_running)
    assert window.solver.solution is not None
    yield from pause(3)


def scrolling(window: MainWindow, table: Table) -> Script:
    window.editor.show_table(table)
    view = window.editor.tabs.view
    for move in range(MOVES):
        for bar in (view.horizontalScrollBar(), view.verticalScrollBar()):
            bar.setValue(bar.maximum() * move // MOVES)
        yield from pause()


def selecting_all(window: MainWindow) -> Script:
    window.editor.show_table(Table.TIMES)
    yield from pause()
    window.editor.edit_commands.select_all.trigger()
    yield from scrolling(window, Table.TIMES)


def scrubbing(window: MainWindow) -> Script:
    assert window.solver.solution is not None
    last = len(window.solver.solution.steps) - 1
    for move in range(MOVES):
        share = move if move % 2 else MOVES - move  # long jumps both ways
        window.trace.go_to(last * share // MOVES)
        yield from pause()


def autosaving(window: MainWindow) -> Script:
    window.document.apply("Edit", SetCells(Table.TIMES, [0], [0], 1))
    yield from until(window.files.autosave.copy.problem_path.exists)


def edits(window: MainWindow) -> dict[str, list[Callable[[], object]]]:
    """Large edits, and small ones of a large problem, as the steps that a user takes."""
    editor = window.editor
    view, edit, lines = editor.tabs.view, editor.edit_commands, editor.problem_commands
    grid, model = view.grid_model.grid, view.grid_model

    def typing(cell: Address, text: str) -> list[Callable[[], object]]:
        return [partial(model.setData, model.index(*cell), text)]

    return {
        "a time": typing((1, 1), "7"),
        "a demand": typing(grid.address(Side.DESTINATIONS, 0, Part.AMOUNT), "3-9"),
        "a name": typing(grid.address(Side.DESTINATIONS, 0), "Ash"),
        "adding a destination": [lines.add[Side.DESTINATIONS].trigger],
        "deleting a source": [partial(view.go_to, (5, 5)), lines.remove[Side.SOURCES].trigger],
        "every relation": [view.selectAll, lines.relate[Side.DESTINATIONS].actions()[0].trigger],
        "deleting everything": [view.selectAll, edit.delete.trigger],
        "filling down": [view.selectAll, edit.fill_down.trigger],
        "cutting and pasting everything": [view.selectAll, edit.cut.trigger, edit.paste.trigger],
        "adding costs": [lines.toggle_table[Table.COSTS].trigger],
    }


def edit_stalls(window: MainWindow, problem: Problem) -> Iterator[tuple[str, Seconds]]:
    """For each edit, the longest stall in making it, undoing it and redoing it."""
    stack, runner = window.document.undo_stack, window.editor.runner

    def script(*acts: Callable[[], object]) -> Script:
        for act in acts:
            act()
            yield from until(lambda: not runner.is_busy)
            yield from pause(0.1)

    longest_stall(showing(window, problem))
    for name, acts in edits(window).items():
        window.editor.show_table(Table.TIMES)
        stall = longest_stall(script(*acts))
        assert stack.canUndo(), name
        yield name, longest([stall, longest_stall(script(stack.undo, stack.redo, stack.undo))])
        stack.setIndex(0)


def stop_latency(window: MainWindow, solve_seconds: float) -> Seconds:
    """From Stop to the end of the thread: the longest of ten, spread over a solve."""
    delays = []

    def script() -> Script:
        for tenth in range(10):
            window.solver.solve()
            yield from pause(solve_seconds * tenth / 10)
            asked = Seconds.now()
            window.solver.stop()
            yield from until(lambda: not any(map(Task.isRunning, window.solver.findChildren(Task))))
            delays.append(asked.elapsed())

    longest_stall(script())
    return longest(delays)


def open_window() -> MainWindow:
    window = MainWindow()
    window.solve_menu.as_i_type.setChecked(False)
    window.showNormal()
    window.resize(1366, 768)
    longest_stall(pause(0.5))
    return window


def waits() -> Iterator[tuple[str, Seconds]]:
    """What was done, and the longest wait."""
    window = open_window()
    moments: list[float] = []
    window.solver.running_changed.connect(lambda: moments.append(time.perf_counter()))
    scripts = {
        "showing the problem": showing(window, clustered(SIZE, SIZE).problem()),
        "solving": solving(window),
        "scrolling the times": scrolling(window, Table.TIMES),
        "scrolling the plan": scrolling(window, Table.PLAN),
        "selecting all, then scrolling": selecting_all(window),
        "scrubbing the replay": scrubbing(window),
    }
    for name, script in scripts.items():
        yield f"Longest stall while {name}", longest_stall(script)
    yield "From Stop until the solver has ended", stop_latency(window, moments[1] - moments[0])
    yield "Longest stall while editing and autosaving", longest_stall(autosaving(window))
    for shape in EDITED_SHAPES:
        stalls = dict(edit_stalls(window, clustered(*shape).problem()))
        worst = max(stalls, key=lambda name: stalls[name].processor)
        what = f"{len(stalls)} kinds of edit and their undo at {shape[0]:,}×{shape[1]:,}"
        yield f"Longest stall in {what} ({worst})", stalls[worst]
    window.document.undo_stack.setClean()
    window.close()


def start_up(program: str, compiled: str) -> Seconds:
    """As when installed: with the modules compiled, which a first run does into `compiled`."""
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {
            HOME_VARIABLE: home,
            "QT_QPA_PLATFORM": QApplication.platformName(),
            "PYTHONPYCACHEPREFIX": compiled,
            "PYTHONDONTWRITEBYTECODE": "",
        }
        began = time.perf_counter()
        processor = subprocess.check_output(
            [sys.executable, "-c", program], cwd=Path(__file__).parents[1], env=environment
        )
        return Seconds(time.perf_counter() - began, float(processor))


def start_ups() -> tuple[Seconds, Seconds]:
    """The medians for our window and for an empty one, started in turn."""
    with tempfile.TemporaryDirectory() as compiled:
        _first, *runs = (
            [start_up(program, compiled) for program in (_OUR_WINDOW, _EMPTY_WINDOW)]
            for _ in range(STARTS + 1)
        )
    ours, empty = (
        Seconds(*map(statistics.median, zip(*each, strict=True)))
        for each in zip(*runs, strict=True)
    )
    return ours, empty


def rows() -> Iterator[tuple[str, ...]]:
    for name, wait in waits():
        yield name, *map(milliseconds, wait)
    ratios = (f"{a / b:.2f}× ({milliseconds(a)})" for a, b in zip(*start_ups(), strict=True))
    yield "Start-up, against an empty window with numpy", *ratios


def main() -> None:
    platform = start_qt(display_needed=False).platformName()
    with tempfile.TemporaryDirectory() as home:
        os.environ[HOME_VARIABLE] = home
        title = f"The window at {SIZE}×{SIZE} ({platform})"
        print_table([title, "clock", "processor"], rows())


if __name__ == "__main__":
    main()
