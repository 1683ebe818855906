"""The places of the list, the table and the words, in a low pane or in a whole window."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFont, QFontInfo, QFontMetrics
from PySide6.QtWidgets import QApplication, QBoxLayout, QSplitter, QWidget

from tmtp_desktop.gui.widgets.boxes import column

# Splitters take these as proportions.
_LIST_AND_REST, _TABLE_BESIDE_WORDS, _TABLE_ABOVE_WORDS = [2600, 11000], [7300, 3700], [7600, 2400]
_LINES_OF_A_HIGH_PANE = 34
_LARGEST_GROWTH = 2.2


class Body(QSplitter):
    """In a high pane the words go under the table, which can then grow, and they grow too."""

    def __init__(
        self,
        table: QWidget,
        caption: QWidget,
        steps: QWidget | None = None,
        chart: QWidget | None = None,
    ) -> None:
        super().__init__(childrenCollapsible=False)
        self._words = column(*filter(None, (caption, chart)), margins=(8, 6, 8, 2))
        self._texts = [self._words, *filter(None, [steps])]
        self._beside = QSplitter(childrenCollapsible=False)
        self._beside.addWidget(table)
        self._beside.addWidget(self._words)
        for part in filter(None, (steps, self._beside)):
            self.addWidget(part)
        self.setSizes(_LIST_AND_REST)
        self._turn(is_high=False)

    def take_sizes_of(self, other: "Body") -> None:
        """So that the table stays under the pointer when this body takes the other's place."""
        if all(other.sizes()):
            self.resize(other.size())
            self._adapt()
            self.setSizes(other.sizes())
            self._beside.setSizes(other._beside.sizes())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.FontChange):
            self._adapt()
        return super().event(event)

    def _adapt(self) -> None:
        usual = QApplication.font()  # or zooming in would turn the layout, and shrink the table
        growth = self.height() / QFontMetrics(usual).height() / _LINES_OF_A_HIGH_PANE
        if (is_high := growth > 1) != (self._beside.orientation() is Qt.Orientation.Vertical):
            self._turn(is_high=is_high)
        font = QFont()
        if is_high:
            grown = round(QFontInfo(usual).pixelSize() * min(growth, _LARGEST_GROWTH))
            font.setPixelSize(max(grown, self.fontInfo().pixelSize()))
        for text in self._texts:
            text.setFont(font)

    def _turn(self, *, is_high: bool) -> None:
        box, ways = self._words.layout(), QBoxLayout.Direction
        assert isinstance(box, QBoxLayout)
        box.setDirection(ways.LeftToRight if is_high else ways.TopToBottom)
        box.setStretch(0, 3)
        box.setStretch(1, is_high)
        self._beside.setOrientation(
            Qt.Orientation.Vertical if is_high else Qt.Orientation.Horizontal
        )
        self._beside.setSizes(_TABLE_ABOVE_WORDS if is_high else _TABLE_BESIDE_WORDS)
