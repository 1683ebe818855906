"""What the columns of a list of routes hold besides its ends: the times first, then the rest."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tmtp_desktop.formats.choices import Answer
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.amount_lists import listed_edges
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Evidence, Judge, Times
from tmtp_desktop.formats.tables.detect.claims import HEADED, Edge, said_by, with_amounts
from tmtp_desktop.formats.tables.detect.cutting import beside
from tmtp_desktop.formats.tables.detect.route_ends import RouteColumn, RouteList
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Layout
from tmtp_desktop.formats.tables.read.columns import heads_amounts
from tmtp_desktop.formats.tables.roles import (
    AMOUNTS,
    CAPACITIES,
    COSTS,
    MINUTES,
    NAMES,
    PLAN,
    RELATIONS,
    TIMES,
)
from tmtp_desktop.formats.tables.vocabulary import (
    END_TOPICS,
    MEASURES,
    NOT_AMOUNTS,
    SIDE_TOPICS,
    Topic,
)
from tmtp_desktop.formats.values.numbers import UNIT_WORDS
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

_TABLES = {
    COSTS: (Topic.COST, {Topic.TIME, Topic.DISTANCE}),
    CAPACITIES: (Topic.CAPACITY, {Topic.TIME, Topic.VEHICLE}),
    PLAN: (Topic.PLAN, {Topic.TIME}),
}
"""What a table's heading says, and what it must not."""
_MEDIAN = re.compile("p0?50|median", re.IGNORECASE)
_UNIT_RATIOS = (1, 24, 60, 1000, 3600, 1.609)
_SUBJECTS = {
    Topic.TIME: Evidence(8, "headed as a time"),
    Topic.DISTANCE: Evidence(4, "a distance"),
    Topic.COST: Evidence(3, "a cost"),
    None: Evidence(3.5),  # too close to a distance or a cost to win or lose without a question
}


@dataclass(eq=False, kw_only=True)
class TimeColumn(Times):
    routes: RouteList
    column: RouteColumn


def time_columns(routes: RouteList, judge: Judge) -> list[TimeColumn]:
    found: list[TimeColumn] = []
    for column in routes.value_columns:
        subject = _subject(column)
        is_other = (column.topics and not subject) or Topic.MOMENT in column.topics
        is_copy = any(_converts(column, each.column) for each in found if each.subject is subject)
        is_out = is_other or is_copy or column.is_index or words.is_field(column.heading)
        if not is_out or judge.is_chosen(TIMES, column.cells.area):
            found.append(_candidate(routes, column, subject))
    minutes = [_minutes_after(routes, each.column) for each in found]
    return [each for each in found if each.column not in minutes]


def _subject(column: RouteColumn) -> Topic | None:
    numbers = column.cells[np.flatnonzero(column.cells.numeric[:9, 0]), :]
    has_unit = words.time_unit(column.heading) or ":" in "".join(numbers.texts())
    topics = column.topics or ({Topic.TIME} if has_unit else set())
    return next((each for each in _SUBJECTS if each in topics), None)


def _candidate(routes: RouteList, column: RouteColumn, subject: Topic | None) -> TimeColumn:
    heading, is_fixed = column.heading, any(routes.follows(column, side) for side in Side)
    evidence = [
        _SUBJECTS[subject],
        Evidence(1).when(subject is Topic.TIME and words.is_journey(heading)),
        Evidence(2, "a total").when(Topic.TOTAL in column.topics or _MEDIAN.search(heading)),
        Evidence(-4.5, "not time on the way").when(words.is_handling(heading)),
        Evidence(-3, "the same for all routes of a place").when(is_fixed),
        Evidence(-3).when(subject is None and {*column.cells[:200, :].texts()} <= {"0", "1"}),
        Evidence(-1).when("text" in words.tokens(heading)),  # Google's, beside the seconds
    ]
    return TimeColumn(
        *(column.cells, heading, evidence, True, routes.block, subject, column.cells.height),
        has_amounts=any(Topic.DEMAND in each.topics for each in routes.columns),
        doubt=routes.doubt,
        routes=routes,
        column=column,
    )


