"""Finding a side's amounts away from its times: beside its names, or after a heading."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tmtp_desktop.formats.guarding import unguarded
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.cutting import blocks_of
from tmtp_desktop.formats.tables.detect.edge import Claim, Edge, with_edge
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.roles import NAMES
from tmtp_desktop.formats.tables.vocabulary import AMOUNT_TOPICS, NOT_AMOUNTS, SIDE_TOPICS, Topic
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_LINES
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.text import counted, quoted

# How surely a column is the amounts, going by its heading and its cells.
_ROW_NUMBERS, _OTHER_SIDE, _UNHEADED, _GENERAL, _SIGNED, _OWN_SIDE = range(6)

_MOST_COLUMNS_BEFORE_NAMES = 8
_WIDEST_LIST = 40
_MOST_HEADINGS = 500


@dataclass(frozen=True)
class Listing:
    edge: Edge
    sureness: tuple[float, ...]


def list_layout(book: Book, side: Side, names: Sequence[str], others: Sequence[str]) -> Layout:
    """Where a file that holds only amounts has them. Raises `InputError`."""
    wholes = [Block.whole(book, index) for index in range(len(book.sheets))]
    blocks = [block for whole in wholes for block in blocks_of(whole)]
    index = NameIndex(names)
    if edge := edge_by_names(blocks, side, index, least_share=0):
        return with_edge(Layout(), side, edge, by_name=True)
    is_unnamed = list(names) == [side.default_name(at) for at in range(len(names))]
    for block in blocks:
        edge = _edge_in_order(block, side, len(names))
        if edge and (is_unnamed or not edge.names):
            named = {NAMES[side]: edge.names.area} if edge.names else {}
            notice = f"The amounts were given to the {side.plural} in their order."
            return with_edge(Layout(areas=named, notices=(notice,)), side, edge, by_name=False)
    is_swapped = edge_by_names(blocks, side, NameIndex(others), least_share=0.5) is not None
    raise InputError(
        f"This lists the table's {side.other.plural}, and not its {side.plural}. Give it as the "
        f"{side.other.amount_noun}, or turn the table so that each row is a source."
        if is_swapped
        else f"No amount stands beside the name of a {side.noun}, such as {quoted(names[0])}. "
        f"Give each of the {counted(len(names), side.noun)} a row with its name and its amount."
    )


def edge_by_names(
    blocks: Iterable[Block], side: Side, index: NameIndex, least_share: float
) -> Edge | None:
    """The best list in which at least that share of the side's names stand beside amounts."""
    found = [
        listing
        for block in blocks
        for view in (block, block.T)
        if view.width <= _WIDEST_LIST and view.height <= 3 * MAX_LINES
        for listing in _listings(view, side, index, least_share)
    ]
    return max(found, key=lambda each: each.sureness).edge if found else None


def _listings(block: Block, side: Side, index: NameIndex, least_share: float) -> Iterator[Listing]:
    """With a `least_share` the block may be anything, and without one it is known to be a list."""
    for column in range(min(block.width, _MOST_COLUMNS_BEFORE_NAMES)):
        names = block.column(column)
        lines = [index.find(unguarded(text)) for text in names.texts()]
        matches = np.flatnonzero([line is not None for line in lines])
        share = len(set(lines) - {None}) / len({*index.names})
        if not matches.size or share < least_share:
            continue
        # Rows that match no name belong to the list too, so that the reader reports them.
        has_values = block[:, np.arange(block.width) != column].rows_with_numbers
        is_inside = names.rows_in_use | (np.arange(block.height) > matches[0])
        rows = np.union1d(matches, np.flatnonzero(has_values & is_inside))
        rows = _own_stretch(block, rows, matches) if least_share else rows
        edge, rank = _edge_beside(block, rows, column, side)
        is_text = bool(names[matches, :].having(Kind.TEXT).any())
        titles = words.topics(f"{block.sheet.name} {block.text(0, 0)}")
        is_titled = SIDE_TOPICS[side] in titles
        # Numbers match ids by chance, and the same places may be listed for the other side.
        is_plain = (is_text or (share == 1 and block.width == 2)) and not edge.rival
        is_opposed = rank == _OTHER_SIDE or (SIDE_TOPICS[side.other] in titles and not is_titled)
        is_sure = rank > _GENERAL or (not is_opposed and (rank == _GENERAL or is_plain))
        if edge.amounts and (is_sure or not least_share):
            yield Listing(edge, (share, rank, is_titled, is_text, -column))


