"""The three panes of the window: their places, their sizes, and moving between them."""

from collections.abc import Sequence

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.boxes import column

_RESULTS_KEY, _REPLAY_KEY = "layout/results", "layout/replay"
# Splitters take these as proportions.
_TABLE_AND_RESULTS = [6450, 3550]
_ABOVE_AND_REPLAY = [5300, 4700]
_LOWEST_SCREEN_FOR_REPLAY = 620
_LOWEST_SCREEN_FOR_REPLAY_AND_MORE = 1000
_MOST_LINES_OF_SHORT_TABLE = 12
_BY_TAB = Qt.FocusPolicy.TabFocus


class Panes(QSplitter):
    """The table, under its `strips` of text, and the results side by side, above the replay.

    While the action `fill` is on, the replay has all the room.
    """

    def __init__(
        self,
        strips: Sequence[QWidget],
        table: QWidget,
        results: QWidget,
        replay: QWidget,
        fill: QAction,
    ) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        self.setContentsMargins(6, 2, 6, 0)
        self._table, self._stops = table, [table, results, replay, *strips]
        above = QSplitter(childrenCollapsible=False, handleWidth=6)
        above.addWidget(column(*strips, table, grow=table, spacing=4))
        above.addWidget(results)
        self._above, self._replay, self._fill = above, replay, fill
        self.addWidget(above)
        self.addWidget(replay)
        self._splitters = {"layout/above": above, "layout/whole": self}
        self.show_results = self._toggle(results, "&Results", "results", "Ctrl+Shift+R")
        self.show_replay = self._toggle(replay, "Repla&y", "replay", "Ctrl+Shift+T")
        self._is_crowded = False
        fill.toggled.connect(self._fill_with_replay)
        for toggle in self.show_results, self.show_replay:
            toggle.triggered.connect(lambda: fill.setChecked(False))
        self.show_replay.triggered.connect(self.want_replay)
        self.next_pane = make_action(
            self, "Ne&xt Pane", "Move the keyboard to the next pane", self._next, keys=["F6"]
        )
        self.reset()

    @property
    def is_low(self) -> bool:
        """Whether the screen lacks the height for the whole replay under a long table or a map."""
        return _screen_height(self) < _LOWEST_SCREEN_FOR_REPLAY_AND_MORE

    def make_room(self, lines: int) -> None:
        """On a low screen, a table that becomes long takes the replay's room until it is wanted."""
        was_crowded = self._is_crowded
        self._is_crowded = self.is_low and lines > _MOST_LINES_OF_SHORT_TABLE
        if self._is_crowded != was_crowded:
            self.show_replay.setChecked(self._wants_replay and not self._is_crowded)

    def want_replay(self, is_wanted: bool = True) -> None:
        self._wants_replay = is_wanted
        self.show_replay.setChecked(is_wanted)

    def reset(self) -> None:
        self._fill.setChecked(False)
        self.show_results.setChecked(True)
        # On a lower screen, as a laptop's at 200%, the replay would leave the table one row.
        self._wants_replay = _screen_height(self) >= _LOWEST_SCREEN_FOR_REPLAY
        self.show_replay.setChecked(self._wants_replay and not self._is_crowded)
        self._splitters["layout/above"].setSizes(_TABLE_AND_RESULTS)
        self.setSizes(_ABOVE_AND_REPLAY)

    def remember(self) -> None:
        self._fill.setChecked(False)
        store = settings()
        for key, splitter in self._splitters.items():
            store.setValue(key, splitter.saveState())
        store.setValue(_RESULTS_KEY, self.show_results.isChecked())
        store.setValue(_REPLAY_KEY, self._wants_replay)

    def restore(self) -> None:
        store = settings()
        for key, splitter in self._splitters.items():
            if isinstance(state := store.value(key), QByteArray):
                splitter.restoreState(state)
        self.show_results.setChecked(bool(store.value(_RESULTS_KEY, True, bool)))
        self.want_replay(bool(store.value(_REPLAY_KEY, self._wants_replay, bool)))

    def _fill_with_replay(self, is_filling: bool) -> None:
        if is_filling:
            self.want_replay()
            self._replay.setFocus()
        self._above.setVisible(not is_filling)

    def _toggle(self, pane: QWidget, text: str, name: str, keys: str) -> QAction:
        tip = f"Show the {name}, or give the room to the table"
        action = make_action(
            self, text, tip, self._table.setFocus, keys=[keys], icon_name=f"pane-{name}"
        )
        action.setCheckable(True)
        action.setChecked(True)
        action.setIconVisibleInMenu(False)  # it would take the place of the tick
        action.toggled.connect(pane.setVisible)
        return action

    def _next(self) -> None:
        """Tab never leaves the table, so this is also the keyboard's way to a notice's buttons."""
        focus = QApplication.focusWidget()
        holders = (at for at, stop in enumerate(self._stops) if focus and stop.isAncestorOf(focus))
        after = next(holders, -1) + 1
        entrances = map(_entrance, self._stops[after:] + self._stops[:after])
        next(filter(None, entrances)).setFocus(Qt.FocusReason.TabFocusReason)


def _screen_height(widget: QWidget) -> int:
    return widget.screen().availableSize().height()


def _entrance(pane: QWidget) -> QWidget | None:
    """Where the pane wants the keyboard, else the first thing in it that Tab would reach."""
    choices = [
        pane.focusProxy(),
        *(each for each in pane.findChildren(QWidget) if each.focusPolicy() & _BY_TAB),
    ]
    return next((each for each in choices if each and each.isVisible() and each.isEnabled()), None)
