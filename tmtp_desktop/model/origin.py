"""Where an imported problem came from, so that a newer version of that file can be read alike."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Origin:
    """The table file, the choices that it was read with as plain JSON, and its headings then."""

    path: str
    choices: Mapping[str, Any]
    headings: Mapping[str, str]
