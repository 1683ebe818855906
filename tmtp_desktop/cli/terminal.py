"""Write to the terminal, whatever its encoding and whatever a name holds."""

import errno
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

from tmtp_desktop.model.text import isolated, without_isolates

# In a name, these could move the cursor or recolour the terminal.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_PLAIN_SIGNS = {"→": "->", "≤": "<=", "≥": ">=", "−": "-", "θ": "theta", "×": "x", "…": "..."}


def prepare() -> None:
    """A windowed Windows program has no streams, and a narrow encoding lacks some letters.

    Windows would write to a file or a pipe in its ANSI code page, which can hold few names.
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
        elif isinstance(stream, io.TextIOWrapper):
            is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="backslashreplace")


def say(lines: Iterable[str]) -> None:
    """Each line is shown at once, because the next may take a while to work out."""
    for line in lines:
        if not _write(line, sys.stdout):
            return


def warn(message: str) -> None:
    for line in message.split("\n"):
        _write(line, sys.stderr)


def _write(line: str, stream: TextIO) -> bool:
    """False if the reader has left, as `head` does. That must not change the exit status."""
    try:
        print(_printable(line, stream.encoding), file=stream, flush=True)
    except OSError as error:
        # Python would try what is left again when it exits, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows' word for it
            raise
        return False
    return True


def table(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    text_columns: int,
    *,
    ends_in_text: bool = False,
) -> Iterator[str]:
    """A blank line, then aligned ones: `text_columns` to the left, and numbers to the right.

    With no rows there is nothing.
    """
    encoding = sys.stdout.encoding
    cells = [[_printable(isolated(cell), encoding) for cell in row] for row in (header, *rows)]
    if len(cells) == 1:
        return
    yield ""
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        padded = []
        for column, cell in enumerate(row):
            gap = " " * (widths[column] - _width(cell))
            is_text = column < text_columns or (ends_in_text and column == len(row) - 1)
            padded.append(cell + gap if is_text else gap + cell)
        yield "  ".join(padded).rstrip()


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    visible = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Cf"))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in visible)


def _printable(text: str, encoding: str | None) -> str:
    text = _CONTROLS.sub(" ", text)
    if (encoding or "utf").lower().startswith("utf"):
        return text
    return without_isolates(text).translate(str.maketrans(_PLAIN_SIGNS))
