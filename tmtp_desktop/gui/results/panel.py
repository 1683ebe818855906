"""The results pane: why, who gets what, the shipments, time against cost, and a comparison."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from tmtp_desktop.gui.results.compare_page import ComparePage
from tmtp_desktop.gui.results.destinations_page import DestinationsPage
from tmtp_desktop.gui.results.shipments_page import ShipmentsPage
from tmtp_desktop.gui.results.tradeoff_page import TradeoffPage
from tmtp_desktop.gui.results.why_page import WhyPage
from tmtp_desktop.gui.solving import SolveController, State
from tmtp_desktop.gui.widgets.labels import TonedLabel

if TYPE_CHECKING:
    from tmtp_desktop.analysis.advice.shortfall import PartialPlan


class ResultsPanel(QTabWidget):
    """Call `shut_down` before the window goes away."""

    highlight_requested = Signal(object, object, object)
    """The proof's sources, destinations and routes; all empty to put the light out."""
    partial_plan_requested = Signal(object)
    """The amount on each used route of the most that can be delivered."""
    wanted = Signal()
    """The user asked for one of the pages, so the pane should be in sight."""

    def __init__(self, controller: SolveController) -> None:
        super().__init__()
        self._controller = controller
        self.setAccessibleName("Results")
        self.why = WhyPage(controller)
        self.destinations = DestinationsPage(controller)
        self.shipments = ShipmentsPage(controller)
        self.tradeoff = TradeoffPage(controller)
        self.compare = ComparePage(controller)
        for page, title, tip in (
            (self.why, "Why", "Why no plan is faster, and what would help"),
            (self.destinations, "Destinations", "Who gets how much of their need, and when"),
            (self.shipments, "Shipments", "What goes where, and when it arrives"),
            (self.tradeoff, "Time against cost", "How much a later deadline would save"),
            (self.compare, "Compare", "What has changed against the baseline"),
        ):
            self.setTabToolTip(self.addTab(page, title), tip)
        self.outdated_mark = TonedLabel(tone="slowest", bold=True)
        self.outdated_mark.setWordWrap(False)
        self.outdated_mark.setContentsMargins(4, 0, 6, 4)
        self.setCornerWidget(self.outdated_mark)
        self.why.highlight_requested.connect(self.highlight_requested)
        self.why.partial_plan_found.connect(self.shipments.show_partial_plan)
        self.why.partial_plan_requested.connect(self._request_partial_plan)
        self.compare.baseline_changed.connect(self._follow_baseline)
        controller.changed.connect(self._mark)
        controller.document.replaced.connect(lambda: self.setCurrentWidget(self.why))
        self._follow_baseline()

    def show_page(self, page: QWidget) -> None:
        self.setCurrentWidget(page)
        self.wanted.emit()

    def shut_down(self) -> None:
        for page in (self.why, self.destinations, self.tradeoff, self.compare):
            page.shut_down()

    def _follow_baseline(self) -> None:
        has_baseline = self.compare.baseline is not None
        self.setTabVisible(self.indexOf(self.compare), has_baseline)
        if has_baseline:
            self.show_page(self.compare)

    def _mark(self) -> None:
        controller = self._controller
        is_marked = controller.is_outdated and not (
            controller.is_quick and (controller.is_running or controller.state is State.WAITING)
        )
        self.outdated_mark.say("Out of date" if is_marked else "")

    def _request_partial_plan(self, plan: PartialPlan) -> None:
        amounts = {each.route: each.amount for each in plan.shipments}
        self.partial_plan_requested.emit(amounts)
