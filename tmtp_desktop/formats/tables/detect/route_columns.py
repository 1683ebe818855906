"""What the other columns of a list of routes hold."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from tmtp_desktop.formats.choices import Answer, Choices
from tmtp_desktop.formats.numbers import UNIT_WORDS
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Candidate, Evidence, Judge
from tmtp_desktop.formats.tables.detect.claims import (
    HEADED,
    QUANTITY,
    Claim,
    Edge,
    with_amounts,
    with_fields,
)
from tmtp_desktop.formats.tables.detect.route_ends import Column, RouteList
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
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import listed, quoted

_MEDIAN = re.compile("p0?50|median", re.IGNORECASE)
_IRRELEVANT = {Topic.POSITION, Topic.LABEL, Topic.MOMENT, Topic.SHIPPED, Topic.DISTANCE}
_UNIT_RATIOS = (1, 24, 60, 1000, 3600, 1.609)


@dataclass(eq=False)
class TimeColumn(Candidate):
    routes: RouteList
    column: Column
    subject: Topic | None

    @property
    def block(self) -> Block:
        return self.routes.block

    @property
    def doubt(self) -> str:
        return self.routes.doubt

    @property
    def size(self) -> int:
        return self.cells.height

    @property
    def has_amounts(self) -> bool:
        return any(Topic.DEMAND in each.topics for each in self.routes.columns)


def time_columns(routes: RouteList, judge: Judge) -> list[TimeColumn]:
    """The columns that could be the times, each with what its heading and its values say."""
    found: list[TimeColumn] = []
    for column in _value_columns(routes):
        heading, topics = column.heading, column.topics
        is_clock = not topics and (
            words.time_unit(heading) or ":" in "".join(column.cells[:9, :].texts())
        )
        subject = next(
            (each for each in (Topic.TIME, Topic.DISTANCE, Topic.COST) if each in topics), None
        )
        subject = Topic.TIME if is_clock else subject
        is_other = (topics and not subject) or Topic.MOMENT in topics or words.is_field(heading)
        is_copy = any(_converts(column, each.column) for each in found if each.subject is subject)
        if (is_other or is_copy or _is_index(column)) and not judge.is_chosen(
            TIMES, column.cells.area
        ):
            continue
        is_time = subject is Topic.TIME
        evidence = {
            Evidence(8, "headed as a time"): is_time,
            Evidence(4, "a distance"): subject is Topic.DISTANCE,
            Evidence(3.5): subject is None,
            Evidence(3, "a cost"): subject is Topic.COST,
            Evidence(1): is_time and words.is_journey(heading),
            Evidence(2, "a total or a median"): Topic.TOTAL in topics
            or bool(_MEDIAN.search(heading)),
            Evidence(-4.5, "not time on the way"): words.is_handling(heading),
            Evidence(-3, "the same for all routes of a place"): any(
                routes.follows(column, side) for side in Side
            ),
            Evidence(-3): subject is None and {*column.cells[:200, :].texts()} <= {"0", "1"},
            Evidence(-1): "text" in words.tokens(heading),
        }
        reasons = [each for each, holds in evidence.items() if holds]
        found.append(TimeColumn(column.cells, heading, reasons, True, routes, column, subject))
    minutes = [_minutes_after(routes, each.column) for each in found]
    return [each for each in found if each.column not in minutes]


def _converts(column: Column, other: Column) -> bool:
    """Whether two columns give the same measure, in one unit or two."""
    ours, theirs = (each.cells[:200, :].values() for each in (column, other))
    ours, theirs = sorted((ours, theirs), key=np.nansum)
    is_told = words.time_unit(column.heading) or Topic.DISTANCE in column.topics
    ratios = _UNIT_RATIOS if is_told else (1,)
    return any(
        np.allclose(theirs / at, ours, 0.01, 0.5 * (at > 1), equal_nan=True) for at in ratios
    )


def _minutes_after(routes: RouteList, hours: Column) -> Column | None:
    """The minutes that go with a column of whole hours."""
    minutes = dict(pairwise(routes.columns)).get(hours)
    if minutes is None or [words.time_unit(each.heading) for each in (hours, minutes)] != [
        "h",
        "min",
    ]:
        return None
    stems = [
        {word for word in words.tokens(each.heading) if word not in UNIT_WORDS}
        for each in (hours, minutes)
    ]
    whole, rest = (np.nan_to_num(each.cells.values()) for each in (hours, minutes))
    is_split = not (whole % 1).any() and rest.max() < 60 and (stems[0] == stems[1] or not stems[1])
    return minutes if is_split else None


def route_layout(
    times: TimeColumn, following: Sequence[Block], lists: Mapping[Side, list[Claim]], judge: Judge
) -> Layout:
    """The list may go on in the `following` blocks, and `lists` of amounts may stand apart."""
    routes = times.routes
    rows, skipped = _rows(routes, following)
    is_time = times.subject in (Topic.TIME, None)
    titles = [times.heading, *routes.block[: routes.top, :1].texts()[::-1]] * is_time
    columns = _Columns(routes, times.column, judge)
    edges = {side: columns.edge(side) for side in Side}
    layout = Layout(
        Arrangement.ROUTE_LIST,
        {TIMES: Area.covering(routes.block.sheet_index, rows, times.cells.columns)},
        time_unit=next(filter(None, map(words.time_unit, titles)), ""),
        has_short_clock=any(map(words.says_short_clock, titles)),
        skipped_rows=frozenset(skipped),
    )
    for side, edge in edges.items():
        layout = with_fields(layout, side, edge, by_name=False, is_column=True)
    if not columns.take_amounts_in_rows():
        layout = with_amounts(
            layout, {side: edges[side].claims + lists[side] for side in Side}, judge
        )
    return columns.finish(layout)


def check_zeros(times: TimeColumn, choices: Choices) -> None:
    """Routing tools write 0 s and 0 m for two places that they cannot join."""
    ends, is_zero = times.routes.ends.values(), times.cells.values()[:, 0] == 0
    others = (each for each in _value_columns(times.routes) if each is not times.column)
    distance = next((each for each in others if Topic.DISTANCE in each.topics), None)
    if choices.zero or choices.no_route or distance is None or not is_zero.any():
        return
    for row in np.flatnonzero(is_zero & (distance.cells.values()[:, 0] == 0))[:5000].tolist():
        source, destination = (end.cells.text(row, 0) for end in ends)
        if source != destination:
            raise times.cells.sheet.error(
                *times.cells.cell(row, 0),
                f"from {quoted(source)} to {quoted(destination)} the time and the distance are 0, "
                "which routing tools write when they find no route. What does 0 mean here?",
                Answer("No route", {"zero": "no-route"}),
                Answer("The places are side by side", {"zero": "time"}),
            )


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

    def __init__(self, routes: RouteList, times: Column, judge: Judge) -> None:
        self._routes, self._ends = routes, routes.ends
        self._roles = {NAMES[side]: end for side, end in self._ends.items()} | {TIMES: times}
        if minutes := _minutes_after(routes, times):
            self._roles[MINUTES] = minutes
        others = [each for each in routes.columns if each not in self._roles.values()]
        self._signs = [each for each in others if each.cells.holds_relations()]
        self._free = [
            each
            for each in others
            if each in _value_columns(routes) or words.is_field(each.heading)
        ]
        self._chosen = {
            role: each
            for role in judge.chosen
            for each in self._free
            if judge.is_chosen(role, each.cells.area)
        }

    def edge(self, side: Side) -> Edge:
        edge, end = Edge(), self._ends[side]
        has_demand = any(Topic.DEMAND in each.topics for each in self._free)
        for column in self._free:
            heading, topics, follows = (
                column.heading,
                column.topics,
                self._routes.follows(column, side),
            )
            is_own = column.end is END_TOPICS[side]
            is_only = (
                follows
                and not self._routes.follows(column, side.other)
                and end.distinct < end.cells.height
            )
            if words.is_field(heading) and not words.is_bound(heading):
                edge.fields += [(heading, column.cells)] * (follows and (is_own or not column.end))
                continue
            if SIDE_TOPICS[side] in topics and not topics & NOT_AMOUNTS:
                evidence = [HEADED, Evidence(follows + (Topic.TOTAL in topics))]
            elif (
                not follows
                or topics - {Topic.AMOUNT, Topic.CAPACITY, END_TOPICS[side]}
                or _is_index(column)
            ):
                continue
            elif Topic.CAPACITY in topics and not is_own:
                evidence = [QUANTITY] if side is Side.SOURCES and has_demand else [Evidence(-1)]
            elif topics & {Topic.AMOUNT, Topic.CAPACITY} or words.mentions_goods(heading):
                evidence = [QUANTITY if is_own or is_only else Evidence(-1)]
            else:  # `from_cat` tells of the place, and 1, 2, 3 numbers it
                is_id = is_own or ids.counts_up(self._routes.one_each(column, side), least=2)
                evidence = [Evidence(-1 if is_id or not is_only else 0)]
            claim = _ColumnClaim(
                column.cells,
                heading,
                evidence,
                True,
                edge,
                each=self._routes.one_each(column, side),
            )
            claim.is_foreign = not (end.topics and heading) or words.hints_at_amounts(heading)
            edge.claims.append(claim)
        return edge

    def take_amounts_in_rows(self) -> bool:
        """Both sides' amounts may be in one column, in rows that name only one end."""
        shared = [each for each in self._free if self._is_for_amount_rows(each)]
        if all(map(self._names_amounts, Side)) or all(map(self._lists_each_alone, Side)):
            shared = shared or [self._roles[TIMES]] * (
                not any(each.topics & {*SIDE_TOPICS.values()} for each in self._free)
            )
        if len(shared) == 1:
            self._roles |= dict.fromkeys(AMOUNTS.values(), shared[0])
        return len(shared) == 1

    def finish(self, layout: Layout) -> Layout:
        """The layout with the other tables and the relations."""
        roles, span = self._roles, layout.areas[TIMES].rows
        for role, area in layout.areas.items():
            roles.update((role, each) for each in self._free if area.overlaps(each.cells.area))
        is_cost = roles[TIMES].topics & MEASURES == {Topic.COST}
        for role, topic, but in (
            (COSTS, Topic.COST, {Topic.COST} if is_cost else {Topic.DISTANCE}),
            (CAPACITIES, Topic.CAPACITY, {Topic.VEHICLE}),
            (PLAN, Topic.PLAN, set()),
        ):
            found = [
                each
                for each in self._unused()
                if topic in each.topics and not each.topics & {Topic.TIME, *but}
            ]
            if found:
                roles[role] = max(found, key=lambda each: Topic.TOTAL in each.topics)
        for sign in self._signs:
            if self._is_for_amount_rows(sign):
                roles |= dict.fromkeys(RELATIONS.values(), sign)
            elif (owner := self._side_of_sign(sign)) is not None:
                roles.setdefault(RELATIONS[owner], sign)
        areas = {role: replace(each.cells.area, rows=span) for role, each in roles.items()}
        headed = {
            side: each
            for side, each in layout.headed_relations.items()
            if RELATIONS[side] not in roles
        }
        layout = replace(layout, areas=areas | {**layout.areas}, headed_relations=headed)
        unused = [
            each.name
            for each in self._unused()
            if not (each.topics & _IRRELEVANT or _is_index(each))
        ]
        return layout.with_notices(f"Left out {listed(unused)}.") if unused else layout

    def _unused(self) -> list[Column]:
        return [
            each
            for each in self._free
            if each not in (*self._roles.values(), *self._chosen.values())
        ]

    def _is_for_amount_rows(self, column: Column) -> bool:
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

    def _side_of_sign(self, sign: Column) -> Side | None:
        for side in Side:
            if sign.topics & {SIDE_TOPICS[side], END_TOPICS[side]}:
                return side
        open_sides = [side for side in Side if RELATIONS[side] not in self._roles]
        fitting = [side for side in open_sides if self._routes.follows(sign, side)] or open_sides

        def distance(side: Side) -> float:
            amounts = self._roles.get(AMOUNTS[side], self._ends[side])
            return abs(amounts.position - sign.position - 0.25)  # a sign stands before its amount

        return min(fitting, key=distance, default=None)


@dataclass(eq=False, kw_only=True)
class _ColumnClaim(Claim):
    each: Block
    """One cell for each line."""

    @property
    def total(self) -> float:
        return float(np.nansum(self.each.values()))


def _value_columns(routes: RouteList) -> list[Column]:
    """Texts count under a heading that promises numbers, so that the reader reports them."""
    return [
        each
        for each in routes.columns
        if each not in routes.ends.values()
        and each.cells.filled.any()
        and not each.cells.holds_relations()
        if not each.is_text
        or (
            words.sole_topics(each.heading) & {Topic.TIME, Topic.SUPPLY, Topic.DEMAND}
            and Topic.LABEL not in each.topics
        )
    ]


def _is_index(column: Column) -> bool:
    """Whether the column numbers the rows."""
    return column.position == 0 and "".join(column.cells[:3, :].texts()) in ("012", "123")
