"""Supply and demand from lists of their own, and the relations of amounts that state none."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from tmtp_desktop.formats.disk import naming
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.detect.amount_lists import list_layout
from tmtp_desktop.formats.tables.layout import NAMES, Role
from tmtp_desktop.formats.tables.names import unique_names
from tmtp_desktop.formats.tables.read.cells import CellReader, names_in
from tmtp_desktop.formats.tables.read.lines import Cells, RawLines, cells_by_name, cells_in_order
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.lines import Lines, Relation, Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted, listed, number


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
            lines.vehicle_loads.tolist(),
        )
        for lines in (problem.sources, problem.destinations)
    }
    notices = [notice for side, book in lists.items() for notice in fill_from_list(raw, side, book)]
    return with_lines(replace(problem, notices=()), raw).with_notices(*notices)


def fill_from_list(sides: Mapping[Side, RawLines], side: Side, book: Book) -> list[str]:
    """Put a list's amounts, relations and vehicle loads on one side. Returns notices."""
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
    if given.vehicle_loads is not None:
        old = lines.vehicle_loads or math.nan
        is_listed = ~np.isnan(given.amounts)
        lines.vehicle_loads = np.where(is_listed, given.vehicle_loads, old).tolist()
    notices = [*book.notices, *reader.layout.notices, *reader.notices]
    if left_out := [lines.names[line] for line in np.flatnonzero(np.isnan(given.amounts))]:
        notices.append(
            f"The list has no {side.amount_noun} for {counted(len(left_out), side.noun)}: "
            f"{listed(left_out)}."
        )
    return [f"{book.name}: {notice}" if book.name else notice for notice in notices]


def with_lines(problem: Problem, sides: Mapping[Side, RawLines]) -> Problem:
    """The problem with these lines. If none states a relation, the larger side is "at most"."""
    built = {
        side: Lines.of(
            side,
            raw.amounts,
            names=raw.names,
            relations=[relation or Relation.EXACTLY for relation in raw.relations],
            vehicle_loads=raw.vehicle_loads,
        )
        for side, raw in sides.items()
    }
    notices = [*problem.notices, *(notice for lines in built.values() for notice in lines.notices)]
    stated = any(any(raw.relations) for raw in sides.values())
    if not stated and not any(np.isnan(lines.amounts).any() for lines in built.values()):
        totals = {side: _total(lines) for side, lines in built.items()}
        larger = max(Side, key=totals.__getitem__)
        if totals[larger] > totals[larger.other]:
            relations = (Relation.AT_MOST,) * len(built[larger])
            built[larger] = replace(built[larger], relations=relations)
            supply, demand = map(number, totals.values())
            notices.append(
                f"No relations are given. Supply ({supply}) is "
                + (
                    f"more than demand ({demand}), so sources send at most their supply."
                    if larger is Side.SOURCES
                    else f"short of demand ({demand}), so destinations get at most their demand."
                )
            )
    return replace(
        problem,
        sources=built[Side.SOURCES],
        destinations=built[Side.DESTINATIONS],
        notices=tuple(dict.fromkeys(notices)),
    )


def _total(lines: Lines) -> Fraction:
    amounts, counts = np.unique(lines.amounts, return_counts=True)
    return sum(map(Fraction.__mul__, map(exact, amounts), counts.tolist()), Fraction())