def _own_stretch(block: Block, rows: np.ndarray, matches: np.ndarray) -> np.ndarray:
    """The rows that no blank row parts from those that match."""
    stretch = np.cumsum(np.diff(block.rows[rows], prepend=0) > 1)
    own = stretch[np.isin(rows, matches)]
    return np.asarray(rows[(stretch >= own[0]) & (stretch <= own[-1])])


def _edge_beside(block: Block, rows: np.ndarray, names: int | None, side: Side) -> tuple[Edge, int]:
    """The roles of the other columns in these rows, and how sure that of the amounts is."""
    edge = Edge(names=None if names is None else block[rows, [names]])
    claims = []
    for column in range(block.width):
        line = block[rows, [column]]
        above = np.flatnonzero(block.kinds[: rows[0], column] == Kind.TEXT)
        heading = block.text(above[-1], column) if above.size else ""
        topics = set(words.topics(heading))
        if column == names or not line.filled.any():
            continue
        if line.holds_relations() or (Topic.RELATION in topics and not line.numeric.any()):
            edge.relations = edge.relations or line
        elif words.is_field(heading) and line.numeric.any():
            edge.others.append((heading, line))
        elif (not line.numeric.any() and not topics & AMOUNT_TOPICS) or topics & {
            Topic.COST,
            Topic.TIME,
            Topic.SHIPPED,
        }:
            continue
        elif SIDE_TOPICS[side] in topics:
            claims.append(Claim(_OWN_SIDE, line, heading))
        elif SIDE_TOPICS[side.other] in topics:
            claims.append(Claim(_OTHER_SIDE, line, heading))
        elif line.holds_signed() or (column and block[rows, [column - 1]].holds_relations()):
            claims.append(Claim(_SIGNED, line, heading))
        elif topics & AMOUNT_TOPICS:
            claims.append(Claim(_GENERAL, line, heading))
        elif not topics & NOT_AMOUNTS:
            is_index = names is not None and column < names and ids.counts_up(line)
            claims.append(Claim(_ROW_NUMBERS if is_index else _UNHEADED, line, heading))
    return edge, edge.take_best(claims)


def _edge_in_order(block: Block, side: Side, count: int) -> Edge | None:
    """A list with one amount for each line, whose names, if it has any, match none."""
    for view in (block, block.T):
        rows = np.flatnonzero(view.rows_with_numbers)
        if len(rows) == count and view.width <= _WIDEST_LIST:
            named = np.flatnonzero(view[rows, :].having(Kind.TEXT).all(axis=0))
            edge, _ = _edge_beside(view, rows, int(named[0]) if named.size else None, side)
            if edge.amounts and not edge.rival:
                return edge
    return None


def edge_by_heading(sheet: Block, side: Side, count: int, taken: Layout) -> Edge | None:
    """A row or a column of `count` numbers that follows a word such as "Supply"."""
    for row, column in np.argwhere(sheet.having(Kind.TEXT))[:_MOST_HEADINGS]:
        heading = sheet.text(row, column)
        topics = words.sole_topics(heading)
        if SIDE_TOPICS[side] not in topics or topics & {*NOT_AMOUNTS, SIDE_TOPICS[side.other]}:
            continue
        across, down = sheet[row:, column:], sheet[row:, column:].T
        for line in (across[:1, 1:], down[:1, 1:], across[1:2, :]):
            start = int(line.filled[0].argmax()) if line.filled.size else 0
            run = line[:, start : start + count + 1].T
            is_whole = run.numeric[:count].sum() == count and not run.numeric[count:].any()
            if is_whole and start < 4 and taken.role_at(sheet.sheet_index, *run.cell(0, 0)) is None:
                return Edge(amounts=run[:count, :], heading=heading)
    return None
