"""A grid of raw cells, held in arrays so that millions of them stay cheap."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tmtp_desktop.formats.choices import Answer, Question
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.kinds import Kind, kind_of
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.arrays import Floats, Ints, chunks
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.text import listed, quoted

Codes = NDArray[np.int32]
Kinds = NDArray[np.uint8]
Cell = tuple[int, int]
Parse = Callable[[str], float]

_WORDS_BETWEEN_REPORTS = 5000
MOST_DECIMALS = 24
NATIVE = -1
"""The code of a workbook's number, which has no spelling."""


def spelling_code(decimals: Ints | int, with_comma: NDArray[np.bool_] | bool) -> Ints:
    """The code of a plain number in text, from which its spelling can be rebuilt."""
    return np.asarray(-2 - 2 * decimals - with_comma)


@dataclass
class Markup:
    """What a workbook says about a sheet's cells, besides their values."""

    merged: list[tuple[range, range]] = field(default_factory=list)
    """The rows and the columns of each merged cell."""
    hidden: tuple[set[int], set[int]] = field(default_factory=lambda: (set(), set()))
    """The rows, hidden or filtered out, and the columns."""
    names: dict[str, str] = field(default_factory=dict)
    """What each name that is defined for the sheet stands for. The names are in lower case."""
    formulas: dict[Cell, str] = field(default_factory=dict)
    """Kept only for a sheet that has a Solver model."""


class CellError(Question):
    """What is wrong with one cell, and any ways to read on."""

    sheet: "Sheet"
    cell: Cell


@dataclass(frozen=True, eq=False)
class Sheet:
    """Cells as they were saved. Rows and columns count from 0, and A1 is (0, 0).

    A code of 0 is an empty cell, a positive one indexes `words`, and a negative one is a plain
    number, whose value is in `plain`. A sheet that could not be read has a `failure` and no cells.
    """

    name: str
    codes: Codes
    plain: Floats
    words: Sequence[str]
    separator: str = ""
    hidden: bool = False
    failure: str = ""
    markup: Markup = field(default_factory=Markup)
    _word_kinds: list[Kind] = field(default_factory=list, init=False, repr=False)

    @property
    def shape(self) -> tuple[int, int]:
        return self.codes.shape[0], self.codes.shape[1]

    @property
    def T(self) -> "Sheet":
        return replace(self, codes=self.codes.T, plain=self.plain.T)

    def part(self, key: slice | tuple[slice, slice]) -> "Sheet":
        return replace(self, codes=self.codes[key], plain=self.plain[key])

    def text(self, row: int, column: int) -> str:
        """The cell's text, which is empty beyond the sheet's edge."""
        if row >= self.codes.shape[0] or column >= self.codes.shape[1]:
            return ""
        code = int(self.codes[row, column])
        if code >= 0:
            return self.words[code]
        value = float(self.plain[row, column])
        if code == NATIVE:
            return f"{value:.0f}" if value.is_integer() and value < 1e18 else f"{value:.15g}"
        decimals, with_comma = divmod(-2 - code, 2)
        return f"{value:.{decimals}f}".replace(".", "," if with_comma else ".")

    def format_at(self, row: int, column: int, number_format: NumberFormat) -> NumberFormat:
        """The format in which to parse the cell's text: a workbook's own numbers have a point."""
        return NumberFormat.POINT if self.codes[row, column] == NATIVE else number_format

    def place(self, row: int, column: int) -> str:
        """The start of a message about a cell, as in `Sheet "May", cell C7`."""
        cell = cell_name(row, column)
        return f"Sheet {quoted(self.name)}, cell {cell}" if self.name else f"Cell {cell}"

    def error(self, row: int, column: int, cause: object, *answers: Answer) -> CellError:
        if isinstance(cause, Question):
            answers, cause = cause.answers, cause.text
        error = CellError(f"{self.place(row, column)}: {cause}", answers)
        error.sheet, error.cell = self, (int(row), int(column))
        return error

    def with_texts(self, texts: Mapping[Cell, str]) -> "Sheet":
        """A copy in which some cells hold other texts."""
        codes, words = self.codes.copy(), list(self.words)
        for cell, text in texts.items():
            words += [text] * (text not in words)
            codes[cell] = words.index(text)
        return replace(self, codes=codes, words=words)

    def classify(self, progress: Progress = UNWATCHED) -> None:
        """Do the slow part of `kinds` in a way that can be stopped."""
        while (done := len(self._word_kinds)) < len(self.words):
            progress.report(done / len(self.words))
            part = slice(done, done + _WORDS_BETWEEN_REPORTS)
            self._word_kinds[part] = [*map(kind_of, self.words[part])]

    @cached_property
    def kinds(self) -> Kinds:
        self.classify()
        # Negative codes index from the end, where every spelling of a number has an entry.
        spellings = [Kind.NUMBER] * (2 * MOST_DECIMALS + 3)
        table = np.array([*self._word_kinds, *spellings], dtype=np.uint8)
        kinds = np.empty(self.shape, dtype=np.uint8)
        for part in chunks(*self.shape):
            kinds[part] = table[self.codes[part]]
        return kinds

    def values(
        self,
        rows: Ints,
        columns: Ints,
        parse: Parse,
        number_format: NumberFormat,
        progress: Progress = UNWATCHED,
    ) -> Floats:
        """The numbers where `rows` cross `columns`. An error from `parse` gains its cell's name."""
        values = np.empty((len(rows), len(columns)))
        parsed = np.full(len(self.words), np.nan)
        known = np.zeros(len(self.words), dtype=bool)
        grouped = spelling_code(3, number_format is NumberFormat.POINT)
        for part in progress.chunks(*values.shape):
            codes, block = (
                crossing(each, rows[part], columns) for each in (self.codes, self.plain)
            )
            thousands = (codes == grouped) & (block >= 1) & (block < 1000)
            block[thousands] = np.rint(block[thousands] * 1000)
            is_word = codes >= 0
            used = codes[is_word]
            for code in dict.fromkeys(used[~known[used]].tolist()):
                try:
                    parsed[code], known[code] = parse(self.words[code]), True
                except InputError as error:
                    row, column = np.argwhere(codes == code)[0]
                    raise self.error(rows[part][row], columns[column], error) from None
            block[is_word] = parsed[used]
            values[part] = block
        return values


@dataclass(frozen=True)
class Book:
    """The sheets of one file. A text file has one, without a name."""

    name: str
    sheets: tuple[Sheet, ...]
    notices: tuple[str, ...] = ()

    def sheet_named(self, name: str) -> int:
        """Raises `InputError`."""
        names = [sheet.name for sheet in self.sheets]
        if names == [""]:
            raise InputError("A text file has no sheets. Leave out the sheet's name.")
        if (found := NameIndex(names).find(name)) is None:
            choices = listed([quoted(each) for each in names], most=12)
            raise InputError(f"There is no sheet {quoted(name)}. The workbook has {choices}.")
        return found


def crossing(cells: np.ndarray, rows: Ints, columns: Ints) -> np.ndarray:
    """A copy of the cells where `rows` cross `columns`."""
    if len(columns) and (np.diff(columns) == 1).all():
        return cells[rows, columns[0] : columns[-1] + 1]
    return cells[np.ix_(rows, columns)]


def column_name(column: int) -> str:
    before, letter = divmod(int(column), 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + letter)


def column_index(name: str) -> int:
    index = 0
    for letter in name.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"
