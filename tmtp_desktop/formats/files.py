"""Open and save a problem in any of the supported formats.

What deals with tables is imported when it is first needed: it would slow the program's start.
"""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from tmtp_desktop.formats.atomic import replacing
from tmtp_desktop.formats.choices import FOR_PLACES_ONLY, UNCHOSEN, Choices, TravelOptions
from tmtp_desktop.formats.disk import FilePath, check_path, naming, read_bytes
from tmtp_desktop.formats.lists.places.layer_files import refuse_layer
from tmtp_desktop.formats.problem_file.problem import read_problem, write_problem
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.encodings import decode
from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import quoted
from tmtp_desktop.solver.kept import saved_answer
from tmtp_desktop.solver.solution import Solution

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")

_PROBLEM_SUFFIXES = (".tmtp", ".json")
_OTHER_SUFFIXES = (*TABLE_SUFFIXES, ".pdf")
"""No problem file is written under these."""
_LISTS = ("supply", "demand")
_FOR_LISTS = (*_LISTS, "cells", "column", "only", "add_up", "skip_hidden", "decimal", "encoding")
_JSON_START = re.compile(rb'[\xef\xbb\xbf\xfe\xff\s\0]*\{[\s\0]*"')


def load(
    path: FilePath,
    *,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    **choices: Any,
) -> Problem:
    """Read a problem file, a table of times or a list of places. Raises `InputError`.

    The `choices` are the command line's flags for reading a table. `sheet` names the sheet with the
    times. `supply` and `demand` are files that list a name, an optional relation and an amount.
    Times of `no_route_from` or more are no route. If the cells can be read in several ways, the
    error lists each with the choice that picks it. The problem's `notices` tell what was assumed.
    A list of places needs `roads`, a file, or `speed`, in km/h.
    """
    check_path(path)
    travel, progress = TravelOptions.of(choices), Progress(on_progress, should_stop)
    chosen = UNCHOSEN.updated({key: choices[key] for key in choices if key not in travel._fields})
    if travel == TravelOptions():
        return read(path, chosen, progress)
    from tmtp_desktop.formats.lists.places.loading import load_with_travel

    return load_with_travel(path, travel, chosen, progress)


def read(path: FilePath, chosen: Choices, progress: Progress) -> Problem:
    """A problem whose times are in the file."""
    with naming(path):
        refuse_layer(path)
        content = _problem_or_bytes(path, progress)
        if isinstance(content, Problem):
            _refuse_choices_of_cells(chosen)
    if isinstance(content, Problem) and chosen == UNCHOSEN:
        return content
    from tmtp_desktop.formats.lists.places.recognition import refuse_lists
    from tmtp_desktop.formats.sheets.book import book_from_bytes
    from tmtp_desktop.formats.tables import importing

    lists = importing.open_lists(chosen.supply, chosen.demand, encoding=chosen.encoding)
    if isinstance(content, Problem):
        return importing.amended(content, lists, chosen.no_route_from, chosen)
    with naming(path):
        book = book_from_bytes(content, Path(path).name, progress.between(0, 0.7), chosen.encoding)
        del content
        refuse_lists(book, chosen, lists.values())
        useless = FOR_PLACES_ONLY | (set() if lists else {"column"})
        chosen.refuse_all_but(vars(chosen).keys() - useless, "a table of times")
        return importing.preview(book, chosen, lists, progress.between(0.7, 1)).unasked()


def save(
    problem: Problem,
    path: FilePath,
    *,
    solution: Solution | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> None:
    """Write `.csv` or `.xlsx` by the suffix, and else a problem file, which keeps the `solution`.

    A failure raises `InputError` and leaves the old file whole.
    """
    if not isinstance(problem, Problem):
        raise InputError("Give the problem first, and then the file to save it in.")
    if not isinstance(solution, Solution | None):
        raise InputError(f"{quoted(solution)} is not a solution. Get one from solve.")
    check_path(path)
    suffix, write = Path(path).suffix.lower(), write_problem
    if suffix in _OTHER_SUFFIXES:
        from tmtp_desktop.formats.tables.export import WRITERS

        if suffix not in WRITERS:
            raise InputError(f"Cannot save {Path(path).name}: choose .tmtp, .csv or .xlsx.")
        write = WRITERS[suffix]
    if solution is not None:
        check_holds_answer(path)
        problem = replace(problem, answer=saved_answer(solution, problem), is_exercise=False)
    problem = _with_paths(problem, lambda each: _relative(each, Path(path).absolute().parent))
    with replacing(path) as temporary:
        write(problem, temporary, Progress(on_progress, should_stop))


def check_holds_answer(path: FilePath) -> None:
    if Path(path).suffix.lower() in _OTHER_SUFFIXES:
        raise InputError(f"Cannot save an answer in {Path(path).name}. Choose a .tmtp file.")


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
    problem = read_problem(text, progress, folder := Path(path).parent).with_notices(*notices)
    return _with_paths(problem, lambda each: os.path.normpath(folder.absolute() / each))


def _refuse_choices_of_cells(choices: Choices) -> None:
    if choices.sheet is not None:
        raise InputError("A problem file has no sheets. Leave out the sheet's name.")
    useful = {"no_route_from", *(_FOR_LISTS if choices.supply or choices.demand else ())}
    choices.refuse_all_but(useful, "a problem file")


def _with_paths(problem: Problem, changed: Callable[[str], str]) -> Problem:
    """A file finds its origin from its own folder, so that the two can be moved together."""
    if (origin := problem.origin) is None:
        return problem
    lists = {key: changed(str(origin.choices[key])) for key in _LISTS if key in origin.choices}
    return replace(
        problem,
        origin=replace(origin, path=changed(origin.path), choices={**origin.choices, **lists}),
    )


def _relative(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return path
