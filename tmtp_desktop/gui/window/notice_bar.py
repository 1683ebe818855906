"""A strip that tells what was assumed or has happened, without stopping the user."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QToolButton, QWidget

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.widgets.icons import icon
from tmtp_desktop.gui.widgets.plain_text import PlainLabel, plain_tooltip
from tmtp_desktop.gui.widgets.theme import Colours, mix

_MOST_SHOWN = 3


class NoticeBar(QWidget):
    """Hidden while it has nothing to say. Past three notices, closing it shows the next ones."""

    def __init__(self, button_text: str = "", on_click: Callable[[], object] | None = None) -> None:
        super().__init__(accessibleName="Notices")
        self.notices: list[str] = []
        self._label = PlainLabel()
        self.close_button = QToolButton(autoRaise=True)
        self.close_button.setAccessibleName("Dismiss")
        self.close_button.setIcon(icon("close"))
        self.close_button.setToolTip(plain_tooltip("Dismiss"))
        self.close_button.clicked.connect(self._dismiss)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(36, 5, 6, 5)
        layout.addWidget(self._label, 1)
        if on_click is not None:
            button = QPushButton(button_text)
            button.clicked.connect(lambda: on_click())
            layout.addWidget(button)
        layout.addWidget(self.close_button)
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
        accent, base = Colours.of(self.palette()).accent, self.palette().base().color()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(mix(base, accent, 0.35))
            painter.setBrush(mix(base, accent, 0.1))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
            icon("info").paint(
                painter, 10, self.height() // 2 - 9, 18, 18, Qt.AlignmentFlag.AlignCenter
            )


class DocumentNotices(NoticeBar):
    """A notice goes when its problem is closed, or when the edit that caused it is undone."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._history = document.undo_stack
        self._edits_before: dict[str, int] = {}
        document.noticed.connect(self._note)
        document.replaced.connect(self.clear)
        self._history.indexChanged.connect(self._drop_undone)

    def _note(self, notice: str) -> None:
        if notice not in self.notices:
            self._edits_before[notice] = self._history.index()
            self.add(notice)

    def _drop_undone(self, edits: int) -> None:
        self.notices = [each for each in self.notices if self._edits_before[each] <= edits]
        self._refresh()
