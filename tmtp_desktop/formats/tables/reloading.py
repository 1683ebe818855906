"""Reading a newer version of the table that a problem came from, as the first one was read."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tmtp_desktop.formats.choices import UNCHOSEN, Answer, Choices, Question
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.book import open_book
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book, cell_name
from tmtp_desktop.formats.tables.importing import Preview, corrected_cell, open_lists, preview
from tmtp_desktop.formats.tables.layout import Area, Arrangement
from tmtp_desktop.formats.tables.roles import FIELDS, NAMES, TIMES
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LEAST
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.notices import Notice
from tmtp_desktop.model.origin import Origin
from tmtp_desktop.model.problem import UNIT_NAMES, Problem, Table
from tmtp_desktop.model.renewal import AMOUNT, given_by, renewed, what_changed
from tmtp_desktop.model.retiming import unit_scale
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated


@dataclass(frozen=True)
class TableFile:
    """A table file, the lists of amounts that go with it, and how it is read."""

    path: Path | None
    """None for cells that were pasted."""
    book: Book
    lists: Mapping[Side, Book]
    choices: Choices = UNCHOSEN

    @classmethod
    def open(
        cls, path: Path, choices: Choices = UNCHOSEN, progress: Progress = UNWATCHED
    ) -> "TableFile":
        """Raises `InputError`."""
        book = open_book(path, progress, choices.encoding)
        return cls(
            path,
            book,
            open_lists(choices.supply, choices.demand, encoding=choices.encoding),
            choices,
        )

    def choosing(self, choices: Choices, progress: Progress = UNWATCHED) -> "TableFile":
        """Files are read again only if these choices bear on them. Raises `InputError`."""
        old, new = ((each.supply, each.demand) for each in (self.choices, choices))
        if self.path and choices.encoding != self.choices.encoding:
            return TableFile.open(self.path, choices, progress)
        lists = self.lists if old == new else open_lists(*new, encoding=choices.encoding)
        return replace(self, lists=lists, choices=choices)

    def preview(self, progress: Progress = UNWATCHED) -> Preview:
        return preview(self.book, self.choices, self.lists, progress)

    def problem(self, found: Preview) -> Problem | None:
        """That of the preview, which remembers this file as its origin."""
        if self.path is None or found.problem is None:
            return found.problem
        made = {
            name: [*each] if isinstance(each, tuple) else each
            for name, each in self.choices.made().items()
        }
        texts = {name: _text_of(self.book, self.choices, name) for name in self.choices.correct}
        headings = {**_headings(found, self.choices), **texts}
        origin = Origin(str(self.path.absolute()), made, headings, *given_by(found.problem))
        return replace(found.problem, origin=origin)


def reopen(origin: Origin, progress: Progress = UNWATCHED) -> tuple[TableFile, Preview, bool]:
    """The file as it is now, and whether it reads as before. If not, the user must look.

    Raises `InputError` if it cannot be opened.
    """
    choices = UNCHOSEN.updated(origin.choices)
    file = TableFile.open(Path(origin.path), choices, progress.between(0, 0.6))
    # A correction was for what the cell held then.
    kept = {
        name: text
        for name, text in choices.correct.items()
        if origin.headings.get(name) == _text_of(file.book, choices, name)
    }
    file = replace(file, choices=replace(choices, correct=kept))
    found = file.preview(progress.between(0.6, 1))
    before = {key: text for key, text in origin.headings.items() if key not in choices.correct}
    if _headings(found, choices) == before:
        return file, found, found.problem is not None
    is_gone = choices.sheet is not None and choices.sheet not in (
        each.name for each in file.book.sheets
    )
    file = replace(
        file, choices=replace(file.choices, cells={}, sheet=None if is_gone else choices.sheet)
    )
    return file, file.preview(progress.between(1, 1)), False


def reloaded(old: Problem, new: Problem, choices: Choices = UNCHOSEN) -> Problem:
    """`old` renewed, with a first notice of what changed. Raises `InputError`, or a `Question`."""
    assert old.origin is not None
    name = isolated(Path(old.origin.path).name)
    if not old.origin.lines:
        origin = _recalled(old.origin, old, new)
        if old.time_unit and not new.time_unit:  # it may have been converted since
            if not choices.time_unit:
                units = [Answer(word, {"time_unit": unit}) for unit, word in UNIT_NAMES.items()]
                raise Question(f"Which unit are the times in {name} in?", units)
            origin = replace(origin, scale=unit_scale(choices.time_unit, old.time_unit))
        old = replace(old, origin=origin)
    problem = renewed(old, new)
    told = f"Reloaded {name}: {what_changed(old, problem)}"
    return problem.with_notices(Notice(told, lambda each: id(each.origin)))  # until the next reload


def _recalled(origin: Origin, old: Problem, new: Problem) -> Origin:
    """What the file held, as far as the headings tell, for an origin that was saved without it."""
    lines = []
    for side in Side:
        now = new.lines(side)
        words = [Relation.EXACTLY if np.isnan(now.amounts).all() else AMOUNT]
        for field, role in FIELDS[side].items():
            if field is not LEAST and (role.key in origin.headings or field in now.fields):
                words.append(field.name)
        lines.append(dict.fromkeys(old.lines(side).names, " ".join(words)))
    given = {table.value: "" for table in Table if table in origin.headings}
    return replace(origin, given=given, lines=lines)


def _text_of(book: Book, choices: Choices, name: str) -> str:
    try:
        cell = corrected_cell(book, choices, name)
    except InputError:
        return ""
    return book.sheets[cell.sheet].text(cell.rows[0], cell.columns[0])


def _headings(found: Preview, choices: Choices) -> dict[str, str]:
    """What must stay for the layout to hold. More lines may come, and weeks are numbered anew."""
    book, is_list = found.book, found.layout.arrangement is Arrangement.ROUTE_LIST
    headings = {}
    for role, area in found.layout.areas.items():
        words = (
            book.sheets[area.sheet].name,
            area.heading(book) * (is_list or role not in NAMES.values()),
        )
        marks = [re.sub(r"\d+", "#", each) for each in words]
        if is_list or role is TIMES:
            marks.append(cell_name(area.rows.start, area.columns.start))
        typed = choices.cells.get((role.opposite or role if choices.swap else role).key, "")
        marks += _numbers_after(book, area) if typed[-1:].isdigit() else ()
        headings[role.key] = " | ".join(filter(None, marks))
    return headings


def _numbers_after(book: Book, area: Area) -> Iterator[str]:
    """A range that was typed does not grow with the table, so what follows it must stay too."""
    sheet, top, left = book.sheets[area.sheet], area.rows.start, area.columns.start
    for row, column in (area.rows.stop, left), (top, area.columns.stop):
        beyond = Area(area.sheet, range(row, row + 1), range(column, column + 1))
        is_inside = beyond.within(book) == beyond
        if is_inside and sheet.kinds[row, column] != Kind.EMPTY:
            names = (
                sheet.text(row, left - 1)
                if row > top and left
                else sheet.text(max(0, top - 1), column)
            )
            yield f"before {names if sheet.kinds[row, column] == Kind.NUMBER else beyond}"
