"""What a sheet's Solver model settles, before anything is guessed."""

from collections.abc import Sequence
from dataclasses import replace

from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Evidence, Times
from tmtp_desktop.formats.tables.detect.claims import HEADED, Edge
from tmtp_desktop.formats.tables.detect.labels import names_before
from tmtp_desktop.formats.tables.detect.matrix import Matrix
from tmtp_desktop.formats.tables.detect.time_tables import time_table
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Constraint, Layout
from tmtp_desktop.formats.tables.roles import AMOUNTS, RELATIONS, TIMES
from tmtp_desktop.formats.tables.solver_model import SolverModel
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.model.side import Side


def with_model(found: Sequence[Times], model: SolverModel, book: Book) -> list[Times]:
    """The candidates, with the model's own tables in place of those guessed in their cells."""
    if not all(model.constraints):  # its limits are written in another way, which must be found
        return list(found)
    areas = list(filter(None, (model.table, model.plan)))
    kept = [each for each in found if not any(each.cells.area.overlaps(area) for area in areas)]
    plan = time_table(_matrix(book, model.plan, model), Topic.SHIPPED)
    for edge, constraints in zip(plan.matrix.edges, model.constraints, strict=True):
        # Its heading tells which side this is. The amounts themselves come from the constraints.
        amounts = _amounts(constraints)
        edge.claim(
            _cells(book, amounts or model.plan), amounts.heading(book) if amounts else "", HEADED
        )
    if model.table is None:
        return [*kept, plan]
    table = time_table(_matrix(book, model.table, model))
    # Only a table that is titled as times comes before it.
    weight = 9 if table.subject is Topic.TIME else 7
    table.evidence, table.doubt = [Evidence(weight, "Solver multiplies it with the plan")], ""
    for other in kept:
        is_times = other.subject is Topic.TIME and other.cells.area.shape == model.plan.shape
        other.evidence.append(Evidence(-2).when(not is_times))
    return [*kept, table, plan]


def with_constraints(layout: Layout, model: SolverModel) -> Layout:
    if not all(model.constraints) or layout.areas[TIMES].shape != model.plan.shape:
        return layout
    sides = list(Side)[:: -1 if layout.arrangement is Arrangement.TURNED_TABLE else 1]
    constraints = dict(zip(sides, map(tuple, model.constraints), strict=True))
    areas = {
        role: area
        for role, area in layout.areas.items()
        if role not in (*AMOUNTS.values(), *RELATIONS.values())
    }
    areas |= {AMOUNTS[side]: area for side in Side if (area := _amounts(constraints[side]))}
    return replace(
        layout,
        areas=areas,
        constraints=constraints,
        route_limits=tuple(model.route_limits),
        is_whole=model.is_whole,
        model_notices=tuple(model.notices),
    )


def _amounts(constraints: Sequence[Constraint]) -> Area | None:
    """The row or the column that holds the limits, if one does."""
    cells = [each.amount for each in constraints if isinstance(each.amount, Area)]
    if not cells:
        return None
    rows, columns = [each.rows.start for each in cells], [each.columns.start for each in cells]
    area = Area(
        cells[0].sheet, range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1)
    )
    return area if min(area.shape) == 1 else None


def _matrix(book: Book, area: Area, model: SolverModel) -> Matrix:
    sheet, values = Block.whole(book, area.sheet), _cells(book, area)
    top, left = area.rows.start, area.columns.start
    names = names_before(sheet[values.rows, :left]), names_before(sheet[:top, values.columns].T)
    around = sheet[max(0, top - 3) : top, max(0, left - 2) : area.columns.stop]
    named = {text for each in names if each for text in each.texts()}
    titles = [text for text in around[::-1, :].words() if text not in named]
    return Matrix(values, values, (Edge(names[0]), Edge(names[1])), titles, is_guess=False)


def _cells(book: Book, area: Area) -> Block:
    return Block.whole(book, area.sheet)[area.indexes(0), area.indexes(1)]
