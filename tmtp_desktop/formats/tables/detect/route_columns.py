"""What the other columns of a list of routes hold."""

import re
from collections.abc import Sequence
from itertools import product

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import column_name
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.route_ends import Column, RouteList
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Layout
from tmtp_desktop.formats.tables.read.routes import heads_amounts
from tmtp_desktop.formats.tables.roles import (
    AMOUNTS,
    CAPACITIES,
    COSTS,
    DEMAND,
    FIELDS,
    NAMES,
    PLAN,
    RELATIONS,
    SUPPLY,
    TIMES,
    Role,
)
from tmtp_desktop.formats.tables.vocabulary import MEASURES, NOT_AMOUNTS, SIDE_TOPICS, Topic
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.text import listed, quoted

_END_TOPICS = {Side.SOURCES: Topic.SOURCE, Side.DESTINATIONS: Topic.DESTINATION}
_MEDIAN = re.compile("p0?50|median", re.IGNORECASE)
_IRRELEVANT = {Topic.POSITION, Topic.LABEL, Topic.MOMENT, Topic.SHIPPED, Topic.DISTANCE}


def route_layout(routes: RouteList, following: Sequence[Block] = ()) -> Layout | None:
    """None if no column can be the times. The list may go on in the `following` blocks."""
    chooser = _Chooser(routes)
    if not chooser.choose():
        return None
    rows, skipped = _rows(routes, following)
    block, roles = routes.block, chooser.roles
    titles = [roles[TIMES].heading, *block[: routes.top, :1].texts()[::-1]]
    measures = roles[TIMES].topics & MEASURES
    is_time = Topic.TIME in measures or not measures
    headed = {
        side: relation
        for side in Side
        if AMOUNTS[side] in roles
        and RELATIONS[side] not in roles
        and (relation := words.headed_relation(roles[AMOUNTS[side]].heading))
    }
    return Layout(
        Arrangement.ROUTE_LIST,
        {
            role: Area.covering(block.sheet_index, rows, each.cells.columns)
            for role, each in roles.items()
        },
        time_unit=next(filter(None, map(words.time_unit, titles)), "") if is_time else "",
        has_short_clock=any(map(words.says_short_clock, titles)),
        skipped_rows=frozenset(skipped),
        headed_relations=headed,
        notices=tuple(chooser.notices),
    )


def _rows(routes: RouteList, following: Sequence[Block]) -> tuple[Ints, list[int]]:
    """The rows of routes, and those among them that are repeated headers, totals or remarks."""
    block, ends = routes.block, [routes.source.position, routes.destination.position]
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


