"""Sheets from an `.xlsx` or `.xlsm` workbook."""

import io
import posixpath
from collections.abc import Iterator, Sequence
from itertools import chain, islice, repeat
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.archive import Archive
from tmtp_desktop.formats.sheets.builder import (
    MOST_CELLS,
    SheetBuilder,
    check_extent,
    failed_sheet,
    zero_padded,
)
from tmtp_desktop.formats.sheets.sheet import Sheet
from tmtp_desktop.formats.sheets.xlsx_markup import BookNotes, SheetNotes
from tmtp_desktop.formats.sheets.xlsx_survey import (
    NOT_CALCULATED,
    Survey,
    shared_string_lengths,
    survey_sheet,
)
from tmtp_desktop.model.errors import InputError

WORKBOOK_PART = "xl/workbook.xml"
_RELATIONS_PART = "xl/_rels/workbook.xml.rels"
_STRINGS_PART = "xl/sharedstrings.xml"
_LARGEST_INDEX_PART = 2**25


def read_xlsx(data: bytes, archive: Archive, progress: Progress) -> Iterator[Sheet]:
    index_part = ElementTree.fromstring(_unpack(archive, WORKBOOK_PART))
    parts = _sheet_parts(archive, index_part)
    book_notes = BookNotes(index_part, _unpack(archive, "xl/styles.xml"))
    has_strings = _STRINGS_PART in archive.names
    lengths = shared_string_lengths(archive.pieces(_STRINGS_PART)) if has_strings else []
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
                survey = survey_sheet(pieces, lengths, notes)
                for row, column in notes.uncalculated():
                    survey.errors.setdefault(row, {})[column] = NOT_CALCULATED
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
