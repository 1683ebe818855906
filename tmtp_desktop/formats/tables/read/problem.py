"""From raw cells and a layout to a problem."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from tmtp_desktop.formats.choices import UNCHOSEN, Answer, Choices
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Layout
from tmtp_desktop.formats.tables.read.cells import CellReader, has_dashes
from tmtp_desktop.formats.tables.read.lines import RawLines
from tmtp_desktop.formats.tables.read.matrix import TableReader
from tmtp_desktop.formats.tables.read.routes import RouteReader
from tmtp_desktop.formats.tables.roles import CAPACITIES, COSTS, TABLES, TIMES, Role
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.notices import AssumedRelations
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated, number


@dataclass
class RawProblem:
    """What the cells hold. Other lists can still be joined to it, and lines left out."""

    lines: Mapping[Side, RawLines]
    tables: dict[Table, Floats]
    details: dict[str, Any]
    notices: list[str]

    def keep(self, side: Side, kept: Bools) -> None:
        if not kept.any():
            raise InputError(f"That would leave no {side.plural}.")
        if not kept.all():
            self.lines[side].keep(kept)
            self.tables = {key: each.compress(kept, side) for key, each in self.tables.items()}

    def built(self) -> Problem:
        """Its notices tell what was assumed. Raises `InputError`."""
        sources, destinations, assumed = built_lines(self.lines)
        tables = {table.value: values for table, values in self.tables.items()}
        problem = Problem.of(sources, destinations, **tables, **self.details)
        notices = dict.fromkeys((*self.notices, *problem.notices, *assumed))
        return replace(problem, notices=tuple(notices))


def read_layout(
    book: Book,
    layout: Layout,
    choices: Choices = UNCHOSEN,
    progress: Progress = UNWATCHED,
    usual_format: NumberFormat | None = None,
) -> RawProblem:
    """Raises `InputError`, which names the cell. `usual_format` settles what they leave open."""
    if TIMES not in layout.areas:
        raise InputError("Choose the cells that hold the times.")
    cells = CellReader(book, _within(book, layout), choices, usual_format)
    is_list = layout.arrangement is Arrangement.ROUTE_LIST
    reader = RouteReader(cells) if is_list else TableReader(cells)
    wanted = [table for table in Table if TABLES[table] in layout.areas]
    tables = {
        table: reader.table(table, progress.part(index, len(wanted)))
        for index, table in enumerate(wanted)
    }
    _check_costs(cells, reader, tables)
    _check_dashes(cells, reader, tables)
    for cell, limit in layout.route_limits:
        limits = tables.setdefault(Table.CAPACITIES, np.full(tables[Table.TIMES].shape, np.nan))
        route = cell[::-1] if layout.arrangement is Arrangement.TURNED_TABLE else cell
        if all(at < size for at, size in zip(route, limits.shape, strict=True)):
            most = cells.number_at(limit) if isinstance(limit, Area) else limit
            limits[route] = np.fmin(limits[route], most)
    for lines in reader.lines.values():
        lines.fill(cells, reader.cells)
    details = {**layout.details, "time_unit": cells.time_unit}
    notices = [*book.notices, *layout.model_notices, *layout.notices, *cells.notices]
    raw = RawProblem(reader.lines, tables, details, notices)
    for side in Side if choices.skip_hidden else ():
        raw.keep(side, ~reader.hidden(side))
    return raw


def built_lines(sides: Mapping[Side, RawLines]) -> tuple[Lines, Lines, list[str]]:
    """Both sides, and notices. If no relation is stated, a side with too much is "at most"."""
    _check_units(sides)
    notices = [notice for raw in sides.values() for notice in _drop_lone_fields(raw)]
    built = {side: _lines(raw, Relation.EXACTLY) for side, raw in sides.items()}
    stated = {relation for raw in sides.values() for relation in raw.relations}
    is_draft = any(np.isnan(lines.amounts).any() for lines in built.values())
    for side in Side if stated <= {None, Relation.BETWEEN} and not is_draft else ():
        totals = {side: _total(built[side].lower), side.other: _total(built[side.other].upper)}
        if totals[side] > totals[side.other] and None in sides[side].relations:
            built[side] = _lines(sides[side], Relation.AT_MOST)
            supply, demand = (number(totals[each]) for each in Side)
            text = f"No relations are given. Supply ({supply}) is " + (
                f"more than demand ({demand}), so sources send at most their supply."
                if side is Side.SOURCES
                else f"short of demand ({demand}), so destinations get at most their demand."
            )
            notices.append(AssumedRelations(text, _limits))
            break
    return built[Side.SOURCES], built[Side.DESTINATIONS], notices


def _check_units(sides: Mapping[Side, RawLines]) -> None:
    roles = {unit: role for raw in sides.values() for role, unit in raw.goods_units.items() if unit}
    for (unit, role), (other_unit, other) in pairwise(roles.items()):
        raise InputError(
            f"The {role.name} is in {unit}, and the {other.name} in {other_unit}, as their "
            "headings say. Use one unit throughout."
        )


def _limits(problem: Problem) -> object:
    sides = (problem.lines(side) for side in Side)
    return problem.shortage, [(lines.relations, np.nansum(lines.amounts)) for lines in sides]


def _lines(raw: RawLines, unstated: Relation) -> Lines:
    relations = [relation or unstated for relation in raw.relations]
    return Lines.of(raw.side, raw.amounts, names=raw.names, relations=relations, fields=raw.fields)


def _drop_lone_fields(raw: RawLines) -> list[str]:
    """A column such as "Trucks" says nothing without what they carry."""
    lone = {each: each.needs for each in raw.fields if each.needs and each.needs not in raw.fields}
    raw.fields = {each: values for each, values in raw.fields.items() if each not in lone}
    return [
        f"Left out the {each.measure.noun}, which needs a {needed.measure.noun}."
        for each, needed in lone.items()
    ]


def _total(amounts: Floats) -> Fraction:
    values, counts = np.unique(amounts, return_counts=True)
    return sum(map(Fraction.__mul__, map(exact, values), counts.tolist()), Fraction())


def _within(book: Book, layout: Layout) -> Layout:
    def clipped(role: Role, area: Area) -> Area:
        inside, sheet = area.within(book), book.sheets[area.sheet]
        if not (inside.rows and inside.columns):
            cause = sheet.failure or f"there is nothing in {area} to read as {role.name}."
            raise sheet.error(area.rows.start, area.columns.start, cause)
        return inside

    return replace(layout, areas={role: clipped(role, area) for role, area in layout.areas.items()})


def _check_costs(
    cells: CellReader, reader: RouteReader | TableReader, tables: Mapping[Table, Floats]
) -> None:
    """The problem would refuse a missing cost too, but it does not know the cell."""
    if Table.COSTS not in tables:
        return
    for route in np.argwhere(np.isnan(tables[Table.COSTS]) & ~np.isnan(tables[Table.TIMES]))[:1]:
        if cell := reader.cell_of(Table.COSTS, *route):
            source, destination = (isolated(reader.lines[side].names[route[side]]) for side in Side)
            raise cells.sheet(COSTS).error(
                *cell,
                f"the cost from {source} to {destination} is missing. "
                "Every open route needs a cost; write 0 if it is free.",
            )


def _check_dashes(
    cells: CellReader, reader: RouteReader | TableReader, tables: Mapping[Table, Floats]
) -> None:
    """People write a dash for no limit, and spreadsheets show one for 0."""
    if (
        Table.CAPACITIES not in tables
        or cells.choices.dash
        or not has_dashes(cells.sheet(CAPACITIES))
    ):
        return
    cells.dash_is_zero = True
    is_dash = np.isnan(tables[Table.CAPACITIES]) & (reader.table(Table.CAPACITIES, UNWATCHED) == 0)
    cells.dash_is_zero = False
    for route in np.argwhere(is_dash & ~np.isnan(tables[Table.TIMES]))[:1]:
        if cell := reader.cell_of(Table.CAPACITIES, *route):
            answers = (
                Answer("A capacity of 0", {"dash": "zero"}),
                Answer("No limit", {"dash": "no-limit"}),
            )
            raise cells.sheet(CAPACITIES).error(*cell, "what does the dash mean?", *answers)
