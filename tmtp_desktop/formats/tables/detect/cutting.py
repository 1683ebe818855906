"""Cutting a sheet into the blocks that a reader would see as separate tables.

A blank row or column is not enough, since people leave those inside tables too. A new block
starts where new names or headings do.
"""

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.row_cuts import row_cuts

_MOST_BLOCKS = 300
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
    elif depth and (cuts := row_cuts(region)):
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
