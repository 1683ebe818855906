"""The plan at any point of a trace.

The steps' cells are kept in flat arrays, so a jump to any step is one pass of numpy over the
changes before it: a few milliseconds for a million of them, with no copies of the plan.
"""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from tmtp_desktop.model.arrays import Bools, Ints, sums_by
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.step import Route, Step, changes_of
from tmtp_desktop.solver.timetable import Routes, limits_in_units

_BATCH = 256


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

    def append(self, step: Step) -> None:
        """Steps that come one by one are indexed in batches, so that no later jump has to."""
        self.steps.append(step)
        if len(self.steps) % _BATCH == 0:
            self._changes(len(self.steps))

    def amounts(
        self, done: int, sources: Sequence[int], destinations: Sequence[int]
    ) -> dict[Route, int]:
        """The units on each used route between the lines given."""
        cells = self._changes(done)
        for side, lines in zip(Side, (sources, destinations), strict=True):
            cells = cells.compress(self._chosen(side, lines)[cells[side]], axis=1)
        width = self.problem.shape[1]
        routes, places = np.unique(cells[0] * width + cells[1], return_inverse=True)
        units = sums_by(places, cells[2], len(routes))
        return {
            divmod(route, width): amount
            for route, amount in zip(
                routes[units > 0].tolist(), units[units > 0].tolist(), strict=True
            )
        }

    def totals(self, done: int, side: Side) -> Ints:
        """The units that each line of `side` moves."""
        cells = self._changes(done)
        return sums_by(cells[side], cells[2], self.problem.shape[side])

    def routes(self, sources: Sequence[int], destinations: Sequence[int]) -> Routes:
        """The solver's own rules for trips and capacities, on the routes between these lines."""
        problem, block = self.problem, np.ix_(sources, destinations)
        times, loads = problem.times[block], problem.sources.vehicle_loads[block[0]]
        in_units = partial(limits_in_units, scale=problem.scale)
        return Routes(
            times,
            None if problem.capacities is None else in_units(problem.capacities[block]),
            None if np.isnan(loads).all() else np.broadcast_to(in_units(loads), times.shape),
        )

    def _chosen(self, side: Side, lines: Sequence[int]) -> Bools:
        chosen = np.zeros(self.problem.shape[side], dtype=bool)
        chosen[list(lines)] = True
        return chosen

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
