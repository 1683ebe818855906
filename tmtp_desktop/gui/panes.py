"""The three panes of the window: their places, their sizes, and moving between them."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from tmtp_desktop.gui.actions import make_action
from tmtp_desktop.gui.storage import settings

# Splitters take these as proportions.
_TABLE_AND_RESULTS = [6700, 3300]
_ABOVE_AND_REPLAY = [5300, 4700]


class Panes(QSplitter):
    """The table and the results side by side, above the replay."""

    def __init__(self, table: QWidget, results: QWidget, replay: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        self.setContentsMargins(6, 2, 6, 0)
        self._panes = table, results, replay
        above = QSplitter(childrenCollapsible=False, handleWidth=6)
        above.addWidget(table)
        above.addWidget(results)
        self.addWidget(above)
        self.addWidget(replay)
        self._splitters = {"layout/above": above, "layout/whole": self}
        self.show_results = self._toggle(results, "&Results", "results", "Ctrl+Shift+R")
        self.show_replay = self._toggle(replay, "Repla&y", "replay", "Ctrl+Shift+T")
        self._toggles = {"layout/results": self.show_results, "layout/replay": self.show_replay}
        self.next_pane = make_action(
            self, "Ne&xt Pane", "Move the keyboard to the next pane", self._next, keys=["F6"]
        )
        self.reset()

    def reset(self) -> None:
        for toggle in self._toggles.values():
            toggle.setChecked(True)
        self._splitters["layout/above"].setSizes(_TABLE_AND_RESULTS)
        self.setSizes(_ABOVE_AND_REPLAY)

    def remember(self) -> None:
        store = settings()
        for key, splitter in self._splitters.items():
            store.setValue(key, splitter.saveState())
        for key, toggle in self._toggles.items():
            store.setValue(key, toggle.isChecked())

    def restore(self) -> None:
        store = settings()
        for key, splitter in self._splitters.items():
            if isinstance(state := store.value(key), QByteArray):
                splitter.restoreState(state)
        for key, toggle in self._toggles.items():
            toggle.setChecked(bool(store.value(key, True, bool)))

    def _toggle(self, pane: QWidget, text: str, name: str, keys: str) -> QAction:
        tip = f"Show the {name}, or give the room to the table"
        action = make_action(
            self, text, tip, self._panes[0].setFocus, keys=[keys], icon_name=f"pane-{name}"
        )
        action.setCheckable(True)
        action.setChecked(True)
        action.setIconVisibleInMenu(False)  # it would take the place of the tick
        action.toggled.connect(pane.setVisible)
        return action

    def _next(self) -> None:
        panes = [pane for pane in self._panes if pane.isVisible()]
        focus = QApplication.focusWidget()
        holders = (at for at, pane in enumerate(panes) if focus and pane.isAncestorOf(focus))
        _focus_within(panes[(next(holders, -1) + 1) % len(panes)])


def _focus_within(pane: QWidget) -> None:
    """Focus the pane's own choice, else the first thing in it that Tab would reach."""
    reachable = (
        each
        for each in pane.findChildren(QWidget)
        if each.isVisible() and each.isEnabled() and each.focusPolicy() & Qt.FocusPolicy.TabFocus
    )
    (pane.focusProxy() or next(reachable, pane)).setFocus(Qt.FocusReason.TabFocusReason)
