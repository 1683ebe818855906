"""Selected cells as the text that spreadsheets exchange."""

from collections.abc import Sequence

import numpy as np

from tmtp_desktop.formats.paste.clipboard import name_cell, number_rows
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.tables.detect.exported import corner
from tmtp_desktop.gui.grid.cells import CellRange, Grid
from tmtp_desktop.gui.grid.texts import cell_text
from tmtp_desktop.gui.widgets.local_numbers import local_format
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.errors import InputError


def copied_text(grid: Grid, selection: Sequence[CellRange], progress: Progress) -> str:
    """Rows with tabs between their cells. Gaps between selection are closed up."""
    if (
        len({cells.rows for cells in selection}) > 1
        and len({cells.columns for cells in selection}) > 1
    ):
        raise InputError("These cells do not line up. Select one block, or whole rows or columns.")
    rows, columns = (sorted(set[int]().union(*spans)) for spans in zip(*selection, strict=True))
    height, width = grid.turn(grid.counts)
    head = columns[:1] if columns[0] == 0 else []
    tail = [column for column in columns if column > width]
    inner = np.array(columns[len(head) : len(columns) - len(tail)], dtype=np.int64) - 1
    lines = []
    for part in progress.chunks(len(rows), len(columns)):
        for row in rows[part]:
            if 0 < row <= height and len(inner):
                routes = _route_cells(grid, row - 1, inner)
                cells = [*_cells(grid, row, head), routes, *_cells(grid, row, tail)]
            else:
                cells = _cells(grid, row, columns)
            lines.append("\t".join(cells) + "\n")
    return "".join(lines)


def _cells(grid: Grid, row: int, columns: Sequence[int]) -> list[str]:
    texts = {column: cell_text(grid, (row, column)) for column in columns}
    if row == 0 and 0 in texts:  # as an export has it, so that the table is read back exactly
        texts[0] = corner(grid.table, grid.problem.time_unit)
    return [name_cell(text) if 0 in (row, column) else text for column, text in texts.items()]


def _route_cells(grid: Grid, row: int, columns: Ints) -> str:
    table, blank = grid.problem.table(grid.table), grid.table.blank
    values = (
        np.full(len(columns), blank) if table is None else (table, table.T)[grid.down][row, columns]
    )
    values[values == blank] = np.nan
    return number_rows(values[np.newaxis], local_format())[0]
