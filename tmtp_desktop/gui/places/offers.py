"""Lines that each say one thing, beside the button that deals with it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QProgressBar, QPushButton, QWidget

from tmtp_desktop.gui.tasks import when_free
from tmtp_desktop.gui.widgets.banner import paint_frame
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.icons import icon
from tmtp_desktop.gui.widgets.plain_text import PlainLabel
from tmtp_desktop.gui.widgets.theme import Colours

_MOST_LINES = 3
_BAR_STEPS = 1000

Button = tuple[str, Callable[[], object]]


class PlacesOffer(NamedTuple):
    text: str
    buttons: Sequence[Button] = ()
    is_busy: bool = False


class Offers(QWidget):
    """Shows the first few, and is hidden while there are none."""

    visibility_changed = Signal(bool)

    def __init__(self) -> None:
        super().__init__(accessibleName="Places and roads")
        self.lines = [_Line() for _ in range(_MOST_LINES)]
        column(*self.lines, into=self, spacing=4)
        self.hide()

    @property
    def texts(self) -> list[str]:
        return [line.offer.text for line in self.lines if line.offer]

    def show_offers(self, offers: Sequence[PlacesOffer]) -> None:
        for number, line in enumerate(self.lines):
            line.show_offer(offers[number] if number < len(offers) else None)
        self.setVisible(bool(offers))
        self.visibility_changed.emit(bool(offers))

    def show_share(self, share: float) -> None:
        for line in self.lines:
            line.bar.setMaximum(_BAR_STEPS)
            line.bar.setValue(round(share * _BAR_STEPS))


class _Line(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.offer: PlacesOffer | None = None
        self._label = PlainLabel()
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedSize(140, 8)
        self._buttons = [QPushButton(autoDefault=False) for _ in range(2)]
        for number, button in enumerate(self._buttons):
            button.clicked.connect(lambda _=False, number=number: self._press(number))
        parts = self._label, self.bar, *self._buttons
        row(*parts, into=self, grow=self._label, margins=(36, 4, 6, 4), spacing=6)

    def show_offer(self, offer: PlacesOffer | None) -> None:
        if not (self.offer and self.offer.is_busy):
            self.bar.setMaximum(0)
        self.offer = offer
        self.setVisible(offer is not None)
        self._label.setText(offer.text if offer else "")
        self.bar.setVisible(bool(offer and offer.is_busy))
        texts = [text for text, _ in offer.buttons] if offer else []
        for number, button in enumerate(self._buttons):
            button.setText(texts[number] if number < len(texts) else "")
            button.setVisible(number < len(texts))
        self.update()

    def _press(self, number: int) -> None:
        if offer := self.offer:
            when_free(self, lambda: self.offer is offer and offer.buttons[number][1]())

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, is_busy = Colours.of(self.palette()), self.offer and self.offer.is_busy
        with QPainter(self) as painter:
            paint_frame(painter, self, colours.accent if is_busy else colours.slowest)
            icon("info" if is_busy else "warning").paint(
                painter, 10, self.height() // 2 - 9, 18, 18
            )
