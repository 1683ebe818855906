"""What each destination needs and receives, and when: the worst served first."""

from collections.abc import Sequence

from tmtp_desktop.analysis.deliveries import deliveries
from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.results.listing import ListingColumn, field_of
from tmtp_desktop.gui.results.listing_view import ListingView
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import OneLine, Tone
from tmtp_desktop.gui.widgets.page import Page
from tmtp_desktop.gui.widgets.work_row import WorkRow
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.text import moment_form, number, percent, quantity
from tmtp_desktop.solver.solution import Solution


class DestinationsPage(Page):
    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller)
        self._lines: Ints | None = None
        self.view = ListingView("Destinations")
        self.caption = OneLine()
        self.work = WorkRow("Adding up…", "List Them")
        column(
            self.view, self.caption, self.work, into=self.content, margins=(6, 2, 6, 3), spacing=3
        )
        self.work.succeeded.connect(lambda listed: self._show(*listed))
        self.view.picked.connect(self._select)

    def refresh(self) -> None:
        solution = self._controller.solution
        if solution is None:
            self.show_placeholder("Once the problem is solved, this lists who gets how much.")
        elif solution.time is None:
            self.show_placeholder("There is no plan. The Why tab has the cause.")
        else:
            self.work.offer(lambda _: _listed(solution), at_once=True)

    def drop_stale_work(self) -> None:
        self.work.withdraw()
        self._lines = None

    def shut_down(self) -> None:
        self.work.shut_down()

    def _show(self, columns: Sequence[ListingColumn], caption: str) -> None:
        self.view.listing.show(columns)
        self.caption.say(caption)
        self._lines = columns[0].values.astype(int)
        self.show_content()

    def _select(self, rows: Ints) -> None:
        if self._lines is not None and not self._controller.is_outdated:
            chosen = frozenset(self._lines[rows].tolist())
            self._controller.document.select(Selection(destinations=chosen), by=self)


def _listed(solution: Solution) -> tuple[list[ListingColumn], str]:
    """The columns, and a caption."""
    problem, rows = solution.problem, deliveries(solution)
    needs, gets = field_of(rows, "needs"), field_of(rows, "receives")
    needed, got = (round(each.sum(), problem.decimals) for each in (needs, gets))
    caption = f"They need {quantity(needed, problem.goods_unit)} and receive {number(got)}."
    arrivals = field_of(rows, "arrives")
    columns = [
        ListingColumn(
            "Destination", field_of(rows, "destination"), names=problem.destinations.names
        ),
        ListingColumn("Needs", needs),
        ListingColumn("Gets", gets),
        ListingColumn("Share", field_of(rows, "share"), percent, _tone_of_share, has_bars=True),
        ListingColumn("Arrives", arrivals, moment_form(arrivals, problem)),
    ]
    return columns, caption


def _tone_of_share(share: float) -> Tone:
    return "loss" if share == 0 else "slowest" if share < 1 else "plain"
