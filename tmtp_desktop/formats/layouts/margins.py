"""Telling the amounts, relations and totals at a table's edges from its times.

The surest sign is the notch: where a column of supply crosses a row of demand, nothing stands, or
a total. Signs and headings help where there is no notch.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tmtp_desktop.formats.layouts import words
from tmtp_desktop.formats.layouts.block import Block
from tmtp_desktop.formats.layouts.words import AMOUNT_TOPICS, Topic
from tmtp_desktop.formats.numbers import NumberFormat, natural_unit
from tmtp_desktop.formats.sheets.sheet import Kind

_MARGIN_TOPICS = AMOUNT_TOPICS | {Topic.TOTAL, Topic.SHIPPED, Topic.VEHICLE, Topic.RELATION}
_DEEPEST = 8
_ROWS_TO_ADD_UP = 30


@dataclass(frozen=True)
class Body:
    """A table's cells without its names. Each function takes a row or a column of the sheet."""

    cells: Block
    label_of: Callable[[int], str]
    heading_of: Callable[[int], str]

    @property
    def T(self) -> "Body":
        return Body(self.cells.T, self.heading_of, self.label_of)

    def heading(self, column: int) -> str:
        return self.heading_of(int(self.cells.columns[column]))

    def part(self, rows: slice, columns: slice) -> "Body":
        return replace(self, cells=self.cells[rows, columns])


@dataclass(frozen=True)
class Margins:
    core: Body
    is_guess: bool
    """Whether neither a heading nor a sign confirms that the edges are amounts."""


def split_margins(body: Body, *, may_guess: bool) -> Margins:
    """What is left of the body without its edges."""
    body = _without_grand_total(_without_grand_total(body.T).T)
    forwards, backwards = slice(None), slice(None, None, -1)
    ways = [
        (forwards, forwards),
        (backwards, backwards),
        (forwards, backwards),
        (backwards, forwards),
    ]
    for way in ways:
        seen = body.part(*way)
        height, width = _core_size(seen, is_usual=way is ways[0])
        if height < seen.cells.height and width < seen.cells.width:
            is_guess = not (_marked_depth(seen) or _marked_depth(seen.T))
            if is_guess and not may_guess:
                continue
            core = seen.part(slice(height), slice(width))
            for _ in range(2):
                core, seen = _without_far_edge(core, seen).T, seen.T
            return Margins(core.part(*way), is_guess)
    for _ in range(2):
        for _ in range(2):
            body = body.part(forwards, slice(body.cells.width - _marked_depth(body)))
            body = body.part(forwards, backwards)
        body = body.T
    return Margins(body, is_guess=False)


def _without_grand_total(body: Body) -> Body:
    """A last line that adds up all the others, amounts and all, would fill the notch."""
    rest, last = body.cells[:, :-1], body.cells[:, -1:]
    is_large = rest.width > 1 and rest.height + rest.width > 4 and rest.numeric[:, -1].any()
    if not is_large or words.sole_topics(body.heading(-1)) & AMOUNT_TOPICS:
        return body
    return replace(body, cells=rest) if last.numeric.all() and adds_up(rest, last) else body


def adds_up(values: Block, line: Block) -> bool:
    """Whether the column `line` holds the sums of the rows of `values`."""
    values, line = values[:_ROWS_TO_ADD_UP, :], line[:_ROWS_TO_ADD_UP, :]
    summed = line.numeric[:, 0]
    values, line = values[summed, :], line[summed, :]
    return (
        bool(values.kinds.size)
        and bool(summed.mean() > 0.5)
        and any(
            np.allclose(np.nansum(values.values(each), axis=1), line.values(each)[:, 0])
            for each in NumberFormat
        )
    )


def _is_marked(body: Body, column: int) -> bool:
    line, heading = body.cells.column(column), body.heading(column)
    topics = words.sole_topics(heading)
    if topics & {Topic.TIME, Topic.COST} and Topic.TOTAL not in topics:
        topics = set()  # a title such as "Shipping times" above the first column
    is_position = topics == {Topic.POSITION} and len(heading) > 1
    return (
        bool(topics & _MARGIN_TOPICS)
        or is_position
        or line.holds_relations()
        or line.holds_signed()
    )


def _is_stray(body: Body, column: int) -> bool:
    """A remark such as "Total cost, 1234" fills one cell, where a line of the table fills more."""
    counts = body.cells[:, : column + 1].numbers_in_columns if column else np.zeros(1)
    return bool(counts[-1] <= 1 and counts.max() >= 3 * counts[-1])


def _marked_depth(body: Body) -> int:
    """How many of the last columns are amounts or their like, going by signs and headings."""
    width, depth = body.cells.width, 0
    unexplained = False
    for column in range(width - 1, max(0, width - 1 - _DEEPEST), -1):
        if _is_marked(body, column):
            if not unexplained or body.cells.column(column).holds_relations():
                depth, unexplained = width - column, False
        elif not body.cells.column(column).filled.any():
            continue
        elif depth or not _is_stray(body, column):
            unexplained = True
        elif Topic.TOTAL in words.topics(body.heading(column)):
            depth = width - column
    return depth


def _core_size(body: Body, *, is_usual: bool) -> tuple[int, int]:
    """The size of the times, if the amounts are in the last columns and the last rows."""
    cells = body.cells
    height, width = cells.height - _marked_depth(body.T), cells.width - _marked_depth(body)
    if (height, width) == (cells.height, cells.width):
        height, width = _notch(body, is_usual=is_usual) or (height, width)
    elif height == cells.height:
        height = _reach(body.T, width)
    elif width == cells.width:
        width = _reach(body, height)
    if height == cells.height or width == cells.width:
        return height, width
    width = _settled(body, height, width)
    return _settled(body.T, width, height), width


