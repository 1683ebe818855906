"""Cells from text with commas, semicolons, tabs, bars or spaces between them."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import AnyStr

from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.builder import MOST_CELLS, SheetBuilder
from tmtp_desktop.formats.sheets.kinds import Kind, kind_of
from tmtp_desktop.formats.sheets.sheet import Sheet
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_CELLS, MAX_LINES

_CHARACTERS_PER_PIECE = 100_000
_LONGEST_LINE = 2**23
_LONGEST_ALIGNED_TEXT = 500_000
_LARGEST_UNCHECKED = 2**27
_MOST_SHORT_LINES = 2**21  # twice the rows of a spreadsheet, which may all be saved empty
_LIMITS = f"{MAX_LINES:,} sources, as many destinations, and {MAX_CELLS:,} routes"
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_ACCOUNTING_ZERO = re.compile(r"(?<![^\t\n]) ?(?:-   |[$€£¥] *- +|- +[$€£¥] ?)(?=[\t\n])")
_PADDED_TO_ALIGN = re.compile(r"\d  +\t")
_RULE = re.compile(r"^[-=+|: ]*(?:---|===)[-=+|: ]*$", re.MULTILINE)
_WORD = re.compile(r'"[^"]*"|(?:[<>=≤≥]+ (?=\d))?\S+')
_VALUES = (Kind.NUMBER, Kind.SIGNED)

Word = re.Match[str]
SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_LONGEST_SAMPLE = 1_000_000
_LONGEST_HEADER = 2**23
_QUOTED = re.compile(r'(?<![^\t;|, \r\n])"(?:[^"]|"")*+"')


def read_text(text: str, progress: Progress = UNWATCHED) -> Sheet:
    """The cells of a text file, whose separator is worked out."""
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    elif _is_export(text):
        separator = ","
    else:
        separator = sniff_separator(text)
    builder = split_text(text, separator, progress.between(0, 0.9))
    return builder.build(separator=separator, progress=progress.between(0.9, 1))


def split_text(
    text: str, separator: str, progress: Progress = UNWATCHED, *, quoting: bool = True
) -> SheetBuilder:
    builder = SheetBuilder(_checked_room(text[:_LONGEST_LINE], separator, partial(_count, text)))
    pieces = _pieces(text, progress)
    if separator in ("|", SPACES):
        pieces = (
            _RULE.sub("", piece) if "--" in piece or "==" in piece else piece for piece in pieces
        )
    if separator == SPACES and len(text) <= _LONGEST_ALIGNED_TEXT:
        rows = _aligned_rows("".join(pieces).split("\n")[:-1])
        pieces = iter(["".join("\t".join(row) + "\n" for row in rows)])
    elif separator == SPACES:
        pieces = ("\n".join(map(_words_of, piece.split("\n"))) for piece in pieces)
    elif quoting and '"' in text:
        pieces = _Unquoter(pieces, separator).pieces()
    else:
        pieces = (_with_tabs(piece, separator) for piece in pieces)
    for piece in pieces:
        builder.add_text(_without_padding(_with_zeros_for_dashes(piece)))
    return builder


def check_before_decoding(data: bytes) -> None:
    """Refuse a huge text now: decoding it would double the memory that it takes."""
    if len(data) > _LARGEST_UNCHECKED:
        start = data[:_LONGEST_LINE].decode("latin-1")
        separator = sniff_separator(start)
        _checked_room(start, separator, lambda mark: _count(data, mark.encode("latin-1")))


def _checked_room(start: str, separator: str, count: Callable[[str], int]) -> int:
    """How many cells a text may have. Raises `InputError` if a count shows that it has more."""
    cells_in_line = 1 + start.count(separator) / max(1, start.count("\n"))
    # A list of routes, or an export with all four tables, has several cells for each route.
    room = 4 * MOST_CELLS if _is_export(start) or cells_in_line < 9 else MOST_CELLS
    if count("\n") > (MOST_CELLS if cells_in_line > 2.5 else _MOST_SHORT_LINES):
        raise InputError(f"There are more rows than the limits allow: {_LIMITS}.")
    if separator != SPACES and count(separator) > room:
        raise InputError(f"There are more cells than the limits allow: {_LIMITS}.")
    return room


def _count(text: AnyStr, mark: AnyStr) -> int:
    """In pieces, so that other threads get their turn."""
    starts = range(0, len(text), _CHARACTERS_PER_PIECE)
    return sum(text.count(mark, at, at + _CHARACTERS_PER_PIECE) for at in starts)


def _pieces(text: str, progress: Progress) -> Iterator[str]:
    """Whole lines, each ending in a line feed, a few at a time."""
    line_end = "\n" if text.find("\n", 0, _LONGEST_LINE) >= 0 else "\r"
    start = 0
    while start < len(text):
        progress.report(start / len(text))
        end = text.find(line_end, start + _CHARACTERS_PER_PIECE) + 1 or len(text)
        if end - start > _LONGEST_LINE:
            raise InputError("A line is longer than the widest table that the limits allow.")
        piece = text[start:end]
        if "\r" in piece:
            piece = piece.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        yield piece if piece.endswith("\n") else piece + "\n"
        start = end


def _words_of(line: str) -> str:
    return "\t".join(line.split())


def _with_tabs(text: str, separator: str) -> str:
    return text if separator == "\t" else text.replace("\t", " ").replace(separator, "\t")


def _with_zeros_for_dashes(piece: str) -> str:
    """Excel's Accounting format shows 0 as a dash, which it pads in a way of its own."""
    if "- " not in piece or _PADDED_TO_ALIGN.search(piece):
        return piece
    return _ACCOUNTING_ZERO.sub("0", piece)


