"""Numbers, times, names and lists as they appear in sentences and cells."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Protocol

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import FLOAT_ERROR, SECONDS, exact
from tmtp_desktop.model.limits import MAX_DECIMALS

Number = float | Fraction
TimeForm = Callable[[Number], str]
"""Writes each time of one column in the same way."""

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_LONGEST_QUOTE = 40
_A_YEAR = Fraction(366 * SECONDS["d"])
# Letters that run from right to left, and the marks that turn the text after them.
_TURNS_TEXT = re.compile(
    "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
    "\u200f\u202a-\u202e\u2066-\u2069]"
)
_ISOLATED = re.compile("\u2068[^\u2066-\u2069]*\u2069")
_ISOLATES = re.compile("[\u2066-\u2069]")
# Only where English leaves no doubt: bags and boxes, but not gas, glass or batteries.
_PLURAL_ENDING = re.compile(r"(?<=x)es$|(?<=[cs]h)es$|(?<=\w[^aisu])(?<!ie)s$")


class Timing(Protocol):
    """What a problem says about its times."""

    @property
    def time_unit(self) -> str: ...
    @property
    def starts_at(self) -> datetime | None: ...


def bare_number(value: Number) -> str:
    """All the digits and nothing else, as in `1234.5`: for editors and files."""
    return format(_decimal(value), "f")


def number(value: Number) -> str:
    """For reading, as in `12,345.5`. Four digits stay ungrouped."""
    return format(_decimal(value), ",f" if abs(float(value)) >= 10_000 else "f")


def _decimal(value: Number) -> Decimal:
    return Decimal(int(value)) if value == int(value) else Decimal(f"{float(value):.15g}")


def trimmed(value: float) -> float:
    """A sum to show. Decimals that never end, as from times in thirds of an hour, are cut."""
    if round(value, MAX_DECIMALS) == value:
        return value
    return round(value, 2 if abs(value) >= 1 else MAX_DECIMALS)


def quantity(value: Number, goods_unit: str) -> str:
    """An amount of goods, as in `40 bags`."""
    unit = _PLURAL_ENDING.sub("", goods_unit) if value == 1 else goods_unit
    return f"{number(value)} {isolated(unit)}".rstrip()


def percent(share: Number) -> str:
    """As in `87%`. Only nothing is `0%`, and only all is `100%`."""
    whole = round(share * 100)
    if whole == 0 != share:
        return "<1%"
    return ">99%" if whole == 100 and share < 1 else f"{whole:,}%"


def duration(value: Number, unit: str) -> str:
    """A length of time as people say it: `2 h 15 min`. With no unit, a plain number."""
    if not unit:
        return number(value)
    parts = _split(_seconds(value, unit), _units_for(unit))
    return " ".join(f"{number(count)} {name}" for name, count in parts if count) or f"0 {unit}"


def moment(value: Number, timing: Timing) -> str:
    """A time counted from the start: `08:15` or `2 Mar 08:15` on the clock, else a duration."""
    return clock_time(value, timing) or duration(value, timing.time_unit)


def clock_time(value: Number, timing: Timing, *, seconds: bool = False) -> str:
    """Empty if the problem has no clock. The day is told unless it is the first."""
    start, unit = timing.starts_at, timing.time_unit
    if start is None or not unit:
        return ""
    try:
        then = start + timedelta(seconds=round(_seconds(value, unit)))
    except OverflowError:
        return ""
    clock = f"{then:%H:%M:%S}" if seconds or then.second else f"{then:%H:%M}"
    if then.date() == start.date():
        return clock
    year = f" {then.year}" if (then - start).days >= 365 else ""
    return f"{then.day} {MONTHS[then.month - 1]}{year} {clock}"


def day_in_words(day: date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"


def start_in_words(timing: Timing) -> str:
    """As in `1 Mar 2027, 06:00`. Empty if there is no start."""
    start = timing.starts_at
    return f"{day_in_words(start)}, {start:%H:%M}" if start else ""


def clock_change(until: Number, timing: Timing) -> str:
    """A warning if this computer's clocks change between the start and `until`. Else empty."""
    start, unit = timing.starts_at, timing.time_unit
    if start is None or not unit:
        return ""
    span = min(_seconds(until, unit), _A_YEAR)
    with suppress(OverflowError, OSError, ValueError):  # a date that the system's clock lacks
        first = start.astimezone()
        for seconds in (*range(0, math.ceil(span), SECONDS["h"]), float(span)):
            then = (first + timedelta(seconds=seconds)).astimezone()
            if then.utcoffset() != first.utcoffset():
                return (
                    f"In this computer's time zone the clocks change on {then.day} "
                    f"{MONTHS[then.month - 1]}. The times shown stay on the clock of the start."
                )
    return ""


