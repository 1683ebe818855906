"""Cells from text that has only spaces between them."""

import re
from itertools import pairwise

from tmtp_desktop.formats.sheets.kinds import Kind, kind_of

_WORD = re.compile(r'"[^"]*"|(?:[<>=≤≥]+ (?=\d))?\S+')
_VALUES = (Kind.NUMBER, Kind.SIGNED)

Word = re.Match[str]


def aligned_rows(lines: list[str]) -> list[list[str]]:
    """Cut where columns line up, which keeps gaps and names of several words; else at spaces."""
    words = [list(_WORD.finditer(line.expandtabs())) for line in lines]
    numeric = [at for at, row in enumerate(words) if _is_numeric(row)]
    if not numeric:
        return [_cut_at_spaces(row) for row in words]
    header = next((at for at in range(numeric[0] - 1, -1, -1) if words[at]), numeric[0])
    for top in (header, numeric[0]):
        table = words[top : numeric[-1] + 1]
        if rows := _cut_at_gutters(table):
            before, after = words[:top], words[numeric[-1] + 1 :]
            return [*map(_cut_at_spaces, before), *rows, *map(_as_note, after)]
    return [_cut_at_spaces(row) for row in words]


def _is_value(word: Word) -> bool:
    return word[0].isdecimal() or kind_of(word[0]) in _VALUES


def _is_numeric(row: list[Word]) -> bool:
    return (
        len(row) > 1 and _is_value(row[-1]) and 3 * sum(map(_is_value, row[:12])) >= len(row[:12])
    )


def _cut_at_gutters(table: list[list[Word]]) -> list[list[str]] | None:
    """None unless the lines were padded to line up, with one value at most in each column."""
    if not any(b.start() - a.end() > 1 for row in table for a, b in pairwise(row)):
        return None
    ends: list[int] = []
    column_at = {}
    for start, end in sorted({word.span() for row in table for word in row}):
        if not ends or start > ends[-1]:
            ends.append(end)
        ends[-1] = max(ends[-1], end)
        column_at[start] = len(ends) - 1
    if len(ends) * len(table) > 4 * sum(map(len, table)) + 100:
        return None
    rows: list[list[list[Word]]] = []
    for words in table:
        rows.append([[] for _ in ends])
        for word in words:
            rows[-1][column_at[word.start()]].append(word)
        if any(len(cell) > 1 and _runs_together(cell) for cell in rows[-1]):
            return None
    columns = [list(column) for column in zip(*rows, strict=True)]
    joined = columns[:1]
    for column in columns[1:]:
        if _is_false_gutter(joined[-1], column):
            joined[-1] = [left + right for left, right in zip(joined[-1], column, strict=True)]
        else:
            joined.append(column)
    return [
        [" ".join(word[0].strip('"') for word in cell) for cell in row]
        for row in zip(*joined, strict=True)
    ]


def _runs_together(cell: list[Word]) -> bool:
    padded = any(b.start() - a.end() > 1 for a, b in pairwise(cell))
    return padded or sum(map(_is_value, cell)) > 1


def _is_false_gutter(left: list[list[Word]], right: list[list[Word]]) -> bool:
    """The space in New York, or in Depot North and Depot South, may lie above or below others."""
    meetings = [(a[-1], b[0]) for a, b in zip(left, right, strict=True) if a and b]
    return bool(meetings) and all(
        b.start() - a.end() == 1 and kind_of(a[0]) is kind_of(b[0]) is Kind.TEXT
        for a, b in meetings
    )


def _cut_at_spaces(words: list[Word]) -> list[str]:
    """A cell for each word, but the words before the first value are one name."""
    texts = [word[0].strip('"') for word in words]
    first = next((at for at, text in enumerate(texts) if kind_of(text) is not Kind.TEXT), 0)
    if first > 1 and _is_numeric(words):
        return [" ".join(texts[:first]), *texts[first:]]
    return texts


def _as_note(words: list[Word]) -> list[str]:
    return [" ".join(word[0] for word in words)]
