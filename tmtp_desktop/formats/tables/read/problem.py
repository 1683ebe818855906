"""From raw cells and a layout to a problem."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from tmtp_desktop.formats.amounts import fill_from_list, with_lines
from tmtp_desktop.formats.numbers import NumberFormat
from tmtp_desktop.formats.offers import Offer, offers_for
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.layout import TABLES, Area, Arrangement, Layout, Role
from tmtp_desktop.formats.tables.read.cells import CellReader
from tmtp_desktop.formats.tables.read.matrix import TableReader
from tmtp_desktop.formats.tables.read.routes import RouteReader
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.edits import Batch
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem, Table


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
    lists: Mapping[Side, Book] | None = None,
    usual_format: NumberFormat | None = None,
) -> Reading:
    """Raises `InputError`, which names the cell.

    `lists` are other files with a side's amounts. `usual_format` settles what the cells leave open.
    """
    if Role.TIMES not in layout.areas:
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
    for side, listing in (lists or {}).items():
        cells.notices += fill_from_list(reader.lines, side, listing)
    progress.report(0.8)
    sources, destinations = reader.lines.values()
    problem = Problem.from_arrays(
        supply=sources.amounts,
        demand=destinations.amounts,
        source_names=sources.names,
        destination_names=destinations.names,
        vehicle_loads=sources.vehicle_loads,
        title=layout.title,
        time_unit=cells.time_unit,
        **{table.value: values for table, values in tables.items()},
    )
    problem = with_lines(problem, reader.lines).with_notices(
        *book.notices, *layout.notices, *cells.notices
    )
    return Reading(problem, offers_for(problem))


def _within(book: Book, layout: Layout) -> Layout:
    def clipped(role: Role, area: Area) -> Area:
        inside, sheet = area.within(book), book.sheets[area.sheet]
        if not (inside.rows and inside.columns):
            cause = sheet.failure or f"there is nothing in {area} to read as {role.value}."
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
            raise cells.sheet(Role.COSTS).error(
                *cell,
                f"the cost from {source} to {destination} is missing. "
                "Every open route needs a cost; write 0 if it is free.",
            )
