"""Cutting a sheet into the blocks that a reader would see as separate tables.

A blank row or column is not enough, since people leave those inside tables too. A new block
starts where new names or headings do.
"""

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block

_MOST_BLOCKS = 300
_DEEPEST = 6
_MOST_CANDIDATES = 3000
_SAMPLE = 200


def blocks_of(region: Block) -> list[Block]:
    """The blocks, each with the titles above it, and without blank rows and columns."""
    return list(islice(_cut(region, _DEEPEST), _MOST_BLOCKS))


def _cut(region: Block, depth: int) -> Iterator[Block]:
    region = region.without_blank_lines()
    if not region.numeric.any():
        return
    if depth and (cuts := _column_cuts(region)):
        parts = [region[:, left:right] for left, right in pairwise([0, *cuts, None])]
    elif depth and (cuts := _row_cuts(region)):
        parts = [region[top:bottom, :] for top, bottom in pairwise([0, *cuts, None])]
    else:
        yield region
        return
    for part in parts:
        yield from _cut(part, depth - 1)


def _column_cuts(region: Block) -> list[int]:
    """After a blank column, where names or other rows begin. Titles may lie across the blank."""
    valued = np.flatnonzero(region.rows_with_numbers)
    body = region[max(0, valued[0] - 1) : valued[-1] + 1, :]
    used = np.flatnonzero(body.filled.any(axis=0))
    has_numbers = body.columns_with_numbers
    cuts = [0]
    for gap in np.flatnonzero(np.diff(region.columns[used]) > 1)[:_MOST_BLOCKS]:
        before, after = used[gap], used[gap + 1]
        if not (has_numbers[cuts[-1] : after].any() and has_numbers[after:].any()):
            continue
        if _is_another_table(body[:, cuts[-1] : after], body[:, after:]):
            cuts.append(int(before) + 1)
    return cuts[1:]


def _is_another_table(left: Block, right: Block) -> bool:
    first = right[:500, :1]
    valued = first[right[:500, :].rows_with_numbers, :]
    if first.holds_relations():
        return False
    if first.having(Kind.TEXT).sum() > first.numeric.sum():
        # Names that come back in the same rows are one more column of a list of routes.
        repeats = len(set(valued.texts())) < valued.height
        ends_alike = np.array_equal(left[-5:, :].rows_in_use, right[-5:, :].rows_in_use)
        return not (repeats and ends_alike and left.width + right.width < 12)
    if not (left.rows_in_use & right.numeric[:, 0]).any():
        return True
    is_far = right.columns[0] - left.columns[left.filled.any(axis=0)][-1] > 2
    has_blank_corner = not right.filled[right.rows_with_numbers.argmax(), 0]
    return right.width > 2 and (ids.counts_up(first) or (is_far and has_blank_corner))


def beside(block: Block, *read: Block | None) -> list[Block]:
    """What stands right of a table with no blank column between."""
    last = max(each.area.columns.stop for each in read if each)
    return blocks_of(block[:, block.columns >= last]) if block.columns[-1] > last else []


def _row_cuts(region: Block) -> list[int]:
    """The rows that start a new block: titles and headers after values, and remarks set apart."""
    rows, cuts = _Rows(region), [0]
    for row in rows.candidates():
        if rows.starts_block(cuts[-1], row):
            cuts.append(row)
    return cuts[1:]


class _Rows:
    """What each row looks like, worked out for all at once so that few need a closer look."""

    def __init__(self, region: Block) -> None:
        self._region, self._numbers = region, region.numbers_in_rows
        text, valued = region.having(Kind.TEXT), region.rows_with_numbers
        self._value_columns = region.numbers_in_columns >= np.maximum(1, text[valued].sum(axis=0))
        self._headings = text[:, self._value_columns].sum(axis=1)
        self._after_gap = np.diff(region.rows, prepend=-1) > 1
        self._is_lone = np.count_nonzero(region.filled, axis=1) == 1
        self._is_text = ~valued & (text.any(axis=1) | self._is_lone)
        # The header of a list of amounts has numbers under it where routes have names.
        names, numbers = (each[:, ~self._value_columns] for each in (text, region.numeric))
        self._heads_list = np.append((names[:-1] & numbers[1:]).any(axis=1), False)
        self._valued_before = np.concatenate(([0], np.cumsum(valued)))

    def candidates(self) -> list[int]:
        is_heading = self._is_text & ((self._headings > 1) | self._is_lone)
        is_heading |= self._is_text & self._heads_list & (self._headings == 0)
        return list(np.flatnonzero(is_heading | self._after_gap)[:_MOST_CANDIDATES].tolist())

    def starts_block(self, top: int, row: int) -> bool:
        """Whether `row` is no longer part of the block that starts at `top`."""
        valued = self._valued_before[row] - self._valued_before[top]
        above, below = self._region[top:row, :], self._region[row:, :]
        if not valued or below.row(0).holds_relations():
            return False
        if not self._is_text[row]:
            is_header = valued > 1 and self._numbers[row] > 2 and self._is_header(below[:1, :])
            return is_header or _starts_anew(above, below)
        if self._is_lone[row] and self._is_header(below[1:2, :]):
            return True
        if self._is_route_without_time(row):
            return bool(self._heads_list[row])
        if not self._headings[row]:
            return bool(self._after_gap[row]) and not _names_a_line(above, below)
        if _repeats_header(above, below) or (valued == 1 and self._is_under_amounts(row)):
            return False
        return bool(self._after_gap[row]) or len(set(below[:1, self._value_columns].words())) > 1

    def _is_header(self, row: Block) -> bool:
        """Whether a row names or numbers the columns of values."""
        cells = row[:, self._value_columns]
        if not cells.numeric.any():
            return bool(cells.having(Kind.TEXT).sum() > 1) and not cells.holds_relations()
        has_label = row.numeric[0, 0] or row[:, ~self._value_columns].filled.any()
        return not has_label and ids.counts_up(cells)

    def _is_route_without_time(self, row: int) -> bool:
        """Whether a row of texts has several names, just where the row before it has them."""
        before, own = self._region[row - 1 : row + 1, ~self._value_columns].having(Kind.TEXT)
        return bool(not self._headings[row] and own.sum() > 1 and (before == own).all())

    def _is_under_amounts(self, row: int) -> bool:
        """Whether the row before this header has a number above each of its names."""
        ends = [np.flatnonzero(self._region.filled[at])[-1] for at in (row - 1, row)]
        is_full = self._numbers[row - 1] >= self._headings[row] - 1 > 0
        return bool(is_full and ends[0] == ends[1] and not self._headings[row - 1])


