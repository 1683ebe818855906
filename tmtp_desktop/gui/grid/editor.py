"""The problem editor: the front door of this package."""

from collections.abc import Iterable, Mapping
from itertools import islice, product

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent
from PySide6.QtWidgets import QMenu, QWidget

from tmtp_desktop.formats.tables.offers import Offer
from tmtp_desktop.gui.document import Document, Selection
from tmtp_desktop.gui.grid.cells import Address, CellRange, Grid
from tmtp_desktop.gui.grid.commands.edit import EditCommands
from tmtp_desktop.gui.grid.commands.problem import ProblemCommands
from tmtp_desktop.gui.grid.commands.view import ViewCommands
from tmtp_desktop.gui.grid.editing.runner import PASTE, Referral, Revision, RevisionRunner
from tmtp_desktop.gui.grid.find_box import FindBox, Searchable, matching_lines
from tmtp_desktop.gui.grid.plan.shown_plan import ShownPlan
from tmtp_desktop.gui.grid.status_line import Status, StatusLine, Tone
from tmtp_desktop.gui.grid.tabs import GridTabs
from tmtp_desktop.gui.grid.view.look import Highlight
from tmtp_desktop.gui.widgets.actions import fill
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.model.arrays import Bools
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated, quoted
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.step import Route

_MOST_SENT = 2000
_MOST_FOLLOWED = 200


