"""The columns of a list: their different cells, and their headings."""

from collections.abc import Sequence

import numpy as np

from tmtp_desktop.formats.sheets.sheet import Sheet, column_name
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.model.arrays import Bools, Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import caseless
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

_MOST_NAMES_TO_JUDGE = 5000
_WIDEST_LIST = 200


def distinct_cells(sheet: Sheet, rows: Ints, column: int) -> tuple[Ints, Ints]:
    """Where each different cell first occurs in `rows`, and which of those each row has."""
    codes = sheet.codes[rows, column].astype(np.int64)
    keys = codes
    if (codes < 0).any():
        values = np.unique(sheet.plain[rows, column], return_inverse=True)[1]
        keys = np.where(codes < 0, codes + codes.min() * values, codes)
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return firsts[order], np.argsort(order)[which]


def heads_amounts(sheet: Sheet, rows: Ints, column: int, side: Side) -> Bools:
    """Which of these cells hold no name, but a word for that side's amounts."""
    codes, topic = sheet.codes[rows, column], {words.SIDE_TOPICS[side]}
    texts = np.unique(codes[codes > 0])[:_MOST_NAMES_TO_JUDGE].tolist()
    return np.isin(codes, [code for code in texts if words.sole_topics(sheet.words[code]) == topic])


def rows_holding(texts: Sequence[str], value: str, heading: str) -> Bools:
    """Which cells of a column pass a filter. Raises `InputError` if none does."""
    holds = np.array([caseless(text) == caseless(value) for text in texts], dtype=bool)
    if not holds.any():
        raise InputError(f"No row has {quoted(value)} under {quoted(heading)}.")
    return holds


def column_label(sheet: Sheet, top: int, column: int) -> str:
    """The heading above a list that starts in row `top`, or else the column's letter."""
    above = (sheet.text(row, column) for row in range(top - 1, max(-1, top - 3), -1))
    return next(filter(None, above), column_name(column))


def column_headed(sheet: Sheet, top: int, label: str) -> int | None:
    """The column with that heading, or else with that letter."""
    columns = range(min(sheet.shape[1], _WIDEST_LIST))
    headed = (at for at in columns if caseless(column_label(sheet, top, at)) == caseless(label))
    return next(headed, next((at for at in columns if column_name(at) == label), None))
