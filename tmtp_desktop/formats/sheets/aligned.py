"""Cells from text that has only spaces between them."""

import re
from itertools import pairwise

from tmtp_desktop.formats.sheets.sheet import Kind, kind_of

_WORD = re.compile(r'"[^"]*"|(?:[<>=≤≥]+ (?=\d))?\S+')
_VALUES = (Kind.NUMBER, Kind.SIGNED)

Word = re.Match[str]


def aligned_rows(lines: list[str]) -> list[list[str]]:
    """Cut where the columns line up, which keeps gaps and names of several words; else at spaces."""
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
    rows = []
    for words in table:
        cells: list[list[Word]] = [[] for _ in ends]
        for word in words:
            cells[column_at[word.start()]].append(word)
        if any(len(cell) > 1 and _runs_together(cell) for cell in cells):
            return None
        rows.append([" ".join(word[0].strip('"') for word in cell) for cell in cells])
    return _with_names_joined(rows, table)


def _runs_together(cell: list[Word]) -> bool:
    padded = any(b.start() - a.end() > 1 for a, b in pairwise(cell))
    return padded or sum(map(_is_value, cell)) > 1


def _with_names_joined(rows: list[list[str]], table: list[list[Word]]) -> list[list[str]]:
    """Names that share a first word, as Depot North and Depot South do, leave a false gutter."""
    named = [row for row in rows if len(row) > 2 and row[0] and row[1]]
    close = all(b.start() - a.end() == 1 for a, b, *_ in (row for row in table[1:] if len(row) > 2))
    if close and len(named) > 1 and all(kind_of(row[1]) is Kind.TEXT for row in named):
        return [[f"{row[0]} {row[1]}".strip(), *row[2:]] for row in rows]
    return rows


def _cut_at_spaces(words: list[Word]) -> list[str]:
    """A cell for each word, but the words before the first value are one name."""
    texts = [word[0].strip('"') for word in words]
    first = next((at for at, text in enumerate(texts) if kind_of(text) is not Kind.TEXT), 0)
    if first > 1 and _is_numeric(words):
        return [" ".join(texts[:first]), *texts[first:]]
    return texts


def _as_note(words: list[Word]) -> list[str]:
    return [" ".join(word[0] for word in words)]
