"""Why no plan is faster, or why there is none, and what to do about it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QWidget

from tmtp_desktop.analysis import explanation
from tmtp_desktop.analysis.shortage import share_levels
from tmtp_desktop.gui.answers import ShownAnswer
from tmtp_desktop.gui.results.advice import AdviceList
from tmtp_desktop.gui.results.fewer_trips import FewerTrips
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import Heading, TonedLabel
from tmtp_desktop.gui.widgets.page import Page
from tmtp_desktop.gui.widgets.work_row import WorkRow
from tmtp_desktop.model.arrays import Bools
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.solution import Status

if TYPE_CHECKING:
    from tmtp_desktop.analysis.advice.shortfall import PartialPlan

_SECTION_GAP = 10


class WhyPage(Page):
    highlight_requested = Signal(object, object, object)
    partial_plan_found = Signal(object)
    partial_plan_requested = Signal(object)

    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller)
        self._routes: Bools | None = None
        self._delivery: PartialPlan | None = None
        self._is_lit = False
        self.gain = TonedLabel(tone="gain")
        self.gain.setContentsMargins(0, 0, 0, _SECTION_GAP)
        self.cautions = TonedLabel(tone="slowest")
        self.cautions.setContentsMargins(0, 0, 0, _SECTION_GAP)
        self.levels = TonedLabel(tone="plain")
        self.heading = Heading()
        self.light_button = QPushButton("Show on the Table")
        self.light_button.setCheckable(True)
        self.light_button.setToolTip("Light up the lines and the routes that this is about")
        self.reason = TonedLabel(tone="plain")
        self.reason_work = WorkRow("Putting the proof into words…", "Explain")
        self.notices = TonedLabel()
        self.advice = AdviceList(controller)
        self.fewer_trips = FewerTrips(controller)
        self.delivery_text = TonedLabel(tone="plain")
        self.delivery_button = QPushButton("Show This Plan")
        self.delivery_work = WorkRow("Finding the most that can go…", "Find It")
        self._lay_out()
        self.light_button.toggled.connect(self._light)
        self.reason_work.appeared.connect(self.reason.clear)
        self.reason_work.succeeded.connect(self._show_reason)
        self.delivery_work.appeared.connect(self.delivery_text.clear)
        self.delivery_work.succeeded.connect(self._show_delivery)
        self.delivery_button.clicked.connect(
            lambda: self.partial_plan_requested.emit(self._delivery)
        )

    def refresh(self) -> None:
        if (answer := self._controller.document.answer) is None:
            self.show_placeholder(
                "Once the problem is solved, this tells why no plan is faster, "
                "and which changes would help."
            )
        elif not self._controller.is_outdated:
            self._explain(answer)
        elif self.currentWidget() is self.placeholder:
            self.show_placeholder("Solve again to see why no plan is faster.")

    def drop_stale_work(self) -> None:
        self.reason_work.withdraw()
        self.delivery_work.withdraw()
        self.advice.suspend()
        self.fewer_trips.withdraw()
        self.delivery_button.setEnabled(False)
        self._routes = self._delivery = None
        self._light()
        if self._controller.solution is None or not self.isVisible():
            self.reason.clear()
            self.cautions.hide()
            self._shares_part.hide()
            self.delivery_text.clear()
            self.advice.clear()
            self.show_placeholder("")

    def shut_down(self) -> None:
        for work in (self.reason_work, self.delivery_work, self.advice.work, self.fewer_trips):
            work.shut_down()

    def _explain(self, answer: ShownAnswer) -> None:
        # Late, because it is not needed at start-up.
        from tmtp_desktop.analysis.advice.shortfall import most_deliverable

        solution = answer.solution
        has_no_plan, has_proof = solution.status is Status.INFEASIBLE, solution.proof is not None
        self.heading.say(explanation.question(solution))
        self.light_button.setVisible(has_proof)
        self.gain.say(answer.gain)
        self.gain.setVisible(bool(answer.gain))
        cautions = explanation.cautions(solution)  # in full, as the headline may cut them short
        self.cautions.say(" ".join(cautions))
        self.cautions.setVisible(bool(cautions))
        self.notices.say("\n".join(solution.notices))
        self.notices.setVisible(bool(solution.notices))
        self._delivery_part.setVisible(has_no_plan)
        self.reason_work.offer(
            lambda _: (
                explanation.reason(solution),
                explanation.proof_routes(solution),
                share_levels(solution),
            ),
            at_once=True,
        )
        self.advice.look_for(solution)
        self.fewer_trips.look_for(solution)
        if has_no_plan:
            self.delivery_work.offer(
                lambda task: most_deliverable(solution, task.should_stop),
                at_once=self._controller.is_quick,
            )
        self.show_content()

    def _show_reason(self, found: tuple[str, Bools | None, list[str]]) -> None:
        text, self._routes, levels = found
        self.levels.say("\n".join(levels))
        self._shares_part.setVisible(bool(levels))
        self.reason.say(text)
        self._light()

    def _show_delivery(self, delivery: PartialPlan) -> None:
        self._delivery = delivery
        self.delivery_text.say(delivery.text)
        self.delivery_button.setEnabled(bool(delivery.shipments))
        self.partial_plan_found.emit(delivery)

    def _light(self) -> None:
        solution, was_lit = self._controller.solution, self._is_lit
        proof = solution.proof if solution else None
        self._is_lit = self.light_button.isChecked() and self._routes is not None
        if self._is_lit and proof is not None:
            lines = (proof.members if side is proof.side else () for side in Side)
            self.highlight_requested.emit(*lines, self._routes)
        elif was_lit:
            self.highlight_requested.emit((), (), None)

    def _lay_out(self) -> None:
        heading, gap = Heading("The most that can be delivered"), (0, _SECTION_GAP, 0, 0)
        delivery = row(heading, self.delivery_button, grow=heading), self.delivery_text
        self._delivery_part = column(*delivery, self.delivery_work, margins=gap, spacing=2)
        shares, below = (Heading("Why these shares?"), self.levels), (0, 0, 0, _SECTION_GAP)
        self._shares_part = column(*shares, margins=below, spacing=2)
        self._shares_part.hide()
        for part in (self.advice, self.fewer_trips):
            part.setContentsMargins(*gap)
        question, rest = row(self.heading, self.light_button, grow=self.heading), QWidget()
        reason = self.gain, self._shares_part, question, self.reason, self.reason_work, self.notices
        parts = self.cautions, *reason, self.advice, self.fewer_trips, self._delivery_part, rest
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setAccessibleName("Why, and what would help")
        scroller.viewport().setBackgroundRole(self.backgroundRole())
        scroller.setWidget(column(*parts, grow=rest, margins=(12, 8, 12, 8), spacing=2))
        column(scroller, into=self.content)
