"""Where the stock is short: the two ways to go on, side by side, each with its outcome."""

from functools import partial

from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QRadioButton, QSizePolicy, QWidget

from tmtp_desktop.analysis.deliveries import is_short
from tmtp_desktop.analysis.shortage import outcome, with_shortage
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.tasks import Task, TaskRunner, when_free
from tmtp_desktop.gui.widgets.banner import paint_frame
from tmtp_desktop.gui.widgets.boxes import row
from tmtp_desktop.gui.widgets.labels import Heading
from tmtp_desktop.gui.widgets.theme import Colours
from tmtp_desktop.solver.solve import solve

_SEARCH_SECONDS = 1.0
_MARGINS = 28
_SIDE_BY_SIDE, _STACKED = QBoxLayout.Direction.LeftToRight, QBoxLayout.Direction.TopToBottom
_CHOICES = {
    True: ("Share fairly", "Make the smallest share of a need as large as it can be"),
    False: ("Be fastest", "Send all the stock to wherever it arrives soonest"),
}


class ShortageChoice(QWidget):
    """Out of sight unless the stock is short or shared. Call `shut_down` before it goes away."""

    def __init__(self, controller: SolveController) -> None:
        super().__init__(accessibleName="Shortage")
        self._controller, self._document = controller, controller.document
        self._is_declined = self._was_declined = False
        self.heading = Heading()
        self.heading.setWordWrap(False)
        self.buttons = {shares: QRadioButton() for shares in _CHOICES}
        choices = QWidget()
        self._choices = QBoxLayout(_SIDE_BY_SIDE, choices)
        self._choices.setContentsMargins(0, 0, 0, 0)
        for button in self.buttons.values():
            self._choices.addWidget(button)
        choices.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        row(self.heading, choices, into=self, grow=choices, margins=(10, 4, 6, 4), spacing=12)
        for shares, button in self.buttons.items():
            button.setToolTip(_CHOICES[shares][1])
            button.clicked.connect(
                lambda _=False, to=shares: when_free(self, lambda: self._choose(to))
            )
        self._runner = TaskRunner(self)
        self._runner.reported.connect(lambda told: self._label(*told))
        for signal in (self._document.changed, self._document.replaced):
            signal.connect(self._follow_document)
        for signal in (controller.solution_changed, controller.outdated_changed):
            signal.connect(self._weigh)
        self._follow_document()

    def start_fair(self, *, is_new: bool = False) -> None:
        """A table was pasted or imported. Share it if it is short, unless the user has declined."""
        if self._is_declined and (is_new or not self._was_declined):
            self._document.amend(with_shortage(self._document.problem, True), "Share Fairly")

    def shut_down(self) -> None:
        self._runner.close()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_frame(painter, self, Colours.of(self.palette()).muted, tint=0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._choices.setDirection(_SIDE_BY_SIDE)
            self._stack_if_cramped()

    def _stack_if_cramped(self) -> None:
        """They stay stacked while outcomes come and go, so that the table below keeps still."""
        wanted = sum(button.sizeHint().width() for button in self.buttons.values())
        room = self.width() - self.heading.sizeHint().width() - _MARGINS
        if self.isVisible() and wanted + self._choices.spacing() > room:
            self._choices.setDirection(_STACKED)

    @property
    def _shares(self) -> bool:
        return bool(self._document.problem.shortage)

    def _follow_document(self) -> None:
        short = is_short(self._document.problem)
        self._was_declined, self._is_declined = self._is_declined, short and not self._shares
        self.heading.say("Too little stock." if short else "In a shortage:")
        self.buttons[self._shares].setChecked(True)
        self.setVisible(short or self._shares)
        self._weigh()

    def _weigh(self) -> None:
        """Tell the answer's outcome, and solve the other choice for its own."""
        self._runner.stop()
        for shares in _CHOICES:
            self._label(shares, "")
        controller, shares = self._controller, self._shares
        if self.isHidden() or (solution := controller.solution) is None or controller.is_outdated:
            return
        tries_other = controller.is_quick or (solution.is_searched and not controller.is_running)

        def weigh(task: Task) -> None:
            task.report((shares, outcome(solution)))
            if tries_other:
                other, _ = with_shortage(solution.problem, not shares).apply(solution.problem)
                run = partial(solve, other, deadline=solution.deadline, seconds=_SEARCH_SECONDS)
                task.report((not shares, outcome(run(should_stop=task.should_stop))))

        self._runner.start(weigh)

    def _label(self, shares: bool, text: str) -> None:
        self.buttons[shares].setText(": ".join(filter(None, (_CHOICES[shares][0], text))))
        self._stack_if_cramped()

    def _choose(self, shares: bool) -> None:
        self._controller.about_to_solve.emit()
        if shares != self._shares:
            edit = with_shortage(self._document.problem, shares)
            self._document.apply("Share Fairly" if shares else "Stop Sharing", edit)
            self._controller.solve_again()
