"""The result in a few lines above the table, with live progress and the outdated mark."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QElapsedTimer, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QPushButton, QSizePolicy, QWidget

from tmtp_desktop.analysis import explanation
from tmtp_desktop.analysis.compare import was
from tmtp_desktop.analysis.explanation import ONE_STOP
from tmtp_desktop.analysis.narration import PHASE_NAMES
from tmtp_desktop.analysis.shortage import deliver_needs, share_what_can_go
from tmtp_desktop.gui.answers import ShownAnswer
from tmtp_desktop.gui.solving import SolveController, State
from tmtp_desktop.gui.tasks import when_free
from tmtp_desktop.gui.widgets.banner import Banner
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import OneLine, Tone
from tmtp_desktop.model.edits import Edit
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import duration
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.step import Step

# A solve that ends sooner changes the words once, with no flash of "Solving…" in between.
_QUIET_MILLISECONDS = 300
_REFRESH_MILLISECONDS = 100


class _Message(NamedTuple):
    title: str
    details: str
    tone: Tone = "muted"
    icon: str = "info"
    button: str = ""
    act: Callable[[], object] = lambda: None
    subtitle: str = ""


class Headline(Banner):
    """Only who goes without adds a line, so the table below stays still while the planner types."""

    destinations_requested = Signal()

    def __init__(self, controller: SolveController, parent: QWidget | None = None) -> None:
        super().__init__("Result", parent)
        self._controller = controller
        self._steps = 0
        self._last_step: Step | None = None
        self._unit = ""
        self._clock = QElapsedTimer()
        self._timer = QTimer(self, interval=_REFRESH_MILLISECONDS)
        self.title = OneLine(tone="plain", bold=True, scale=1.2)
        self.subtitle = OneLine(tone="plain")
        self.details = OneLine()
        self.progress = QProgressBar(maximum=0, textVisible=False)
        self.progress.setAccessibleName("Solving")
        self.progress.setFixedSize(110, 8)
        self.button = QPushButton()
        words = column(self.title, self.subtitle, self.details, spacing=0)
        row(words, self.progress, self.button, into=self, grow=words, spacing=10)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._timer.timeout.connect(self._refresh)
        self.button.clicked.connect(lambda: when_free(self, self._message.act))
        controller.started.connect(self._begin)
        controller.stepped.connect(self._count)
        controller.changed.connect(self._refresh)
        self._show(self._resting_message())

    def _begin(self, problem: Problem) -> None:
        self._steps, self._last_step, self._unit = 0, None, problem.time_unit
        self._clock.start()
        self._timer.start()

    def _count(self, step: Step) -> None:
        self._steps, self._last_step = self._steps + 1, step

    def _refresh(self) -> None:
        if not self._controller.is_running:
            self._timer.stop()
        if self._timer.isActive() and self._clock.hasExpired(_QUIET_MILLISECONDS):
            self._show(self._progress_message())
        elif not (self._controller.is_running or self._controller.state is State.WAITING):
            self._show(self._resting_message())
        elif self._controller.is_outdated:
            self.title.say(self.title.text(), "muted")

    def _progress_message(self) -> _Message:
        answer, stop = self._controller.document.answer, self._controller.stop
        if self._controller.is_improving and answer:
            best, claim = self._answer_message(answer), answer.solution.claims[Criterion.TIME]
            bound = duration(claim.bound or 0, self._unit)
            details = f"Searching. No plan can beat {bound}{ONE_STOP}, and Stop keeps this one. "
            details += best.details
            return _Message(best.title, details, "accent", "solve", "Stop", stop, best.subtitle)
        details, step = "Finding a bound on the time", self._last_step
        if step is not None:
            time = duration(step.time, self._unit)
            details = f"{PHASE_NAMES[step.phase]}: step {self._steps:,}, slowest route {time}"
        return _Message("Solving…", details, "accent", "solve", "Stop", stop)

    def _resting_message(self) -> _Message:
        controller, problem = self._controller, self._controller.document.problem
        answer, state, again = controller.document.answer, controller.state, self._solve_again
        if answer is None and problem.is_blank:
            details = "Type or paste it below, or open a file. A list of places will do too."
            return _Message("Start with a table of travel times", details)
        if answer is None and controller.awaits_times:
            details = "They are still to be computed from the places."
            if problem.roads is None:
                details = "Type or paste them below. A blank is no route."
            return _Message("The travel times are missing", details)
        if state is State.NOT_READY:
            return _Message("Not ready to solve yet", controller.reason)
        if state is State.REFUSED:
            return _Message("This cannot be solved yet", controller.reason, "loss", "warning")
        if state is State.FAILED and (answer is None or controller.is_outdated):
            title = "The solve broke off"
            return _Message(title, controller.reason, "loss", "warning", "Solve", again)
        if controller.document.is_exercise:
            title = "This is an exercise. Solve shows the answer."
            details = "To try it yourself first, choose Problem > Enter My Plan."
            if controller.document.problem.plan is not None:
                details = "Your own plan is on the Plan tab, where you can draw loops on it."
            return _Message(title, details, "accent", button="Solve", act=controller.solve)
        if answer is None:
            title = (
                "Stopped before there was an answer" if state is State.STOPPED else "Not solved yet"
            )
            details = "Solve finds the plan whose last delivery arrives earliest."
            return _Message(title, details, button="Solve", act=controller.solve)
        if controller.is_outdated:
            title, short = "This result is out of date", answer.who_goes_without
            details = f"Before your last edit: {explanation.verdict(answer.solution)}"
            return _Message(title, details, "slowest", "warning", "Solve", again, short)
        message = self._answer_message(answer)
        if state is State.FAILED:
            details = f"The solve broke off, so this is the best so far. {controller.reason}"
            return message._replace(details=details, button="Solve", act=again)
        if state is State.STOPPED:
            details = f"Stopped, so this is the earlier answer. {message.details}"
            message = message._replace(details=details)
        if answer.solution.deadline is not None:
            message = message._replace(button="Drop the Deadline", act=controller.solve)
        return message

    def _answer_message(self, answer: ShownAnswer) -> _Message:
        """Who goes without comes before anything else, and never under a green tick."""
        solution, earlier = answer.solution, self._controller.earlier
        verdict = explanation.verdict(solution)
        if change := earlier and was(earlier.solution, solution):
            first, _, rest = verdict.removesuffix(".").partition(". ")
            verdict = f"{first} ({change}). {rest}." if rest else f"{first} ({change})."
        details = explanation.details(solution)
        if answer.gain:
            details = " ".join([answer.gain, *explanation.cautions(solution)])
        if solution.time is None:
            details = details or "The results pane says why, and what would mend it."
            message = _Message(verdict, details, "loss", "warning")
            if answer.may_share:
                return self._offering(message, "Share What Can Be Delivered", share_what_can_go)
            return message
        if not solution.shipments and deliver_needs(solution.problem):
            message = _Message(verdict, details, "slowest", "warning")
            return self._offering(message, "Deliver What Is Needed", deliver_needs)
        if short := answer.who_goes_without:
            show = self.destinations_requested.emit
            return _Message(short, details, "slowest", "warning", "Who Gets What", show, verdict)
        if solution.claims[Criterion.TIME].gap:
            return _Message(verdict, details, "accent")
        return _Message(verdict, details, "gain", "check")

    def _solve_again(self) -> None:
        self._controller.solve(deadline=self._controller.deadline)

    def _offering(
        self, message: _Message, text: str, cure: Callable[[Problem], Edit | None]
    ) -> _Message:
        """With a button for the edit that `cure` gives, if it gives one."""
        controller, document = self._controller, self._controller.document

        def apply() -> None:
            controller.about_to_solve.emit()
            if edit := cure(document.problem):
                document.apply(text, edit)
                controller.solve_again()

        return message._replace(button=text, act=apply) if cure(document.problem) else message

    def _show(self, message: _Message) -> None:
        self._message = message
        self.title.say(message.title, "plain")
        self.subtitle.say(message.subtitle)
        answer = self._controller.document.answer
        self.subtitle.setVisible(bool(answer and answer.who_goes_without))
        self.details.say(message.details)
        self.progress.setVisible(self._timer.isActive())
        self.button.setText(message.button)
        self.button.setVisible(bool(message.button))
        self.setAccessibleDescription(f"{message.title} {message.subtitle} {message.details}")
        self.set_look(message.tone, message.icon)
