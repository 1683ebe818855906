"""A file's raw cells. Its kind is told from its bytes, because suffixes are often wrong."""

import re
from collections.abc import Iterator
from pathlib import Path

from tmtp_desktop.formats.disk import FilePath, naming, read_bytes
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.ampl import ampl_tables, is_ampl
from tmtp_desktop.formats.sheets.delimited import check_before_decoding, read_text, split_text
from tmtp_desktop.formats.sheets.encodings import decode
from tmtp_desktop.formats.sheets.sheet import Book, Sheet
from tmtp_desktop.formats.sheets.wrapped import unwrapped
from tmtp_desktop.model.errors import InputError, Stopped

_ARRAYS = re.compile(r"^[ \t]*\w+ *= *\[\s*\[", re.MULTILINE)
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def open_book(path: FilePath, progress: Progress = UNWATCHED, encoding: str | None = None) -> Book:
    """The raw cells of a text file or a workbook. Raises `InputError`."""
    with naming(path):
        return book_from_bytes(read_bytes(path), Path(path).name, progress, encoding)


def book_from_bytes(
    data: bytes, name: str = "", progress: Progress = UNWATCHED, encoding: str | None = None
) -> Book:
    book = _book(data, name, progress.between(0, 0.9), encoding)
    for at, sheet in enumerate(book.sheets):
        sheet.classify(progress.between(0.9, 1).part(at, len(book.sheets)))
    return book


def _book(data: bytes, name: str, progress: Progress, encoding: str | None) -> Book:
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        return Book(name, _workbook_sheets(data, progress))
    check_before_decoding(data)
    text, notices = decode(data, encoding)
    if text[:200].lstrip().lower().startswith(("<?xml", "<html", "<!doctype", "<table", "%pdf")):
        raise InputError("This is a web page or a document. Save its table as CSV or .xlsx.")
    if _ARRAYS.search(text[:20_000]):
        raise InputError("This is OPL data or a program. Save its times and amounts as a table.")
    if is_ampl(text):
        sheet = split_text(ampl_tables(text), "\t", progress, quoting=False).build(separator=",")
        return Book(name, (sheet,), (*notices, "The AMPL data was laid out as tables."))
    text, rewrapped = unwrapped(text)
    return Book(name, (read_text(text, progress),), notices + rewrapped)


def _workbook_sheets(data: bytes, progress: Progress) -> tuple[Sheet, ...]:
    try:
        sheets = tuple(_read_workbook(data, progress))
    except (InputError, Stopped, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # Damage surfaces as almost any exception, and a panic in calamine is not even one of those.
        raise InputError(
            "The workbook is damaged or protected by a password. Open it in a spreadsheet program "
            "and save it again as .xlsx."
        ) from error
    if not sheets:
        raise InputError("The workbook has no sheets.")
    return sheets


def _read_workbook(data: bytes, progress: Progress) -> Iterator[Sheet]:
    # The readers are imported here because their libraries would slow the program's start.
    if data.startswith(_COMPOUND_FILE):
        if _ENCRYPTED in data:
            raise InputError("The workbook is protected by a password. Save a copy without one.")
        from tmtp_desktop.formats.sheets.xls import read_xls

        return read_xls(data, progress)
    from tmtp_desktop.formats.sheets import ods, xlsx
    from tmtp_desktop.formats.sheets.archive import Archive

    archive = Archive(data)
    if xlsx.WORKBOOK_PART in archive.names:
        return xlsx.read_xlsx(data, archive, progress)
    if ods.CONTENT_PART in archive.names:
        return ods.read_ods(archive, progress)
    raise InputError("This archive is not an .xlsx or .ods workbook. Save the table as one.")
