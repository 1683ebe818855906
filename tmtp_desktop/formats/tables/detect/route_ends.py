"""Recognising a list of routes by the two columns that name their ends."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from tmtp_desktop.formats.choices import Answer, Question
from tmtp_desktop.formats.lists.columns import ListColumn
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import column_name
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Judge, choosing
from tmtp_desktop.formats.tables.layout import Arrangement
from tmtp_desktop.formats.tables.read.columns import distinct_cells
from tmtp_desktop.formats.tables.roles import NAMES
from tmtp_desktop.formats.tables.vocabulary import MEASURES, Topic
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.limits import MAX_LINES
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

_NOT_NAMES = MEASURES | {
    *(Topic.MOMENT, Topic.CAPACITY, Topic.PLAN, Topic.SHIPPED, Topic.SUPPLY, Topic.DEMAND),
    *(Topic.AMOUNT, Topic.RELATION, Topic.VEHICLE, Topic.POSITION),
}
_ENDS = {Topic.SUPPLY: Topic.SOURCE, Topic.DEMAND: Topic.DESTINATION}
_END_ORDER = {Topic.SOURCE: 0, None: 1, Topic.DESTINATION: 2}
_HEADED = 4
_NARROW = 6
_WIDEST = 40
_SAMPLE_ROWS = 150_000


class RouteColumn(ListColumn):
    """A column of a list of routes, judged by its first rows."""

    @property
    def name(self) -> str:
        letter = f"column {column_name(int(self.cells.columns[0]))}"
        return f"{letter} ({quoted(self.heading)})" if self.heading else letter

    @property
    def is_index(self) -> bool:
        """Whether it numbers the rows."""
        return self.position == 0 and "".join(self.cells[:3, :].texts()) in ("012", "123")

    @property
    def has_values(self) -> bool:
        """Texts count under a heading that promises numbers, so that the reader reports them."""
        promised = words.sole_topics(self.heading) & {Topic.TIME, Topic.SUPPLY, Topic.DEMAND}
        may_be_text = bool(promised) and Topic.LABEL not in self.topics
        is_filled = bool(self.cells.filled.any()) and not self.cells.holds_relations()
        return is_filled and (may_be_text or not self.is_text)

    @cached_property
    def keys(self) -> Ints:
        """A number for each different cell. A blank counts as the cell above it."""
        rows = np.maximum.accumulate(
            np.where(self.cells.filled[:, 0], self.cells.rows, self.cells.rows[0])
        )
        return distinct_cells(self.cells.sheet, rows, int(self.cells.columns[0]))[1]

    @property
    def distinct(self) -> int:
        return int(self.keys.max()) + 1

    @cached_property
    def is_text(self) -> bool:
        texts = self.cells.having(Kind.TEXT).sum()
        return bool(
            texts > self.cells.numeric.sum() and texts >= self.cells.having(Kind.RELATION).sum()
        )

    @cached_property
    def end(self) -> Topic | None:
        """The end of a route that the heading speaks of: a source in `from_id` or `Origin`."""
        if words.is_crossing(self.heading):
            return None
        topics = words.topics(self.heading)
        ends = [topic for topic in topics if topic in _ENDS.values()]
        if self.is_text or Topic.LABEL in topics:  # "Supply point", or demand_id
            ends += [_ENDS[topic] for topic in topics if topic in _ENDS]
        return ends[0] if ends else None

    @property
    def may_name(self) -> bool:
        if self.is_text:
            is_date = all(text[0].isdigit() for text in self.cells[:9, :].words())
            is_kind = Topic.KIND in self.topics or Topic.RELATION in self.topics
            return not (is_kind or (is_date and self.topics & _NOT_NAMES))
        if self.topics & _NOT_NAMES and not (self.end and Topic.LABEL in self.topics):
            return False
        sample = self.cells[:200, :]
        is_whole = all(
            text.replace("-", "", 1).isdecimal() and text[0] != "-"
            for text in sample[sample.numeric[:, 0], :].texts()
        )
        is_full = bool(self.cells.filled.all()) and not sample.having(Kind.RELATION).all()
        return bool(self.end) or (is_full and (is_whole or self.is_spelt_as_id))

    @property
    def is_spelt_as_id(self) -> bool:
        return self.is_text or ids.has_leading_zeros(self.cells) or Topic.LABEL in self.topics


@dataclass(frozen=True)
class RouteList:
    block: Block
    top: int
    """The first row of routes."""
    columns: list[RouteColumn]
    pairs: list["_Pair"]
    """The likeliest ends first, then any that could be as well."""

    @cached_property
    def ends(self) -> dict[Side, RouteColumn]:
        return self.pairs[0].ends

    @property
    def doubt(self) -> str:
        is_unique = all(
            end.distinct == end.cells.height > 2 and not end.end for end in self.ends.values()
        )
        return "no place comes twice, and none is headed from or to" if is_unique else ""

    @cached_property
    def value_columns(self) -> list[RouteColumn]:
        return [each for each in self.columns if each not in self.ends.values() and each.has_values]

    def names(self, side: Side) -> list[str]:
        cells = self.ends[side].cells[self.firsts(side)[:MAX_LINES], :]
        return [unguarded(text) for text in cells.texts() if text]

    def firsts(self, side: Side) -> Ints:
        """The first row of each line."""
        return np.asarray(np.unique(self.ends[side].keys, return_index=True)[1])

    def follows(self, column: RouteColumn, side: Side) -> bool:
        """Whether the column has one value for each line of that side."""
        end, filled = self.ends[side], column.cells.filled[:, 0]
        lines, values, one_each = end.keys[filled], column.keys[filled], np.empty(end.distinct)
        one_each[lines] = values
        return bool((one_each[lines] == values).all())

    def check_ends(self, judge: Judge) -> None:
        """Raises `Question` if other columns could be the ends as well."""
        answers = []
        for ends in (pair.ends.values() for pair in self.pairs):
            columns = (end.cells.area.written(judge.book, as_column=True) for end in ends)
            label = "From " + " to ".join(end.name for end in ends)
            answers.append(Answer(label, choosing(dict(zip(NAMES.values(), columns, strict=True)))))
        if len(answers) > 1:
            raise Question("Which columns name the two ends of a route?", answers)


def route_list_in(block: Block, judge: Judge) -> RouteList | None:
    """None unless the block looks like a list of routes, or the user says that it is one."""
    if not 3 <= block.width <= _WIDEST:
        return None
    header, top = _header(block)
    body = block[top : top + _SAMPLE_ROWS, :]
    body = body[np.count_nonzero(body.filled, axis=1) > 1, :]
    if (
        body.height > 1
        and any(map(words.is_total, body[-1:, :].words()))
        and not body.filled[-1].all()
    ):
        body = body[:-1, :]
    if not body.height:
        return None
    columns = [
        RouteColumn(body, at, "" if header is None else block.text(header, at))
        for at in range(block.width)
    ]
    chosen = [
        each
        for role in NAMES.values()
        for each in columns
        if judge.is_chosen(role, each.cells.area)
    ]
    insist = judge.arrangement is Arrangement.ROUTE_LIST
    naming = [each for each in columns if each.cells.filled.any() and each.may_name][:8]
    # Over a table, each heading would name the same measure: "Time to Ash", "Time to Elm".
    measures = [each for each in columns if not each.is_text and each.topics & MEASURES]
    measured = len(measures) == 1 or any(words.sole_topics(each.heading) for each in measures)
    if len(chosen) == 2 and (
        insist or all(judge.chosen[role][-1].isalpha() for role in NAMES.values())
    ):
        pair = _Pair(chosen[0], chosen[1], block.width, measured)
        pair.ends = dict(zip(Side, chosen, strict=True))
        return RouteList(block, top, columns, [pair])
    pairs = [
        _Pair(first, second, block.width, measured)
        for first, second in combinations(naming, 2)
        if any(each.cells.numeric.any() for each in columns if each not in (first, second))
    ]
    best = max(pairs, key=_Pair.merit, default=None)
    if best is None or not (insist or best.sureness()):
        return None
    # Goods and modes make new pairs too, but they mostly stand after the places.
    texts = [each for each in naming if each.is_text and each.distinct > 1][:2]
    first = next((each for each in pairs if [each.first, each.second] == texts), best)
    if first is best or best.sureness() == _HEADED or not first.sureness():
        return RouteList(block, top, columns, [best])
    is_series = words.alike(first.first.heading, first.second.heading)
    return RouteList(block, top, columns, [first] if is_series else [first, best])


def _header(block: Block) -> tuple[int | None, int]:
    start = block[:60, :]
    counts = start.filled.sum(axis=1)
    routes = np.flatnonzero(start.rows_with_numbers & (counts >= 3))
    first = int(routes[0]) if routes.size else start.height
    if not first:
        return None, 0
    # The first routes may lack a time, and so hold only text, as the header does.
    measuring = start[first:, :].columns_with_numbers
    headed = (start.having(Kind.TEXT)[:first] & measuring).any(axis=1) & (counts[:first] >= 3)
    if headed.any():
        header = int(np.argmax(np.where(headed, counts[:first], 0)))
        gives_units = header + 1 < first and not start.row(header + 1).words()
        return header, header + 1 + gives_units
    is_title = ((counts < 2) | start.rows_with_numbers)[:first]
    return None, int(np.flatnonzero(is_title).max(initial=-1)) + 1


class _Pair:
    """Two columns that may be the ends of routes.

    In a table each row has a name of its own. In a list the same names come back again and again,
    and only their pairs are new.
    """

    def __init__(self, first: RouteColumn, second: RouteColumn, width: int, measured: bool) -> None:
        self.first, self.second = self._both = first, second
        self._width, self._measured, self._rows = width, measured, first.cells.height
        self._pairs = len(np.unique(first.keys * second.distinct + second.keys))
        self._fewer, self._more = sorted((first.distinct, second.distinct))
        self._both_repeat = self._pairs > self._more
        self.ends = dict(
            zip(Side, sorted(self._both, key=lambda each: _END_ORDER[each.end]), strict=True)
        )
        self._texts = [each for each in self._both if each.is_text]

    def merit(self) -> tuple[int, ...]:
        """Among equally sure pairs: ids before ranks and amounts, and neighbours before others."""
        return (
            self.sureness(),
            self._pairs,
            not any("rank" in each.heading.lower() for each in self._both),
            sum(each.end is not None for each in self._both),
            sum(each.is_spelt_as_id for each in self._both),
            len(self._texts),
            -self._fewer * self._more,
            self.first.position - self.second.position,
        )

    def sureness(self) -> int:
        """0 if these are not the ends of routes."""
        is_bare_list = len(self._texts) == 2 and self._width == 3
        if self._are_headed_as_ends() and (
            self._both_repeat
            or self._measured
            or is_bare_list
            or len(self._texts) == 2 > self._more
        ):
            return _HEADED
        if not self._texts:
            is_list = self._measured or (self._width <= _NARROW and self._is_in_order())
            return int(self._both_repeat and self._pairs == self._rows and is_list)
        if (
            self._pairs
            < (0.9 if len(self._texts) == 1 else 0 if self._measured else 0.6) * self._rows
        ):
            return 0
        # One name given twice does not make a table a list.
        repeats_often = max(each.distinct for each in self._texts) <= 0.6 * self._rows
        if len(self._texts) == 1:
            is_list = repeats_often or self._measured
            return 2 * (self._both_repeat and is_list and bool(self._texts[0].cells.filled.all()))
        if self._both_repeat and (repeats_often or self._measured or self._width < _NARROW):
            return 3
        return int(self._measured or (is_bare_list and self._fewer < self._rows))

    def _are_headed_as_ends(self) -> bool:
        """As `from_id` and `to_id` are, and `Depot` and `Store A` above a table are not."""
        is_plain = all(each.is_text or words.sole_topics(each.heading) for each in self._both)
        return is_plain and {each.end for each in self._both} == {Topic.SOURCE, Topic.DESTINATION}

    def _is_in_order(self) -> bool:
        """Whether numbers run as a program writes routes, and as times would not by chance."""
        is_grouped = any(
            1 + np.count_nonzero(np.diff(each.keys)) == each.distinct <= self._rows / 2
            for each in self._both
        )
        share_of_pairs = self._pairs / (self._fewer * self._more)
        if self._rows >= 12:
            return is_grouped or share_of_pairs > 0.8
        return is_grouped and share_of_pairs >= 0.5 and self._rows >= 4
