"""Some rows and columns of a sheet, which can be sliced and turned like an array."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book, Kinds, Sheet
from tmtp_desktop.formats.tables.layout import Area
from tmtp_desktop.formats.values import numbers
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import InputError

Selection = slice | np.ndarray | list[int]


@dataclass(frozen=True, eq=False)
class Block:
    """Positions count within the block. If it is `turned`, its rows are the sheet's columns."""

    sheet_index: int
    sheet: Sheet
    rows: Ints
    columns: Ints
    kinds: Kinds
    turned: bool = False

    @classmethod
    def whole(cls, book: Book, sheet_index: int) -> "Block":
        return cls.of(book.sheets[sheet_index], sheet_index)

    @classmethod
    def of(cls, sheet: Sheet, sheet_index: int = 0) -> "Block":
        height, width = sheet.shape
        return cls(sheet_index, sheet, np.arange(height), np.arange(width), sheet.kinds)

    def __getitem__(self, key: tuple[Selection, Selection]) -> "Block":
        rows, columns = key
        kinds = self.kinds[rows][:, columns]
        return replace(self, rows=self.rows[rows], columns=self.columns[columns], kinds=kinds)

    @property
    def T(self) -> "Block":
        return Block(
            self.sheet_index, self.sheet, self.columns, self.rows, self.kinds.T, not self.turned
        )

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.columns)

    @property
    def area(self) -> Area:
        upright = self.T if self.turned else self
        return Area.covering(self.sheet_index, upright.rows, upright.columns)

    @cached_property
    def filled(self) -> Bools:
        return ~self.having(Kind.EMPTY)

    @cached_property
    def numeric(self) -> Bools:
        return self.having(Kind.NUMBER) | self.having(Kind.SIGNED)

    def having(self, kind: Kind) -> Bools:
        return np.asarray(self.kinds == kind.value)

    @cached_property
    def numbers_in_rows(self) -> Ints:
        return np.asarray(np.count_nonzero(self.numeric, axis=1))

    @cached_property
    def numbers_in_columns(self) -> Ints:
        return np.asarray(np.count_nonzero(self.numeric, axis=0))

    @property
    def rows_in_use(self) -> Bools:
        return np.asarray(self.filled.any(axis=1))

    @property
    def rows_with_numbers(self) -> Bools:
        return self.numbers_in_rows > 0

    @property
    def columns_with_numbers(self) -> Bools:
        return self.numbers_in_columns > 0

    def holds_relations(self) -> bool:
        """Whether this line has relations, and not numbers or names such as Le and Min."""
        signs = self.having(Kind.RELATION)
        if signs.sum() <= self.numeric.sum():
            return False
        first = (self.text(*cell) for cell in np.argwhere(signs)[:20])
        return bool(signs.sum() >= self.having(Kind.TEXT).sum()) or not all(map(str.isalpha, first))

    def holds_signed(self) -> bool:
        """Whether this line has amounts with relations, and does not just cross such a line."""
        signed = self.having(Kind.SIGNED).sum()
        return bool(signed > 1 or 2 * signed > self.filled.sum())

    def without_blank_lines(self) -> "Block":
        rows, columns = self.rows_in_use, np.asarray(self.filled.any(axis=0))
        return self[slice(None) if rows.all() else rows, slice(None) if columns.all() else columns]

    def column(self, column: int) -> "Block":
        return self[:, [column]]

    def row(self, row: int) -> "Block":
        return self[[row], :]

    def cell(self, row: int, column: int) -> tuple[int, int]:
        """The row and the column on the sheet."""
        cell = int(self.rows[row]), int(self.columns[column])
        return cell[::-1] if self.turned else cell

    def text(self, row: int, column: int) -> str:
        return self.sheet.text(*self.cell(row, column))

    def texts(self) -> list[str]:
        return [self.text(row, column) for row, column in np.ndindex(self.kinds.shape)]

    def words(self) -> list[str]:
        """The texts that are neither numbers, nor relations, nor marks for no route."""
        return [self.text(*cell) for cell in np.argwhere(self.having(Kind.TEXT))]

    def values(self, number_format: NumberFormat = NumberFormat.POINT) -> Floats:
        """The numbers, and NaN for anything else: good enough to tell totals and ids."""
        upright = self.T if self.turned else self

        def parse(text: str) -> float:
            try:
                return numbers.parse_amount(text, number_format)[1]
            except InputError:
                return math.nan

        values = self.sheet.values(upright.rows, upright.columns, parse, number_format)
        return values.T if self.turned else values
