"""The Edit menu: the clipboard, clearing, filling and finding."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication, QKeySequence

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.grid.cells import CellRange, Grid
from tmtp_desktop.gui.grid.commands.base import Actions, Commands
from tmtp_desktop.gui.grid.editing.filling import cleared, filled, times_reset
from tmtp_desktop.gui.grid.editing.runner import Outcome, Revision, RevisionRunner
from tmtp_desktop.gui.grid.tabs import GridTabs
from tmtp_desktop.gui.grid.texts import cell_text
from tmtp_desktop.model.problem import Table

_Standard = QKeySequence.StandardKey
_CHARACTERS_PER_CELL = 4


class EditCommands(Commands):
    find_requested = Signal()

    def __init__(self, tabs: GridTabs, runner: RevisionRunner) -> None:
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
            partial(self._fill, 0),
            "Ctrl+D",
        )
        self.fill_right = local(
            "Fill Ri&ght",
            "Copy the selection's first column over its other columns",
            partial(self._fill, 1),
            "Ctrl+R",
        )
        self.fill_selection = local(
            "Fill &Selection",
            "Copy the current cell over the selection",
            self._fill_selection,
            "Ctrl+Return",
            "Ctrl+Enter",
        )
        self.reset_times = local(
            "Reset to C&omputed Time",
            "Drop the times that were typed in the selection",
            lambda: self._on_selection("Resetting", times_reset)(),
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
            *(self.fill_down, self.fill_right, self.fill_selection, self.reset_times),
        ]
        self.actions: Actions = [*self.cell_actions, None, self.select_all, self.find]
        tabs.state_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        tabs = self._tabs
        for action in filter(None, self.cell_actions):
            action.setEnabled(tabs.shows_grid and not tabs.view.grid_model.read_only)
        has_roads = tabs.view.grid_model.grid.problem.roads is not None
        self.reset_times.setVisible(has_roads and tabs.table is Table.TIMES)
        self.copy.setEnabled(tabs.shows_grid)
        self.paste.setEnabled(True)  # on the best plan, it goes to the planner's own
        self.select_all.setEnabled(tabs.shows_grid)

    def _on_selection(
        self, doing: str, build: Callable[[Grid, list[CellRange]], Revision | None]
    ) -> Callable[[], object]:
        """What revises the cells that are selected now, whenever it is called."""
        grid, selection = self._tabs.view.grid_model.grid, self._tabs.view.selection()
        size = sum(cells.size for cells in selection)
        return partial(self._runner.revise, doing, size, lambda _: build(grid, selection))

    def _copy(self, then: Callable[[], object] = lambda: None) -> None:
        def work(progress: Progress) -> str:
            from tmtp_desktop.gui.grid.paste.copying import copied_text

            return copied_text(grid(), selection, progress)

        def deliver(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            then()

        view = self._tabs.view
        selection, grid = view.selection(), view.grid_model.snapshot()
        size = sum(cells.size for cells in selection)
        self._runner.run("Copying", size, work, deliver)

    def _cut(self) -> None:
        self._copy(then=self._on_selection("Cutting", partial(cleared, text="Cut")))

    def _paste(self) -> None:
        if self._tabs.table is Table.PLAN:
            self._tabs.plan_page.show_own()
        self._tabs.show_table(self._tabs.table)
        view, text = self._tabs.view, QGuiApplication.clipboard().text()
        grid, cell, selection = view.grid_model.grid, view.current, view.selection()

        def work(progress: Progress) -> Outcome:
            from tmtp_desktop.gui.grid.paste.pasting import pasted

            return pasted(grid, text, cell, selection, progress)

        size = max(len(text) // _CHARACTERS_PER_CELL, sum(cells.size for cells in selection))
        self._runner.revise("Pasting", size, work)

    def _delete(self) -> None:
        self._on_selection("Deleting", cleared)()

    def _fill(self, axis: int) -> None:
        side = self._tabs.view.grid_model.grid.sides[axis]
        self._on_selection("Filling", partial(filled, side=side))()

    def _fill_selection(self) -> None:
        view, model = self._tabs.view, self._tabs.view.grid_model
        model.enter(cell_text(model.grid, view.current), view.current, view.selection())

    def _select_all(self) -> None:
        self._tabs.view.selectAll()
        self._tabs.view.setFocus()
