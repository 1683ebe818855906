"""Writing a file so that a failure, or a crash, leaves the old one whole."""

import contextlib
import errno
import os
import shutil
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from tmtp_desktop.model.errors import InputError

_LEFTOVERS = f".saving-{'[0-9a-f]' * 12}*"
_SECONDS_UNTIL_ABANDONED = 86400
# In seconds. Virus scanners and indexers hold a file that was just written for a moment.
_WAITS_FOR_A_LOCK = 0.02, 0.05, 0.1, 0.2, 0.4, 0.8
_CURES = {
    errno.ENOENT: "its folder does not exist. Choose another folder",
    errno.ENOSPC: "the disk is full. Free some space, or save it elsewhere",
    errno.EACCES: "it is read-only or open in another program. Close it, or save it elsewhere",
    errno.EROFS: "the disk is read-only. Save it elsewhere",
}


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path to write, which takes the place of `path` if all goes well.

    The temporary file has the same suffix. Raises `InputError` for an error of the system.
    """
    try:
        target = Path(os.path.realpath(path))  # a link keeps pointing at the file
        _check_replaceable(target)
        _sweep(target.parent)
        temporary = target.with_name(f".saving-{os.urandom(6).hex()}{target.suffix}")
        temporary.touch(exist_ok=False)
        try:
            with contextlib.suppress(OSError):  # a new file, or a disk without permissions
                shutil.copymode(target, temporary)
            yield temporary
            _replace(temporary, target)
        finally:
            with contextlib.suppress(OSError):  # gone, or locked and left for a later sweep
                temporary.unlink()
    except OSError as error:
        cause = _CURES.get(error.errno or 0, error.strerror or str(error))
        raise InputError(f"Cannot save {os.fspath(path)}: {cause}.") from error


def _replace(temporary: Path, target: Path, waits: Sequence[float] = _WAITS_FOR_A_LOCK) -> None:
    try:
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        temporary.replace(target)
    except OSError as error:
        if not waits or error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY):
            raise
        time.sleep(waits[0])
        _replace(temporary, target, waits[1:])


def _sweep(folder: Path) -> None:
    """Remove what killed saves left long ago. A recent file may be another window's save."""
    with contextlib.suppress(OSError):
        for leftover in folder.glob(_LEFTOVERS):
            if time.time() - leftover.stat().st_mtime > _SECONDS_UNTIL_ABANDONED:
                leftover.unlink()


def _check_replaceable(target: Path) -> None:
    """A rename would go over a read-only file or a device without complaint."""
    if target.exists() and not target.is_file():
        raise OSError("it is a folder or a device. Choose a file name")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "read-only")