def _converts(column: RouteColumn, other: RouteColumn) -> bool:
    """Whether two columns give the same measure, in one unit or two."""
    less, more = sorted((each.cells[:200, :].values() for each in (column, other)), key=np.nansum)
    has_unit = words.time_unit(column.heading) or Topic.DISTANCE in column.topics
    ratios = _UNIT_RATIOS if has_unit else (1,)
    return any(np.allclose(more / at, less, 0.01, 0.5 * (at > 1), equal_nan=True) for at in ratios)


def _minutes_after(routes: RouteList, hours: RouteColumn) -> RouteColumn | None:
    """The minutes that go with a column of whole hours."""
    both = routes.columns[hours.position :][:2]
    if [words.time_unit(each.heading) for each in both] != ["h", "min"]:
        return None
    first, second = ({*words.tokens(each.heading)} - UNIT_WORDS.keys() for each in both)
    whole, rest = (np.nan_to_num(each.cells.values()) for each in both)
    return both[1] if second <= first and not (whole % 1).any() and rest.max() < 60 else None


def check_zeros(times: TimeColumn) -> None:
    """Routing tools write 0 s and 0 m for two places that they cannot join. Raises `Question`."""
    others = [each for each in times.routes.value_columns if each is not times.column]
    for distance in [each for each in others if Topic.DISTANCE in each.topics][:1]:
        are_zero = (times.cells.values() == 0) & (distance.cells.values() == 0)
        for row in np.flatnonzero(are_zero).tolist():
            source, destination = (end.cells.text(row, 0) for end in times.routes.ends.values())
            if source != destination:
                raise times.cells.sheet.error(
                    *times.cells.cell(row, 0),
                    f"from {quoted(source)} to {quoted(destination)} the time and the distance are "
                    "0, which routing tools write when they find no route. What does 0 mean here?",
                    Answer("No route", {"zero": "no-route"}),
                    Answer("The places are side by side", {"zero": "time"}),
                )


def route_layout(times: TimeColumn, blocks: list[Block], judge: Judge) -> Layout:
    """The list may go on in the next of the `blocks`, and others may be lists of amounts."""
    routes, at = times.routes, blocks.index(times.block)
    routes.check_ends(judge)
    rows, skipped = _rows(
        routes, [each for each in blocks[at + 1 :] if each.sheet is times.block.sheet]
    )
    area = Area.covering(routes.block.sheet_index, rows, times.cells.columns)
    titles = [times.heading, *routes.block[: routes.top, :1].texts()[::-1]]
    layout = times.layout(Arrangement.ROUTE_LIST, {TIMES: area}, titles)
    columns = _Columns(routes, times.column, judge)
    nearby = beside(routes.block, times.cells, *(end.cells for end in routes.ends.values()))
    lists = [*blocks[:at], *blocks[at + 1 :], *filter(_names_each_once, nearby)]
    edges = {
        side: [columns.edge(side), *listed_edges(lists, side, routes.names(side) if lists else [])]
        for side in Side
    }
    if columns.take_amounts_in_rows():
        edges = {side: [replace(each, claims=[]) for each in edges[side]] for side in Side}
    return replace(
        columns.finish(with_amounts(layout, edges, judge)), skipped_rows=frozenset(skipped)
    )


def _names_each_once(block: Block) -> bool:
    """As a list beside the routes does, and more of their own columns would not."""
    rows = block[block.rows_with_numbers, :][:2000, :8]
    named = (rows.column(at).words() for at in range(rows.width))
    names = next(filter(None, named), [*filter(None, rows.column(0).texts())])
    return len(set(names)) == len(names) and rows.width > 1


