"""What an import would give: its size, what was assumed, and what could be changed."""

from collections.abc import Collection, Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QScrollArea, QVBoxLayout, QWidget

from tmtp_desktop.gui.importing.preview import Preview
from tmtp_desktop.gui.labels import TonedLabel
from tmtp_desktop.gui.plain_text import plain_menu_text
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.text import counted, listed, number

_TALLEST = 170


class Outcome(QScrollArea):
    """As tall as its text, up to a limit past which it scrolls."""

    offer_toggled = Signal(str, bool)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("What was understood")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.summary = TonedLabel(bold=True)
        self.notices = TonedLabel()
        self.offer_boxes: dict[str, QCheckBox] = {}
        self._offer_widgets: list[QWidget] = []
        self._sheet = QWidget()
        self._layout = QVBoxLayout(self._sheet)
        self._layout.setContentsMargins(2, 0, 2, 0)
        self._layout.setSpacing(3)
        self._layout.addWidget(self.summary)
        self._layout.addWidget(self.notices)
        self.setWidget(self._sheet)

    def show_preview(self, found: Preview, accepted: Collection[str]) -> None:
        if found.problem is None:
            self.show_error(found.error)
        else:
            self.summary.say(summary(found.problem), "plain")
            self.notices.say("\n".join(found.problem.notices))
            self.notices.setVisible(bool(found.problem.notices))
        offers = {each.action: each.notice for each in found.offers}
        if offers.keys() != self.offer_boxes.keys():  # else the box that was ticked keeps the focus
            self._show_offers(offers, accepted)

    def show_error(self, error: str) -> None:
        self.summary.say(error, "loss")
        self.notices.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self.setFixedHeight(min(_TALLEST, self._layout.heightForWidth(self.viewport().width())))
        return super().eventFilter(watched, event)

    def _show_offers(self, offers: dict[str, str], accepted: Collection[str]) -> None:
        for widget in self._offer_widgets:
            widget.hide()
            widget.deleteLater()
        self.offer_boxes, self._offer_widgets = {}, []
        for action, notice in offers.items():
            box, label = (
                QCheckBox(plain_menu_text(action)),
                TonedLabel(notice),
            )
            box.setChecked(action in accepted)
            box.toggled.connect(partial(self.offer_toggled.emit, action))
            label.setIndent(20)
            self.offer_boxes[action] = box
            self._offer_widgets += [box, label]
        for place, widget in enumerate(self._offer_widgets, start=1):
            self._layout.insertWidget(place, widget)


def summary(problem: Problem) -> str:
    """The figures by which a planner can tell that the whole table arrived."""
    routes = problem.times.size - int(np.count_nonzero(np.isnan(problem.times)))
    sizes = [counted(len(problem.lines(side)), side.noun) for side in Side]
    extras = [t.value for t in Table if t is not Table.TIMES and problem.table(t) is not None]
    with_extras = f", with {listed(extras)}" if extras else ""
    totals = ", ".join(_totals(problem)).capitalize()
    return f"{listed([*sizes, counted(routes, 'route')])}{with_extras}. {totals}."


def _totals(problem: Problem) -> Iterator[str]:
    for side in Side:
        amounts, noun = problem.lines(side).amounts, side.amount_noun
        missing = int(np.isnan(amounts).sum())
        if missing == len(amounts):
            yield f"no {noun} yet"
        elif missing:
            yield f"no {noun} yet for {counted(missing, side.noun)}"
        else:
            yield f"total {noun} {number(round(float(amounts.sum()), problem.decimals))}"
