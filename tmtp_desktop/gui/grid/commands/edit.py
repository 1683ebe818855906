"""The Edit menu: the clipboard, clearing, filling and finding.

Copying and pasting are imported on first use: they bring the table readers, which slow start-up.
"""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication, QKeySequence

from tmtp_desktop.gui.grid.changes.cells import cleared, filled, typed
from tmtp_desktop.gui.grid.changes.runner import Change, ChangeRunner
from tmtp_desktop.gui.grid.commands.base import Actions, Commands
from tmtp_desktop.gui.grid.sheet import Area, Sheet
from tmtp_desktop.gui.grid.tabs import SheetTabs
from tmtp_desktop.gui.grid.texts import cell_text
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Table

_Standard = QKeySequence.StandardKey
_CHARACTERS_PER_CELL = 4


class EditCommands(Commands):
    find_requested = Signal()

    def __init__(self, tabs: SheetTabs, runner: ChangeRunner) -> None:
        super().__init__(tabs, runner)
        local = partial(self._action, needs_focus=True)
        self.cut = local(
            "Cu&t", "Copy the selection and blank it", self._cut, _Standard.Cut, icon_name="cut"
        )
        self.copy = local(
            "&Copy",
            "Copy the selection for a spreadsheet",
            self._copy,
            _Standard.Copy,
            icon_name="copy",
        )
        self.paste = self._action(
            "&Paste",
            "Paste cells, or a whole table with its names",
            self._paste,
            _Standard.Paste,
            icon_name="paste",
        )
        self.delete = local("&Delete", "Blank the selected cells", self._delete, "Del", "Backspace")
        self.fill_down = local(
            "Fill Do&wn",
            "Copy the selection's first row over its other rows",
            partial(self._fill, Side.SOURCES),
            "Ctrl+D",
        )
        self.fill_right = local(
            "Fill Ri&ght",
            "Copy the selection's first column over its other columns",
            partial(self._fill, Side.DESTINATIONS),
            "Ctrl+R",
        )
        self.fill_selection = local(
            "Fill &Selection",
            "Copy the current cell over the selection",
            self._fill_selection,
            "Ctrl+Return",
            "Ctrl+Enter",
        )
        self.select_all = local(
            "Select &All",
            "Select the table with its names and amounts",
            self._select_all,
            _Standard.SelectAll,
        )
        self.find = self._action(
            "&Find a Name",
            "Go to a source or a destination",
            self.find_requested.emit,
            _Standard.Find,
            icon_name="find",
        )
        self.cell_actions: Actions = [
            *(self.cut, self.copy, self.paste, self.delete, None),
            *(self.fill_down, self.fill_right, self.fill_selection),
        ]
        self.actions: Actions = [*self.cell_actions, None, self.select_all, self.find]
        tabs.state_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        tabs = self._tabs
        for action in filter(None, self.cell_actions):
            action.setEnabled(tabs.shows_grid and not tabs.view.sheet_model.read_only)
        self.copy.setEnabled(tabs.shows_grid)
        self.paste.setEnabled(True)  # on the best plan, it goes to the planner's own
        self.select_all.setEnabled(tabs.shows_grid)

    def _change(self, doing: str, build: Callable[[Sheet, list[Area]], Change | None]) -> None:
        sheet, areas = self._tabs.view.sheet_model.sheet, self._tabs.view.areas()
        self._runner.change(doing, sum(area.size for area in areas), lambda _: build(sheet, areas))

    def _copy(self, then: Callable[[], None] | None = None) -> None:
        from tmtp_desktop.gui.grid.changes.copying import copied_text

        def deliver(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            if then is not None:
                then()

        view = self._tabs.view
        areas, sheet = view.areas(), view.sheet_model.snapshot()
        size = sum(area.size for area in areas)
        self._runner.run("Copying", size, lambda at: copied_text(sheet(), areas, at), deliver)

    def _cut(self) -> None:
        sheet, areas = self._tabs.view.sheet_model.sheet, self._tabs.view.areas()

        def clear() -> None:
            size = sum(area.size for area in areas)
            self._runner.change("Cutting", size, lambda _: cleared(sheet, areas, "Cut"))

        self._copy(then=clear)

    def _paste(self) -> None:
        from tmtp_desktop.gui.grid.changes.pasting import pasted

        if self._tabs.table is Table.PLAN:
            self._tabs.plan_page.show_own()
        view, text = self._tabs.view, QGuiApplication.clipboard().text()
        areas = view.areas()
        size = max(len(text) // _CHARACTERS_PER_CELL, sum(area.size for area in areas))
        work = partial(pasted, view.sheet_model.sheet, text, view.current, areas)
        self._runner.change("Pasting", size, work)

    def _delete(self) -> None:
        self._change("Deleting", cleared)

    def _fill(self, side: Side) -> None:
        self._change("Filling", partial(filled, side=side))

    def _fill_selection(self) -> None:
        cell = self._tabs.view.current
        self._change(
            "Filling", lambda sheet, areas: typed(sheet, cell_text(sheet, cell), cell, areas)
        )

    def _select_all(self) -> None:
        self._tabs.view.selectAll()
        self._tabs.view.setFocus()
