"""The rows of a list: its headings, what only describes its columns, and the rest."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from tmtp_desktop.formats.lists.columns import Columns
from tmtp_desktop.formats.lists.words import MEASURES, word_set
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.vocabulary import SIDE_TOPICS, sole_topics, tokens
from tmtp_desktop.formats.values.numbers import UNIT_WORDS

_MOST_TITLE_ROWS = 20
_LAST_ROWS = 12
_UNITS = MEASURES | {*UNIT_WORDS} | word_set("t l km deg degree degrees decimal dd wgs in")
_FORMATS = word_set("text string number numeric integer float unit north east")
_TAG = re.compile(r"#[a-z]\w+( ?\+\w+)*")


def heading_rows(whole: Block) -> Iterator[int]:
    """The rows that could hold the headings."""
    top = whole[: min(whole.height - 1, _MOST_TITLE_ROWS), :]
    yield from np.flatnonzero(top.rows_in_use).tolist()


def columns_under(whole: Block, row: int | None, title: str = "") -> Columns:
    """With the headings in that row, or with none. A row of units or HXL tags joins them."""
    if row is None:
        return Columns(whole, [""] * whole.width, title)
    headings, tags = _texts(whole, row), [""] * whole.width
    if row and whole.filled[row - 1].sum() > 1:  # a heading merged over two rows is in the upper
        headings = [
            own or above for own, above in zip(headings, _texts(whole, row - 1), strict=True)
        ]
    while row + 2 < whole.height:
        below = _texts(whole, row + 1)
        if _all(_TAG.fullmatch, below):
            tags = below
        elif _all(_is_unit, below) and not (below[0] and sum(map(bool, below)) == 1):
            headings = [*map(_with_unit, headings, below)]
        else:
            break
        row += 1
    columns = Columns(whole[row + 1 :, :], headings, title)
    for column, tag in zip(columns.all, tags, strict=True):
        column.tag = tag
    return columns


def has_demand_row(columns: Columns) -> bool:
    """As a table of times has, under its sources."""
    labels = columns.rows[-_LAST_ROWS:, :1].texts()
    return any(sole_topics(label) & {*SIDE_TOPICS.values()} for label in labels)


def _texts(whole: Block, row: int) -> list[str]:
    return [text.strip() for text in whole.row(row).texts()]


def _all(test: Callable[[str], object], texts: list[str]) -> bool:
    return any(texts) and all(map(test, filter(None, texts)))


def _is_unit(text: str) -> bool:
    words = set(tokens(text))
    has_value = re.search(r"\d", re.sub(r"(?i)wgs ?84|m3", "", text))
    return not has_value and words <= _UNITS | _FORMATS


def _with_unit(heading: str, unit: str) -> str:
    bare = unit.strip("()[] ")
    return f"{heading} ({bare})" if set(tokens(bare)) & _UNITS else heading
