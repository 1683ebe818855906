"""The deadline that loops aim at.

Loops that only beat the slowest cell by a little can take thousands of steps, and with vehicles
one step for each trip. So they aim at a time that no plan can beat. When a search fails, the
group that blocked it shows how much later that time must be.
"""

from fractions import Fraction
from typing import Protocol

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints, chunks
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import WHENEVER, Deadline, RouteTable
from tmtp_desktop.solver.transport.instance import Instance, Intervals
from tmtp_desktop.solver.transport.proof.groups import Group


class Impossible(Exception):
    """No plan exists: `group` cannot finish by `deadline`."""

    def __init__(self, group: Group, deadline: Deadline) -> None:
        super().__init__()
        self.group = group
        self.deadline = deadline


class Bound(Protocol):
    deadline: Deadline

    def raise_to_fit(self, group: Group) -> None:
        """Move the deadline to when `group` can finish, or raise `Impossible`."""


class FixedDeadline:
    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline

    def raise_to_fit(self, group: Group) -> None:
        raise Impossible(group, self.deadline)


class LowerBound:
    """No plan is done before `time`, because `group` cannot finish earlier.

    It begins at what each side, a `suspect` group and each single line needs, which includes
    the paper's feasibility conditions, and so may raise `Impossible`.
    """

    def __init__(self, instance: Instance, suspect: Group | None = None) -> None:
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
        if suspect is not None:
            self._wait_for(suspect)
        for side in sides:
            nearest = np.fmin.reduce(instance.routes.first_arrivals, axis=side.other)[owed[side]]
            remotest = owed[side][np.nan_to_num(nearest, nan=np.inf).argmax()]
            self._wait_for(Group(instance, side, [remotest]))
        possible = _possible_alone(instance.routes, instance.intervals, self.deadline)
        for side in sides:
            self._wait_for_each(instance, side, owed[side], possible[side][owed[side]])

    def raise_to_fit(self, group: Group) -> None:
        time = group.earliest(after=self.time)
        if time is None:
            raise Impossible(group, WHENEVER)
        self.time, self.deadline, self.group = time, Deadline(time), group

    def _wait_for(self, group: Group) -> None:
        if not group.can_finish_by(self.deadline):
            self.raise_to_fit(group)

    def _wait_for_each(self, instance: Instance, side: Side, lines: Ints, possible: Floats) -> None:
        """Take the line that is furthest from finishing, until none is left."""
        own, opposite = instance.intervals[side], instance.intervals[side.other]
        while (share := possible / own.lower[lines]).min() < 1:
            self._wait_for(Group(instance, side, [lines[share.argmin()]]))
            lines = lines[share < 1]
            intervals = Intervals(own.lower[lines], own.upper[lines]), opposite
            routes = instance.routes_from(side)[lines]
            possible = _possible_alone(routes, intervals, self.deadline)[0]


def _possible_alone(
    routes: RouteTable, intervals: tuple[Intervals, Intervals], deadline: Deadline
) -> tuple[Floats, Floats]:
    """`Group.possible` for each row and each column as a group of one."""
    height, width = routes.first_arrivals.shape
    by_row, by_column = np.zeros(height), np.zeros(width)
    for part in chunks(height, width):
        cells = np.flatnonzero(routes[part].in_time(deadline))
        rows = cells // width
        rows, columns = rows + part.start, cells - rows * width
        carried = routes[rows, columns].carry(deadline) if routes.are_limited else np.inf
        np.add.at(by_row, rows, np.minimum(carried, intervals[1].upper.take(columns)))
        np.add.at(by_column, columns, np.minimum(carried, intervals[0].upper.take(rows)))
    return by_row, by_column
