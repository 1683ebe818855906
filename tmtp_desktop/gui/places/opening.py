"""Read a list of places while the window waits. None after Cancel, or an error that was shown."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.files import TABLE_SUFFIXES
from tmtp_desktop.formats.lists.places.layer_files import LAYER_SUFFIXES
from tmtp_desktop.formats.lists.places.listing import PlaceFile
from tmtp_desktop.formats.lists.places.place import PlaceList
from tmtp_desktop.formats.paste.clipboard import read_cells
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.gui.widgets.choosing import choose_to_open
from tmtp_desktop.gui.widgets.progress import attempt

_PATTERNS = " ".join(f"*{suffix}" for suffix in (*TABLE_SUFFIXES, *LAYER_SUFFIXES, ".json"))
_FILTERS = (f"Lists and layers of places ({_PATTERNS})", "All files (*)")


class Opened(NamedTuple):
    """A file, and the places that its choices give."""

    file: PlaceFile
    listing: PlaceList


def choose_list(parent: QWidget) -> Path | None:
    return choose_to_open(parent, "Choose a List of Places", _FILTERS)


def choose_and_read(parent: QWidget) -> Opened | None:
    return read_file(path, parent) if (path := choose_list(parent)) else None


def read_file(path: Path, parent: QWidget) -> Opened | None:
    return _read(parent, path.name, lambda progress: PlaceFile.open(path, progress=progress))


def read_text(text: str, parent: QWidget) -> Opened | None:
    return _read(parent, "", lambda progress: PlaceFile(Book("", (read_cells(text, progress),))))


def read_again(file: PlaceFile, choices: Mapping[str, Any], parent: QWidget) -> Opened | None:
    return _read(
        parent, file.book.name, lambda _: replace(file, choices=file.choices.updated(choices))
    )


def _read(parent: QWidget, name: str, open_file: Callable[[Progress], PlaceFile]) -> Opened | None:
    def read(progress: Progress) -> Opened:
        file = open_file(progress.between(0, 0.6))
        return Opened(file, file.read(progress.between(0.6, 1)))

    return attempt(parent, f"Reading {name or 'the places'}…", "Places Not Read", read)
