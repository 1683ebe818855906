"""The answer against a baseline: one that was kept, or that of another file."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from tmtp_desktop.analysis.compare import Comparison, answer_to_compare, compare
from tmtp_desktop.formats.files import load
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.results.listing import ListingColumn, field_of
from tmtp_desktop.gui.results.listing_view import ListingView
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.tasks import exclusively
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.choosing import PROBLEM_FILTER, choose_to_open
from tmtp_desktop.gui.widgets.labels import OneLine, TonedLabel
from tmtp_desktop.gui.widgets.page import Page
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.gui.widgets.work_row import WorkRow
from tmtp_desktop.model.text import quoted
from tmtp_desktop.solver.request import Request
from tmtp_desktop.solver.solution import Solution


class ComparePage(Page):
    """The baseline goes when another problem is opened."""

    baseline_changed = Signal()

    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller)
        self.baseline: Solution | None = None
        self.heading = OneLine(tone="plain", bold=True)
        self.summary = TonedLabel(tone="plain")
        self.work = WorkRow("Comparing…", "Compare")
        self.destinations = ListingView("Who gains and who loses")
        self.shipments = ListingView("Shipments that change")
        self.edits = ListingView("What differs between the problems")
        self._lists = QTabWidget(documentMode=True)
        self._lists.tabBar().setAccessibleName("Differences")
        for view, title in (
            (self.destinations, "Gains and losses"),
            (self.shipments, "Shipments"),
            (self.edits, "Edits"),
        ):
            self._lists.addTab(view, title)
        parts = self.heading, self.summary, self.work, self._lists
        column(*parts, into=self.content, grow=self._lists, margins=(8, 8, 8, 4), spacing=4)
        tip = "Keep this answer, to compare later ones with"
        self.keep = make_action(self, "Keep as &Baseline", tip, self._keep, keys=["Ctrl+B"])
        tip = "Compare this answer with that of another problem file"
        self.with_file = make_action(self, "&Compare with a File…", tip, self._choose_file)
        self.drop = make_action(self, "D&rop the Baseline", "Stop comparing", self._set_baseline)
        self.commands = [self.keep, self.with_file, self.drop]
        self.work.succeeded.connect(self._show)
        controller.changed.connect(self._enable)
        controller.document.replaced.connect(self._set_baseline)
        self._enable()

    def refresh(self) -> None:
        baseline, solution = self.baseline, self._controller.solution
        if baseline is None or solution is None:
            self.show_placeholder("Once the problem is solved, this tells what has changed.")
        elif baseline is solution:
            self.show_placeholder("This answer is the baseline. Edit, and see here what changes.")
        else:
            self.work.offer(lambda _: compare(baseline, solution), at_once=True)

    def drop_stale_work(self) -> None:
        self.work.withdraw()

    def shut_down(self) -> None:
        self.work.shut_down()

    def _enable(self) -> None:
        controller = self._controller
        self.keep.setEnabled(controller.solution is not None and not controller.is_outdated)
        self.drop.setEnabled(self.baseline is not None)

    def _keep(self) -> None:
        name = quoted(self._controller.document.name)
        self._set_baseline(self._controller.solution, f"the kept answer to {name}")

    @exclusively()
    def _choose_file(self) -> None:
        if path := choose_to_open(self.window(), "Compare With", (PROBLEM_FILTER,)):
            self._compare_with(path)

    def _compare_with(self, path: Path) -> None:
        shown = self._controller.solution

        def work(progress: Progress) -> Solution:
            request = Request(should_stop=progress.should_stop)
            return answer_to_compare(load(path, should_stop=request.should_stop), request, shown)

        if solution := attempt(self.window(), f"Opening {path.name}…", "Not Compared", work):
            self._set_baseline(solution, quoted(path.name))

    def _set_baseline(self, solution: Solution | None = None, name: str = "") -> None:
        self.baseline = solution
        self.heading.say(f"Against {name}")
        self._enable()
        self.drop_stale_work()
        self.refresh()
        self.baseline_changed.emit()

    def _show(self, comparison: Comparison) -> None:
        self.summary.say(" ".join(comparison.summary))
        self.destinations.listing.show(_destination_columns(comparison))
        self.shipments.listing.show(_shipment_columns(comparison))
        self.edits.listing.show([ListingColumn.of_names("Edit", comparison.edits)])
        self.show_content()


def _destination_columns(comparison: Comparison) -> Sequence[ListingColumn]:
    rows = comparison.destinations
    before, after = [row.before for row in rows], [row.after for row in rows]
    was, now = comparison.arrival_forms()
    return [
        ListingColumn.of_names("Destination", [row.name for row in rows]),
        ListingColumn("Got", field_of(before, "receives")),
        ListingColumn("Gets", field_of(after, "receives")),
        ListingColumn("Arrived", field_of(before, "arrives"), was),
        ListingColumn("Arrives", field_of(after, "arrives"), now),
    ]


def _shipment_columns(comparison: Comparison) -> Sequence[ListingColumn]:
    rows = comparison.shipments
    return [
        ListingColumn.of_names("From", [row.source for row in rows]),
        ListingColumn.of_names("To", [row.destination for row in rows]),
        ListingColumn("Was", field_of(rows, "before")),
        ListingColumn("Is", field_of(rows, "after")),
    ]
