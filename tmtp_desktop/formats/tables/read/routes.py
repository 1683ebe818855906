"""Reading a layout that has a row for each route."""

from functools import partial

import numpy as np

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.sheet import Sheet
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.read.cells import CellReader, names_in
from tmtp_desktop.formats.tables.read.lines import Cells, RawLines, cells_by_name, cells_in_order
from tmtp_desktop.formats.tables.roles import AMOUNTS, NAMES, RELATIONS, TABLES, TIMES, Role
from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.names import caseless
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.text import quoted

_MOST_NAMES_TO_JUDGE = 5000


def distinct_cells(sheet: Sheet, rows: Ints, column: int) -> tuple[Ints, Ints]:
    """Where each different cell first occurs in `rows`, and which of those each row has."""
    codes = sheet.codes[rows, column].astype(np.int64)
    keys = codes
    if (codes < 0).any():
        values = np.unique(sheet.plain[rows, column], return_inverse=True)[1]
        keys = np.where(codes < 0, codes + codes.min() * values, codes)
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return firsts[order], np.argsort(order)[which]


def heads_amounts(sheet: Sheet, rows: Ints, column: int, side: Side) -> Bools:
    """Which of these cells hold no name, but a word for that side's amounts."""
    codes, topic = sheet.codes[rows, column], {words.SIDE_TOPICS[side]}
    texts = np.unique(codes[codes > 0])[:_MOST_NAMES_TO_JUDGE].tolist()
    return np.isin(codes, [code for code in texts if words.sole_topics(sheet.words[code]) == topic])


