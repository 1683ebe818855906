"""Collecting rows into a `Sheet`."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.sheet import (
    MOST_DECIMALS,
    NATIVE,
    Codes,
    Markup,
    Sheet,
    cell_name,
    spelling_code,
)
from tmtp_desktop.formats.values.guarding import tidied
from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_CELLS, MAX_DIGITS, MAX_LINES

MOST_CELLS = MAX_CELLS + 10 * MAX_LINES
"""The largest table, with room for its names and amounts."""
MOST_ROWS = 2**20
"""As many as a spreadsheet has."""

_MOST_WORDS = 3_000_000
_CELLS_PER_BATCH = 30_000
_TO_BARE_NUMBERS = bytes.maketrans(b",\t\n", b".  ")
DAY_ZERO = dt.datetime(1899, 12, 31)
DAY_ZERO_OF_1904 = dt.datetime(1904, 1, 1)


class _Piece(NamedTuple):
    """Some rows, with their cells end to end."""

    top: int
    widths: Ints
    codes: Codes
    plain: Floats

    def filled(self) -> tuple[Ints, Ints, Ints]:
        """The position in this piece, the row and the column of each cell that is not empty."""
        positions = np.flatnonzero(self.codes)
        rows = np.repeat(np.arange(len(self.widths)), self.widths)[positions]
        return positions, rows + self.top, positions - (np.cumsum(self.widths) - self.widths)[rows]


class _Words(dict[str | bytes, int]):
    """Gives each distinct text a code."""

    def __init__(self) -> None:
        self.codes = {"": 0}

    def __missing__(self, raw: str | bytes) -> int:
        if len(self) > _MOST_WORDS:
            raise InputError(f"There are more than {_MOST_WORDS:,} different texts. Remove notes.")
        text = tidied(raw if isinstance(raw, str) else raw.decode(errors="replace"))
        self[raw] = self.codes.setdefault(text, len(self.codes))
        return self[raw]


class SheetBuilder:
    """Rows go in from the top down. Raises `InputError` once they reach past `most_cells`."""

    def __init__(self, most_cells: int = MOST_CELLS) -> None:
        self._most_cells = most_cells
        self._words = _Words()
        self._pieces: list[_Piece] = []
        self._height = self._width = 0
        self.markup = Markup()
        self.day_zero = DAY_ZERO
        self.rows_added = 0
        self.widest_row = 0

    def add_text(self, lines: str) -> None:
        """Add whole lines of cells with tabs between them, and no quoting."""
        raw = lines.encode(errors="replace")
        data = np.frombuffer(raw, dtype=np.uint8)
        others = np.flatnonzero(data - ord("0") > 9)  # all but digits; bytes wrap round below 0
        last_other = np.flatnonzero((data[others] == ord("\t")) | (data[others] == ord("\n")))
        ends = others[last_other]
        starts = np.concatenate(([0], ends[:-1] + 1))
        lengths, marks = ends - starts, np.diff(last_other, prepend=-1) - 1

        mark_at = np.where(marks == 1, others[last_other - 1], ends)
        digits, decimals = mark_at - starts, np.maximum(ends - mark_at - 1, 0)
        with_comma = data[mark_at] == ord(",")
        is_decimal = (with_comma | (data[mark_at] == ord("."))) & (decimals > 0)
        # A leading zero or a long run of digits is an id, whose text must be kept.
        is_plain = (
            ((marks == 0) | is_decimal)
            & ((digits == 1) | ((digits > 1) & (data[starts] != ord("0"))))
            & (digits <= MAX_DIGITS)
            & (decimals <= MOST_DECIMALS)
        )

        codes = np.where(is_plain, spelling_code(decimals, with_comma), 0).astype(np.int32)
        plain = np.zeros(len(codes))
        if is_plain.any():
            bare = data[np.repeat(is_plain, lengths + 1)].tobytes().translate(_TO_BARE_NUMBERS)
            plain[is_plain] = np.loadtxt([bare.decode()], comments=None)
        rest = np.flatnonzero(~is_plain & (lengths > 0))
        spans = zip(starts[rest].tolist(), ends[rest].tolist(), strict=True)
        codes[rest] = [self._words[raw[start:end]] for start, end in spans]
        self._add(np.diff(np.flatnonzero(data[ends] == ord("\n")), prepend=-1), codes, plain)

    def add_values(self, rows: Iterable[Sequence[object]]) -> None:
        """Add rows of a workbook's numbers, texts, times and dates."""
        cells: list[object] = []
        widths = []
        for row in rows:
            cells += row
            widths.append(len(row))
            if len(cells) + len(widths) > _CELLS_PER_BATCH:
                self._add_cells(cells, widths)
                cells, widths = [], []
        self._add_cells(cells, widths)

    def _add_cells(self, cells: list[object], widths: list[int]) -> None:
        plain = np.array(
            [cell if type(cell) in (float, int) else math.nan for cell in cells], float
        )
        codes = np.full(len(cells), NATIVE, dtype=np.int32)
        rest = np.flatnonzero(~np.isfinite(plain) | (plain < 0))
        codes[rest] = [self._words[_as_text(cells[at], self.day_zero)] for at in rest.tolist()]
        self._add(np.array(widths, dtype=np.int64), codes, plain)

    def _add(self, widths: Ints, codes: Codes, plain: Floats) -> None:
        piece = _Piece(self.rows_added, widths, codes, plain)
        self.rows_added += len(widths)
        self.widest_row = max(self.widest_row, int(widths.max(initial=0)))
        _, rows, columns = piece.filled()
        if rows.size:
            self._height, self._width = int(rows[-1]) + 1, max(self._width, int(columns.max()) + 1)
            check_extent(self._height, self._width, self._most_cells)
            self._pieces.append(piece)

    def build(
        self,
        name: str = "",
        *,
        separator: str = "",
        hidden: bool = False,
        trimmed: bool = True,
        progress: Progress = UNWATCHED,
    ) -> Sheet:
        """The sheet, which if `trimmed` ends at its last cell that is not empty."""
        if not trimmed:
            self._height, self._width = self.rows_added, self.widest_row
            check_extent(self._height, self._width, self._most_cells)
        codes = np.zeros((self._height, self._width), dtype=np.int32)
        plain = np.zeros(codes.shape)
        count = len(self._pieces)
        while self._pieces:
            progress.report(1 - len(self._pieces) / count)
            piece = self._pieces.pop()
            rows = slice(piece.top, piece.top + len(piece.widths))
            if rows.stop <= self._height and (piece.widths == self._width).all():
                codes[rows].reshape(-1)[:], plain[rows].reshape(-1)[:] = piece.codes, piece.plain
            else:
                positions, *cells = piece.filled()
                codes[*cells], plain[*cells] = piece.codes[positions], piece.plain[positions]
        return Sheet(
            name, codes, plain, list(self._words.codes), separator, hidden, "", self.markup
        )


