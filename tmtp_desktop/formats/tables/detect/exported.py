"""The layout of this program's own exports, which is known exactly, whatever the names are."""

from collections.abc import Iterator
from datetime import datetime
from itertools import takewhile
from typing import Any

import numpy as np

from tmtp_desktop.formats.sheets.sheet import Book, Sheet
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Layout
from tmtp_desktop.formats.tables.roles import AMOUNTS, FIELDS, NAMES, RELATIONS, TABLES, TIMES, Role
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.problem import DETAILS, TIME_UNITS, Table
from tmtp_desktop.model.side import Side

RELATION = "Relation"


def corner(table: Table, time_unit: str = "") -> str:
    unit = f" ({time_unit})" if table is Table.TIMES and time_unit else ""
    return table.value.capitalize() + unit


def amount_heading(side: Side) -> str:
    return side.amount_noun.capitalize()


_UNITS = {corner(Table.TIMES, unit): unit for unit in TIME_UNITS}
_OTHER_TABLES = {corner(table): table for table in Table if table is not Table.TIMES}


def exported_layout(book: Book) -> Layout | None:
    """None unless the book is an export whose frame is still as it was written."""
    sheet = book.sheets[0]
    top = int(not sheet.text(0, 1))
    if sheet.text(top, 0) not in _UNITS:
        return None
    bottom = _end_of_table(sheet, top)
    header = [sheet.text(top, column) for column in range(sheet.shape[1])]
    labels = [sheet.text(row, 0) for row in range(bottom)]
    for down in Side:
        right, below = _margin(header, down), _margin(labels, down.other)
        if right and below and min(right.values()) > 1 and min(below.values()) > top + 1:
            break
    else:
        return None
    rows, columns = range(top + 1, min(below.values())), range(1, min(right.values()))
    right[NAMES[down]], below[NAMES[down.other]] = 0, top
    areas = {
        TIMES: Area(0, rows, columns),
        **{role: Area(0, rows, range(at, at + 1)) for role, at in right.items()},
        **{role: Area(0, range(at, at + 1), columns) for role, at in below.items()},
    }
    own_names, details = {}, dict[str, Any](title=unguarded(sheet.text(0, 0)) if top else "")
    starts = [(0, row) for row in _tops_below(sheet, bottom)]
    for index, first in starts + [(index, 0) for index in range(1, len(book.sheets))]:
        other = book.sheets[index]
        table = _OTHER_TABLES.get(other.text(first, 0))
        rows = range(first + 1, _end_of_table(other, first))
        if other.text(first, 0) == "Details":
            details |= _details(other, rows)
            continue
        if table is None or not rows or not other.codes[first, 1:].any():
            return None
        columns = range(1, np.flatnonzero(other.codes[first])[-1] + 1)
        areas[TABLES[table]] = Area(index, rows, columns)
        own_names[TABLES[table], down] = Area(index, rows, range(1))
        own_names[TABLES[table], down.other] = Area(index, range(first, first + 1), columns)
    return Layout(
        Arrangement.TABLE if down is Side.SOURCES else Arrangement.TURNED_TABLE,
        areas,
        number_format=NumberFormat.POINT if sheet.separator == "," else None,
        time_unit=_UNITS[sheet.text(top, 0)],
        details=details,
        own_names=own_names,
        is_export=True,
    )


def _margin(headings: list[str], side: Side) -> dict[Role, int]:
    """Where the side's relations, amounts and fields are, at the end of the headings."""
    fields = {each.heading: role for each, role in FIELDS[side].items()}
    used = [*takewhile(fields.__contains__, reversed(headings))][::-1]
    at = len(headings) - len(used) - 2
    if at < 0 or headings[at : at + 2] != [RELATION, amount_heading(side)]:
        return {}
    roles = RELATIONS[side], AMOUNTS[side], *(fields[heading] for heading in used)
    return {role: position for position, role in enumerate(roles, at)}


def _details(sheet: Sheet, rows: range) -> Iterator[tuple[str, Any]]:
    for row in rows:
        name, text = sheet.text(row, 0).lower().replace(" ", "_"), unguarded(sheet.text(row, 1))
        try:
            if name in DETAILS and text:
                yield name, datetime.fromisoformat(text) if name == "starts_at" else text
        except ValueError:
            raise sheet.error(row, 1, "write the start like 2027-03-01T06:00.") from None


def _end_of_table(sheet: Sheet, top: int) -> int:
    """The first row below `top` that has no name."""
    return top + int(np.append(sheet.codes[top:, :1] != 0, False).argmin())


def _tops_below(sheet: Sheet, row: int) -> list[int]:
    filled = np.count_nonzero(sheet.codes[row - 1 :], axis=1) > 0
    named = sheet.codes[row - 1 :, 0] != 0
    return list((row + np.flatnonzero(filled[1:] & ~named[:-1])).tolist())
