"""What a cell shows, apart from how it is drawn."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from tmtp_desktop.model.arrays import Bools


class Style(Enum):
    NUMBER = auto()
    FAINT = auto()
    """Stands in for a value that is absent, such as no route."""
    TYPED = auto()
    """A time that the planner wrote over a computed one."""
    NAME = auto()
    HEADING = auto()
    CHOICE = auto()


class Mark(Enum):
    """Why a cell stands out. The value says it in words."""

    NONE = ""
    USED = "used by the plan"
    SLOWEST = "a slowest route of the plan"
    PROOF = "part of the proof"
    BROKEN = "breaks a limit"
    MISSING = "still to be filled in"


class Look(NamedTuple):
    text: str
    style: Style = Style.NUMBER
    mark: Mark = Mark.NONE


@dataclass(frozen=True, eq=False)
class Highlight:
    """The lines and routes of a proof."""

    lines: tuple[frozenset[int], frozenset[int]] = (frozenset(), frozenset())
    routes: Bools | None = None

    def __bool__(self) -> bool:
        return any(self.lines) or self.routes is not None
