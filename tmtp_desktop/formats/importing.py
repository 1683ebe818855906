"""Importing a table with nobody to ask: options stand in for corrections, notices for offers."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from tmtp_desktop.formats.amounts import fill_from_lists, with_amounts
from tmtp_desktop.formats.disk import FilePath
from tmtp_desktop.formats.offers import CloseRoutesFrom
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.book import open_book
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.detect.detection import detect_layout
from tmtp_desktop.formats.tables.read.problem import read_layout
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import listed, quoted


def open_lists(supply: FilePath | None, demand: FilePath | None) -> dict[Side, Book]:
    paths = zip(Side, (supply, demand), strict=True)
    return {side: open_book(path) for side, path in paths if path is not None}


def amended(problem: Problem, lists: Mapping[Side, Book], no_route_from: float | None) -> Problem:
    """The problem of a problem file, with the options that tables have too."""
    if lists:
        problem = with_amounts(problem, lists).with_notices(*problem.notices)
    if no_route_from is not None:
        problem = CloseRoutesFrom(no_route_from).apply(problem)[0].with_notices(*problem.notices)
    return problem


def import_book(
    book: Book,
    sheet: str | None,
    lists: Mapping[Side, Book],
    no_route_from: float | None,
    progress: Progress,
) -> Problem:
    layout = detect_layout(
        book,
        None if sheet is None else _sheet_index(book, sheet),
        expect_amounts=len(lists) < len(Side),
    )
    layout = replace(layout, no_route_from=no_route_from)
    reading = read_layout(book, layout, progress, amend=partial(fill_from_lists, lists))
    offered = (offer.notice for offer in reading.offers)
    return replace(reading.problem, notices=(*reading.problem.notices, *offered))


def _sheet_index(book: Book, name: str) -> int:
    names = [sheet.name for sheet in book.sheets]
    if names == [""]:
        raise InputError("A text file has no sheets. Leave out the sheet's name.")
    for index, each in enumerate(names):
        if each == name or (
            name not in names and each.strip().casefold() == name.strip().casefold()
        ):
            return index
    choices = listed([quoted(each) for each in names], most=12)
    raise InputError(f"There is no sheet {quoted(name)}. The workbook has {choices}.")
