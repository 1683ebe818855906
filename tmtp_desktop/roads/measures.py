"""Limits and durations, as OpenStreetMap documents them and as its mappers often write them."""

import math
import re

_INCH, _POUND = 0.0254, 0.00045359237
_UNITS = {
    **dict.fromkeys(("", "km/h", "kmh", "kph", "kmph", "t", "tonne", "m", "metre", "meter"), 1.0),
    **{"mph": 1.609344, "knot": 1.852, "cm": 0.01, "in": _INCH},
    **{"kg": 0.001, "lb": _POUND, "lt": 2240 * _POUND},
    # Where signs say "tons" they mostly mean short ones, which are also the safest reading.
    **dict.fromkeys(("st", "ton"), 2000 * _POUND),
}
_NUMBER = r"(\d{1,6}(?:[.,]\d{1,20})?)"
# Only small units come in thousands: 3,500 t is three and a half.
_THOUSANDS = re.compile(r"(?<=\d)[,.'\s](?=\d{3}\s*(?:kg|lb))")
_WITH_UNIT = re.compile(rf"{_NUMBER}\s*([a-z/]*?)s?\.?")
_FEET = re.compile(
    rf"{_NUMBER}\s*(?:['\u2032’]|ft\.?|feet|foot)[\s-]*(?:{_NUMBER}\s*(?:[\"″”]|''|in\.?|inches)?)?"
)
_SPACE_BY_A_WORD = re.compile(r"(?<!\d) | (?!\d)")
_CLOCK = re.compile(r"(?:p(?:(\d{1,2})d)?t)?(\d{1,3}):(\d{1,2})(?::(\d\d))?")
_PERIOD = re.compile(
    r"(?:p(?=.*[dt])(?:0+y)?(?:0+m)?)?"
    rf"(?:{_NUMBER}d(?:ays?)?)?t?"
    rf"(?:{_NUMBER}h(?:ours?|rs?)?)?"
    # A bare number is minutes only if it is whole: 1.30 may well mean hours.
    rf"(?:(?=[\d.,]+m|\d+(?:\.0+)?$){_NUMBER}(?:m|mins?|minutes?)?)?"
    rf"(?:{_NUMBER}s)?"
)


def limit(text: str) -> float:
    """In km/h, tonnes or metres, and the least of several. Infinite if there is none to read."""
    return min(_measure(part.strip()) or math.inf for part in text.lower().split(";"))


def seconds(duration: str) -> float:
    """From `45` (minutes), `1:30`, `1:30:00`, `1 h 30` or ISO 8601. 0 if it cannot be read."""
    text = _SPACE_BY_A_WORD.sub("", duration.lower())
    if not (found := _CLOCK.fullmatch(text) or _PERIOD.fullmatch(text)):
        return 0
    days, hours, minutes, rest = map(_number, found.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + rest


def _measure(text: str) -> float:
    if found := _FEET.fullmatch(text):
        return (_number(found[1]) * 12 + _number(found[2])) * _INCH
    if found := _WITH_UNIT.fullmatch(_THOUSANDS.sub("", text)):
        return _number(found[1]) * _UNITS.get(found[2], 0)
    return 0


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0
