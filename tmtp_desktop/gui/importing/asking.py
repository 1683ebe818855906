"""Short questions: which answer it is, and which of a table's places are the sources."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QWidget,
)

from tmtp_desktop.formats.choices import Answer, Question
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import Heading, OneLine, TonedLabel
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text, plain_tooltip
from tmtp_desktop.model.names import NameIndex

_Button = QDialogButtonBox.StandardButton
_IN_A_ROW = 3
_LONGEST_LABEL = 60


class Answers(QWidget):
    """A button for each answer, beside what speaks for it."""

    answered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.buttons: list[QPushButton] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(4)
        self._grid.setColumnStretch(_IN_A_ROW, 1)

    def show_answers(self, answers: Sequence[Answer]) -> None:
        while (item := self._grid.takeAt(0)) and (old := item.widget()):
            old.setParent(None)
            old.deleteLater()
        is_wordy = any(
            answer.reason or len(answer.label) > _LONGEST_LABEL / 2 for answer in answers
        )
        self.buttons = [self._button(answer) for answer in answers]
        for at, (answer, button) in enumerate(zip(answers, self.buttons, strict=True)):
            self._grid.addWidget(button, *divmod(at, 1 if is_wordy else _IN_A_ROW))
            if answer.reason:
                self._grid.addWidget(OneLine(answer.reason), at, _IN_A_ROW)
        self.setVisible(bool(answers))

    def _button(self, answer: Answer) -> QPushButton:
        button = QPushButton(plain_menu_text(answer.label[:_LONGEST_LABEL]), autoDefault=False)
        button.setToolTip(plain_tooltip(answer.label))
        button.clicked.connect(lambda: self.answered.emit(answer))
        return button


class QuestionDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, question: Question) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(460)
        self.answer: Answer | None = None
        answers, buttons = Answers(), QDialogButtonBox(_Button.Cancel)
        column(Heading(question.text), answers, buttons, into=self, margins=(12, 12, 12, 12))
        answers.show_answers(question.answers)
        answers.answered.connect(self._take)
        buttons.rejected.connect(self.reject)

    def _take(self, answer: Answer) -> None:
        self.answer = answer
        self.accept()


def ask(parent: QWidget, title: str, question: Question) -> Answer | None:
    dialog = QuestionDialog(parent, title, question)
    dialog.exec()
    dialog.deleteLater()
    return dialog.answer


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