def _rows(routes: RouteList, following: Sequence[Block]) -> tuple[Ints, list[int]]:
    """The rows of routes, and those among them that are repeated headers, totals or remarks."""
    block, ends = routes.block, [end.position for end in routes.ends.values()]
    parts = [block[routes.top :, :]]
    header = block[routes.top - 1 : routes.top, :].texts()
    for other in following:
        if not np.array_equal(other.columns, block.columns) or other.row(0).texts() != header:
            break
        parts.append(other[1:, :])
    kept = []
    for part in parts:
        named = part[:, ends].filled.sum(axis=1)
        is_route = (named == 2) | (part.rows_with_numbers & (part.filled.sum(axis=1) > 1))
        no_values = ~part.rows_with_numbers & (part.having(Kind.TEXT).sum(axis=1) > 2)
        for row in np.flatnonzero(is_route & ((named < 2) | no_values))[:5000]:
            texts = part.row(row).texts()
            is_total = any(map(words.is_total, texts)) or (
                row == part.height - 1 and not named[row]
            )
            is_route[row] = not (is_total or texts == header)
        kept.append(part.rows[is_route])
    rows = np.concatenate(kept)
    if not rows.size:
        return parts[0].rows, []
    is_gap = np.ones(rows[-1] + 1, dtype=bool)
    is_gap[: rows[0]] = is_gap[rows] = False
    gaps = np.flatnonzero(is_gap)
    return rows, gaps[block.sheet.codes[gaps].any(axis=1)].tolist()


