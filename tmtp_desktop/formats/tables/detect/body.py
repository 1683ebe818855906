"""A table's cells without its names, and the sums among them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.values.numbers import NumberFormat, is_formula_error

_ROWS_TO_ADD_UP = 30


@dataclass(frozen=True)
class Body:
    """Each function takes a row or a column of the sheet, so it holds for any part of the cells."""

    cells: Block
    label_of: Callable[[int], str]
    heading_of: Callable[[int], str]

    @property
    def T(self) -> "Body":
        return Body(self.cells.T, self.heading_of, self.label_of)

    def heading(self, column: int) -> str:
        return self.heading_of(int(self.cells.columns[column]))

    def part(self, rows: slice, columns: slice) -> "Body":
        return replace(self, cells=self.cells[rows, columns])

    def continues_names(self, column: int) -> bool:
        """Whether the column's heading is of one series with the heading before it."""
        return words.alike(self.heading(column), self.heading(column - 1))


def adds_up(values: Block, line: Block) -> bool:
    """Whether the column `line` holds the sums of the rows of `values`."""
    summed = np.flatnonzero(line.numeric[:_ROWS_TO_ADD_UP, 0])
    if not values.width or 2 * len(summed) <= min(line.height, _ROWS_TO_ADD_UP):
        return False
    values, line = values[summed, :], line[summed, :]
    return any(
        np.allclose(np.nansum(values.values(each), axis=1), line.values(each)[:, 0])
        for each in NumberFormat
    )


def holds_extremes(values: Block, line: Block, heading: str) -> bool:
    """Whether `line` is headed Min or Max, and repeats a cell of each row of `values`."""
    if not words.is_bound(heading):
        return False
    rows = np.flatnonzero(line.numeric[:_ROWS_TO_ADD_UP, 0])
    repeats = (values[rows, :].values() == line[rows, :].values()).any(axis=1)
    return bool(rows.size > 1 and repeats.all())


def holds_sums(values: Block, line: Block) -> bool:
    """Like `adds_up`, for a line beside the values: its formulas may never have been calculated."""
    texts = set(line[:_ROWS_TO_ADD_UP, :].texts()) - {""}
    is_stale = texts == {"0"} or (bool(texts) and all(map(is_formula_error, texts)))
    return is_stale or adds_up(values, line)


def is_sum_of_either(supply: Block, demand: Block, corner: Block) -> bool:
    """Whether the corner holds the sum of either line."""
    return any(
        np.isclose(np.nansum(line.values(each)), corner.values(each)[0, 0])
        for line in (supply, demand)
        for each in NumberFormat
    )
