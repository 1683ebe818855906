"""One side's names, relations and amounts, while they are gathered from cells."""

import difflib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from tmtp_desktop.formats.sheets.sheet import Sheet, cell_name
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.layout import Area
from tmtp_desktop.formats.tables.read.cells import Cell, CellReader, is_filled, names_in
from tmtp_desktop.formats.tables.roles import AMOUNTS, FIELDS, RELATIONS, Role
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LineField
from tmtp_desktop.model.lines import Relation, Side
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.text import counted, listed, quoted

Cells = Sequence[Cell | None]
"""A cell for each line, or None for a line that has none."""


@dataclass
class RawLines:
    """A relation of None was not stated."""

    side: Side
    names: list[str]
    relations: list[Relation | None] = field(default_factory=list)
    amounts: list[float] = field(default_factory=list)
    fields: dict[LineField, list[float]] = field(default_factory=dict)

    def fill(self, reader: CellReader, cells_of: Callable[[Role], Cells]) -> None:
        """Read the side's amounts, relations and fields, where the layout has them."""
        amount_role, relation_role = AMOUNTS[self.side], RELATIONS[self.side]
        areas, nowhere = reader.layout.areas, [None] * len(self.names)
        headed = reader.layout.headed_relations.get(self.side)
        self.relations, self.amounts = [], []
        for amount_cell, relation_cell in zip(
            *(
                cells_of(role) if role in areas else nowhere
                for role in (amount_role, relation_role)
            ),
            strict=True,
        ):
            inline, amount = reader.amount(amount_role, amount_cell)
            apart = reader.relation(relation_role, relation_cell)
            if amount_cell and inline and apart and inline is not apart:
                row, column = amount_cell
                raise reader.sheet(amount_role).error(
                    row,
                    column,
                    f"the amount says {inline.words}, and its relation says {apart.words}. "
                    "Remove one of them.",
                )
            self.relations.append(inline or apart or (None if math.isnan(amount) else headed))
            self.amounts.append(amount)
        if headed:
            reader.notices.append(
                f"Each {self.side.amount_noun} is {headed.words} its amount, as its heading says."
            )
        for each, role in FIELDS[self.side].items():
            if role in areas:
                self.fields[each] = [reader.amount(role, cell)[1] for cell in cells_of(role)]


def unique_names(side: Side, names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The names with none blank or repeated, and notices of those that changed."""
    taken, copies = set(names), dict[str, int]()
    unique, filled, renamed = list[str](), list[str](), list[str]()
    for index, name in enumerate(names):
        new = name
        if not name.strip() or name in copies:
            new = stem = name if name.strip() else side.default_name(index)
            while new in taken:
                copies[stem] = copies.get(stem, 1) + 1
                new = f"{stem} ({copies[stem]})"
            taken.add(new)
            (renamed if name.strip() else filled).append(quoted(new))
        copies.setdefault(name, 1)
        unique.append(new)
    notices = [
        f"{counted(len(changed), side.noun)} had a {fault} name, and became {listed(changed)}."
        for fault, changed in (("blank", filled), ("repeated", renamed))
        if changed
    ]
    return unique, notices


def cells_along(area: Area, role: Role) -> list[Cell]:
    if len(area.rows) > 1 and len(area.columns) > 1:
        raise InputError(f"The {role.name} in {area} must be a single row or a single column.")
    return [(row, column) for row in area.rows for column in area.columns]


def cells_in_order(reader: CellReader, role: Role, side: Side, count: int) -> Cells:
    """The cells of an area that has one for each line, perhaps with gaps between them."""
    area = reader.layout.areas[role]
    cells = cells_along(area, role)
    if len(cells) != count:
        cells = [cell for cell in cells if is_filled(reader.sheet(role), cell)]
    if len(cells) != count:
        raise InputError(
            f"{area} holds {counted(len(cells), 'value')} as {role.name}, and the table has "
            f"{counted(count, side.noun)}. Give one for each."
        )
    return cells


def cells_by_name(
    reader: CellReader, role: Role, lines: RawLines, others: Sequence[str] = ()
) -> Cells:
    """The cells of a list that has names of its own. It may also list the `others`."""
    area, sheet = reader.layout.areas[role], reader.sheet(role)
    cells = cells_along(area, role)
    name_cells = cells_along(reader.layout.own_names[role, lines.side], role)
    given = [
        (name_cell, cell)
        for name_cell, cell in zip(name_cells, cells, strict=False)
        if is_filled(sheet, cell) or role in RELATIONS.values()
    ]
    positions = join(
        sheet,
        [name_cell for name_cell, _ in given],
        lines,
        others,
        lenient=role in RELATIONS.values(),
    )
    return [None if position < 0 else given[position][1] for position in positions]


def join(
    sheet: Sheet,
    name_cells: Sequence[Cell],
    lines: RawLines,
    others: Sequence[str] = (),
    *,
    lenient: bool = False,
) -> list[int]:
    """For each line, which of `name_cells` names it, or -1.

    A name that is unknown or given twice raises `InputError`, unless the join is `lenient`.
    """
    given = names_in(sheet, name_cells)
    index, other_index = NameIndex(lines.names), NameIndex(others)
    # The same list gets the same cures for its blank and repeated names.
    if [*map(index.find, unique_names(lines.side, given)[0])] == [*range(len(lines.names))]:
        return list(range(len(given)))
    positions = np.full(len(lines.names), -1)
    for position, (name, cell) in enumerate(zip(given, name_cells, strict=True)):
        line = index.find(name)
        if line is not None and positions[line] >= 0:
            first, line = name_cells[positions[line]], index.find(f"{name} (2)")
            if (line is None or positions[line] >= 0) and not lenient:
                raise sheet.error(
                    *cell,
                    f"{quoted(name)} is listed twice, here and in {cell_name(*first)}. Remove one.",
                )
        if line is not None:
            positions[line] = position
        elif not (
            lenient or _is_total(name, position, given) or other_index.find(name) is not None
        ):
            raise sheet.error(*cell, _unknown(name, lines))
    return list(positions.tolist())


def _is_total(name: str, position: int, given: Sequence[str]) -> bool:
    return words.Topic.TOTAL in words.topics(name) if name else position == len(given) - 1


def _unknown(name: str, lines: RawLines) -> str:
    if not name:
        return f"the name of a {lines.side.noun} is missing. Write it."
    close = difflib.get_close_matches(name[:60], [each[:60] for each in lines.names[:5000]], 1)
    cure = f"Did you mean {quoted(close[0])}?" if close else "Correct the name, or remove it."
    return f"the table has no {lines.side.noun} named {quoted(name)}. {cure}"
