"""The commands that belong to no part: the window's own, the history's, and those that import."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.tasks import exclusively
from tmtp_desktop.gui.widgets.actions import Keys, make_action
from tmtp_desktop.gui.widgets.choosing import TABLE_FILTERS, choose_to_open
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem

_Key = QKeySequence.StandardKey


class WindowCommands(QObject):
    def __init__(
        self, window: QWidget, document: Document, commit_typing: Callable[[], object]
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._commit_typing = window, document, commit_typing
        action, stack = partial(make_action, self), document.undo_stack
        tip = "Close this window"
        self.close = action("&Close Window", tip, window.close, keys=["Ctrl+W", _Key.Close])
        tip = "Close every window"
        self.quit = action("&Quit", tip, QApplication.closeAllWindows, keys=["Ctrl+Q", _Key.Quit])
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)
        self.import_amounts = [
            action(
                f"&{side.amount_noun.title()}…",
                f"Fill in the {side.amount_noun} from a list of names and amounts",
                partial(self._import_amounts, side),
            )
            for side in Side
        ]
        self.undo = self._move("Undo", "Take back the last change", stack.undo, _Key.Undo)
        keys = "Ctrl+Y", _Key.Redo, "Ctrl+Shift+Z"
        self.redo = self._move("Redo", "Make the change again", stack.redo, *keys)
        stack.indexChanged.connect(self._name_moves)
        self._name_moves()

    def import_table(self, path: Path) -> Problem | None:
        from tmtp_desktop.gui.importing.dialog import import_table  # not needed at start-up

        return import_table(path, self._window)

    @exclusively()
    def _import_amounts(self, side: Side) -> None:
        from tmtp_desktop.gui.importing.dialog import import_amounts

        self._commit_typing()
        title = f"Import {side.amount_noun.title()}"
        if path := choose_to_open(self._window, title, TABLE_FILTERS):
            import_amounts(self._document, side, path, self._window)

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
