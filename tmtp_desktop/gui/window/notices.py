"""Strips that tell what was assumed or has happened, without stopping the user."""

from collections.abc import Callable
from typing import cast

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QPushButton, QToolButton, QWidget

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.files.controller import FileController
from tmtp_desktop.gui.tasks import when_free
from tmtp_desktop.gui.widgets.banner import paint_frame
from tmtp_desktop.gui.widgets.boxes import row
from tmtp_desktop.gui.widgets.icons import icon
from tmtp_desktop.gui.widgets.plain_text import PlainLabel
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.model.notices import subject_of
from tmtp_desktop.model.text import quoted

_MOST_SHOWN = 3


class NoticeBar(QWidget):
    """Hidden while it has nothing to say. Past three notices, closing it shows the next ones."""

    def __init__(self, button_text: str = "", on_click: Callable[[], object] | None = None) -> None:
        super().__init__(accessibleName="Notices")
        self.notices: list[str] = []
        self._label = PlainLabel()
        self.close_button = QToolButton(autoRaise=True)
        self.close_button.setIcon(icon("close"))
        self.close_button.setToolTip("Dismiss")
        self.close_button.setAccessibleName("Dismiss")
        self.close_button.clicked.connect(self._dismiss)
        buttons = [QPushButton(button_text)] if on_click else []
        if on_click:
            buttons[0].clicked.connect(lambda: when_free(self, on_click))
        parts = self._label, *buttons, self.close_button
        row(*parts, into=self, grow=self._label, margins=(36, 5, 6, 5))
        self.hide()

    def add(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)
            self._refresh()

    def clear(self) -> None:
        self.notices.clear()
        self._refresh()

    def _dismiss(self) -> None:
        del self.notices[:_MOST_SHOWN]
        self._refresh()

    def _refresh(self) -> None:
        lines, waiting = self.notices[:_MOST_SHOWN], len(self.notices) - _MOST_SHOWN
        if waiting > 0:
            lines.append(f"Dismiss these to read {waiting} more.")
        self._label.setText("\n".join(lines))
        self.setVisible(bool(lines))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_frame(painter, self, Colours.of(self.palette()).accent)
            icon("info").paint(painter, 10, self.height() // 2 - 9, 18, 18)


class DocumentNotices(NoticeBar):
    """A notice goes with its problem, with the edit that caused it, or when its subject changes."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._given: dict[str, tuple[int, object]] = {}
        document.noticed.connect(self._note)
        document.replaced.connect(self.clear)
        signals = document.changed, document.answer_changed, document.file_changed
        for signal in (*signals, document.undo_stack.indexChanged):
            signal.connect(self._drop_untrue)

    def _note(self, notice: str) -> None:
        if notice not in self.notices:
            document = self._document
            self._given[notice] = document.undo_stack.index(), subject_of(notice, document.problem)
            self.add(notice)

    def _drop_untrue(self) -> None:
        self.notices = list(filter(self._is_true, self.notices))
        self._refresh()

    def _is_true(self, notice: str) -> bool:
        (edits, subject), document = self._given[notice], self._document
        is_undone = document.undo_stack.index() < edits
        return not is_undone and subject_of(notice, document.problem) == subject


class DiskNotice(NoticeBar):
    """Tells the user who comes back to a window that its file was changed meanwhile."""

    def __init__(self, document: Document, files: FileController) -> None:
        super().__init__("Reload", files.reload)
        self._document, self._files = document, files
        document.file_changed.connect(self._check)
        cast(QApplication, QApplication.instance()).focusWindowChanged.connect(self._check)

    def _check(self) -> None:
        if self._files.changed_on_disk:
            self.add(f"{quoted(self._document.name)} was changed by another window or program.")
        else:
            self.clear()
