"""A frame in words: the planner's first, and then the paper's if they are switched on."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from tmtp_desktop.analysis.frame import Frame
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import Heading, TonedLabel
from tmtp_desktop.gui.widgets.plain_text import PlainLabel

_GAP = 3


class Caption(QScrollArea):
    """It scrolls, so that a long sentence moves nothing else."""

    def __init__(self) -> None:
        super().__init__()
        self._frame: Frame | None = None
        self._sentences: list[str] = []
        self.heading, self.sentence = Heading(), PlainLabel()
        self.refusal, self.terms = TonedLabel(tone="loss"), TonedLabel(tone="proof")
        self._labels = self.heading, self.refusal, self.sentence, self.terms
        page = column(*self._labels, rest := QWidget(), grow=rest, spacing=_GAP)
        page.setBackgroundRole(QPalette.ColorRole.Base)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setMinimumHeight(2 * self.fontMetrics().height())
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("This step in words")
        self.set_terms(False)

    def show_frame(self, frame: Frame | None, refusal: str = "") -> None:
        """`refusal` says why the user's last move was not taken."""
        self._frame, self._sentences = frame, frame.sentences() if frame else []
        self.heading.setText(frame.heading if frame else "")
        self.refusal.setText(refusal)
        self.terms.setText(" ".join(frame.terms()) if frame and self._has_terms else "")
        for label in self.refusal, self.terms:
            label.setVisible(bool(label.text()))
        self._arrange()
        self.setAccessibleDescription(" ".join([refusal, *self._sentences, self.terms.text()]))
        self.verticalScrollBar().setValue(0)

    def set_terms(self, has_terms: bool) -> None:
        self._has_terms = has_terms
        self.show_frame(self._frame, self.refusal.text())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
        super().resizeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._arrange()

    def _arrange(self) -> None:
        """A line for each sentence is easier to read, but not if it must be scrolled to."""
        self.sentence.setText("\n".join(self._sentences))
        heights = (each.heightForWidth(self.width()) + _GAP for each in self._labels if each.text())
        if sum(heights) > self.height():
            self.sentence.setText(" ".join(self._sentences))
