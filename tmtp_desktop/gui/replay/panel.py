"""The replay panel: the steps of a solve, live while it runs and to replay afterwards."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFont, QKeyEvent, QPalette
from PySide6.QtWidgets import QApplication, QFrame, QLabel, QStackedWidget, QWidget

from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.gui.replay.body import Body
from tmtp_desktop.gui.replay.by_hand import Trial
from tmtp_desktop.gui.replay.caption import Caption
from tmtp_desktop.gui.replay.chart import Chart
from tmtp_desktop.gui.replay.commands import ReplayCommands
from tmtp_desktop.gui.replay.controls import Controls
from tmtp_desktop.gui.replay.playhead import Playhead
from tmtp_desktop.gui.replay.stage import Stage
from tmtp_desktop.gui.replay.step_list import StepList
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.solution import Solution, Start
from tmtp_desktop.solver.step import Route, Step

if TYPE_CHECKING:
    from tmtp_desktop.gui.replay.by_hand.page import DrawingPage

_LIVE_REPAINT_MILLISECONDS = 200
_COMPACT_LINES, _ANY_HEIGHT = (4, 7), 2**24 - 1  # without and with the paper's terms
_SPEED_KEYS = {"+": 1, "=": 1, "-": -1}
_INVITATION = (
    "Solve the problem to see how its plan is found.\n"
    "Each step is drawn here on the table, and told in a sentence."
)


class ReplayPanel(QWidget):
    """While a loop is drawn by hand, that takes the replay's place. Call `stop_drawing` at last."""

    message = Signal(str)
    """A line for the status bar."""
    frame_shown = Signal(object, int)
    """Carries the `Frame`, and the milliseconds that its loop takes to draw."""
    history_changed = Signal(object)
    """Carries the `QUndoStack` of a drawing that has begun, or None when it ends."""
    own_plan_requested = Signal()
    own_plan_changed = Signal(object, str)
    """Carries the table that a drawing has made of the user's own plan, and a name for Undo."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.playhead = playhead = Playhead(self)
        self.commands = commands = ReplayCommands(playhead, self)
        self.controls = Controls(playhead, commands)
        self.steps, self.stage = StepList(playhead), Stage()
        self.caption, self.chart = Caption(), Chart(playhead)
        self._body = Body(self.stage, self.caption, self.steps, self.chart)
        self.drawing: DrawingPage | None = None
        self._live: Frames | None = None
        self._answered: Frames | None = None
        self._is_running = self._is_outdated = self._wants_compact = False
        self._repaint = QTimer(self, singleShot=True, interval=_LIVE_REPAINT_MILLISECONDS)
        self._repaint.timeout.connect(self._show)
        self._bars, self._pages = QStackedWidget(), self._build_pages()
        self._bars.addWidget(self.controls)
        column(self._bars, self._pages, into=self, grow=self._pages, spacing=0)
        playhead.moved.connect(self._show_frame)
        commands.copied.connect(self.message)
        commands.draw.triggered.connect(self._choose_plan)
        for switch in commands.fill, commands.terms:
            switch.toggled.connect(self._arrange)
        self.stage.clicked.connect(self._draw_from)
        for part in self.steps, self.stage, self.caption:
            part.set_terms(commands.terms.isChecked())
            commands.terms.toggled.connect(part.set_terms)
        self.setAccessibleName("Replay")
        self.addActions(commands.all)
        self.stage.addActions([commands.draw, commands.copy])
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

    def set_outdated(self, is_outdated: bool, *, has_last_plan: bool = False) -> None:
        self._is_outdated = is_outdated
        self.commands.set_answer(is_outdated=is_outdated, has_last_plan=has_last_plan)
        self._show_status()

    def set_zoom(self, factor: float) -> None:
        """Enlarge the steps, the table and the words."""
        font = QFont()
        font.setPixelSize(round(self.fontInfo().pixelSize() * factor))
        self._pages.setFont(QFont() if factor == 1 else font)

    def set_compact(self, is_compact: bool) -> None:
        """Keep only the bar and the words, while a map that needs the room draws the loops."""
        self._wants_compact = is_compact
        self._arrange()

    def go_to(self, step: int) -> None:
        """Show `solution.steps[step]`, or past the last of them the answer."""
        if (frames := self.playhead.frames) is not None:
            self.playhead.go_to(frames.index_of(step))

    def draw(self, problem: Problem, trial: Trial | None = None) -> "DrawingPage":
        """Let the user draw loops on the problem's own plan. Raises `InputError` for a draft."""
        from tmtp_desktop.gui.replay.by_hand.page import DrawingPage  # not needed at start-up

        page = DrawingPage(problem, trial, self.commands)
        self.stop_drawing()
        self.playhead.pause()
        self.drawing = page
        page.closed.connect(self.stop_drawing)
        page.own_plan_changed.connect(self.own_plan_changed)
        page.frame_shown.connect(self.frame_shown)
        self._bars.addWidget(page.bar)
        self._pages.addWidget(page)
        if self._body.isVisible():
            page.body.take_sizes_of(self._body)
        self._follow_drawing()
        page.show_sketch()
        page.setFocus()
        return page

    def stop_drawing(self) -> None:
        if (page := self.drawing) is not None:
            had_focus, self.drawing = self._has_focus(), None
            page.shut_down()
            self._follow_drawing()
            self._show_frame()
            if had_focus:
                self.setFocus()
            self._bars.removeWidget(page.bar)
            self._pages.removeWidget(page)
            page.bar.deleteLater()
            page.deleteLater()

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
        elif event.key() == Qt.Key.Key_Escape:
            self.commands.fill.setChecked(False)
        else:
            super().keyPressEvent(event)

    def _build_pages(self) -> QStackedWidget:
        invitation = QLabel(_INVITATION, alignment=Qt.AlignmentFlag.AlignCenter)
        invitation.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        pages = QStackedWidget()
        pages.setFrameShape(QFrame.Shape.StyledPanel)
        pages.setBackgroundRole(QPalette.ColorRole.Base)
        pages.setAutoFillBackground(True)
        pages.addWidget(invitation)
        pages.addWidget(self._body)
        return pages

    def _has_focus(self) -> bool:
        focus = QApplication.focusWidget()
        return focus is not None and self.isAncestorOf(focus)

    def _choose_plan(self) -> None:
        """The keyboard's place decides between My Plan and the replay's."""
        is_here = self._has_focus() or not self.commands.shows_own_plan
        if self.commands.has_plan_to_draw_on and is_here:
            self._draw_on_frame()
        else:
            self.own_plan_requested.emit()

    def _draw_on_frame(self) -> "DrawingPage":
        frame, table = self.playhead.frame, self.stage.table()
        assert frame is not None
        assert table is not None
        plan = frame.replay.used(frame.done).as_table(frame.problem)
        return self.draw(replace(frame.problem, plan=plan), Trial(table.scene.indexes, frame.rank))

    def _draw_from(self, route: Route) -> None:
        """A click on an amount of a plan that has no loop on it begins one."""
        frame = self.playhead.frame
        is_plain = frame and frame.step is None and self.commands.has_plan_to_draw_on
        if frame and is_plain and frame.replay.amounts(frame.done, route[:1], route[1:]):
            self._draw_on_frame().board.clicked.emit(route)

    def _follow_drawing(self) -> None:
        self.commands.set_drawing(self.drawing is not None)
        self._arrange()
        self.history_changed.emit(self.drawing.drawing.history if self.drawing else None)

    def _show_frame(self) -> None:
        frame, milliseconds = self.playhead.frame, self.playhead.drawing_milliseconds
        self.stage.show_frame(frame, milliseconds)
        self.caption.show_frame(frame)
        if self.drawing is None:
            self.frame_shown.emit(frame, milliseconds)

    def _show_soon(self) -> None:
        if not self._repaint.isActive():
            self._repaint.start()

    def _show(self) -> None:
        self._repaint.stop()
        self.playhead.show(self._live if self._is_running and self._live else self._answered)
        self._arrange()
        self._show_status()

    def _arrange(self) -> None:
        drawing, has_frames = self.drawing, self.playhead.frames is not None
        is_compact = self._wants_compact and not (drawing or self.commands.fill.isChecked())
        for part in self.steps, self.stage, self.chart:
            part.setVisible(not is_compact)
        lines = (
            _COMPACT_LINES[self.commands.terms.isChecked()] * self.caption.fontMetrics().height()
        )
        height = self.controls.sizeHint().height() + lines
        self.setMaximumHeight(height if is_compact else _ANY_HEIGHT)
        self._bars.setCurrentWidget(drawing.bar if drawing else self.controls)
        self._pages.setCurrentIndex(self._pages.indexOf(drawing) if drawing else has_frames)
        has_steps = has_frames and not is_compact
        self.setFocusProxy(drawing or (self.steps if has_steps else self.controls.speed))

    def _show_status(self) -> None:
        frames, status = self.playhead.frames, ""
        is_outdated = self._is_outdated and frames is not None and frames.solution is not None
        if is_outdated:
            status = "Out of date"
        elif frames is not None and frames.solution is None:
            status = "Solving…"
        self.stage.set_faded(is_outdated)
        self.controls.status.setText(status)
