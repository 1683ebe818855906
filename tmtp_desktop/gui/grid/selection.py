"""The grid's selection as the other views know it, and theirs as cells."""

from itertools import islice, product

from PySide6.QtCore import QObject

from tmtp_desktop.gui.document import Document, Selection
from tmtp_desktop.gui.grid.cells import Address, CellRange, Grid
from tmtp_desktop.gui.grid.tabs import GridTabs
from tmtp_desktop.model.side import Side

_MOST_SENT = 2000
_MOST_FOLLOWED = 200


class SharedSelection(QObject):
    def __init__(self, document: Document, tabs: GridTabs) -> None:
        super().__init__(tabs)
        self._document, self._tabs = document, tabs
        self._is_following = False
        document.selected.connect(self._follow)
        for view in tabs.views.values():
            view.selection_moved.connect(self._send)

    def _send(self) -> None:
        """Only what the planner selects: a grid also moves its cursor when its lines change."""
        view = self._tabs.view
        is_current = view.grid_model.grid.counts == self._document.problem.shape
        is_own = self.sender() is view and view.hasFocus() and not self._is_following
        if is_own and is_current:
            self._document.select(_meaning(view.grid_model.grid, view.selection()), by=self)

    def _follow(self, selection: Selection, by: object) -> None:
        if by is self or not any(selection):
            return
        self._is_following = True
        for view in self._tabs.views.values():
            if view.grid_model.grid.counts == self._document.problem.shape:
                view.commit_editor()
                view.select_each(_cells(view.grid_model.grid, selection))
        self._is_following = False


def _meaning(grid: Grid, selection: list[CellRange]) -> Selection:
    """A line is selected by its name or one of its limits, and not by one of its routes."""
    sources, destinations = (
        grid.lines_in_any([cells for cells in selection if grid.fields_in(cells, side)], side)
        for side in Side
    )
    routes = (
        route
        for cells in selection
        for route in product(*(grid.lines_in(cells, side)[:_MOST_SENT] for side in Side))
    )
    return Selection(
        frozenset(sources[:_MOST_SENT]),
        frozenset(destinations[:_MOST_SENT]),
        frozenset((source, destination) for source, destination in islice(routes, _MOST_SENT)),
    )


def _cells(grid: Grid, selection: Selection) -> list[Address]:
    lines = selection.sources, selection.destinations
    names = [grid.address(side, line) for side in Side for line in sorted(lines[side])]
    routes = [grid.route_address(*route) for route in sorted(selection.routes)]
    return [*routes, *names][:_MOST_FOLLOWED]
