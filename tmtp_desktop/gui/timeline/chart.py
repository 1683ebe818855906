"""What the timeline shows, before it has a size: its rows, the marks on its axis, and its words."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from tmtp_desktop.gui.widgets.ticks import round_step
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.fields import DUE
from tmtp_desktop.model.text import isolated, moment, quantity
from tmtp_desktop.model.vehicles import fleet_sizes
from tmtp_desktop.solver.schedule import Stop, Trip, stops_of
from tmtp_desktop.solver.solution import Solution

# A due time far beyond the last arrival would squeeze the trips, so it lies off the edge.
_LONGEST_AXIS = 1.3


class Row(NamedTuple):
    """One vehicle, or with no `trips` all of a source's vehicles that are not needed."""

    source: int
    vehicles: str
    trips: tuple[Trip, ...]


class Chart:
    """For a solution that has a timetable."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.problem = solution, solution.problem
        self.rows = list(_rows(solution))
        self.done = done = solution.time or 0
        dues = [self.due(stop) for _, stop in stops_of(solution.trips())]
        self.has_due_times = any(due is not None for due in dues)
        near = [due for due in dues if due is not None and due <= _LONGEST_AXIS * done]
        self.end = max([done, *near]) or 1

    def due(self, stop: Stop) -> float | None:
        due = self.problem.destinations[DUE].item(stop.destination)
        return None if math.isnan(due) else due

    def caption(self, stop: Stop) -> tuple[str, str]:
        """The destination, and the amount."""
        name = isolated(self.problem.destinations.names[stop.destination])
        return name, quantity(stop.amount, self.problem.goods_unit)

    def describe(self, trip: Trip) -> str:
        problem, vehicle, (stop,) = self.problem, trip.vehicle, trip.stops
        name, amount = self.caption(stop)
        due = "" if (by := self.due(stop)) is None else f" (due {moment(by, problem)})"
        return (
            f"{isolated(problem.sources.names[vehicle.home])}, vehicle {vehicle.number}: {amount} "
            f"to {name}. Leaves {moment(trip.departs, problem)}, arrives "
            f"{moment(stop.arrives, problem)}{due}, back {moment(trip.returns, problem)}."
        )

    def marks(self, least_step: float, first: float, last: float) -> list[float]:
        """Round times from `first` to `last`. On a clock, they are round by the clock."""
        start, unit = self.problem.starts_at, self.problem.time_unit
        step, offset = round_step(least_step, unit), 0.0
        if start is not None and unit:
            since_midnight = start - start.replace(hour=0, minute=0, second=0)
            offset = since_midnight.total_seconds() / SECONDS[unit] % step
        counts = range(math.ceil((first + offset) / step), math.floor((last + offset) / step) + 1)
        return [float(f"{count * step - offset:.12g}") for count in counts]


def _rows(solution: Solution) -> Iterator[Row]:
    working = defaultdict[int, list[Row]](list)
    for vehicle, trips in groupby(solution.trips(), lambda trip: trip.vehicle):
        working[vehicle.home].append(Row(vehicle.home, str(vehicle.number), tuple(trips)))
    fleets = fleet_sizes(solution.problem)
    for source in sorted({*working, *fleets}):
        yield from working[source]
        used = [0, *(row.trips[0].vehicle.number for row in working[source])]
        idle = [
            "–".join(map(str, dict.fromkeys((before + 1, after - 1))))
            for before, after in pairwise([*used, fleets.get(source, 0) + 1])
            if after > before + 1 and source in fleets
        ]
        if idle:
            yield Row(source, ", ".join(idle), ())
