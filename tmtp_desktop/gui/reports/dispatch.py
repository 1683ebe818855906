"""A sheet for each source, and for each vehicle of a fleet: its trips, with room to sign."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from tmtp_desktop.analysis.crossings import ferries_in_words
from tmtp_desktop.analysis.explanation import cautions, limit_in_words
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports.listings import amount_of, shipments_by_line, title
from tmtp_desktop.gui.reports.pages import (
    BODY,
    CELL,
    MUTED,
    SHEET_TITLE,
    SMALL,
    WARM,
    Pages,
)
from tmtp_desktop.gui.reports.tables import Column, PagedTable, Row
from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.fields import DUE, LAT, LON
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import (
    counted,
    duration,
    isolated,
    moment,
    moment_form,
    quantity,
    start_in_words,
)
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.schedule import Stop, Trip, stops_of
from tmtp_desktop.solver.solution import Shipment, Solution

MOST_TRIPS_ON_A_SHEET = 500
"""A source with more has a row for each destination, as it could have billions of trips."""
_SIGNING_WIDTH, _SIGNING_HEIGHT = 150, 42
_BLANK = "_" * 18


class _Entry(NamedTuple):
    """One row: a stop, or all of a shipment's. `which` tells it from others at the same place."""

    trip: Trip
    stop: Stop
    which: str


def draw_dispatch_sheets(
    pages: Pages, solution: Solution, progress: Progress, warnings: Sequence[str]
) -> None:
    """Each begins a page, and can be handed over without the rest."""
    busy = list(filter(None, shipments_by_line(solution, Side.SOURCES)))
    for index, shipments in enumerate(busy):
        sheet = _Sheets(pages, solution, shipments, warnings)
        sheet.draw(progress.part(index, len(busy)))


