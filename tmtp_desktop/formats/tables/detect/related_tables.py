"""A matrix as a candidate for the times, and what other blocks add to it.

In a model for a spreadsheet's solver, the amounts usually stand around a second table of the same
shape, which holds the shipments.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tmtp_desktop.formats.guarding import unguarded
from tmtp_desktop.formats.numbers import natural_unit
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.amount_lists import headed_claims, listed_claims
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Candidate, Evidence, Judge
from tmtp_desktop.formats.tables.detect.claims import ENOUGH, Claim, with_amounts, with_fields
from tmtp_desktop.formats.tables.detect.cutting import blocks_of
from tmtp_desktop.formats.tables.detect.labels import names_before, text_columns
from tmtp_desktop.formats.tables.detect.matrix import Matrix, matrix_in
from tmtp_desktop.formats.tables.layout import Arrangement, Layout
from tmtp_desktop.formats.tables.roles import CAPACITIES, COSTS, NAMES, PLAN, TIMES
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.names import loose
from tmtp_desktop.model.text import quoted

_SUBJECTS = (Topic.SHIPPED, Topic.COST, Topic.CAPACITY, Topic.TIME, Topic.DISTANCE)
_ROLES = {Topic.COST: COSTS, Topic.CAPACITY: CAPACITIES, Topic.PLAN: PLAN}
_TITLED = {
    Topic.TIME: Evidence(8, "titled as times"),
    None: Evidence(6),
    Topic.DISTANCE: Evidence(4, "titled as distances"),
    Topic.COST: Evidence(2, "titled as costs"),
}
_OF_RECORDS = words.MEASURES | words.AMOUNT_TOPICS | {Topic.POSITION, Topic.MOMENT, Topic.LABEL}


@dataclass(eq=False)
class TimeTable(Candidate):
    matrix: Matrix
    subject: Topic | None
    doubt: str
    """Why it seems to be no table of times at all."""

    @property
    def block(self) -> Block:
        return self.matrix.block

    @property
    def size(self) -> int:
        """A single row or column is more often a list."""
        return self.cells.kinds.size if min(self.cells.kinds.shape) > 1 or self.has_amounts else 1

    @property
    def has_amounts(self) -> bool:
        return self.matrix.has_amounts


def time_table(matrix: Matrix, known: Topic | None = None) -> TimeTable:
    said, sample = known or _subject(matrix), matrix.values[:50, :50].values()
    evidence = [_TITLED.get(said, Evidence(0))]
    # A plan uses few routes, and a triangle of zeros has no more than half of its cells.
    evidence += [Evidence(-5, "mostly zeros")] * bool(
        said is None and (sample == 0).mean() > 0.35 and np.diagonal(sample).any()
    )
    evidence += [Evidence(-8)] * bool(doubt := _as_records(matrix))
    return TimeTable(
        matrix.values,
        next(filter(_subject_of, matrix.titles), ""),
        evidence,
        False,
        matrix,
        said,
        doubt,
    )


def _as_records(matrix: Matrix) -> str:
    """What shows that the columns hold different facts about each row, and not times to places."""
    down, across = (edge.names[:500, :].texts() if edge.names else [] for edge in matrix.edges)
    if all(edge.amounts for edge in matrix.edges):
        return ""
    told = {
        name: said
        for name in across
        if (said := frozenset(_OF_RECORDS.intersection(words.topics(name))))
    }
    told = {
        name: said
        for name, said in told.items()
        if len(name) > 1 or (len(across) == len(told) and matrix.titles)
    }
    is_varied = len(set(told.values())) > 1 or len(across) == 1 or {Topic.POSITION} in told.values()
    if told and is_varied and 3 * len(told) >= len(across):
        return f"its headings, such as {quoted(next(iter(told)))}, name facts and not places"
    if len(down) > 3 and len(set(down) - {""}) <= 0.6 * len([*filter(None, down)]):
        commonest = max(filter(None, down), key=down.count)
        return f"its rows come back to the same names, such as {quoted(commonest)}"
    texts = text_columns(matrix.block[:500, :]).sum()
    if texts > 2 and texts >= matrix.values.width and not matrix.has_amounts:
        return "most of its columns hold words"
    steps = {*np.diff(matrix.values.rows).tolist()}
    if not down and (
        len(matrix.skipped_rows) > 1
        or (not across and len(steps) > 1 and matrix.values.filled.mean() < 0.85)
    ):
        return "it has no names, and falls into parts of different shapes"
    return ""


def _subject(matrix: Matrix) -> Topic | None:
    """What a table holds. Shipments show in their sums, the others in the nearest title."""
    sample = matrix.values[:50, :50]
    said = next(filter(None, map(_subject_of, [*matrix.titles, sample.sheet.name])), None)
    is_summed = any(edge.has_sums and (edge.amounts or edge.relations) for edge in matrix.edges)
    is_void = not np.nan_to_num(sample.values()).any() and not any(
        map(natural_unit, sample.texts())
    )
    if said is not Topic.PLAN and (
        is_summed or (is_void and said is not Topic.CAPACITY and matrix.values.kinds.size <= 2500)
    ):
        return Topic.SHIPPED
    return said


def _subject_of(title: str) -> Topic | None:
    topics = words.topics(title)
    if words.sole_topics(title) == {Topic.PLAN}:
        return Topic.PLAN
    measures = [topic for topic in topics if topic in _SUBJECTS[1:]]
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
    best: TimeTable,
    others: Sequence[TimeTable],
    spare: Sequence[Block],
    wholes: Sequence[Block],
    judge: Judge,
) -> Layout:
    """The layout of the times with their related tables and their amounts."""
    times, *alike = _related(best, others, spare)
    lists = [
        block for block in spare if all(block is not each.block for each in alike if each.subject)
    ]
    lists += beside(best.block, times.cells, *(edge.amounts for edge in times.matrix.edges))
    tables = [each.matrix for each in (times, *alike)]
    names = [_fullest([each.edges[axis].names for each in tables]) for axis in (0, 1)]
    if names[0] and not names[1]:  # they may stand further up, above the demand
        above = next(each for each in wholes if each.sheet is times.cells.sheet)[
            : times.cells.rows[0], times.cells.columns
        ]
        names[1] = (
            far
            if (far := names_before(above.T)) and far.having(Kind.TEXT).all() and far.height > 1
            else None
        )
    ways = {
        way: {
            side: _claims(tables, axis, side, names[axis], lists) for axis, side in enumerate(sides)
        }
        for way, sides in (
            (Arrangement.TABLE, list(Side)),
            (Arrangement.TURNED_TABLE, list(Side)[::-1]),
        )
    }
    way = judge.arrangement or max(
        ways, key=lambda each: _fit(ways[each], names if each is Arrangement.TABLE else names[::-1])
    )
    claims = ways[way]
    titles = [*times.matrix.titles, times.cells.sheet.name] * (times.subject in (Topic.TIME, None))
    layout = Layout(
        way,
        {TIMES: times.cells.area}
        | {NAMES[side]: each.area for side, each in zip(claims, names, strict=True) if each},
        time_unit=next(filter(None, map(words.time_unit, titles)), ""),
        has_short_clock=any(map(words.says_short_clock, titles)),
        skipped_rows=frozenset(times.matrix.skipped_rows),
        notices=tuple(times.matrix.notices),
    )
    for other in alike:
        role = _ROLES.get(other.subject or Topic.TIME)
        if role and role not in layout.areas:
            own_names = {
                (role, side): theirs.names.area
                for side, ours, theirs in zip(claims, names, other.matrix.edges, strict=True)
                if theirs.names and _differ(ours, theirs.names)
            }
            areas = {**layout.areas, role: other.cells.area}
            layout = replace(layout, areas=areas, own_names={**layout.own_names, **own_names})
    for axis, side in enumerate(claims):
        layout = with_fields(layout, side, times.matrix.edges[axis], by_name=False)
        for whole in sorted(wholes, key=lambda each: each.sheet is not times.cells.sheet):
            if all(each.score < ENOUGH for each in claims[side]):
                claims[side] += headed_claims(whole, side, layout.areas[TIMES].shape[axis], layout)
    return with_amounts(layout, claims, judge)


def beside(block: Block, *read: Block | None) -> list[Block]:
    """What stands right of a table with no blank column between."""
    last = max(each.area.columns.stop for each in read if each)
    return blocks_of(block[:, block.columns >= last]) if block.columns[-1] > last else []


def _related(
    best: TimeTable, others: Sequence[TimeTable], spare: Sequence[Block]
) -> list[TimeTable]:
    """The times, then the tables with the same lines."""
    if best.matrix.is_guess and (whole := matrix_in(best.block, may_guess=False)):
        # A blank last cell was only a missing route, if other blocks have those lines too.
        shapes = [each.cells.kinds.shape for each in others if not each.matrix.is_guess]
        narrow, names = (
            [block for block in spare if block.width < whole.values.width],
            whole.edges[0].names,
        )
        is_listed = names and listed_claims(narrow, Side.SOURCES, names.texts(), least_share=1)
        best = time_table(whole) if is_listed or whole.values.kinds.shape in shapes else best
    alike = []
    for other in sorted(others, key=lambda each: each.cells.sheet is not best.cells.sheet):
        whole = matrix_in(other.block, may_guess=False) if other.matrix.is_guess else None
        table = (
            time_table(whole)
            if whole and whole.values.kinds.size <= best.cells.kinds.size
            else other
        )
        alike += [table] * _is_alike(best.matrix, table)
    # A sheet that has times of its own is another problem, such as another month's.
    rivals = {
        each.cells.sheet
        for each in alike
        if each.subject is Topic.TIME
        or (each.has_amounts and best.has_amounts and each.subject is None)
    }
    return [best, *(each for each in alike if each.cells.sheet not in rivals - {best.cells.sheet})]


def _fullest(names: Sequence[Block | None]) -> Block | None:
    """The times' own names, unless most are missing."""
    if names[0] and names[0].filled.mean() > 0.5:
        return names[0]
    return max(filter(None, names), key=lambda each: each.filled.sum(), default=None)


