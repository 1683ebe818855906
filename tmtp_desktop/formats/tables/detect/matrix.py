"""A block as a table of values with names and amounts around it."""

from dataclasses import dataclass, field, replace

import numpy as np

from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.body import Body, adds_up, holds_extremes, holds_sums
from tmtp_desktop.formats.tables.detect.candidates import Evidence
from tmtp_desktop.formats.tables.detect.claims import HEADED, QUANTITY, Edge
from tmtp_desktop.formats.tables.detect.framing import Frame, frame_of
from tmtp_desktop.formats.tables.detect.margins import Margins, split_margins
from tmtp_desktop.formats.tables.vocabulary import AMOUNT_TOPICS, NOT_AMOUNTS, Topic
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_LINES
from tmtp_desktop.model.text import quoted

_AT_THE_EDGE = Evidence(4, "its place at the edge")


@dataclass(eq=False)
class Matrix:
    block: Block
    values: Block
    edges: tuple[Edge, Edge]
    titles: list[str]
    """From the nearest outwards."""
    is_guess: bool
    skipped_rows: set[int] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)

    @property
    def has_amounts(self) -> bool:
        return any(edge.amounts for edge in self.edges)


def matrix_in(block: Block, *, may_guess: bool = True) -> Matrix | None:
    """Unless it `may_guess`, only edges with a heading or a sign are amounts."""
    if block.height > 2 * MAX_LINES:  # a little too large is refused later, with the exact count
        raise InputError(
            f"{block.area} has {block.height:,} rows and is not a list of routes. "
            f"The limit is {MAX_LINES:,} sources."
        )
    frame = frame_of(block)
    if frame is None:
        return None
    whole, block = block, frame.block
    row_at, column_at = (_positions(each) for each in (block.rows, block.columns))
    body = Body(
        block[frame.rows, frame.columns],
        lambda row: frame.label(row_at[row]),
        lambda column: frame.heading(column_at[column]),
    )
    inner = replace(body, cells=block[frame.inner()])
    if not inner.cells.kinds.size:
        return None
    margins = split_margins(body, may_guess=may_guess)
    if inner.cells.height < body.cells.height and inner.cells.width < body.cells.width:
        margins = Margins(inner, is_guess=False)
    elif (
        margins.core.cells.rows[0] not in inner.cells.rows
        or margins.core.cells.columns[0] not in inner.cells.columns
    ):
        # What stands outside the names, and is not amounts, is an id or a title.
        body, margins = inner, split_margins(inner, may_guess=may_guess)
    core = margins.core
    edges = _edge(body, core), _edge(body.T, core.T)
    matrix = Matrix(whole, core.cells, edges, frame.titles(), margins.is_guess)
    _add_names(matrix, frame)
    _take_round_names_for_amounts(matrix)
    _skip_other_rows(matrix)
    if margins.is_guess and edges[0].amounts and edges[1].amounts:
        matrix.notices.append(
            f"Took {edges[0].amounts.area} for the supply and {edges[1].amounts.area} for the "
            "demand, going by where they stand."
        )
    if may_guess and not matrix.has_amounts:
        matrix.notices += _blank_corner(body)
    matrix.notices += _uneven_row(block, matrix)
    return matrix


def _blank_corner(body: Body) -> list[str]:
    """A table of times with only its last cell empty may have had amounts after all."""
    cells = body.cells
    if min(cells.height, cells.width) < 2 or cells.filled[-1, -1] or body.continues_names(-1):
        return []
    is_alone = cells.numeric[:-1, -1].all() and cells.numeric[-1, :-1].all()
    if not is_alone or body.heading(-1) == body.T.heading(-1):
        return []
    return [
        f"{cells.sheet.place(*cells.cell(-1, -1))} is empty, and was read as no route. If the "
        'last column and the last row are amounts, head them "Supply" and "Demand".'
    ]


def _uneven_row(block: Block, matrix: Matrix) -> list[str]:
    """A cell too many or too few moves the rest of its row under the wrong names."""
    amounts = matrix.edges[0].amounts
    if amounts is None or amounts.columns[0] < matrix.values.columns[-1]:
        return []
    is_line = ~np.isin(amounts.rows, list(matrix.skipped_rows))
    beyond = block[np.isin(block.rows, amounts.rows), block.columns == amounts.columns[0] + 1]
    for line, is_odd, cause in (
        (beyond, beyond.numeric.any(axis=1), "a number stands beyond the amounts"),
        (amounts, ~amounts.filled[:, 0], "the amount is missing"),
    ):
        odd = np.flatnonzero(is_odd & is_line)
        if 0 < 2 * len(odd) <= is_line.sum():
            place = block.sheet.place(*line.cell(odd[0], 0))
            return [f"{place}: {cause}. Check that the cells of this row have not slipped."]
    return []


