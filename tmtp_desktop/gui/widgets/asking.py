"""Show a question about how a file is read, with a button for each answer."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QPushButton,
    QWidget,
)

from tmtp_desktop.formats.choices import Answer, Question
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import Heading, OneLine
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text, plain_tooltip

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
