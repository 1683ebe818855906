"""Undo and Redo. Qt's own actions would take an `&` in a user's name for a shortcut mark."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence, QUndoStack

from tmtp_desktop.gui.widgets.actions import Keys, make_action
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text

_Key = QKeySequence.StandardKey


class HistoryCommands(QObject):
    def __init__(self, stack: QUndoStack, commit_typing: Callable[[], object]) -> None:
        super().__init__(stack)
        self._commit_typing = commit_typing
        self.undo = self._action("Undo", "Take back the last change", stack.undo, _Key.Undo)
        self.redo = self._action(
            "Redo", "Make the change again", stack.redo, "Ctrl+Y", _Key.Redo, "Ctrl+Shift+Z"
        )
        stack.canUndoChanged.connect(self.undo.setEnabled)
        stack.canRedoChanged.connect(self.redo.setEnabled)
        stack.undoTextChanged.connect(self._name_undo)
        stack.redoTextChanged.connect(self._name_redo)

    def _action(self, verb: str, tip: str, move: Callable[[], None], *keys: Keys) -> QAction:
        def perform() -> None:
            self._commit_typing()
            move()

        action = make_action(self, f"&{verb}", tip, perform, keys=keys, icon_name=verb.lower())
        action.setIconText(verb)
        action.setPriority(QAction.Priority.LowPriority)  # no word, so the toolbar fits 960 pixels
        action.setEnabled(False)
        return action

    def _name_undo(self, change: str) -> None:
        self.undo.setText(f"&Undo {plain_menu_text(change)}".rstrip())

    def _name_redo(self, change: str) -> None:
        self.redo.setText(f"&Redo {plain_menu_text(change)}".rstrip())
