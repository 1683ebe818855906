"""What other blocks add to a table of times: amounts, costs, capacities and a plan.

In a model for a spreadsheet's solver, the amounts usually stand around a second table of the same
shape, which holds the shipments.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.amount_lists import headed_edge, listed_edges
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Judge
from tmtp_desktop.formats.tables.detect.claims import ENOUGH, Edge, with_amounts
from tmtp_desktop.formats.tables.detect.cutting import beside
from tmtp_desktop.formats.tables.detect.labels import names_before
from tmtp_desktop.formats.tables.detect.matrix import Matrix, matrix_in
from tmtp_desktop.formats.tables.detect.time_tables import TimeTable, time_table
from tmtp_desktop.formats.tables.layout import Arrangement, Layout
from tmtp_desktop.formats.tables.roles import CAPACITIES, COSTS, NAMES, PLAN, TIMES
from tmtp_desktop.formats.tables.vocabulary import END_TOPICS, SIDE_TOPICS, Topic
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.model.names import loose
from tmtp_desktop.model.side import Side

_ROLES = {Topic.COST: COSTS, Topic.CAPACITY: CAPACITIES, Topic.PLAN: PLAN}
_WAYS = {Arrangement.TABLE: (*Side,), Arrangement.TURNED_TABLE: (*reversed(Side),)}
"""The side of the rows, and that of the columns."""


def matrix_layout(
    best: TimeTable, others: list[TimeTable], spare: list[Block], sheets: list[Block], judge: Judge
) -> Layout:
    """`spare` are the other blocks, and `sheets` the whole sheets, that of the times first."""
    tables = times, *alike = _related(best, others, spare)
    lists = [block for block in spare if not any(block is at.block and at.subject for at in alike)]
    lists += beside(best.block, times.cells, *(edge.amounts for edge in times.matrix.edges))
    names = _line_names(tables, sheets[0])
    ways = {
        way: {side: _edges(tables, at, side, names[at], lists) for at, side in enumerate(sides)}
        for way, sides in _WAYS.items()
    }
    way = judge.arrangement or max(ways, key=lambda each: _fit(ways[each], names))
    edges, named = ways[way], dict(zip(_WAYS[way], names, strict=True))
    areas = {TIMES: times.cells.area} | {NAMES[side]: at.area for side, at in named.items() if at}
    layout = replace(
        times.layout(way, areas, [*times.matrix.titles, times.cells.sheet.name]),
        skipped_rows=frozenset(times.matrix.skipped_rows),
        notices=tuple(times.matrix.notices),
    )
    for other in alike:
        layout = _with_table(layout, other, named)
    for count, side in zip(times.cells.area.shape, edges, strict=True):
        for sheet in sheets:
            if not any(edge.best and edge.best.score >= ENOUGH for edge in edges[side]):
                edges[side].append(headed_edge(sheet, side, count, layout))
    return with_amounts(layout, edges, judge)


def _with_table(layout: Layout, table: TimeTable, named: Mapping[Side, Block | None]) -> Layout:
    role = _ROLES.get(table.subject or Topic.TIME)
    if role is None or role in layout.areas:
        return layout
    own_names = {
        (role, side): theirs.names.area
        for (side, ours), theirs in zip(named.items(), table.matrix.edges, strict=True)
        if theirs.names and _differ(ours, theirs.names)
    }
    areas = {**layout.areas, role: table.cells.area}
    return replace(layout, areas=areas, own_names={**layout.own_names, **own_names})


def _related(best: TimeTable, others: list[TimeTable], spare: list[Block]) -> list[TimeTable]:
    """The times, then the tables with the same lines."""
    if best.matrix.is_guess and (whole := matrix_in(best.block, may_guess=False)):
        # A blank last cell was only a missing route, if other blocks have those lines too.
        shapes = [each.cells.kinds.shape for each in others if not each.matrix.is_guess]
        narrow = [block for block in spare if block.width < whole.values.width]
        is_listed = listed_edges(narrow, Side.SOURCES, _texts(whole.edges[0].names), least_share=1)
        best = time_table(whole) if is_listed or whole.values.kinds.shape in shapes else best
    alike = []
    for table in sorted(others, key=lambda each: each.cells.sheet is not best.cells.sheet):
        whole = matrix_in(table.block, may_guess=False) if table.matrix.is_guess else None
        is_whole = whole and whole.values.kinds.size <= best.cells.kinds.size
        alike.append(time_table(whole) if whole and is_whole else table)
    alike = [each for each in alike if _is_alike(best.matrix, each)]
    # A sheet that has times of its own is another problem, such as another month's.
    complete = [
        each for each in alike if each.has_amounts and best.has_amounts and not each.subject
    ]
    rivals = {each.cells.sheet for each in alike if each.subject is Topic.TIME or each in complete}
    return [best, *(each for each in alike if each.cells.sheet not in rivals - {best.cells.sheet})]


def _line_names(tables: Sequence[TimeTable], sheet: Block) -> list[Block | None]:
    """Those of the rows and of the columns: the times' own, unless most are missing."""
    names: list[Block | None] = []
    for own, *others in zip(*(each.matrix.edges for each in tables), strict=True):
        given = [edge.names for edge in (own, *others) if edge.names]
        fullest = max(given, key=lambda each: each.filled.sum(), default=None)
        names.append(own.names if own.names and own.names.filled.mean() > 0.5 else fullest)
    if names[0] and not names[1]:  # they may stand further up, above the demand
        far = names_before(sheet[: tables[0].cells.rows[0], tables[0].cells.columns].T)
        names[1] = far if far and far.having(Kind.TEXT).all() and far.height > 1 else None
    return names


