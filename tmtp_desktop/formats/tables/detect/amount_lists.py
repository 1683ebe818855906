"""Finding a side's amounts away from its times: beside its names, or after a heading."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from tmtp_desktop.formats.choices import UNCHOSEN, Choices
from tmtp_desktop.formats.lists import roles
from tmtp_desktop.formats.lists.amount_columns import holds_no_goods
from tmtp_desktop.formats.lists.columns import Columns
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Evidence
from tmtp_desktop.formats.tables.detect.claims import (
    ENOUGH,
    HEADED,
    Edge,
    said_by,
)
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.vocabulary import (
    AMOUNT_TOPICS,
    END_TOPICS,
    NOT_AMOUNTS,
    SIDE_TOPICS,
    Topic,
)
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.limits import MAX_LINES
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.side import Side

_MOST_COLUMNS_BEFORE_NAMES = 8
WIDEST_LIST = 40
_MOST_HEADINGS = 500
_CHOSEN = Evidence(100)


def listed_edges(
    blocks: Iterable[Block],
    side: Side,
    names: Sequence[str],
    least_share: float = 0.5,
    choices: Choices = UNCHOSEN,
) -> list[Edge]:
    """The lists that have the most of `names` beside numbers, and at least that share.

    With a `least_share` a block may be anything, and without one it is known to be a list.
    """
    index = NameIndex(list(dict.fromkeys(names)))
    found = [
        listing
        for block in blocks
        for view in (block, block.T)
        if names and view.width <= WIDEST_LIST and view.height <= 3 * MAX_LINES
        for listing in _listings(view, side, index, least_share, choices)
    ]
    sure = [share for share, edge in found if edge.best and edge.best.score >= ENOUGH]
    fullest = max(sure or [share for share, edge in found if edge.claims], default=0)
    return [edge for share, edge in found if share >= fullest or not edge.claims]


def _listings(
    block: Block, side: Side, index: NameIndex, least_share: float, choices: Choices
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
            edge_beside(block, rows, column, side, choices),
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


def edge_beside(block: Block, rows: Ints, names: int | None, side: Side, choices: Choices) -> Edge:
    """The columns of these rows. Any that could hold the amounts is a claim, with its evidence."""
    above = block[np.flatnonzero(~block.rows_with_numbers[: rows[0]])[-3:], :]
    headings = [next(filter(None, above.column(at).texts()[::-1]), "") for at in range(block.width)]
    columns, edge = Columns(block[rows, :], headings), Edge()
    columns.choose(choices.column)
    if names is not None:
        columns.all[names].role, edge.names = roles.NAME, columns.all[names].cells
    title = {*words.topics(" ".join([block.sheet.name, *above[:, :1].texts()]))}
    is_own, is_other = (SIDE_TOPICS[each] in title for each in (side, side.other))
    for at, column in enumerate(columns.all):
        line, heading, said = column.cells, column.heading, said_by(column.heading, side)
        is_amount = said.weight > ENOUGH or column.topics & AMOUNT_TOPICS
        is_barred = holds_no_goods(column) or column.topics & (
            {Topic.SHIPPED} if is_amount else NOT_AMOUNTS
        )
        is_relation = line.holds_relations() or (
            Topic.RELATION in column.topics and not line.numeric.any()
        )
        if column.role in (roles.AMOUNT, roles.AMOUNTS[side]):
            edge.claim(line, heading, _CHOSEN)
        elif column.role.field:
            edge.fields.append((column.role.field.heading, line))
        elif column.role is roles.RELATION or (is_relation and column in columns.free):
            edge.relations = edge.relations or line
        elif column not in columns.free or not line.filled.any():
            continue
        elif column.field and not words.is_bound(heading):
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
