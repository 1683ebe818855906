"""Cutting a sheet into the blocks that a reader would see as separate tables.

A blank row or column is not enough, since people leave those inside tables too. A new block
starts where new names or headings do.
"""

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from tmtp_desktop.formats.layouts import ids
from tmtp_desktop.formats.layouts.block import Block
from tmtp_desktop.formats.sheets.sheet import Kind
from tmtp_desktop.model.arrays import Bools

_MOST_BLOCKS = 300
_MOST_CANDIDATES = 3000
_DEEPEST = 6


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
    if not (left.filled.any(axis=1) & right.numeric[:, 0]).any():
        return True
    is_far = right.columns[0] - left.columns[left.filled.any(axis=0)][-1] > 2
    return right.width > 2 and (
        ids.counts_up(first) or (is_far and not right.filled[right.rows_with_numbers.argmax(), 0])
    )


def _row_cuts(region: Block) -> list[int]:
    """Before a heading that follows values, and around a short line that stands apart."""
    counts = region.numbers_in_rows
    text, after_gap = region.having(Kind.TEXT), np.diff(region.rows, prepend=-1) > 1
    has_values = region.numbers_in_columns >= np.maximum(1, text[counts > 0].sum(axis=0))
    headings = text[:, has_values].sum(axis=1)
    is_sign_row = region.having(Kind.RELATION).sum(axis=1) > headings
    is_lone = np.count_nonzero(region.filled, axis=1) == 1
    is_text_row = (counts == 0) & (text.any(axis=1) | is_lone) & ~is_sign_row
    candidates = (is_text_row & ((headings > 1) | is_lone)) | (after_gap & ~is_sign_row)
    valued_before = np.concatenate(([0], np.cumsum(counts > 0)))
    cuts = [0]
    for row in np.flatnonzero(candidates)[:_MOST_CANDIDATES].tolist():
        seen = valued_before[row] - valued_before[cuts[-1]]
        if not seen or region.row(row).holds_relations():
            continue
        above, below = region[cuts[-1] : row, :], region[row:, :]
        if not is_text_row[row]:
            is_cut = _starts_anew(above, below) or (
                seen > 1 and counts[row] > 2 and _is_header(below[:1, :], has_values)
            )
        elif is_lone[row] and _is_header(below[1:2, :], has_values):
            is_cut = True
        elif headings[row] and _repeats_header(above, below):
            is_cut = False
        elif headings[row]:
            # One row of amounts may stand above the names.
            amounts_first = seen == 1 and counts[row - 1] >= headings[row] - 1 > 0
            distinct = len(set(below[:1, has_values].texts()) - {""})
            is_cut = (after_gap[row] or distinct > 1) and not (
                amounts_first and not text[row - 1, has_values].any() and _same_reach(region, row)
            )
        else:
            is_cut = after_gap[row] and not _names_a_line(above, below)
        if is_cut:
            cuts.append(row)
    return cuts[1:]


def _is_header(row: Block, has_values: Bools) -> bool:
    """Whether a row names or numbers the columns of values."""
    cells = row[:, has_values]
    if not cells.numeric.any():
        return bool(cells.having(Kind.TEXT).sum() > 1) and not cells.holds_relations()
    return not row.numeric[0, 0] and ids.counts_up(cells) and not row[:, ~has_values].filled.any()


def _repeats_header(above: Block, below: Block) -> bool:
    """Whether the header comes again, as at a page break, with new lines under it."""
    header = below[:1, 1:50].texts()
    start = range(min(above.height, 10))
    if below.height < 2 or not any(above[[row], 1:50].texts() == header for row in start):
        return False
    is_finished = (
        above.filled[-1].sum() < above.filled[-2:].sum(axis=1).max() and not above.filled[-1, -1]
    )
    return not is_finished and below.text(1, 0) not in ("", *above[:200, :1].texts())


def _same_reach(region: Block, row: int) -> bool:
    return bool(
        np.flatnonzero(region.filled[row])[-1] == np.flatnonzero(region.filled[row - 1])[-1]
    )


def _starts_anew(above: Block, below: Block) -> bool:
    """Whether a row of values after a blank row is something else than the table's next row."""
    last, first = above[-1:, :], below[:1, :]
    count, last_count = int(first.numeric.sum()), int(last.numeric.sum())
    if first.filled.sum() <= 2 and count == 1 and last_count > 1:
        recent = above[-4:, :]
        is_remark = first.filled[0, : last.numeric[0].argmax() + 1].sum() == 2 or last_count > 2
        return bool(is_remark and np.diff(recent.rows, prepend=-1).min() == 1)
    if above.height <= 4 and above.filled.sum(axis=1).max() <= 2 and count >= 3:
        return not above.having(Kind.TEXT).all(axis=0).any() or first.having(Kind.TEXT).sum() < 1
    # A table whose columns are numbered starts with the same numbers as the one before it.
    top = above[:20, :].rows_with_numbers.argmax()
    shared = np.flatnonzero(above[top : top + 1, :].numeric[0])[:20]
    return bool(
        len(shared) > 1
        and above.height - top > 2
        and count == above[top : top + 1, :].numeric.sum()
        and above[top : top + 1, shared].texts() == first[:, shared].texts()
        and (np.diff(first[:, shared].values()) > 0).all()
        and np.diff(above.rows[top:]).min() == 1
    )


def _names_a_line(above: Block, below: Block) -> bool:
    """Whether a lone text after a blank row is a line without routes, or a group of new lines."""
    column = int(below[:1, :].filled[0].argmax())
    if below.text(0, column) in above[:3, :2000].texts()[1:] and below.height == 1:
        return True
    if below.height == 1 or not below[1:2, :].numeric.any():
        return False
    name = below.text(1, column)
    is_name = below.kinds[1, column] == Kind.TEXT
    return bool(is_name) and name not in above[:200, [column]].texts()
