"""Text that heads its supply and its demand, and gives the times as bare rows of numbers.

Its headings stand above or below the first column of times, which looks like a column of names.
"""

import numpy as np

from tmtp_desktop.formats.choices import Answer, Question
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Judge, choosing
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.roles import DEMAND, NAMES, SUPPLY, TIMES
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.formats.values import numbers
from tmtp_desktop.model.arrays import Bools, Ints
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted

_MOST_ROWS_WITH_WORDS = 30


def headed_parts_layout(sheet: Block, judge: Judge) -> Layout | None:
    """None for any other layout. Raises `InputError` if the times do not fit the amounts."""
    rows = _Rows(sheet.without_blank_lines())
    if len(rows.worded) > _MOST_ROWS_WITH_WORDS:
        return None
    found = [rows.amounts(side) for side in Side]
    if found[1].size == 1 and not found[0].size and len(rows.worded) == 1:
        return _above_demand(rows, found[1], judge)
    if not all(each.size for each in found) or not rows.has_signs_only_in_headings():
        return None
    supply, demand = map(rows.values, found)
    shape = height, width = supply.kinds.size, demand.kinds.size
    rest = np.setdiff1d(np.flatnonzero(rows.counts), np.concatenate(found))
    while rest.size and rows.gives_size(rest[0], shape) and len(rest) > height:
        rest = rest[1:]
    if not rest.size or np.isin(rest, rows.worded).any() or rest[-1] - rest[0] >= len(rest):
        return None
    times = rows.values(rest)
    if times.columns[0] != rows.block.columns[0] or times.width > width:
        return None  # the first column can be names after all
    rows.refuse_misfit(rest, height, width)
    parts = {TIMES: times, SUPPLY: supply, DEMAND: demand}
    if names := rows.names_above(rest[0], times):
        parts[NAMES[Side.DESTINATIONS]] = names
    for amounts in supply, demand:
        rows.refuse_lone_sign(amounts)
    titles = [rows.title(row) for row in rows.worded[::-1].tolist()]
    return Layout(
        areas={role: part.area for role, part in parts.items()},
        time_unit=next(filter(None, map(words.time_unit, titles)), ""),
        has_short_clock=any(map(words.says_short_clock, titles)),
        headed_relations={side: relation for side in Side if (relation := rows.relation(side))},
        notices=(f"Took {times.area} for the times, with no names before them.",),
    )


def _above_demand(rows: "_Rows", last: Ints, judge: Judge) -> Layout | None:
    """Rows with no names, and one number more than the demand: an id first, or the supply last."""
    demand, cells = rows.values(last), rows.values(np.arange(last[0]))
    if (
        not cells.width
        or cells.columns[0] != rows.block.columns[0]
        or not cells.numeric[:, 0].any()
    ):
        return None
    areas = {TIMES: cells[:, : demand.width].area, DEMAND: demand.area}
    if (
        cells.width != demand.width + 1
        or ids.counts_up(cells[:, :1], least=2)
        or not cells.filled[0, 0]
    ):
        return Layout(areas=areas) if cells.width == demand.width else None
    layout = Layout(areas={**areas, SUPPLY: cells[:, -1:].area})
    if np.isclose(np.nansum(cells[:, -1:].values()), np.nansum(demand.values())):
        return layout
    if TIMES in judge.chosen:
        return layout if judge.area(TIMES, layout.sheet) == areas[TIMES] else None
    answers = {"The last is the supply": areas[TIMES], "The first is a name": cells[:, 1:].area}
    raise Question(
        "Each row has one number more than the demand. Which is it?",
        [Answer(label, choosing({TIMES: str(area)})) for label, area in answers.items()],
    )


class _Rows:
    def __init__(self, block: Block) -> None:
        self.block = block
        is_text = block.having(Kind.TEXT)
        self._signs = block.having(Kind.RELATION)
        self._is_value: Bools = block.filled & ~is_text & ~self._signs
        self.counts = self._is_value.sum(axis=1)
        self.worded = np.flatnonzero(is_text.any(axis=1))

    def heading(self, row: int) -> str:
        return " ".join(self.block[[row], :20].words())

    def title(self, row: int) -> str:
        """The words with the signs, because the `(min)` of a unit looks like one."""
        return " ".join(self.block[[row], ~self._is_value[row]][:, :20].texts())

    def headed(self, side: Side) -> list[int]:
        topic = words.SIDE_TOPICS[side]
        rows = self.worded.tolist()
        return [row for row in rows if words.sole_topics(self.heading(row)) == {topic}]

    def amounts(self, side: Side) -> Ints:
        """The rows of a side's amounts: its heading's own, the next, or a column below it."""
        if len(headed := self.headed(side)) != 1:
            return np.arange(0)
        if self.counts[row := headed[0]]:
            return np.array([row])
        end = self.worded[self.worded > row].min(initial=self.block.height)
        below = np.arange(row + 1, end)
        is_single = np.logical_and.accumulate(self.counts[below] == 1)
        return below[is_single] if is_single.any() else below[:1]

    def has_signs_only_in_headings(self) -> bool:
        headed = [row for side in Side for row in self.headed(side)]
        headed += [row for row in self.worded.tolist() if words.time_unit(self.title(row))]
        return bool(self._signs[np.unique(headed)].any(axis=1).sum() == self._signs.sum())

    def relation(self, side: Side) -> Relation | None:
        """What the heading's words say, or the sign after them."""
        (row,) = self.headed(side)
        if self._signs[row].any():
            return numbers.parse_amount(self.block.text(row, int(self._signs[row].argmax())))[0]
        return words.headed_relation(self.heading(row))

    def values(self, rows: Ints) -> Block:
        return self.block[rows, np.flatnonzero(self._is_value[rows].any(axis=0))]

    def gives_size(self, row: int, shape: tuple[int, int]) -> bool:
        """As `3 4` or `sources = 3` does."""
        cells = self.block[[row], self.block.numeric[row]]
        return cells.width <= 2 and bool(np.isin(cells.values(), shape).all())

    def names_above(self, row: int, times: Block) -> Block | None:
        if row == 0 or self.counts[row - 1]:
            return None
        names = self.block[[row - 1], np.isin(self.block.columns, times.columns)]
        is_title = Topic.TIME in words.topics(self.heading(row - 1))
        return names if names.filled.all() and not is_title else None

    def refuse_misfit(self, rows: Ints, height: int, width: int) -> None:
        # Between spaces, a blank cell cannot be told from a missing one.
        is_short = (self.counts[rows] < width) & (self.block.sheet.separator == " ")
        if len(rows) != height or self.values(rows).width != width or is_short.any():
            raise self.block.sheet.error(
                *self.block.cell(rows[is_short.argmax()], 0),
                f"the amounts call for {counted(height, 'row')} of {counted(width, 'time')}, "
                "and the times do not fit. Write x where there is no route.",
            )

    def refuse_lone_sign(self, amounts: Block) -> None:
        """In `supply <= 20 30`, the sign may be meant for every amount or only for the first."""
        signed = amounts.having(Kind.SIGNED).ravel()
        is_lone = signed[0] and len(signed) > 1 and not signed[1:].any()
        if is_lone and self.block.sheet.separator == " " and amounts.text(0, 0)[:2] != "= ":
            raise self.block.sheet.error(
                *amounts.cell(0, 0), "only the first amount has a sign. Write one before each."
            )
