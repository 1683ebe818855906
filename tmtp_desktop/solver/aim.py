"""The deadline that loops aim at.

Loops that only beat the slowest cell by a little can take thousands of steps, and with vehicles
one step for each trip. So they aim at a time that no plan can beat. When a search fails, the
group that blocked it shows how much later that time must be.
"""

from fractions import Fraction
from typing import Protocol

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints, chunks
from tmtp_desktop.model.lines import Side
from tmtp_desktop.solver.groups import Group
from tmtp_desktop.solver.instance import Instance
from tmtp_desktop.solver.routes import WHENEVER, Deadline


class Impossible(Exception):
    """No plan exists: `group` does not cope with `deadline`."""

    def __init__(self, group: Group, deadline: Deadline) -> None:
        super().__init__()
        self.group = group
        self.deadline = deadline


class Aim(Protocol):
    deadline: Deadline

    def give_way(self, group: Group) -> None:
        """Move the deadline to where `group` copes, or raise `Impossible`."""


class FixedDeadline:
    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline

    def give_way(self, group: Group) -> None:
        raise Impossible(group, self.deadline)


class LowerBound:
    """No plan is done before `time`, because `group` does not cope earlier.

    It begins at what each side and each single line needs, which includes the paper's
    feasibility conditions, and so may raise `Impossible`.
    """

    def __init__(self, instance: Instance) -> None:
        self.time = Fraction(0)
        self.deadline = Deadline(self.time)
        self.group: Group | None = None
        owed = [np.flatnonzero(instance.intervals[side].lower > 0) for side in Side]
        sides = [side for side in Side if owed[side].size]
        if sides:
            self.group = Group(instance, sides[0], owed[sides[0]][:1])
        for side in sides:
            if instance.intervals[side].lower.sum() > instance.intervals[side.other].upper.sum():
                raise Impossible(Group(instance, side, owed[side]), WHENEVER)
        for side in sides:
            self._wait_for_each(instance, side, owed[side])

    def give_way(self, group: Group) -> None:
        time = group.earliest(after=self.time)
        if time is None:
            raise Impossible(group, WHENEVER)
        self.time, self.deadline, self.group = time, Deadline(time), group

    def _wait_for_each(self, instance: Instance, side: Side, lines: Ints) -> None:
        lower = instance.intervals[side].lower
        nearest = np.fmin.reduce(instance.routes.times, axis=side.other)[lines]
        line = lines[np.nan_to_num(nearest, nan=np.inf).argmax()]
        while True:
            if not (group := Group(instance, side, [line])).copes(self.deadline):
                self.give_way(group)
            share = _possible_alone(instance, side, lines, self.deadline) / lower[lines]
            if share.min() >= 1:
                return
            line, lines = lines[share.argmin()], lines[share < 1]


def _possible_alone(instance: Instance, side: Side, lines: Ints, deadline: Deadline) -> Floats:
    """`Group.possible` for each of `lines` as a group of one."""
    routes, count = instance.routes, instance.shape[side]
    if len(lines) < count / 4:
        routes = routes[lines] if side is Side.SOURCES else routes[:, lines]
        lines = np.arange(count := len(lines))
    # Finite, so that a route that is too slow counts as 0 and not as NaN.
    upper = np.minimum(instance.intervals[side.other].upper, 2.0**53)
    possible = np.zeros(count)
    for rows in chunks(*routes.times.shape):
        most = upper if side is Side.SOURCES else upper[rows, None]
        if routes.are_limited:
            moved = np.minimum(routes[rows].carry(deadline), most)
        else:
            moved = routes[rows].in_time(deadline) * most
        possible[rows if side is Side.SOURCES else ...] += moved.sum(axis=side.other)
    return possible[lines]
