"""The grid's part of the View menu: its tabs, its zoom and the ways to see a plan."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence

from tmtp_desktop.gui.grid.commands.base import Actions, Commands
from tmtp_desktop.gui.grid.editing.runner import RevisionRunner
from tmtp_desktop.gui.grid.tabs import GridTabs
from tmtp_desktop.gui.grid.view.sizing import AUTOMATIC, WHOLE_NAMES
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side

_Standard = QKeySequence.StandardKey
_ZOOMS = (0.7, 0.85, 1.0, 1.15, 1.3, 1.5, 1.75, 2.0)
_TAB_ITEMS = {
    Table.TIMES: "Ti&mes",
    Table.PLAN: "&Plan",
    Table.COSTS: "&Costs",
    Table.CAPACITIES: "C&apacities",
}


class ViewCommands(Commands):
    zoom_changed = Signal(float)

    def __init__(self, tabs: GridTabs, runner: RevisionRunner) -> None:
        super().__init__(tabs, runner)
        self._level = _ZOOMS.index(1.0)
        self.show_table = {
            table: self._action(
                text,
                f"Go to the {table.capitalize()} tab",
                partial(self._show, table),
                f"Ctrl+{key}",
            )
            for key, (table, text) in enumerate(_TAB_ITEMS.items(), start=1)
        }
        self.turn = self._action(
            "&Destinations Down the Side",
            "Give each destination a row, and each source a column",
            lambda: tabs.choose_down(tabs.down.other),
            "Ctrl+T",
        )
        self.turn.setCheckable(True)
        self.zoom_in = self._action(
            "Zoom &In",
            "Make the cells larger",
            partial(self._zoom, 1),
            _Standard.ZoomIn,
            "Ctrl+=",
            icon_name="zoom-in",
        )
        self.zoom_out = self._action(
            "&Zoom Out",
            "Show more cells",
            partial(self._zoom, -1),
            _Standard.ZoomOut,
            icon_name="zoom-out",
        )
        self.fit_names = self._action(
            "&Fit Columns to Names",
            "Make the columns as wide as their longest name",
            partial(tabs.set_widths, WHOLE_NAMES),
        )
        self.actual_size = self._action(
            "&Normal Size", "Undo the zoom and the column widths", self._reset_size, "Ctrl+0"
        )
        plan_actions = tabs.plan_page.controls.used_only, tabs.plan_page.controls.heat_map
        self.actions: Actions = [
            *(*self.show_table.values(), None, *plan_actions, None, self.turn, None),
            *(self.zoom_in, self.zoom_out, self.fit_names, self.actual_size),
        ]
        for action in plan_actions:
            action.triggered.connect(lambda: self._show(Table.PLAN))
        for view in tabs.views.values():
            view.zoom_requested.connect(self._zoom)
        tabs.state_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        for place, action in enumerate(self.show_table.values()):
            action.setVisible(self._tabs.isTabVisible(place))
        self.turn.setChecked(self._tabs.down is Side.DESTINATIONS)
        self.zoom_in.setEnabled(self._level < len(_ZOOMS) - 1)
        self.zoom_out.setEnabled(self._level > 0)

    def _show(self, table: Table) -> None:
        self._tabs.show_table(table)
        self._tabs.focus_content()

    def _zoom(self, steps: int) -> None:
        self._level = min(max(self._level + steps, 0), len(_ZOOMS) - 1)
        for view in self._tabs.views.values():
            view.set_zoom(_ZOOMS[self._level])
        self.zoom_changed.emit(_ZOOMS[self._level])
        self._enable()

    def _reset_size(self) -> None:
        self._tabs.set_widths(AUTOMATIC)
        self._zoom(_ZOOMS.index(1.0) - self._level)
