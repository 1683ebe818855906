"""Solve the problem with changes made, within an allowance of work."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.changes import TIME_LEVERS, Change, Lever, edit_for
from tmtp_desktop.model.decimals import decimals_needed
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.limits import MAX_TIME_OR_COST
from tmtp_desktop.solver.solution import Goal, Proof, Solution
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.timetable import Deadline, Schedule

# The allowance counts solves and not seconds, so the same problem always gets the same advice.
_FEWEST_SOLVES, _MOST_SOLVES = 6, 100
_CELLS_IN_ALL = 20_000_000
_CELLS_PER_LINE = 300  # a line costs a solve about as much as this many cells


class Remedy(NamedTuple):
    """Changes, and the time that a solve gave with them."""

    changes: Sequence[Change]
    time: Fraction


class NewTimes:
    """Chooses the travel time to suggest for a route, written like the table's own."""

    def __init__(self, solution: Solution) -> None:
        self._problem, self._times = solution.problem, solution.problem.times
        self._time_to_beat = solution.exact_time

    def to_try(self, deadline: Deadline, source: int, trips: int, *, opening: bool) -> float:
        """A time at which `trips` trips meet the deadline.

        Where there is a time to beat it is at most half of that, so that the solve shows how much
        the route can gain before something else holds the plan back.
        """
        limits = [] if deadline.time is None else [self.slowest(deadline, source, trips)]
        if self._time_to_beat is not None:
            limits.append(self.slowest(Deadline(self._time_to_beat / 2), source, 1))
        elif opening:
            limits.append(self._typical)
        return min(limits)

    def slowest(self, deadline: Deadline, source: int, trips: int) -> float:
        """The longest time at which `trips` trips meet the deadline, with no needless decimals."""
        assert deadline.time is not None
        limit = Schedule.of(self._problem, source).travel_time(deadline.time, trips)
        limit = min(limit, Fraction(MAX_TIME_OR_COST))
        scale: int = 10**self._decimals
        while True:
            ticks = math.ceil(limit * scale) - 1 if deadline.strict else math.floor(limit * scale)
            if 2 * ticks >= limit * scale:
                return ticks / scale
            scale *= 10

    @cached_property
    def _decimals(self) -> int:
        return decimals_needed(self._times)

    @cached_property
    def _typical(self) -> float:
        """The median time: nothing better is known about a route that does not exist."""
        times = self._times[~np.isnan(self._times)]
        return float(np.quantile(times, 0.5, method="higher")) if times.size else 1.0


class Trials:
    """`fastest` is the problem's answer without a deadline. Each trial starts from its plan."""

    def __init__(self, solution: Solution, should_stop: ShouldStop | None) -> None:
        assert solution.proof is not None
        self.solution = solution
        self.problem = problem = solution.problem
        self.should_stop = should_stop
        self.new_times = NewTimes(solution)
        is_fastest = solution.goal is Goal.TIME
        self.fastest = solution if is_fastest else solve(problem, should_stop=should_stop)
        self.proofs: list[Proof] = [solution.proof]
        """The first proof, and that of each trial that missed its deadline."""
        self.count = 0
        work = problem.times.size + _CELLS_PER_LINE * sum(problem.shape)
        self.allowance = min(max(_CELLS_IN_ALL // work, _FEWEST_SOLVES), _MOST_SOLVES)

    def reaching(self, deadline: Deadline, changes: Sequence[Change]) -> Solution | None:
        """The answer with these changes, if it meets the deadline.

        Raises `InputError` if they take the problem past its limits.
        """
        self.count += 1
        changed, _ = edit_for(self.problem, changes).apply(self.problem)
        answer = solve(
            changed,
            deadline=self.solution.deadline,
            should_stop=self.should_stop,
            previous=self.fastest,
        )
        if answer.exact_time is not None and deadline.admits(answer.exact_time):
            return answer
        assert answer.proof is not None
        self.proofs.append(answer.proof)
        return None

    def eased(self, changes: Sequence[Change], answer: Solution) -> Remedy:
        """Changes that gave `answer`, with no route made faster than its gain calls for."""
        assert answer.exact_time is not None
        if self.solution.exact_time is not None:
            deadline = Deadline(answer.exact_time)
            easier = list(self._no_faster_than_needed(changes, answer, deadline))
            if easier != list(changes) and self.reaching(deadline, easier):
                changes = easier
        return Remedy(changes, answer.exact_time)

    def _no_faster_than_needed(
        self, changes: Sequence[Change], answer: Solution, deadline: Deadline
    ) -> Iterator[Change]:
        trips: dict[tuple[int, ...], int] = {each[:2]: each.trips for each in answer.shipments}
        for change in changes:
            if change.lever not in TIME_LEVERS:
                yield change
            elif change.place in trips:
                slowest = self.new_times.slowest(deadline, change.place[0], trips[change.place])
                time = max(change.new, slowest)
                if change.lever is Lever.OPENING or time < change.old:
                    yield change._replace(new=time)