class ProblemEditor(QWidget):
    """The tabs of a document's problem, with the actions for the window's menus.

    Call `shut_down` before it goes away.
    """

    improve_requested = Signal()
    draw_requested = Signal()
    may_draw = Signal(bool)
    """Whether the planner's own plan is in front, and keeps every limit."""
    zoom_changed = Signal(float)
    places_pasted = Signal(str)
    """The clipboard holds a list of places, which the grid has left alone."""
    table_questioned = Signal(object)
    """The clipboard holds a table that can be read in several ways. Carries its `Sheet`."""
    pasted = Signal()
    """A paste has changed the problem."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._offers: tuple[Offer, ...] = ()
        self.status_line = StatusLine()
        # Not on every change: what only completes a step leaves the remark about that step.
        document.undo_stack.indexChanged.connect(self.status_line.dismiss)
        self.runner = RevisionRunner(document, self)
        self.tabs = GridTabs(document, self.runner)
        self.find_box = FindBox()
        SharedSelection(document, self.tabs)
        self._lay_out()

        self.edit_commands = EditCommands(self.tabs, self.runner)
        self.problem_commands = ProblemCommands(document, self.tabs, self.runner)
        self.view_commands = ViewCommands(self.tabs, self.runner)
        self.edit_actions = self.edit_commands.actions
        self.problem_actions = self.problem_commands.actions
        self.view_actions = self.view_commands.actions
        self.context_menu = QMenu(self)
        line_actions = self.problem_commands.line_actions
        fill(self.context_menu, [*self.edit_commands.cell_actions, None, *line_actions])
        self._connect()
        self._show_status()

    def show_solution(self, solution: Solution | None) -> None:
        """Put the solution's plan on the Plan tab. None, or no plan, leaves it empty."""
        if solution is None or solution.time is None:
            self.tabs.plan_page.show_no_plan(is_proven=solution is not None)
        else:
            self.tabs.plan_page.show_best(ShownPlan.best(solution))

    def show_partial_plan(self, amounts: Mapping[Route, float]) -> None:
        """Go to the Plan tab, and show the most that the present problem can deliver."""
        self.tabs.plan_page.show_best(ShownPlan.partial(self._document.problem, amounts))
        self.tabs.plan_page.controls.choose(own=False)
        self.show_table(Table.PLAN)

    def set_outdated(self, is_outdated: bool) -> None:
        self.tabs.plan_page.set_outdated(is_outdated)

    def highlight(
        self,
        sources: Iterable[int] = (),
        destinations: Iterable[int] = (),
        routes: Bools | None = None,
    ) -> None:
        """Light up a proof's lines and routes, until the next call or a change of shape."""
        self.tabs.show_highlight(Highlight((frozenset(sources), frozenset(destinations)), routes))

    def show_table(self, table: Table) -> None:
        self.tabs.show_table(table)

    def show_line(self, side: Side, line: int) -> None:
        """Go to its name in the table that is showing, or else in the times."""
        self.show_table(self.tabs.table)
        self.tabs.view.go_to(self.tabs.view.grid_model.grid.address(side, line), centred=True)

    def add_page(self, page: QWidget, title: str, tip: str) -> None:
        """Give another part, such as the map, a tab beside the tables."""
        self.tabs.setTabToolTip(self.tabs.addTab(page, title), tip)

    def set_page_visible(self, page: QWidget, is_visible: bool) -> None:
        if not is_visible and self.tabs.currentWidget() is page:
            self.show_table(Table.TIMES)
        self.tabs.setTabVisible(self.tabs.indexOf(page), is_visible)

    def show_page(self, page: QWidget) -> None:
        self.tabs.setCurrentWidget(page)

    def commit_editor(self) -> None:
        """Accept what is being typed, as before a save or a solve."""
        self.tabs.commit_editor()

    def shut_down(self) -> None:
        self.runner.close()
        self.tabs.plan_page.shut_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.runner.cancel()
            self.status_line.dismiss()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        view = self.tabs.view
        viewport, place = view.viewport(), event.globalPos()
        if event.reason() is QContextMenuEvent.Reason.Keyboard:
            view.reveal(view.current)
            place = viewport.mapToGlobal(view.visualRect(view.currentIndex()).center())
        if self.tabs.shows_grid and viewport.rect().contains(viewport.mapFromGlobal(place)):
            self.context_menu.popup(place)

    def _lay_out(self) -> None:
        corner = row(self.tabs.plan_page.controls, self.find_box, margins=(0, 0, 0, 3))
        self.tabs.setCornerWidget(corner)
        self.status_line.add_button(self.tabs.plan_page.draw_button)
        self.status_line.add_button(self.tabs.plan_page.improve_button)
        column(self.tabs, self.status_line, into=self, grow=self.tabs, spacing=0)

    def _connect(self) -> None:
        self.runner.revised.connect(self._show_change)
        self.runner.refused.connect(self._refuse)
        self.runner.busy_changed.connect(self.status_line.show_work)
        self.runner.progressed.connect(self.status_line.show_progress)
        self.status_line.cancel_requested.connect(self.runner.cancel)
        self.status_line.offer_accepted.connect(self._accept_offer)
        self._document.replaced.connect(self._start_over)
        self.tabs.currentChanged.connect(self.status_line.dismiss)
        self.tabs.state_changed.connect(self._show_status)
        self.tabs.plan_page.controls.changed.connect(self.status_line.dismiss)
        self.tabs.plan_page.improve_requested.connect(self.improve_requested)
        self.tabs.plan_page.draw_requested.connect(self.draw_requested)
        self.view_commands.zoom_changed.connect(self.zoom_changed)
        self.runner.referred.connect(self._refer)
        self.problem_commands.noted.connect(self._note)
        self.edit_commands.find_requested.connect(self.find_box.start)
        self.find_box.sought.connect(self._find)
        self.find_box.left.connect(self.tabs.focus_content)
        for view in self.tabs.views.values():
            view.edit_refused.connect(self._explain_read_only)

    def _start_over(self) -> None:
        self.highlight()
        self.find_box.clear()
        self.status_line.dismiss()

    def _show_status(self) -> None:
        page, is_plan = self.tabs.plan_page, self.tabs.table is Table.PLAN
        page.controls.setVisible(is_plan)
        for button in page.draw_button, page.improve_button:
            button.setVisible(is_plan and page.controls.shows_own)
        self.may_draw.emit(is_plan and page.draw_button.isEnabled())
        self.status_line.show_status(self.tabs.status)
        self.setFocusProxy(self.tabs.view if self.tabs.shows_grid else self.tabs)

    def _show_change(self, revision: Revision) -> None:
        if revision.cells is not None:
            self.tabs.view.select_cells(revision.cells)
        self._offers = revision.offers
        if revision.offers:
            offer = revision.offers[0]
            text = f"{revision.note} {offer.notice}".strip()
            self.status_line.show_remark(Status(text, offer=offer.action))
        elif revision.note:
            self._note(revision.note)
        if revision.text == PASTE:
            self.pasted.emit()

    def _refer(self, referral: Referral) -> None:
        if referral.places:
            self.places_pasted.emit(referral.places)
        else:
            self.table_questioned.emit(referral.questioned_table)

    def _accept_offer(self) -> None:
        """Any other edit dismisses the offer, so the problem is still the one it was made for."""
        offer, *later = self._offers
        revision = Revision(offer.action, offer.edit, offers=tuple(later))
        self.runner.revise(
            "Changing the table", self._document.problem.times.size, lambda _: revision
        )

    def _note(self, text: str) -> None:
        self.status_line.show_remark(Status(text))

    def _refuse(self, reason: str) -> None:
        self.status_line.show_remark(Status(reason, Tone.BAD))

    def _explain_read_only(self) -> None:
        view = self.tabs.view
        if view.grid_model.read_only:
            self._note("The best plan cannot be edited. Choose My plan to enter your own.")
        elif view.grid_model.grid.line_at(view.current):
            self._note("Totals follow from the plan. Change names and limits on the Times tab.")

    def _find(self, text: str, which: int) -> None:
        self.tabs.plan_page.filter_by_name(text)
        page = current if isinstance(current := self.tabs.currentWidget(), Searchable) else None
        others = page.search(text) if page else []
        if text.strip() and not page:
            self.show_table(self.tabs.table)
        if not text.strip() or not (page or self.tabs.shows_grid):
            self.status_line.dismiss()
            return
        problem = self.tabs.view.grid_model.grid.problem
        lines = matching_lines(problem, text)
        if not (count := len(lines) + len(others)):
            name = quoted(text.strip())
            self._refuse(
                f"Nothing on the map has {name} in its name."
                if page
                else f"No source or destination has {name} in its name."
            )
            return
        which %= count
        if which < len(lines):
            side, line = lines[which]
            (page or self).show_line(side, line)
            found = f"{side.noun} {isolated(problem.lines(side).names[line])}"
        else:
            found, show = others[which - len(lines)]
            show()
        self._note(f"Match {which + 1:,} of {count:,}: {found}")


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
