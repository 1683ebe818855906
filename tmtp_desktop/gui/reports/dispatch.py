"""For each source, the list of what it sends, to tick off."""

from collections.abc import Iterable

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports.listings import (
    amount_of,
    as_text,
    shipment_listing,
    shipments_by_line,
)
from tmtp_desktop.gui.reports.pages import MARKED_CELL, SMALL, SUBHEADING, Pages
from tmtp_desktop.gui.reports.tables import Column, PagedTable, Row
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.text import counted, number
from tmtp_desktop.solver.solution import Shipment, Solution
from tmtp_desktop.solver.timetable import Schedule

_ADVICE = "Each list begins with its latest arrival. A delay to one marked “last” delays the plan."
_GAP = 14
# A list this short moves to the next page whole, so that it can be cut out and handed over.
_SHORT_LIST = 12


def draw_dispatch_lists(
    pages: Pages, solution: Solution, progress: Progress, heading: str = "Dispatch lists"
) -> None:
    """The plan must have a shipment."""
    by_source = shipments_by_line(solution, Side.SOURCES)
    busy = [shipments for shipments in by_source if shipments]
    for index, shipments in enumerate(busy):
        dispatch = _DispatchList(pages, solution, shipments)
        if index == 0:
            pages.heading(heading, keep_with=dispatch.opening_height + 3 * _GAP)
            if solution.time:
                pages.paragraph(_ADVICE, SMALL)
        dispatch.draw(progress.part(index, len(busy)))
    names = solution.problem.sources.names
    if idle := [Row([name]) for name, sent in zip(names, by_source, strict=True) if not sent]:
        pages.skip(_GAP)
        PagedTable(pages, [Column("Sources with nothing to send")], idle).draw(
            progress.between(1, 1)
        )


class _DispatchList:
    def __init__(self, pages: Pages, solution: Solution, shipments: Iterable[Shipment]) -> None:
        latest_first = sorted(shipments, key=lambda shipment: -shipment.time)
        self._pages = pages
        self._name = solution.problem.sources.names[latest_first[0].source]
        self._summary = _summary(solution, latest_first)
        self._table = _table(pages, solution, latest_first)
        self.opening_height = (
            pages.height_of(self._name, SUBHEADING)
            + pages.height_of(self._summary, SMALL)
            + self._table.height(_SHORT_LIST if len(latest_first) <= _SHORT_LIST else 3)
            + _GAP
        )

    def draw(self, progress: Progress) -> None:
        pages = self._pages
        pages.skip(_GAP)
        pages.keep(self.opening_height)
        pages.paragraph(self._name, SUBHEADING)
        pages.skip(-3)
        pages.paragraph(self._summary, SMALL)
        self._table.draw(progress, self._name)


def _summary(solution: Solution, shipments: list[Shipment]) -> str:
    sources, source = solution.problem.sources, shipments[0].source
    summary = (
        f"Sends {number(amount_of(shipments))} to {counted(len(shipments), 'destination')}. "
        f"Supply: {sources.relations[source].words} {number(sources.amounts[source])}."
    )
    load = Schedule.of(solution.problem, source).load
    return f"{summary} A vehicle takes {number(load)}." if load > 0 else summary


def _table(pages: Pages, solution: Solution, shipments: list[Shipment]) -> PagedTable:
    listing = shipment_listing(solution.problem, shipments)
    _, destination, amount, time, *rest = listing.headings
    columns = [Column(destination), Column.of_numbers(amount), Column.of_numbers(time, 115)]
    columns += [Column.of_numbers(heading, 70) for heading in rest]
    rows = []
    for shipment, row in zip(shipments, listing.rows, strict=True):
        _, destination, amount, time, *rest = as_text(row)
        if shipment.time == solution.time != 0:
            rows.append(Row([destination, amount, f"last · {time}", *rest], MARKED_CELL))
        else:
            rows.append(Row([destination, amount, time, *rest]))
    return PagedTable(pages, columns, rows, tick_boxes=True)
