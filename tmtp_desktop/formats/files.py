"""Open and save a problem in any of the supported formats.

What deals with tables is imported when it is first needed: it would slow the program's start.
"""

import re
from numbers import Real
from pathlib import Path

from tmtp_desktop.formats.atomic import replacing
from tmtp_desktop.formats.disk import FilePath, check_path, naming, read_bytes
from tmtp_desktop.formats.encodings import decode
from tmtp_desktop.formats.problem_file import read_problem, write_problem
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop
from tmtp_desktop.model.problem import Problem

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")

_PROBLEM_SUFFIXES = (".tmtp", ".json")
_JSON_START = re.compile(rb'[\xef\xbb\xbf\xfe\xff\s\0]*\{[\s\0]*"')


def load(
    path: FilePath,
    *,
    sheet: str | None = None,
    supply: FilePath | None = None,
    demand: FilePath | None = None,
    no_route_from: float | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Problem:
    """Read a problem file, or a table in a text file or a workbook. Raises `InputError`.

    `sheet` names the sheet with the times. `supply` and `demand` are files that list a name, an
    optional relation and an amount. Times of `no_route_from` or more are no route. The problem's
    `notices` tell what was assumed, and what looked wrong but was left as it is.
    """
    for each in (path, *(each for each in (supply, demand) if each is not None)):
        check_path(each)
    if no_route_from is not None and not (isinstance(no_route_from, Real) and no_route_from >= 0):
        raise InputError(f"No route cannot start from {no_route_from!r}. Give a time of 0 or more.")
    if not isinstance(sheet, str | None):
        raise InputError(f"The sheet is {sheet!r}. Give its name as text.")
    progress = Progress(on_progress, should_stop)
    with naming(path):
        content = _problem_or_bytes(path, progress)
        if isinstance(content, Problem) and sheet is not None:
            raise InputError("A problem file has no sheets. Leave out the sheet's name.")
    if isinstance(content, Problem) and (supply, demand, no_route_from) == (None, None, None):
        return content
    from tmtp_desktop.formats import importing
    from tmtp_desktop.formats.sheets.book import book_from_bytes

    lists = importing.open_lists(supply, demand)
    if isinstance(content, Problem):
        return importing.amended(content, lists, no_route_from)
    with naming(path):
        book = book_from_bytes(content, Path(path).name, progress.between(0, 0.7))
        del content
        return importing.import_book(book, sheet, lists, no_route_from, progress.between(0.7, 1))


def save(
    problem: Problem,
    path: FilePath,
    *,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> None:
    """Write `.csv` or `.xlsx` by the suffix, and else a problem file.

    A failure raises `InputError` and leaves the old file whole.
    """
    if not isinstance(problem, Problem):
        raise InputError("Give the problem first, and then the file to save it in.")
    check_path(path)
    suffix, write = Path(path).suffix.lower(), write_problem
    if suffix in (*TABLE_SUFFIXES, ".pdf"):
        from tmtp_desktop.formats.export import WRITERS

        if suffix not in WRITERS:
            raise InputError(f"Cannot save {Path(path).name}: choose .tmtp, .csv or .xlsx.")
        write = WRITERS[suffix]
    with replacing(path) as temporary:
        write(problem, temporary, Progress(on_progress, should_stop))


def is_problem_file(path: FilePath) -> bool:
    """Whether `load` would read this as a problem file, and not look for a table in it."""
    try:
        with Path(path).open("rb") as file:
            return _is_problem(path, file.read(200))
    except OSError:
        return _is_problem(path, b"")


def _is_problem(path: FilePath, start: bytes) -> bool:
    return Path(path).suffix.lower() in _PROBLEM_SUFFIXES or bool(_JSON_START.match(start[:200]))


def _problem_or_bytes(path: FilePath, progress: Progress) -> Problem | bytes:
    """The file is read once, because it may be a pipe."""
    data = read_bytes(path)
    if not _is_problem(path, data):
        return data
    text, notices = decode(data)
    del data
    return read_problem(text, progress, Path(path).parent).with_notices(*notices)
