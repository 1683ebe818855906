"""The commands that belong to no part: the window's own, and the history's."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.widgets.actions import Keys, make_action
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text

_Key = QKeySequence.StandardKey


class WindowCommands(QObject):
    def __init__(
        self, window: QWidget, document: Document, commit_typing: Callable[[], object]
    ) -> None:
        super().__init__(window)
        self._document, self._commit_typing = document, commit_typing
        action, stack = partial(make_action, self), document.undo_stack
        tip = "Close this window"
        self.close = action("&Close Window", tip, window.close, keys=["Ctrl+W", _Key.Close])
        tip = "Close every window"
        self.quit = action("&Quit", tip, QApplication.closeAllWindows, keys=["Ctrl+Q", _Key.Quit])
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)
        self.undo = self._move("Undo", "Take back the last change", stack.undo, _Key.Undo)
        keys = "Ctrl+Y", _Key.Redo, "Ctrl+Shift+Z"
        self.redo = self._move("Redo", "Make the change again", stack.redo, *keys)
        stack.indexChanged.connect(self._name_moves)
        self._name_moves()

    def _move(self, verb: str, tip: str, move: Callable[[], None], *keys: Keys) -> QAction:
        def perform() -> None:
            self._commit_typing()
            move()

        action = make_action(self, f"&{verb}", tip, perform, keys=keys, icon_name=verb.lower())
        action.setIconText(verb)
        action.setPriority(QAction.Priority.LowPriority)  # no word, so the toolbar fits 960 pixels
        return action

    def _name_moves(self) -> None:
        """Qt's own actions would take an `&` in a user's name for a shortcut mark."""
        stack = self._document.undo_stack
        self.undo.setText(f"&Undo {plain_menu_text(stack.undoText())}".rstrip())
        self.redo.setText(f"&Redo {plain_menu_text(stack.redoText())}".rstrip())
        self.undo.setEnabled(stack.canUndo())
        self.redo.setEnabled(stack.canRedo())
