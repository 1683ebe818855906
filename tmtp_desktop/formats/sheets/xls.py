"""Sheets from an Excel 97-2003 workbook."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.builder import SheetBuilder, clock_text
from tmtp_desktop.formats.sheets.sheet import Sheet

_LONGEST_DURATION = 366  # days; a cell formatted as a time or a date that holds more is a date


def read_xls(data: bytes, progress: Progress) -> Iterator[Sheet]:
    with xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    ) as workbook:
        for index in range(workbook.nsheets):
            progress.report(index / workbook.nsheets)
            sheet, builder = workbook.sheet_by_index(index), SheetBuilder()
            builder.add_values(
                [_value(cell, workbook.datemode) for cell in row] for row in sheet.get_rows()
            )
            yield builder.build(sheet.name, hidden=bool(sheet.visibility))
            workbook.unload_sheet(index)


def _value(cell: Any, date_mode: int) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype != xlrd.XL_CELL_DATE:
        return cell.value
    if cell.value < _LONGEST_DURATION:
        return clock_text(cell.value * 86400)
    return str(xlrd.xldate_as_datetime(cell.value, date_mode)).removesuffix(" 00:00:00")
