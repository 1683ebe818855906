"""Which cells belong to which line: by their order, or by the names beside them."""

import difflib
from collections.abc import Sequence

from tmtp_desktop.formats.choices import Answer
from tmtp_desktop.formats.sheets.sheet import Cell, Sheet, cell_name
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.layout import Area
from tmtp_desktop.formats.tables.read.cells import CellReader, names_in
from tmtp_desktop.formats.tables.read.lines import ADD_UP, Cells, RawLines, unique_names
from tmtp_desktop.formats.tables.roles import AMOUNTS, Role
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, quoted


def cells_along(area: Area, role: Role) -> list[Cell]:
    if len(area.rows) > 1 and len(area.columns) > 1:
        raise InputError(f"The {role.name} in {area} must be a single row or a single column.")
    return [(row, column) for row in area.rows for column in area.columns]


def cells_apart(reader: CellReader, role: Role, lines: RawLines, others: Sequence[str]) -> Cells:
    """The cells of an area that does not run beside the times. It may also list the `others`."""
    if (role, lines.side) in reader.layout.own_names:
        return _cells_by_name(reader, role, lines, others)
    return _cells_in_order(reader, role, lines.side, len(lines.names))


def _cells_in_order(reader: CellReader, role: Role, side: Side, count: int) -> Cells:
    """The cells of an area that has one for each line, perhaps with gaps between them."""
    area = reader.layout.areas[role]
    cells = cells_along(area, role)
    if len(cells) != count:
        cells = [cell for cell in cells if reader.sheet(role).codes[cell]]
    if len(cells) != count:
        raise InputError(
            f"{area} holds {counted(len(cells), 'value')} as {role.name}, and the table has "
            f"{counted(count, side.noun)}. Give one for each."
        )
    return [[cell] for cell in cells]


def _cells_by_name(reader: CellReader, role: Role, lines: RawLines, others: Sequence[str]) -> Cells:
    area, sheet = reader.layout.areas[role], reader.sheet(role)
    cells = cells_along(area, role)
    name_cells = cells_along(reader.layout.own_names[role, lines.side], role)
    wanted = (
        reader.wanted_rows(sheet, area.indexes(0)) if len(area.rows) > 1 else [True] * len(cells)
    )
    is_amount = role is AMOUNTS[lines.side]
    given = [
        (name_cell, cell)
        for name_cell, cell, is_wanted in zip(name_cells, cells, wanted, strict=False)
        if is_wanted and sheet.codes[cell]
    ]
    on_repeat = [ADD_UP] if is_amount and not reader.choices.add_up else None
    names = [name_cell for name_cell, _ in given]
    found = join(sheet, names, lines, others, on_repeat=on_repeat, lenient=not is_amount)
    return [[given[at][1] for at in positions] for positions in found]


def join(
    sheet: Sheet,
    name_cells: Sequence[Cell],
    lines: RawLines,
    others: Sequence[str] = (),
    *,
    on_repeat: Sequence[Answer] | None,
    lenient: bool = False,
) -> list[list[int]]:
    """For each line, which of `name_cells` name it.

    An unknown name raises `InputError`, unless the join is `lenient`. So does a name that is given
    twice, with the answers in `on_repeat`, unless that is None.
    """
    given = names_in(sheet, name_cells)
    index, other_index = NameIndex(lines.names), NameIndex(others)
    # The same list gets the same cures for its blank and repeated names.
    if [*map(index.find, unique_names(lines.side, given)[0])] == [*range(len(lines.names))]:
        return [[position] for position in range(len(given))]
    positions: list[list[int]] = [[] for _ in lines.names]
    for position, (name, cell) in enumerate(zip(given, name_cells, strict=True)):
        line = index.find(name)
        if line is not None and positions[line]:
            twin = index.find(f"{name} (2)")
            if twin is not None and not positions[twin]:
                line = twin
            elif on_repeat is not None:
                first = cell_name(*name_cells[positions[line][0]])
                cause = f"{quoted(name)} is listed twice, here and in {first}."
                raise sheet.error(*cell, cause + " Remove one." * (not on_repeat), *on_repeat)
        if line is not None:
            positions[line].append(position)
        elif not (
            lenient or _is_total(name, position, given) or other_index.find(name) is not None
        ):
            raise sheet.error(*cell, _unknown(name, lines))
    return positions


def _is_total(name: str, position: int, given: Sequence[str]) -> bool:
    return words.Topic.TOTAL in words.topics(name) if name else position == len(given) - 1


def _unknown(name: str, lines: RawLines) -> str:
    if not name:
        return f"the name of a {lines.side.noun} is missing. Write it."
    close = difflib.get_close_matches(name[:60], [each[:60] for each in lines.names[:5000]], 1)
    cure = f"Did you mean {quoted(close[0])}?" if close else "Correct the name, or remove it."
    return f"the table has no {lines.side.noun} named {quoted(name)}. {cure}"
