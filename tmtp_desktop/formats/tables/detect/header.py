"""Finding the row that names a block's columns."""

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.vocabulary import Topic

MOST_TITLES = 60
_SAMPLE = 500


def header_row(values: Block, labels: Block | None) -> tuple[int | None, int]:
    """The row of names, if any, and the first row below it or below the titles.

    `values` are a block's columns of values, and `labels` its column of names.
    """
    start = values[:MOST_TITLES, :]
    width = int(start.columns_with_numbers.sum())
    is_wide = 2 * start.filled.sum(axis=1) > width
    wide = np.flatnonzero(is_wide & start.rows_with_numbers).tolist()
    first_valued = int(values.rows_with_numbers.argmax())
    first_wide = wide[0] if wide else first_valued
    # One row of amounts may stand above the names.
    named = _row_of_words(start[: wide[1] if len(wide) > 1 else None, :], first_wide, width)
    if named is not None:
        pair = start[named : named + 2, :]
        titles_numbers = (
            pair.height == 2
            and len(_names(pair.row(0))) < pair.filled[1].sum()
            and ids.counts_up(pair.row(1))
        )
        return named + titles_numbers, named + titles_numbers + 1
    if _is_numbered(values[first_wide:, :], labels and labels[first_wide:, :]):
        return first_wide, first_wide + 1
    # A line such as "Week, 12" is a title, unless the table's other rows are sparse too.
    is_dense = is_wide[first_wide:][start.rows_with_numbers[first_wide:]].all()
    return None, first_wide if is_dense else first_valued


def starts_early(block: Block, header: int, last: int) -> bool:
    """Whether the header has no cell above the names, as R writes it, and so ends too soon."""
    if block.filled[header, last] or not block.filled[header, :last].all():
        return False
    if words.sole_topics(block.text(header, last - 1)) & words.AMOUNT_TOPICS:
        return True
    # Else the last column may be amounts without a heading, which the notch would show.
    below = block[header + 1 :, :]
    has_notch = not below.filled[below.rows_with_numbers, last][-1:].all()
    return not has_notch and not words.is_corner(block.text(header, 0))


def _names(row: Block) -> set[str]:
    return set(row[:, :_SAMPLE].texts()) - {""}


def _row_of_words(start: Block, first_wide: int, width: int) -> int | None:
    """The row with the most different words, if they cover about half of the columns."""
    best, most = None, 0
    for row in range(start.height):
        line = start.row(row)
        names, numbers = _names(line), line.numeric.sum()
        is_past = row > first_wide
        if (numbers and is_past) or (best is not None and (numbers or is_past)):
            break
        are_letters = not numbers and all(map(str.isalpha, names))
        are_words = are_letters or line.having(Kind.TEXT).sum() > numbers
        covers = 2 * len(names) + (len(names) > 1) > min(width, _SAMPLE)
        if are_words and covers and len(names) >= most:
            best, most = row, len(names)
    return best


def _is_numbered(values: Block, labels: Block | None) -> bool:
    """Whether the first row, although it holds numbers, names the columns."""
    if values.height < 2:
        return False
    line, rest = values[:1, :], values[1:, :]
    corner = (labels or line).text(0, 0)
    if words.is_amounts_corner(corner) and not line[:, 1:].words():
        return ids.counts_up(line) or (labels is None and _has_codes_both_sides(values))
    if words.sole_topics(corner) & {Topic.SUPPLY, Topic.DEMAND} or line.having(Kind.SIGNED).any():
        return False
    has_words = any(text[0].isalpha() and text != corner for text in line[:, -_SAMPLE:].words())
    if has_words or ids.are_hyphenated(line[:, :-1]):
        return True
    if labels is None:
        return _numbers_both_sides(values)
    if not corner:
        # Demand above a column of supply leaves two cells of the corner blank.
        return bool(line.numeric[0, 0]) or ids.counts_up(line)
    if words.is_corner(corner) or ids.same_ids(line, labels[1:, :]):
        return True
    is_full = line.width > 2 and bool(line[:, :-1].numeric.all())
    return is_full and not words.alike(corner, labels.text(1, 0)) and ids.are_codes(line, rest)


def _numbers_both_sides(cells: Block) -> bool:
    """Whether the first row and the first column are ids, and not amounts or times."""
    if cells.numeric[0, 0]:
        return False
    corner, across, down = cells.text(0, 0), cells[:1, 1:], cells[1:, :1]
    is_word = cells.kinds[0, 0] == Kind.TEXT and not any(map(str.isdigit, corner))
    return (
        is_word
        or words.is_corner(corner)
        or ids.same_ids(across, down)
        or ids.counts_up(across)
        or _has_codes_both_sides(cells)
    )


def _has_codes_both_sides(cells: Block) -> bool:
    return all(ids.are_codes(line, cells[1:, 1:]) for line in (cells[:1, 1:], cells[1:, :1]))
