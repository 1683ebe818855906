"""The values of a layout's cells, read in one number format and one time unit."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from tmtp_desktop.formats import numbers
from tmtp_desktop.formats.guarding import unguarded
from tmtp_desktop.formats.numbers import NumberFormat
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book, Parse, Sheet
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.read.number_format import Evidence, choose_format
from tmtp_desktop.formats.tables.roles import NAMES, TABLES, TIMES, Role
from tmtp_desktop.model.arrays import Floats, Ints, chunks
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.text import number, quoted

Cell = tuple[int, int]
_SHORT_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9](?:[.,][0-9]{1,9})?)")


class CellReader:
    """Every error names its cell. `notices` grows with what had to be assumed."""

    def __init__(self, book: Book, layout: Layout, usual: NumberFormat | None = None) -> None:
        self.book, self.layout = book, layout
        self.notices: list[str] = []
        self.time_unit = layout.time_unit
        self._goods_unit = ""
        if layout.number_format is not None:
            self._format = layout.number_format
        else:
            others = [role for role in layout.areas if role not in (TIMES, *NAMES.values())]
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
        if table is Table.TIMES and self.layout.no_route_from is not None:
            values[values >= self.layout.no_route_from] = np.nan
        if np.fmax.reduce(values, axis=None, initial=0) > table.measure.largest:
            row, column = np.argwhere(values > table.measure.largest)[0]
            raise sheet.error(
                rows[row],
                columns[column],
                f"{quoted(sheet.text(rows[row], columns[column]))} is more than the largest "
                f"{table.measure.noun}, {number(table.measure.largest)}. "
                "Use a larger unit, or leave the cell empty if there is no route or no limit.",
            )
        return values

    def amount(self, role: Role, cell: Cell | None) -> tuple[Relation | None, float]:
        """A supply, a demand or a field, with the relation that is written beside it."""
        if cell is None:
            return None, math.nan
        sheet = self.sheet(role)
        text, number_format = sheet.text(*cell), sheet.format_at(*cell, self._format)
        try:
            if role.field is None:
                return numbers.parse_amount(self._bare(text), number_format)
            measure, value = role.field.measure, self._quantity(text, number_format)
            if value == 0 and not measure.may_be_zero:
                cure = f"Leave it empty for {measure.when_empty}"
                raise InputError(f"a {measure.noun} cannot be 0. {cure}.")
            return None, value
        except InputError as error:
            raise sheet.error(*cell, error) from None

    def relation(self, role: Role, cell: Cell | None) -> Relation | None:
        if cell is None:
            return None
        try:
            return numbers.parse_relation(self.sheet(role).text(*cell))
        except InputError as error:
            raise self.sheet(role).error(*cell, error) from None

    def _time(self, text: str) -> float:
        if self.layout.has_short_clock and (clock := _SHORT_CLOCK.fullmatch(text)):
            text = f"{clock[1]} min {clock[2]} s"
        return numbers.parse_time(text, self.time_unit, self._format)

    def _quantity(self, text: str, number_format: NumberFormat) -> float:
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


def names_in(sheet: Sheet, cells: Sequence[Cell | None]) -> list[str]:
    return ["" if cell is None else unguarded(sheet.text(*cell)) for cell in cells]


def is_filled(sheet: Sheet, cell: Cell | None) -> bool:
    return cell is not None and bool(sheet.kinds[cell] != Kind.EMPTY)
