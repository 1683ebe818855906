"""Supply and demand from lists of their own."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tmtp_desktop.formats.disk import naming
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.detect.amount_lists import list_layout
from tmtp_desktop.formats.tables.read.cells import CellReader, names_in
from tmtp_desktop.formats.tables.read.lines import (
    Cells,
    RawLines,
    cells_by_name,
    cells_in_order,
    unique_names,
)
from tmtp_desktop.formats.tables.read.problem import built_lines
from tmtp_desktop.formats.tables.roles import NAMES, Role
from tmtp_desktop.model.lines import Relation, Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted, listed


def with_amounts(problem: Problem, lists: Mapping[Side, Book]) -> Problem:
    """The problem with amounts joined by name, and only the join's notices.

    Lines that a list leaves out stay as they are. Raises `InputError`.
    """
    # All "=" is how a draft starts, and says nothing yet.
    chosen = {*problem.sources.relations, *problem.destinations.relations} != {Relation.EXACTLY}
    raw = {
        lines.side: RawLines(
            lines.side,
            list(lines.names),
            [relation if chosen else None for relation in lines.relations],
            lines.amounts.tolist(),
            {field: values.tolist() for field, values in lines.fields.items()},
        )
        for lines in (problem.sources, problem.destinations)
    }
    notices = fill_from_lists(lists, raw)
    sources, destinations, assumed = built_lines(raw)
    notices += [*sources.notices, *destinations.notices, *assumed]
    return replace(problem, sources=sources, destinations=destinations, notices=tuple(notices))


def fill_from_lists(lists: Mapping[Side, Book], sides: Mapping[Side, RawLines]) -> list[str]:
    """Put each list's amounts, relations and fields on its side. Returns notices."""
    return [notice for side, book in lists.items() for notice in _fill(sides, side, book)]


def _fill(sides: Mapping[Side, RawLines], side: Side, book: Book) -> list[str]:
    lines, others = sides[side], sides[side.other].names
    given = RawLines(side, lines.names)
    with naming(book.name):
        reader = CellReader(book, list_layout(book, side, lines.names, others))

        def cells_of(role: Role) -> Cells:
            if (role, side) in reader.layout.own_names:
                return cells_by_name(reader, role, lines, others)
            return cells_in_order(reader, role, side, len(lines.names))

        given.fill(reader, cells_of)
        if NAMES[side] in reader.layout.areas:
            names = names_in(reader.sheet(NAMES[side]), cells_of(NAMES[side]))
            lines.names = unique_names(side, names)[0]
    for line, amount in enumerate(given.amounts):
        lines.relations[line] = given.relations[line] or lines.relations[line]
        lines.amounts[line] = lines.amounts[line] if math.isnan(amount) else amount
    for field, values in given.fields.items():
        old = lines.fields.get(field, math.nan)
        lines.fields[field] = np.where(np.isnan(given.amounts), old, values).tolist()
    notices = [*book.notices, *reader.layout.notices, *reader.notices]
    if left_out := [lines.names[line] for line in np.flatnonzero(np.isnan(given.amounts))]:
        notices.append(
            f"The list has no {side.amount_noun} for {counted(len(left_out), side.noun)}: "
            f"{listed(left_out)}."
        )
    return [f"{book.name}: {notice}" if book.name else notice for notice in notices]
