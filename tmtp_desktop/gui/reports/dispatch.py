"""A sheet for each source, and for each vehicle of a fleet: its trips, with room to sign."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from tmtp_desktop.analysis.explanation import limit_in_words
from tmtp_desktop.analysis.trips import trips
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
    day_in_words,
)
from tmtp_desktop.gui.reports.tables import Column, PagedTable, Row
from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.fields import DUE, LAT, LON, VEHICLES
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import (
    counted,
    duration,
    isolated,
    moment,
    moment_form,
    quantity,
)
from tmtp_desktop.solver.shuttle.roster import Trip
from tmtp_desktop.solver.solution import Shipment, Solution
from tmtp_desktop.solver.timetable import Schedule

MOST_TRIPS_ON_A_SHEET = 500
"""A source with more has a row for each destination, as it could have billions of trips."""
_SIGNING_WIDTH, _SIGNING_HEIGHT = 150, 42
_BLANK = "_" * 18


class _Stop(NamedTuple):
    """One row: a trip, or all of a shipment's. `which` tells it from others to the same place."""

    trip: Trip
    which: str


def draw_dispatch_sheets(
    pages: Pages, solution: Solution, progress: Progress, warnings: Sequence[str]
) -> None:
    """Each begins a page, and can be handed over without the rest."""
    busy = list(filter(None, shipments_by_line(solution, Side.SOURCES)))
    for index, shipments in enumerate(busy):
        sheet = _Sheets(pages, solution, shipments, warnings)
        sheet.draw(progress.part(index, len(busy)))


def start_in_words(problem: Problem) -> str:
    """As in `1 Mar 2027, 06:00`. Empty for a problem with no clock."""
    start = problem.starts_at
    return f"{day_in_words(start)}, {start:%H:%M}" if start else ""


class _Sheets:
    """Those of one source."""

    def __init__(
        self, pages: Pages, solution: Solution, shipments: list[Shipment], warnings: Sequence[str]
    ) -> None:
        self._pages, self._solution, self._problem = pages, solution, solution.problem
        self._shipments, self._warnings = shipments, warnings
        self._source = source = shipments[0].source
        self._name = isolated(self._problem.sources.names[source])
        self._schedule = Schedule.of(self._problem, source)
        self._has_fleet = (
            solution.roster is not None and self._problem.sources[VEHICLES][source] > 0
        )

    def draw(self, progress: Progress) -> None:
        stops = list(self._stops())
        self._begin("Dispatch sheet", self._name, self._summary())
        self._list(stops, self._name, progress, with_vehicles=self._has_fleet)
        stops.sort(key=lambda stop: stop.trip.vehicle)
        for vehicle, group in groupby(
            stops if self._has_fleet else (), lambda stop: stop.trip.vehicle
        ):
            own, name = list(group), f"{self._name}, vehicle {vehicle}"
            load = self._quantity(plain(sum(exact(stop.trip.amount) for stop in own)))
            back = moment(own[-1].trip.returns, self._problem)
            summary = f"Carries {load} in {counted(len(own), 'trip')}, and is back at {back}."
            self._begin("Driver’s sheet", name, summary + self._turnaround())
            self._list(own, name, progress.between(1, 1), with_vehicles=False)

    def _stops(self) -> Iterator[_Stop]:
        """In the order of departure. Of those that leave together, the longest drive is first."""
        counts = {each.destination: each.trips for each in self._shipments}
        if sum(counts.values()) > MOST_TRIPS_ON_A_SHEET and self._solution.roster is None:
            for source, destination, amount, time, count in self._shipments:
                trip = Trip(source, 0, destination, amount, self._schedule.ready, time)
                yield _Stop(trip, f"{count:,} trips, first to last" * (count > 1))
            return
        made: Counter[int] = Counter()
        own = trips(self._solution, self._source)
        for trip in sorted(own, key=lambda trip: (trip.departs, -trip.arrives)):
            made[trip.destination] += 1
            which = f"load {made[trip.destination]:,} of {counts[trip.destination]:,}"
            yield _Stop(trip, which * (counts[trip.destination] > 1))

    def _summary(self) -> str:
        shipments, load = self._shipments, self._schedule.load
        summary = (
            f"Sends {self._quantity(amount_of(shipments))} to "
            f"{counted(len(shipments), 'destination')}. "
            f"Supply: {limit_in_words(self._problem, Side.SOURCES, self._source)}."
        )
        if load > 0:
            summary += f" A vehicle takes {self._quantity(load)}."
        if len(shipments) > 1 and not self._has_fleet:
            summary += " Each destination needs a vehicle of its own."
        return summary + self._turnaround()

    def _turnaround(self) -> str:
        pause = duration(self._schedule.turnaround, self._problem.time_unit)
        return f" Allow {pause} between trips to unload and reload." * bool(
            self._schedule.turnaround
        )

    def _begin(self, kind: str, name: str, summary: str) -> None:
        pages, start = self._pages, start_in_words(self._problem)
        pages.turn()
        pages.paragraph(f"{kind} · {isolated(title(self._problem))}", CELL._replace(colour=MUTED))
        pages.paragraph(name, SHEET_TITLE)
        for warning in self._warnings:
            pages.paragraph(warning, BODY._replace(colour=WARM))
        pages.skip(6)
        blanks = f"Date: {_BLANK} Start: {_BLANK} Times count from the start."
        pages.paragraph(f"Date and start: {start}" if start else blanks)
        pages.paragraph(summary)
        pages.skip(8)

    def _list(
        self, stops: Sequence[_Stop], caption: str, progress: Progress, *, with_vehicles: bool
    ) -> None:
        departs = moment_form([trip.departs for trip, _ in stops], self._problem)
        arrives = moment_form([trip.arrives for trip, _ in stops], self._problem)
        names = self._problem.destinations.names
        columns = [
            Column.of_numbers("Vehicle" if with_vehicles else "Trip", 30),
            Column("Destination"),
        ]
        columns += [Column.of_numbers(each, 60) for each in ("Amount", "Departs", "Arrives")]
        rows = []
        for count, (trip, which) in enumerate(stops, start=1):
            cells = [
                f"{trip.vehicle if with_vehicles else count:,}",
                isolated(names[trip.destination]),
            ]
            cells += [self._quantity(trip.amount), departs(trip.departs), arrives(trip.arrives), ""]
            rows.append(Row(cells, CELL, " · ".join(filter(None, [which, *self._remarks(trip)]))))
        columns.append(Column("Received by (sign)", _SIGNING_WIDTH, is_ruled_off=True))
        PagedTable(self._pages, columns, rows, _SIGNING_HEIGHT).draw(progress, caption)
        self._pages.skip(28)
        self._pages.paragraph(f"Dispatched by: {_BLANK * 2}", SMALL)

    def _remarks(self, trip: Trip) -> Iterator[str]:
        due, lat, lon = (
            self._problem.destinations[each][trip.destination] for each in (DUE, LAT, LON)
        )
        if due >= 0:
            yield f"due by {moment(due, self._problem)}"
        if trip.arrives == self._solution.time != 0:
            yield "last of the plan"
        if math.isfinite(lat + lon):
            yield f"{lat:.5f}, {lon:.5f}"

    def _quantity(self, amount: float) -> str:
        return quantity(amount, self._problem.goods_unit)
