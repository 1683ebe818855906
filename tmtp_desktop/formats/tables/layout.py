"""Where the parts of a problem lie among raw cells: what is detected, and then read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any, NamedTuple, Self

import numpy as np

from tmtp_desktop.formats.sheets.sheet import Book, Cell, cell_name, column_index, column_name
from tmtp_desktop.formats.tables.roles import AMOUNTS, NAMES, TIMES, Role
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

_CORNER = r"\$?([A-Z]{1,4})\$?([1-9]\d{0,8})?"
_RANGE = re.compile(rf"{_CORNER}(?:[:-]{_CORNER})?")


REVERSED = {Relation.AT_MOST: Relation.AT_LEAST, Relation.AT_LEAST: Relation.AT_MOST}


class Arrangement(Enum):
    """The value is its name in a choice: where the sources are, or one route a row."""

    TABLE = "rows"
    TURNED_TABLE = "columns"
    ROUTE_LIST = "list"


@dataclass(frozen=True)
class Area:
    """A rectangle of cells on the sheet with that index in its book."""

    sheet: int
    rows: range
    columns: range

    @classmethod
    def covering(cls, sheet: int, rows: Ints, columns: Ints) -> Self:
        """The smallest area that holds these rows and columns."""
        return cls(sheet, *(range(each.min(), each.max() + 1) for each in (rows, columns)))

    @classmethod
    def parse(cls, text: str, book: Book, sheet: int) -> Self:
        """`B2:E4`, `May!B2`, or whole columns as `C` or `C:E`. Raises `InputError`."""
        name, _, cells = text.strip().rpartition("!")
        match = _RANGE.fullmatch(cells.replace(" ", "").upper())
        if match is None:
            raise InputError(f"{quoted(text)} is not a range of cells. Write it like B2:E4.")
        if name:
            sheet = book.sheet_named(re.sub("^'(.*)'$", r"\1", name).replace("''", "'"))
        left, top, right, bottom = match.groups()
        if right is None:
            right, bottom = left, top
        rows = sorted((int(top or 1) - 1, int(bottom or max(1, book.sheets[sheet].shape[0])) - 1))
        columns = sorted((column_index(left), column_index(right)))
        return cls(sheet, range(rows[0], rows[1] + 1), range(columns[0], columns[1] + 1))

    def __str__(self) -> str:
        first = cell_name(self.rows.start, self.columns.start)
        last = cell_name(self.rows.stop - 1, self.columns.stop - 1)
        return first if first == last else f"{first}:{last}"

    def written(self, book: Book, *, as_column: bool = False) -> str:
        """As `parse` takes it."""
        cells = column_name(self.columns.start) if as_column else str(self)
        name = book.sheets[self.sheet].name
        needs_quotes = "'" in name
        name = "'" + name.replace("'", "''") + "'" if needs_quotes else name
        return f"{name}!{cells}" if len(book.sheets) > 1 else cells

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def overlaps(self, other: "Area") -> bool:
        spans = (self.rows, other.rows), (self.columns, other.columns)
        return self.sheet == other.sheet and all(
            a.start < b.stop and b.start < a.stop for a, b in spans
        )

    def heading(self, book: Book) -> str:
        """The nearest text above a column, or before a row. For a table, that of its corner."""
        sheet, top, left = book.sheets[self.sheet], self.rows.start, self.columns.start
        if min(self.shape) > 1:
            return sheet.text(max(0, top - 1), max(0, left - 1))
        is_row = len(self.columns) > 1
        cells = ((top, left - at) if is_row else (top - at, left) for at in range(1, 4))
        texts = (sheet.text(*cell) for cell in cells if min(cell) >= 0)
        return next((text for text in texts if any(map(str.isalpha, text))), "")

    def holds(self, sheet: int, row: int, column: int) -> bool:
        return sheet == self.sheet and row in self.rows and column in self.columns

    def within(self, book: Book) -> "Area":
        """The part that is not beyond the sheet's last cell."""
        height, width = book.sheets[self.sheet].shape
        rows, columns = self.rows, self.columns
        return Area(
            self.sheet,
            range(rows.start, min(rows.stop, height)),
            range(columns.start, min(columns.stop, width)),
        )

    def indexes(self, axis: int) -> Ints:
        """The rows (axis 0) or the columns (axis 1)."""
        span = self.columns if axis else self.rows
        return np.arange(span.start, span.stop)


