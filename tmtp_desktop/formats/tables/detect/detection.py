"""Working out a layout from raw cells: by structure first, and by words second."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tmtp_desktop.formats.guarding import unguarded
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.amount_lists import edge_by_heading, edge_by_names
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.cutting import blocks_of
from tmtp_desktop.formats.tables.detect.edge import with_edge
from tmtp_desktop.formats.tables.detect.exported import exported_layout
from tmtp_desktop.formats.tables.detect.headed_parts import headed_parts_layout
from tmtp_desktop.formats.tables.detect.matrix import Matrix, matrix_in
from tmtp_desktop.formats.tables.detect.related_tables import matrix_layout, subject
from tmtp_desktop.formats.tables.detect.route_columns import route_layout
from tmtp_desktop.formats.tables.detect.route_ends import route_list_in
from tmtp_desktop.formats.tables.detect.size_first import size_first_layout
from tmtp_desktop.formats.tables.layout import Arrangement, Layout
from tmtp_desktop.formats.tables.read.routes import distinct_cells
from tmtp_desktop.formats.tables.roles import AMOUNTS, DEMAND, NAMES, RELATIONS, TIMES
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_LINES
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.text import listed, quoted

_PREFERENCE = {Topic.TIME: 4, None: 3, Topic.DISTANCE: 2, Topic.COST: 1}


class NoTable(InputError):
    """The cells hold nothing that looks like times."""


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A block that could hold the times."""

    block: Block
    found: Matrix | Layout
    subject: Topic | None
    size: int
    has_amounts: bool


def detect_layout(
    book: Book,
    sheet: int | None = None,
    arrangement: Arrangement | None = None,
    *,
    expect_amounts: bool = True,
) -> Layout:
    """The likeliest layout, with its times on that sheet and in that arrangement, if given.

    Raises `InputError` if there is none, or if the cells can be read in two ways.
    """
    if not sheet and arrangement is None and (exported := exported_layout(book)):
        return exported
    shown = [at for at, each in enumerate(book.sheets) if not each.hidden or at == sheet]
    wholes = [Block.whole(book, at) for at in shown]
    chosen = [whole for whole in wholes if sheet in (None, whole.sheet_index)]
    filled = [whole for whole in chosen if whole.kinds.size]
    may_be_bare = len(filled) == 1 and arrangement in (None, Arrangement.TABLE)
    if may_be_bare and (bare := size_first_layout(filled[0]) or headed_parts_layout(filled[0])):
        return bare
    blocks = [block for whole in wholes for block in blocks_of(whole)]
    candidates = list(_candidates(blocks, arrangement, may_guess=expect_amounts))
    eligible = [each for each in candidates if sheet in (None, each.block.sheet_index)]
    if not eligible:
        raise _nothing_in(chosen)
    largest = max(each.size for each in eligible)
    best = max(eligible, key=lambda each: _merit(each, largest))
    layout, spare = _layout_around(best, candidates, blocks, arrangement)
    layout = _with_listed_amounts(layout, book, [*spare, *_beside(best.block, layout)], wholes)
    unused = [each for each in eligible if each.block in spare and not _is_read(each.block, layout)]
    failures = (_failure(whole) for whole in wholes if whole.sheet.failure)
    strays = _stray_relations(Block.whole(book, layout.sheet), layout)
    doubts = _doubts(best, layout, unused)
    return replace(layout, notices=(*layout.notices, *doubts, *strays, *failures))


def _candidates(
    blocks: Sequence[Block], arrangement: Arrangement | None, *, may_guess: bool
) -> Iterator[_Candidate]:
    insist = arrangement is Arrangement.ROUTE_LIST
    for at, block in enumerate(blocks):
        routes = route_list_in(block, insist=insist) if insist or arrangement is None else None
        following = [each for each in blocks[at + 1 :] if each.sheet is block.sheet]
        if routes and (layout := route_layout(routes, following)):
            times = layout.areas[TIMES]
            heading = block.sheet.text(block.rows[max(0, routes.top - 1)], times.columns.start)
            topic = next((each for each in _PREFERENCE if each in words.topics(heading)), None)
            yield _Candidate(block, layout, topic, len(times.rows), DEMAND in layout.areas)
        elif not insist and (matrix := matrix_in(block, may_guess=may_guess)):
            shape = matrix.values.kinds.shape
            size = matrix.values.kinds.size if min(shape) > 1 or matrix.has_amounts else 1
            yield _Candidate(block, matrix, subject(matrix), size, matrix.has_amounts)