def _without_padding(piece: str) -> str:
    """Padded numbers would be read correctly anyway, but one at a time."""
    while " " in piece and ("\t " in piece or " \t" in piece):
        piece = piece.replace(" " * 8, " ").replace("\t ", "\t").replace(" \t", "\t")
    return piece


class _Unquoter:
    """Turns quoted lines into lines with tabs. Only they pay for the slower `csv` module."""

    def __init__(self, pieces: Iterator[str], separator: str) -> None:
        self._lines = (line for piece in pieces for line in piece[:-1].split("\n"))
        self._separator = separator
        self._pending: str | None = None
        self._row = 0

    def pieces(self) -> Iterator[str]:
        reader = csv.reader(self._feed(), delimiter=self._separator, skipinitialspace=True)
        rows, size = [], 0
        for line in self._lines:
            self._row += 1
            if '"' in line:
                self._pending = line
                rows.append(self._joined(reader))
            else:
                rows.append(_with_tabs(line, self._separator))
            size += len(line) + 1
            if size > _CHARACTERS_PER_PIECE:
                yield "\n".join(rows) + "\n"
                rows, size = [], 0
        if rows:
            yield "\n".join(rows) + "\n"

    def _joined(self, reader: Iterator[list[str]]) -> str:
        try:
            cells = next(reader)
        except csv.Error:
            raise self._unclosed() from None
        row = "\t".join(cells)
        if row.count("\t") >= len(cells):
            row = "\t".join(cell.replace("\t", " ") for cell in cells)
        return row.replace("\n", " ")

    def _feed(self) -> Iterator[str]:
        """The pending line, then the lines over which a quoted cell goes on."""
        while True:
            line = next(self._lines, None) if self._pending is None else self._pending
            self._pending = None
            if line is None:
                raise self._unclosed()
            yield line + "\n"

    def _unclosed(self) -> InputError:
        return InputError(
            f'Row {self._row}: a quotation mark (") is never closed. Close it or remove it.'
        )


def _aligned_rows(lines: list[str]) -> list[list[str]]:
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


def sniff_separator(text: str) -> str:
    """The separator that cuts the first lines into the most even rows of the cleanest cells."""
    end = 30_000
    for _ in range(4):  # a few whole lines, however wide the table
        end = text.find("\n", end, _LONGEST_SAMPLE) + 1 or _LONGEST_SAMPLE
    sample = _QUOTED.sub("0", text[:end])
    lines = [line[:400] for line in re.split("[\r\n]+", sample) if line.strip()]
    lines = lines[:40] + lines[40:][-10:]
    scores = {separator: _fit(lines, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    if best == "\t" and _is_padded_with_tabs(lines):
        return SPACES
    return best if scores[best] > 0 else ","


def _is_padded_with_tabs(lines: list[str]) -> bool:
    """Whether short names are followed by more tabs, only so that the values line up."""
    rows = [line.rstrip() for line in lines if re.match(r"[^\t]+\t+\d", line)][:-1]
    starts = {len(re.sub(r"(\t+).*", r"\1", row).expandtabs()) for row in rows}
    widths = {row.count("\t") for row in rows}
    return len(widths) > 1 and len(starts) == len({len(re.split("\t+", row)) for row in rows}) == 1


def _is_export(text: str) -> bool:
    """Whether this program wrote the text, with commas, whatever the names in it look like."""
    return text.find(",Relation,Supply", 0, _LONGEST_HEADER) >= 0


def _fit(lines: list[str], separator: str) -> float:
    """Rows of values count most, so that a title or a note cannot outvote a small table."""
    rows = [line.split(None if separator == SPACES else separator) for line in lines]
    rows = [
        row
        for row, line in zip(rows, lines, strict=True)
        if len(row) > 1 and not (separator == SPACES and " " not in line)
    ]
    if not rows:
        return 0
    stronger = _SEPARATORS[: _SEPARATORS.index(separator)]
    score = Counter(map(len, rows)).most_common(1)[0][1] / 2
    for row in rows:
        cells = [cell.strip(" ") for cell in row if cell][:12]
        kinds = [kind_of(cell.strip()) for cell in cells]
        values = kinds.count(Kind.NUMBER) + kinds.count(Kind.SIGNED)
        # A wrong cut leaves the true separator inside cells, as `3,5;8` cut at commas does.
        is_clean = not any(
            kind is Kind.TEXT
            and (any(each in cell for each in stronger) or _holds_several_numbers(cell))
            for cell, kind in zip(cells, kinds, strict=True)
        )
        is_prose = separator == SPACES and 2 * values < len(cells)
        if is_clean:
            score += 0.1 if is_prose else 3 + min(values, 4) / 4 if values else 1
    return score * (0.9 if separator == SPACES else 1)


def _holds_several_numbers(cell: str) -> bool:
    return re.search(r"(?:^|[\s;|,])[\d.:]+(?:\s+|[;|,])[\d.:]+(?:$|[\s;|,])", cell) is not None
