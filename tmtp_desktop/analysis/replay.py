"""The plan at any point of a trace.

The steps' cells are kept in flat arrays, so a jump to any step is one pass of numpy over the
changes before it: a few milliseconds for a million of them, with no copies of the plan.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints, sums_by
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import RouteTable
from tmtp_desktop.solver.step import Route, Step, changes_of

_BATCH = 256


class Used(NamedTuple):
    """The routes of a plan, by source and then destination, and their units."""

    sources: Ints
    destinations: Ints
    units: Ints

    def where(self, chosen: Bools) -> "Used":
        return Used(*(each[chosen] for each in self))

    def as_table(self, problem: Problem) -> Floats:
        """In the planner's amounts, as a problem holds their own plan."""
        table = np.zeros(problem.shape)
        table[self.sources, self.destinations] = self.units / problem.scale
        return table

    def as_dict(self) -> dict[Route, int]:
        sources, destinations, units = (each.tolist() for each in self)
        return dict(zip(zip(sources, destinations, strict=True), units, strict=True))


class Replay:
    """A trace that may still grow. The steps given at first are indexed when asked about.

    `done` is always a count of steps: 0 is the empty plan, and `len(steps)` the last one.
    Amounts are whole units, of which `problem.scale` make one of the planner's.
    """

    def __init__(self, problem: Problem, steps: Iterable[Step] = ()) -> None:
        self.problem = problem
        self.steps = list(steps)
        self._cells = np.empty((3, 0), dtype=np.int64)  # sources, destinations and changes
        self._cells_after = [0]
        self._last_asked: tuple[int, Used] | None = None

    def append(self, step: Step) -> None:
        """Steps that come one by one are indexed in batches, so that no later jump has to."""
        self.steps.append(step)
        if len(self.steps) % _BATCH == 0:
            self._changes(len(self.steps))

    def used(self, done: int) -> Used:
        if self._last_asked is None or self._last_asked[0] != done:
            cells, width = self._changes(done), self.problem.shape[1]
            routes, places = np.unique(cells[0] * width + cells[1], return_inverse=True)
            units = sums_by(places, cells[2], len(routes))
            self._last_asked = done, Used(*np.divmod(routes, width), units).where(units > 0)
        return self._last_asked[1]

    def amounts(
        self, done: int, sources: Sequence[int], destinations: Sequence[int]
    ) -> dict[Route, int]:
        """The units on each used route between the lines given."""
        used = self.used(done)
        is_between = np.isin(used.sources, sources) & np.isin(used.destinations, destinations)
        return used.where(is_between).as_dict()

    def slowest(self, done: int) -> list[Route]:
        """The routes that arrive last, if every trip has a vehicle."""
        if not (used := self.used(done)).units.size:
            return []
        routes = RouteTable.of(self.problem, (used.sources, used.destinations))
        return list(used.where(routes.last_arrival(used.units.astype(float))[1]).as_dict())

    def totals(self, done: int, side: Side) -> Ints:
        """The units that each line of `side` moves."""
        cells = self._changes(done)
        return sums_by(cells[side], cells[2], self.problem.shape[side])

    def _changes(self, done: int) -> Ints:
        if not 0 <= done <= len(self.steps):
            raise IndexError(f"There is no plan after {done} of {len(self.steps)} steps.")
        if new := self.steps[len(self._cells_after) - 1 : done]:
            self._index(new)
        return self._cells[:, : self._cells_after[done]]

    def _index(self, steps: Sequence[Step]) -> None:
        changes = changes_of(steps)
        used = self._cells_after[-1]
        needed = used + len(changes[0])
        if needed > self._cells.shape[1]:
            grown = np.empty((3, 2 * needed), dtype=np.int64)
            grown[:, :used] = self._cells[:, :used]
            self._cells = grown
        self._cells[:, used:needed] = changes
        self._cells_after += (used + np.cumsum([len(step.path) - 1 for step in steps])).tolist()
