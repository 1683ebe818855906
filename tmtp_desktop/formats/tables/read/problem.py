"""From raw cells and a layout to a problem."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from tmtp_desktop.formats.numbers import NumberFormat
from tmtp_desktop.formats.offers import Offer, offers_for
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Layout
from tmtp_desktop.formats.tables.read.cells import CellReader
from tmtp_desktop.formats.tables.read.lines import RawLines
from tmtp_desktop.formats.tables.read.matrix import TableReader
from tmtp_desktop.formats.tables.read.routes import RouteReader
from tmtp_desktop.formats.tables.roles import COSTS, TABLES, TIMES, Role
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.edits import Batch
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Lines, Relation, Side
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.text import number


@dataclass(frozen=True)
class Reading:
    """The problem as the cells have it, whose notices tell what was assumed."""

    problem: Problem
    offers: tuple[Offer, ...]

    def accepting(self, offers: Iterable[Offer]) -> Problem:
        changed, _ = Batch([offer.edit for offer in offers]).apply(self.problem)
        return changed.with_notices(*self.problem.notices)


def read_layout(
    book: Book,
    layout: Layout,
    progress: Progress = UNWATCHED,
    *,
    amend: Callable[[Mapping[Side, RawLines]], list[str]] | None = None,
    usual_format: NumberFormat | None = None,
) -> Reading:
    """Raises `InputError`, which names the cell.

    `amend` may change the lines, and returns notices.
    `usual_format` settles what the cells leave open.
    """
    if TIMES not in layout.areas:
        raise InputError("Choose the cells that hold the times.")
    cells = CellReader(book, _within(book, layout), usual_format)
    is_list = layout.arrangement is Arrangement.ROUTE_LIST
    reader = RouteReader(cells) if is_list else TableReader(cells)
    wanted = [table for table in Table if TABLES[table] in layout.areas]
    tables = {
        table: reader.table(table, progress.between(0, 0.8).part(index, len(wanted)))
        for index, table in enumerate(wanted)
    }
    _check_costs(cells, reader, tables)
    cells.notices += amend(reader.lines) if amend else []
    progress.report(0.8)
    sources, destinations, assumed = built_lines(reader.lines)
    values = {table.value: values for table, values in tables.items()}
    problem = Problem.of(
        sources, destinations, **values, title=layout.title, time_unit=cells.time_unit
    )
    notices = *book.notices, *layout.notices, *cells.notices, *problem.notices, *assumed
    problem = replace(problem, notices=notices)
    return Reading(problem, offers_for(problem))


def built_lines(sides: Mapping[Side, RawLines]) -> tuple[Lines, Lines, list[str]]:
    """Both sides, and notices. If no line states a relation, the larger side is "at most"."""
    built = {
        side: Lines.of(
            side,
            raw.amounts,
            names=raw.names,
            relations=[relation or Relation.EXACTLY for relation in raw.relations],
            fields=raw.fields,
        )
        for side, raw in sides.items()
    }
    notices = list[str]()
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
    return built[Side.SOURCES], built[Side.DESTINATIONS], notices


def _total(lines: Lines) -> Fraction:
    amounts, counts = np.unique(lines.amounts, return_counts=True)
    return sum(map(Fraction.__mul__, map(exact, amounts), counts.tolist()), Fraction())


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
            source, destination = (reader.lines[side].names[route[side]] for side in Side)
            raise cells.sheet(COSTS).error(
                *cell,
                f"the cost from {source} to {destination} is missing. "
                "Every open route needs a cost; write 0 if it is free.",
            )
