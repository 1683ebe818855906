"""Typing, clearing and filling, as changes to a problem."""

import re
from collections.abc import Sequence
from math import nan

import numpy as np

from tmtp_desktop.formats.numbers import parse_number
from tmtp_desktop.gui.grid.changes.entries import ATTRIBUTES, Entries
from tmtp_desktop.gui.grid.changes.runner import Change
from tmtp_desktop.gui.grid.sheet import Area, Cell, Field, Sheet
from tmtp_desktop.gui.grid.texts import local_format
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Relation, Side
from tmtp_desktop.model.text import bare_number, quoted


def typed(sheet: Sheet, text: str, cell: Cell, areas: Sequence[Area]) -> Change | None:
    """Read `text` as meant for `cell`, and write it in all cells of that kind in `areas`."""
    entries = Entries(sheet, local_format())
    at = sheet.line_at(cell)
    if sheet.route_at(cell):
        value, what = entries.read_route(text, cell), sheet.table.measure.noun
        for area in areas:
            entries.set_routes(*_routes_in(sheet, area), value)
    elif at and sheet.accepts(at.field):
        fields, what = entries.read_line(text, *at), at.field.heading(at.side).lower()
        crossing = [area for area in areas if at.field in sheet.fields_in(area, at.side)]
        lines = [at.line] if at.field is Field.NAME else sheet.lines_in_any(crossing, at.side)
        entries.set_lines(at.side, lines, fields)
    else:
        raise InputError("This cell cannot be changed. Choose another one first.")
    name = f"Edit {what}" if sum(area.size for area in areas) == 1 else "Fill"
    return entries.change(name, "" if at and at.field is Field.NAME else _reading_of(text))


def cleared(sheet: Sheet, areas: Sequence[Area], text: str = "Delete") -> Change | None:
    """Blank the routes, amounts and vehicle loads in `areas`. Names and relations stay."""
    entries = Entries(sheet, local_format())
    for area in areas:
        entries.set_routes(*_routes_in(sheet, area), nan)
        for side in Side:
            fields = sheet.fields_in(area, side).keys() & {Field.AMOUNT, Field.VEHICLE_LOAD}
            entries.set_lines(side, sheet.lines_in(area, side), dict.fromkeys(fields, nan))
    return entries.change(text)


def filled(sheet: Sheet, areas: Sequence[Area], side: Side) -> Change | None:
    """Copy each area's first line of `side` over its others, or the line before if it has one."""
    entries = Entries(sheet, local_format())
    values = sheet.problem.table(sheet.table)
    for area in areas:
        lines = sheet.lines_in(area, side)
        if not lines or lines == range(1):
            continue
        original = lines[0] - 1 if len(lines) == 1 else lines[0]
        sources, destinations = _routes_in(sheet, area)
        if values is not None:
            line = (values, values.T)[side][original][sheet.lines_in(area, side.other)]
            block = np.broadcast_to(np.expand_dims(line, side), (len(sources), len(destinations)))
            entries.set_routes(sources, destinations, block)
        for field in sheet.fields_in(area, side):
            if field is not Field.NAME and sheet.accepts(field):
                value = getattr(sheet.problem.lines(side), ATTRIBUTES[field])[original]
                entries.set_lines(side, lines, {field: value})
    return entries.change(("Fill down", "Fill right")[side])


def related(sheet: Sheet, areas: Sequence[Area], side: Side, relation: Relation) -> Change | None:
    """Give one relation to every line of `side` that `areas` cross."""
    entries = Entries(sheet, local_format())
    entries.set_lines(side, sheet.lines_in_any(areas, side), {Field.RELATION: relation})
    return entries.change(f"Set {side.amount_noun} to {relation.words}")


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


def _routes_in(sheet: Sheet, area: Area) -> tuple[range, range]:
    return sheet.lines_in(area, Side.SOURCES), sheet.lines_in(area, Side.DESTINATIONS)
