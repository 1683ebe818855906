"""Someone who works in a `ProblemEditor` with real keys and clicks, and reads what it shows."""

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.user import plain
from tmtp_desktop.model.problem import Problem

NO_KEY = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
CONTROL = Qt.KeyboardModifier.ControlModifier
LEFT = Qt.MouseButton.LeftButton


def small(**changes):
    """Rows 1 and 2 are sources, 3 is Relation and 4 Demand. Columns 4 and 5 are their like."""
    given = {
        "times": [[1, 2, 3], [4, 5, 6]],
        "supply": [30, 40],
        "demand": [10, 20, 40],
        "source_names": ["North", "South"],
        "destination_names": ["Ash", "Birch", "Cedar"],
        "time_unit": "h",
    }
    return Problem.from_arrays(**given | changes)


def blank():
    return Problem.from_arrays(np.full((3, 4), np.nan), np.full(3, np.nan), np.full(4, np.nan))


def large(side=200):
    times = np.random.default_rng(1).integers(1, 1000, (side, side))
    return Problem.from_arrays(times, np.full(side, 5), np.full(side, 5))


def cells(values):
    """An array as lists, with None for NaN, so that it can be compared."""
    return np.where(np.isnan(values), None, values).tolist()


class Planner:
    def __init__(self, qtbot, document, editor):
        self._qtbot, self.document, self.editor = qtbot, document, editor

    @property
    def problem(self):
        return self.document.problem

    @property
    def times(self):
        return cells(self.problem.times)

    @property
    def view(self):
        return self.editor.tabs.view

    @property
    def page(self):
        return self.editor.tabs.plan_page

    @property
    def status(self):
        return self.editor.status_line.shown.text

    @property
    def steps(self):
        """How many steps Undo would take back."""
        return self.document.undo_stack.index()

    def undo(self):
        self.document.undo_stack.undo()

    def look(self, row, column):
        return self.view.grid_model.look((row, column))

    def row(self, row):
        model = self.view.model()
        return [model.index(row, column).data() for column in range(model.columnCount())]

    def point(self, row, column):
        rect = self.view.visualRect(self.view.model().index(row, column))
        return QPoint(rect.left() + 5, rect.center().y())

    def click(self, row, column, modifier=NO_KEY):
        QTest.mouseClick(self.view.viewport(), LEFT, modifier, self.point(row, column))

    def click_on(self, button):
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))

    def select(self, first, last):
        self.click(*first)
        self.click(*last, SHIFT)

    def press(self, *keys):
        for key in keys:
            chord = QKeySequence(key)[0]
            QTest.keyClick(QApplication.focusWidget(), chord.key(), chord.keyboardModifiers())

    def type(self, text):
        for character in text:
            if character in "\t\n":
                self.press("Tab" if character == "\t" else "Return")
            else:
                QTest.keyClicks(QApplication.focusWidget(), character)

    def enter(self, row, column, text):
        self.click(row, column)
        self.type(f"{text}\n")

    def choose(self, *labels):
        """Trigger an item of the Edit, Problem or View menu, or of a submenu."""
        editor = self.editor
        items = [*editor.edit_actions, *editor.problem_actions, *editor.view_actions]
        for label in labels:
            (action,) = (each for each in items if each and plain(each.text()).startswith(label))
            assert action.isEnabled(), label
            items = action.menu().actions() if action.menu() else []
        action.trigger()
        self.wait()

    def copy(self):
        self.press("Ctrl+C")
        self.wait()
        return QApplication.clipboard().text()

    def paste(self, text, at=None):
        if at is not None:
            self.click(*at)
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")
        self.wait()

    def wait(self):
        if self.editor.runner.is_busy:
            self._qtbot.waitUntil(lambda: not self.editor.runner.is_busy, timeout=30_000)
