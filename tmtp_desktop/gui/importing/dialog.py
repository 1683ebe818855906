"""The two ways to import in the window: a whole table, or one side's amounts."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.amounts import with_amounts
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.book import open_book
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.importing.preview import Choices, Preview, preview
from tmtp_desktop.gui.importing.preview_dialog import PreviewDialog
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.model.edits import SetProblem
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem


def import_table(path: Path, parent: QWidget) -> Problem | None:
    """Preview the file. None if the user cancels, or has been told that it cannot be read."""

    def read(progress: Progress) -> tuple[Book, Preview]:
        book = open_book(path, progress.between(0, 0.7))
        return book, preview(book, Choices(), progress.between(0.7, 1))

    found = attempt(parent, f"Reading {path.name}…", "Not Imported", read)
    if found is None:
        return None
    dialog = PreviewDialog(*found, parent)
    problem = dialog.preview.problem if dialog.exec() else None
    dialog.deleteLater()
    return problem


def import_amounts(document: Document, side: Side, path: Path, parent: QWidget) -> None:
    """Join the file's list of names and amounts to the problem, as one step that can be undone."""

    def join(progress: Progress) -> Problem:
        return with_amounts(problem, {side: open_book(path, progress)})

    problem = document.problem
    joined = attempt(parent, f"Reading {path.name}…", "Not Imported", join)
    if joined is not None:
        document.apply(f"Import {side.amount_noun.title()}", SetProblem(joined))
