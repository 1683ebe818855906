"""A quick look through the XML of an `.xlsx` sheet, for what calamine does not tell.

calamine reads a formula's error as a blank, which would pass for a missing route. It also sets
memory aside for the whole rectangle of a sheet, and aborts the program if there is too little.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from tmtp_desktop.formats.sheets.builder import MOST_CELLS, check_extent
from tmtp_desktop.formats.sheets.sheet import column_index
from tmtp_desktop.formats.sheets.xlsx_markup import SheetNotes
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_CELLS, MAX_FILE_BYTES

NOT_CALCULATED = "#UNCALCULATED!"

_LONGEST_ELEMENT = 2**24
_MOST_STRINGS = 3_000_000
_PREFIX = re.compile(rb"<(/?)\w+:")
_PLAIN_CELL = re.compile(rb'<c r="([A-Z]{1,7})(\d{1,10})"[^>/]*>')
_CELL = re.compile(rb"<c(\s[^<>]*?)?(?:/>|>(.*?)</c>)|<row\b([^<>]*)>", re.DOTALL)
_REFERENCE = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{0,7})(\d{1,10})""")
_SHARED_STRING = re.compile(rb"""t=["']s["'][^<>]*>\s*<v>(\d{1,10})<""")
_NO_RESULT = re.compile(rb"(?:</f>|<f[^<>]*/>)\s*(?:<v\s*/>|<v></v>|</c>)")
_ERROR_TYPE = re.compile(rb"""t=["']e["']""")


@dataclass
class Survey:
    height: int = 0
    width: int = 0
    cells: int = 0
    text_bytes: int = 0
    errors: dict[int, dict[int, str]] = field(default_factory=dict)
    """The text of each formula error, by row and then by column."""
    _row: int = -1

    def add_rows(self, xml: bytes, string_lengths: Sequence[int]) -> None:
        usual = xml.count(b"<c ") == xml.count(b'<c r="') and b"<c>" not in xml
        if usual and not _ERROR_TYPE.search(xml) and not _NO_RESULT.search(xml):
            if found := _PLAIN_CELL.findall(xml):
                columns, rows = map(set, zip(*found, strict=True))
                last = max(columns, key=lambda letters: (len(letters), letters))
                self._reach(max(map(int, rows)) - 1, column_index(last.decode()), len(found))
        else:
            self._add_cell_by_cell(xml)
        indexes = map(int, _SHARED_STRING.findall(xml))
        self.text_bytes += sum(string_lengths[at] for at in indexes if at < len(string_lengths))
        check_extent(self.height, self.width)
        if self.cells > MOST_CELLS or self.text_bytes > MAX_FILE_BYTES / 2:
            raise InputError(
                f"It holds more than the limits of {MAX_CELLS:,} cells and 1 GB allow."
            )

    def _add_cell_by_cell(self, xml: bytes) -> None:
        column = -1
        for match in _CELL.finditer(xml):
            attributes, content = match[1] or match[3] or b"", match[2]
            reference = _REFERENCE.search(attributes)
            if match[3] is not None:
                self._row, column = int(reference[2]) - 1 if reference else self._row + 1, -1
                continue
            row = int(reference[2]) - 1 if reference else self._row
            column = column_index(reference[1].decode()) if reference else column + 1
            if not content:
                continue
            self._reach(row, column, 1)
            if _ERROR_TYPE.search(attributes):
                text = re.search(rb"<v>(#[A-Z/0_]+[!?]?)<", content)
                self.errors.setdefault(row, {})[column] = text[1].decode() if text else "#ERROR!"
            elif b"str" not in attributes and _NO_RESULT.search(content + b"</c>"):
                self.errors.setdefault(row, {})[column] = NOT_CALCULATED

    def _reach(self, row: int, column: int, cells: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        self.cells += cells


def survey_sheet(
    pieces: Iterable[bytes], string_lengths: Sequence[int], notes: SheetNotes
) -> Survey:
    """Fills `notes` on the way. Raises `InputError` for a sheet past the limits."""
    survey = Survey()
    for rows in _whole_elements(pieces, b"row"):
        survey.add_rows(rows, string_lengths)
        notes.add(rows)
    return survey


def shared_string_lengths(pieces: Iterable[bytes]) -> list[int]:
    """About how long each shared string is: a small file can use a long one a million times."""
    lengths: list[int] = []
    for strings in _whole_elements(pieces, b"si"):
        lengths += map(len, re.split(rb"<si\b", strings)[1:])
        claim = re.search(rb"""uniqueCount=["'](\d{1,30})""", strings[:1000])
        if max(len(lengths), int(claim[1]) if claim else 0) > _MOST_STRINGS:
            raise InputError(f"There are more than {_MOST_STRINGS:,} different texts.")
    return lengths


def _whole_elements(pieces: Iterable[bytes], tag: bytes) -> Iterator[bytes]:
    """XML without namespace prefixes, cut only before an element with this tag."""
    opening = re.compile(rb"(?s:.*)(<(?:\w+:)?" + tag + rb"[\s>/])")
    rest = b""
    for piece in pieces:
        if last := opening.match(piece):
            yield _PREFIX.sub(rb"<\1", rest + piece[: last.start(1)])
            rest = piece[last.start(1) :]
        elif len(rest := rest + piece) > _LONGEST_ELEMENT:
            raise InputError("It holds far more than a table needs. Save the table on its own.")
    yield _PREFIX.sub(rb"<\1", rest)