def _edges(
    tables: Sequence[TimeTable], axis: int, side: Side, names: Block | None, lists: list[Block]
) -> list[Edge]:
    """The first edge with amounts, or the first with relations too, and then the lists."""
    own = [each.matrix.edges[axis] for each in tables]
    for edge in own:
        edge.by_name = _differ(names, edge.names)
    claiming = sorted((each for each in own if each.claims), key=lambda each: not each.relations)
    rest = [own[0], *listed_edges(lists, side, _texts(names) if lists else [])]
    return [claiming[0], *(replace(each, claims=[]) for each in rest)] if claiming else rest


def _fit(edges: Mapping[Side, Sequence[Edge]], names: Sequence[Block | None]) -> float:
    """How well headings and names agree with these sides for the rows and the columns."""
    # Stores send and warehouses receive too, so the names count only if both sides agree.
    ends = zip(edges, names, strict=True)
    fit = 0.1 * all(at and END_TOPICS[side] in words.topics(at.text(0, 0)) for side, at in ends)
    for side, found in edges.items():
        claims = (claim for edge in found for claim in edge.claims)
        if best := max(claims, key=lambda each: each.score, default=None):
            said = words.topics(best.heading)
            fit += 10 * ((SIDE_TOPICS[side] in said) - (SIDE_TOPICS[side.other] in said))
            fit += max(0, best.score) * best.edge.by_name
    return fit


def _texts(names: Block | None) -> list[str]:
    return [unguarded(text) for text in names.texts() if text] if names else []


def _names(line: Block) -> list[str]:
    return [loose(text) for text in line.texts()]


def _differ(ours: Block | None, theirs: Block | None) -> bool:
    """Whether lines must be joined by name. One that is only spelt otherwise keeps its place."""
    if ours is None or theirs is None or ours is theirs:
        return False
    first, second = _names(ours), _names(theirs)
    shared = set(first) & set(second)
    is_moved = any(
        a != b and (a in shared or b in shared) for a, b in zip(first, second, strict=False)
    )
    return is_moved or (len(first) != len(second) and bool(shared))


def _is_alike(times: Matrix, table: TimeTable) -> bool:
    other = table.matrix
    shares = [
        len(set(_names(ours.names)) & set(_names(theirs.names))) / ours.names.height
        for ours, theirs in zip(times.edges, other.edges, strict=True)
        if ours.names and theirs.names
    ]
    if len(shares) == 2 and min(shares) >= 0.5:
        return True
    same_shape = times.values.kinds.shape == other.values.kinds.shape
    return same_shape and (len(shares) < 2 or max(shares) > 0 or table.subject is Topic.SHIPPED)
