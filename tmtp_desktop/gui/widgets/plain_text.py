"""Show users' text as text. Left alone, Qt would take a name like `<b>x</b>` for markup."""

import html
import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

_LINE_WITH_AN_ISOLATE = re.compile("^(?=[^\u200e\n]*\u2068)", re.MULTILINE)


class PlainLabel(QLabel):
    """A label that wraps, can be selected with the mouse, and never shows rich text."""

    def __init__(self, text: str = "", parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.setText(text)

    def setText(self, text: str, /) -> None:
        super().setText(left_to_right(text))


def left_to_right(text: str) -> str:
    """Qt turns a whole paragraph round for a first word in Arabic, even if that is isolated."""
    return _LINE_WITH_AN_ISOLATE.sub("\u200e", text)


def plain_tooltip(text: str) -> str:
    """`text` for `setToolTip` or `ToolTipRole`, which have no plain mode."""
    escaped = html.escape(left_to_right(text))
    return f'<p style="white-space: pre-wrap">{escaped}</p>' if text else ""


def plain_menu_text(text: str) -> str:
    """`text` for a menu item, a tab or a button, where `&` would mark a shortcut."""
    return " ".join(text.replace("&", "&&").split())


def plain_message_box(
    parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str
) -> QMessageBox:
    """A message box, not yet shown. Informative text would be guessed at, so use only `text`."""
    box = QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(left_to_right(text))
    return box


def show_warning(parent: QWidget | None, title: str, text: str) -> None:
    """Say what went wrong, in a box that closes with OK. Returns at once."""
    box = plain_message_box(parent, QMessageBox.Icon.Warning, title, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
