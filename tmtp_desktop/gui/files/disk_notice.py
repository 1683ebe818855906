"""Tell the user who comes back to a window that its file was changed meanwhile."""

from PySide6.QtWidgets import QApplication

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.files.controller import FileController
from tmtp_desktop.gui.window.notice_bar import NoticeBar


class DiskNotice(NoticeBar):
    def __init__(self, document: Document, files: FileController) -> None:
        super().__init__("Reload", files.reload)
        self._document, self._files = document, files
        document.file_changed.connect(self._check)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusWindowChanged.connect(self._check)

    def _check(self) -> None:
        if self._files.changed_on_disk:
            self.add(f'"{self._document.name}" was changed by another window or program.')
        else:
            self.clear()
