"""A drawing's table, words and bar, put together."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from tmtp_desktop.analysis.by_hand import Position
from tmtp_desktop.gui.replay.body import Body
from tmtp_desktop.gui.replay.by_hand import Trial
from tmtp_desktop.gui.replay.by_hand.bar import DrawingBar
from tmtp_desktop.gui.replay.by_hand.board import Board
from tmtp_desktop.gui.replay.by_hand.drawing import Drawing
from tmtp_desktop.gui.replay.caption import Caption
from tmtp_desktop.gui.replay.commands import ReplayCommands
from tmtp_desktop.gui.replay.playhead import STEP_MILLISECONDS
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import TonedLabel
from tmtp_desktop.model.problem import Problem

_A_TRIAL = "This is a trial. It is lost on closing, unless you keep it as My Plan."
_OWN = "Each shift changes My Plan."
_HOW_TO = (
    "Start at a cell that has an amount. It is a − cell. Go on along its row, its column or both. "
    "The signs alternate. Click a cell again to take it out.\n\n"
    "Keys: the arrows move, Space picks a cell, Enter shifts, and H gives a hint."
)


class DrawingPage(QWidget):
    """Its owner places `bar`, and calls `shut_down` before it goes away."""

    frame_shown = Signal(object, int)
    own_plan_changed = Signal(object, str)
    closed = Signal()

    def __init__(self, problem: Problem, trial: Trial | None, commands: ReplayCommands) -> None:
        super().__init__()
        in_view, rank = trial or (((), ()), 0)
        self.drawing = drawing = Drawing(Position.of(problem, rank), self)
        self.board, self.caption = Board(drawing.frame, in_view), Caption()
        self.bar = DrawingBar(drawing, commands, self._keep if trial else None, self.closed.emit)
        how_to = TonedLabel(f"{_A_TRIAL if trial else _OWN}\n\n{_HOW_TO}")
        how_to.setAlignment(Qt.AlignmentFlag.AlignTop)
        how_to.setContentsMargins(10, 6, 4, 2)
        how_to.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.body = Body(self.board.with_scroll_bars, self.caption, how_to)
        column(self.body, into=self)
        for part in self.board, self.caption:
            part.set_terms(commands.terms.isChecked())
            commands.terms.toggled.connect(part.set_terms)
        self.board.clicked.connect(drawing.toggle)
        self.bar.theta.lineEdit().returnPressed.connect(self.board.setFocus)
        drawing.changed.connect(self.show_sketch)
        drawing.plan_changed.connect(self.board.setFocus)
        if trial is None:
            drawing.plan_changed.connect(lambda: self._hand_over("Shift by Hand"))
        drawing.hinted.connect(self._show_hint)
        self.setFocusProxy(self.board)

    def show_sketch(self, milliseconds: int = 0) -> None:
        frame = self.drawing.frame
        self.board.show_frame(frame, milliseconds)
        self.caption.show_frame(frame, self.drawing.refusal)
        self.bar.follow()
        self.frame_shown.emit(frame, milliseconds)

    def shut_down(self) -> None:
        self.drawing.shut_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if action := self.bar.for_key(event.key()):
            action.trigger()
        else:
            super().keyPressEvent(event)

    def _show_hint(self) -> None:
        self.show_sketch(STEP_MILLISECONDS)
        self.board.go_to(self.drawing.sketch.origin or self.board.current)
        self.board.setFocus()

    def _keep(self) -> None:
        self.closed.emit()
        self._hand_over("Keep as My Plan")

    def _hand_over(self, name: str) -> None:
        self.own_plan_changed.emit(self.drawing.sketch.position.table(), name)
