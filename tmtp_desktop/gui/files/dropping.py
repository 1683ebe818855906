"""Take a file that is dragged onto a window."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QDropEvent


def accept_file(event: QDropEvent) -> Path | None:
    """Accept a drag or a drop if it is of one local file, and return that file."""
    urls = event.mimeData().urls()
    if len(urls) != 1 or not urls[0].isLocalFile():
        return None
    # Accepting a move would tell a file manager to delete the file.
    event.setDropAction(Qt.DropAction.CopyAction)
    event.accept()
    return Path(urls[0].toLocalFile())
