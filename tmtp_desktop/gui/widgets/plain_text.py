"""Show users' text as text. Left alone, Qt would take a name like `<b>x</b>` for markup."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget


class PlainLabel(QLabel):
    """A label that wraps, can be selected with the mouse, and never shows rich text."""

    def __init__(self, text: str = "", parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.setText(text)


def plain_tooltip(text: str) -> str:
    """`text` for `setToolTip` or `ToolTipRole`, which have no plain mode."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def plain_menu_text(text: str) -> str:
    """`text` for a menu item, a tab or a button, where `&` would mark a shortcut."""
    return " ".join(text.replace("&", "&&").split())


def plain_message_box(
    parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str
) -> QMessageBox:
    """A message box, not yet shown. Informative text would be guessed at, so use only `text`."""
    box = QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def show_warning(parent: QWidget | None, title: str, text: str) -> None:
    """Say what went wrong, in a box that closes with OK. Returns at once."""
    box = plain_message_box(parent, QMessageBox.Icon.Warning, title, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
