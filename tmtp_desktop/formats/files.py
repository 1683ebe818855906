"""Open and save a problem in any of the supported formats."""

import math
import re
from pathlib import Path

from tmtp_desktop.formats.amounts import with_amounts
from tmtp_desktop.formats.atomic import replacing
from tmtp_desktop.formats.disk import FilePath, naming, read_bytes
from tmtp_desktop.formats.encodings import decode
from tmtp_desktop.formats.export import write_csv, write_xlsx
from tmtp_desktop.formats.importing import import_book
from tmtp_desktop.formats.offers import CloseRoutesFrom
from tmtp_desktop.formats.problem_file import read_problem, write_problem
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.book import book_from_bytes, open_book
from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")

_PROBLEM_SUFFIXES = (".tmtp", ".json")
_TABLE_WRITERS = {".csv": write_csv, ".xlsx": write_xlsx}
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
    if no_route_from is not None and (math.isnan(no_route_from) or no_route_from < 0):
        raise InputError(
            f"No route from {no_route_from:g} makes no sense. Give a time of 0 or more."
        )
    progress = Progress(on_progress, should_stop)
    paths = zip(Side, (supply, demand), strict=True)
    lists = {side: open_book(each) for side, each in paths if each is not None}
    with naming(path):
        data = read_bytes(path)
        if not _is_problem(path, data):
            book = book_from_bytes(data, Path(path).name, progress.between(0, 0.7))
            del data
            return import_book(book, sheet, lists, no_route_from, progress.between(0.7, 1))
        if sheet is not None:
            raise InputError("A problem file has no sheets. Leave out the sheet's name.")
        text, notices = decode(data)
        del data
        problem = read_problem(text, progress).with_notices(*notices)
    if lists:
        problem = with_amounts(problem, lists).with_notices(*problem.notices)
    if no_route_from is not None:
        problem = CloseRoutesFrom(no_route_from).apply(problem)[0].with_notices(*problem.notices)
    return problem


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
    suffix = Path(path).suffix.lower()
    if suffix in TABLE_SUFFIXES and suffix not in _TABLE_WRITERS:
        raise InputError(f"Cannot save {Path(path).name}: choose .tmtp, .csv or .xlsx.")
    write = _TABLE_WRITERS.get(suffix, write_problem)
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
