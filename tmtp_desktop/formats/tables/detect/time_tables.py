"""A matrix as a candidate for the times, and what other blocks add to the one that is taken.

They add amounts, costs, capacities and a plan. In a model for a spreadsheet's solver, the amounts
usually stand around a second table of the same shape, which holds the shipments.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.amount_lists import headed_edge, listed_edges
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Evidence, Judge, Times
from tmtp_desktop.formats.tables.detect.claims import ENOUGH, Edge, with_amounts
from tmtp_desktop.formats.tables.detect.cutting import beside
from tmtp_desktop.formats.tables.detect.labels import names_before, text_columns
from tmtp_desktop.formats.tables.detect.matrix import Matrix, matrix_in
from tmtp_desktop.formats.tables.layout import Arrangement, Layout
from tmtp_desktop.formats.tables.roles import CAPACITIES, COSTS, NAMES, PLAN, TIMES
from tmtp_desktop.formats.tables.vocabulary import (
    AMOUNT_TOPICS,
    END_TOPICS,
    MEASURES,
    SIDE_TOPICS,
    Topic,
)
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.formats.values.numbers import UNIT_WORDS, natural_unit
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.names import loose
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

_MEASURES = (Topic.COST, Topic.CAPACITY, Topic.TIME, Topic.DISTANCE)
_SUBJECTS = {
    Topic.TIME: Evidence(8, "titled as times"),
    None: Evidence(6),
    Topic.DISTANCE: Evidence(4, "titled as distances"),
    Topic.COST: Evidence(2, "titled as costs"),
}
_FACTS = MEASURES | AMOUNT_TOPICS | {Topic.POSITION, Topic.MOMENT, Topic.LABEL, Topic.SHIPPED}
_ROLES = {Topic.COST: COSTS, Topic.CAPACITY: CAPACITIES, Topic.PLAN: PLAN}
_WAYS = {Arrangement.TABLE: (*Side,), Arrangement.TURNED_TABLE: (*reversed(Side),)}
"""The side of the rows, and that of the columns."""


@dataclass(eq=False, kw_only=True)
class TimeTable(Times):
    matrix: Matrix


def time_table(matrix: Matrix, known: Topic | None = None) -> TimeTable:
    values, subject, doubt = matrix.values, known or _subject(matrix), _as_records(matrix)
    sample = values[:50, :50].values()
    # A plan uses few routes. Half a table of times has zeros too, but also along its diagonal.
    is_sparse = (sample == 0).mean() > 0.35 and np.diagonal(sample).any()
    if subject is Topic.SHIPPED and is_sparse and any(edge.has_sums for edge in matrix.edges):
        doubt = "its zeros and its sums show it to be a plan"
    evidence = [
        _SUBJECTS.get(subject, Evidence(0)),
        Evidence(-5, "mostly zeros").when(subject is None and is_sparse),
        Evidence(-8).when(doubt),
    ]
    # A single row or column is more often a list.
    size = values.kinds.size if min(values.kinds.shape) > 1 or matrix.has_amounts else 1
    title = next(filter(_subject_of, matrix.titles), "")
    known_as = matrix.block, subject, size, matrix.has_amounts, doubt
    return TimeTable(values, title, evidence, False, *known_as, matrix=matrix)


def _as_records(matrix: Matrix) -> str:
    """What shows that the columns hold different facts about each row, and not times to places."""
    values = matrix.values
    above = matrix.block[matrix.block.rows < values.rows[0], :100][-1:, :].texts()
    if len({UNIT_WORDS.get(text.strip("()[]").lower()) for text in above} & {"h", "min"}) > 1:
        return "it has hours and minutes in separate columns, where each route needs one time"
    if all(edge.amounts for edge in matrix.edges):
        return ""
    down, across = (edge.names[:500, :].words() if edge.names else [] for edge in matrix.edges)
    if fact := _heading_of_fact(matrix):
        return f"its headings, such as {quoted(fact)}, name facts and not places"
    if len(down) > 3 and len(set(down)) <= 0.6 * len(down):
        return f"its rows come back to the same names, such as {quoted(max(down, key=down.count))}"
    if not matrix.has_amounts and text_columns(matrix.block[:500, :]).sum() >= max(3, values.width):
        return "most of its columns hold words"
    if across and not matrix.has_amounts and _differ_in_scale(values[:50, :50].values()):
        return "its columns are far apart in size, as different measures are"
    is_ragged = not across and len({*np.diff(values.rows)}) > 1 and values.filled.mean() < 0.85
    if not matrix.edges[0].names and (is_ragged or len(matrix.skipped_rows) > 1):
        return "it has no names, and falls into parts of different shapes"
    return ""


def _differ_in_scale(values: Floats) -> bool:
    """A column of one number may be marks for no route, and a few rows prove little."""
    least, most = np.fmin.reduce(values), np.fmax.reduce(values)
    varies = (least < most) & (len(values) > 3)
    return bool(varies.any() and least[varies].max() > 1000 * most[varies].min())


def _heading_of_fact(matrix: Matrix) -> str:
    """`Time to Ash` and `Time to Elm` head a table, where `Weight` and `Price` head records."""
    names = matrix.edges[1].names[:500, :].texts() if matrix.edges[1].names else []
    said = {name: frozenset(_FACTS.intersection(words.topics(name))) for name in names}
    # X and Y are coordinates only if there is nothing else, and the corner heads the names.
    may_be_short = all(said.values()) and matrix.titles
    facts = [name for name in names if said[name] and (len(name) > 1 or may_be_short)]
    kinds = {said[name] for name in facts}
    is_varied = len(kinds) > 1 or len(names) == 1 or {Topic.POSITION} in kinds
    return facts[0] if facts and is_varied and 3 * len(facts) >= len(names) else ""


def _subject(matrix: Matrix) -> Topic | None:
    """What a table holds. Shipments show in their sums, the others in the nearest title."""
    sample = matrix.values[:50, :50]
    said = next(filter(None, map(_subject_of, [*matrix.titles, sample.sheet.name])), None)
    is_summed = any(edge.has_sums and (edge.amounts or edge.relations) for edge in matrix.edges)
    if said is None and any(map(words.is_money, sample[:3, :3].texts())):
        return Topic.COST
    has_values = np.nan_to_num(sample.values()).any() or any(
        natural_unit(text) or words.is_money(text) for text in sample.texts()
    )
    is_void = not has_values and said is not Topic.CAPACITY and matrix.values.kinds.size <= 2500
    return Topic.SHIPPED if said is not Topic.PLAN and (is_summed or is_void) else said


def _subject_of(title: str) -> Topic | None:
    topics = words.topics(title)
    if words.sole_topics(title) == {Topic.PLAN}:
        return Topic.PLAN
    measures = [topic for topic in topics if topic in _MEASURES]
    if words.is_rate(title) and Topic.COST not in topics:
        return Topic.AMOUNT
    if measures:
        # In "Time limit" and "Cost in minutes" the time is what counts, and not in "Cost per hour".
        return Topic.TIME if Topic.TIME in measures and " per " not in title else measures[0]
    heads_names = words.tokens(title)[:2] in (["ship", "from"], ["shipping", "from"])
    if Topic.SHIPPED in topics and not heads_names:
        return Topic.SHIPPED
    return Topic.TIME if words.time_unit(title) else None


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
