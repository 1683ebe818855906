"""Which frame is shown, and moving it on by itself. Every widget of the panel follows this."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, QTimer, Signal

from tmtp_desktop.analysis.frame import Frame
from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.gui.replay.outline import Outline
from tmtp_desktop.solver.step import Phase

SPEEDS = (0.5, 1, 2, 4, 10, 100)
_FRAME_MILLISECONDS = 2400  # at normal speed: time to draw a loop and to follow it
STEP_MILLISECONDS = _FRAME_MILLISECONDS // 5
_SHORTEST_TICK_MILLISECONDS = 60


class Playhead(QObject):
    """The widgets have been told of the frames in `outline`. More may have come."""

    replaced = Signal()
    """The rows are others: of other frames, or of the same ones folded in another way."""
    grew = Signal()
    moved = Signal()
    playing_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.frames: Frames | None = None
        self.outline = Outline(None)
        self.index = 0
        self.drawing_milliseconds = 0
        """How long the last move should take to draw; 0 after a jump."""
        self._folded = {Phase.START}
        self._speed: float = 1
        self._timer = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._timer.timeout.connect(self._tick)

    @property
    def frame(self) -> Frame | None:
        return self.frames[self.index] if self.frames else None

    @property
    def row(self) -> int:
        return self.outline.row_of(self.index)

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    @property
    def is_at_end(self) -> bool:
        return self.row >= len(self.outline) - 1

    def show(self, frames: Frames | None) -> None:
        """Go to the end of new frames. Of the same ones, follow the end only if already there."""
        follows, rows = self.is_at_end and not self.is_playing, len(self.outline)
        is_new = frames is not self.frames or not rows
        if frames is not self.frames:
            self.frames, self._folded = frames, {Phase.START}
        self.outline = Outline(frames, self._folded)
        if is_new:
            self.index, self.drawing_milliseconds = int(self.outline.indexes.max(initial=0)), 0
            self.pause()
            self.replaced.emit()
            self.moved.emit()
        else:
            (self.replaced if len(self.outline) < rows else self.grew).emit()
            if follows:
                self._move(len(self.outline) - 1, 0)

    def go_to(self, index: int, drawing_milliseconds: int = 0) -> None:
        """To a frame. If it is folded away, its phase unfolds."""
        if index not in self.outline.indexes and (phase := self.outline.phase_of(index)):
            self.fold(phase)
        self.pause()
        self._move(self.outline.row_of(index), drawing_milliseconds)

    def go_to_row(self, row: int) -> None:
        self.pause()
        self._move(row, 0)

    def step(self, by: int) -> None:
        self.pause()
        self._move(self.row + by, STEP_MILLISECONDS)

    def fold(self, phase: Phase) -> None:
        """Fold the phase, or unfold it if it is folded."""
        self._folded ^= {phase}
        self.outline = Outline(self.frames, self._folded)
        self.index, self.drawing_milliseconds = self.outline.indexes.item(self.row), 0
        self.replaced.emit()
        self.moved.emit()

    def skip_phase(self, way: int) -> None:
        """To the first frame of the next phase, or with -1 back to that of this or the last one."""
        self._skip((span.start for span in self.outline.phases.values()), way)

    def skip_to_fall(self, way: int) -> None:
        """To the next step that lowers the time, or with -1 to the last one."""
        self._skip(self.frames.falls() if self.frames else (), way)

    def play(self) -> None:
        if len(self.outline) > 1:
            self._timer.start()
            self.playing_changed.emit()
            self._advance(0 if self.is_at_end else self.row + 1)

    def pause(self) -> None:
        if self.is_playing:
            self._timer.stop()
            self.playing_changed.emit()

    def set_speed(self, speed: float) -> None:
        self._speed = speed
        self._timer.setInterval(
            max(_SHORTEST_TICK_MILLISECONDS, round(_FRAME_MILLISECONDS / speed))
        )

    def _skip(self, stops: Iterable[int], way: int) -> None:
        """Past the last of `stops` comes the end."""
        indexes = [0, *stops, int(self.outline.indexes.max(initial=0))][::way]
        ahead = (index for index in indexes if (index - self.index) * way > 0)
        self.go_to(next(ahead, self.index), STEP_MILLISECONDS)

    def _tick(self) -> None:
        self._advance(self.row + round(self._timer.interval() * self._speed / _FRAME_MILLISECONDS))

    def _advance(self, row: int) -> None:
        interval = self._timer.interval()
        self._move(row, interval * 2 // 5 if interval > 2 * _SHORTEST_TICK_MILLISECONDS else 0)
        if self.is_at_end:
            self.pause()

    def _move(self, row: int, drawing_milliseconds: int) -> None:
        indexes = self.outline.indexes
        index = indexes.item(max(0, min(row, len(indexes) - 1))) if len(indexes) else self.index
        if index != self.index:
            self.index, self.drawing_milliseconds = index, drawing_milliseconds
            self.moved.emit()
