"""The Plan tab: the best plan or the planner's own, as a grid, a heat map or a list."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import (
    QPushButton,
    QRadioButton,
    QStackedWidget,
    QWidget,
)

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.grid.editing.runner import MOST_CELLS_AT_ONCE, RevisionRunner
from tmtp_desktop.gui.grid.plan.model import PlanModel
from tmtp_desktop.gui.grid.plan.overview import Overview
from tmtp_desktop.gui.grid.plan.shown_plan import ShownPlan
from tmtp_desktop.gui.grid.plan.used_routes import UsedRoutesView
from tmtp_desktop.gui.grid.status_line import Status, Tone
from tmtp_desktop.gui.grid.view.grid_view import GridView
from tmtp_desktop.gui.tasks import TaskRunner
from tmtp_desktop.gui.widgets.actions import check_box
from tmtp_desktop.gui.widgets.boxes import row
from tmtp_desktop.gui.widgets.plain_text import PlainLabel
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.step import Route

_CELLS_WORTH_AN_OVERVIEW = 200
_IMPOSSIBLE = "No plan keeps every limit. The results say who is short, and what would help."
_NO_PLAN = "No plan to show yet. Solve the problem, or choose My plan to enter your own."
_OUTDATED = "Out of date: the problem has changed since this plan was made."


class PlanPage(QWidget):
    """Its owner places `controls` and the two buttons, where they take no rows from the grid."""

    improve_requested = Signal()
    draw_requested = Signal()
    refreshed = Signal()

    def __init__(
        self, document: Document, runner: RevisionRunner, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self._document = document
        self._best: ShownPlan | None = None
        self._own: ShownPlan | None = None
        self._is_outdated = self._awaits_improvement = False
        self._name_filter = ""
        self._reviews = TaskRunner(self)
        self._reviews.succeeded.connect(self._show_review)
        self._appraised: Problem | None = None

        nothing = ShownPlan.empty(document.problem, "")
        self.model = PlanModel(nothing, runner, self)
        self.view = GridView(self.model)
        self.overview = Overview(self.view, nothing)
        self.used_routes = UsedRoutesView(nothing)
        self.used_routes.route_chosen.connect(self._go_to_route)
        self._placeholder = PlainLabel(_NO_PLAN)
        self._placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedWidget()
        for widget in (self._placeholder, self.view, self.used_routes):
            self._stack.addWidget(widget)
        row(self._stack, self.overview, into=self, grow=self._stack, spacing=4)

        self.controls = PlanControls()
        self.controls.changed.connect(self.refresh)
        self.improve_button = QPushButton("Improve This Plan")
        self.improve_button.setToolTip("Solve from this plan, and replay the way to the best one")
        self.improve_button.clicked.connect(self._improve)
        self.draw_button = QPushButton("Draw a Loop")
        self.draw_button.setToolTip("Shift amounts by hand, from a plan that keeps every limit")
        self.draw_button.clicked.connect(self._draw)
        document.changed.connect(self._follow_document)
        document.replaced.connect(self._start_over)
        self._start_over()

    @property
    def status(self) -> Status:
        if self._best is not None and self._is_outdated and not self.controls.shows_own:
            return Status(_OUTDATED, Tone.BAD)
        return self.model.plan.status

    @property
    def content(self) -> QWidget:
        return self._stack.currentWidget() or self._placeholder

    def show_best(self, plan: ShownPlan) -> None:
        is_first, self._best, self._is_outdated = self._best is None, plan, False
        if self._awaits_improvement:
            self._awaits_improvement = False
            self.controls.choose(own=False)
        self.refresh()
        if is_first and len(plan.slowest) and self.controls.shows_heat_map:
            self._show_slowest(plan)

    def show_no_plan(self, *, is_proven: bool) -> None:
        self._best, self._is_outdated = None, False
        self._placeholder.setText(_IMPOSSIBLE if is_proven else _NO_PLAN)
        self.refresh()

    def show_own(self) -> None:
        """Show the planner's own plan, ready to be typed or pasted in."""
        self.controls.choose(own=True)
        self.controls.used_only.setChecked(False)

    def set_outdated(self, is_outdated: bool) -> None:
        self._is_outdated = is_outdated
        self.refreshed.emit()

    def filter_by_name(self, name: str) -> None:
        self._name_filter = name
        if self.content is self.used_routes:
            self.used_routes.routes.show_plan(self.model.plan, name)

    def shut_down(self) -> None:
        self._reviews.close()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        problem, is_own = self._document.problem, self.controls.shows_own
        if is_own:
            self.model.show_own(problem, self._reviewed())
        else:
            self.model.show_best(self._best or ShownPlan.empty(problem, ""))
        plan, has_plan = self.model.plan, is_own or self._best is not None
        is_large = plan.problem.times.size >= _CELLS_WORTH_AN_OVERVIEW
        self.controls.offer(has_plan=has_plan, is_large=is_large)
        if self.controls.shows_list:
            self.used_routes.routes.show_plan(plan, self._name_filter)
        grid = self.used_routes if self.controls.shows_list else self.view
        self._stack.setCurrentWidget(grid if has_plan else self._placeholder)
        self.overview.setVisible(self.controls.shows_heat_map)
        self.overview.show_plan(plan)
        self.improve_button.setEnabled(len(plan.used) > 0)
        is_allowed = is_own and plan.problem is problem and plan.keeps_every_limit
        self.draw_button.setEnabled(is_allowed)
        is_timed = not problem.has_fleet  # a fleet's time is not that of the plan's amounts
        if is_allowed and is_timed and self.isVisible() and self._appraised is not problem:
            self._appraised = problem
            self._reviews.start(lambda task: plan.appraised(task.should_stop))
        self.refreshed.emit()

    def _reviewed(self) -> ShownPlan:
        """The own plan as last reviewed. A large one is reviewed again beside the window."""
        problem = self._document.problem
        if self._own is not None and self._own.problem is problem:
            return self._own
        if problem.plan is None or problem.plan.size <= MOST_CELLS_AT_ONCE:
            self._reviews.stop()
            self._own = ShownPlan.own(problem)
            return self._own
        if self.isVisible():
            self._reviews.start(lambda _task: ShownPlan.own(problem))
        if self._own is not None and self._own.problem.shape == problem.shape:
            return self._own
        return ShownPlan.empty(problem, "Checking the plan…")

    def _show_review(self, plan: ShownPlan) -> None:
        self._own = plan
        self.refresh()

    def _follow_document(self) -> None:
        self._placeholder.setText(_NO_PLAN)
        self._awaits_improvement, self._appraised = False, None
        self.refresh()

    def _start_over(self) -> None:
        self._best = self._own = None
        self._is_outdated = False
        self._reviews.stop()
        self.controls.used_only.setChecked(False)
        self.controls.choose(own=self._document.problem.plan is not None)
        self._follow_document()

    def _show_slowest(self, plan: ShownPlan) -> None:
        """The first corner of a large plan is mostly empty, and says nothing."""
        if not self.controls.shows_own:
            route = divmod(plan.slowest.item(0), plan.problem.shape[1])
            self.view.go_to(self.model.grid.route_address(*route), centred=True)

    def _go_to_route(self, route: Route) -> None:
        self.controls.used_only.setChecked(False)
        self.view.go_to(self.model.grid.route_address(*route), centred=True)
        self.view.setFocus()

    def _draw(self) -> None:
        self.view.commit_editor()
        if self.draw_button.isEnabled():
            self.draw_requested.emit()

    def _improve(self) -> None:
        self.view.commit_editor()
        self._awaits_improvement = True
        self.improve_requested.emit()


