"""Where each part of a problem lies when one of its tables is laid out as a spreadsheet.

              D1       D2        Relation  Supply
    O1        8        6         at most   80
    O2        9        8         at least  120
    Relation  exactly  at least
    Demand    40       40

Names, relations and amounts are cells like any other, so one selection can span them all. The
grid can be turned, with the destinations down the side, and only this module knows which way it is.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar

from tmtp_desktop.analysis.explanation import MOVED
from tmtp_desktop.model.edits import Batch, Edit, SetCells, SetLines
from tmtp_desktop.model.fields import LEAST, LINE_FIELDS, LineField, fields_of
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated
from tmtp_desktop.model.values import MeasureKind

Item = TypeVar("Item")

Address = tuple[int, int]
"""A row and a column."""


class Part(Enum):
    """What every line has. For one that is edited, the value is its name in `Lines`."""

    NAME = "names"
    ROUTE = "routes"
    RELATION = "relations"
    AMOUNT = "amounts"
    TOTAL = "total"
    LIMIT = "limit"


Field = Part | LineField
"""What a cell says about its source or its destination."""


OPTIONAL_FIELDS = tuple(field for field in LINE_FIELDS if field is not LEAST)
"""Those with cells of their own. A range has both its ends in the cell of the amount."""


def heading(field: Field, side: Side) -> str:
    if isinstance(field, LineField):
        return field.heading
    if field in (Part.AMOUNT, Part.LIMIT):
        return side.amount_noun.capitalize()
    return MOVED[side] if field is Part.TOTAL else field.name.capitalize()


def is_coordinate(field: Field) -> bool:
    return isinstance(field, LineField) and field.measure.kind is MeasureKind.DEGREES


def values_of(lines: Lines, field: Field) -> Any:
    """The names, the relations or the numbers: one for each line."""
    return lines[field] if isinstance(field, LineField) else getattr(lines, field.value)


class LineAddress(NamedTuple):
    side: Side
    line: int
    field: Field


class CellRange(NamedTuple):
    """A rectangle of cells."""

    rows: range
    columns: range

    @classmethod
    def around(cls, *cells: Address) -> Self:
        return cls(*(range(min(places), max(places) + 1) for places in zip(*cells, strict=True)))

    @property
    def first(self) -> Address:
        return self.rows[0], self.columns[0]

    @property
    def last(self) -> Address:
        return self.rows[-1], self.columns[-1]

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    def holds(self, cell: Address) -> bool:
        return cell[0] in self.rows and cell[1] in self.columns


@dataclass(frozen=True, eq=False)
class Grid:
    problem: Problem
    table: Table
    asked_for: frozenset[LineField] = frozenset()
    """Fields to show although no line has a value yet."""
    down: Side = Side.SOURCES
    """The side whose lines are the rows."""

    def turn(self, pair: tuple[Item, Item]) -> tuple[Item, Item]:
        """From the order of rows and columns to that of sources and destinations, or back."""
        return (pair[1], pair[0]) if self.down else pair

    @property
    def sides(self) -> tuple[Side, Side]:
        """The side of the rows, and that of the columns."""
        return self.down, self.down.other

    @cached_property
    def tails(self) -> list[tuple[Field, ...]]:
        """For each side, the fields that follow the routes in one of its lines."""
        if self.table is Table.PLAN:
            return [(Part.TOTAL, Part.LIMIT)] * len(Side)
        return [(Part.RELATION, Part.AMOUNT, *self._optional(side)) for side in Side]

    @cached_property
    def counts(self) -> tuple[int, int]:
        return self.problem.shape

    @cached_property
    def shape(self) -> tuple[int, int]:
        rows, columns = (1 + self.counts[side] + len(self.tails[side.other]) for side in Side)
        return self.turn((rows, columns))

    @property
    def everything(self) -> CellRange:
        return CellRange(range(self.shape[0]), range(self.shape[1]))

    def across(self, side: Side, field: Field) -> int:
        """Where `field` lies within any line of `side`."""
        if field is Part.NAME:
            return 0
        return self.counts[side.other] + 1 + self.tails[side].index(field)

    def address(self, side: Side, line: int, field: Field = Part.NAME) -> Address:
        along, across = line + 1, self.across(side, field)
        return (along, across) if side is self.down else (across, along)

    def route_address(self, source: int, destination: int) -> Address:
        return self.turn((int(source) + 1, int(destination) + 1))

    def field(self, side: Side, across: int) -> Field:
        """What lies at `across` within any line of `side`."""
        past = across - self.counts[1 - side]
        if past > 0:
            return self.tails[side][past - 1]
        return Part.ROUTE if across else Part.NAME

    def route_at(self, cell: Address) -> tuple[int, int] | None:
        row, column = self.turn(cell)
        if 0 < row <= self.counts[0] and 0 < column <= self.counts[1]:
            return row - 1, column - 1
        return None

    def line_at(self, cell: Address) -> LineAddress | None:
        """The line and field of a cell. None for routes, headings and empty corners."""
        cell = self.turn(cell)
        for side in (Side.SOURCES, Side.DESTINATIONS):
            field = self.field(side, cell[1 - side])
            if field is not Part.ROUTE and 0 < cell[side] <= self.counts[side]:
                return LineAddress(side, cell[side] - 1, field)
        return None

    def heading_at(self, cell: Address) -> str:
        if cell == (0, 0):
            unit = self.problem.time_unit if self.table is Table.TIMES else ""
            corner = "To \\ from" if self.down else "From \\ to"
            return f"{corner} ({unit})" if unit else corner
        cell = self.turn(cell)
        for side in Side:
            if cell[side] == 0 and cell[side.other] > self.counts[side.other]:
                return heading(self.field(side, cell[side.other]), side)
        return ""

    def lines_in(self, cells: CellRange, side: Side) -> range:
        """The lines of `side` that `cells` cross, counted from 0."""
        span = self.turn(cells)[side]
        return range(max(span.start - 1, 0), min(span.stop - 1, self.counts[side]))

    def lines_in_any(self, selection: Iterable[CellRange], side: Side) -> Sequence[int]:
        spans = [self.lines_in(cells, side) for cells in selection]
        return spans[0] if len(spans) == 1 else sorted(set[int]().union(*spans))

    def fields_in(self, cells: CellRange, side: Side) -> set[Field]:
        """The fields of `side`, other than routes, that `cells` cross."""
        fields = Part.NAME, *self.tails[side]
        span = self.turn(cells)[side.other]
        return {field for field in fields if self.across(side, field) in span}

    def accepts(self, field: Field) -> bool:
        """Whether this field is edited here. A plan shows its lines, and leaves them alone."""
        return field is Part.ROUTE or self.table is not Table.PLAN

    def place(self, cell: Address) -> str:
        """A cell's name in a message, as in `Time of O1 → D2` or `Supply of O1`."""
        if route := self.route_at(cell):
            return f"{self.table.measure.noun.capitalize()} of {self.problem.route_name(*route)}"
        if at := self.line_at(cell):
            return self.line_place(at)
        return self.heading_at(cell)

    def line_place(self, at: LineAddress) -> str:
        name = isolated(self.problem.lines(at.side).names[at.line])
        return f"{heading(at.field, at.side)} of {name}"

    def touched_by(self, edit: Edit) -> list[Address]:
        """The first and last cells that `edit` wrote, so that an undo can be seen."""
        if isinstance(edit, Batch):
            return [cell for each in edit.edits for cell in self.touched_by(each)]
        if isinstance(edit, SetCells) and edit.table is self.table:
            ends = (min, max) if len(edit.rows) and len(edit.columns) else ()
            return [self.route_address(end(edit.rows), end(edit.columns)) for end in ends]
        if not isinstance(edit, SetLines) or self.table is Table.PLAN or not len(edit.positions):
            return []
        given: dict[Any, Any] = {part: getattr(edit, part.value, None) for part in Part}
        given |= {Part.AMOUNT if key is LEAST else key: new for key, new in edit.fields.items()}
        return [
            self.address(edit.side, int(end(edit.positions)), field)
            for field in (Part.NAME, *self.tails[edit.side])
            if given.get(field) is not None
            for end in (min, max)
        ]

    def _optional(self, side: Side) -> list[LineField]:
        shown = self.asked_for.union(self.problem.lines(side).fields) & set(OPTIONAL_FIELDS)
        return [field for field in fields_of(side) if field in shown and self.table is Table.TIMES]


def side_to_run_down(problem: Problem) -> Side:
    """Destinations, if they far outnumber the sources and would not fit across a laptop."""
    sources, destinations = problem.shape
    return Side.DESTINATIONS if destinations >= max(10, 3 * sources) else Side.SOURCES
