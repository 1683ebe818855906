"""Make actions that look and behave alike, and put them in menus and toolbars."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar

from tmtp_desktop.gui.tasks import when_free
from tmtp_desktop.gui.widgets.icons import icon

Keys = QKeySequence.StandardKey | str


def make_action(
    parent: QObject,
    text: str,
    tip: str,
    slot: Callable[[], object],
    *,
    keys: Iterable[Keys] = (),
    icon_name: str = "",
) -> QAction:
    """`keys` may repeat a standard key in words, for the systems where it stands for nothing."""
    action = QAction(text, parent)
    if icon_name:
        action.setIcon(icon(icon_name))
    action.setShortcuts(list(dict.fromkeys(each for key in keys for each in _sequences(key))))
    shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(f"{tip} ({shortcut})" if shortcut else tip)
    action.setStatusTip(tip)
    action.triggered.connect(lambda: when_free(action, lambda: action.isEnabled() and slot()))
    return action


def _sequences(key: Keys) -> list[QKeySequence]:
    return [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)


def fill(holder: QMenu | QToolBar, items: Iterable[QAction | QMenu | None]) -> None:
    """Add actions and submenus. None is a separator."""
    for item in items:
        if item is None:
            holder.addSeparator()
        else:
            holder.addAction(item.menuAction() if isinstance(item, QMenu) else item)