def failed_sheet(name: str, failure: object, *, hidden: bool = False) -> Sheet:
    empty = np.zeros((0, 0), dtype=np.int32)
    return Sheet(name, empty, empty.astype(float), [""], hidden=hidden, failure=str(failure))


def check_extent(height: int, width: int, most_cells: int = MOST_CELLS) -> None:
    if height * width > most_cells:
        raise InputError(
            f"The cells reach as far as {cell_name(height - 1, width - 1)}, which is past the "
            f"limit of {MAX_CELLS:,} cells. Remove stray cells, or use a smaller table."
        )


def _as_text(cell: object, day_zero: dt.datetime) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, dt.date):
        moment = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())
        # A duration of a day or more in a cell formatted h:mm counts as one of the first dates.
        if not dt.timedelta(0) <= moment - day_zero < dt.timedelta(days=59):
            return str(cell)
        cell = moment - day_zero
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(day_zero, cell) - day_zero
    if isinstance(cell, dt.timedelta):
        return clock_text(cell.total_seconds())
    return f"{cell:.15g}"


def clock_text(seconds: float) -> str:
    """`26:05:00` or `0:00:01.5`, to the millisecond, which is all that spreadsheets keep."""
    minutes, thousandths = divmod(round(abs(seconds) * 1000), 60_000)
    clock = f"{minutes // 60}:{minutes % 60:02}:{thousandths / 1000:06.3f}"
    return "-" * (seconds < 0) + clock.rstrip("0").rstrip(".")


def zero_padded(value: object, number_format: str) -> object:
    """A whole number as a format such as `00000` shows it, since those zeros are part of an id."""
    if isinstance(value, float | int) and value >= 0 and value % 1 == 0 and pads(number_format):
        return f"{int(value):0{len(number_format)}}"
    return value


def pads(number_format: str) -> bool:
    return 1 < len(number_format) <= MAX_DIGITS and not number_format.strip("0")
