"""What a document's window does besides holding the parts: its title, size, status and drops."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QLabel, QMainWindow, QToolBar

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.files.controller import blank_problem
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.tasks import RightOfWay, when_free
from tmtp_desktop.model.text import counted

_GEOMETRY_KEY = "layout/window"
_LARGEST_FIRST_SIZE = 1500, 940
_MESSAGE_MILLISECONDS = 8000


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
