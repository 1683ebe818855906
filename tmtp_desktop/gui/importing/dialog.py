"""The ways to import in the window: a whole table, a newer version of it, or one side's amounts."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.choices import UNCHOSEN, Answer, Choices, Question
from tmtp_desktop.formats.lists.amounts import with_amounts
from tmtp_desktop.formats.lists.places.layer_files import PlacesError
from tmtp_desktop.formats.lists.places.recognition import refuse_lists
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.book import open_book
from tmtp_desktop.formats.sheets.sheet import Book, Sheet
from tmtp_desktop.formats.tables.importing import Preview
from tmtp_desktop.formats.tables.reloading import TableFile, reloaded, reopen
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.importing.preview_dialog import PreviewDialog
from tmtp_desktop.gui.widgets.asking import ask
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.model.edits import SetProblem
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side

_Read = Callable[[Choices, Progress], Problem]
_PLACES = Answer("Amounts or other facts: compute the times", {})
_PLACES_OR_TIMES = Question(
    "This file lists places with coordinates. What are its other numbers?",
    [_PLACES, Answer("Travel times to the places that head them", {"layout": "rows"})],
)
_MOVED = "The headings have moved since the file was last read. Check how it is read now."


def import_table(path: Path, parent: QWidget, choices: Choices = UNCHOSEN) -> Problem | None:
    """Preview the file. None if the user cancels, or has been told that it cannot be read.

    Raises `PlacesError` if it is a list of places.
    """

    def read(progress: Progress) -> tuple[TableFile, Preview] | PlacesError:
        try:
            file = TableFile.open(path, choices, progress.between(0, 0.7))
            refuse_lists(file.book, file.choices)
        except PlacesError as error:
            return error
        return file, file.preview(progress.between(0.7, 1))

    found = attempt(parent, f"Reading {path.name}…", "Not Imported", read)
    if not isinstance(found, PlacesError):
        return _reviewed(*found, parent) if found else None
    answer = ask(parent, path.name, _PLACES_OR_TIMES) if found.may_be_times else _PLACES
    if answer is _PLACES:
        raise found
    return import_table(path, parent, choices.updated(answer.choices)) if answer else None


def import_cells(cells: Sheet, parent: QWidget) -> Problem | None:
    """Preview a pasted table that raised a question."""
    file = TableFile(None, Book("the clipboard", (cells,)), {})
    first = attempt(parent, "Reading the cells…", "Not Pasted", file.preview)
    return _reviewed(file, first, parent) if first else None


def reload_from_source(document: Document, parent: QWidget) -> None:
    """Read the problem's origin again, as one step that can be undone."""
    old = document.problem
    assert old.origin is not None
    busy = f"Reading {Path(old.origin.path).name}…"
    if (found := attempt(parent, busy, "Not Reloaded", partial(reopen, old.origin))) is None:
        return
    file, first, is_as_before = found
    if is_as_before and (new := file.problem(first)):
        new = new.with_notices(*(offer.reason for offer in first.offers))
    elif (new := _reviewed(file, first, parent, _MOVED if first.problem else "")) is None:
        return
    texts = "Reload from Source", busy, "Not Reloaded"
    _apply(document, parent, *texts, lambda choices, _: reloaded(old, new, choices))


def import_amounts(document: Document, side: Side, path: Path, parent: QWidget) -> None:
    """Join the file's list of names and amounts to the problem, as one step that can be undone."""

    def join(choices: Choices, progress: Progress) -> Problem:
        return with_amounts(document.problem, {side: open_book(path, progress)}, choices)

    title = f"Import {side.amount_noun.title()}"
    _apply(document, parent, title, f"Reading {path.name}…", "Not Imported", join)


def _apply(
    document: Document, parent: QWidget, title: str, busy: str, failure: str, read: _Read
) -> None:
    """Ask each question that `read` raises, and put its problem in the place of the document's."""

    def work(progress: Progress) -> Problem | Question:
        try:
            return read(choices, progress)
        except Question as question:
            # The sides of a problem that is already in the window cannot be swapped from here.
            if not question.answers or "swap" in question.answers[0].choices:
                question.answers = ()
                raise
            return question

    choices = UNCHOSEN
    while isinstance(outcome := attempt(parent, busy, failure, work), Question):
        if (answer := ask(parent, title, outcome)) is None:
            return
        choices = choices.updated(answer.choices)
    if outcome is not None:
        document.apply(title, SetProblem(outcome))


def _reviewed(file: TableFile, first: Preview, parent: QWidget, remark: str = "") -> Problem | None:
    dialog = PreviewDialog(file, first, parent, remark)
    problem = dialog.file.problem(dialog.preview) if dialog.exec() else None
    dialog.deleteLater()
    return problem
