"""The values of a layout's cells, read in one number format and one time unit."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from tmtp_desktop.formats.choices import Answer, Choices, Question
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.sheet import Book, Cell, Parse, Sheet
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.layout import REVERSED, Area, Layout
from tmtp_desktop.formats.tables.read.columns import column_headed, distinct_cells, rows_holding
from tmtp_desktop.formats.tables.read.number_format import Evidence, choose_format
from tmtp_desktop.formats.tables.roles import MINUTES, NAMES, ROLES, TABLES, TIMES, Role
from tmtp_desktop.formats.values import numbers
from tmtp_desktop.formats.values.fields import parse_field
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.formats.values.numbers import Limit, NumberFormat
from tmtp_desktop.model.arrays import Bools, Floats, Ints, chunks
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.names import caseless
from tmtp_desktop.model.problem import UNIT_NAMES, Table
from tmtp_desktop.model.text import number, quoted
from tmtp_desktop.model.values import MeasureKind as Measures

POSITIONS = {role for role in ROLES if role.field and role.field.measure.kind is Measures.DEGREES}
_SHORT_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_SAY_NOTHING_OF_FORMAT = {TIMES, *NAMES.values(), *POSITIONS}
_DASHES = ("-", "–", "—")


class CellReader:
    """Every error names its cell. `notices` grows with what had to be assumed."""

    def __init__(
        self, book: Book, layout: Layout, choices: Choices, usual: NumberFormat | None = None
    ) -> None:
        self.book, self.layout, self.choices = book, layout, choices
        self.notices: list[str] = []
        self.time_unit = layout.time_unit
        self.dash_is_zero = choices.dash == "zero"
        self._goods_unit = ""
        self._marks = {caseless(mark) for mark in choices.no_route}
        self._marked = [
            value for mark in self._marks if (value := numbers.parse_signed(mark)) is not None
        ]
        if layout.number_format is not None:
            self._format = layout.number_format
        else:
            others = [role for role in layout.areas if role not in _SAY_NOTHING_OF_FORMAT]
            evidence = self._evidence([TIMES]), self._evidence(others)
            self._format, self.notices = choose_format(*evidence, usual)

    def sheet(self, role: Role) -> Sheet:
        return self.book.sheets[self.layout.areas[role].sheet]

    def table(self, table: Table, rows: Ints, columns: Ints, progress: Progress) -> Floats:
        """The values where `rows` cross `columns`."""
        sheet = self.sheet(TABLES[table])
        parse: Parse = partial(numbers.parse_number, number_format=self._format)
        if table is Table.TIMES:
            self.time_unit = self.time_unit or self._unit_of_durations(sheet, rows, columns)
            parse = self._time
        elif table is not Table.COSTS:
            parse = partial(self._quantity, number_format=self._format)
        values = sheet.values(rows, columns, parse, self._format, progress)
        _spread_merged(sheet, rows, columns, values)
        if table is Table.TIMES:
            if self._marked:
                values[np.isin(values, self._marked)] = np.nan
            if self.choices.no_route_from is not None:
                values[values >= self.choices.no_route_from] = np.nan
        if np.fmax.reduce(values, axis=None, initial=0) > table.measure.largest:
            row, column = np.argwhere(values > table.measure.largest)[0]
            text = sheet.text(rows[row], columns[column])
            raise sheet.error(
                rows[row],
                columns[column],
                f"{quoted(text)} is more than the largest "
                f"{table.measure.noun}, {number(table.measure.largest)}. "
                "Use a larger unit, or leave the cell empty if there is no route or no limit.",
                *[_as_no_route(text)] * (table is Table.TIMES),
            )
        return values

    def minutes(self, rows: Ints, column: int) -> Floats:
        parse = partial(numbers.parse_time, unit="min", number_format=self._format)
        return self.sheet(MINUTES).values(rows, np.array([column]), parse, self._format)[:, 0]

    def limit(self, role: Role, cell: Cell) -> Limit:
        """A supply or a demand, with the relation that is written beside it."""
        sheet = self.sheet(role)
        try:
            text = self._bare(sheet.text(*cell))
            return numbers.parse_limit(text, sheet.format_at(*cell, self._format))
        except InputError as error:
            raise sheet.error(*cell, error) from None

    def number_at(self, cell: Area) -> float:
        """A cell's number as a formula takes it, so that a blank is 0."""
        parse = partial(self._quantity, number_format=self._format)
        values = self.book.sheets[cell.sheet].values(
            cell.indexes(0), cell.indexes(1), parse, self._format
        )
        return float(np.nan_to_num(values[0, 0]))

    def field(self, role: Role, cell: Cell) -> float:
        """Times come in the unit of the table's times, so that table must be read first."""
        assert role.field is not None
        sheet, measure = self.sheet(role), role.field.measure
        text, unit = sheet.text(*cell), self.time_unit
        if role.is_time:
            unit = self.layout.units.get(role) or unit
        try:
            bare = self._bare(text) if measure.kind is Measures.QUANTITY else text
            start, number_format = (
                self.layout.details.get("starts_at"),
                sheet.format_at(*cell, self._format),
            )
            value = parse_field(bare, role.field, unit, start, number_format)
        except InputError as error:
            raise sheet.error(*cell, error) from None
        if unit != self.time_unit and self.time_unit:
            value = value * SECONDS[unit] / SECONDS[self.time_unit]
        elif unit != self.time_unit:
            cause = f"the {measure.noun} is in {unit}, and the times name no unit. Which is theirs?"
            units = (Answer(name, {"time_unit": each}) for each, name in UNIT_NAMES.items())
            raise sheet.error(*cell, cause, *units)
        if value == 0 and not measure.may_be_zero:
            cure = f"Leave it empty for {measure.when_empty}"
            raise sheet.error(*cell, f"a {measure.noun} cannot be 0. {cure}.")
        if abs(value) > measure.largest:
            raise sheet.error(*cell, f"a {measure.noun} cannot be {quoted(text)}. Correct it.")
        if measure.kind is Measures.MOMENT and ":" in text and start is None:
            self.notices.append(f"Each {measure.noun} counts from 0:00, which is the start.")
        return value

    def relation(self, role: Role, cell: Cell) -> Relation | None:
        try:
            relation = numbers.parse_relation(text := self.sheet(role).text(*cell))
        except InputError as error:
            raise self.sheet(role).error(*cell, error) from None
        # Words such as "max" speak of the amount, on whichever side it stands.
        is_reversed = self.layout.areas[role] in self.layout.reversed_signs
        if relation and is_reversed and not text[0].isalpha():
            return REVERSED.get(relation, relation)
        return relation

    def wanted_rows(self, sheet: Sheet, rows: Ints) -> Bools:
        """Which rows of a list are not to be skipped as hidden, or as for other goods or days."""
        hidden = sheet.markup.hidden[0] if self.choices.skip_hidden else ()
        wanted = ~np.isin(rows, list(hidden))
        for heading, value in self.choices.only.items():
            if rows.size and (column := column_headed(sheet, rows[0], heading)) is not None:
                firsts, which = distinct_cells(sheet, rows, column)
                texts = [sheet.text(row, column) for row in rows[firsts].tolist()]
                wanted &= rows_holding(texts, value, heading)[which]
        return wanted

    def _time(self, text: str) -> float:
        if self._marks and (
            caseless(text) in self._marks or numbers.parse_signed(text) in self._marked
        ):
            return math.nan
        clock = _SHORT_CLOCK.fullmatch(text) if self.layout.has_short_clock else None
        try:
            if words.is_money(text) and not self.time_unit:  # costs that stand in for times
                return numbers.parse_number(text, self._format)
            spelt = f"{clock[1]} min {clock[2]} s" if clock else text
            return numbers.parse_time(spelt, self.time_unit, self._format)
        except InputError as error:
            is_formula = numbers.is_formula_error(text)
            raise Question(str(error), [] if is_formula else [_as_no_route(text)]) from None

    def _quantity(self, text: str, number_format: NumberFormat) -> float:
        if self.dash_is_zero and text in _DASHES:
            return 0.0
        return numbers.parse_number(self._bare(text), number_format)

    def _bare(self, text: str) -> str:
        bare, unit = numbers.without_goods_unit(text)
        self._goods_unit = self._goods_unit or unit
        if unit and unit != self._goods_unit:
            raise InputError(
                f"{quoted(text)} is not in {self._goods_unit}, as earlier amounts are. "
                "Use one unit throughout."
            )
        return bare

    def _evidence(self, roles: Iterable[Role]) -> Evidence:
        areas = filter(None, map(self.layout.areas.get, roles))
        return Evidence.of((self.book.sheets[a.sheet], a.rows, a.columns) for a in areas)

    def _unit_of_durations(self, sheet: Sheet, rows: Ints, columns: Ints) -> str:
        """The smallest unit that the cells themselves use, if they use any."""
        used = np.zeros(len(sheet.words), dtype=bool)
        bare: Cell | None = None
        for part in chunks(len(rows), len(columns)):
            window = np.ix_(rows[part], columns)
            codes = sheet.codes[window]
            used[codes[codes > 0]] = True
            if (
                bare is None
                and (found := np.argwhere((codes < 0) & (sheet.plain[window] > 0))).size
            ):
                bare = rows[part][found[0, 0]], columns[found[0, 1]]
        texts = (sheet.words[code] for code in np.flatnonzero(used).tolist())
        durations = {text: units for text in texts if (units := numbers.units_in(text))}
        units = set[str]().union(*durations.values())
        if bare is not None and len(units) > 1:
            raise sheet.error(
                *bare,
                f"{quoted(sheet.text(*bare))} has no unit, and other times are durations such as "
                f"{quoted(max(durations, key=lambda text: len(durations[text])))}. Write them all "
                'alike, or name the unit in a heading such as "Time (min)".',
            )
        unit = min(units, key=SECONDS.__getitem__, default="")
        if bare is not None and unit:
            self.notices.append(f"Times without a unit were read in {unit}, like the others.")
        return unit


def _as_no_route(text: str) -> Answer:
    return Answer(f"Read every {quoted(text)} as no route", {"no_route": text})


def _spread_merged(sheet: Sheet, rows: Ints, columns: Ints, values: Floats) -> None:
    """A merged cell shows its value in every line that it covers, and stores it in the first."""
    if not sheet.markup.merged:
        return
    positions = [{line: at for at, line in enumerate(each.tolist())} for each in (rows, columns)]
    for spans in sheet.markup.merged:
        down, across = (
            [at[line] for line in span[:size] if line in at]
            for span, at, size in zip(spans, positions, sheet.shape, strict=True)
        )
        if down and across and (rows[down[0]], columns[across[0]]) == (spans[0][0], spans[1][0]):
            values[np.ix_(down, across)] = values[down[0], across[0]]


def has_dashes(sheet: Sheet) -> bool:
    return any(dash in sheet.words for dash in _DASHES)


def names_in(sheet: Sheet, cells: Sequence[Cell]) -> list[str]:
    return [unguarded(sheet.text(*cell)) for cell in cells]
