"""Finding a side's amounts away from its times: beside its names, or after a heading."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from tmtp_desktop.formats.choices import Answer, Choices, Question
from tmtp_desktop.formats.guarding import unguarded
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Evidence, Judge
from tmtp_desktop.formats.tables.detect.claims import (
    ENOUGH,
    HEADED,
    QUANTITY,
    SIGNED,
    Claim,
    Edge,
    pick_amounts,
    with_claim,
)
from tmtp_desktop.formats.tables.detect.cutting import blocks_of
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.roles import NAMES
from tmtp_desktop.formats.tables.vocabulary import AMOUNT_TOPICS, NOT_AMOUNTS, SIDE_TOPICS, Topic
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_LINES
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, quoted

_MOST_COLUMNS_BEFORE_NAMES = 8
_WIDEST_LIST = 40
_MOST_HEADINGS = 500
_SYMBOLS = {"s": Topic.SUPPLY, "d": Topic.DEMAND}


class ListsOtherSide(Question):
    """The list has the names of the other side. If `is_sure`, the table lies the other way."""

    is_sure = False


def list_layout(
    book: Book, side: Side, names: Sequence[str], others: Sequence[str], choices: Choices
) -> Layout:
    """Where a file that holds only amounts has them. Raises `InputError`."""
    judge = Judge(book, choices)
    blocks = [block for at in range(len(book.sheets)) for block in blocks_of(Block.whole(book, at))]
    claims, layout = listed_claims(blocks, side, names, least_share=0), Layout()
    if not claims:
        is_unnamed = list(names) == [side.default_name(at) for at in range(len(names))]
        found = (edge for block in blocks for edge in _edges_in_order(block, side, len(names)))
        if edge := next((each for each in found if is_unnamed or not each.names), None):
            notice = f"The amounts were given to the {side.plural} in their order."
            layout = Layout(
                areas={NAMES[side]: edge.names.area} if edge.names else {}, notices=(notice,)
            )
            claims = edge.claims
    if claims:
        layout = with_claim(
            layout, side, pick_amounts(judge, side, claims, may_lack=False) or claims[0]
        )
        return replace(judge.corrected(layout), own_names=layout.own_names)
    if swapped := listed_claims(blocks, side, others, least_share=0.5):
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


def listed_claims(
    blocks: Iterable[Block], side: Side, names: Sequence[str], least_share: float
) -> list[Claim]:
    """From the lists in which that share of `names` stand beside numbers.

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
    vouched = [(share, edge) for share, edge in found if edge.best and edge.best.score >= ENOUGH]
    fullest = max((share for share, _ in vouched or found), default=0)
    return [claim for share, edge in found if share >= fullest for claim in edge.claims]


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
            len(set(lines) - {None}) / len(index.names),
        )
        is_text = bool(names[matches, :].having(Kind.TEXT).any())
        for claim in edge.claims:
            claim.by_name = True
            # Numbers match ids by chance, and names beside several unheaded columns are a table.
            is_plain = len(edge.claims) == 1 and (is_text or (share == 1 and block.width == 2))
            claim.evidence += [Evidence(-1)] * (not is_plain and claim.score < ENOUGH)
        # A few of a table's places can be its sources, if a heading says so.
        is_headed = (
            is_text
            and len(matches) == len(rows)
            and any(HEADED in each.evidence for each in edge.claims)
        )
        if edge.claims and (share >= least_share or is_headed):
            yield share, edge
            if share == 1:
                return


def _own_stretch(block: Block, rows: np.ndarray, matches: np.ndarray) -> np.ndarray:
    """The rows that no blank row parts from those that match."""
    stretch = np.cumsum(np.diff(block.rows[rows], prepend=0) > 1)
    own = stretch[np.isin(rows, matches)]
    return np.asarray(rows[(stretch >= own[0]) & (stretch <= own[-1])])


