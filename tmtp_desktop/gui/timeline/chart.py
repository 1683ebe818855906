"""What the timeline shows, before it has a size: its rows, the marks on its axis, and its words."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from tmtp_desktop.gui.widgets.ticks import round_step
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.fields import DUE, VEHICLES
from tmtp_desktop.model.text import isolated, moment, quantity
from tmtp_desktop.solver.shuttle.roster import Trip
from tmtp_desktop.solver.solution import Solution

# A due time far beyond the last arrival would squeeze the trips, so it lies off the edge.
_LONGEST_AXIS = 1.3


class Row(NamedTuple):
    """One vehicle, or with no `trips` all of a source's vehicles that are not needed."""

    source: int
    vehicles: str
    trips: tuple[Trip, ...]


class Chart:
    """For a solution that has a roster."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.problem = solution, solution.problem
        self.rows = list(_rows(solution))
        self.done = done = solution.time or 0
        dues = [self.due(trip) for row in self.rows for trip in row.trips]
        self.has_due_times = any(due is not None for due in dues)
        near = [due for due in dues if due is not None and due <= _LONGEST_AXIS * done]
        self.end = max([done, *near]) or 1

    def due(self, trip: Trip) -> float | None:
        due = self.problem.destinations[DUE].item(trip.destination)
        return None if math.isnan(due) else due

    def caption(self, trip: Trip) -> tuple[str, str]:
        """The destination, and the amount."""
        name = isolated(self.problem.destinations.names[trip.destination])
        return name, quantity(trip.amount, self.problem.goods_unit)

    def describe(self, trip: Trip) -> str:
        problem, (name, amount) = self.problem, self.caption(trip)
        due = "" if (by := self.due(trip)) is None else f" (due {moment(by, problem)})"
        return (
            f"{isolated(problem.sources.names[trip.source])}, vehicle {trip.vehicle}: {amount} to "
            f"{name}. Leaves {moment(trip.departs, problem)}, arrives "
            f"{moment(trip.arrives, problem)}{due}, back {moment(trip.returns, problem)}."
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
    assert solution.roster is not None
    vehicles = solution.roster.by_vehicle().items()
    working = {source: list(each) for source, each in groupby(vehicles, lambda item: item[0][0])}
    for source, count in enumerate(solution.problem.sources[VEHICLES].tolist()):
        fleet = working.get(source, [])
        yield from (Row(source, str(number), trips) for (_, number), trips in fleet)
        if count > len(fleet):
            idle = dict.fromkeys((len(fleet) + 1, int(count)))
            yield Row(source, "–".join(map(str, idle)), ())
