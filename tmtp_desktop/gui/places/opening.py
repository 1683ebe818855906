"""Read a list of places while the window waits. None after Cancel, or an error that was shown."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.files import TABLE_SUFFIXES
from tmtp_desktop.formats.lists.places.layer_files import LAYER_SUFFIXES
from tmtp_desktop.formats.lists.places.listing import PlaceList, open_places, read_places
from tmtp_desktop.formats.paste.clipboard import read_cells
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.gui.widgets.choosing import choose_to_open
from tmtp_desktop.gui.widgets.progress import attempt

_PATTERNS = " ".join(f"*{suffix}" for suffix in (*TABLE_SUFFIXES, *LAYER_SUFFIXES, ".json"))
_FILTERS = (f"Lists and layers of places ({_PATTERNS})", "All files (*)")
_FAILURE = "Places Not Read"


def choose_list(parent: QWidget) -> Path | None:
    return choose_to_open(parent, "Choose a List of Places", _FILTERS)


def choose_listing(parent: QWidget) -> PlaceList | None:
    return read_file(path, parent) if (path := choose_list(parent)) else None


def read_file(path: Path, parent: QWidget) -> PlaceList | None:
    text = f"Reading {path.name}…"
    return attempt(parent, text, _FAILURE, lambda progress: open_places(path, None, progress))


def read_text(text: str, parent: QWidget) -> PlaceList | None:
    def read(progress: Progress) -> PlaceList:
        return read_places(Book("", (read_cells(text, progress),)))

    return attempt(parent, "Reading the places…", _FAILURE, read)
