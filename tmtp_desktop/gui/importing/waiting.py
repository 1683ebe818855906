"""Read a file beside the window, with progress and Cancel."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.files.progress import wait_for
from tmtp_desktop.gui.widgets.plain_text import show_warning
from tmtp_desktop.model.errors import InputError, Stopped

Result = TypeVar("Result")


def read_file(parent: QWidget, path: Path, read: Callable[[Progress], Result]) -> Result | None:
    """What `read` gives. None if the user cancels, or if it fails, which the user is told."""
    try:
        return wait_for(parent, f"Reading {path.name}…", lambda *hooks: read(Progress(*hooks)))
    except InputError as error:
        show_warning(parent, "Not Imported", str(error))
    except Stopped:
        pass
    return None
