"""Typing, clearing and filling, as changes to a problem."""

import re
from collections.abc import Iterable, Sequence
from math import nan
from typing import Any

import numpy as np

from tmtp_desktop.formats.values.numbers import parse_number, parse_signed
from tmtp_desktop.gui.grid.cells import (
    Address,
    CellRange,
    Field,
    Grid,
    Part,
    heading,
    is_coordinate,
    values_of,
)
from tmtp_desktop.gui.grid.editing.entries import Entries
from tmtp_desktop.gui.grid.editing.runner import Revision
from tmtp_desktop.gui.widgets.local_numbers import local_format
from tmtp_desktop.model.edits import Batch
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LEAST, LineField
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.roads_edits import ResetTimes
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import bare_number, clock_time, duration, quoted
from tmtp_desktop.model.values import MeasureKind


def typed(grid: Grid, text: str, cell: Address, selection: Sequence[CellRange]) -> Revision | None:
    """Read `text` as meant for `cell`, and write it in all cells of that kind in `selection`."""
    entries = Entries(grid, local_format())
    at, note = grid.line_at(cell), _reading_of(text)
    if grid.route_at(cell):
        value, what = entries.read_route(text, cell), grid.table.measure.noun
        for cells in selection:
            entries.set_routes(*_routes_in(grid, cells), value)
    elif at and grid.accepts(at.field):
        fields, what = entries.read_line(text, *at), heading(at.field, at.side).lower()
        crossing = [cells for cells in selection if at.field in grid.fields_in(cells, at.side)]
        lines = [at.line] if at.field is Part.NAME else grid.lines_in_any(crossing, at.side)
        entries.set_lines(at.side, lines, fields)
        is_number = at.field is not Part.NAME and not is_coordinate(at.field)
        note = _clock_reading(grid, text, fields) or (note if is_number else "")
    else:
        raise InputError("This cell cannot be changed. Choose another one first.")
    name = f"Edit {what}" if sum(cells.size for cells in selection) == 1 else "Fill"
    return entries.revision(name, note)


def cleared(grid: Grid, selection: Sequence[CellRange], text: str = "Delete") -> Revision | None:
    """Blank the numbers in `selection`. Names and relations stay."""
    entries = Entries(grid, local_format())
    for cells in selection:
        entries.set_routes(*_routes_in(grid, cells), nan)
        for side in Side:
            fields = filter(grid.accepts, grid.fields_in(cells, side) - {Part.NAME, Part.RELATION})
            blanks = dict.fromkeys(_with_least(fields), nan)
            entries.set_lines(side, grid.lines_in(cells, side), blanks)
    return entries.revision(text)


def filled(grid: Grid, selection: Sequence[CellRange], side: Side) -> Revision | None:
    """Copy each cells's first line of `side` over its others, or the line before if it has one."""
    entries = Entries(grid, local_format())
    values = grid.problem.table(grid.table)
    for cells in selection:
        lines = grid.lines_in(cells, side)
        if not lines or lines == range(1):
            continue
        original = lines[0] - 1 if len(lines) == 1 else lines[0]
        sources, destinations = _routes_in(grid, cells)
        if values is not None:
            line = (values, values.T)[side][original][grid.lines_in(cells, side.other)]
            block = np.broadcast_to(np.expand_dims(line, side), (len(sources), len(destinations)))
            entries.set_routes(sources, destinations, block)
        for field in _with_least(filter(grid.accepts, grid.fields_in(cells, side) - {Part.NAME})):
            value = values_of(grid.problem.lines(side), field)[original]
            entries.set_lines(side, lines, {field: value})
    return entries.revision("Fill down" if side is grid.down else "Fill right")


def related(
    grid: Grid, selection: Sequence[CellRange], side: Side, relation: Relation
) -> Revision | None:
    """Give one relation to every line of `side` that `selection` cross."""
    entries = Entries(grid, local_format())
    entries.set_lines(side, grid.lines_in_any(selection, side), {Part.RELATION: relation})
    return entries.revision(f"Set {side.amount_noun} to {relation.words}")


def times_reset(grid: Grid, selection: Sequence[CellRange]) -> Revision:
    """Put the computed times back where others were typed."""
    roads, times = grid.problem.roads, grid.problem.times
    edits = [
        ResetTimes(*routes)
        for routes in (_routes_in(grid, cells) for cells in selection)
        if roads
        and roads.typed(times, tuple(slice(each.start, each.stop) for each in routes)).any()
    ]
    if not edits:
        raise InputError("No selected time was typed. Typed times have a mark in their corner.")
    return Revision("Reset to computed time", Batch(edits))


def _with_least(fields: Iterable[Field]) -> list[Field]:
    """The cell of an amount holds both ends of a range."""
    return [each for field in fields for each in (field, LEAST)[: 1 + (field is Part.AMOUNT)]]


def _clock_reading(grid: Grid, text: str, fields: dict[Field, Any]) -> str:
    """Say how a bare 8 was read, since it may have been meant as 8 o'clock."""
    for field, value in fields.items():
        is_moment = isinstance(field, LineField) and field.measure.kind is MeasureKind.MOMENT
        if is_moment and parse_signed(text) and (clock := clock_time(value, grid.problem)):
            after = duration(value, grid.problem.time_unit)
            return f"{quoted(text)} was read as {after} after the start, which is {clock}."
    return ""


def _reading_of(text: str) -> str:
    """Say how `1,234` was read, since its mark may stand before decimals or between thousands."""
    match = re.search(r"[\d.,]+", text)
    if match is None or not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", match[0]):
        return ""
    value = parse_number(match[0], local_format())
    if value >= 1000:
        return f"{quoted(match[0])} was read as {bare_number(value)}."
    if "," not in match[0]:
        return ""
    # The table itself shows thousands with a comma, whatever the user's decimal mark.
    return (
        f"{quoted(match[0])} was read as {int(value)} and decimals. "
        f"For thousands, write {match[0].replace(',', '')}."
    )


def _routes_in(grid: Grid, cells: CellRange) -> tuple[range, range]:
    return grid.lines_in(cells, Side.SOURCES), grid.lines_in(cells, Side.DESTINATIONS)
