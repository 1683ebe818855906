"""Which frame is shown, and moving it on by itself. Every widget of the panel follows this."""

from PySide6.QtCore import QObject, QTimer, Signal

from tmtp_desktop.analysis.replay import Frames

SPEEDS = (0.5, 1, 2, 4, 10, 100)
_FRAME_MILLISECONDS = 2400  # at normal speed: time to draw a loop and to follow it
_SHORTEST_TICK_MILLISECONDS = 60


class Playhead(QObject):
    """The widgets have been told of the frames in `range(first, count)`. More may have come."""

    replaced = Signal()
    grew = Signal()
    moved = Signal()
    playing_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.frames: Frames | None = None
        self.first = self.count = 0
        self.index = 0
        self.drawing_milliseconds = 0
        """How long the last move should take to draw; 0 after a jump."""
        self._speed: float = 1
        self._timer = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._timer.timeout.connect(self._tick)

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    @property
    def is_at_end(self) -> bool:
        return self.index >= self.count - 1

    def show(self, frames: Frames | None) -> None:
        """Go to the end of new frames. Of the same ones, follow the end only if already there."""
        follows = self.is_at_end and not self.is_playing
        first, self.count = (0, 0) if frames is None else (frames.first, len(frames))
        if frames is not self.frames or first != self.first:
            self.first = first
            self.frames, self.index, self.drawing_milliseconds = frames, max(0, self.count - 1), 0
            self.pause()
            self.replaced.emit()
            self.moved.emit()
        else:
            self.grew.emit()
            if follows:
                self._move(self.count - 1, 0)

    def go_to(self, index: int) -> None:
        self.pause()
        self._move(index, 0)

    def step(self, by: int) -> None:
        self.pause()
        self._move(self.index + by, _FRAME_MILLISECONDS // 5)

    def skip_phase(self, way: int) -> None:
        """To the first frame of the next phase, or with -1 back to that of this or the last one."""
        if self.frames is not None:
            later = [span.start for span in self.frames.phases().values() if span.start]
            firsts = [self.first, *later, self.count - 1]
            ahead = [first for first in firsts[::way] if (first - self.index) * way > 0]
            self.go_to(ahead[0] if ahead else self.index)

    def play(self) -> None:
        if self.count > 1:
            self._timer.start()
            self.playing_changed.emit()
            self._advance(self.first if self.is_at_end else self.index + 1)

    def pause(self) -> None:
        if self.is_playing:
            self._timer.stop()
            self.playing_changed.emit()

    def set_speed(self, speed: float) -> None:
        self._speed = speed
        self._timer.setInterval(
            max(_SHORTEST_TICK_MILLISECONDS, round(_FRAME_MILLISECONDS / speed))
        )

    def _tick(self) -> None:
        self._advance(
            self.index + round(self._timer.interval() * self._speed / _FRAME_MILLISECONDS)
        )

    def _advance(self, index: int) -> None:
        interval = self._timer.interval()
        self._move(index, interval * 2 // 5 if interval > 2 * _SHORTEST_TICK_MILLISECONDS else 0)
        if self.is_at_end:
            self.pause()

    def _move(self, index: int, drawing_milliseconds: int) -> None:
        index = max(self.first, min(index, self.count - 1))
        if index != self.index:
            self.index, self.drawing_milliseconds = index, drawing_milliseconds
            self.moved.emit()
