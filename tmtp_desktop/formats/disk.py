"""Reading a file's bytes, within the size limit."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_FILE_BYTES
from tmtp_desktop.model.text import isolated, quoted

FilePath = str | os.PathLike[str]


def check_path(path: object) -> None:
    """Refuse what cannot name a file."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"{quoted(path)} is not the name of a file.")


def read_bytes(path: FilePath) -> bytes:
    """All of a file. Raises `InputError`, which leaves naming the file to the caller."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError("This is a folder. Choose a file.")
        if file.is_char_device():
            raise InputError("This is a device. Choose a file.")
        size = file.stat().st_size
        if size <= MAX_FILE_BYTES:
            with file.open("rb") as stream:
                data = stream.read() if size else stream.read(MAX_FILE_BYTES + 1)  # a pipe
            if len(data) <= MAX_FILE_BYTES:
                return data
    except FileNotFoundError:
        raise InputError("There is no such file. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror or error}.") from error
    raise InputError("The file is larger than the limit of 1 GB.")


@contextlib.contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name, if it has one, before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        if path:
            error.args = (f"{isolated(str(Path(path).name or path))}: {error.args[0]}",)
        raise
