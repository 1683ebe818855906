"""Reading a layout that has a row for each route."""

import re
from collections.abc import Callable, Iterator
from itertools import compress

import numpy as np

from tmtp_desktop.formats.choices import Answer, Question
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Cell
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.read.cells import CellReader, names_in
from tmtp_desktop.formats.tables.read.columns import column_label, distinct_cells, heads_amounts
from tmtp_desktop.formats.tables.read.joining import cells_apart
from tmtp_desktop.formats.tables.read.lines import Cells, RawLines
from tmtp_desktop.formats.tables.roles import AMOUNTS, MINUTES, NAMES, TABLES, TIMES, Role
from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.names import caseless, loose
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated, quoted

_MOST_KINDS = 9


class RouteReader:
    """A pair that is not listed is no route. Rows that contradict each other raise a question."""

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
            self._join_spellings(side)
        self._shape = [len(lines.names) for lines in self.lines.values()]
        self._route_of = self._routes()
        self._taken = np.arange(len(self._rows))

    def table(self, table: Table, progress: Progress) -> Floats:
        """The times must be read first: they decide which of a route's rows is kept."""
        column, repeats = self._column(TABLES[table]), self._reader.choices.repeats
        listed = self._reader.table(table, self._rows, np.array([column]), progress)[:, 0]
        if table is Table.TIMES and MINUTES in self._layout.areas:
            listed = self._with_minutes(listed)
        if table is Table.TIMES and repeats in ("fastest", "slowest"):
            order = np.argsort(listed if repeats == "fastest" else -listed, kind="stable")
            self._taken = order[np.unique(self._route_of[order], return_index=True)[1]]
        values = np.full(self._shape, np.nan)
        flat = values.reshape(-1)
        flat[self._route_of[self._taken]] = listed[self._taken]
        if repeats == "mean":
            routes, given = self._route_of[~np.isnan(listed)], listed[~np.isnan(listed)]
            flat[routes] = np.bincount(routes, given)[routes] / np.bincount(routes)[routes]
        elif repeats is None:
            self._check_repeats(table, column, listed, flat[self._route_of])
        return values

    def hidden(self, side: Side) -> Bools:
        """No line is: hidden rows are routes."""
        return np.zeros(len(self.lines[side].names), dtype=bool)

    def _with_minutes(self, hours: Floats) -> Floats:
        parts = np.array([60 * hours, self._reader.minutes(self._rows, self._column(MINUTES))])
        self._reader.time_unit = "min"
        return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))

    def _check_repeats(self, table: Table, column: int, listed: Floats, kept: Floats) -> None:
        for at in np.flatnonzero((kept != listed) & ~(np.isnan(kept) & np.isnan(listed)))[:1]:
            rows = self._rows[[at, np.flatnonzero(self._route_of == self._route_of[at])[-1]]]
            ends = divmod(self._route_of[at], self._shape[1])
            route = " → ".join(isolated(self.lines[side].names[ends[side]]) for side in Side)
            said = [f"{quoted(self._sheet.text(row, column))} in row {row + 1}" for row in rows]
            raise self._sheet.error(
                rows[1],
                column,
                f"the {table.measure.noun} of {route} is {said[0]} and {said[1]}. "
                "Which rows count, where a route is listed more than once?",
                *self._kinds_of_rows(rows),
                *(
                    Answer(f"The {each}", {"repeats": each})
                    for each in ("fastest", "mean", "slowest")
                ),
            )

    def _kinds_of_rows(self, differing: Ints) -> Iterator[Answer]:
        """The goods, days or modes, from the first column of few values that tells rows apart."""
        sheet, read = self._sheet, {area.columns.start for area in self._layout.areas.values()}
        for column in sorted(set(range(sheet.shape[1])) - read):
            label = column_label(sheet, self._span.start, column)
            first, second = (sheet.text(row, column) for row in differing)
            is_measure = bool(words.MEASURES & {*words.topics(label)})
            if first == second or (is_measure and sheet.kinds[differing[0], column] != Kind.TEXT):
                continue
            rows = self._rows[distinct_cells(sheet, self._rows, column)[0]]
            if len(rows) <= min(_MOST_KINDS, len(self._rows) / 2):
                for text in (sheet.text(row, column) for row in rows):
                    yield Answer(f"{label}: only {quoted(text)}", {"only": {label: text}})
                return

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
        used &= self._reader.wanted_rows(self._sheet, rows)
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

    def _join_spellings(self, side: Side) -> None:
        """A list spells each name many times, and one slip would make a new place."""
        if self._join(side, caseless):
            self._reader.notices.append(
                f"Names of {side.plural} that differ only in case were joined."
            )
        chosen = self._reader.choices.spellings
        if chosen != "keep" and (twins := self._join(side, _letters)) and chosen is None:
            raise Question(
                f"Are {quoted(twins[0])} and {quoted(twins[1])} one {side.noun}?",
                [
                    Answer("Yes, join such names", {"spellings": "join"}),
                    Answer("No", {"spellings": "keep"}),
                ],
            )

    def _join(self, side: Side, key: Callable[[str], str]) -> list[str]:
        """Names with one key are one place, unless each has its own route to the same other end.

        Returns the first names that were joined.
        """
        names, before = self.lines[side].names, self._line_of[side]
        unique, line_of = _merged(names, [*map(key, names)])
        if len(unique) == len(names):
            return []
        routes = len(np.unique(self._routes()))
        self._line_of[side] = line_of[before]
        if len(np.unique(self._routes())) < routes:
            self._line_of[side] = before
            return []
        self.lines[side].names = unique
        return list(compress(names, line_of == np.bincount(line_of).argmax()))

    def cells(self, role: Role) -> Cells:
        assert role.side is not None
        side = role.side
        area, lines = self._layout.areas[role], self.lines[side]
        is_beside = (area.sheet, area.rows) == (self._layout.sheet, self._span)
        if not is_beside or (role, side) in self._layout.own_names:
            return cells_apart(self._reader, role, lines, self.lines[side.other].names)
        column, rows = self._column(role), self._rows_of[side]
        is_time = self._is_route[side] & (area == self._layout.areas[TIMES])
        filled = np.flatnonzero((self._sheet.codes[rows, column] != 0) & ~is_time)
        firsts, which = distinct_cells(self._sheet, rows[filled], column)
        pairs = self._line_of[side][filled] * len(firsts) + which
        kept = filled[np.sort(np.unique(pairs, return_index=True)[1])]
        varies = len(kept) > len(np.unique(self._line_of[side][kept]))
        if varies and role is AMOUNTS[side] and self._reader.choices.add_up:
            kept = self._orders(side, filled)
        cells: list[list[Cell]] = [[] for _ in lines.names]
        for line, row in zip(self._line_of[side][kept].tolist(), rows[kept].tolist(), strict=True):
            cells[line].append((row, column))
        return cells

    def _orders(self, side: Side, filled: Ints) -> Ints:
        """The rows to add up. Where routes repeat, each order stands once for each other end."""
        if len(np.unique(self._route_of)) == len(self._route_of):
            return filled
        other_end = self._column(NAMES[side.other])
        others = distinct_cells(self._sheet, self._rows_of[side][filled], other_end)[1]
        _, firsts, line = np.unique(
            self._line_of[side][filled], return_index=True, return_inverse=True
        )
        return np.asarray(filled[others == others[firsts][line]])


def _letters(name: str) -> str:
    """Without accents, spaces and punctuation. In an id, and between digits, they count."""
    return (
        re.sub(r"(?<!\d)\W|\W(?!\d)", "", loose(name)) if re.search(r"[^\W\d]{3}", name) else name
    )


def _merged(names: list[str], keys: list[str]) -> tuple[list[str], Ints]:
    """The first name for each key, and the place of every name among those."""
    places: dict[str, int] = {}
    kept: list[str] = []
    for name, key in zip(names, keys, strict=True):
        if key not in places:
            places[key] = len(kept)
            kept.append(name)
    return kept, np.array([places[key] for key in keys], dtype=np.int64)