def _layout_around(
    best: _Candidate,
    candidates: Sequence[_Candidate],
    blocks: Sequence[Block],
    arrangement: Arrangement | None,
) -> tuple[Layout, list[Block]]:
    """The layout with the companions of the times, and the blocks that it has no use for."""
    spare = [block for block in blocks if block is not best.block]
    if isinstance(best.found, Layout):
        return best.found, spare
    times = best.found
    others = {
        each.block: each.found
        for each in candidates
        if each is not best and isinstance(each.found, Matrix)
    }
    if times.is_guess and (whole := matrix_in(best.block, may_guess=False)):
        # A blank last cell was only a missing route, if other blocks have those lines too.
        shapes = [each.values.kinds.shape for each in others.values() if not each.is_guess]
        names = whole.edges[0].names
        is_listed = names and edge_by_names(
            [block for block in spare if block.width < whole.values.width],
            Side.SOURCES,
            NameIndex(names.texts()),
            least_share=1,
        )
        times = whole if is_listed or whole.values.kinds.shape in shapes else times
    for block, other in others.items():
        whole = matrix_in(block, may_guess=False) if other.is_guess else None
        if whole and whole.values.kinds.size <= times.values.kinds.size:
            others[block] = whole
    layout, used = matrix_layout(times, list(others.values()), arrangement)
    return layout, [block for block in spare if others.get(block) not in used]


def _merit(candidate: _Candidate, largest: int) -> tuple[int, ...]:
    """Among equals the first wins."""
    is_vouched = candidate.has_amounts or candidate.subject is Topic.TIME
    is_substantial = 2 * candidate.size >= largest or (is_vouched and candidate.size >= 4)
    preference = _PREFERENCE.get(candidate.subject, 0)
    return is_substantial, preference, candidate.has_amounts


def _beside(block: Block, layout: Layout) -> list[Block]:
    """What stands right of the table with no blank column between."""
    last = max(
        area.columns.stop for area in layout.areas.values() if area.sheet == block.sheet_index
    )
    return blocks_of(block[:, block.columns >= last]) if block.columns[-1] > last else []


def _with_listed_amounts(
    layout: Layout, book: Book, blocks: Sequence[Block], wholes: Sequence[Block]
) -> Layout:
    wholes = sorted(wholes, key=lambda whole: whole.sheet_index != layout.sheet)
    blocks = sorted(blocks, key=lambda block: block.sheet_index != layout.sheet)
    for side in Side:
        if AMOUNTS[side] in layout.areas:
            continue
        names = _names(layout, book, side) if blocks else []
        edge = edge_by_names(blocks, side, NameIndex(names), least_share=0.5) if names else None
        if edge is None and layout.arrangement is not Arrangement.ROUTE_LIST:
            axis = side.other if layout.arrangement is Arrangement.TURNED_TABLE else side
            count = len(layout.areas[TIMES].indexes(axis))
            edge = next(
                filter(None, (edge_by_heading(each, side, count, layout) for each in wholes)), None
            )
        if edge is not None:
            layout = with_edge(layout, side, edge, by_name=True)
    return layout


def _names(layout: Layout, book: Book, side: Side) -> list[str]:
    area = layout.areas.get(NAMES[side])
    if area is None:
        return []
    sheet, rows = book.sheets[area.sheet], area.indexes(0)
    if layout.arrangement is Arrangement.ROUTE_LIST:
        rows = rows[distinct_cells(sheet, rows, area.columns.start)[0]][:MAX_LINES]
    texts = (sheet.text(row, column) for row in rows.tolist() for column in area.columns)
    return [unguarded(text) for text in texts if text]


def _is_read(block: Block, layout: Layout) -> bool:
    own = block.area
    return any(
        area.sheet == own.sheet
        and np.isin(block.rows, area.indexes(0)).any()
        and np.isin(block.columns, area.indexes(1)).any()
        for area in layout.areas.values()
    )


def _doubts(best: _Candidate, layout: Layout, unused: Sequence[_Candidate]) -> Iterator[str]:
    times = _where(best.block, layout)
    if isinstance(best.found, Matrix) and best.subject not in (Topic.TIME, None):
        yield f"No table is headed as times, so {times} was read as the times."
    others = [each.block for each in unused if each.size > 1 or each.block.numeric.sum() > 2]
    if others:
        left_out = listed([_where(each) for each in others])
        yield f"The times were read from {times}. Left out {left_out}."


def _stray_relations(sheet: Block, layout: Layout) -> Iterator[str]:
    """Relations that were passed over would change the answer without a word."""
    if all(role in layout.areas for role in RELATIONS.values()):
        return
    for row, column in np.argwhere(sheet.having(Kind.RELATION) | sheet.having(Kind.SIGNED))[:1]:
        text = sheet.text(row, column)
        if not text.isalpha() and layout.role_at(sheet.sheet_index, row, column) is None:
            place = sheet.sheet.place(row, column)
            yield f"{place}: left out {quoted(text)}, which fits no amount."


def _where(block: Block, layout: Layout | None = None) -> str:
    area = layout.areas[TIMES] if layout else block.area
    return f"{area} of sheet {quoted(block.sheet.name)}" if block.sheet.name else str(area)


def _failure(whole: Block) -> str:
    return f"Sheet {quoted(whole.sheet.name)} could not be read. {whole.sheet.failure}"


def _nothing_in(wholes: Sequence[Block]) -> InputError:
    if failed := [whole for whole in wholes if whole.sheet.failure]:
        return InputError(_failure(failed[0]))
    if not any(whole.kinds.size for whole in wholes):
        return NoTable("There is nothing in it.")
    return NoTable(
        "There is no table of times in it. Give a row of times for each source, or a row for "
        "each route with its source, its destination and its time."
    )
