"""Find a loop by growing its arms, or find the group of lines that blocks every loop."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.step import Cause, Limit, Path, Route, node
from tmtp_desktop.solver.transport.loops.bitsets import first, members
from tmtp_desktop.solver.transport.loops.network import Network
from tmtp_desktop.solver.transport.loops.shifting import Loop

_Links = Mapping[int, int] | Sequence[int]


class Blocked(NamedTuple):
    """All that an arm from `side` could reach, as a bit set for each side. None of it has slack."""

    side: Side
    reached: list[int]

    @property
    def group(self) -> list[int]:
        return members(self.reached[self.side])


def loop_relieving(network: Network, route: Route) -> Loop | Blocked:
    """Take what is late off `route`. The loop is open if both arms end, closed if they meet."""
    source, destination = route
    along_row = _Arm(network, Side.SOURCES, source)
    along_column = _Arm(network, Side.DESTINATIONS, destination)
    while not (along_row.path and along_column.path):
        arm, facing = along_row, along_column
        if arm.path or (not facing.path and facing.effort < arm.effort):
            arm, facing = facing, arm
        if (meeting := arm.grow(facing.reached)) is not None:
            path = (source, *along_column.path_to(*meeting), *along_row.path_to(*meeting)[-2::-1])
            had_other_ends = False
            break
        if arm.is_stuck:
            return Blocked(arm.side, arm.reached)
    else:
        path = along_row.path[::-1] + along_column.path
        had_other_ends = along_row.had_other_ends or along_column.had_other_ends
    late = -network.room_on(route)
    cause = Cause.EMPTIED if late == network.plan.amounts[route] else Cause.RELIEVED
    return Loop(path, late, Limit(cause, *route), route, had_other_ends)


def loop_meeting(network: Network, side: Side, line: int) -> Loop | Blocked:
    """An open loop that raises the total of a line which is still owed."""
    arm = _Arm(network, side, line)
    while not arm.path:
        arm.grow([0, 0])
        if arm.is_stuck:
            return Blocked(side, arm.reached)
    path = arm.path[::-1] if side is Side.SOURCES else arm.path
    return Loop(path, network.plan.owed(side, line), Limit.at_line(Cause.AT_LOWER, side, line))


class _Arm:
    """A breadth-first search from one line, across + cells and − cells in turn.

    Even levels are lines of its own side, and it can end at one whose total may fall. Odd levels
    are lines of the other side, and it can end at one whose total may rise. `path` is empty until
    it has ended.
    """

    def __init__(self, network: Network, side: Side, line: int) -> None:
        self.side = side
        self.reached = [0, 0]
        self.reached[side] = 1 << line
        self.had_other_ends = False
        self._network = network
        self._levels = [1 << line]
        self._width = 1  # of the last level; counting a long side's bits each time is slow
        self.path: Path = self.path_to(side, line) if network.may_fall[side] >> line & 1 else ()

    @property
    def effort(self) -> tuple[int, int]:
        return self._width, len(self._levels)

    @property
    def is_stuck(self) -> bool:
        return not self._levels[-1]

    def grow(self, facing: list[int]) -> tuple[int, int] | None:
        """Add a level. Give the side and the line at which it meets the lines in `facing`."""
        network = self._network
        gaining = len(self._levels) % 2
        there = self.side ^ gaining
        level = self._neighbours(there, network.may_gain if gaining else network.may_lose, facing)
        if meeting := level & facing[there]:
            self._levels.append(meeting)
            return there, first(meeting)
        level &= ~self.reached[there]
        self.reached[there] |= level
        self._levels.append(level)
        self._width = level.bit_count()
        if ends := level & (network.may_rise if gaining else network.may_fall)[there]:
            self.had_other_ends = ends.bit_count() > 1
            self.path = self._ending(ends) if gaining else self.path_to(there, first(ends))
        return None

    def path_to(self, side: int, line: int) -> Path:
        """The lines from the arm's first to one that it has reached."""
        depth = side ^ self.side
        while not self._levels[depth] >> line & 1:
            depth += 2
        path = [node(side, line)]
        for level in range(depth, 0, -1):
            links = self._network.may_gain if level % 2 else self._network.may_lose
            side, line = 1 - side, first(links[side][line] & self._levels[level - 1])
            path.append(node(side, line))
        return tuple(path[::-1])

    def _neighbours(self, there: int, links: Sequence[_Links], facing: list[int]) -> int:
        """The lines that the last level links to; once one of `facing` is found, maybe not all."""
        frontier, count = self._levels[-1], self._network.plan.instance.shape[there]
        if self._width > count:  # on a long, thin table it is quicker to ask the few
            back = links[there]
            return sum(1 << line for line in range(count) if back[line] & frontier)
        onward, goal, level = links[1 - there], facing[there], 0
        for line in members(frontier):
            level |= onward[line]
            if level & goal:
                break
        return level

    def _ending(self, ends: int) -> Path:
        """End in an at-least line if possible (the paper's section 3.3), on the fastest cell."""
        network, side = self._network, self.side
        ends = ends & network.unlimited[1 - side] or ends
        frontier = self._levels[-2]
        if frontier.bit_count() <= ends.bit_count():
            _, line, end = min(self._fastest_cells(side, frontier, ends))
        else:
            cells = self._fastest_cells(side.other, ends, frontier)
            _, line, end = min((time, line, end) for time, end, line in cells)
        return (*self.path_to(side, line), node(side.other, end))

    def _fastest_cells(
        self, side: Side, lines: int, others: int
    ) -> Iterator[tuple[float, int, int]]:
        """For each of `lines`, its fastest + cell among `others`: the time, the line, the other."""
        times, gaining = self._network.routes[side].first_arrivals, self._network.may_gain[side]
        for line in members(lines):
            if partners := members(gaining[line] & others):
                row = times[line].take(partners)
                fastest = row.argmin()
                yield row.item(fastest), line, partners[fastest]
