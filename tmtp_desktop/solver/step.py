"""One step of the trace: an allocation, or an amount shifted along a loop."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from functools import cached_property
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


@dataclass(eq=False)
class Reduction:
    """The reduced table that the paper's start chose a cell from.

    It has the open lines, or on a large table a few of them. NaN is no route. The penalty of the
    chosen cell's line on the `deciding` side was the highest. To give each line a zero,
    `subtracted` was just taken off the rows, and then off the columns.

    A start makes one for each cell and few are ever shown, so the entries are worked out on demand.
    """

    sources: tuple[int, ...]
    destinations: tuple[int, ...]
    deciding: Side
    tie: Tie | None
    _figures: tuple[Floats, Floats]
    """By side, the lines' offsets, penalties and latest cuts, each `_scale` times as large."""
    _scale: int
    _times: Floats = field(repr=False)
    _full: Sequence[Route] = field(repr=False)
    """The routes in the order that they became full. Later rounds add to it."""
    _full_so_far: int

    @cached_property
    def entries(self) -> Floats:
        rows, columns = self.sources, self.destinations
        times = np.rint(self._times[np.ix_(rows, columns)] * self._scale)
        for source, destination in self._full[: self._full_so_far]:
            if source in rows and destination in columns:
                times[rows.index(source), columns.index(destination)] = np.nan
        of_rows, of_columns = (offsets for offsets, _, _ in self._figures)
        return np.asarray((times - of_rows[:, None] - of_columns) / self._scale)

    @cached_property
    def source_penalties(self) -> Floats:
        return self._penalties(Side.SOURCES)

    @cached_property
    def destination_penalties(self) -> Floats:
        return self._penalties(Side.DESTINATIONS)

    @cached_property
    def subtracted(self) -> tuple[Floats, Floats]:
        from_rows, from_columns = (cuts / self._scale for _, _, cuts in self._figures)
        return from_rows, from_columns

    def _penalties(self, side: Side) -> Floats:
        _, penalties, _ = self._figures[side]
        return np.where(np.isinf(penalties), 0.0, penalties / self._scale)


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