def _reach(body: Body, height: int) -> int:
    """The width of the times, given that the rows from `height` on are amounts or their like."""
    cells = body.cells
    below = cells[height:, :]
    amounts = below[::-1, :].row(int(below.numbers_in_rows[::-1].argmax()))
    reach = int(np.flatnonzero(amounts.numeric[0]).max(initial=-1)) + 1
    if reach == cells.width > 1 and not adds_up(cells[:height, :].T, amounts.T):
        reach -= _is_total(cells[:height, -1:], amounts[:, :-1], amounts[:, -1:])
    if not max(0, cells.width - _DEEPEST) < reach < cells.width or _continues_names(body, reach):
        return cells.width
    if amounts.numeric[0, :reach].mean() <= 0.5:
        return cells.width
    return reach if cells[:height, reach:].numeric.all(axis=0).any() else cells.width


def _notch(body: Body, *, is_usual: bool) -> tuple[int, int] | None:
    cells = body.cells
    if min(cells.height, cells.width) < 2:
        return None
    last_row, last_column = cells[-1:, :].numeric[0], cells[:, -1:].numeric[:, 0]
    has_total = bool(last_row[-1])
    height, width = (int(np.append(each[:-1], False).argmin()) for each in (last_column, last_row))
    if not (height and width) or last_row[width:-1].any() or last_column[height:-1].any():
        return None
    if max(cells.height - height, cells.width - width) > 3:
        return None
    if _continues_names(body, width) or _continues_names(body.T, height):
        return None
    core, supply, demand = cells[:height, :width], cells[:height, -1:], cells[-1:, :width]
    totals = [np.nansum(each.values()) for each in (supply, demand)]
    is_mirrored = supply[:200, :].texts() == demand[:, :200].texts() and height > 1
    balances = bool(np.isclose(totals[0], totals[1])) and not is_mirrored
    corner = cells.text(-1, -1)
    if not balances and (_reads_as_times(supply, core) or _reads_as_times(demand, core)):
        return None
    if has_total:
        is_total = _is_total(supply, demand, cells[-1:, -1:]) and is_usual
        exceeds = (
            np.nanmax(core[:99, :99].values(), initial=0) < max(totals) and min(height, width) > 1
        )
        fits = (is_total and (balances or exceeds)) or (
            corner == "0" and balances and is_usual and exceeds
        )
    elif height == width and _lacks_diagonal(core):
        last = body.heading(-1).casefold()
        fits = last != body.T.heading(-1).casefold() or (balances and not last)
    elif corner:
        is_only_mark = corner in "-–—" and not core.having(Kind.NO_ROUTE).any()
        fits = balances or (
            is_usual and (is_only_mark or re.search(r"\d\D+\d", corner) is not None)
        )
    else:
        unnamed = not (body.heading(-1) or body.T.heading(-1))
        near = 2 * min(totals) >= max(totals)
        stands_out = _stands_out(body, core, supply) and _stands_out(body.T, core.T, demand.T)
        fits = is_usual or balances or stands_out or (unnamed and (near or bool(body.heading(0))))
    return (height, width) if fits else None


def _reads_as_times(line: Block, core: Block) -> bool:
    """Whether a line has durations, or has fractions as the times do."""
    sample = line[:50, :50]
    if any(map(natural_unit, sample.texts())):
        return True
    return all(
        (cells.values(each) % 1 > 0).mean() > 0.4
        for cells in (sample, core[:20, :20])
        for each in NumberFormat
    )


def _stands_out(body: Body, core: Block, line: Block) -> bool:
    """Whether the last column is unlike the others, in its size or in its heading."""
    breaks_series = core.width > 1 and _continues_names(body, 1)
    return breaks_series or bool(
        np.nanmin(line.values(), initial=np.inf) > np.nanmax(core[:99, :99].values(), initial=0)
    )


def _lacks_diagonal(core: Block) -> bool:
    return core.height > 1 and not core.numeric.diagonal().any()


def _is_total(first: Block, second: Block, corner: Block) -> bool:
    return any(
        np.isclose(np.nansum(line.values(each)), corner.values(each)[0, 0])
        for line in (first, second)
        for each in NumberFormat
    )


def _continues_names(body: Body, column: int) -> bool:
    return words.alike(body.heading(column), body.heading(column - 1))


def _settled(body: Body, height: int, width: int) -> int:
    """The width again, now that the rows of amounts are known."""
    cells = body.cells
    amounts = cells[height:, :].numeric
    has_amount = amounts[amounts[:, :width].sum(axis=1).argmax()]
    # A destination that happens to be called Total or Stock has a demand like the others.
    while (
        has_amount[width]
        and cells[:height, width + 1 :].numeric.any()
        and not has_amount[width + 1 :].all()
        and not adds_up(cells[:height, :width], cells[:height, [width]])
        and not cells[:height, [width]].holds_relations()
    ):
        width += 1
    # Sums of shipments and unused amounts, under headings that mean nothing to us, have none.
    for inner in range(width - 1, max(0, width - 3), -1):
        if not has_amount[inner] and adds_up(cells[:height, :inner], cells[:height, [inner]]):
            return inner
    return width


def _without_far_edge(core: Body, whole: Body) -> Body:
    """Coordinates or totals may stand on the other side, where the amounts have a gap."""
    backwards = core.part(slice(None), slice(None, None, -1))
    beyond = whole.cells[~np.isin(whole.cells.rows, core.cells.rows), :]
    gaps = beyond[:, np.isin(beyond.columns, core.cells.columns)].columns_with_numbers.argmax()
    return core.part(slice(None), slice(min(_marked_depth(backwards), gaps), None))
