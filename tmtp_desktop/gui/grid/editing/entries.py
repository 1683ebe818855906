"""Gather what is typed, pasted or filled into cells, and make one edit of it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from math import isnan, nan
from typing import Any

import numpy as np

from tmtp_desktop.formats.values.fields import TIMES, parse_field
from tmtp_desktop.formats.values.numbers import (
    NumberFormat,
    is_closed,
    natural_unit,
    parse_limit,
    parse_number,
    parse_relation,
    parse_time,
)
from tmtp_desktop.gui.grid.cells import Address, Field, Grid, LineAddress, Part, values_of
from tmtp_desktop.gui.grid.editing.runner import Revision
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.edits import (
    Batch,
    Edit,
    Positions,
    SetCells,
    SetDetails,
    SetLines,
    SetTable,
)
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LEAST, LineField
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted


class Entries:
    """New values for cells of `grid`. Bad text raises `InputError`, with the cell's name."""

    def __init__(self, grid: Grid, number_format: NumberFormat) -> None:
        self.grid = grid
        self.number_format = number_format
        self._unit = grid.problem.time_unit
        self._range_note = ""
        self._blocks: list[SetCells] = []
        self._lines: list[dict[Field, dict[int, Any]]] = [defaultdict(dict) for _ in Side]

    def read_number(self, text: str) -> float:
        """A value for any route. An error names no cell."""
        if self.grid.table is Table.TIMES:
            return self._timed(text, lambda unit: parse_time(text, unit, self.number_format))
        if self.grid.table is Table.CAPACITIES and is_closed(text):
            return 0.0  # Excel's Accounting format shows 0 as a dash
        return parse_number(text, self.number_format)

    def read_route(self, text: str, cell: Address) -> float:
        with _naming(lambda: self.grid.place(cell)):
            return self.read_number(text)

    def read_line(self, text: str, side: Side, line: int, field: Field) -> dict[Field, Any]:
        """The fields that `text` sets: `>=120` sets two, and a blank relation none."""
        with _naming(lambda: self.grid.line_place(LineAddress(side, line, field))):
            return self._read_field(text, field)

    def set_routes(
        self, sources: Positions, destinations: Positions, values: Floats | float
    ) -> None:
        if len(sources) and len(destinations):
            self._blocks.append(SetCells(self.grid.table, sources, destinations, values))

    def set_lines(self, side: Side, lines: Positions, fields: dict[Field, Any]) -> None:
        for field, value in fields.items():
            self._lines[side][field] |= dict.fromkeys(lines, value)

    def revision(self, text: str, note: str = "") -> Revision | None:
        """The edit, or None if every cell already holds its new value."""
        problem, table = self.grid.problem, self.grid.table
        blocks = [block for block in self._blocks if self._differs(block)]
        edits: list[Edit] = []
        line_edits = [*filter(None, map(self._line_edit, Side))]
        notes = [*filter(None, (note, self._range_note))]
        if self._unit != problem.time_unit:
            edits.append(SetDetails(time_unit=self._unit))
            notes.append(f"The time unit is now {self._unit}.")
        if blocks and table is Table.PLAN and problem.plan is None:
            edits.append(SetTable(table, np.broadcast_to(0, problem.shape)))
        if table is Table.TIMES and (opened := self._price_opened_routes(blocks, edits)):
            notes.append(
                f"The cost starts at 0 on {counted(opened, 'new route')}. Set it on the Costs tab."
            )
        edits += [*blocks, *line_edits]
        if not edits:
            return None
        return Revision(text, edits[0] if len(edits) == 1 else Batch(edits), " ".join(notes))

    def _timed(self, text: str, parse: Callable[[str], float]) -> float:
        try:
            return parse(self._unit)
        except InputError:
            # A first duration may choose the unit, since no time is there to change its meaning.
            unit = natural_unit(text)
            if self._unit or not unit or _has_times(self.grid.problem):
                raise
            self._unit = "h" if ":" in text else unit
            return parse(self._unit)

    def _read_field(self, text: str, field: Field) -> dict[Field, Any]:
        if field is Part.NAME:
            return {field: text}
        if isinstance(field, LineField):
            start, number_format = self.grid.problem.starts_at, self.number_format
            parse = partial(parse_field, text, field, starts_at=start, number_format=number_format)
            is_time = field.measure.kind in TIMES
            return {field: self._timed(text, parse) if is_time else parse(self._unit)}
        if field is Part.RELATION and not any(map(str.isdigit, text)):
            relation = parse_relation(text)
            return {field: relation} if relation else {}
        relation, amount, least = parse_limit(text, self.number_format)
        if relation is None and field is Part.RELATION:
            parse_relation(text)  # refuses a bare number
        fields: dict[Field, Any] = {Part.RELATION: relation} if relation else {}
        if not (relation and isnan(amount) and isnan(least)):
            fields |= {Part.AMOUNT: amount, LEAST: least}
        return fields

    def _differs(self, block: SetCells) -> bool:
        values = self.grid.problem.table(block.table)
        old = block.table.blank if values is None else _under(block, values)
        new = np.nan_to_num(block.values) if block.table is Table.PLAN else block.values
        return not np.all((old == new) | (np.isnan(old) & np.isnan(new)))

    def _price_opened_routes(self, blocks: list[SetCells], edits: list[Edit]) -> int:
        """Every open route needs a cost, so give 0 to those that lack one. Count them."""
        costs, opened = self.grid.problem.costs, 0
        if costs is None:
            return 0
        for block in blocks:
            old = _under(block, costs)
            lacking = np.isnan(old) & ~np.isnan(block.values)
            if lacking.any():
                opened += int(lacking.sum())
                new = np.where(lacking, 0.0, old)
                edits.append(SetCells(Table.COSTS, block.rows, block.columns, new))
        return opened

    def _line_edit(self, side: Side) -> SetLines | None:
        """One edit for all fields, since a line need only be valid with all of them."""
        lines, given = self.grid.problem.lines(side), defaultdict[Field, dict[int, Any]](dict)
        for field, values in self._lines[side].items():
            old = values_of(lines, field)
            given[field] = {at: value for at, value in values.items() if not _same(old[at], value)}
        self._settle_ranges(lines, given[Part.RELATION], given[LEAST])
        positions = sorted(set[int]().union(*given.values()))
        new: dict[Any, Any] = {
            field: [values.get(line, values_of(lines, field)[line]) for line in positions]
            for field, values in given.items()
            if values
        }
        parts = {part.value: new.pop(part) for part in Part if part in new}
        return SetLines(side, positions, **parts, fields=new) if positions else None

    def _settle_ranges(
        self, lines: Lines, relations: dict[int, Relation], leasts: dict[int, float]
    ) -> None:
        """A line is `between` exactly when it has a least, so each of the two follows the other."""
        for line in leasts.keys() - relations.keys():
            relations[line] = Relation.EXACTLY if isnan(leasts[line]) else Relation.BETWEEN
        for line, relation in relations.items():
            if relation is not Relation.BETWEEN:
                if not isnan(leasts.get(line, lines[LEAST][line])):
                    leasts[line] = nan
            elif isnan(leasts.get(line, nan)):
                amount = self._lines[lines.side][Part.AMOUNT].get(line, nan)
                leasts[line] = np.fmin(np.nan_to_num(lines.lower[line]), amount)
                self._range_note = f"Type the range as the {lines.side.amount_noun}, such as 45-90."


@contextmanager
def _naming(place: Callable[[], str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place()}: {error}") from None


def _has_times(problem: Problem) -> bool:
    fields = (field for side in Side for field in problem.lines(side).fields)
    return any(field.measure.kind in TIMES for field in fields) or not np.isnan(problem.times).all()


def _under(block: SetCells, values: Floats) -> Floats:
    return np.asarray(values[np.ix_(np.asarray(block.rows), np.asarray(block.columns))])


def _same(old: Any, new: Any) -> bool:
    return bool(old == new) or (isinstance(new, float) and isnan(old) and isnan(new))