def _edge_beside(block: Block, rows: np.ndarray, names: int | None, side: Side) -> Edge:
    """The roles of the other columns in these rows."""
    edge = Edge(names=None if names is None else block[rows, [names]])
    above = block[: rows[0], :][-3:, :]
    headings = [next(filter(None, above.column(at).texts()[::-1]), "") for at in range(block.width)]
    titles = {*words.topics(" ".join([block.sheet.name, block.text(0, 0), *above[:, :1].texts()]))}
    own, other = SIDE_TOPICS[side], SIDE_TOPICS[side.other]
    for column, heading in enumerate(headings):
        line, topics = block[rows, [column]], set(words.topics(heading))
        topics |= {topic for symbol, topic in _SYMBOLS.items() if symbol == heading.lower()}
        if column == names or not line.filled.any():
            continue
        evidence = [Evidence(ENOUGH, "its title")] * (own in titles and other not in titles)
        evidence += [Evidence(-3.5)] * (other in titles and own not in titles and own not in topics)
        evidence += [Evidence(-1, "what was sent")] * (Topic.SHIPPED in titles)
        if line.holds_relations() or (Topic.RELATION in topics and not line.numeric.any()):
            edge.relations = edge.relations or line
        elif words.is_field(heading) and not words.is_bound(heading):
            edge.fields.append((heading, line))
        elif not (line.numeric.any() or topics & AMOUNT_TOPICS) or topics & {
            Topic.COST,
            Topic.TIME,
            Topic.SHIPPED,
        }:
            continue
        elif own in topics or other in topics:
            edge.claim(
                line, heading, HEADED if own in topics else Evidence(-HEADED.weight), *evidence
            )
        elif line.holds_signed() or (column and block[rows, [column - 1]].holds_relations()):
            edge.claim(line, heading, SIGNED, *evidence)
        elif topics & AMOUNT_TOPICS or words.is_bound(heading):
            # Stores have capacities too, but more often depots do.
            edge.claim(
                line,
                heading,
                QUANTITY,
                Evidence(0.5 * (Topic.CAPACITY in topics and side is Side.SOURCES)),
                *evidence,
            )
        elif not topics & NOT_AMOUNTS:
            evidence += [Evidence(ENOUGH, "its unit")] * words.mentions_goods(heading)
            evidence += [Evidence(-3)] * (
                names is not None and column < names and ids.counts_up(line)
            )
            edge.claim(line, heading, *evidence)
    is_foreign = not any(map(words.topics, headings))
    for claim in edge.claims:
        claim.is_foreign = is_foreign or not claim.heading
    return edge


def _edges_in_order(block: Block, side: Side, count: int) -> Iterator[Edge]:
    """A list with one amount for each line, whose names, if it has any, match none."""
    for view in (block, block.T):
        rows = np.flatnonzero(view.rows_with_numbers)
        if len(rows) == count and view.width <= _WIDEST_LIST:
            named = np.flatnonzero(view[rows, :].having(Kind.TEXT).all(axis=0))
            edge = _edge_beside(view, rows, int(named[0]) if named.size else None, side)
            yield from [edge] * bool(edge.claims)


def headed_claims(sheet: Block, side: Side, count: int, taken: Layout) -> list[Claim]:
    """From rows or columns of `count` numbers that follow a word such as "Supply"."""
    edge = Edge()
    for row, column in np.argwhere(sheet.having(Kind.TEXT))[:_MOST_HEADINGS]:
        heading = sheet.text(row, column)
        topics = words.sole_topics(heading) - {words.END_TOPICS[side]}
        is_capacity = topics == {Topic.CAPACITY} and words.END_TOPICS[side] in words.topics(heading)
        if not is_capacity and (
            SIDE_TOPICS[side] not in topics or topics & {*NOT_AMOUNTS, SIDE_TOPICS[side.other]}
        ):
            continue
        across, down = sheet[row:, column:], sheet[row:, column:].T
        for line in (across[:1, 1:], down[:1, 1:], across[1:2, :]):
            start = int(line.filled[0].argmax()) if line.filled.size else 0
            run = line[:, start : start + count + 1].T
            is_whole = run.numeric[:count].sum() == count and not run.numeric[count:].any()
            if is_whole and start < 4 and taken.role_at(sheet.sheet_index, *run.cell(0, 0)) is None:
                edge.claim(run[:count, :], heading, HEADED)
                break
    return edge.claims
