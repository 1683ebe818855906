"""Numbers, times and lists as they appear in sentences and cells."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from tmtp_desktop.model.decimals import SECONDS, exact, is_clock_fraction

_LONGEST_QUOTE = 40


def bare_number(value: float | Fraction) -> str:
    """All the digits and nothing else, as in `1234.5`: for editors and files."""
    return format(_decimal(value), "f")


def number(value: float | Fraction) -> str:
    """For reading, as in `12,345.5`. Four digits stay ungrouped."""
    return format(_decimal(value), ",f" if abs(float(value)) >= 10_000 else "f")


def _decimal(value: float | Fraction) -> Decimal:
    return Decimal(int(value)) if value == int(value) else Decimal(f"{float(value):.15g}")


def duration(value: float | Fraction, unit: str) -> str:
    """As in `1.5 h`, but `1 h 20 min` where decimals would never end."""
    if (seconds := _clock_seconds(value, unit)) is None:
        return f"{number(value)} {unit}".rstrip()
    parts = []
    for name, size in reversed(SECONDS.items()):
        if size <= SECONDS[unit] and seconds >= size:
            count, seconds = divmod(seconds, size)
            parts.append(f"{number(count)} {name}")
    return " ".join(parts)


def time_in_cell(value: float, unit: str) -> str:
    """As in `1.5`, but `1:20` or `0:08:29` where decimals would never end."""
    if (seconds := _clock_seconds(value, unit)) is None:
        return number(value)
    clock = f"{seconds // 3600}:{seconds // 60 % 60:02}"
    return f"{clock}:{seconds % 60:02}" if seconds % 60 else clock


def _clock_seconds(value: float | Fraction, unit: str) -> int | None:
    if not unit or value == int(value) or not is_clock_fraction(time := exact(value)):
        return None
    seconds = time * SECONDS[unit]
    return seconds.numerator if seconds.denominator == 1 else None


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(names: Sequence[str], most: int = 4) -> str:
    """`A`, `A and B`, `A, B and C`; past `most`, `A, B, C and 7 others`."""
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} others"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def quoted(value: object) -> str:
    """A user's value inside a message, cut short if it is long."""
    text = str(value)
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}…"'
