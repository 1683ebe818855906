"""What each destination needs and receives, and when: the worst served first."""

from collections.abc import Sequence

from tmtp_desktop.analysis.deliveries import Delivery, deliveries
from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.results.listing import Column, field_of
from tmtp_desktop.gui.results.listing_view import ListingView
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import OneLine, Tone
from tmtp_desktop.gui.widgets.page import Page
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import moment_form, number, percent, quantity


class DestinationsPage(Page):
    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller)
        self._rows: Sequence[Delivery] = ()
        self.view = ListingView("Destinations")
        self.caption = OneLine()
        column(self.view, self.caption, into=self.content, margins=(6, 2, 6, 3), spacing=3)
        self.view.picked.connect(self._select)

    def refresh(self) -> None:
        solution = self._controller.solution
        if solution is None:
            self.show_placeholder("Once the problem is solved, this lists who gets how much.")
        elif solution.time is None:
            self.show_placeholder("There is no plan. The Why tab has the cause.")
        else:
            problem, self._rows = solution.problem, deliveries(solution)
            columns = _columns(problem, self._rows)
            self.view.listing.show(columns)
            needs, receives = (round(each.values.sum(), problem.decimals) for each in columns[1:3])
            self.caption.say(
                f"They need {quantity(needs, problem.goods_unit)} and receive {number(receives)}."
            )
            self.show_content()

    def _select(self, rows: Ints) -> None:
        if not self._controller.is_outdated:
            chosen = frozenset(self._rows[row].destination for row in rows.tolist())
            self._controller.document.select(Selection(destinations=chosen), by=self)


def _columns(problem: Problem, rows: Sequence[Delivery]) -> list[Column]:
    arrivals = field_of(rows, "arrives")
    return [
        Column("Destination", field_of(rows, "destination"), names=problem.destinations.names),
        Column("Needs", field_of(rows, "needs")),
        Column("Gets", field_of(rows, "receives")),
        Column("Share", field_of(rows, "share"), percent, _tone_of_share, has_bars=True),
        Column("Arrives", arrivals, moment_form(arrivals, problem)),
    ]


def _tone_of_share(share: float) -> Tone:
    return "loss" if share == 0 else "slowest" if share < 1 else "plain"
