"""A block as a table of values with names and amounts around it."""

from dataclasses import dataclass, field

import numpy as np

from tmtp_desktop.formats.layouts import words
from tmtp_desktop.formats.layouts.block import Block
from tmtp_desktop.formats.layouts.framing import Frame, frame_of
from tmtp_desktop.formats.layouts.margins import (
    AMOUNT_TOPICS,
    Body,
    adds_up,
    holds_relations,
    holds_signed,
    split_margins,
)
from tmtp_desktop.formats.layouts.words import Topic
from tmtp_desktop.model.text import quoted

_NOT_AMOUNTS = {Topic.POSITION, Topic.LABEL, Topic.SHIPPED, Topic.COST, Topic.TIME, Topic.DISTANCE}


@dataclass
class Edge:
    """What belongs to a table's rows, or to its columns. Each block is one line of cells."""

    names: Block | None = None
    amounts: Block | None = None
    relations: Block | None = None
    vehicle_loads: Block | None = None
    heading: str = ""
    """That of the amounts."""
    rival: Block | None = None
    """Another line that could as well be the amounts."""
    has_sums: bool = False


@dataclass
class Matrix:
    values: Block
    edges: tuple[Edge, Edge]
    titles: list[str]
    """From the nearest outwards."""
    skipped_rows: set[int] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)

    @property
    def has_amounts(self) -> bool:
        return any(edge.amounts for edge in self.edges)


def matrix_in(block: Block) -> Matrix | None:
    frame = frame_of(block)
    if frame is None:
        return None
    body = Body(
        block[frame.rows, frame.columns],
        lambda row: frame.label(int(np.searchsorted(block.rows, row))),
        lambda column: frame.heading(int(np.searchsorted(block.columns, column))),
    )
    margins = split_margins(body)
    core = margins.core
    edges = _edge(body, core), _edge(body.T, core.T)
    matrix = Matrix(core.cells, edges, frame.titles())
    _add_names(matrix, frame)
    _skip_other_rows(matrix)
    if margins.is_guess and edges[0].amounts and edges[1].amounts:
        matrix.notices.append(
            f"Took {edges[0].amounts.area} for the supply and {edges[1].amounts.area} for the "
            "demand, going by where they stand."
        )
    return matrix


def _add_names(matrix: Matrix, frame: Frame) -> None:
    block, values = frame.block, matrix.values
    if frame.labels is not None:
        names = block[np.searchsorted(block.rows, values.rows), [frame.labels]]
        matrix.edges[0].names = names if names.filled.any() else None
    if frame.header is not None:
        names = block[[frame.header], np.searchsorted(block.columns, values.columns) - frame.shift]
        matrix.edges[1].names = names.T if names.filled.any() else None


def _skip_other_rows(matrix: Matrix) -> None:
    """Between the lines there may be a header, subtotals, and headings of groups."""
    values, edge = matrix.values, matrix.edges[0]
    area = values.area
    gaps = np.setdiff1d(area.indexes(0), values.rows)
    matrix.skipped_rows = set(gaps[values.sheet.codes[gaps].any(axis=1)].tolist())
    if edge.names is None:
        return
    is_bare = ~values.filled.any(axis=1)
    if edge.amounts is None or 2 * edge.amounts.filled.sum() <= values.height:
        is_bare[:] = False
    else:
        is_bare &= ~edge.amounts.filled[:, 0]
    header = matrix.edges[1].names
    start = header[:3, :].texts() if header else None
    no_values = ~values.numeric.any(axis=1)
    for row, name in enumerate(edge.names.texts()):
        is_total = row > 0 and words.is_total(name)
        if is_total or is_bare[row] or (no_values[row] and values[[row], :3].texts() == start):
            matrix.skipped_rows.add(int(values.rows[row]))
            if is_total or is_bare[row]:
                matrix.notices.append(
                    f"Left out row {values.rows[row] + 1}, {quoted(name)}: it looks like a "
                    f"{'total' if is_total else 'heading'}."
                )


def _edge(body: Body, core: Body) -> Edge:
    """The roles of the columns beside the core."""
    values, edge = core.cells, Edge()
    beside = body.cells[np.isin(body.cells.rows, values.rows), :]
    candidates: list[tuple[int, Block, str]] = []
    relations_at = -2
    for column in np.flatnonzero(~np.isin(beside.columns, values.columns)).tolist():
        line, heading = beside.column(column), body.heading(column)
        topics = words.sole_topics(heading)
        is_sum = values.width > 1 and adds_up(values, line)
        edge.has_sums |= is_sum
        if holds_relations(line) or (
            topics and topics <= {Topic.RELATION, Topic.LABEL} and not line.numeric.any()
        ):
            edge.relations, relations_at = edge.relations or line, column
        elif Topic.VEHICLE in topics:
            edge.vehicle_loads = line
        elif holds_signed(line) or (relations_at == column - 1 and line.numeric.any()):
            candidates.append((4, line, heading))
        elif topics & _NOT_AMOUNTS:
            continue
        elif topics & AMOUNT_TOPICS:
            named = 3 if topics & {Topic.SUPPLY, Topic.DEMAND} else 2
            candidates.append(
                (
                    named if 2 * line.filled.sum() >= line.height or line.height < 3 else 0,
                    line,
                    heading,
                )
            )
        elif not is_sum and 2 * line.numeric.sum() > line.height:
            candidates.append((0 if topics else 1, line, heading))
    best = [each for each in candidates if each[0] == max(rank for rank, _, _ in candidates)]
    own = Topic.DEMAND if values.turned else Topic.SUPPLY
    best = [each for each in best if own in words.topics(each[2])] or best
    if best:
        _, edge.amounts, edge.heading = best[0]
        edge.rival = next(
            (line for _, line, _ in best[1:] if line.texts() != best[0][1].texts()), None
        )
    return edge
