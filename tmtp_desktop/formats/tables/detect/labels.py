"""Finding the column that names a block's rows."""

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.model.arrays import Bools

_SAMPLE = 500
_FARTHEST_NAMES = 8
_MOST_NUMBERS_BEFORE_NAMES = 3


def has_names_last(block: Block) -> bool:
    """As in a table that reads from right to left."""
    rows = block[block.rows_with_numbers, :][:_SAMPLE, :]
    is_named = 2 * rows.having(Kind.TEXT).sum(axis=0) > rows.height
    if not is_named[-1] or is_named[: rows.width // 2].any() or ids.counts_up(rows[:, :1]):
        return False
    names = rows[:, -1:].words()
    return len(set(names)) == len(names) > 1 and all(map(_is_name, names))


def text_columns(block: Block) -> Bools:
    """The columns that hold names or notes, and not values."""
    rows = block[block.rows_with_numbers, :]
    is_text, numbers = rows.having(Kind.TEXT), rows.numbers_in_columns
    texts = is_text.sum(axis=0)
    if rows.height > 1:
        # The header is among these rows if one of its names is a number.
        after_names = np.logical_or.accumulate(is_text[1:].any(axis=0))
        texts[is_text[0] & (texts == 1) & after_names] = 0
    found = np.asarray(texts >= np.maximum(1, numbers))
    # Names such as M and X look like marks for no route.
    first = rows[:9, :1]
    found[0] |= not (numbers[0] or first.holds_relations()) and len(set(first.texts()) - {""}) > 1
    for column in np.flatnonzero(found)[:50].tolist():
        is_first = not (numbers[:column].any() or found[:column].any())
        if not is_first and not any(map(_is_name, rows[:50, [column]].words())):
            found[column] = False  # mistyped numbers, which must be reported
    return found


def label_column(block: Block, is_text: Bools) -> tuple[int | None, int]:
    """The column of names, if any, and the first one after it and the texts beside it."""
    before = np.cumsum(block.columns_with_numbers & ~is_text)
    is_early = before <= min(_MOST_NUMBERS_BEFORE_NAMES, before[-1] / 2)
    leading = np.flatnonzero(is_text & is_early & (before < before[-1]))
    if not leading.size:
        return None, 0
    leading = leading[before[leading] == before[leading[0]]][:20]
    rows = block[block.rows_with_numbers, leading][:_SAMPLE, :]
    distinct = [len(set(rows.column(at).texts()) - {""}) for at in range(rows.width)]
    is_remark = max(distinct) == 1 and rows.height > 2  # only "Demand", or a title at the side
    return None if is_remark else int(leading[np.argmax(distinct)]), int(leading[-1]) + 1


def starts_with_ids(values: Block, header: Block | None) -> bool:
    """Whether the first column, although it holds numbers, names the rows."""
    if values.width < 2:
        return False
    first, rest = values[:, :1], values[:, 1:]
    texts = first[-_SAMPLE:, :].words()
    names = [text for text in texts if text[0].isalpha() and not words.is_amounts_corner(text)]
    if header is None:
        # One text with a digit in it is more likely a mistyped time.
        has_names = len(names) > 1 or any(not any(map(str.isdigit, name)) for name in names)
        is_numbered = first.height > 3 and ids.counts_up(first, least=6)
        return has_names or (is_numbered and not ids.counts_up(rest[:, :1]))
    corner = header.text(0, 0)
    if words.sole_topics(corner) & words.AMOUNT_TOPICS and not words.is_amounts_corner(corner):
        return False
    if names or not corner or ids.are_hyphenated(first) or header[:, 1:].numeric.any():
        return True
    if words.alike(corner, header.text(0, 1)):
        return False
    return words.is_corner(corner) or ids.are_codes(first, rest) or ids.counts_up(first)


def end_of_values(body: Block, left: int) -> int:
    """The first column after `left` that holds notes, or another table's names."""
    rows = body[body.rows_with_numbers, :]
    has_values = rows.columns_with_numbers
    only_text = rows.having(Kind.TEXT).any(axis=0) & ~has_values
    for column in np.flatnonzero(only_text)[:50].tolist():
        line = rows[:50, [column]]
        texts = set(line.words())
        # A word of the user's own for no route, or a garbled sign, must be reported.
        is_mark = len(texts) == 1 and rows.height > 1 and has_values[column:].any()
        is_wrong = is_mark or line.having(Kind.RELATION).any() or not any(map(_is_name, texts))
        if column > left and not is_wrong:
            return int(column)
    return body.width


def _is_name(text: str) -> bool:
    return not text[0].isdigit()


def names_before(before: Block) -> Block | None:
    """The nearest column before a table that has a different text or id in each row."""
    for at in reversed(range(max(0, before.width - _FARTHEST_NAMES), before.width)):
        line = before.column(at)
        is_named = line.having(Kind.TEXT).any() or (
            at == before.width - 1 and ids.counts_up(line, 2)
        )
        if is_named and line.filled.all() and len(set(line.texts())) == line.height:
            return line
    return None
