"""A scripted user, who answers modal dialogs and picks from menus."""

import time
from collections import deque

from PySide6 import __version_info__
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMenu,
    QMessageBox,
)

_PATIENCE_SECONDS = 60


class User:
    """Replies are used in order. A question with no reply is cancelled, and kept in `surprises`.

    Message boxes with a lone OK are read into `warnings` and closed. Any other dialog that is
    left open is cancelled in the end, so that a failing test does not hang.
    """

    def __init__(self):
        self.questions, self.warnings, self.surprises = [], [], []
        self.replies = deque()
        self._last_free = time.monotonic()
        self._timer = QTimer(interval=5)
        self._timer.timeout.connect(self._look)
        self._timer.start()

    def will_click(self, label, kind=QMessageBox):
        self.replies.append((kind, lambda dialog: click(dialog, label)))

    def will_choose(self, path):
        self.replies.append((QFileDialog, lambda dialog: _type_path(dialog, path)))

    def will(self, kind, reply):
        self.replies.append((kind, reply))

    def leave(self):
        self._timer.stop()

    def _look(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None:
            self._last_free = time.monotonic()
        elif isinstance(dialog, QMessageBox) and len(dialog.buttons()) == 1:
            self.warnings.append(dialog.text())
            dialog.accept()
        elif self.replies and isinstance(dialog, self.replies[0][0]):
            self.questions.append(dialog.text() if isinstance(dialog, QMessageBox) else "")
            # From a timer of its own, so that this one can answer a dialog that the reply opens.
            reply = self.replies.popleft()[1]
            self._timer.stop()
            QTimer.singleShot(0, lambda: (self._timer.start(), reply(dialog)))
        elif isinstance(dialog, QMessageBox | QFileDialog) or self._is_tired():
            self.surprises.append(dialog.windowTitle())
            QDialog.reject(dialog)

    def _is_tired(self):
        return time.monotonic() - self._last_free > _PATIENCE_SECONDS


def plain(text):
    return text.replace("&&", "\0").replace("&", "").replace("\0", "&")


def click(widget, label):
    (button,) = (
        each for each in widget.findChildren(QAbstractButton) if plain(each.text()) == label
    )
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def menu_item(window, *labels):
    """The first item whose text starts with each label in turn."""
    menu = window.menuBar()
    for label in labels:
        action = next((a for a in menu.actions() if plain(a.text()).startswith(label)), None)
        assert action is not None, labels
        if menu := QMenu.menuInAction(action):
            menu.aboutToShow.emit()
    return action


def pick(window, *labels):
    """Trigger a menu item, as in `pick(window, "File", "New")`."""
    action = menu_item(window, *labels)
    assert action.isEnabled(), labels
    action.trigger()


def menus(holder):
    """A menu bar or a menu, and all the menus under it."""
    yield holder
    for action in holder.actions():
        if submenu := QMenu.menuInAction(action):
            yield from menus(submenu)


def press(window, keys):
    """Press keys such as "Ctrl+S" wherever the keyboard is in `window`."""
    QApplication.processEvents()  # a dialog that has just closed may still be giving up the focus
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window)
    QTest.keySequence(window.focusWidget() or window, QKeySequence(keys))


def type_in_cell(window, cell, text, *, enter=True):
    """Click a cell of the grid and type. The first time is at (1, 1), beside the names."""
    view = window.editor.tabs.view
    view.reveal(cell)
    centre = view.visualRect(view.model().index(*cell)).center()
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    for character in text:
        QTest.keyClicks(window.focusWidget(), character)
    if enter:
        QTest.keyClick(window.focusWidget(), Qt.Key.Key_Return)
        QApplication.processEvents()


def drag(widget, url):
    """Offers to move the file, as file managers do. Returns what the window agreed to."""
    data = QMimeData()
    data.setUrls([url])
    offer = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
    entry = QPointF if __version_info__ >= (6, 12) else QPoint
    for kind, point in ((QDragEnterEvent, entry), (QDropEvent, QPointF)):
        event = kind(point(9, 9), offer, data, Qt.LeftButton, Qt.KeyboardModifier.ShiftModifier)
        QApplication.sendEvent(widget, event)
        if not event.isAccepted():
            return None
    return event.dropAction()


def _type_path(dialog, path):
    field = dialog.findChild(QLineEdit, "fileNameEdit")
    field.setText(str(path))
    QTest.keyClick(field, Qt.Key.Key_Return)
