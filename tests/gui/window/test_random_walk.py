"""A seeded walk through the real window. Whatever is in a menu or on offer joins it unasked.

A fault that would be logged fails the test, as any exception in Qt's loop does. A new feature adds
a problem that uses it to `PROBLEMS`, and its gestures to `Walker.MOVES`.
"""

import os
import random
from dataclasses import replace

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QMenu, QPushButton, QRadioButton

from benchmarks.families import clustered
from tests.gui.user import menus, plain, type_in_cell
from tests.roads.islands import islands
from tmtp_desktop import Problem, load, save
from tmtp_desktop.gui.solving import State
from tmtp_desktop.gui.tasks import TaskRunner
from tmtp_desktop.gui.widgets.progress import ProgressDialog
from tmtp_desktop.resources import EXAMPLES

WALKS = int(os.environ.get("TMTP_WALKS", 1))
"""For each problem. Set more to look for faults."""
STEPS = 25
PROBLEMS = {
    "paper": load(EXAMPLES / "paper.tmtp"),
    "exercise": replace(load(EXAMPLES / "paper.tmtp"), is_exercise=True),
    "roads": load(EXAMPLES / "river_towns.tmtp"),
    "ferries": islands,
    "long": clustered(4, 30).problem(),
    "short": Problem.from_arrays([[1, 2]], [10], [10, 10], ["<="]),
    "ranges": Problem.from_arrays(
        [[1, 2]], [10], [9, 9], ["<="], ["between"] * 2, demand_least=[2, 2], shortage="share"
    ),
    "fleet": Problem.from_arrays(
        [[10, 20, 30], [25, 15, 10]],
        [40, 30],
        [20, 25, 10],
        ["<=", "<="],
        vehicle_loads=[10, 15],
        vehicles=[2, 1],
        due=[None, 90, None],
        time_unit="min",
        starts_at="2027-03-01T06:00",
    ),
}
# These leave the problem or the window.
MENUS_LEFT_OUT = ("File", "Help")
ENTRIES = ("0", "3", "12", "45", "1.5", "<=30", ">=5", "5-20", "-", "Ouani")
DRAWING_KEYS = ("Up", "Down", "Left", "Right", "Space", "Space", "H", "Return", "Backspace", "Esc")


class Walker:
    MOVES = ("pick_command", "pick_command", "press_button", "press_button", "type", "show_tab")
    MOVES += ("draw",)

    def __init__(self, window, seed):
        self.window, self.random = window, random.Random(seed)

    def step(self):
        getattr(self, self.random.choice(self.MOVES))()

    def pick_command(self):
        tops = list(self.window.menuBar().actions())
        kept = [QMenu.menuInAction(top) for top in tops if plain(top.text()) not in MENUS_LEFT_OUT]
        actions = [action for top in kept for menu in menus(top) for action in menu.actions()]
        offered = [
            each for each in actions if each.text() and each.isEnabled() and each.isVisible()
        ]
        self._told(self.random.choice(offered)).trigger()

    def press_button(self):
        buttons = [
            b for kind in (QPushButton, QRadioButton) for b in self.window.findChildren(kind)
        ]
        if offered := [each for each in buttons if each.isVisible() and each.isEnabled()]:
            self._told(self.random.choice(offered)).click()

    def type(self):
        editor = self.window.editor
        editor.tabs.setCurrentIndex(0)
        model = editor.tabs.view.model()
        cell = self.random.randrange(model.rowCount()), self.random.randrange(model.columnCount())
        entry = self.random.choice(ENTRIES)
        print(f"Type {entry} in {cell}")
        self.window.activateWindow()
        QApplication.processEvents()
        type_in_cell(self.window, cell, entry)

    def draw(self):
        if self.window.trace.commands.draw.isEnabled():
            self._told(self.window.trace.commands.draw).trigger()
        if page := self.window.trace.drawing:
            for _ in range(6):
                key = self.random.choice(DRAWING_KEYS)
                print(key)
                QTest.keySequence(page.board, QKeySequence(key))
                if self.window.trace.drawing is None:
                    return

    def show_tab(self):
        tabs = self.random.choice([self.window.results, self.window.editor.tabs])
        tabs.setCurrentIndex(self.random.choice([*filter(tabs.isTabVisible, range(tabs.count()))]))

    def _told(self, control):
        print(plain(control.text()))  # shown if the test fails
        return control


@pytest.fixture
def dialogs_are_dismissed(user):
    def dismiss():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QDialog) and not isinstance(dialog, ProgressDialog):
            QDialog.reject(dialog)

    user.leave()
    timer = QTimer(interval=5, timeout=dismiss)
    timer.start()
    yield
    timer.stop()


def settle(qtbot, window):
    """Wait for all work, so that a seed always meets the same offers."""

    def is_still():
        is_busy = any(runner.is_running for runner in window.findChildren(TaskRunner))
        return not is_busy and window.solver.state is not State.WAITING

    for _ in range(2):  # one task's end may start the next
        qtbot.wait(1)
        qtbot.waitUntil(is_still, timeout=120_000)


@pytest.mark.usefixtures("dialogs_are_dismissed")
@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("seed", range(WALKS))
def test_no_walk_meets_a_fault_and_all_of_it_saves_and_undoes(qtbot, windows, tmp_path, name, seed):
    problem = PROBLEMS[name](tmp_path) if callable(PROBLEMS[name]) else PROBLEMS[name]
    save(problem, path := tmp_path / "walk.tmtp")
    windows.start(window := windows.add(), path)
    document, walker = window.document, Walker(window, f"{name} {seed}")
    for _ in range(STEPS):
        settle(qtbot, window)
        walker.step()
    window.editor.commit_editor()
    window.solver.solve(deadline=window.solver.deadline)
    settle(qtbot, window)

    assert window.files.save()
    windows.start(other := windows.add(), path)
    settle(qtbot, other)
    assert other.document.problem == document.problem
    if window.solver.solution and not window.solver.is_outdated:
        before, after = (each.solver.solution.to_dict() for each in (window, other))
        assert after | {"proof": None} == before | {"proof": None}  # another group may prove it

    document.undo_stack.setIndex(0)
    settle(qtbot, window)
    assert document.problem == problem
