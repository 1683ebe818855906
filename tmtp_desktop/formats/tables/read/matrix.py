"""Reading a layout that has a row or a column for each line."""

import numpy as np

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.tables.layout import Area, Arrangement
from tmtp_desktop.formats.tables.read.cells import CellReader, names_in
from tmtp_desktop.formats.tables.read.joining import cells_along, cells_apart, join
from tmtp_desktop.formats.tables.read.lines import Cells, RawLines, unique_names
from tmtp_desktop.formats.tables.roles import AMOUNTS, NAMES, RELATIONS, TABLES, TIMES, Role
from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted


class TableReader:
    """Rows and columns that are wholly empty are passed over."""

    def __init__(self, reader: CellReader) -> None:
        self._reader, self._layout = reader, reader.layout
        self._times = self._layout.areas[TIMES]
        self._turned = self._layout.arrangement is Arrangement.TURNED_TABLE
        self._kept = {side: self._kept_lines(side) for side in Side}
        check_size(*(int(self._kept[side].sum()) for side in Side))
        self.lines = {side: RawLines(side, self._default_names(side)) for side in Side}
        for side in Side:
            if NAMES[side] in self._layout.areas:
                self.lines[side].names = self._names(side)

    def table(self, table: Table, progress: Progress) -> Floats:
        by_side = [self._indexes(TABLES[table], side) for side in Side]
        rows, columns = by_side[::-1] if self._turned else by_side
        area = self._layout.areas[TABLES[table]]
        inside = rows.clip(area.rows.start), columns.clip(area.columns.start)
        values = self._reader.table(table, *inside, progress)
        values[rows < 0] = values[:, columns < 0] = np.nan
        return values.T if self._turned else values

    def cell_of(self, table: Table, source: int, destination: int) -> tuple[int, int] | None:
        first = self._indexes(TABLES[table], Side.SOURCES)[source]
        second = self._indexes(TABLES[table], Side.DESTINATIONS)[destination]
        if min(first, second) < 0:
            return None
        return (second, first) if self._turned else (first, second)

    def hidden(self, side: Side) -> Bools:
        axis, sheet = self._axis(side), self._reader.sheet(TIMES)
        return np.isin(self._times.indexes(axis), list(sheet.markup.hidden[axis]))[self._kept[side]]

    def _axis(self, side: Side) -> int:
        return side.other if self._turned else side

    def _filled(self, area: Area, axis: int) -> Bools:
        """Which of the area's rows (axis 0) or columns hold anything."""
        codes = self._reader.book.sheets[area.sheet].codes
        cells = codes[area.rows.start : area.rows.stop, area.columns.start : area.columns.stop]
        return np.asarray(cells.any(axis=1 - axis))

    def _runs_beside(self, role: Role, side: Side) -> bool:
        """Whether the area has one cell for each row, or column, of the times."""
        area = self._layout.areas.get(role)
        return (
            area is not None
            and (role, side) not in self._layout.own_names
            and len(area.rows) * len(area.columns) == len(self._times.indexes(self._axis(side)))
            and 1 in (len(area.rows), len(area.columns))
        )

    def _kept_lines(self, side: Side) -> Bools:
        axis = self._axis(side)
        kept = self._filled(self._times, axis)
        for role in (NAMES[side], AMOUNTS[side], RELATIONS[side]):
            if self._runs_beside(role, side):
                area = self._layout.areas[role]
                kept |= self._filled(area, int(len(area.columns) > 1))
        if side in self._layout.constraints:
            kept[:] = True
        if axis == 0:
            kept &= ~np.isin(self._times.indexes(0), list(self._layout.skipped_rows))
        return kept

    def _default_names(self, side: Side) -> list[str]:
        return [side.default_name(index) for index in range(self._kept[side].sum())]

    def _names(self, side: Side) -> list[str]:
        given = names_in(
            self._reader.sheet(NAMES[side]), [cell for (cell,) in self.cells(NAMES[side])]
        )
        names, notices = unique_names(side, given)
        self._reader.notices += notices
        return names

    def cells(self, role: Role) -> Cells:
        assert role.side is not None
        side = role.side
        if self._runs_beside(role, side):
            cells = cells_along(self._layout.areas[role], role)
            return [[cells[at]] for at in np.flatnonzero(self._kept[side])]
        return cells_apart(self._reader, role, self.lines[side], self.lines[side.other].names)

    def _indexes(self, role: Role, side: Side) -> Ints:
        """The row or the column of each line in a table's area, or -1."""
        area, axis, kept = self._layout.areas[role], self._axis(side), self._kept[side]
        indexes = area.indexes(axis)
        if names := self._layout.own_names.get((role, side)):
            used = self._filled(area, axis)
            cells = [cell for cell, use in zip(cells_along(names, role), used, strict=True) if use]
            found = join(self._reader.sheet(role), cells, self.lines[side], on_repeat=())
            return np.append(indexes[used], -1)[[each[0] if each else -1 for each in found]]
        if len(indexes) == len(kept):
            return indexes[kept]
        if len(indexes) != kept.sum():
            indexes = indexes[self._filled(area, axis)]
        if len(indexes) != kept.sum():
            raise InputError(
                f"The table of {role.name} in {area} has "
                f"{counted(len(indexes), ('row', 'column')[axis])}, for "
                f"{counted(int(kept.sum()), side.noun)}. Give it the shape of the times."
            )
        return indexes
