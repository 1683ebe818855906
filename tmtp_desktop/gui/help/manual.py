"""The manual in a window of its own. It needs no network."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLabel, QLineEdit, QListWidget, QWidget

from tmtp_desktop.gui.help.pages import GUIDE, PageView, pages
from tmtp_desktop.gui.widgets.boxes import column, row


class Manual(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Help")
        self.resize(980, 640)
        self._pages = pages()
        self.view = PageView()
        self.contents = QListWidget()
        self.contents.setAccessibleName("Pages")
        self.contents.setSpacing(3)
        self.contents.setWordWrap(True)
        self.contents.setFixedWidth(200)
        self.contents.addItems(list(self._pages.values()))
        self.search = QLineEdit(placeholderText="Find on this page", clearButtonEnabled=True)
        self.search.setAccessibleName("Find")
        self.not_found = QLabel("Not on this page.")
        self.not_found.hide()
        row(
            column(self.search, self.not_found, self.contents), self.view, into=self, grow=self.view
        )
        self.setContentsMargins(9, 9, 9, 9)

        self.contents.currentRowChanged.connect(self._turn_to)
        self.view.sourceChanged.connect(self._mark_page)
        self.search.returnPressed.connect(self._find)
        self.search.textChanged.connect(self.not_found.hide)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Cancel, self, self.close)
        self.view.show_page(GUIDE)
        self.view.setFocus()

    def _turn_to(self, row: int) -> None:
        if (path := list(self._pages)[row]) != self.view.page:
            self.view.show_page(path)

    def _mark_page(self) -> None:
        self.contents.setCurrentRow(list(self._pages).index(self.view.page))

    def _find(self) -> None:
        self.not_found.setVisible(not self.view.find_next(self.search.text()))
