"""The line under the grid: totals, the reason an entry was refused, or progress."""

from enum import Enum
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QToolButton, QWidget

from tmtp_desktop.gui.widgets.icons import icon
from tmtp_desktop.gui.widgets.plain_text import PlainLabel, plain_menu_text
from tmtp_desktop.gui.widgets.theme import Colours, mix


class Tone(Enum):
    """The value is the name of the icon."""

    PLAIN = "info"
    GOOD = "check"
    BAD = "warning"


class Status(NamedTuple):
    text: str
    tone: Tone = Tone.PLAIN
    offer: str = ""
    """The text of a button that acts on what is said."""


class StatusLine(QWidget):
    """Shows the standing status, except while a remark or some work covers it."""

    cancel_requested = Signal()
    offer_accepted = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._standing = Status("")
        self._remark: Status | None = None
        self._doing = ""
        self._icon = QLabel()
        self._label = PlainLabel()
        self.progress_bar = QProgressBar(textVisible=False)
        self.progress_bar.setMaximumSize(180, 12)
        self.progress_bar.setAccessibleName("Progress")
        self.cancel_button = QToolButton()
        self.cancel_button.setText("Cancel")
        self.cancel_button.setToolTip("Leave the problem as it was (Esc)")
        self.cancel_button.clicked.connect(self.cancel_requested)
        self.offer_button = QToolButton()
        self.offer_button.clicked.connect(self.offer_accepted)
        self.dismiss_button = QToolButton(autoRaise=True)
        self.dismiss_button.setIcon(icon("close"))
        self.dismiss_button.setToolTip("Dismiss (Esc)")
        self.dismiss_button.setAccessibleName("Dismiss")
        self.dismiss_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.dismiss_button.clicked.connect(self.dismiss)
        self._layout = layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 2, 2, 2)
        layout.addWidget(self._icon)
        layout.addWidget(self._label, 1)
        layout.addWidget(self.progress_bar)
        for widget in (self.cancel_button, self.offer_button, self.dismiss_button):
            layout.addWidget(widget)
        # As tall with a button as without, so that the grid does not jump.
        layout.addStrut(self.cancel_button.sizeHint().height())
        self._refresh()

    @property
    def shown(self) -> Status:
        return self._remark or (Status(f"{self._doing}…") if self._doing else self._standing)

    def add_button(self, button: QWidget) -> None:
        self._layout.addWidget(button)
        self._layout.addStrut(button.sizeHint().height())

    def show_status(self, status: Status) -> None:
        if status != self._standing:  # It is told again on every move of the cursor.
            self._standing = status
            self._refresh()

    def show_remark(self, remark: Status) -> None:
        self._remark = remark
        self._refresh()

    def dismiss(self) -> None:
        self._remark = None
        self._refresh()

    def show_work(self, doing: str) -> None:
        self._doing, self._remark = doing, None
        self.progress_bar.setRange(0, 0)
        self._refresh()

    def show_progress(self, share: float) -> None:
        self.progress_bar.setRange(0, 100)
        self.progress_bar.setValue(round(share * 100))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() is QEvent.Type.PaletteChange:
            self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        text, tone, _ = self.shown
        if text and (tone is Tone.BAD or self._remark):
            colours = Colours.of(self.palette())
            tint = colours.loss if tone is Tone.BAD else colours.accent
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), mix(self.palette().window().color(), tint, 0.15))

    def _refresh(self) -> None:
        text, tone, offer = self.shown
        self._label.setText(text)
        self.offer_button.setText(plain_menu_text(offer))
        self.offer_button.setVisible(bool(offer))
        self._icon.setPixmap(icon(tone.value).pixmap(self.fontMetrics().height()))
        self._icon.setVisible(bool(text))
        self.progress_bar.setVisible(bool(self._doing))
        self.cancel_button.setVisible(bool(self._doing))
        self.dismiss_button.setVisible(self._remark is not None and not self._doing)
        self.update()