class PlanControls(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.best_button = QRadioButton("Best plan")
        self.best_button.setToolTip("The plan that was solved for")
        self.own_button = QRadioButton("My plan")
        self.own_button.setToolTip("A plan that you type or paste")
        self.used_only = QAction("&Used Routes Only", self, checkable=True)
        self.used_only.setIconText("Used only")
        self.used_only.setToolTip("List only the routes that carry something")
        self.heat_map = QAction("&Heat Map", self, checkable=True, checked=True)
        self.heat_map.setIconText("Heat map")
        self.heat_map.setToolTip("Show the whole plan beside the grid")
        self.used_only_box, self.heat_map_box = map(check_box, (self.used_only, self.heat_map))
        parts = self.best_button, self.own_button, self.used_only_box, self.heat_map_box
        row(*parts, into=self, margins=(0, 0, 4, 0))
        for switch in (self.own_button, self.used_only, self.heat_map):
            switch.toggled.connect(self.changed)

    @property
    def shows_own(self) -> bool:
        return self.own_button.isChecked()

    @property
    def shows_list(self) -> bool:
        return self.used_only.isEnabled() and self.used_only.isChecked()

    @property
    def shows_heat_map(self) -> bool:
        return self.heat_map.isEnabled() and self.heat_map.isChecked()

    def choose(self, *, own: bool) -> None:
        (self.own_button if own else self.best_button).setChecked(True)

    def offer(self, *, has_plan: bool, is_large: bool) -> None:
        self.used_only.setEnabled(has_plan)
        self.heat_map.setEnabled(has_plan and is_large and not self.shows_list)
        self.heat_map_box.setVisible(is_large)
