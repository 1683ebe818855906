"""Where the parts of a problem lie among raw cells: what is detected, and what a user corrects."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Self

import numpy as np

from tmtp_desktop.formats.numbers import NumberFormat
from tmtp_desktop.formats.sheets.sheet import Book, cell_name, column_index
from tmtp_desktop.formats.tables.roles import AMOUNTS, NAMES, TIMES, Role
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Relation, Side
from tmtp_desktop.model.text import quoted

_CORNER = r"\$?([A-Z]{1,4})\$?([1-9]\d{0,8})?"
_RANGE = re.compile(rf"{_CORNER}(?:[:-]{_CORNER})?")


class Arrangement(Enum):
    TABLE = "Sources in rows"
    TURNED_TABLE = "Sources in columns"
    ROUTE_LIST = "One route a row"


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
        """`B2:E4`, `B2`, or whole columns as `C` or `C:E`. Raises `InputError`."""
        match = _RANGE.fullmatch(text.replace(" ", "").upper())
        if match is None:
            raise InputError(f"{quoted(text)} is not a range of cells. Write it like B2:E4.")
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
    no_route_from: float | None = None
    """Times of this or more are no route."""
    title: str = ""
    own_names: Mapping[tuple[Role, Side], Area] = field(default_factory=dict)
    """The names beside an area that lies apart from the times, which is then joined by name."""
    skipped_rows: frozenset[int] = frozenset()
    """Subtotals and repeated headings among the times."""
    headed_relations: Mapping[Side, Relation] = field(default_factory=dict)
    """What a heading such as "Max supply" says of the amounts under it."""
    notices: tuple[str, ...] = ()
    """What detection assumed. A correction of the areas drops them."""

    @property
    def sheet(self) -> int:
        """The sheet of the times."""
        main = self.areas.get(TIMES) or next(iter(self.areas.values()), None)
        return main.sheet if main else 0

    def with_area(self, role: Role, area: Area | None) -> "Layout":
        """This layout with `role` in another area, or with None, left out."""
        if area == self.areas.get(role):
            return self
        areas = {each: old for each, old in self.areas.items() if each is not role}
        return replace(
            self,
            areas=areas if area is None else {**areas, role: area},
            own_names={key: old for key, old in self.own_names.items() if key[0] is not role},
            headed_relations={
                side: old for side, old in self.headed_relations.items() if AMOUNTS[side] != role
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
            own_names={
                (role.opposite, side.other): area
                for (role, side), area in self.own_names.items()
                if role.opposite
            },
            headed_relations={side.other: each for side, each in self.headed_relations.items()},
            notices=(),
        )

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
