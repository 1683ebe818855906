"""The open windows, and what they show when the program starts."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from tmtp_desktop.gui.files.recovery import abandoned_copies
from tmtp_desktop.gui.tasks import exclusively, when_free
from tmtp_desktop.gui.widgets.questions import Answer, ask_to_recover
from tmtp_desktop.gui.window.main_window import MainWindow

_CASCADE = QPoint(32, 32)


class Windows(QObject):
    """Each has a document of its own."""

    def __init__(self) -> None:
        super().__init__()
        self.open: list[MainWindow] = []

    def add(self) -> MainWindow:
        window = MainWindow()
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.new_window_requested.connect(self.add)
        window.destroyed.connect(lambda: self.open.remove(window))
        if self.open and not window.isMaximized():  # or it would exactly hide the one before
            window.move(self.open[-1].pos() + _CASCADE)
        self.open.append(window)
        window.show()
        return window

    @exclusively()
    def start(self, first: MainWindow, path: Path | None, **load_options: Any) -> None:
        """Open the file that was asked for and what a crash left; failing both, carry on."""
        if path is not None:
            first.files.open(path, **load_options)
        self._offer_recovery(first)
        if path is None and first.files.is_untouched:
            first.files.resume()

    def _offer_recovery(self, parent: MainWindow) -> None:
        for copy in abandoned_copies():
            answer = ask_to_recover(parent, copy.owner.name, copy.kept_at)
            if answer is Answer.LOSE:
                copy.discard()
            elif answer is Answer.CANCEL or not self._free_window().files.recover(copy):
                copy.release()

    def _free_window(self) -> MainWindow:
        return next((each for each in self.open if each.files.is_untouched), None) or self.add()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """macOS hands over a double-clicked file as an event, not as an argument."""
        if not isinstance(event, QFileOpenEvent) or watched is not QApplication.instance():
            return False
        path = Path(event.file())
        when_free(self, lambda: self._free_window().files.open(path))
        return True
