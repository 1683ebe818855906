"""Read the places of a file, under the user's choices."""

from dataclasses import dataclass
from pathlib import Path

from tmtp_desktop.formats.choices import UNCHOSEN, Choices
from tmtp_desktop.formats.disk import FilePath, naming
from tmtp_desktop.formats.lists.columns import Columns
from tmtp_desktop.formats.lists.places.columns import PlaceFinder
from tmtp_desktop.formats.lists.places.layer_files import is_layer_file
from tmtp_desktop.formats.lists.places.place import PlaceList
from tmtp_desktop.formats.lists.places.reader import PlaceReader
from tmtp_desktop.formats.lists.places.repeats import ask_about_sheets
from tmtp_desktop.formats.lists.vehicles import lists_vehicles, refuse_vehicles
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.book import open_book
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.importing import corrected
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import listed, quoted


@dataclass(frozen=True)
class PlaceFile:
    """The cells of a file or of the clipboard. `side` is that of every place, if it is known."""

    book: Book
    choices: Choices = UNCHOSEN
    side: Side | None = None
    is_layer: bool = False

    @classmethod
    def open(
        cls, path: FilePath, choices: Choices = UNCHOSEN, progress: Progress = UNWATCHED
    ) -> "PlaceFile":
        """A text file, a workbook or a layer of points. Raises `InputError`."""
        if is_layer_file(path):
            from tmtp_desktop.formats.lists.places.layers import book_of_points

            return cls(book_of_points(Path(path), progress), choices, is_layer=True)
        return cls(open_book(path, progress, choices.encoding), choices)

    def read(self, progress: Progress = UNWATCHED) -> PlaceList:
        """From each sheet that has coordinates, or else names. Raises `InputError` if none has."""
        with naming(self.book.name):
            book = corrected(self.book, self.choices)
            lists = self._lists(book)
            unread = [
                quoted(sheet.name)
                for sheet in book.sheets
                if sheet.codes.any() and not any(each.rows.sheet is sheet for each in lists)
            ]
            listing = PlaceList(notices=book.notices)
            if unread and self.choices.sheet is None:
                notice = f"Read no places from these sheets: {listed(unread, len(unread))}."
                listing += PlaceList(notices=(notice,))
            are_several, parts = len(lists) + len(self.choices.skip_sheet) > 1, []
            for at, columns in enumerate(lists):
                reader = PlaceReader(self, columns, columns.title if are_several else "")
                parts.append(reader.read(progress.part(at, len(lists))))
            ask_about_sheets(parts, self.choices)
            return sum(parts, listing)

    def _lists(self, book: Book) -> list[Columns]:
        chosen = self.choices.sheet
        skipped = {*map(book.sheet_named, self.choices.skip_sheet)}
        shown = [each for at, each in enumerate(book.sheets) if not (each.hidden or at in skipped)]
        sheets = shown if chosen is None else [book.sheets[book.sheet_named(chosen)]]
        if self.side is None and not self.choices.column:  # else the user has said what it is
            refuse_vehicles(sheets, book.name)
        finders = [
            PlaceFinder(
                Block.of(each),
                self.choices,
                self.side,
                each.name if len(book.sheets) > 1 else book.name,
            )
            for each in sheets
            if len(sheets) == 1 or not lists_vehicles(each)
        ]
        if self.is_layer:
            return [each.of_layer() for each in finders]
        for find in (PlaceFinder.with_coordinates, PlaceFinder.with_names):
            if lists := [*filter(None, map(find, finders))]:
                return lists
        raise InputError(
            "There are no places here. A list has one to a row, under headings such as name, role, "
            "lat, lon and amount."
        )
