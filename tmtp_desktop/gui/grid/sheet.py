"""Where each part of a problem lies when one of its tables is laid out as a spreadsheet.

              D1       D2        Relation  Supply
    O1        8        6         at most   80
    O2        9        8         at least  120
    Relation  exactly  at least
    Demand    40       40

Names, relations and amounts are cells like any other, so one selection can span them all.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple, Self

from tmtp_desktop.analysis.explanation import MOVED
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem, Table

CORNER = "From \\ to"

Cell = tuple[int, int]
"""A row and a column. Indexed by a `Side`, it gives the position among that side's lines."""


class Field(Enum):
    """What a cell says about the source in its row, or the destination in its column."""

    NAME = auto()
    ROUTE = auto()
    RELATION = auto()
    AMOUNT = auto()
    VEHICLE_LOAD = auto()
    TOTAL = auto()
    LIMIT = auto()

    def heading(self, side: Side) -> str:
        if self in (Field.AMOUNT, Field.LIMIT):
            return side.amount_noun.capitalize()
        if self is Field.TOTAL:
            return MOVED[side]
        return self.name.replace("_", " ").capitalize()


class LineCell(NamedTuple):
    side: Side
    line: int
    field: Field


class Area(NamedTuple):
    """A rectangle of cells. Indexed by a `Side`, it gives the span along that side's lines."""

    rows: range
    columns: range

    @classmethod
    def between(cls, first: Cell, second: Cell) -> Self:
        (top, bottom), (left, right) = (sorted(pair) for pair in zip(first, second, strict=True))
        return cls(range(top, bottom + 1), range(left, right + 1))

    @property
    def first(self) -> Cell:
        return self.rows[0], self.columns[0]

    @property
    def last(self) -> Cell:
        return self.rows[-1], self.columns[-1]

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    def holds(self, cell: Cell) -> bool:
        return cell[0] in self.rows and cell[1] in self.columns


def oriented(side: Side, along: int, across: int) -> Cell:
    """The cell at `along` among the lines of `side`, and at `across` within that line."""
    return (along, across) if side is Side.SOURCES else (across, along)


@dataclass(frozen=True, eq=False)
class Sheet:
    problem: Problem
    table: Table
    vehicle_loads: bool = False

    @cached_property
    def tails(self) -> tuple[tuple[Field, ...], tuple[Field, ...]]:
        """For each side, the fields that follow the routes in one of its lines."""
        if self.table is Table.PLAN:
            return (Field.TOTAL, Field.LIMIT), (Field.TOTAL, Field.LIMIT)
        limits = (Field.RELATION, Field.AMOUNT)
        return (*limits, Field.VEHICLE_LOAD) if self.vehicle_loads else limits, limits

    @cached_property
    def counts(self) -> tuple[int, int]:
        return self.problem.shape

    @cached_property
    def shape(self) -> tuple[int, int]:
        rows, columns = (1 + self.counts[side] + len(self.tails[side.other]) for side in Side)
        return rows, columns

    @property
    def everything(self) -> Area:
        return Area(range(self.shape[0]), range(self.shape[1]))

    def across(self, side: Side, field: Field) -> int:
        """Where `field` lies within any line of `side`."""
        if field is Field.NAME:
            return 0
        return self.counts[side.other] + 1 + self.tails[side].index(field)

    def field(self, side: Side, across: int) -> Field:
        """What lies at `across` within any line of `side`."""
        past = across - self.counts[1 - side]
        if past > 0:
            return self.tails[side][past - 1]
        return Field.ROUTE if across else Field.NAME

    def route_at(self, cell: Cell) -> tuple[int, int] | None:
        row, column = cell
        if 0 < row <= self.counts[0] and 0 < column <= self.counts[1]:
            return row - 1, column - 1
        return None

    def line_at(self, cell: Cell) -> LineCell | None:
        """The line and field of a cell. None for routes, headings and empty corners."""
        for side in (Side.SOURCES, Side.DESTINATIONS):
            field = self.field(side, cell[1 - side])
            if field is not Field.ROUTE and 0 < cell[side] <= self.counts[side]:
                return LineCell(side, cell[side] - 1, field)
        return None

    def heading_at(self, cell: Cell) -> str:
        if cell == (0, 0):
            unit = self.problem.time_unit if self.table is Table.TIMES else ""
            return f"{CORNER} ({unit})" if unit else CORNER
        for side in Side:
            if cell[side] == 0 and cell[side.other] > self.counts[side.other]:
                return self.field(side, cell[side.other]).heading(side)
        return ""

    def lines_in(self, area: Area, side: Side) -> range:
        """The lines of `side` that `area` crosses, counted from 0."""
        span = area[side]
        return range(max(span.start - 1, 0), min(span.stop - 1, self.counts[side]))

    def lines_in_any(self, areas: Iterable[Area], side: Side) -> list[int]:
        return sorted(set[int]().union(*(self.lines_in(area, side) for area in areas)))

    def fields_in(self, area: Area, side: Side) -> dict[Field, int]:
        """The fields of `side`, other than routes, that `area` crosses, and where each lies."""
        places = (0, *range(self.counts[side.other] + 1, self.shape[side.other]))
        return {self.field(side, across): across for across in places if across in area[side.other]}

    def accepts(self, field: Field) -> bool:
        """Whether this field is edited here. A plan shows its lines, and leaves them alone."""
        return field is Field.ROUTE or self.table is not Table.PLAN

    def place(self, cell: Cell) -> str:
        """A cell's name in a message, as in `Time of O1 → D2` or `Supply of O1`."""
        if route := self.route_at(cell):
            return f"{self.table.measure.noun.capitalize()} of {self.problem.route_name(*route)}"
        if at := self.line_at(cell):
            return f"{at.field.heading(at.side)} of {self.problem.lines(at.side).names[at.line]}"
        return self.heading_at(cell)
