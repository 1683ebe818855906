"""What all formats of layer are read into."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.roads.layers.projection import Projection

CUT_SHORT = "It is cut short, as when a download stops early. Get it again."


class Shape(StrEnum):
    POINT = "point"
    LINE = "line"
    AREA = "area"


class Feature(NamedTuple):
    shape: Shape | None
    """None where it has no geometry."""
    parts: list[Floats]
    """Rows of x and y, as the file has them. Of an area, the outlines."""
    properties: dict[str, Any]


@dataclass(frozen=True)
class Layer:
    name: str
    projection: Projection
    features: Iterator[Feature]
    """To be read once, before the next layer is asked for."""
    count: int
    notice: str = ""
    """What the file holds that is not among the features."""


@contextlib.contextmanager
def refusing(message: str, *errors: type[Exception]) -> Iterator[None]:
    """Take a library's `errors` for damage to the file, and add its own words to `message`."""
    try:
        yield
    except errors as error:
        # Lines are counted within a piece of the file, so they would mislead.
        cause = re.sub(r" at line \d+, column \d+", "", str(error))[:120] or type(error).__name__
        raise InputError(f"{message} ({cause})") from None
