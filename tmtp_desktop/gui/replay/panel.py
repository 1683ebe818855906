"""The replay panel: the steps of a solve, live while it runs and to replay afterwards."""

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFont, QKeyEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QLabel,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QWidget,
)

from tmtp_desktop.analysis.replay import Frames
from tmtp_desktop.gui.replay.chart import Chart
from tmtp_desktop.gui.replay.controls import Controls, ReplayCommands
from tmtp_desktop.gui.replay.playhead import Playhead
from tmtp_desktop.gui.replay.stage import Stage
from tmtp_desktop.gui.replay.step_list import StepList
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.plain_text import PlainLabel
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.step import Step

_LIVE_REPAINT_MILLISECONDS = 200
_WIDTHS = [2600, 7700, 3300]  # of list, table and words; a splitter takes them as proportions
_COMPACT_LINES, _ANY_HEIGHT = 4, 2**24 - 1
_SPEED_KEYS = {"+": 1, "=": 1, "-": -1}
_INVITATION = (
    "Solve the problem to see how its plan is found.\n"
    "Each step is drawn here on the table, and told in a sentence."
)
_GAP = 3


class ReplayPanel(QWidget):
    message = Signal(str)
    """A line for the status bar."""
    frame_shown = Signal(object, int, int)
    """Carries the `Frames`, the index, and the milliseconds that its loop takes to draw."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.playhead = playhead = Playhead(self)
        self.commands = ReplayCommands(playhead, self)
        self.replay_actions = self.commands.all
        self.commands.copied.connect(self.message)
        self.controls = Controls(playhead, self.commands)
        self.steps, self.stage = StepList(playhead), Stage(playhead)
        self.caption, self.chart = Caption(playhead), Chart(playhead)
        self._live: Frames | None = None
        self._answered: Frames | None = None
        self._is_running = self._is_outdated = False
        self._repaint = QTimer(self, singleShot=True, interval=_LIVE_REPAINT_MILLISECONDS)
        self._repaint.timeout.connect(self._show)
        self._pages = self._build_pages()
        column(self.controls, self._pages, into=self, grow=self._pages, spacing=0)
        playhead.moved.connect(self._announce)
        self.setAccessibleName("Replay")
        self.addActions(self.replay_actions)
        self.stage.addActions([self.commands.copy])
        self.stage.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def begin(self, problem: Problem, start: Start) -> None:
        """A solve starts. What is shown stays for a moment, so a quick one does not flicker."""
        self._live, self._is_running = Frames(problem, start), True

    def add_step(self, step: Step) -> None:
        if self._live is not None:
            self._live.replay.append(step)
            self._show_soon()

    def set_running(self, is_running: bool) -> None:
        """If a solve ends with no answer, the earlier answer comes back."""
        self._is_running = is_running
        self._show_soon()

    def show_solution(self, solution: Solution | None) -> None:
        live, self._live = self._live, None
        if solution is None:
            self._answered = None
        else:
            self._answered = live if live and live.finish(solution) else Frames.of(solution)
        self._show()

    def set_outdated(self, is_outdated: bool) -> None:
        self._is_outdated = is_outdated
        self._show_status()

    def set_zoom(self, factor: float) -> None:
        """Enlarge the steps, the table and the words, as for a projector."""
        font = QFont()
        font.setPixelSize(round(self.fontInfo().pixelSize() * factor))
        self._pages.setFont(QFont() if factor == 1 else font)

    def set_compact(self, is_compact: bool) -> None:
        """Keep only the bar and the words, while a map that needs the room draws the loops."""
        for part in self.steps, self.stage, self.chart:
            part.setVisible(not is_compact)
        lines = _COMPACT_LINES * self.caption.fontMetrics().height()
        self.setMaximumHeight(
            self.controls.sizeHint().height() + lines if is_compact else _ANY_HEIGHT
        )

    def go_to(self, index: int) -> None:
        """Show `solution.steps[index]`, or past the last of them the answer."""
        self.playhead.go_to(index)

    def event(self, event: QEvent) -> bool:
        # Here Ctrl+C copies the step, although the window's Edit menu has that shortcut too.
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and self.commands.for_key(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if action := self.commands.for_key(event):
            action.trigger()
        elif event.text() in _SPEED_KEYS:
            self.controls.change_speed(_SPEED_KEYS[event.text()])
        else:
            super().keyPressEvent(event)

    def _build_pages(self) -> QStackedWidget:
        words = column(self.caption, self.chart, grow=self.caption, margins=(8, 6, 8, 2))
        body = QSplitter(childrenCollapsible=False)
        for part in (self.steps, self.stage, words):
            body.addWidget(part)
        body.setSizes(_WIDTHS)
        invitation = QLabel(_INVITATION, alignment=Qt.AlignmentFlag.AlignCenter)
        invitation.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        pages = QStackedWidget()
        pages.setFrameShape(QFrame.Shape.StyledPanel)
        pages.setBackgroundRole(QPalette.ColorRole.Base)
        pages.setAutoFillBackground(True)
        pages.addWidget(invitation)
        pages.addWidget(body)
        return pages

    def _announce(self) -> None:
        playhead = self.playhead
        self.frame_shown.emit(playhead.frames, playhead.index, playhead.drawing_milliseconds)

    def _show_soon(self) -> None:
        if not self._repaint.isActive():
            self._repaint.start()

    def _show(self) -> None:
        self._repaint.stop()
        frames = self._live if self._is_running and self._live else self._answered
        self.playhead.show(frames)
        self._pages.setCurrentIndex(frames is not None)
        self.setFocusProxy(
            self.controls.speed if frames is None or self.steps.isHidden() else self.steps
        )
        self._show_status()

    def _show_status(self) -> None:
        frames, status = self.playhead.frames, ""
        is_outdated = self._is_outdated and frames is not None and frames.solution is not None
        if is_outdated:
            status = "Out of date: the problem has changed"
        elif frames is not None and frames.solution is None:
            status = "Solving…"
        self.stage.set_faded(is_outdated)
        self.controls.status.setText(status)


class Caption(QScrollArea):
    """The frame in words. It scrolls, so that a long sentence moves nothing else."""

    def __init__(self, playhead: Playhead) -> None:
        super().__init__()
        self._playhead = playhead
        self._sentences: list[str] = []
        self.heading, self.sentence = PlainLabel(), PlainLabel()
        font = self.heading.font()
        font.setBold(True)
        self.heading.setFont(font)
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        page = column(self.heading, self.sentence, grow=self.sentence, spacing=_GAP)
        page.setBackgroundRole(QPalette.ColorRole.Base)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setMinimumHeight(2 * self.fontMetrics().height())
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("This step in words")
        playhead.moved.connect(self._tell)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
        super().resizeEvent(event)

    def _tell(self) -> None:
        frames, index = self._playhead.frames, self._playhead.index
        self._sentences = frames.sentences(index) if frames else []
        self.heading.setText(frames.heading(index) if frames else "")
        self._arrange()
        self.setAccessibleDescription(" ".join(self._sentences))
        self.verticalScrollBar().setValue(0)

    def _arrange(self) -> None:
        """A line for each sentence is easier to read, but not if it must be scrolled to."""
        self.sentence.setText("\n".join(self._sentences))
        room = self.height() - self.heading.heightForWidth(self.width()) - _GAP
        if self.sentence.heightForWidth(self.width()) > room:
            self.sentence.setText(" ".join(self._sentences))
