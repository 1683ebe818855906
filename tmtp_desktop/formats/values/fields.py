"""Read the optional numbers of a line, each as its kind is written: `2 Mar 08:15`, `-11.7`."""

import math
import re
from datetime import date, datetime, time, timedelta

from tmtp_desktop.formats.values.coordinates import parse_degrees
from tmtp_desktop.formats.values.numbers import (
    NumberFormat,
    is_no_route,
    parse_number,
    parse_time,
)
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LineField
from tmtp_desktop.model.text import MONTHS, quoted
from tmtp_desktop.model.values import MeasureKind

TIMES = (MeasureKind.DURATION, MeasureKind.MOMENT)
"""The kinds that count in the problem's time unit."""

_CLOCK = re.compile(
    r"(.*?)(?:(?<=\d)t|[ ,]*)(?<![\d:.])(\d\d?)(?::(\d\d)(?::(\d\d))?)? ?(?:([ap])\.?m\.?)?"
)
_ISO_DAY = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)")
_NAMED_DAY = re.compile(r"(?:(\d\d?)\.? ?([a-z]{3,})|([a-z]{3,})\.? (\d\d?))\.?,?(?: (\d{4}))?")
_COUNTED_DAY = re.compile(r"day ?(\d{1,4})")
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)


def parse_field(
    text: str,
    field: LineField,
    unit: str,
    starts_at: datetime | None = None,
    number_format: NumberFormat = NumberFormat.POINT,
) -> float:
    """NaN for a blank. A moment is a time on the clock if there is one and `text` looks like it."""
    measure = field.measure
    if is_no_route(text) or text.strip().lower() == measure.when_empty:
        return math.nan
    if measure.kind is MeasureKind.MOMENT and (
        then := _on_the_clock(text, starts_at if unit else None)
    ):
        assert starts_at is not None
        return (then - starts_at).total_seconds() / SECONDS[unit]
    if measure.kind in TIMES:
        return parse_time(text, unit, number_format, quoted(measure.when_empty))
    return (
        _degrees(text) if measure.kind is MeasureKind.DEGREES else parse_number(text, number_format)
    )


def _degrees(text: str) -> float:
    if (value := parse_degrees(text)) is None:
        raise InputError(f"{quoted(text.strip())} is not in degrees. Write -11.7042 or 11°42.25'S.")
    return value


def _on_the_clock(text: str, start: datetime | None) -> datetime | None:
    """None for a plain number or a duration."""
    match = _CLOCK.fullmatch(" ".join(text.lower().split()))
    if match is None or not (match[3] or match[5]):
        return None
    day, hours, minutes, seconds, half = match.groups("")
    shown = quoted(text.strip())
    if start is None:
        if half or _ISO_DAY.fullmatch(day) or _NAMED_DAY.fullmatch(day):
            raise InputError(
                f"{shown} is a time of day, and the problem has no start. "
                "Set when it starts, or write how long after the start it is."
            )
        return None
    hour = int(hours) % 12 + 12 * (half == "p") if half and int(hours) <= 12 else int(hours)
    try:
        is_midnight = (hour, int(minutes or 0), int(seconds or 0)) == (24, 0, 0)
        clock = time() if is_midnight else time(hour, int(minutes or 0), int(seconds or 0))
        then = datetime.combine(_day(day, start.date()), clock) + timedelta(days=is_midnight)
    except (ValueError, OverflowError):
        raise InputError(
            f"{shown} is not a time of day. Write 14:30, {_named(start)} 14:30 or day 2 14:30."
        ) from None
    if then < start:
        cure = "Write a later time" if day else f"For the next day, write day 2 {then:%H:%M}"
        raise InputError(f"{shown} is before the start, {_named(start)} {start:%H:%M}. {cure}.")
    return then


def _day(text: str, first: date) -> date:
    """Raises `ValueError`. `3/4` is refused, since its order differs from country to country."""
    if not text:
        return first
    if counted := _COUNTED_DAY.fullmatch(text):
        return first + timedelta(days=int(counted[1]) - 1)
    if iso := _ISO_DAY.fullmatch(text):
        return date(*map(int, iso.groups()))
    if (named := _NAMED_DAY.fullmatch(text)) is None:
        raise ValueError(text)
    word, day = named[2] or named[3], int(named[1] or named[4])
    month = 1 + [name.startswith(word) for name in _MONTH_NAMES.split()].index(True)
    # Last month is more likely a slip than a day in a year's time.
    is_next_year = first.month - month > 1
    return date(int(named[5] or first.year + is_next_year), month, day)


def _named(day: date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]}"
