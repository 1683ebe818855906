"""Cells from text with commas, semicolons, tabs, bars or spaces between them."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import AnyStr

from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.aligned import aligned_rows
from tmtp_desktop.formats.sheets.builder import MOST_CELLS, SheetBuilder
from tmtp_desktop.formats.sheets.separators import SPACES, is_export, sniff_separator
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


def read_text(text: str, progress: Progress = UNWATCHED) -> Sheet:
    """The cells of a text file, whose separator is worked out."""
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    elif is_export(text):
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
        rows = aligned_rows("".join(pieces).split("\n")[:-1])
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
    room = 4 * MOST_CELLS if is_export(start) or cells_in_line < 9 else MOST_CELLS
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