def _repeats_header(above: Block, below: Block) -> bool:
    """Whether the header comes again, as at a page break, with new lines under it."""
    header, start = below[:1, 1:50].texts(), range(min(above.height, 10))
    if below.height < 2 or not any(above[[row], 1:50].texts() == header for row in start):
        return False
    last = above[-2:, :].filled
    ends_in_notch = last[0, -1] and not last[-1, -1]
    return not ends_in_notch and below.text(1, 0) not in ("", *above[:_SAMPLE, :1].texts())


def _starts_anew(above: Block, below: Block) -> bool:
    """Whether a row of values after a blank row is something else than the table's next row."""
    first = below[:1, :]
    if first.numeric.sum() == 1 and first.filled.sum() <= 2:
        return _is_remark(above[-4:, :], below[:2, :])
    if above.height <= 4 and above.filled.sum(axis=1).max() <= 2 and first.numeric.sum() > 2:
        # What stood above were settings such as "Week, 12", or the first rows of a sparse table.
        return not (above.having(Kind.TEXT).all(axis=0).any() and first.words())
    is_unnamed = (
        below.height > 1 and below[:2, :].rows_with_numbers.all() and not below[:2, :1].filled.any()
    )
    if is_unnamed and above[-2:, :1].having(Kind.TEXT).all() and below.numbers_in_rows[1] > 1:
        return True
    table = above[above[:20, :].rows_with_numbers.argmax() :, :]
    # Amounts may stand above the next table's ids.
    return any(_repeats_ids(table, below.row(at)) for at in range(min(2, below.height)))


def _is_remark(before: Block, after: Block) -> bool:
    """Whether a row with one number is a line such as "Total cost, 1234" under a table."""
    last, is_followed = before[-1:, :], after.height > 1 and np.diff(after.rows)[0] == 1
    if last.numeric.sum() < 2 or (is_followed and after.numbers_in_rows[1] > 1):
        return False
    is_at_left = after.filled[0, : last.numeric[0].argmax() + 1].sum() == 2
    is_gap_unusual = np.diff(before.rows, prepend=-1).min() == 1
    return bool(is_gap_unusual and (is_at_left or last.numeric.sum() > 2))


def _repeats_ids(table: Block, row: Block) -> bool:
    """Whether a row has the rising numbers that head the table before it."""
    top = table[:1, :]
    if table.height < 3 or not np.array_equal(top.numeric, row.numeric):
        return False
    ours, theirs = (each[:, top.numeric[0]][:, :20] for each in (top, row))
    if ours.width < 2 or ours.texts() != theirs.texts():
        return False
    return bool((np.diff(ours.values()) > 0).all() and np.diff(table.rows).min() == 1)


def _titles_amounts(text: str) -> bool:
    return not words.sole_topics(text).isdisjoint(words.SIDE_TOPICS.values())


def _names_a_line(above: Block, below: Block) -> bool:
    """Whether a lone text after a blank row is a line without routes, or a group of new lines."""
    column = int(below[:1, :].filled[0].argmax())
    if below.height > 1 and _titles_amounts(below.text(0, column)):
        return bool(below.numbers_in_rows[1] > 1)
    if below.height == 1:
        return below.text(0, column) in above[:3, :2000].texts()[1:]
    is_named = below.kinds[1, column] == Kind.TEXT and below[1:2, :].numeric.any()
    return bool(is_named) and below.text(1, column) not in above[:_SAMPLE, [column]].texts()