def _claims(
    tables: Sequence[Matrix], axis: int, side: Side, names: Block | None, lists: Sequence[Block]
) -> list[Claim]:
    """From the first edge with amounts, or the first with relations too, and else from lists."""
    edges = [each.edges[axis] for each in tables if each.edges[axis].claims]
    if edge := next((each for each in edges if each.relations), edges[0] if edges else None):
        for claim in edge.claims:
            claim.by_name = _differ(names, edge.names)
        return list(edge.claims)
    texts = [unguarded(text) for text in names.texts() if text] if names and lists else []
    return listed_claims(lists, side, texts, least_share=0.5)


def _fit(claims: Mapping[Side, Sequence[Claim]], names: Sequence[Block | None]) -> float:
    """How well headings and names agree that these are the sources and the destinations."""
    # Stores send and warehouses receive too, so the names count only if both sides agree.
    ends = zip(words.END_TOPICS.values(), names, strict=True)
    fit = 0.1 * all(line and end in words.topics(line.text(0, 0)) for end, line in ends)
    for side in Side:
        if best := max(claims[side], key=lambda each: each.score, default=None):
            said = words.topics(best.heading)
            fit += 10 * (
                (words.SIDE_TOPICS[side] in said) - (words.SIDE_TOPICS[side.other] in said)
            )
            fit += max(0, best.score) * best.by_name
    return fit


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
