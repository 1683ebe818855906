"""Pasted numbers that may be another program's marks for no route."""

from dataclasses import dataclass

import numpy as np

from tmtp_desktop.formats.offers import Offer
from tmtp_desktop.gui.grid.cells import Grid
from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.edits import Edit, SetTable
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.text import counted

NO_ROUTE_MARK = -1


def settle_marks(
    grid: Grid, routes: tuple[Ints, ...], values: Floats
) -> tuple[str, tuple[Offer, ...]]:
    """Mend `values` in place where there is no doubt, and offer to where there is.

    `routes` are the sources and the destinations, which broadcast to `values`.
    """
    problem = grid.problem
    if grid.table is Table.CAPACITIES:
        # A dash was read as 0. On a closed route it only repeats that there is no route.
        values[(values == 0) & np.isnan(problem.times[routes]) & _had_no_limit(grid, routes)] = (
            np.nan
        )
    if grid.table is not Table.TIMES:
        return "", ()
    is_mark = values == NO_ROUTE_MARK
    values[is_mark] = np.nan
    count = int(is_mark.sum())
    remark = f"{NO_ROUTE_MARK} was read as no route, in {counted(count, 'cell')}." if count else ""
    return remark, _zeros_offer(grid, routes, values)


def _had_no_limit(grid: Grid, routes: tuple[Ints, ...]) -> np.ndarray:
    assert grid.problem.capacities is not None
    return np.asarray(np.isnan(grid.problem.capacities[routes]))


def _zeros_offer(grid: Grid, routes: tuple[Ints, ...], values: Floats) -> tuple[Offer, ...]:
    """Between two different places, 0 is what some routing tools write when they find no way."""
    is_zero = values == 0
    if not is_zero.any():
        return ()
    sources, destinations = (np.broadcast_to(ends, values.shape)[is_zero] for ends in routes)
    names = NameIndex(grid.problem.destinations.names)
    twins = np.array(
        [-1 if (at := names.find(n)) is None else at for n in grid.problem.sources.names]
    )
    is_apart = twins[sources] != destinations
    if not is_apart.any():
        return ()
    notice = (
        f"A time of 0 may mean no route, in {counted(int(is_apart.sum()), 'cell')}. "
        "It was kept as a time."
    )
    closing = _CloseRoutes(sources[is_apart], destinations[is_apart])
    return (Offer(notice, "Treat 0 as no route", closing),)


@dataclass(frozen=True)
class _CloseRoutes:
    sources: Ints
    destinations: Ints

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        times = problem.times.copy()
        times[self.sources, self.destinations] = np.nan
        return SetTable(Table.TIMES, times).apply(problem)
