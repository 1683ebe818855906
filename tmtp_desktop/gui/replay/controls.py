"""The bar above the replay: buttons, slider, place and speed."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSlider, QToolButton, QWidget

from tmtp_desktop.gui.replay.commands import ReplayCommands
from tmtp_desktop.gui.replay.playhead import SPEEDS, Playhead


class Controls(QWidget):
    def __init__(self, playhead: Playhead, commands: ReplayCommands) -> None:
        super().__init__()
        self._playhead = playhead
        self.status, self.place = QLabel(), QLabel()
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
        for widget in (self.slider, self.place, self.status, self.speed, _button(commands.copy)):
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
            self.slider.setRange(0, max(0, playhead.count - 1))
            self.slider.setPageStep(max(1, playhead.count // 10))
            self.slider.setValue(playhead.index)
        self.slider.setEnabled(playhead.count > 1)
        self.place.setText(frames.place(playhead.index) if frames else "")
        # As wide as it gets, or the slider would change length under the pointer.
        longest = f"Step {playhead.count:,} of {playhead.count:,} "
        self.place.setMinimumWidth(self.fontMetrics().horizontalAdvance(longest))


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
