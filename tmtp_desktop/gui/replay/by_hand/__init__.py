"""Drawing a loop by hand, in the place of the replay."""

from collections.abc import Sequence
from typing import NamedTuple


class Trial(NamedTuple):
    """A drawing on a plan of the replay. Unlike one on the user's own plan, it changes nothing."""

    in_view: Sequence[Sequence[int]]
    """The lines that the replay showed, by side."""
    rank: int | None
    """The k of the plan's Z⁽ᵏ⁾."""
