"""Solve the problem with changes made, within an allowance of work."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from tmtp_desktop.analysis.advice.new_times import NewTimes
from tmtp_desktop.analysis.changes import TIME_LEVERS, Change, Lever, changed
from tmtp_desktop.analysis.shortage import outcome
from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.claims import Proof
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.solve import solve

# The allowance counts solves and not seconds, so the same problem always gets the same advice.
_FEWEST_SOLVES, _MOST_SOLVES = 6, 100
_CELLS_IN_ALL = 20_000_000
_CELLS_PER_LINE = 300  # a line costs a solve about as much as this many cells


class Remedy(NamedTuple):
    """Changes, and what a solve gave with them."""

    changes: Sequence[Change]
    time: Fraction
    outcome: str

    @classmethod
    def of(cls, changes: Sequence[Change], answer: Solution, before: Solution) -> "Remedy":
        assert answer.exact_time is not None
        return cls(changes, answer.exact_time, outcome(answer, before))


def allowance(problem: Problem) -> int:
    """How many solves the advice may take."""
    work = problem.times.size + _CELLS_PER_LINE * sum(problem.shape)
    return min(max(_CELLS_IN_ALL // work, _FEWEST_SOLVES), _MOST_SOLVES)


def answer_with(
    solution: Solution, changes: Sequence[Change], should_stop: ShouldStop | None
) -> Solution:
    """The same question, asked of the changed problem. A fleet gets a short search."""
    problem, deadline = changed(solution.problem, changes), solution.deadline
    return solve(problem, deadline=deadline, should_stop=should_stop, previous=solution, seconds=1)


class Trials:
    """`fastest` is the problem's answer without a deadline. Each trial starts from its plan."""

    def __init__(self, solution: Solution, should_stop: ShouldStop | None) -> None:
        assert solution.proof is not None
        self.solution = solution
        self.problem = problem = solution.problem
        self.should_stop = should_stop
        self.new_times = NewTimes(solution)
        is_fastest = solution.deadline is None
        self.fastest = solution if is_fastest else solve(problem, should_stop=should_stop)
        self.proofs: list[Proof] = [solution.proof]
        """The first proof, and that of each trial that missed its deadline."""
        self.count = 0
        self.allowance = allowance(problem)

    def reaching(self, deadline: Deadline, changes: Sequence[Change]) -> Solution | None:
        """The answer with these changes, if it meets the deadline.

        Raises `InputError` if they take the problem past its limits.
        """
        self.count += 1
        answer = solve(
            changed(self.problem, changes),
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
        """Changes that gave `answer`, with no time moved further than its gain calls for."""
        assert answer.exact_time is not None
        deadline = Deadline(answer.exact_time)
        eased = (self._eased(change, answer, deadline) for change in changes)
        easier = [change for change in eased if change and change.new != change.old]
        if easier and easier != list(changes) and (same := self.reaching(deadline, easier)):
            return Remedy.of(easier, same, self.solution)
        return Remedy.of(changes, answer, self.solution)

    def _eased(self, change: Change, answer: Solution, deadline: Deadline) -> Change | None:
        """None if the answer does not need the change."""
        lever, place, old, new = change
        if lever is Lever.DUE:
            arrives = answer.receipts[place[0]].arrives or 0
            return change._replace(new=max(old, min(new, arrives)))
        if lever is Lever.READY:
            spare = (
                (self.new_times.with_due(deadline, each.destination).time or 0) - exact(each.time)
                for each in answer.shipments
                if each.source == place[0]
            )
            return change._replace(new=min(old, plain(exact(new) + min(spare, default=exact(old)))))
        if lever not in TIME_LEVERS or self.solution.time is None:
            return change
        used = next((each for each in answer.shipments if each.route == place), None)
        if used is None:
            return None
        time = max(new, self.new_times.slowest(deadline, place, used.trips) or 0)
        return change._replace(new=time if lever is Lever.OPENING else min(time, old))