class RouteReader:
    """A pair that is not listed is no route. Rows that contradict each other are refused."""

    def __init__(self, reader: CellReader) -> None:
        self._reader, self._layout = reader, reader.layout
        for role in NAMES.values():
            if role not in self._layout.areas:
                raise InputError(f"A list of routes needs a column of {role.name}. Choose it.")
        self._sheet, self._span = reader.sheet(TIMES), self._layout.areas[TIMES].rows
        rows = self._used_rows()
        only = {side: self._gives_only_amount(rows, side) for side in Side}
        is_route = ~(only[Side.SOURCES] | only[Side.DESTINATIONS])
        self._rows = rows[is_route]
        # A side's lines are named by the routes, and by the rows that give only their amounts.
        self._rows_of = {side: rows[~only[side.other]] for side in Side}
        self._is_route = {side: is_route[~only[side.other]] for side in Side}
        if not self._rows.size:
            raise InputError(
                "The list has no routes. Give each a source, a destination and a time."
            )
        self._line_of: dict[Side, Ints] = {}
        self.lines = {side: RawLines(side, self._names(side)) for side in Side}
        check_size(*(len(lines.names) for lines in self.lines.values()))
        for side in Side:
            self._join_other_cases(side)
        self._shape = [len(lines.names) for lines in self.lines.values()]
        self._route_of = self._routes()
        for side, lines in self.lines.items():
            lines.fill(reader, partial(self._cells, side=side))

    def table(self, table: Table, progress: Progress) -> Floats:
        column = self._column(TABLES[table])
        listed = self._reader.table(table, self._rows, np.array([column]), progress)[:, 0]
        values = np.full(self._shape, np.nan)
        flat = values.reshape(-1)
        flat[self._route_of] = listed
        kept = flat[self._route_of]
        for at in np.flatnonzero((kept != listed) & ~(np.isnan(kept) & np.isnan(listed)))[:1]:
            other = np.flatnonzero(self._route_of == self._route_of[at])[-1]
            ends = divmod(self._route_of[at], self._shape[1])
            route = " → ".join(self.lines[side].names[ends[side]] for side in Side)
            what = f"the {table.measure.noun} of {route}"
            raise self._conflict(what, column, self._rows[[at, other]].tolist())
        return values

    def cell_of(self, table: Table, source: int, destination: int) -> tuple[int, int] | None:
        at = np.argmax(self._route_of == source * self._shape[1] + destination)
        return self._rows[at], self._column(TABLES[table])

    def _column(self, role: Role) -> int:
        area = self._layout.areas[role]
        if len(area.columns) > 1 or area.sheet != self._layout.sheet:
            raise InputError(f"The {role.name} must be one column of the list, and not {area}.")
        return area.columns.start

    def _used_rows(self) -> Ints:
        rows = np.arange(self._span.start, self._span.stop)
        columns = [self._column(role) for role in (*NAMES.values(), TIMES)]
        used = self._sheet.codes[self._span.start : self._span.stop, columns].any(axis=1)
        return np.asarray(rows[used & ~np.isin(rows, list(self._layout.skipped_rows))])

    def _gives_only_amount(self, rows: Ints, side: Side) -> Bools:
        """Which rows are no routes: they give a line of that side its amount."""
        areas, other_end = self._layout.areas, self._column(NAMES[side.other])
        if AMOUNTS[side] not in areas or areas[AMOUNTS[side]].rows != self._span:
            return np.zeros(len(rows), dtype=bool)
        is_alone = self._sheet.codes[rows, other_end] == 0
        if areas[AMOUNTS[side]] == areas[TIMES]:
            return np.asarray(is_alone | heads_amounts(self._sheet, rows, other_end, side))
        return np.asarray(is_alone & (self._sheet.codes[rows, self._column(TIMES)] == 0))

    def _names(self, side: Side) -> list[str]:
        column, rows = self._column(NAMES[side]), self._rows_of[side]
        named = self._sheet.codes[rows, column] != 0
        if not named.all():
            # A pivot table names each group once. A few blanks among many names are slips.
            given = self._sheet.codes[rows[named], column], self._sheet.plain[rows[named], column]
            if not named[0] or len(set(zip(*given, strict=True))) < named.sum():
                cause = f"the {side.noun} of this route is missing. Write it, or remove the row."
                raise self._sheet.error(rows[named.argmin()], column, cause)
            rows = np.maximum.accumulate(np.where(named, rows, 0))
            self._reader.notices.append(f"A row without a {side.noun} took the one above it.")
        firsts, which = distinct_cells(self._sheet, rows, column)
        check_size(*((len(firsts), 1) if side is Side.SOURCES else (1, len(firsts))))
        names = names_in(self._sheet, [(row, column) for row in rows[firsts].tolist()])
        unique, line_of = _merged(names, names)  # a workbook may hold 17 as a number and as text
        self._line_of[side] = line_of[which]
        return unique

    def _routes(self) -> Ints:
        width = len(self.lines[Side.DESTINATIONS].names)
        sources, destinations = (self._line_of[side][self._is_route[side]] for side in Side)
        return np.asarray(sources * width + destinations)

    def _join_other_cases(self, side: Side) -> None:
        """North and NORTH are one place, unless each has its own route to the same other end."""
        names, before = self.lines[side].names, self._line_of[side]
        unique, line_of = _merged(names, [caseless(name) for name in names])
        if len(unique) == len(names):
            return
        routes = len(np.unique(self._routes()))
        self._line_of[side] = line_of[before]
        if len(np.unique(self._routes())) < routes:
            self._line_of[side] = before
            return
        self.lines[side].names = unique
        self._reader.notices.append(f"Names of {side.plural} that differ only in case were joined.")

    def _cells(self, role: Role, side: Side) -> Cells:
        area, lines = self._layout.areas[role], self.lines[side]
        if (role, side) in self._layout.own_names:
            return cells_by_name(self._reader, role, lines, self.lines[side.other].names)
        if (area.sheet, area.rows) != (self._layout.sheet, self._span):
            return cells_in_order(self._reader, role, side, len(lines.names))
        column, rows = self._column(role), self._rows_of[side]
        is_time = self._is_route[side] & (area == self._layout.areas[TIMES])
        filled = np.flatnonzero((self._sheet.codes[rows, column] != 0) & ~is_time)
        firsts, which = distinct_cells(self._sheet, rows[filled], column)
        pairs = self._line_of[side][filled] * len(firsts) + which
        first_of: dict[int, int] = {}
        for at in filled[np.sort(np.unique(pairs, return_index=True)[1])].tolist():
            line, row = int(self._line_of[side][at]), int(rows[at])
            first = first_of.setdefault(line, row)
            if first != row and self._meaning(role, first) != self._meaning(role, row):
                what = (
                    "relation"
                    if role in RELATIONS.values()
                    else role.name.removeprefix(f"{side.noun} ")
                )
                raise self._conflict(f"the {what} of {lines.names[line]}", column, [first, row])
        found = (first_of.get(line) for line in range(len(lines.names)))
        return [None if row is None else (row, column) for row in found]

    def _meaning(self, role: Role, row: int) -> str:
        """What a cell says, in a form that makes 60 equal 60.0 and one blank equal another."""
        read = self._reader.relation if role in RELATIONS.values() else self._reader.amount
        return repr(read(role, (row, self._column(role))))

    def _conflict(self, what: str, column: int, rows: list[int]) -> InputError:
        said = [f"{quoted(self._sheet.text(row, column))} in row {row + 1}" for row in rows]
        cause = f"{what} is {said[0]} and {said[1]}. Make them agree, or remove one."
        return self._sheet.error(rows[1], column, cause)


def _merged(names: list[str], keys: list[str]) -> tuple[list[str], Ints]:
    """The first name for each key, and the place of every name among those."""
    places: dict[str, int] = {}
    kept: list[str] = []
    for name, key in zip(names, keys, strict=True):
        if key not in places:
            places[key] = len(kept)
            kept.append(name)
    return kept, np.array([places[key] for key in keys], dtype=np.int64)
