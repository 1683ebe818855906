"""What would help, as every kind of advice gives it."""

from typing import NamedTuple

from tmtp_desktop.model.edits import Edit


class Suggestion(NamedTuple):
    """After `edit`, a solve with the same deadline gives `time`. `text` tells only the change."""

    text: str
    edit: Edit
    time: float
    outcome: str
    """As in `done in 8 h`, with who still goes without."""


class Advice(NamedTuple):
    summary: str
    suggestions: tuple[Suggestion, ...] = ()
