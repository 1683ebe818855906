"""The bar above the replay."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSlider, QWidget

from tmtp_desktop.gui.replay.commands import ReplayCommands
from tmtp_desktop.gui.replay.playhead import SPEEDS, Playhead
from tmtp_desktop.gui.widgets.actions import check_box, tool_button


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
        self.slider.valueChanged.connect(playhead.go_to_row)
        self.speed = QComboBox()
        self.speed.setAccessibleName("Speed of the replay")
        self.speed.setToolTip("Speed of the replay (+ and −)")
        self.speed.addItems([f"{speed}×" for speed in SPEEDS])
        self.speed.setCurrentIndex(SPEEDS.index(1))
        self.speed.currentIndexChanged.connect(lambda at: playhead.set_speed(SPEEDS[at]))
        self._falls = [tool_button(action) for action in commands.falls]

        row = QHBoxLayout(self)
        row.setContentsMargins(4, 2, 4, 2)
        row.setSpacing(0)
        for action in commands.transport:
            row.addWidget(button := tool_button(action, with_text=action is commands.play))
            if action is commands.play:  # room for "Pause" too, so that its neighbours stay put
                button.setFixedWidth(button.sizeHint().width() + button.fontMetrics().height())
        for button in self._falls:
            row.addWidget(button)
        offer, draw = (tool_button(it, with_text=True) for it in (commands.offer, commands.draw))
        draw.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # which tells it from the key in My Plan
        for widget in (self.speed, self.slider, self.counter, self.status, offer, draw):
            row.addSpacing(6)
            row.addWidget(widget, stretch=widget is self.slider)
        row.addSpacing(8)
        row.addWidget(check_box(commands.terms))
        for action in commands.copy, commands.fill:
            row.addWidget(tool_button(action))
        playhead.moved.connect(self._follow)
        playhead.grew.connect(self._follow)
        self._follow()

    def change_speed(self, by: int) -> None:
        self.speed.setCurrentIndex(max(0, min(self.speed.currentIndex() + by, len(SPEEDS) - 1)))

    def _follow(self) -> None:
        playhead, frame, rows = self._playhead, self._playhead.frame, len(self._playhead.outline)
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, max(0, rows - 1))
            self.slider.setPageStep(max(1, rows // 10))
            self.slider.setValue(playhead.row)
        self.slider.setEnabled(rows > 1)
        for button in self._falls:
            button.setVisible(playhead.outline.is_grouped)
        self.counter.setText(frame.counter if frame else "")
        # As wide as it gets, or the slider would change length under the pointer.
        count = len(frame.replay.steps) if frame else 0
        texts = f"Step {count:,} of {count:,} ", "Before step 1 "
        self.counter.setMinimumWidth(max(map(self.fontMetrics().horizontalAdvance, texts)))
