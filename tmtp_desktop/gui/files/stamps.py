"""Tell whether someone else has written to a file."""

from pathlib import Path


def stamp_of(path: Path) -> str | None:
    """Text that changes whenever the file does. None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return f"{status.st_mtime_ns} {status.st_size}"


def has_changed(path: Path, stamp: str | None) -> bool:
    """A file that is gone has not changed: writing it again loses nothing."""
    return stamp_of(path) not in (stamp, None)
