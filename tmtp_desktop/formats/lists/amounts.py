"""Supply and demand from lists of their own."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import compress

import numpy as np

from tmtp_desktop.formats.choices import UNCHOSEN, Choices
from tmtp_desktop.formats.disk import naming
from tmtp_desktop.formats.lists.amount_layout import list_layout
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.left_out import left_out
from tmtp_desktop.formats.tables.read.cells import CellReader, names_in
from tmtp_desktop.formats.tables.read.joining import cells_apart
from tmtp_desktop.formats.tables.read.lines import RawLines, unique_names
from tmtp_desktop.formats.tables.read.problem import built_lines
from tmtp_desktop.formats.tables.roles import AMOUNTS, FIELDS, NAMES, RELATIONS, role_named
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.notices import Notice
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, isolated, listed


def with_amounts(
    problem: Problem, lists: Mapping[Side, Book], choices: Choices = UNCHOSEN
) -> Problem:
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
    notices = list[str]()
    for side, book in lists.items():
        lacking = fill_from_list(
            raw, side, book, choices, notices, problem.time_unit, problem.starts_at
        )
        notices += left_out_notice(
            book, side, [name for name in raw[side].names if name in lacking]
        )
    sources, destinations, assumed = built_lines(raw)
    notices += [*sources.notices, *destinations.notices, *assumed]
    return replace(problem, sources=sources, destinations=destinations, notices=tuple(notices))


def fill_from_list(
    sides: Mapping[Side, RawLines],
    side: Side,
    book: Book,
    choices: Choices,
    notices: list[str],
    time_unit: str,
    starts_at: datetime | None = None,
) -> set[str]:
    """Put a list's amounts, relations and fields on one side. Returns the names that it lacks."""
    lines, others = sides[side], sides[side.other].names
    given = RawLines(side, lines.names)
    cells = {
        key: text
        for key, text in choices.cells.items()
        if role_named(key) in (AMOUNTS[side], RELATIONS[side], *FIELDS[side].values())
    }
    with naming(book.name):
        layout = list_layout(
            book, side, lines.names, others, replace(UNCHOSEN, cells=cells, column=choices.column)
        )
        number_format = NumberFormat[choices.decimal.upper()] if choices.decimal else None
        layout = replace(
            layout,
            number_format=number_format,
            time_unit=time_unit,
            details={"starts_at": starts_at},
        )
        reader = CellReader(book, layout, choices)
        cells_of = partial(cells_apart, reader, lines=lines, others=others)
        given.fill(reader, cells_of)
        if NAMES[side] in layout.areas:
            names = names_in(reader.sheet(NAMES[side]), [cell for (cell,) in cells_of(NAMES[side])])
            lines.names = unique_names(side, names)[0]
    lines.goods_units |= given.goods_units
    is_left_out = np.isnan(given.amounts)
    for line in np.flatnonzero(~is_left_out).tolist():
        old = None if lines.relations[line] is Relation.BETWEEN else lines.relations[line]
        lines.relations[line], lines.amounts[line] = (
            given.relations[line] or old,
            given.amounts[line],
        )
    for field, values in given.fields.items():
        lines.fields[field] = np.where(
            is_left_out, lines.fields.get(field, math.nan), values
        ).tolist()
    told = *book.notices, *layout.notices, *reader.notices, *left_out(book, layout, choices.only)
    notices += [_from(book, notice) for notice in told]
    return set(compress(lines.names, is_left_out))


def left_out_notice(book: Book, side: Side, names: Sequence[str]) -> list[str]:
    text = (
        f"The list has no {side.amount_noun} for {counted(len(names), side.noun)}: {listed(names)}."
    )
    return (
        [_from(book, Notice(text, lambda problem: np.isnan(problem.lines(side).amounts).sum()))]
        if names
        else []
    )


def _from(book: Book, notice: str) -> str:
    return (
        Notice(f"{isolated(book.name)}: {notice}", getattr(notice, "about", None))
        if book.name
        else notice
    )
