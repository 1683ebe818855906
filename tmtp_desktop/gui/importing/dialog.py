"""The ways to import in the window: a whole table, a newer version of it, or one side's amounts."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.choices import UNCHOSEN, Choices, Question
from tmtp_desktop.formats.lists.amounts import with_amounts
from tmtp_desktop.formats.lists.places.layer_files import PlacesError, refuse_layer
from tmtp_desktop.formats.lists.places.listing import refuse_places
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.book import open_book
from tmtp_desktop.formats.sheets.sheet import Book, Sheet
from tmtp_desktop.formats.tables.importing import Preview
from tmtp_desktop.formats.tables.reloading import TableFile, reopen
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.importing.asking import ask
from tmtp_desktop.gui.importing.preview_dialog import PreviewDialog
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.model.edits import SetProblem
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.renewal import renewed, what_changed
from tmtp_desktop.model.side import Side

_MOVED = "The headings have moved since the file was last read. Check how it is read now."


def import_table(path: Path, parent: QWidget) -> Problem | None:
    """Preview the file. None if the user cancels, or has been told that it cannot be read.

    Raises `PlacesError` if it is a list of places.
    """

    def read(progress: Progress) -> tuple[TableFile, Preview] | PlacesError:
        try:
            refuse_layer(path)
            file = TableFile.open(path, progress=progress.between(0, 0.7))
            refuse_places(file.book)
        except PlacesError as error:
            return error
        return file, file.preview(progress.between(0.7, 1))

    found = attempt(parent, f"Reading {path.name}…", "Not Imported", read)
    if isinstance(found, PlacesError):
        raise found
    return _reviewed(*found, parent) if found else None


def import_cells(cells: Sheet, parent: QWidget) -> Problem | None:
    """Preview a pasted table that raised a question."""
    file = TableFile(None, Book("the clipboard", (cells,)), {})
    first = attempt(parent, "Reading the cells…", "Not Pasted", file.preview)
    return _reviewed(file, first, parent) if first else None


def reload_from_source(document: Document, parent: QWidget) -> str:
    """Read the problem's origin again, as one step. Returns what changed, unless cancelled."""
    old = document.problem
    if old.origin is None:
        return ""
    name = Path(old.origin.path).name
    found = attempt(parent, f"Reading {name}…", "Not Reloaded", partial(reopen, old.origin))
    if found is None:
        return ""
    file, first, is_as_before = found
    if is_as_before and (new := _with_origin(file, first)):
        new = new.with_notices(*(offer.reason for offer in first.offers))
    else:
        new = _reviewed(file, first, parent, _MOVED if first.problem else "")
    if new is None:
        return ""

    def renew(_: Progress) -> Problem:
        problem = renewed(old, new)
        return problem.with_notices(f"Reloaded {name}: {what_changed(old, problem)}")

    if (problem := attempt(parent, f"Reading {name}…", "Not Reloaded", renew)) is None:
        return ""
    document.apply("Reload from Source", SetProblem(problem))
    return problem.notices[0]


def import_amounts(document: Document, side: Side, path: Path, parent: QWidget) -> None:
    """Join the file's list of names and amounts to the problem, as one step that can be undone."""

    def join(choices: Choices, progress: Progress) -> Problem | Question:
        try:
            return with_amounts(problem, {side: open_book(path, progress)}, choices)
        except Question as question:
            # The sides of a problem that is already in the window cannot be swapped from here.
            if not question.answers or "swap" in question.answers[0].choices:
                question.answers = ()
                raise
            return question

    problem, choices, title = document.problem, UNCHOSEN, f"Import {side.amount_noun.title()}"
    while joined := attempt(
        parent, f"Reading {path.name}…", "Not Imported", partial(join, choices)
    ):
        if isinstance(joined, Problem):
            document.apply(title, SetProblem(joined))
            return
        if (answer := ask(parent, title, joined)) is None:
            return
        choices = choices.updated(answer.choices)


def _reviewed(file: TableFile, first: Preview, parent: QWidget, remark: str = "") -> Problem | None:
    dialog = PreviewDialog(file, first, parent, remark)
    problem = _with_origin(dialog.file, dialog.preview) if dialog.exec() else None
    dialog.deleteLater()
    return problem


def _with_origin(file: TableFile, found: Preview) -> Problem | None:
    return found.problem and replace(found.problem, origin=file.origin(found))
