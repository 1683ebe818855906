"""The frame in words."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from tmtp_desktop.gui.replay.playhead import Playhead
from tmtp_desktop.gui.widgets.plain_text import PlainLabel

_GAP = 3


class Caption(QScrollArea):
    """It scrolls, so that a long sentence moves nothing else."""

    def __init__(self, playhead: Playhead) -> None:
        super().__init__()
        self._playhead = playhead
        self._sentences: list[str] = []
        self.heading, self.sentence = PlainLabel(), PlainLabel()
        font = self.heading.font()
        font.setBold(True)
        self.heading.setFont(font)
        page = QWidget()
        page.setBackgroundRole(QPalette.ColorRole.Base)
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(_GAP)
        column.addWidget(self.heading)
        column.addWidget(self.sentence)
        column.addStretch()
        self.setWidget(page)
        self.setWidgetResizable(True)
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
