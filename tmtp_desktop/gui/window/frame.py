"""What a window does besides holding the parts: its own commands, title, size, status and drops."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QDropEvent, QKeySequence, QUndoGroup, QUndoStack
from PySide6.QtWidgets import QApplication, QLabel, QMainWindow, QToolBar, QWidget

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.files.controller import blank_problem
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.tasks import RightOfWay, when_free
from tmtp_desktop.gui.widgets.actions import Keys, make_action
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text
from tmtp_desktop.model.text import counted

_GEOMETRY_KEY = "layout/window"
_LARGEST_FIRST_SIZE = 1500, 940
_MESSAGE_MILLISECONDS = 8000
_Key = QKeySequence.StandardKey


class Frame(QMainWindow):
    file_dropped = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.installEventFilter(RightOfWay(self))
        self.document = Document(blank_problem(), self)
        self.toolbar = QToolBar("Toolbar", movable=False, iconSize=QSize(18, 18))
        self.toolbar.toggleViewAction().setVisible(False)
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.addToolBar(self.toolbar)
        self._size_label = QLabel(margin=2)
        self.statusBar().addPermanentWidget(self._size_label)
        for signal in (self.document.file_changed, self.document.changed):
            signal.connect(self._describe_document)
        self._describe_document()
        geometry = settings().value(_GEOMETRY_KEY)
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.take_first_size()

    def show_message(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)

    def take_first_size(self) -> None:
        if self.isMaximized() or self.isFullScreen():
            return
        room, (width, height) = self.screen().availableSize(), _LARGEST_FIRST_SIZE
        self.resize(min(width, room.width()), min(height, room.height()))
        if room.height() < height:  # only the window manager knows what the title bar takes
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def shut_down(self) -> None:
        settings().setValue(_GEOMETRY_KEY, self.saveGeometry())
        # The stack clears itself when it is destroyed, and would tell a window that is half gone.
        self.document.undo_stack.blockSignals(True)

    def dragEnterEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        if len(urls) == 1 and urls[0].isLocalFile():
            # Accepting a move would tell a file manager to delete the file.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    dragMoveEvent = dragEnterEvent

    def dropEvent(self, event: QDropEvent) -> None:
        self.dragEnterEvent(event)
        if event.isAccepted():
            path = Path(event.mimeData().urls()[0].toLocalFile())
            # Later, since opening may ask questions, and the program dragged from waits for us.
            QTimer.singleShot(
                0, self, lambda: when_free(self, lambda: self.file_dropped.emit(path))
            )

    def _describe_document(self) -> None:
        document = self.document
        # Qt puts the modified mark in the place of [*], and reads a doubled one as text.
        self.setWindowTitle(document.name.replace("[*]", "[*][*]") + "[*]")
        self.setWindowFilePath(str(document.path or ""))
        self.setWindowModified(document.is_modified)
        counts = map(counted, document.problem.shape, ("source", "destination"))
        self._size_label.setText(", ".join(counts))


class WindowCommands(QObject):
    def __init__(
        self, window: QWidget, document: Document, commit_typing: Callable[[], object]
    ) -> None:
        super().__init__(window)
        self._document, self._commit_typing = document, commit_typing
        action, stack = partial(make_action, self), QUndoGroup(self)
        self._histories = stack
        tip = "Close this window"
        self.close = action("&Close Window", tip, window.close, keys=["Ctrl+W", _Key.Close])
        tip = "Close every window"
        self.quit = action("&Quit", tip, QApplication.closeAllWindows, keys=["Ctrl+Q", _Key.Quit])
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)
        self.undo = self._move("Undo", "Take back the last change", stack.undo, _Key.Undo)
        keys = "Ctrl+Y", _Key.Redo, "Ctrl+Shift+Z"
        self.redo = self._move("Redo", "Make the change again", stack.redo, *keys)
        stack.indexChanged.connect(self._name_moves)
        self.use_history(None)

    def use_history(self, history: QUndoStack | None) -> None:
        """Undo and Redo go through this one, or with None through the document's."""
        stack = self._document.undo_stack if history is None else history
        self._histories.addStack(stack)
        self._histories.setActiveStack(stack)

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
        stack = self._histories
        self.undo.setText(f"&Undo {plain_menu_text(stack.undoText())}".rstrip())
        self.redo.setText(f"&Redo {plain_menu_text(stack.redoText())}".rstrip())
        self.undo.setEnabled(stack.canUndo())
        self.redo.setEnabled(stack.canRedo())