class Constraint(NamedTuple):
    """A limit that a model puts on a line, which counts from the first of the times."""

    line: int
    relation: Relation
    amount: Area | float


@dataclass(frozen=True)
class Layout:
    """An area for each role that the cells fill. Change it with `with_area` and `replace`.

    In a route list every area is one column of the same rows. In a table only the times are
    needed, and the other areas line up with them.
    """

    arrangement: Arrangement = Arrangement.TABLE
    areas: Mapping[Role, Area] = field(default_factory=dict)
    number_format: NumberFormat | None = None
    """None is worked out from the cells."""
    time_unit: str = ""
    """The unit of times that are plain numbers. Without one, durations bring their own."""
    has_short_clock: bool = False
    """Whether a heading says that 8:29 is minutes and seconds."""
    units: Mapping[Role, str] = field(default_factory=dict)
    """The units, of time or of goods, that the headings of amounts and fields name."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """The problem's title and the like."""
    own_names: Mapping[tuple[Role, Side], Area] = field(default_factory=dict)
    """The names beside an area that lies apart from the times, which is then joined by name."""
    skipped_rows: frozenset[int] = frozenset()
    """Subtotals and repeated headings among the times."""
    headed_relations: Mapping[Side, Relation] = field(default_factory=dict)
    """What a heading such as "Max supply" says of the amounts under it."""
    reversed_signs: frozenset[Area] = frozenset()
    """Relations that say how an amount compares with what moves, and not the other way round."""
    constraints: Mapping[Side, tuple[Constraint, ...]] = field(default_factory=dict)
    """These take the place of a side's amounts and relations."""
    route_limits: tuple[tuple[Cell, Area | float], ...] = ()
    """A model's limits on single routes, by their row and column among the times."""
    is_whole: bool = False
    """Whether a model asks for whole shipments."""
    model_notices: tuple[str, ...] = ()
    """What was left out of a model. No correction drops them."""
    is_export: bool = False
    """Whether this program wrote the cells, so that every line is meant as it stands."""
    notices: tuple[str, ...] = ()
    """What detection assumed. A correction of the areas drops them."""

    @property
    def sheet(self) -> int:
        """The sheet of the times."""
        main = self.areas.get(TIMES) or next(iter(self.areas.values()), None)
        return main.sheet if main else 0

    def with_area(self, role: Role, area: Area | None) -> "Layout":
        """This layout with `role` in another area, or with None, left out."""
        is_amounts = {side: AMOUNTS[side] is role for side in Side}
        if area == self.areas.get(role) and (
            area or not any(map(is_amounts.get, self.constraints))
        ):
            return self
        areas = {each: old for each, old in self.areas.items() if each is not role}
        return replace(
            self,
            areas=areas if area is None else {**areas, role: area},
            units={each: old for each, old in self.units.items() if each is not role},
            own_names={key: old for key, old in self.own_names.items() if key[0] is not role},
            headed_relations={
                side: old for side, old in self.headed_relations.items() if not is_amounts[side]
            },
            constraints={
                side: old for side, old in self.constraints.items() if not is_amounts[side]
            },
            notices=(),
        )

    def swapped(self) -> "Layout":
        """The same cells, with sources taken for destinations and destinations for sources."""
        turned = {
            Arrangement.TABLE: Arrangement.TURNED_TABLE,
            Arrangement.TURNED_TABLE: Arrangement.TABLE,
        }
        return replace(
            self,
            arrangement=turned.get(self.arrangement, self.arrangement),
            areas={role.opposite: area for role, area in self.areas.items() if role.opposite},
            units={role.opposite: unit for role, unit in self.units.items() if role.opposite},
            own_names={
                (role.opposite, side.other): area
                for (role, side), area in self.own_names.items()
                if role.opposite
            },
            headed_relations={side.other: each for side, each in self.headed_relations.items()},
            constraints={side.other: each for side, each in self.constraints.items()},
            notices=(),
        )

    def with_notices(self, *notices: str) -> "Layout":
        return replace(self, notices=(*self.notices, *notices))

    def role_at(self, sheet: int, row: int, column: int) -> Role | None:
        """What a raw cell is read as, for colouring it."""
        if sheet == self.sheet and row in self.skipped_rows:
            return None
        for role, area in self.areas.items():
            if area.holds(sheet, row, column):
                return role
        for (_, side), area in self.own_names.items():
            if area.holds(sheet, row, column):
                return NAMES[side]
        return None