def duration_form(values: Sequence[float] | Floats, unit: str) -> TimeForm:
    """For a column of `values`, all with the same parts: `2 h 00 min` above `0 h 45 min`."""
    if not unit:
        return number
    seconds = _all_seconds(values, unit)
    units = [name for name in _units_for(unit) if (seconds >= SECONDS[name]).any()]
    if not units:
        return lambda value: duration(value, unit)
    while len(units) > 1 and not (seconds % SECONDS[units[-2]]).any():
        units.pop()

    def write(value: Number) -> str:
        (first, count), *rest = _split(_seconds(value, unit), units)
        padded = (f"{'0' * (count < 10)}{number(count)} {name}" for name, count in rest)
        return " ".join((f"{number(count)} {first}", *padded))

    return write


def moment_form(values: Sequence[float] | Floats, timing: Timing) -> TimeForm:
    """For a column of times counted from the start: on the clock if there is one."""
    as_duration = duration_form(values, timing.time_unit)
    seconds = bool(timing.time_unit and (_all_seconds(values, timing.time_unit) % 60).any())
    return lambda value: clock_time(value, timing, seconds=seconds) or as_duration(value)


def cell_form(values: Sequence[float] | Floats, unit: str) -> TimeForm:
    """For a table that is typed in: all like `1.5`, or like `1:30` if some decimals never end."""
    times = np.asarray(values, dtype=float)
    never_end = np.abs(times.round(MAX_DECIMALS) - times) > times * FLOAT_ERROR
    if unit in ("", "s") or not never_end.any():
        return number
    with_seconds = (_all_seconds(times, unit) % 60).any()

    def write(value: Number) -> str:
        minutes, seconds = divmod(round(_seconds(value, unit)), 60)
        clock = f"{minutes // 60}:{minutes % 60:02}"
        return f"{clock}:{seconds:02}" if with_seconds or seconds else clock

    return write


def _seconds(value: Number, unit: str) -> Fraction:
    """To the nearest second, unless the time was given in seconds or is under a minute."""
    seconds = exact(value) * SECONDS[unit]
    return round(seconds, MAX_DECIMALS if unit == "s" or seconds < 60 else 0)


def _all_seconds(values: Sequence[float] | Floats, unit: str) -> Floats:
    seconds: Floats = np.nan_to_num(np.asarray(values, dtype=float) * SECONDS[unit])
    return seconds if unit == "s" else np.rint(seconds)


def _units_for(unit: str) -> list[str]:
    """Largest first. A drive of 30 h is not told in days unless the planner counts in them."""
    return [name for name in reversed(SECONDS) if name != "d" or unit == "d"]


def _split(seconds: Fraction, units: Sequence[str]) -> list[tuple[str, Number]]:
    """The count of each unit. The last takes all that is left."""
    parts: list[tuple[str, Number]] = []
    for name in units[:-1]:
        count, seconds = divmod(seconds, SECONDS[name])
        parts.append((name, count))
    return [*parts, (units[-1], round(seconds / SECONDS[units[-1]], MAX_DECIMALS))]


def isolated(text: str) -> str:
    """A user's text, fit to join ours: Arabic or Hebrew in it cannot reorder what is around it.

    Other text comes back as it is. Data cells and JSON hold names alone, and need none of this.
    """
    if text.isascii() or not _TURNS_TEXT.search(_ISOLATED.sub("", text)):
        return text
    return f"\u2068{without_isolates(text)}\u2069"


def without_isolates(text: str) -> str:
    return _ISOLATES.sub("", text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(names: Sequence[str], most: int = 4) -> str:
    """`A`, `A and B`, `A, B and C`; past `most`, `A, B, C and 7 others`. Each is isolated."""
    told = [isolated(name) for name in (names[: most - 1] if len(names) > most else names)]
    if len(names) > most:
        told.append(f"{len(names) - len(told):,} others")
    return f"{', '.join(told[:-1])} and {told[-1]}" if len(told) > 1 else "".join(told)


def quoted(value: object) -> str:
    """A user's value inside a message, isolated, and cut short if it is long."""
    text = str(value)
    return f'"{isolated(text[:_LONGEST_QUOTE])}{"…" * (len(text) > _LONGEST_QUOTE)}"'
