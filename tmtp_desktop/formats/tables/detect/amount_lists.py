"""Finding a side's amounts away from its times: beside its names, or after a heading."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from tmtp_desktop.formats.choices import Answer, Choices, Question
from tmtp_desktop.formats.lists.columns import ColumnRole, Columns
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Evidence, Judge
from tmtp_desktop.formats.tables.detect.claims import (
    ENOUGH,
    HEADED,
    Edge,
    pick_amounts,
    said_by,
    with_claim,
)
from tmtp_desktop.formats.tables.detect.cutting import blocks_of
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.roles import NAMES
from tmtp_desktop.formats.tables.vocabulary import (
    AMOUNT_TOPICS,
    END_TOPICS,
    NOT_AMOUNTS,
    SIDE_TOPICS,
    Topic,
)
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_LINES
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, quoted

_MOST_COLUMNS_BEFORE_NAMES = 8
_WIDEST_LIST = 40
_MOST_HEADINGS = 500
_NEVER_AMOUNTS = {Topic.COST, Topic.TIME, Topic.SHIPPED}


class ListsOtherSide(Question):
    """The list has the names of the other side. If `is_sure`, the table lies the other way."""

    is_sure = False


def list_layout(
    book: Book, side: Side, names: Sequence[str], others: Sequence[str], choices: Choices
) -> Layout:
    """Where a file that holds only amounts has them. Raises `InputError`."""
    judge, layout = Judge(book, choices), Layout()
    blocks = [block for at in range(len(book.sheets)) for block in blocks_of(Block.whole(book, at))]
    claims = [each for edge in listed_edges(blocks, side, names, 0) for each in edge.claims]
    if not claims and (edge := _edge_in_order(blocks, side, names)):
        claims, named = edge.claims, {NAMES[side]: edge.names.area} if edge.names else {}
        notice = f"The amounts were given to the {side.plural} in their order."
        layout = Layout(areas=named, notices=(notice,))
    if claims:
        layout = with_claim(layout, side, pick_amounts(judge, side, claims) or claims[0])
        return replace(judge.corrected(layout), own_names=layout.own_names)
    if swapped := [each for edge in listed_edges(blocks, side, others) for each in edge.claims]:
        error = ListsOtherSide(
            f"This lists the table's {side.other.plural}, and not its {side.plural}. Give it as "
            f"the {side.other.amount_noun}, or swap the table's sides.",
            [Answer("Swap sources and destinations", {"swap": True})],
        )
        error.is_sure = any(HEADED in each.evidence for each in swapped)
        raise error
    raise InputError(
        f"No amount stands beside the name of a {side.noun}, such as {quoted(names[0])}. "
        f"Give each of the {counted(len(names), side.noun)} a row with its name and its amount."
    )


def listed_edges(
    blocks: Iterable[Block], side: Side, names: Sequence[str], least_share: float = 0.5
) -> list[Edge]:
    """The lists that have the most of `names` beside numbers, and at least that share.

    With a `least_share` a block may be anything, and without one it is known to be a list.
    """
    index = NameIndex(list(dict.fromkeys(names)))
    found = [
        listing
        for block in blocks
        for view in (block, block.T)
        if names and view.width <= _WIDEST_LIST and view.height <= 3 * MAX_LINES
        for listing in _listings(view, side, index, least_share)
    ]
    sure = [share for share, edge in found if edge.best and edge.best.score >= ENOUGH]
    fullest = max(sure or [share for share, edge in found if edge.claims], default=0)
    return [edge for share, edge in found if share >= fullest or not edge.claims]


def _listings(
    block: Block, side: Side, index: NameIndex, least_share: float
) -> Iterator[tuple[float, Edge]]:
    for column in range(min(block.width, _MOST_COLUMNS_BEFORE_NAMES)):
        names = block.column(column)
        lines = [index.find(unguarded(text)) for text in names.texts()]
        matches = np.flatnonzero([line is not None for line in lines])
        if not matches.size:
            continue
        # Rows that match no name belong to the list too, so that the reader reports them.
        has_values = block[:, np.arange(block.width) != column].rows_with_numbers
        is_inside = names.rows_in_use | (np.arange(block.height) > matches[0])
        rows = np.union1d(matches, np.flatnonzero(has_values & is_inside))
        rows = _own_stretch(block, rows, matches) if least_share else rows
        edge, share = (
            _edge_beside(block, rows, column, side),
            len({*lines} - {None}) / len(index.names),
        )
        edge.by_name, is_text = True, bool(names[matches, :].having(Kind.TEXT).any())
        # Numbers match ids by chance, and names beside several unheaded columns are a table.
        is_plain = len(edge.claims) == 1 and (is_text or (share == 1 and block.width == 2))
        for claim in edge.claims:
            claim.evidence.append(Evidence(-1).when(not is_plain and claim.score < ENOUGH))
        # A few of a table's places can be its sources, if a heading says so.
        is_headed = any(HEADED in each.evidence for each in edge.claims)
        if share >= least_share or (is_headed and is_text and len(matches) == len(rows)):
            yield share, edge
        if share == 1 and edge.claims:
            return


def _own_stretch(block: Block, rows: Ints, matches: Ints) -> Ints:
    """The rows that no blank row parts from those that match."""
    stretch = np.cumsum(np.diff(block.rows[rows], prepend=0) > 1)
    own = stretch[np.isin(rows, matches)]
    return np.asarray(rows[(stretch >= own[0]) & (stretch <= own[-1])])


def _edge_beside(block: Block, rows: Ints, names: int | None, side: Side) -> Edge:
    """The columns of these rows. Any that could hold the amounts is a claim, with its evidence."""
    above = block[np.flatnonzero(~block.rows_with_numbers[: rows[0]])[-3:], :]
    headings = [next(filter(None, above.column(at).texts()[::-1]), "") for at in range(block.width)]
    columns, edge = Columns(block[rows, :], headings), Edge()
    if names is not None:
        columns.all[names].role, edge.names = ColumnRole.NAME, columns.all[names].cells
    columns.propose_roles()
    title = {*words.topics(" ".join([block.sheet.name, *above[:, :1].texts()]))}
    is_own, is_other = (SIDE_TOPICS[each] in title for each in (side, side.other))
    for at, column in enumerate(columns.all):
        line, heading, said = column.cells, column.heading, said_by(column.heading, side)
        is_amount = said.weight > ENOUGH or column.topics & AMOUNT_TOPICS
        is_barred = column.topics & {*(_NEVER_AMOUNTS if is_amount else NOT_AMOUNTS), Topic.VEHICLE}
        if column.role is ColumnRole.NAME or not line.filled.any():
            continue
        if column.role is ColumnRole.RELATION:
            edge.relations = edge.relations or line
        elif column.role is ColumnRole.FIELD and not words.is_bound(heading):
            edge.fields.append((heading, line))
        elif (is_amount or line.numeric.any()) and not is_barred:
            follows_signs = at > 0 and columns.all[at - 1].cells.holds_relations()
            edge.claim(
                line,
                heading,
                said,
                Evidence(4, "its relations").when(follows_signs or line.holds_signed()),
                Evidence(ENOUGH, "its title").when(is_own and not is_other),
                Evidence(-4).when(is_other and not is_own and said != HEADED),
                Evidence(-1, "what was sent").when(Topic.SHIPPED in title),
                Evidence(-3).when(not is_amount and at < (names or 0) and ids.counts_up(line)),
            )
    edge.is_foreign = not any(map(words.topics, headings)) or not all(
        each.heading for each in edge.claims
    )
    return edge


def _edge_in_order(blocks: Sequence[Block], side: Side, names: Sequence[str]) -> Edge | None:
    """A list with one amount for each line. It may have names only if the lines have none yet."""
    is_unnamed = list(names) == [side.default_name(at) for at in range(len(names))]
    for view in (view for block in blocks for view in (block, block.T)):
        rows = np.flatnonzero(view.rows_with_numbers)
        if len(rows) == len(names) and view.width <= _WIDEST_LIST:
            named = np.flatnonzero(view[rows, :].having(Kind.TEXT).all(axis=0))
            edge = _edge_beside(view, rows, int(named[0]) if named.size else None, side)
            if edge.claims and (is_unnamed or not edge.names):
                return edge
    return None


def headed_edge(sheet: Block, side: Side, count: int, taken: Layout) -> Edge:
    """The rows or columns of `count` numbers that follow a word such as "Supply"."""
    edge, own = Edge(), SIDE_TOPICS[side]
    for row, column in np.argwhere(sheet.having(Kind.TEXT))[:_MOST_HEADINGS]:
        heading = sheet.text(row, column)
        topics = words.sole_topics(heading)
        is_headed = own in topics or topics == {Topic.CAPACITY, END_TOPICS[side]}
        if not is_headed or topics & {*NOT_AMOUNTS, SIDE_TOPICS[side.other]}:
            continue
        across, down = sheet[row:, column:], sheet[row:, column:].T
        for line in (across[:1, 1:], down[:1, 1:], across[1:2, :]):
            start = int(line.filled[0].argmax()) if line.filled.size else 0
            run = line[:, start : start + count + 1].T
            is_whole = run.numeric[:count].sum() == count and not run.numeric[count:].any()
            if is_whole and start < 4 and taken.role_at(sheet.sheet_index, *run.cell(0, 0)) is None:
                edge.claim(run[:count, :], heading, HEADED)
                break
    return edge
