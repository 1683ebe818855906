"""One step of the trace: an allocation, or an amount shifted along a loop."""

from collections.abc import Iterator, Sequence
from enum import Enum, StrEnum, auto
from itertools import chain, pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.side import Side

Route = tuple[int, int]
"""The index of a source and the index of a destination."""

Path = tuple[int, ...]
"""The lines that a loop visits, as nodes. Only this module knows how a node holds its side.

From a source to a destination the path crosses a − cell, and from a destination to a source a
+ cell. A closed loop ends where it began. An open loop changes the totals of its two end lines.
"""

_Lines = TypeVar("_Lines", int, Ints)


def node(side: int, line: _Lines) -> _Lines:
    """Source `i` is node `i`, and destination `j` is `~j`, which is negative."""
    return ~line if side else line


def line_at(node: int) -> tuple[Side, int]:
    return (Side.SOURCES, node) if node >= 0 else (Side.DESTINATIONS, ~node)


def along(route: Route, sign: int) -> Path:
    """The path across one cell, which gains if `sign` is positive and else loses."""
    return (~route[1], route[0]) if sign > 0 else (route[0], ~route[1])


def crossings(path: Path) -> Iterator[tuple[int, int, int]]:
    """The source, destination and sign of each cell along a path."""
    for here, there in pairwise(path):
        yield (here, ~there, -1) if here >= 0 else (there, ~here, 1)


def open_ends(path: Path) -> tuple[tuple[Side, int, int], ...]:
    """The side and line of each end, and the sign of its total's change. None for a closed loop."""
    if path[0] == path[-1]:
        return ()
    (side, first), (last_side, last) = line_at(path[0]), line_at(path[-1])
    return (side, first, 1 if side else -1), (last_side, last, -1 if last_side else 1)


def from_units(units: int, scale: int) -> float:
    """An amount in the planner's terms, from a count of the problem's smallest decimal."""
    return units / scale if units % scale else units // scale


class Phase(StrEnum):
    START = "start"
    REPAIR = "repair"
    IMPROVE = "improve"
    REFINE = "refine"
    KEEP = "keep"
    FLEET = "fleet"


class Cause(Enum):
    """What kept θ from being larger."""

    EMPTIED = auto()
    """A − cell has nothing left."""
    RELIEVED = auto()
    """The slowest cell lost its late trips; what it keeps arrives early enough."""
    FULL = auto()
    """A route is at its capacity, or at what its vehicle can carry in time."""
    AT_LOWER = auto()
    """A line is at the least that it must move."""
    AT_UPPER = auto()
    """A line is at the most that it may move."""
    SETTLED = auto()
    """No limit was met, but a cell or a line has the amount that it has in the best plan."""


class Limit(NamedTuple):
    """The cause, and its place: both indexes for a cell, one of them for a line."""

    cause: Cause
    source: int | None
    destination: int | None

    @classmethod
    def at_line(cls, cause: Cause, side: Side, line: int) -> "Limit":
        return cls(cause, line, None) if side is Side.SOURCES else cls(cause, None, line)


class TieRule(Enum):
    """What settles a tie among zeros whose lines have the highest penalty, in this order."""

    SINGLE_ZERO = auto()
    """A line with one zero goes first: the paper's remark 1."""
    MORE_OWED = auto()
    """A cell whose source and destination are both owed goes first."""
    AT_LEAST_SOURCE = auto()
    FIRST = auto()
    """The lowest row, and then the lowest column."""


class Tie(NamedTuple):
    """The rule that left one zero, and the first of the zeros that this rule put out."""

    rule: TieRule
    rival: Route


MOST_REDUCED_LINES = 16


class Reduction(NamedTuple):
    """The reduced table that the paper's start chose a cell from.

    It has the open lines, or on a large table a few of them. NaN is no route. The penalty of the
    chosen cell's line on the `deciding` side was the highest. To give each line a zero,
    `subtracted` was just taken off the rows, and then off the columns.
    """

    sources: tuple[int, ...]
    destinations: tuple[int, ...]
    entries: Floats
    source_penalties: Floats
    destination_penalties: Floats
    deciding: Side
    subtracted: tuple[Floats, Floats]
    tie: Tie | None = None


class Standing(Enum):
    """How a line's total stands to its amount. Two give a case of the paper's Table 3.2."""

    AT_MOST = auto()
    SURPLUS = auto()
    NO_SURPLUS = auto()


class Relief(NamedTuple):
    """How things stood for the cell that a loop relieves, before the shift."""

    standings: tuple[Standing, Standing]
    is_tied: bool
    """Another cell was just as slow."""
    had_other_ends: bool
    """An arm could have ended in another line."""


class ShiftedRoute(NamedTuple):
    source: int
    destination: int
    change: float


class End(NamedTuple):
    """An open end: the line whose total absorbs the shift."""

    side: Side
    line: int
    change: float


class Step(NamedTuple):
    """`time` and `load` are those of the plan after the step. θ is `units / scale`."""

    phase: Phase
    time: float
    load: float
    path: Path
    units: int
    scale: int
    limit: Limit | None = None
    relieved: Route | None = None
    """The slowest cell that the loop was found for."""
    reduction: Reduction | None = None
    relief: Relief | None = None
    continues: bool = False
    """It is one move with the step before, and there is no finished plan between them."""

    @property
    def theta(self) -> float:
        return from_units(self.units, self.scale)

    @property
    def cells(self) -> tuple[ShiftedRoute, ...]:
        """The changed cells, in order along the loop."""
        theta = self.theta
        return tuple(ShiftedRoute(i, j, sign * theta) for i, j, sign in crossings(self.path))

    @property
    def ends(self) -> tuple[End, ...]:
        """The ends beside the first and the last cell, or nothing for a closed loop."""
        return tuple(End(side, at, sign * self.theta) for side, at, sign in open_ends(self.path))


def changes_of(steps: Sequence[Step]) -> tuple[Ints, Ints, Ints]:
    """The source, the destination and the change in units of every cell of `steps`, in order."""
    paths = [step.path for step in steps]
    lengths = np.fromiter(map(len, paths), np.int64, len(paths))
    lines = np.fromiter(chain.from_iterable(paths), np.int64)
    ends = lengths.cumsum()
    here, there = np.delete(lines, ends - 1), np.delete(lines, ends - lengths)
    units = np.array([step.units for step in steps], dtype=np.int64).repeat(lengths - 1)
    # Of two neighbours on a path, the source is the one that is not negative.
    return np.maximum(here, there), ~np.minimum(here, there), np.where(here >= 0, -units, units)
