"""Telling from a file's own numbers whether `1.234` is more than a thousand or less than two."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import NATIVE, Sheet, spelling_code
from tmtp_desktop.formats.values.numbers import NumberFormat, formats_that_fit
from tmtp_desktop.model.arrays import chunks
from tmtp_desktop.model.text import quoted

Window = tuple[Sheet, range, range]
_DECIMAL_MARKS = {".": NumberFormat.POINT, ",": NumberFormat.COMMA}
_WHOLE = spelling_code(0, False)


@dataclass(frozen=True)
class _Doubt:
    """A cell that can be read both ways."""

    sheet: Sheet
    row: int
    column: int
    text: str

    @property
    def mark(self) -> str:
        return "," if "," in self.text else "."

    @property
    def is_padded(self) -> bool:
        return re.search(r"[.,]\d\d0", self.text) is not None

    def notice(self, meaning: str) -> str:
        return (
            f"{self.sheet.place(self.row, self.column)}: the {quoted(self.mark)} in "
            f"{quoted(self.text)} was read as {meaning}, here and in all such numbers."
        )


@dataclass
class Evidence:
    """What some cells show of their format."""

    proven: set[NumberFormat] = field(default_factory=set)
    doubts: list[_Doubt] = field(default_factory=list)
    largest_whole: float = -1
    """The largest number with no mark at all, if there is one."""

    @classmethod
    def of(cls, areas: Iterable[Window]) -> "Evidence":
        evidence = cls()
        for sheet, rows, columns in areas:
            evidence._add(sheet, rows, columns)
        return evidence

    def decimals(self, chosen: NumberFormat) -> list[_Doubt]:
        """The cells in doubt that have decimals in that format."""
        return [doubt for doubt in self.doubts if _DECIMAL_MARKS[doubt.mark] is chosen]

    def odd_decimals(self, chosen: NumberFormat) -> list[_Doubt]:
        """Cells that have decimals in that format, but look like thousands among the rest."""
        are_whole = self.largest_whole > 0 or len({doubt.mark for doubt in self.doubts}) > 1
        are_large = self.largest_whole >= 1000 and not self.proven
        return [e for e in self.decimals(chosen) if are_large or (are_whole and e.is_padded)]

    def _add(self, sheet: Sheet, rows: range, columns: range) -> None:
        seen = np.zeros(len(sheet.words), dtype=bool)
        for part in chunks(len(rows), len(columns)):
            top = rows.start + part.start
            window = np.s_[top : rows.start + part.stop, columns.start : columns.stop]
            codes, plain = sheet.codes[window], sheet.plain[window]
            whole = (codes == _WHOLE) | (codes == NATIVE)
            self.largest_whole = plain.max(where=whole, initial=self.largest_whole)
            if whole.all():
                continue
            for row, column in self._samples(codes, plain, seen):
                cell = top + row, columns.start + column
                if sheet.kinds[cell] in (Kind.NUMBER, Kind.SIGNED):
                    self._add_cell(sheet, *cell)

    @staticmethod
    def _samples(codes: np.ndarray, plain: np.ndarray, seen: np.ndarray) -> Iterator[list[int]]:
        """A cell for each way in which numbers are spelt here."""
        marked = codes < _WHOLE
        for with_comma in (False, True):
            own = marked & (codes & 1 == with_comma)
            doubtful = (codes == spelling_code(3, with_comma)) & (plain >= 1) & (plain < 1000)
            groups = [own & ~doubtful, doubtful]
            if doubtful.any():
                groups.append(doubtful & (np.rint(plain * 1000) % 10 == 0))
            for group in groups:
                if group.any():
                    yield list(divmod(int(group.argmax()), codes.shape[1]))
        places = np.flatnonzero(codes > 0)
        words, firsts = np.unique(codes.reshape(-1)[places], return_index=True)
        for place in places[firsts[~seen[words]]].tolist():
            yield list(divmod(place, codes.shape[1]))
        seen[words] = True

    def _add_cell(self, sheet: Sheet, row: int, column: int) -> None:
        text = sheet.text(row, column)
        if ":" in text or ("." not in text and "," not in text):
            return
        fitting = formats_that_fit(text)
        if len(fitting) == 1:
            self.proven |= fitting
        elif fitting:
            self.doubts.append(_Doubt(sheet, row, column, text))


def choose_format(
    times: Evidence, others: Evidence, usual: NumberFormat | None = None
) -> tuple[NumberFormat, list[str]]:
    """The format, and a notice if it is a guess. Raises `InputError` if the cells disagree."""
    proven, doubts = times.proven | others.proven, times.doubts + others.doubts
    if len(proven) == 1:
        chosen = proven.pop()
        odd = [doubt for each in (times, others) for doubt in each.odd_decimals(chosen)]
        return chosen, [doubt.notice("a decimal mark") for doubt in odd[:1]]
    if not doubts:
        return usual or NumberFormat.POINT, []
    first = doubts[0]
    if proven:
        raise first.sheet.error(
            first.row,
            first.column,
            f"{quoted(first.text)} can be read in two ways, because the table has both decimal "
            "points and decimal commas. Use one of them throughout, or choose the number format.",
        )
    if usual is not None:
        return usual, []
    is_plain_csv = first.mark == "." and first.sheet.separator == ","
    if is_plain_csv and (times if times.doubts else others).largest_whole <= 0:
        return NumberFormat.POINT, []
    groups = not is_plain_csv and _marks_thousands(times, others)
    chosen = next(each for mark, each in _DECIMAL_MARKS.items() if (mark == first.mark) != groups)
    return chosen, [first.notice("a thousands mark" if groups else "a decimal mark")]


def _marks_thousands(times: Evidence, others: Evidence) -> bool:
    own = times if times.doubts else others
    mark, separator = own.doubts[0].mark, own.doubts[0].sheet.separator
    if len({doubt.mark for doubt in times.doubts + others.doubts}) > 1:
        return own is others or (mark == ",") != (separator == ";")
    if own.largest_whole >= 1000:
        return False
    all_times_marked = own is times and times.largest_whole <= 0
    # Nobody pads only some decimals with zeros, and 1.250 is at home among 800 and 950.
    padded = any(doubt.is_padded for doubt in own.doubts)
    if not all_times_marked and (padded or own.largest_whole >= 100):
        return True
    return separator != ";" if mark == "," else separator == ";" and own is others