class _Sheets:
    """Those of one source."""

    def __init__(
        self, pages: Pages, solution: Solution, shipments: list[Shipment], warnings: Sequence[str]
    ) -> None:
        self._pages, self._solution, self._problem = pages, solution, solution.problem
        self._shipments, self._warnings = shipments, warnings
        self._source = source = shipments[0].source
        self._name = isolated(self._problem.sources.names[source])
        self._vehicle = Vehicle.of(self._problem, source)

    def draw(self, progress: Progress) -> None:
        entries, has_fleet = list(self._entries()), self._vehicle.in_fleet
        self._begin("Dispatch sheet", self._name, self._summary(), entries)
        self._list(entries, self._name, progress, with_vehicles=has_fleet)
        entries.sort(key=lambda entry: entry.trip.vehicle)
        for vehicle, group in groupby(entries * has_fleet, lambda entry: entry.trip.vehicle):
            own, name = list(group), f"{self._name}, vehicle {vehicle.number}"
            load = self._quantity(plain(sum(exact(entry.stop.amount) for entry in own)))
            back = moment(own[-1].trip.returns, self._problem)
            summary = f"Carries {load} in {counted(len(own), 'trip')}, and is back at {back}."
            self._begin("Driver’s sheet", name, summary + self._turnaround(), own)
            self._list(own, name, progress.between(1, 1), with_vehicles=False)

    def _entries(self) -> Iterator[_Entry]:
        """In the order of departure. Of those that leave together, the longest drive is first."""
        counts = {each.destination: each.trips for each in self._shipments}
        if sum(counts.values()) > MOST_TRIPS_ON_A_SHEET and not self._solution.timetable:
            for each in self._shipments:
                last = Stop(each.destination, each.amount, each.time, exact(each.time))
                which = f"{each.trips:,} trips, first to last" * (each.trips > 1)
                yield _Entry(
                    Trip(self._vehicle, self._vehicle.ready, (last,), math.nan), last, which
                )
            return
        made: Counter[int] = Counter()
        own = sorted(self._solution.trips(self._source), key=lambda t: (t.departs, -t.returns))
        for trip, stop in stops_of(own):
            made[stop.destination] += 1
            which = f"load {made[stop.destination]:,} of {counts[stop.destination]:,}"
            yield _Entry(trip, stop, which * (counts[stop.destination] > 1))

    def _summary(self) -> str:
        shipments, vehicle = self._shipments, self._vehicle
        summary = (
            f"Sends {self._quantity(amount_of(shipments))} to "
            f"{counted(len(shipments), 'destination')}. "
            f"Supply: {limit_in_words(self._problem, Side.SOURCES, self._source)}."
        )
        if vehicle.has_payload:
            summary += f" A vehicle takes {self._quantity(vehicle.payload)}."
        if len(shipments) > 1 and not vehicle.in_fleet:
            summary += " Each destination needs a vehicle of its own."
        return summary + self._turnaround()

    def _turnaround(self) -> str:
        pause = duration(self._vehicle.turnaround, self._problem.time_unit)
        return f" Allow {pause} between trips to unload and reload." * bool(
            self._vehicle.turnaround
        )

    def _begin(self, kind: str, name: str, summary: str, entries: Sequence[_Entry]) -> None:
        """A sheet warns only of the ferries and gaps on its own trips."""
        pages, start = self._pages, start_in_words(self._problem)
        routes = list(dict.fromkeys((self._source, each.stop.destination) for each in entries))
        pages.turn()
        pages.paragraph(f"{kind} · {isolated(title(self._problem))}", CELL._replace(colour=MUTED))
        pages.paragraph(name, SHEET_TITLE)
        for warning in (*self._warnings, *cautions(self._solution, routes)):
            pages.paragraph(warning, BODY._replace(colour=WARM))
        pages.skip(6)
        blanks = f"Date: {_BLANK} Start: {_BLANK} Times count from the start."
        pages.paragraph(f"Date and start: {start}" if start else blanks)
        pages.paragraph(summary)
        pages.skip(8)

    def _list(
        self, entries: Sequence[_Entry], caption: str, progress: Progress, *, with_vehicles: bool
    ) -> None:
        departs = moment_form([each.trip.departs for each in entries], self._problem)
        arrives = moment_form([each.stop.arrives for each in entries], self._problem)
        names = self._problem.destinations.names
        columns = [
            Column.of_numbers("Vehicle" if with_vehicles else "Trip", 30),
            Column("Destination"),
        ]
        columns += [Column.of_numbers(each, 60) for each in ("Amount", "Departs", "Arrives")]
        rows = []
        for count, (trip, stop, which) in enumerate(entries, start=1):
            cells = [
                f"{trip.vehicle.number if with_vehicles else count:,}",
                isolated(names[stop.destination]),
            ]
            cells += [self._quantity(stop.amount), departs(trip.departs), arrives(stop.arrives), ""]
            rows.append(Row(cells, CELL, " · ".join(filter(None, [which, *self._remarks(stop)]))))
        columns.append(Column("Received by (sign)", _SIGNING_WIDTH, is_ruled_off=True))
        PagedTable(self._pages, columns, rows, _SIGNING_HEIGHT).draw(progress, caption)
        self._pages.skip(28)
        self._pages.paragraph(f"Dispatched by: {_BLANK * 2}", SMALL)

    def _remarks(self, stop: Stop) -> Iterator[str]:
        due, lat, lon = (
            self._problem.destinations[each].item(stop.destination) for each in (DUE, LAT, LON)
        )
        if ferries := ferries_in_words(self._problem, (self._source, stop.destination)):
            yield f"by ferry: {ferries}"
        if due >= 0:
            yield f"due by {moment(due, self._problem)}"
        if stop.arrives == self._solution.time != 0:
            yield "last of the plan"
        if math.isfinite(lat + lon):
            yield f"{lat:.5f}, {lon:.5f}"

    def _quantity(self, amount: float) -> str:
        return quantity(amount, self._problem.goods_unit)
