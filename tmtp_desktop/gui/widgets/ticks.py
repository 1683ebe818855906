"""Round steps for the marks on an axis."""

import math

from tmtp_desktop.model.decimals import SECONDS

_PARTS_OF_SIXTY = (1, 2, 5, 10, 15, 30)
_CLOCK_SECONDS = (
    *_PARTS_OF_SIXTY,
    *(minutes * SECONDS["min"] for minutes in _PARTS_OF_SIXTY),
    *(hours * SECONDS["h"] for hours in (1, 2, 3, 6, 12, 24)),
)


def round_step(least: float, time_unit: str = "") -> float:
    """The smallest step of `least` or more: round on the clock, or else 1, 2 or 5 times 10ⁿ."""
    if time_unit and 1 <= (seconds := least * SECONDS[time_unit]) <= _CLOCK_SECONDS[-1]:
        return next(step for step in _CLOCK_SECONDS if step >= seconds) / SECONDS[time_unit]
    power = 10.0 ** math.floor(math.log10(least))
    return next(times * power for times in (1, 2, 5, 10) if times * power >= least)
