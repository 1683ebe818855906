"""Gather what is typed, pasted or filled into cells, and make one edit of it."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from math import isnan
from typing import Any

import numpy as np

from tmtp_desktop.formats.numbers import (
    NumberFormat,
    natural_unit,
    parse_amount,
    parse_number,
    parse_relation,
    parse_time,
)
from tmtp_desktop.gui.grid.changes.runner import Change
from tmtp_desktop.gui.grid.sheet import Cell, Field, Sheet, oriented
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
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.text import counted

ATTRIBUTES = {
    Field.NAME: "names",
    Field.RELATION: "relations",
    Field.AMOUNT: "amounts",
    Field.VEHICLE_LOAD: "vehicle_loads",
}


class Entries:
    """New values for cells of `sheet`. Bad text raises `InputError`, with the cell's name."""

    def __init__(self, sheet: Sheet, number_format: NumberFormat) -> None:
        self.sheet = sheet
        self.number_format = number_format
        self._unit = sheet.problem.time_unit
        self._blocks: list[SetCells] = []
        self._lines: dict[Side, dict[Field, dict[int, Any]]] = {
            side: defaultdict(dict) for side in Side
        }

    def read_number(self, text: str) -> float:
        """A value for any route. An error names no cell."""
        if self.sheet.table is Table.TIMES:
            return self._read_time(text)
        return parse_number(text, self.number_format)

    def read_route(self, text: str, cell: Cell) -> float:
        with self._naming(cell):
            return self.read_number(text)

    def read_line(self, text: str, side: Side, line: int, field: Field) -> dict[Field, Any]:
        """The fields that `text` sets: `>=120` sets two, and a blank relation none."""
        with self._naming(oriented(side, line + 1, self.sheet.across(side, field))):
            return self._read_field(text, field)

    def set_routes(
        self, sources: Positions, destinations: Positions, values: Floats | float
    ) -> None:
        if len(sources) and len(destinations):
            self._blocks.append(SetCells(self.sheet.table, sources, destinations, values))

    def set_lines(self, side: Side, lines: Positions, fields: dict[Field, Any]) -> None:
        for field, value in fields.items():
            self._lines[side][field].update(dict.fromkeys(lines, value))

    def change(self, text: str, note: str = "") -> Change | None:
        """The edit, or None if every cell already holds its new value."""
        problem, table = self.sheet.problem, self.sheet.table
        blocks = [block for block in self._blocks if self._differs(block)]
        edits: list[Edit] = []
        notes = [note] if note else []
        if self._unit != problem.time_unit:
            edits.append(SetDetails(problem.title, self._unit))
            notes.append(f"The time unit is now {self._unit}.")
        if blocks and table is Table.PLAN and problem.plan is None:
            edits.append(SetTable(table, np.broadcast_to(0, problem.shape)))
        if table is Table.TIMES and (opened := self._price_opened_routes(blocks, edits)):
            notes.append(
                f"The cost starts at 0 on {counted(opened, 'new route')}. Set it on the Costs tab."
            )
        edits += blocks + self._line_edits()
        if not edits:
            return None
        return Change(text, edits[0] if len(edits) == 1 else Batch(edits), " ".join(notes))

    @contextmanager
    def _naming(self, cell: Cell) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.sheet.place(cell)}: {error}") from None

    def _read_time(self, text: str) -> float:
        try:
            return parse_time(text, self._unit, self.number_format)
        except InputError:
            # A first duration may choose the unit, since no time is there to change its meaning.
            unit = natural_unit(text)
            if self._unit or not unit or not np.isnan(self.sheet.problem.times).all():
                raise
            self._unit = unit
            return parse_time(text, unit, self.number_format)

    def _read_field(self, text: str, field: Field) -> dict[Field, Any]:
        if field is Field.NAME:
            return {field: text}
        if field is Field.VEHICLE_LOAD:
            return {field: parse_number(text, self.number_format)}
        if field is Field.RELATION and not any(map(str.isdigit, text)):
            relation = parse_relation(text)
            return {field: relation} if relation else {}
        relation, amount = parse_amount(text, self.number_format)
        if relation is None:
            return {field: parse_relation(text) if field is Field.RELATION else amount}
        return {Field.RELATION: relation} | ({} if isnan(amount) else {Field.AMOUNT: amount})

    def _differs(self, block: SetCells) -> bool:
        values = self.sheet.problem.table(block.table)
        old = block.table.blank if values is None else _under(block, values)
        new = np.nan_to_num(block.values) if block.table is Table.PLAN else block.values
        return not np.all((old == new) | (np.isnan(old) & np.isnan(new)))

    def _price_opened_routes(self, blocks: list[SetCells], edits: list[Edit]) -> int:
        """Every open route needs a cost, so give 0 to those that lack one. Count them."""
        costs, opened = self.sheet.problem.costs, 0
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

    def _line_edits(self) -> list[SetLines]:
        edits = []
        for side, fields in self._lines.items():
            for field, values in fields.items():
                old = getattr(self.sheet.problem.lines(side), ATTRIBUTES[field])
                new = {line: value for line, value in values.items() if not _same(old[line], value)}
                if new:
                    given: dict[str, Any] = {ATTRIBUTES[field]: list(new.values())}
                    edits.append(SetLines(side, list(new), **given))
        return edits


def _under(block: SetCells, values: Floats) -> Floats:
    cells: Floats = values[np.ix_(np.asarray(block.rows), np.asarray(block.columns))]
    return cells


def _same(old: Any, new: Any) -> bool:
    return bool(old == new) or (isinstance(new, float) and isnan(old) and isnan(new))
