"""A solution's proof, opened up: who is short, which routes count and what holds them back."""

from functools import cached_property

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints, chunks
from tmtp_desktop.model.decimals import decimals_needed
from tmtp_desktop.model.fields import LineField
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import Deadline, RouteTable
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.step import from_units
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.proof.groups import Group

_LARGEST_ROUNDED_SHARE = 0.01  # as with three times 0.33 against 1


def deadline_missed(solution: Solution) -> Deadline:
    """The deadline that the proof shows no plan can meet."""
    time = solution.exact_time
    return Deadline(solution.deadline) if time is None else Deadline(time, strict=True)


class Bottleneck:
    """The proof's group, which cannot move enough by `deadline`.

    Its partners are the lines of the other side. Quantities are in the solver's units. Where a
    shortage is shared, `problem` has the shares in place of the demands.
    """

    def __init__(self, solution: Solution) -> None:
        assert solution.proof is not None
        self.problem = solution.shares.ranged if solution.shares else solution.problem
        self.side = solution.proof.side
        self.instance = Instance.of(self.problem)
        self.group = Group(self.instance, self.side, solution.proof.members)
        self._upper = self.instance.intervals[self.side.other].upper
        proof, scale = solution.proof, self.instance.scale
        self.gap = round(proof.required * scale) - round(proof.possible * scale)
        self.deadline = deadline_missed(solution)

    @cached_property
    def carried(self) -> Floats:
        """What the routes between the group and each partner can carry in time."""
        return self.group.carried(self.deadline)

    @property
    def full_partners(self) -> Ints:
        """The partners within reach that their own amounts hold back."""
        return np.flatnonzero((self.carried > 0) & (self.carried >= self._upper))

    @property
    def throttled_partners(self) -> Ints:
        """The partners within reach that capacities or vehicles hold back."""
        return np.flatnonzero((self.carried > 0) & (self.carried < self._upper))

    @property
    def is_in_the_totals(self) -> bool:
        """Whether one whole side has too little for the other, whatever the routes."""
        everyone = self.instance.intervals[self.side].lower.sum()
        return bool(self.group.required == everyone == self._upper.sum() + self.gap)

    def amount(self, units: float) -> float:
        """A count of units in the planner's terms."""
        return from_units(int(units), self.instance.scale)

    def most_of(self, partners: Ints) -> float:
        return self.amount(self._upper[partners].sum())

    def routes(self) -> Bools:
        """The members' routes that are in time, shaped like the table."""
        is_member = np.zeros(self.problem.shape[self.side], dtype=bool)
        is_member[self.group.members] = True
        in_time = self.instance.routes.in_time(self.deadline)
        in_time &= np.expand_dims(is_member, self.side.other)
        return in_time

    def held_back_by(self, field: LineField) -> Ints:
        """The lines whose `field` keeps off the group's routes something that would count."""
        (side,), members = field.sides, self.group.members
        holds = np.zeros(self.problem.shape[side], dtype=bool)
        has_room = np.flatnonzero(self.carried < self._upper)
        if field in self.problem.lines(side).fields and has_room.size:
            for part in chunks(len(members), len(has_room)):
                ends = (members[part], has_room)[:: 1 if self.side is Side.SOURCES else -1]
                cells = np.ix_(*ends)
                freed = RouteTable.usable(self.problem, cells, {field: np.nan}).carry(self.deadline)
                is_held = freed > self.instance.routes[cells].carry(self.deadline)
                holds[ends[side]] |= is_held.any(axis=side.other)
        return np.flatnonzero(holds)

    def rounded_decimals(self) -> int | None:
        """The decimals of the amounts involved, if rounding to them can explain the whole gap."""
        amounts = np.concatenate(
            [
                self.problem.lines(self.side).lower[self.group.members],
                self.problem.lines(self.side.other).amounts[self.full_partners],
            ]
        )
        decimals = decimals_needed(amounts)
        # Each amount that uses the last decimal may be off by half of it.
        rounded = np.count_nonzero(np.rint(amounts * 10**decimals) % 10)
        explained = (rounded + 1) // 2 * (self.instance.scale // 10**decimals)
        small = self.gap <= min(explained, self.group.required * _LARGEST_ROUNDED_SHARE)
        return decimals if decimals and small else None