def _positions(indexes: Ints) -> Ints:
    """Where each of a sheet's rows or columns is among `indexes`."""
    positions = np.zeros(indexes.max() + 1, dtype=np.int64)
    positions[indexes] = np.arange(len(indexes))
    return positions


def _add_names(matrix: Matrix, frame: Frame) -> None:
    block, values = frame.block, matrix.values
    if frame.labels is not None:
        names = block[_positions(block.rows)[values.rows], [frame.labels]]
        matrix.edges[0].names = names if names.filled.any() else None
    if frame.header is not None:
        names = block[[frame.header], _positions(block.columns)[values.columns] - frame.shift]
        if (names.filled[0] & np.asarray(values.filled.any(axis=0))).any():
            matrix.edges[1].names = names.T
        elif values.filled.any():  # a title that stands above no value
            matrix.titles[:0], matrix.values = names.words(), values[:, ~names.filled[0]]


def _take_round_names_for_amounts(matrix: Matrix) -> None:
    """Where amounts run along the top, round numbers down the side are amounts too, and no ids."""
    down, above = matrix.edges[0], matrix.edges[1].best
    if (
        down.names
        and above
        and not down.claims
        and above.cells.area.rows[0] < matrix.values.rows[0]
    ):
        values = down.names.values()
        if (
            not (values % 5).any()
            and not ids.has_leading_zeros(down.names)
            and values.max() < 10_000
        ):
            heads_column = Topic.SUPPLY in words.topics(above.heading)
            down.claim(down.names, above.heading * heads_column, _AT_THE_EDGE)
            down.names, above.heading, matrix.is_guess = (
                None,
                above.heading * (not heads_column),
                True,
            )


def _skip_other_rows(matrix: Matrix) -> None:
    """Between the lines there may be a header, subtotals, and headings of groups."""
    values, edge = matrix.values, matrix.edges[0]
    area = values.area
    gaps = np.setdiff1d(area.indexes(0), values.rows)
    matrix.skipped_rows = set(gaps[values.sheet.codes[gaps].any(axis=1)].tolist())
    if edge.names is None:
        return
    is_bare = np.count_nonzero(values.filled, axis=1) == 0
    if edge.amounts is None or 2 * edge.amounts.filled.sum() <= values.height:
        is_bare[:] = False
    else:
        is_bare &= ~edge.amounts.filled[:, 0]
    header = matrix.edges[1].names
    start = header[:3, :].texts() if header else None
    no_values = ~values.rows_with_numbers
    for row, name in enumerate(edge.names.texts()):
        is_sum = not name and row > 1 and adds_up(values[:row, :].T, values.row(row).T)
        is_total = is_sum or (row > 0 and words.is_total(name))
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
    own = Topic.DEMAND if values.turned else Topic.SUPPLY
    relations_at, sums_at = -2, list[int]()
    for column in np.flatnonzero(~np.isin(beside.columns, values.columns)).tolist():
        line, heading = beside.column(column), body.heading(column)
        topics = words.sole_topics(heading)
        is_sum = values.width > 1 and (adds_up if topics & AMOUNT_TOPICS else holds_sums)(
            values, line
        )
        may_be_limit = bool(sums_at) or not is_sum  # a solved plan's sums equal their limits
        sums_at += [column] * (is_sum and not topics & AMOUNT_TOPICS)
        edge.has_sums |= is_sum and values.height > 1
        is_sum |= column > values.width and adds_up(beside[:, :column], line)
        is_full = 2 * line.filled.sum() >= line.height
        if line.holds_relations() or (Topic.RELATION in topics and not line.numeric.any()):
            edge.relations, relations_at = edge.relations or line, column
        elif (topics == {Topic.TOTAL} and words.is_average(heading)) or holds_extremes(
            values, line, heading
        ):
            continue
        elif words.is_field(heading):
            edge.fields.append((heading, line))
        elif line.holds_signed() or (
            relations_at == column - 1 and line.numeric.any() and may_be_limit
        ):
            edge.claim(line, heading, _AT_THE_EDGE, Evidence(7, "its relations"))
        elif words.is_bound(heading) or (topics & AMOUNT_TOPICS and not topics & NOT_AMOUNTS):
            said = HEADED if topics & {Topic.SUPPLY, Topic.DEMAND} else QUANTITY
            evidence = [said, Evidence(own in topics)] if is_full else [Evidence(-2, "few numbers")]
            edge.claim(line, heading, _AT_THE_EDGE, *evidence)
        elif is_full and line.numeric.any() and not (is_sum or topics & NOT_AMOUNTS):
            edge.claim(line, heading, _AT_THE_EDGE, Evidence(-bool(topics)))
    edge.is_reversed = sums_at[:1] == [relations_at + 1]
    return edge
