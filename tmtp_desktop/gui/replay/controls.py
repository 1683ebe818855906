"""The replay's actions and keys, and the bar that holds them."""

from PySide6.QtCore import QObject, QSignalBlocker, QSizeF, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSlider, QToolButton, QWidget

from tmtp_desktop.gui.replay.picture import StepPicture
from tmtp_desktop.gui.replay.playhead import SPEEDS, Playhead
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.icons import icon

_PICTURE_SIZE = QSizeF(64, 48)  # in lines of text: more than the panel has room for


class ReplayCommands(QObject):
    copied = Signal(str)

    def __init__(self, playhead: Playhead, panel: QWidget) -> None:
        super().__init__(panel)
        self._playhead, self._panel = playhead, panel
        self.first, self.back, self.play, self.next, self.last, self.copy = (
            make_action(panel, text, tip, slot, keys=[keys], icon_name=name)
            for text, tip, slot, keys, name in (
                ("&First Step", "Go to the first step", self._rewind, "Alt+Home", "first"),
                ("Step &Back", "Go one step back", lambda: playhead.step(-1), "Alt+Left", "back"),
                ("&Play", "Play or pause the replay", self._toggle, "F8", "play"),
                ("&Next Step", "Go one step on", lambda: playhead.step(1), "Alt+Right", "next"),
                ("&Last Step", "Go to the end", self._finish, "Alt+End", "last"),
                (
                    "&Copy Step as Picture",
                    "Copy this step as a picture",
                    self._copy,
                    "Ctrl+Shift+C",
                    "picture",
                ),
            )
        )
        self.earlier_phase = make_action(
            panel,
            "&Earlier Phase",
            "Go back to where a phase of the solve begins",
            lambda: playhead.skip_phase(-1),
            keys=["Alt+PgUp"],
        )
        self.later_phase = make_action(
            panel,
            "Next P&hase",
            "Skip the rest of this phase of the solve",
            lambda: playhead.skip_phase(1),
            keys=["Alt+PgDown"],
        )
        self.transport = [self.first, self.back, self.play, self.next, self.last]
        self.all = [*self.transport, self.earlier_phase, self.later_phase, self.copy]
        self._by_key = {
            Qt.Key.Key_Home.value: self.first,
            Qt.Key.Key_Left.value: self.back,
            Qt.Key.Key_Space.value: self.play,
            Qt.Key.Key_Right.value: self.next,
            Qt.Key.Key_End.value: self.last,
        }
        for signal in (playhead.moved, playhead.grew):
            signal.connect(self._enable)
        playhead.playing_changed.connect(self._name_play)
        self._enable()

    def for_key(self, event: QKeyEvent) -> QAction | None:
        if event.matches(QKeySequence.StandardKey.Copy):
            return self.copy
        is_plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        return self._by_key.get(event.key()) if is_plain else None

    def _enable(self) -> None:
        playhead = self._playhead
        for action in (self.first, self.back, self.earlier_phase):
            action.setEnabled(playhead.index > playhead.first)
        for action in (self.next, self.last, self.later_phase):
            action.setEnabled(not playhead.is_at_end)
        self.play.setEnabled(playhead.count > 1)
        self.copy.setEnabled(playhead.count > 0)

    def _name_play(self) -> None:
        word = "Pause" if self._playhead.is_playing else "Play"
        self.play.setText(f"&{word}")
        self.play.setIcon(icon(word.lower()))

    def _rewind(self) -> None:
        self._playhead.go_to(self._playhead.first)

    def _finish(self) -> None:
        self._playhead.go_to(self._playhead.count - 1)

    def _toggle(self) -> None:
        if self._playhead.is_playing:
            self._playhead.pause()
        else:
            self._playhead.play()

    def _copy(self) -> None:
        if (frames := self._playhead.frames) is not None:
            size = _PICTURE_SIZE * self._panel.fontMetrics().height()
            picture = StepPicture(frames, self._playhead.index, self._panel.font(), size)
            QGuiApplication.clipboard().setImage(picture.image())
            self.copied.emit(f"{frames.counter(self._playhead.index)} was copied as a picture.")


class Controls(QWidget):
    def __init__(self, playhead: Playhead, commands: ReplayCommands) -> None:
        super().__init__()
        self._playhead = playhead
        self.status, self.counter = QLabel(), QLabel()
        font = self.status.font()
        font.setBold(True)
        self.status.setFont(font)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Step")
        self.slider.valueChanged.connect(playhead.go_to)
        self.speed = QComboBox()
        self.speed.setAccessibleName("Speed of the replay")
        self.speed.setToolTip("Speed of the replay (+ and −)")
        self.speed.addItems([f"{speed}×" for speed in SPEEDS])
        self.speed.setCurrentIndex(SPEEDS.index(1))
        self.speed.currentIndexChanged.connect(lambda at: playhead.set_speed(SPEEDS[at]))

        row = QHBoxLayout(self)
        row.setContentsMargins(4, 2, 4, 2)
        row.setSpacing(0)
        for action in commands.transport:
            row.addWidget(_button(action, with_text=action is commands.play))
        for widget in (self.slider, self.counter, self.status, self.speed, _button(commands.copy)):
            row.addSpacing(8)
            row.addWidget(widget, stretch=widget is self.slider)
        playhead.moved.connect(self._follow)
        playhead.grew.connect(self._follow)
        self._follow()

    def change_speed(self, by: int) -> None:
        self.speed.setCurrentIndex(max(0, min(self.speed.currentIndex() + by, len(SPEEDS) - 1)))

    def _follow(self) -> None:
        playhead, frames = self._playhead, self._playhead.frames
        with QSignalBlocker(self.slider):
            self.slider.setRange(playhead.first, max(0, playhead.count - 1))
            self.slider.setPageStep(max(1, playhead.count // 10))
            self.slider.setValue(playhead.index)
        self.slider.setEnabled(playhead.count > 1)
        self.counter.setText(frames.counter(playhead.index) if frames else "")
        # As wide as it gets, or the slider would change length under the pointer.
        longest = f"Step {playhead.count:,} of {playhead.count:,} "
        widths = map(self.fontMetrics().horizontalAdvance, (longest, "Before step 1 "))
        self.counter.setMinimumWidth(max(widths))


def _button(action: QAction, *, with_text: bool = False) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    button.setAutoRaise(not with_text)
    if with_text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        # Room for "Pause" too, so that its neighbours stay put.
        spare = button.fontMetrics().height()
        button.setFixedWidth(button.sizeHint().width() + spare)
    return button
