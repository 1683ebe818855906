"""Where an imported problem came from, so that a newer version of that file can be read alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Origin:
    """The table file, the choices that it was read with, and what it held then, as plain JSON."""

    path: str
    choices: Mapping[str, Any]
    headings: Mapping[str, str]
    given: Mapping[str, str] = field(default_factory=dict)
    """The file's details, such as its time unit, as text; and its tables, with none."""
    lines: Sequence[Mapping[str, str]] = ()
    """For each side, what the file gave each line: `<= amount ready`. Older files lack this."""
    scale: float = 1
    """What a time of 1 in the file is in the problem, whose times may have been converted."""
    shift: float = 0
    """How much later the problem starts than the file's ready and due times count from."""
