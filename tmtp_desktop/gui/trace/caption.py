"""The frame in words."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from tmtp_desktop.gui.plain_text import PlainLabel
from tmtp_desktop.gui.trace.playhead import Playhead


class Caption(QScrollArea):
    """It scrolls, so that a long sentence moves nothing else."""

    def __init__(self, playhead: Playhead) -> None:
        super().__init__()
        self._playhead = playhead
        self.heading, self.sentence = PlainLabel(), PlainLabel()
        font = self.heading.font()
        font.setBold(True)
        self.heading.setFont(font)
        page = QWidget()
        page.setBackgroundRole(QPalette.ColorRole.Base)
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addWidget(self.heading)
        column.addWidget(self.sentence)
        column.addStretch()
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("This step in words")
        playhead.moved.connect(self._tell)

    def _tell(self) -> None:
        frames, index = self._playhead.frames, self._playhead.index
        self.heading.setText(frames.heading(index) if frames else "")
        self.sentence.setText(frames.sentence(index) if frames else "")
        self.setAccessibleDescription(self.sentence.text())
        self.verticalScrollBar().setValue(0)
