"""Changes that would help, each a click from being applied and a click from being undone."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLayout, QPushButton, QWidget

from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.widgets.banner import paint_frame
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import Heading, TonedLabel
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.gui.widgets.work_row import WorkRow
from tmtp_desktop.solver.solution import Solution, Status

if TYPE_CHECKING:
    from tmtp_desktop.analysis.advice.suggestion import Advice, Suggestion


class Card(QWidget):
    """A sentence, its outcome and a button in a rounded frame."""

    def __init__(self, text: str, figure: str, button_text: str) -> None:
        super().__init__()
        self.label = TonedLabel(text, "plain")
        self.figure = TonedLabel(figure, "gain", bold=True)
        self.button = QPushButton(button_text)
        self.button.setFixedWidth(self.fontMetrics().horizontalAdvance(button_text) + 24)
        self.button.setAccessibleDescription(f"{text} {figure}")
        words = column(self.label, *[self.figure] * bool(figure), spacing=0)
        row(words, self.button, into=self, grow=words, margins=(9, 3, 4, 3), spacing=8)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_frame(painter, self, Colours.of(self.palette()).muted, tint=0)


class AdviceList(QWidget):
    def __init__(self, controller: SolveController) -> None:
        super().__init__()
        self._controller, self._document = controller, controller.document
        self.cards: list[Card] = []
        self.heading = Heading()
        self.applied = Card("", "", "Undo")
        self.summary = TonedLabel()
        self.work = WorkRow("Trying changes, and solving each…", "Find Changes")
        column(self.heading, self.applied, self.summary, self.work, into=self, spacing=4)
        self.applied.hide()
        self.applied.button.clicked.connect(self._undo)
        self.work.appeared.connect(self.clear)
        self.work.succeeded.connect(self._show_advice)
        self._document.changed.connect(self.applied.hide)
        self._document.replaced.connect(self.applied.hide)

    def look_for(self, solution: Solution) -> None:
        from tmtp_desktop.analysis.advice.advise import advise  # not needed at start-up

        is_mending = solution.status is Status.INFEASIBLE
        self.heading.say("What would mend it" if is_mending else "What would help")
        self.work.offer(
            lambda task: advise(solution, task.should_stop), at_once=self._controller.is_quick
        )

    def suspend(self) -> None:
        """The promises were made for another problem, so none may be applied."""
        self.work.withdraw()
        for card in self.cards:
            card.button.setEnabled(False)

    def clear(self) -> None:
        self.summary.hide()
        while self.cards:
            card = self.cards.pop()
            card.hide()
            card.deleteLater()

    def _show_advice(self, advice: Advice) -> None:
        self.clear()
        self.summary.say(advice.summary)
        self.summary.setVisible(bool(advice.summary))
        previous = self.work.button
        for suggestion in advice.suggestions:
            card = self._add_card(suggestion)
            self.setTabOrder(previous, card.button)
            previous = card.button

    def _add_card(self, suggestion: Suggestion) -> Card:
        card = Card(suggestion.text, f"→ {suggestion.outcome}", "Apply")
        card.button.setToolTip("Make this change and solve again. It can be undone")
        card.button.clicked.connect(lambda: self._apply(suggestion))
        self.cards.append(card)
        cast(QLayout, self.layout()).addWidget(card)
        return card

    def _apply(self, suggestion: Suggestion) -> None:
        self._controller.about_to_solve.emit()
        if self._controller.is_outdated:  # an entry that was still being typed came first
            return
        self._document.apply("Apply Suggestion", suggestion.edit)
        self._controller.solve_again()
        self.applied.label.say(f"Applied: {suggestion.text}", "gain")
        self.applied.show()
        self.applied.button.setFocus()

    def _undo(self) -> None:
        self._document.undo_stack.undo()
        self._controller.solve_again()
