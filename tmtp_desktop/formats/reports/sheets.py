"""Formatted worksheets, written row by row so that a long one takes little memory."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports.listings import Listing
from tmtp_desktop.formats.sheets.new_workbook import MOST_ROWS
from tmtp_desktop.model.decimals import decimals_needed

_NARROWEST, _WIDEST_NAME, _WIDEST_TEXT = 9, 40, 100  # in characters
_LINE_HEIGHT, _TALLEST_ROW = 15, 409  # in points
_ON_PAPER, _EVERYWHERE = 1, 2  # where gridlines are hidden
_RIGHT_PADDING = "_)"  # in a number format, a space as wide as a bracket


class Look(Enum):
    PLAIN = auto()
    TEXT = auto()
    WRAPPED = auto()
    TITLE = auto()
    HEADING = auto()
    LABEL = auto()
    ENTRY = auto()
    NOTE = auto()
    USED = auto()
    SLOWEST = auto()
    MARGIN = auto()


_COMMON = {"valign": "top", "border": 1, "border_color": "#d9dde3"}
_PROPERTIES: dict[Look, dict[str, Any]] = {
    Look.PLAIN: {},
    # Else text touches the number before it, and a right-to-left name the text after it.
    Look.TEXT: {"align": "left", "indent": 1},
    Look.WRAPPED: {"align": "left", "indent": 1, "text_wrap": True},
    Look.TITLE: {"bold": True, "font_size": 16, "font_color": "#17489c", "border": 0},
    Look.HEADING: {"bold": True, "font_color": "#ffffff", "bg_color": "#17489c", "align": "center"},
    Look.LABEL: {"bold": True, "align": "left"},
    Look.ENTRY: {"text_wrap": True, "align": "left"},
    Look.NOTE: {"italic": True, "font_color": "#5c6470", "border": 0, "text_wrap": True},
    Look.USED: {"bg_color": "#e3edfb"},
    Look.SLOWEST: {"bold": True, "bg_color": "#ffe3b8"},
    Look.MARGIN: {"bg_color": "#f2f4f7", "align": "right"},
}


class ReportBook:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[Look, int], Any] = {}

    def add_sheet(
        self, name: str, widths: Sequence[int], *, gridlines: bool = True
    ) -> "ReportSheet":
        worksheet = self._workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        worksheet.hide_gridlines(_ON_PAPER if gridlines else _EVERYWHERE)
        worksheet.set_landscape()
        worksheet.set_footer("&L&A&R&P / &N")
        if sum(widths) <= 2 * _WIDEST_TEXT:  # a wider one would shrink past reading
            worksheet.fit_to_pages(1, 0)
        return ReportSheet(self, worksheet, widths)

    def add_listing(self, listing: Listing, progress: Progress) -> None:
        """A table with filters. What passes the last row of a sheet goes on in another."""
        name, headings, rows = listing
        room = MOST_ROWS - 1
        tops = range(0, max(len(rows), 1), room)
        for index, top in enumerate(tops):
            part = Listing(f"{name} {index + 1}" if index else name, headings, rows[top:][:room])
            self._add_table(part, progress.part(index, len(tops)))

    def _add_table(self, listing: Listing, progress: Progress) -> None:
        name, headings, rows = listing
        columns = list(zip(headings, *rows, strict=True))
        decimals = [_decimals(column) for column in columns]
        widths = [
            width_of(column, places, _WIDEST_TEXT) + 2  # and the filter's button
            for column, places in zip(columns, decimals, strict=True)
        ]
        looks = [
            Look.WRAPPED
            if width > _WIDEST_TEXT
            else Look.TEXT
            if isinstance(column[-1], str)
            else Look.PLAIN
            for column, width in zip(columns, widths, strict=True)
        ]
        sheet = self.add_sheet(name, widths)
        sheet.put_headings(headings)
        sheet.add_filters(len(rows), len(headings))
        for index, row in enumerate(rows):
            progress.report(index / len(rows))
            for column, value in enumerate(row):
                sheet.put(index + 1, column, value, looks[column], decimals[column])

    def format(self, look: Look, decimals: int) -> Any:
        if (look, decimals) not in self._formats:
            pattern = f"#,##0.{'0' * decimals}".rstrip(".") + _RIGHT_PADDING
            properties = {**_COMMON, "num_format": pattern, **_PROPERTIES[look]}
            self._formats[look, decimals] = self._workbook.add_format(properties)
        return self._formats[look, decimals]


class ReportSheet:
    """Rows must be filled from the top down: each is written out when the next one begins."""

    def __init__(self, book: ReportBook, worksheet: Any, widths: Sequence[int]) -> None:
        self._book, self._worksheet, self._widths = book, worksheet, widths

    def put(
        self, row: int, column: int, value: str | float, look: Look, decimals: int | None = None
    ) -> None:
        """A number is stored whole, and shown with `decimals` or else with those that it has."""
        # Never `write`, which takes text for a formula or a link by its looks.
        if isinstance(value, str):
            self._worksheet.write_string(row, column, value, self._book.format(look, 0))
            if _PROPERTIES[look].get("text_wrap") and len(value) > self._widths[column]:
                # Not every spreadsheet makes room for wrapped text when it opens a file.
                lines = math.ceil(len(value) / self._widths[column])
                self._worksheet.set_row(row, min(lines * _LINE_HEIGHT, _TALLEST_ROW))
        else:
            shown = _decimals([value]) if decimals is None else decimals
            self._worksheet.write_number(row, column, value, self._book.format(look, shown))

    def put_headings(self, headings: Sequence[str | float], frozen_columns: int = 0) -> None:
        """The first row, which like the frozen columns stays in view and is on every page."""
        for column, heading in enumerate(headings):
            self.put(0, column, heading, Look.HEADING)
        self._worksheet.freeze_panes(1, frozen_columns)
        self._worksheet.repeat_rows(0)
        if frozen_columns:
            self._worksheet.repeat_columns(0, frozen_columns - 1)

    def add_filters(self, rows: int, columns: int) -> None:
        self._worksheet.autofilter(0, 0, rows, columns - 1)


def width_of(column: Sequence[str | float], decimals: int, widest: int = _WIDEST_NAME) -> int:
    """Wide enough for every number, which a spreadsheet would otherwise show as ####."""
    texts = (cell if isinstance(cell, str) else f"{cell:,.{decimals}f}" for cell in column)
    return max(_NARROWEST, min(widest, max(map(len, texts)) + 3))


def _decimals(column: Sequence[str | float]) -> int:
    return decimals_needed(np.array([cell for cell in column if not isinstance(cell, str)], float))
