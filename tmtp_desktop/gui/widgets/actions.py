"""Make actions that look and behave alike, and put them in menus and toolbars."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QCheckBox, QMenu, QToolBar, QToolButton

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


def tool_button(action: QAction, *, with_text: bool = False) -> QToolButton:
    """It is in sight only while `action` is."""
    button = QToolButton(autoRaise=not with_text)
    button.setDefaultAction(action)
    if with_text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if not action.isVisible():
        button.hide()
    action.visibleChanged.connect(lambda: button.setVisible(action.isVisible()))
    return button


def check_box(action: QAction) -> QCheckBox:
    """A box that follows `action`. A pressed button is hard to tell from another in the dark."""
    box = QCheckBox(action.iconText())
    box.setToolTip(action.toolTip())
    box.setChecked(action.isChecked())
    box.toggled.connect(action.setChecked)
    action.toggled.connect(box.setChecked)
    action.enabledChanged.connect(box.setEnabled)
    return box


def fill(holder: QMenu | QToolBar, items: Iterable[QAction | QMenu | None]) -> None:
    """Add actions and submenus. None is a separator."""
    for item in items:
        if item is None:
            holder.addSeparator()
        else:
            holder.addAction(item.menuAction() if isinstance(item, QMenu) else item)
