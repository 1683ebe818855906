"""Sheets from an `.xlsx` or `.xlsm` workbook.

Each sheet's XML is surveyed before calamine reads it. calamine reads a formula's error as a blank,
which would pass for a missing route. It also sets memory aside for the whole rectangle of a sheet,
and aborts the program if there is too little.
"""

import html
import io
import posixpath
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice, repeat
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.archive import Archive
from tmtp_desktop.formats.sheets.builder import (
    DAY_ZERO,
    DAY_ZERO_OF_1904,
    MOST_CELLS,
    SheetBuilder,
    check_extent,
    failed_sheet,
    pads,
    zero_padded,
)
from tmtp_desktop.formats.sheets.sheet import Cell, Markup, Sheet, column_index, column_name
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_CELLS, MAX_FILE_BYTES

WORKBOOK_PART = "xl/workbook.xml"
_RELATIONS_PART = "xl/_rels/workbook.xml.rels"
_STRINGS_PART = "xl/sharedstrings.xml"
_LARGEST_INDEX_PART = 2**25
_NOT_CALCULATED = "#UNCALCULATED!"

_LONGEST_ELEMENT = 2**24
_MOST_STRINGS = 3_000_000
_PREFIX = re.compile(rb"<(/?)\w+:")
_PLAIN_CELL = re.compile(rb'<c r="([A-Z]{1,7})(\d{1,10})"[^>/]*>')
_CELL = re.compile(rb"<c(\s[^<>]*?)?(?:/>|>(.*?)</c>)|<row\b([^<>]*)>", re.DOTALL)
_REFERENCE = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{0,7})(\d{1,10})""")
_SHARED_STRING = re.compile(rb"""t=["']s["'][^<>]*>\s*<v>(\d{1,10})<""")
_NO_RESULT = re.compile(rb"(?:</f>|<f[^<>]*/>)\s*(?:<v\s*/>|<v></v>|</c>)")
_ERROR_TYPE = re.compile(rb"""t=["']e["']""")
_MOST_COLUMNS = 2**14
_MOST_FORMULAS = 100_000
_YES = ("1", "true")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_HIDDEN = re.compile(rb"""<(row|col)\s([^<>]*?hidden=["'](?:1|true)[^<>]*)""")
_MERGED = re.compile(rb"""<mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})""")
_CELL_START = rb'<c r="([A-Z]{1,3})(\d{1,7})"'
_STYLED = re.compile(_CELL_START + rb'[^<>]*? s="(\d{1,6})"')
_FORMULA = re.compile(_CELL_START + rb"[^<>]*>\s*<f([^<>]*?)(?:/>|>([^<]*)</f>)\s*(?:<v>([^<]*))?")
_CELL_IN_FORMULA = re.compile(r"(?<![\w.])(\$?)([A-Z]{1,3})(\$?)(\d{1,7})(?![\w(])")


class BookNotes:
    """What the workbook says of all its sheets: its calendar, styles and names."""

    def __init__(self, workbook: ElementTree.Element, styles: bytes) -> None:
        self._workbook = workbook
        is_1904 = self._setting("workbookPr", "date1904")
        self.day_zero = DAY_ZERO_OF_1904 if is_1904 else DAY_ZERO
        # Libraries that write formulas store 0 for each, and ask the spreadsheet to calculate.
        self.awaits_calculation = self._setting("calcPr", "fullCalcOnLoad")
        root = ElementTree.fromstring(styles or b"<none/>")
        codes = {
            each.get("numFmtId"): each.get("formatCode", "")
            for each in root.iterfind("{*}numFmts/*")
        }
        formats = (codes.get(each.get("numFmtId"), "") for each in root.iterfind("{*}cellXfs/*"))
        self.padding_styles = {style: code for style, code in enumerate(formats) if pads(code)}

    def _setting(self, tag: str, key: str) -> bool:
        return any(each.get(key) in _YES for each in self._workbook.iterfind(f"{{*}}{tag}"))

    def names_on(self, sheet: str) -> dict[str, str]:
        """The sheet's own names hide those of the whole workbook."""
        sheets = [each.get("name") for each in self._workbook.iterfind("{*}sheets/*")]
        return {
            name.get("name", "").lower(): name.text or ""
            for scope in (None, str(sheets.index(sheet)))
            for name in self._workbook.iterfind("{*}definedNames/*")
            if name.get("localSheetId") == scope
        }


class SheetNotes:
    """`padded` has the format of each cell that shows leading zeros, by row and then by column."""

    def __init__(self, book: BookNotes, sheet: str) -> None:
        self.markup = Markup(names=book.names_on(sheet))
        self.padded: dict[int, dict[int, str]] = {}
        self._book = book
        self._has_model = "solver_adj" in self.markup.names
        self._is_calculated = not book.awaits_calculation
        self._zeros: list[Cell] = []
        self._shared: dict[bytes, tuple[Cell, str]] = {}

    def add(self, xml: bytes) -> None:
        """Take some whole elements of the sheet's XML."""
        for tag, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
            given = dict(_ATTRIBUTE.findall(attributes))
            if tag == b"col":
                last = min(int(given[b"max"]), _MOST_COLUMNS)
                self.markup.hidden[1].update(range(max(0, int(given[b"min"]) - 1), last))
            elif b"r" in given:
                self.markup.hidden[0].add(int(given[b"r"]) - 1)
        for ends in _MERGED.findall(xml):
            (top, left), (bottom, right) = _cell(*ends[:2]), _cell(*ends[2:])
            self.markup.merged.append((range(top, bottom + 1), range(left, right + 1)))
        for letters, digits, style in _STYLED.findall(xml) if self._book.padding_styles else ():
            if number_format := self._book.padding_styles.get(int(style)):
                row, column = _cell(letters, digits)
                self.padded.setdefault(row, {})[column] = number_format
        if b"<f" in xml and (self._has_model or not self._is_calculated):
            for letters, digits, attributes, text, value in _FORMULA.findall(xml):
                self._add_formula(_cell(letters, digits), attributes, text, value)

    def uncalculated(self) -> Iterator[Cell]:
        """The formulas, if all of them still hold the 0 that was stored in place of a value."""
        return iter(() if self._is_calculated else self._zeros)

    def _add_formula(self, cell: Cell, attributes: bytes, text: bytes, value: bytes) -> None:
        if value == b"0":
            self._zeros.append(cell)
        elif value:
            self._is_calculated = True
        if not self._has_model or len(self.markup.formulas) > _MOST_FORMULAS:
            return
        formula = html.unescape(text.decode(errors="replace"))
        # A formula that was filled along a row or a column is written only in its first cell.
        if (group := dict(_ATTRIBUTE.findall(attributes)).get(b"si")) is not None:
            first, written = self._shared.setdefault(group, (cell, formula))
            formula = _CELL_IN_FORMULA.sub(
                partial(_moved, cell[0] - first[0], cell[1] - first[1]), written
            )
        self.markup.formulas[cell] = formula


def _cell(letters: bytes, digits: bytes) -> Cell:
    return int(digits) - 1, column_index(letters.decode())


def _moved(down: int, across: int, reference: re.Match[str]) -> str:
    fixed_column, letters, fixed_row, digits = reference.groups()
    column = max(0, column_index(letters) + (0 if fixed_column else across))
    return f"{column_name(column)}{int(digits) + (0 if fixed_row else down)}"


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
                self.errors.setdefault(row, {})[column] = _NOT_CALCULATED

    def _reach(self, row: int, column: int, cells: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        self.cells += cells


def read_xlsx(data: bytes, archive: Archive, progress: Progress) -> Iterator[Sheet]:
    index_part = ElementTree.fromstring(_unpack(archive, WORKBOOK_PART))
    parts = _sheet_parts(archive, index_part)
    book_notes = BookNotes(index_part, _unpack(archive, "xl/styles.xml"))
    has_strings = _STRINGS_PART in archive.names
    lengths = _shared_string_lengths(archive.pieces(_STRINGS_PART)) if has_strings else []
    room = 2 * MOST_CELLS
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        entries = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        for index, entry in enumerate(entries):
            stage, hidden = (
                progress.part(index, len(entries)),
                entry.visible != SheetVisibleEnum.Visible,
            )
            try:
                pieces = archive.pieces(parts[entry.name], stage.between(0, 0.4))
                notes = SheetNotes(book_notes, entry.name)
                survey = _survey_sheet(pieces, lengths, notes)
                for row, column in notes.uncalculated():
                    survey.errors.setdefault(row, {})[column] = _NOT_CALCULATED
                check_extent(survey.height, survey.width, room)
                room -= survey.height * survey.width
                builder = SheetBuilder()
                builder.markup, builder.day_zero = notes.markup, book_notes.day_zero
                if survey.cells:
                    cells = workbook.get_sheet_by_name(entry.name)
                    builder.add_values(_rows(cells, survey, notes, stage.between(0.6, 1)))
                yield builder.build(entry.name, hidden=hidden)
            except InputError as error:
                yield failed_sheet(entry.name, error, hidden=hidden)


def _rows(
    cells: CalamineSheet, survey: Survey, notes: SheetNotes, progress: Progress
) -> Iterator[Sequence[object]]:
    # calamine starts at the first row of the sheet, but at the first column that is in use.
    margin = [""] * cells.start[1] if cells.start else []
    rows = chain(cells.iter_rows() if cells.start else (), repeat([]))
    for index, values in zip(range(survey.height), rows, strict=False):
        if index % 16 == 0:
            progress.report(index / survey.height)
        row = list[object](islice(chain(margin, values), survey.width))
        for column, number_format in notes.padded.get(index, {}).items():
            row[column : column + 1] = [zero_padded(v, number_format) for v in row[column:][:1]]
        for column, error in survey.errors.get(index, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = error
        yield row


def _sheet_parts(archive: Archive, index_part: ElementTree.Element) -> dict[str, str]:
    """The part of the archive that holds each sheet, by the sheet's name."""
    targets = {
        relation.get("Id"): posixpath.normpath(posixpath.join("/xl", relation.get("Target", "")))
        for relation in ElementTree.fromstring(_unpack(archive, _RELATIONS_PART))
    }
    return {
        sheet.attrib["name"]: targets[value].lstrip("/").lower()
        for sheet in index_part.iterfind("*/{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id")
    }


def _unpack(archive: Archive, name: str) -> bytes:
    if name not in archive.names:
        return b""
    if archive.size(name) > _LARGEST_INDEX_PART:
        raise InputError("The workbook has too many styles or names. Save the table on its own.")
    return b"".join(archive.pieces(name))


def _survey_sheet(
    pieces: Iterable[bytes], string_lengths: Sequence[int], notes: SheetNotes
) -> Survey:
    """Fills `notes` on the way. Raises `InputError` for a sheet past the limits."""
    survey = Survey()
    for rows in _whole_elements(pieces, b"row"):
        survey.add_rows(rows, string_lengths)
        notes.add(rows)
    return survey


def _shared_string_lengths(pieces: Iterable[bytes]) -> list[int]:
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
