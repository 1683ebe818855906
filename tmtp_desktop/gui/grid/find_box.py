"""The box in which part of a name is typed, to find its source or destination."""

from collections.abc import Callable
from functools import lru_cache
from typing import Protocol, runtime_checkable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from tmtp_desktop.gui.widgets.icons import icon
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side

_name_index = lru_cache(maxsize=len(Side))(NameIndex)


@runtime_checkable
class Searchable(Protocol):
    """A page beside the tables that stays in front while a name is sought."""

    def show_line(self, side: Side, line: int) -> None: ...

    def search(self, text: str) -> list[tuple[str, Callable[[], None]]]:
        """Its own matches besides the lines: each in words, and what shows it."""


def matching_lines(problem: Problem, text: str) -> list[tuple[Side, int]]:
    """Lines whose names hold `text`. Whole names come first."""
    indexes = [_name_index(problem.lines(side).names) for side in Side]
    whole = [index.find(text) for index in indexes]
    matches = [(side, line) for side in Side for line in indexes[side].containing(text)]
    return sorted(matches, key=lambda match: match[1] != whole[match[0]])


class FindBox(QLineEdit):
    sought = Signal(str, int)
    """The text, and which match to show. The number wraps round."""
    left = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, placeholderText="Find a name", clearButtonEnabled=True)
        self.setAccessibleName("Find a name")
        self.setToolTip("Enter goes to the next match, and Esc ends the search")
        self.addAction(icon("find"), QLineEdit.ActionPosition.LeadingPosition)
        self.setFixedWidth(9 * self.fontMetrics().height())
        self._match = 0
        self.textChanged.connect(self._seek_first)

    def start(self) -> None:
        self.setFocus()
        self.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._match += -1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            self.sought.emit(self.text(), self._match)
        elif event.key() == Qt.Key.Key_Escape:
            self.clear()
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def _seek_first(self, text: str) -> None:
        self._match = 0
        self.sought.emit(text, 0)
