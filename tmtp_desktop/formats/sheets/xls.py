"""Sheets from an Excel 97-2003 workbook."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.builder import SheetBuilder, clock_text, zero_padded
from tmtp_desktop.formats.sheets.sheet import Markup, Sheet

_WHOLE_WORKBOOK = -1
_LONGEST_DURATION = 366  # days; a cell formatted as a time or a date that holds more is a date


def read_xls(data: bytes, progress: Progress) -> Iterator[Sheet]:
    with xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        on_demand=True,
        ragged_rows=True,
        formatting_info=True,
    ) as workbook:
        for index in range(workbook.nsheets):
            progress.report(index / workbook.nsheets)
            sheet, builder = workbook.sheet_by_index(index), SheetBuilder()
            builder.add_values([_value(cell, workbook) for cell in row] for row in sheet.get_rows())
            builder.markup = _markup(sheet, index, workbook)
            yield builder.build(sheet.name, hidden=bool(sheet.visibility))
            workbook.unload_sheet(index)


def _markup(sheet: Any, index: int, workbook: Any) -> Markup:
    rows, columns = (
        {at for at, info in infos.items() if info.hidden}
        for infos in (sheet.rowinfo_map, sheet.colinfo_map)
    )
    names = {
        name.name.lower(): name.result.text
        for name in sorted(workbook.name_obj_list, key=lambda name: name.scope)
        if name.scope in (_WHOLE_WORKBOOK, index) and name.result
    }
    merged = [(range(*ends[:2]), range(*ends[2:])) for ends in sheet.merged_cells]
    return Markup(merged, (rows, columns), names)


def _value(cell: Any, workbook: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        shown = workbook.format_map.get(workbook.xf_list[cell.xf_index].format_key)
        return zero_padded(cell.value, shown.format_str or "") if shown else cell.value
    if cell.ctype != xlrd.XL_CELL_DATE:
        return cell.value
    if cell.value < _LONGEST_DURATION:
        return clock_text(cell.value * 86400)
    return str(xlrd.xldate_as_datetime(cell.value, workbook.datemode)).removesuffix(" 00:00:00")
