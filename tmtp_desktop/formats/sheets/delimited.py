"""Cells from text with commas, semicolons, tabs, bars or spaces between them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.aligned import aligned_rows
from tmtp_desktop.formats.sheets.builder import MOST_CELLS, SheetBuilder
from tmtp_desktop.formats.sheets.sheet import Kind, Sheet, kind_of
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_CELLS

SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_CHARACTERS_PER_PIECE = 100_000
_LONGEST_SAMPLE = 1_000_000
_LONGEST_LINE = 2**23
_LONGEST_ALIGNED_TEXT = 500_000
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_QUOTED = re.compile(r'(?<![^\t;|, \r\n])"(?:[^"]|"")*+"')
_RULE = re.compile(r"^[-=+|: ]*(?:---|===)[-=+|: ]*$", re.MULTILINE)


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
    builder = SheetBuilder(_most_cells(text, separator))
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
        builder.add_text(_without_padding(piece))
    return builder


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
    return text.find(",Relation,Supply", 0, _LONGEST_LINE) >= 0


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


def _most_cells(text: str, separator: str) -> int:
    """A list of routes, or an export with all four tables, has several cells for each route."""
    if len(text) < MOST_CELLS:
        return MOST_CELLS
    start = text[:2_000_000]
    if _is_export(text) or start.count(separator) < 8 * start.count("\n"):
        return 4 * MOST_CELLS
    count = 0
    for at in range(0, len(text) if separator != SPACES else 0, _LONGEST_LINE):
        count += text.count(separator, at, at + _LONGEST_LINE)
        if count > MOST_CELLS:
            raise InputError(f"There are more cells than the limit of {MAX_CELLS:,}.")
    return MOST_CELLS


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
