"""Sheets from an OpenDocument spreadsheet.

calamine is of no use here: it reads formula errors as blanks, and it expands every repeated row
before a limit can be checked.
"""

import re
from collections.abc import Iterator
from itertools import repeat
from xml.parsers import expat

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.archive import Archive
from tmtp_desktop.formats.sheets.builder import (
    MOST_CELLS,
    MOST_ROWS,
    SheetBuilder,
    check_extent,
    clock_text,
    failed_sheet,
    zero_padded,
)
from tmtp_desktop.formats.sheets.sheet import Sheet
from tmtp_desktop.model.errors import InputError

CONTENT_PART = "content.xml"

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPANS = ("table:number-rows-spanned", "table:number-columns-spanned")
_BREAKS = ("text:p", "text:s", "text:tab", "text:line-break")
_NOT_CELL_TEXT = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_REFERENCE = re.compile(r"\[?\$('[^']+'|\w+)\.([$\w]+)(?:(:)[^.]*\.([$\w]+))?\]?")
_LONGEST_TEXT = 100_000
_DEEPEST = 200


def read_ods(archive: Archive, progress: Progress) -> Iterator[Sheet]:
    reader, parser = _Reader(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.add_text
    for piece in archive.pieces(CONTENT_PART, progress):
        parser.Parse(piece)
    parser.Parse(b"", True)
    return iter(reader.sheets)


class _Reader:
    """Follows the XML. Runs of empty cells and rows cost nothing until something follows them."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._room = 2 * MOST_CELLS
        self._depth = self._skipping = 0
        self._cell: dict[str, str] = {}
        self._text = ""
        self._style = ""
        self._hiding_styles: set[str] = set()
        self._begin_sheet("", hidden=False)

    def _begin_sheet(self, name: str, *, hidden: bool) -> None:
        self._name, self._hidden, self._failure = name, hidden, ""
        self._builder = SheetBuilder()
        self._height = self._width = self._columns_declared = 0
        self._begin_row(1)

    def _begin_row(self, repeats: int) -> None:
        self._row: list[object] = []
        self._repeats, self._column = repeats, 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise InputError("The workbook is damaged: its parts are nested too deeply.")
        if self._skipping or tag in _NOT_CELL_TEXT:
            self._skipping += 1
        elif tag in _CELLS:
            self._cell, self._text = attributes, ""
        elif tag in _BREAKS:
            self.add_text(" ")
        elif tag == "table:table-row":
            self._begin_row(int(attributes.get("table:number-rows-repeated", 1)))
            self._note_hidden(0, self._height, self._repeats, attributes)
        elif tag == "table:table-column":
            repeats = int(attributes.get("table:number-columns-repeated", 1))
            self._note_hidden(1, self._columns_declared, repeats, attributes)
            self._columns_declared += repeats
        elif tag == "table:table":
            hidden = attributes.get("table:style-name") in self._hiding_styles
            self._begin_sheet(attributes.get("table:name", ""), hidden=hidden)
        elif tag in ("table:named-range", "table:named-expression"):
            target = attributes.get("table:cell-range-address", attributes.get("table:expression"))
            name = attributes.get("table:name", "").lower()
            self._builder.markup.names[name] = _as_in_excel(target or "")
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hiding_styles.add(self._style)

    def _note_hidden(self, axis: int, first: int, count: int, attributes: dict[str, str]) -> None:
        if attributes.get("table:visibility", "visible") != "visible":
            self._builder.markup.hidden[axis].update(range(first, min(first + count, MOST_ROWS)))

    def add_text(self, text: str) -> None:
        if not self._skipping and len(self._text) < _LONGEST_TEXT:
            self._text += text

    def end(self, tag: str) -> None:
        self._depth -= 1
        if self._skipping:
            self._skipping -= 1
        elif tag == "table:table":
            self._end_sheet()
        elif not self._failure:
            try:
                if tag in _CELLS:
                    self._end_cell()
                elif tag == "table:table-row":
                    self._end_row()
            except InputError as error:
                self._failure = str(error)

    def _end_cell(self) -> None:
        repeats = int(self._cell.get("table:number-columns-repeated", 1))
        value = _value(self._cell, self._text.strip())
        if value != "":
            height, width = (int(self._cell.get(key, 1)) for key in _SPANS)
            if height * width > 1:
                rows = range(self._height, self._height + height)
                self._builder.markup.merged.append(
                    (rows, range(self._column, self._column + width))
                )
            self._width = max(self._width, self._column + repeats)
            check_extent(
                self._height + max(1, self._repeats), self._width, min(self._room, MOST_CELLS)
            )
            self._row += [""] * (self._column - len(self._row)) + [value] * repeats
        self._column += repeats

    def _end_row(self) -> None:
        if self._row:
            self._builder.rows_added = self._height
            self._builder.add_values(repeat(self._row, self._repeats))
        self._height += self._repeats

    def _end_sheet(self) -> None:
        if self._failure:
            sheet = failed_sheet(self._name, self._failure, hidden=self._hidden)
        else:
            sheet = self._builder.build(self._name, hidden=self._hidden)
        self._room -= sheet.codes.size
        self.sheets.append(sheet)


def _as_in_excel(reference: str) -> str:
    """`Plan!$B$2:$D$3` from `[$Plan.$B$2:.$D$3]`."""
    return _REFERENCE.sub(r"\1!\2\3\4", reference)


def _value(attributes: dict[str, str], text: str) -> object:
    kind = attributes.get("calcext:value-type") or attributes.get("office:value-type")
    if kind in ("float", "currency", "percentage"):
        value = float(attributes["office:value"])
        is_padded = text.startswith("0") and text.isdecimal()
        return zero_padded(value, "0" * len(text)) if is_padded else value
    if kind == "time" and (match := _DURATION.fullmatch(attributes["office:time-value"])):
        sign, *counts = match.groups("0")
        seconds = sum(map(float.__mul__, map(float, counts), (86400.0, 3600.0, 60.0, 1.0)))
        return clock_text(-seconds if sign else seconds)
    if kind == "date":
        return attributes["office:date-value"]  # not as shown: 1.5. would pass for a number
    return text
