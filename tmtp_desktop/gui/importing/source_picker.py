"""Ask which of a table's places are the sources."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import TonedLabel
from tmtp_desktop.model.names import NameIndex

_Button = QDialogButtonBox.StandardButton


class SourcePicker(QDialog):
    def __init__(self, parent: QWidget, places: Sequence[str], sources: Collection[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Pick Sources")
        self.places = QListWidget()
        self.places.setAccessibleName("Places")
        self.places.setUniformItemSizes(True)
        self._items = [QListWidgetItem(name, self.places) for name in places]
        for item in self._items:
            item.setCheckState(
                Qt.CheckState.Checked if item.text() in sources else Qt.CheckState.Unchecked
            )
        search = QLineEdit(placeholderText="Find a place")
        search.setAccessibleName(search.placeholderText())
        search.textChanged.connect(self._narrow)
        self._index = NameIndex(places)
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        hint = TonedLabel("Tick the sources. The other places are the destinations.")
        column(hint, search, self.places, buttons, into=self, margins=(12, 12, 12, 12))

    @property
    def sources(self) -> list[str]:
        return [item.text() for item in self._items if item.checkState() is Qt.CheckState.Checked]

    def _narrow(self, text: str) -> None:
        shown = set(self._index.containing(text))
        for at, item in enumerate(self._items):
            item.setHidden(at not in shown)