class _Chooser:
    """Gives columns their roles: by their headings, and else by what their values depend on."""

    def __init__(self, routes: RouteList) -> None:
        self._ends = {Side.SOURCES: routes.source, Side.DESTINATIONS: routes.destination}
        self.roles = {NAMES[side]: column for side, column in self._ends.items()}
        self.notices: list[str] = []
        others = [each for each in routes.columns if each not in self._ends.values()]
        self._signs = [each for each in others if each.cells.holds_relations()]
        self._free = [each for each in others if each not in self._signs and _has_values(each)]

    def choose(self) -> bool:
        """False if no column can be the times."""
        for side, column in product(Side, self._free):
            field = words.field_headed(column.heading, side)
            if field and column in self._free and self._follows(column, side):
                self._take(FIELDS[side][field], [column])
        for side in Side:
            self._take(AMOUNTS[side], self._headed(SIDE_TOPICS[side], but=NOT_AMOUNTS))
        self._choose_shared_amounts()
        self._choose_times()
        if TIMES not in self.roles:
            return False
        if all(map(self._names_amounts, Side)) or all(map(self._lists_each_alone, Side)):
            self.roles = dict.fromkeys(AMOUNTS.values(), self.roles[TIMES]) | self.roles
        if self.roles[TIMES].topics & MEASURES != {Topic.COST}:
            self._take(COSTS, self._headed(Topic.COST, but={Topic.TIME, Topic.DISTANCE}))
        for side in (*Side, Side.SOURCES):  # one side's amounts are a clue to the other's
            self._choose_amounts(side)
        self._take(CAPACITIES, self._headed(Topic.CAPACITY, but={Topic.TIME, Topic.VEHICLE}))
        self._take(PLAN, self._headed(Topic.PLAN, but={Topic.TIME}))
        for sign in self._signs:
            if self._is_for_amount_rows(sign):
                self.roles |= dict.fromkeys(RELATIONS.values(), sign)
            elif (owner := self._side_of_sign(sign)) is not None:
                self.roles.setdefault(RELATIONS[owner], sign)
        unused = [each for each in self._free if not (each.topics & _IRRELEVANT or _is_index(each))]
        if unused:
            self.notices.append(f"Left out {listed([*map(_name, unused)])}.")
        return True

    def _take(self, role: Role, columns: Sequence[Column]) -> None:
        if columns and role not in self.roles:
            self.roles[role] = columns[0]
            self._free.remove(columns[0])

    def _headed(self, topic: Topic, but: set[Topic] | None = None) -> list[Column]:
        found = [
            each for each in self._free if topic in each.topics and not each.topics & (but or set())
        ]
        return sorted(found, key=lambda each: Topic.TOTAL not in each.topics)

    def _follows(self, column: Column, side: Side) -> bool:
        """Whether the column has one value for each line of that side."""
        end, filled = self._ends[side], column.cells.filled[:, 0]
        pairs = np.unique(end.keys[filled] * column.distinct + column.keys[filled])
        return len(pairs) == len(np.unique(end.keys[filled]))

    def _follows_an_end(self, column: Column) -> bool:
        return any(self._follows(column, side) for side in Side)

    def _is_for_amount_rows(self, column: Column) -> bool:
        """Whether the column is filled only in rows that name one end, and for both sides."""
        filled = column.cells.filled[:, 0]
        source, destination = (end.cells.filled[filled, 0] for end in self._ends.values())
        return bool((source != destination).all() and source.any() and destination.any())

    def _choose_shared_amounts(self) -> None:
        shared = [each for each in self._free if self._is_for_amount_rows(each)]
        if len(shared) == 1 and not self.roles.keys() & AMOUNTS.values():
            self._take(SUPPLY, shared)
            self.roles[DEMAND] = shared[0]

    def _names_amounts(self, side: Side) -> bool:
        """Whether "Supply" is among the destinations, say, as in a table that was unpivoted."""
        cells = self._ends[side.other].cells
        return bool(heads_amounts(cells.sheet, cells.rows, int(cells.columns[0]), side).any())

    def _lists_each_alone(self, side: Side) -> bool:
        """Whether each line of the routes has one more row, where the other end is blank."""
        own, has_other = self._ends[side], self._ends[side.other].cells.filled[:, 0]
        routed = np.unique(own.keys[own.cells.filled[:, 0] & has_other])
        return routed.size > 0 and np.array_equal(np.sort(own.keys[~has_other]), routed)

    def _choose_times(self) -> None:
        timed = self._headed(Topic.TIME, but={Topic.MOMENT})
        timed += [each for each in self._free if not each.topics and words.time_unit(each.heading)]
        plain = [
            each
            for each in self._free
            if not each.topics and each.cells.numeric.any() and not _is_index(each)
        ]
        # Times differ from route to route, where amounts and coordinates go with one end.
        plain.sort(key=self._follows_an_end)
        clocked = [each for each in plain if ":" in "".join(each.cells[:9, :].texts())]
        timed.sort(key=lambda each: (self._follows_an_end(each), not _MEDIAN.search(each.heading)))
        self._take(TIMES, timed or clocked)
        if TIMES not in self.roles:
            varying = [each for each in plain if not self._follows_an_end(each)]
            choices = self._headed(Topic.DISTANCE) or varying or self._headed(Topic.COST) or plain
            self._take(TIMES, choices)
            if choices and (choices[0].topics or len(varying) > 1):
                self.notices.append(
                    f"No column is headed as a time, so {_name(choices[0])} was read as the times."
                )
        elif len(timed) > 1:
            self.notices.append(f"Several columns hold times, and {_name(timed[0])} was read.")

    def _choose_amounts(self, side: Side) -> None:
        end = self._ends[side]
        if AMOUNTS[side] in self.roles:
            return
        following = [
            each
            for each in self._free
            if self._follows(each, side) and not each.topics & _IRRELEVANT
        ]
        only = [each for each in following if not self._follows(each, side.other)]
        general = {Topic.AMOUNT, Topic.CAPACITY}
        said = [
            each for each in following if each.topics & general and each.end is _END_TOPICS[side]
        ]
        if side is Side.SOURCES and DEMAND in self.roles:
            said += [each for each in following if Topic.CAPACITY in each.topics and not each.end]
        unknown = [
            each
            for each in only
            if each.topics <= {Topic.AMOUNT, _END_TOPICS[side]} and not _is_index(each)
        ]
        if not unknown and AMOUNTS[side.other] in self.roles:
            unknown = [each for each in following if not each.topics]
        guessed = unknown if len(unknown) == 1 and end.distinct < end.cells.height else []
        self._take(AMOUNTS[side], said or guessed)
        if AMOUNTS[side] in self.roles:
            self.notices.append(
                f"Took {_name(self.roles[AMOUNTS[side]])} for the {side.amount_noun}, because it "
                f"has one value for each {side.noun}."
            )

    def _side_of_sign(self, sign: Column) -> Side | None:
        for side in Side:
            if sign.topics & {SIDE_TOPICS[side], _END_TOPICS[side]}:
                return side
        open_sides = [side for side in Side if RELATIONS[side] not in self.roles]
        fitting = [side for side in open_sides if self._follows(sign, side)] or open_sides

        def distance(side: Side) -> float:
            amounts = self.roles.get(AMOUNTS[side], self._ends[side])
            return abs(amounts.position - sign.position - 0.25)  # a sign stands before its amount

        return min(fitting, key=distance, default=None)


def _has_values(column: Column) -> bool:
    """Texts count under a heading that promises numbers, so that the reader reports them."""
    promised = words.sole_topics(column.heading) & {Topic.TIME, Topic.SUPPLY, Topic.DEMAND}
    is_promised = bool(promised) and Topic.LABEL not in column.topics
    return bool(column.cells.filled.any()) and (is_promised or not column.is_text)


def _is_index(column: Column) -> bool:
    """Whether the column numbers the rows."""
    return column.position == 0 and column.cells[:3, :].texts() in (
        ["0", "1", "2"],
        ["1", "2", "3"],
    )


def _name(column: Column) -> str:
    letter = f"column {column_name(int(column.cells.columns[0]))}"
    return f"{letter} ({quoted(column.heading)})" if column.heading else letter
