"""Solve the problem with changes made, within an allowance of work."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from tmtp_desktop.analysis.changes import TIME_KINDS, Change, Kind, edit_for
from tmtp_desktop.analysis.new_times import NewTimes
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.solver.solution import Proof, Solution
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.timetable import Deadline

# The allowance counts solves and not seconds, so the same problem always gets the same advice.
_FEWEST_SOLVES, _MOST_SOLVES = 6, 100
_CELLS_IN_ALL = 20_000_000
_CELLS_PER_LINE = 300  # a line costs a solve about as much as this many cells


class Remedy(NamedTuple):
    """Changes, and the time that a solve gave with them."""

    changes: Sequence[Change]
    time: Fraction


class Trials:
    """`fastest` is the problem's answer without a deadline. Each trial starts from its plan."""

    def __init__(self, solution: Solution, should_stop: ShouldStop | None) -> None:
        assert solution.proof is not None
        self.solution = solution
        self.problem = problem = solution.problem
        self.should_stop = should_stop
        self.new_times = NewTimes(solution)
        self.fastest = solution
        if solution.deadline is not None:
            self.fastest = solve(problem, should_stop=should_stop)
        self.proofs: list[Proof] = [solution.proof]
        """The first proof, and that of each trial that missed its goal."""
        self.count = 0
        work = problem.times.size + _CELLS_PER_LINE * sum(problem.shape)
        self.allowance = min(max(_CELLS_IN_ALL // work, _FEWEST_SOLVES), _MOST_SOLVES)

    def reaching(self, goal: Deadline, changes: Sequence[Change]) -> Solution | None:
        """The answer with these changes, if it meets the goal.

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
        if answer.exact_time is not None and goal.admits(answer.exact_time):
            return answer
        assert answer.proof is not None
        self.proofs.append(answer.proof)
        return None

    def eased(self, changes: Sequence[Change], answer: Solution) -> Remedy:
        """Changes that gave `answer`, with no route made faster than its gain calls for."""
        assert answer.exact_time is not None
        if self.solution.exact_time is not None:
            goal = Deadline(answer.exact_time)
            easier = list(self._no_faster_than_needed(changes, answer, goal))
            if easier != list(changes) and self.reaching(goal, easier):
                changes = easier
        return Remedy(changes, answer.exact_time)

    def _no_faster_than_needed(
        self, changes: Sequence[Change], answer: Solution, goal: Deadline
    ) -> Iterator[Change]:
        trips: dict[tuple[int, ...], int] = {each[:2]: each.trips for each in answer.shipments}
        for change in changes:
            if change.kind not in TIME_KINDS:
                yield change
            elif change.place in trips:
                time = max(change.new, self.new_times.slowest(goal, trips[change.place]))
                if change.kind is Kind.OPENING or time < change.old:
                    yield change._replace(new=time)
