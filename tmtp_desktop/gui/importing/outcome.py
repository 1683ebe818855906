"""What an import would give: its size, what was assumed, and what could be changed."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from tmtp_desktop.formats.offers import Offer
from tmtp_desktop.gui.importing.preview import Preview
from tmtp_desktop.gui.widgets.banner import Banner
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import Heading, TonedLabel
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.text import counted, listed, number

_MOST_NOTICES = 4


class Outcome(Banner):
    offer_toggled = Signal(str, bool)

    def __init__(self) -> None:
        super().__init__("What was understood")
        self.summary = Heading()
        self.notices = TonedLabel(tone="plain")
        self.offer_boxes: dict[str, QCheckBox] = {}
        self._offers = QFormLayout(offers := QWidget())
        self._offers.setVerticalSpacing(2)
        self._offers.setContentsMargins(0, 0, 0, 0)
        column(self.summary, self.notices, offers, into=self, margins=(0, 3, 0, 3), spacing=3)

    def show_preview(self, found: Preview, accepted: Collection[str]) -> None:
        if found.problem is None:
            self.show_error(found.error)
        else:
            self.set_look("gain", "check")
            self.summary.say(summary(found.problem))
            self._show_notices(found.problem.notices)
        # While the offers stay the same, the box that was ticked keeps the focus.
        if [offer.action for offer in found.offers] != list(self.offer_boxes):
            self._show_offers(found.offers, accepted)

    def show_error(self, error: str) -> None:
        self.set_look("loss", "warning")
        self.summary.say(error)
        self._show_notices(["Correct how the file is read here, or mend it and open it again."])

    def _show_notices(self, notices: Sequence[str]) -> None:
        lines = list(notices[:_MOST_NOTICES])
        if rest := len(notices) - len(lines):
            lines.append(f"The import will show {counted(rest, 'more notice')}.")
        self.notices.say("\n".join(lines) or "Check the coloured cells, then import.")

    def _show_offers(self, offers: Sequence[Offer], accepted: Collection[str]) -> None:
        while self._offers.rowCount():
            self._offers.removeRow(0)
        self.offer_boxes = {offer.action: self._add_offer(offer, accepted) for offer in offers}

    def _add_offer(self, offer: Offer, accepted: Collection[str]) -> QCheckBox:
        box, label = QCheckBox(plain_menu_text(offer.action)), TonedLabel(offer.notice)
        # The notice tells what was left alone, which is no longer so once the box is ticked.
        box.toggled.connect(lambda is_ticked: label.say("" if is_ticked else offer.notice))
        box.setChecked(offer.action in accepted)
        box.toggled.connect(partial(self.offer_toggled.emit, offer.action))
        self._offers.addRow(box, label)
        return box


def summary(problem: Problem) -> str:
    """The figures by which a planner can tell that the whole table arrived."""
    routes = problem.times.size - int(np.count_nonzero(np.isnan(problem.times)))
    sizes = [counted(len(problem.lines(side)), side.noun) for side in Side]
    extras = [table.value for table in problem.tables() if table is not Table.TIMES]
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