class _Columns:
    """Gives columns their roles: by their headings, and else by what their values depend on."""

    def __init__(self, routes: RouteList, times: RouteColumn, judge: Judge) -> None:
        self._routes, self._ends, self._judge = routes, routes.ends, judge
        self._roles = {NAMES[side]: end for side, end in self._ends.items()} | {TIMES: times}
        if minutes := _minutes_after(routes, times):
            self._roles[MINUTES] = minutes
        others = [each for each in routes.columns if each not in self._roles.values()]
        self._signs = [each for each in others if each.cells.holds_relations()]
        self._free = [
            at for at in others if at in routes.value_columns or words.is_field(at.heading)
        ]

    def edge(self, side: Side) -> Edge:
        end = self._ends[side]
        edge = Edge(firsts=self._routes.firsts(side), is_foreign=not end.topics)
        for column in self._free:
            is_field = words.is_field(column.heading)
            if is_field and self._is_field_of(column, side):
                edge.fields.append((column.heading, column.cells))
            elif not is_field and (evidence := self._as_amounts(column, side)):
                edge.claim(column.cells, column.heading, *evidence)
        return edge

    def _is_field_of(self, column: RouteColumn, side: Side) -> bool:
        """Vehicles and positions may go with each route. Due times that differ must be reported."""
        may_vary = column.topics & {Topic.VEHICLE, Topic.POSITION}
        is_other = column.end is END_TOPICS[side.other] and words.field_headed(
            column.heading, side.other
        )
        return not is_other and (not may_vary or self._routes.follows(column, side))

    def _as_amounts(self, column: RouteColumn, side: Side) -> list[Evidence]:
        """Nothing if the column cannot be that side's amounts."""
        routes, topics, said = self._routes, column.topics, said_by(column.heading, side)
        follows, is_own = routes.follows(column, side), column.end is END_TOPICS[side]
        if said == HEADED and not topics & NOT_AMOUNTS:
            return [HEADED, Evidence(follows + (Topic.TOTAL in topics))]
        if (
            not follows
            or column.is_index
            or topics - {Topic.AMOUNT, Topic.CAPACITY, END_TOPICS[side]}
        ):
            return []
        if Topic.CAPACITY in topics and not is_own:  # a route's, unless only the supply is missing
            has_demand = any(Topic.DEMAND in each.topics for each in self._free)
            return [said] if side is Side.SOURCES and has_demand else []
        is_only = (
            not routes.follows(column, side.other)
            and len(routes.firsts(side)) < column.cells.height
        )
        if said.weight:
            return [said] if is_own or is_only else []
        # `from_cat` tells of the place, and 1, 2, 3 numbers it.
        is_id = is_own or ids.counts_up(column.cells[routes.firsts(side), :], least=2)
        return [said] if is_only and not is_id else []

    def take_amounts_in_rows(self) -> bool:
        """Both sides' amounts may be in one column, in rows that name only one end."""
        shared = [each for each in self._free if self._is_for_amount_rows(each)]
        is_headed = any(each.topics & {*SIDE_TOPICS.values()} for each in self._free)
        has_rows = all(map(self._names_amounts, Side)) or all(map(self._lists_each_alone, Side))
        if has_rows and not (shared or is_headed):
            shared = [self._roles[TIMES]]
        if len(shared) == 1:
            self._roles |= dict.fromkeys(AMOUNTS.values(), shared[0])
        return len(shared) == 1

    def finish(self, layout: Layout) -> Layout:
        """The layout with the other tables and the relations."""
        roles, judge = self._roles, self._judge
        for role, area in layout.areas.items():
            roles.update((role, each) for each in self._free if area.overlaps(each.cells.area))
        free = [each for each in self._free if each not in roles.values()]
        free = [
            at
            for at in free
            if not any(judge.is_chosen(role, at.cells.area) for role in judge.chosen)
        ]
        for role, (topic, never) in _TABLES.items():
            found = [each for each in free if topic in each.topics and not each.topics & never]
            if found and roles[TIMES].topics & MEASURES != {topic}:
                roles[role] = max(found, key=lambda each: Topic.TOTAL in each.topics)
                free.remove(roles[role])
        for sign in self._signs:
            if self._is_for_amount_rows(sign):
                roles |= dict.fromkeys(RELATIONS.values(), sign)
            elif (owner := self._side_of_sign(sign)) is not None:
                roles.setdefault(RELATIONS[owner], sign)
        rows, headed = layout.areas[TIMES].rows, layout.headed_relations
        areas = {role: replace(each.cells.area, rows=rows) for role, each in roles.items()}
        headed = {side: headed[side] for side in headed if RELATIONS[side] not in roles}
        return replace(layout, areas={**areas, **layout.areas}, headed_relations=headed)

    def _is_for_amount_rows(self, column: RouteColumn) -> bool:
        """Whether the column is filled only in rows that name one end, and for both sides."""
        filled = column.cells.filled[:, 0]
        source, destination = (end.cells.filled[filled, 0] for end in self._ends.values())
        return bool((source != destination).all() and source.any() and destination.any())

    def _names_amounts(self, side: Side) -> bool:
        """Whether "Supply" is among the destinations, say, as in a table that was unpivoted."""
        cells = self._ends[side.other].cells
        return bool(heads_amounts(cells.sheet, cells.rows, int(cells.columns[0]), side).any())

    def _lists_each_alone(self, side: Side) -> bool:
        """Whether each line of the routes has one more row, where the other end is blank."""
        own, has_other = self._ends[side], self._ends[side.other].cells.filled[:, 0]
        routed = np.unique(own.keys[own.cells.filled[:, 0] & has_other])
        return routed.size > 0 and np.array_equal(np.sort(own.keys[~has_other]), routed)

    def _side_of_sign(self, sign: RouteColumn) -> Side | None:
        for side in Side:
            if sign.topics & {SIDE_TOPICS[side], END_TOPICS[side]}:
                return side
        open_sides = [side for side in Side if RELATIONS[side] not in self._roles]
        fitting = [side for side in open_sides if self._routes.follows(sign, side)] or open_sides

        def distance(side: Side) -> float:
            amounts = self._roles.get(AMOUNTS[side], self._ends[side])
            return abs(amounts.position - sign.position - 0.25)  # a sign stands before its amount

        return min(fitting, key=distance, default=None)
