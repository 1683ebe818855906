"""What an `.xlsx` workbook says about its cells: merged, hidden, padded, named or calculated."""

import html
import re
from collections.abc import Iterator
from functools import partial
from xml.etree import ElementTree

from tmtp_desktop.formats.sheets.builder import DAY_ZERO, DAY_ZERO_OF_1904, pads
from tmtp_desktop.formats.sheets.sheet import Cell, Markup, column_index, column_name

_MOST_COLUMNS = 2**14
_MOST_FORMULAS = 100_000
_YES = ("1", "true")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_HIDDEN = re.compile(rb"""<(row|col)\s([^<>]*?hidden=["'](?:1|true)[^<>]*)""")
_MERGED = re.compile(rb"""<mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})""")
_CELL = rb'<c r="([A-Z]{1,3})(\d{1,7})"'
_STYLED = re.compile(_CELL + rb'[^<>]*? s="(\d{1,6})"')
_FORMULA = re.compile(_CELL + rb"[^<>]*>\s*<f([^<>]*?)(?:/>|>([^<]*)</f>)\s*(?:<v>([^<]*))?")
_REFERENCE = re.compile(r"(?<![\w.])(\$?)([A-Z]{1,3})(\$?)(\d{1,7})(?![\w(])")


class BookNotes:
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
            formula = _REFERENCE.sub(
                partial(_moved, cell[0] - first[0], cell[1] - first[1]), written
            )
        self.markup.formulas[cell] = formula


def _cell(letters: bytes, digits: bytes) -> Cell:
    return int(digits) - 1, column_index(letters.decode())


def _moved(down: int, across: int, reference: re.Match[str]) -> str:
    fixed_column, letters, fixed_row, digits = reference.groups()
    column = max(0, column_index(letters) + (0 if fixed_column else across))
    return f"{column_name(column)}{int(digits) + (0 if fixed_row else down)}"
