"""The Plan tab: the best plan or the planner's own, as a grid, a heat map or a list."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QPushButton,
    QRadioButton,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.grid.changes.runner import MOST_CELLS_AT_ONCE, ChangeRunner
from tmtp_desktop.gui.grid.plan.model import PlanModel
from tmtp_desktop.gui.grid.plan.overview import Overview
from tmtp_desktop.gui.grid.plan.shown_plan import ShownPlan
from tmtp_desktop.gui.grid.plan.used_routes import UsedRoutesView
from tmtp_desktop.gui.grid.status_line import Status, Tone
from tmtp_desktop.gui.grid.view.sheet_view import SheetView
from tmtp_desktop.gui.plain_text import PlainLabel
from tmtp_desktop.gui.tasks import TaskRunner
from tmtp_desktop.solver.step import Route

_CELLS_WORTH_AN_OVERVIEW = 200
_NO_PLAN = "No plan to show yet. Solve the problem, or choose My plan to enter your own."
_OUTDATED = "Outdated: the problem has changed since this plan was made. Solve again."


class PlanPage(QWidget):
    improve_requested = Signal()
    refreshed = Signal()

    def __init__(
        self, document: Document, runner: ChangeRunner, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self._document = document
        self._best: ShownPlan | None = None
        self._own: ShownPlan | None = None
        self._is_outdated = self._awaits_improvement = False
        self._name_filter = ""
        self._reviews = TaskRunner(self)
        self._reviews.succeeded.connect(self._show_review)

        nothing = ShownPlan.empty(document.problem, "")
        self.model = PlanModel(nothing, runner, self)
        self.view = SheetView(self.model)
        self.overview = Overview(self.view, nothing)
        self.used_routes = UsedRoutesView(nothing)
        self.used_routes.route_chosen.connect(self._go_to_route)
        self._placeholder = PlainLabel(_NO_PLAN)
        self._placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedWidget()
        for widget in (self._placeholder, self.view, self.used_routes):
            self._stack.addWidget(widget)
        self._create_controls()
        self._lay_out()
        document.changed.connect(self._follow_document)
        document.replaced.connect(self._start_over)
        self._start_over()

    @property
    def status(self) -> Status:
        if self._best is not None and self._is_outdated and self.best_button.isChecked():
            return Status(_OUTDATED, Tone.BAD)
        return self.model.plan.status

    @property
    def content(self) -> QWidget:
        return self._stack.currentWidget() or self._placeholder

    def show_best(self, plan: ShownPlan | None) -> None:
        self._best, self._is_outdated = plan, False
        if plan is not None and self._awaits_improvement:
            self._awaits_improvement = False
            self.best_button.setChecked(True)
        self.refresh()

    def show_own(self) -> None:
        """Show the planner's own plan, ready to be typed or pasted in."""
        self.own_button.setChecked(True)
        self.used_only_action.setChecked(False)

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
        problem, is_own = self._document.problem, self.own_button.isChecked()
        if is_own:
            self.model.show_own(problem, self._reviewed())
        else:
            self.model.show_best(self._best or ShownPlan.empty(problem, ""))
        plan, has_plan = self.model.plan, is_own or self._best is not None
        is_listed = has_plan and self.used_only_action.isChecked()
        is_large = plan.problem.times.size >= _CELLS_WORTH_AN_OVERVIEW
        if is_listed:
            self.used_routes.routes.show_plan(plan, self._name_filter)
        grid = self.used_routes if is_listed else self.view
        self._stack.setCurrentWidget(grid if has_plan else self._placeholder)
        self.used_only_action.setEnabled(has_plan)
        self.overview_action.setEnabled(has_plan and is_large and not is_listed)
        self.overview_box.setVisible(is_large)
        self.overview.setVisible(
            self.overview_action.isEnabled() and self.overview_action.isChecked()
        )
        self.overview.show_plan(plan)
        self.improve_button.setVisible(is_own)
        self.improve_button.setEnabled(len(plan.used) > 0)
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
        self._awaits_improvement = False
        self.refresh()

    def _start_over(self) -> None:
        self._best = self._own = None
        self._is_outdated = self._awaits_improvement = False
        self._reviews.stop()
        self.used_only_action.setChecked(False)
        has_own = self._document.problem.plan is not None
        (self.own_button if has_own else self.best_button).setChecked(True)
        self.refresh()

    def _go_to_route(self, route: Route) -> None:
        self.used_only_action.setChecked(False)
        self.view.go_to((route[0] + 1, route[1] + 1), centred=True)
        self.view.setFocus()

    def _improve(self) -> None:
        self.view.commit_editor()
        self._awaits_improvement = True
        self.improve_requested.emit()

    def _create_controls(self) -> None:
        self.best_button = QRadioButton("Best plan")
        self.best_button.setToolTip("The plan that was solved for")
        self.own_button = QRadioButton("My plan")
        self.own_button.setToolTip("A plan that you type or paste")
        self.own_button.toggled.connect(self.refresh)
        self.improve_button = QPushButton("Improve this plan")
        self.improve_button.setToolTip("Solve from this plan, and replay the way to the best one")
        self.improve_button.clicked.connect(self._improve)
        self.used_only_action = QAction("&Used Routes Only", self, checkable=True)
        self.used_only_action.setIconText("Used routes only")
        self.used_only_action.setToolTip("List the routes that carry something")
        self.overview_action = QAction("&Heat Map", self, checkable=True, checked=True)
        self.overview_action.setIconText("Heat map")
        self.overview_action.setToolTip("Show the whole plan beside the grid")
        self.used_only_action.toggled.connect(self.refresh)
        self.overview_action.toggled.connect(self.refresh)
        self.used_only_box = _check_box(self.used_only_action)
        self.overview_box = _check_box(self.overview_action)

    def _lay_out(self) -> None:
        controls = QHBoxLayout()
        controls.setContentsMargins(8, 3, 8, 3)
        controls.setSpacing(8)
        for widget in (self.best_button, self.own_button, self.improve_button):
            controls.addWidget(widget)
        controls.addStretch()
        controls.addWidget(self.used_only_box)
        controls.addWidget(self.overview_box)
        controls.addStrut(self.improve_button.sizeHint().height())
        body = QHBoxLayout()
        body.setSpacing(4)
        body.addWidget(self._stack)
        body.addWidget(self.overview)
        self._stack.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(controls)
        layout.addLayout(body)


def _check_box(action: QAction) -> QCheckBox:
    """A box that follows `action`. A pressed button is hard to tell from another in the dark."""
    box = QCheckBox(action.iconText())
    box.setToolTip(action.toolTip())
    box.setChecked(action.isChecked())
    box.toggled.connect(action.setChecked)
    action.toggled.connect(box.setChecked)
    action.enabledChanged.connect(box.setEnabled)
    return box
