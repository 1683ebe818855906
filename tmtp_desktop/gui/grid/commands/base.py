"""What the grid's three menus have in common."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction

from tmtp_desktop.gui.grid.editing.runner import RevisionRunner
from tmtp_desktop.gui.grid.tabs import GridTabs
from tmtp_desktop.gui.widgets.actions import Keys, make_action

Actions = list[QAction | None]
"""The items of a menu. None is a separator."""


class Commands(QObject):
    """Actions on the tab that is showing. Each first commits what is being typed."""

    def __init__(self, tabs: GridTabs, runner: RevisionRunner) -> None:
        super().__init__(tabs)
        self._tabs, self._runner = tabs, runner

    def _action(
        self,
        text: str,
        tip: str,
        perform: Callable[[], object],
        *keys: Keys,
        icon_name: str = "",
        needs_focus: bool = False,
    ) -> QAction:
        """With `needs_focus`, its keys act only in the grid: not in an editor or another panel."""

        def commit_and_perform() -> None:
            self._tabs.commit_editor()
            perform()

        action = make_action(self, text, tip, commit_and_perform, keys=keys, icon_name=icon_name)
        if needs_focus:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        for holder in self._tabs.views.values() if needs_focus else [self._tabs]:
            holder.addAction(action)
        return action
