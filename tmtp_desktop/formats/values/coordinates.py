"""Coordinates as people write them: `-11,7042`, `11°42'15"S`, or both in one cell."""

import re
import unicodedata
from typing import NamedTuple

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.roads import Point
from tmtp_desktop.model.text import quoted

_MARKS = str.maketrans("－−–—‑º˚′’‘´″”“٫．，", "-----°°''''\"\"\"..,", "\u200b\u200e\u200f\ufeff")
_NUMBER = r"\d{1,3}(?:[.,]\d*)?"
_ANGLE = re.compile(
    rf"""([nsew])?\ ?([-+])?\ ?({_NUMBER}(?:e[-+]\d\d?)?|[.,]\d+)\ ?(?:°|deg|d)?
    (?:(?<![\d.,])\ ?({_NUMBER})\ ?'?(?:(?<![\d.,])\ ?({_NUMBER})\ ?(?:"|'')?)?)?\ ?([nsew])?""",
    re.VERBOSE,
)
_WKT = re.compile(r"(?:srid=4326;)?point ?z? ?\((\S+) (\S+)(?: \S+)?\)")
# A map's address, or a phone's survey with its altitude and accuracy.
_WITHIN_MORE = re.compile(
    r"(?:geo:|http\S*?[@=])(-?\d+\.\d+),(-?\d+\.\d+)\S*|(-?\d+\.\d+) (-?\d+\.\d+) -?[\d.]+ [\d.]+"
)
WITH_ALTITUDE = re.compile(r"(-?\d+\.\d+, ?-?\d+\.\d+), ?-?[\d.]+")
_SEPARATORS = (";", "/", r"\|", ", ", ",", " ", "(?<=[ns])", "(?=[ew])")
_LONGEST = 300


class _Angle(NamedTuple):
    degrees: float
    is_latitude: bool | None
    """What its letter says, if it has one."""
    parts: int


def parse_point(lat: str, lon: str) -> Point:
    """From two cells. Either may reach 180, so that a swapped pair can be named as that."""
    angles = [_angle(_tidy(text)) for text in (lat, lon)]
    for angle, text, noun in zip(angles, (lat, lon), ("latitude", "longitude"), strict=True):
        if not text.strip():
            raise InputError(f"its {noun} is missing. Write it.")
        if angle is None:
            raise InputError(
                f"its {noun} {quoted(text)} is not in degrees. "
                "Write it like -11.7042 or 11°42'15\"S."
            )
    if (point := _point(*angles)) is None:
        raise InputError(f"{quoted(lat)} and {quoted(lon)} are no latitude and longitude.")
    return point


def parse_pair(text: str, longitude_first: bool = False) -> Point:
    """From one cell. Letters such as S and E decide the order, and so does `POINT(x y)`."""
    tidy = _tidy(text)
    if found := _WKT.fullmatch(tidy):
        return parse_point(found[2], found[1])
    if found := _WITHIN_MORE.fullmatch(tidy):
        return parse_point(found[1] or found[3], found[2] or found[4])
    tidy = tidy.strip("()[] ")
    if found := WITH_ALTITUDE.fullmatch(tidy):
        tidy = found[1]
    for separator in _SEPARATORS:
        halves = ((tidy[: cut.start()], tidy[cut.end() :]) for cut in re.finditer(separator, tidy))
        pairs = ([_angle(half.strip()) for half in pair] for pair in halves)
        points = {
            _point(*(pair[::-1] if longitude_first else pair)) for pair in pairs if _alike(*pair)
        } - {None}
        if len(points) == 1 and (point := points.pop()):
            return point
    if not tidy:
        raise InputError("its coordinates are missing. Write them.")
    raise InputError(
        f"{quoted(text)} is not a latitude and a longitude. Write them like -11.7042, 43.2551."
    )


def parse_degrees(text: str) -> float | None:
    """One latitude or longitude, or None."""
    return angle.degrees if (angle := _angle(_tidy(text))) else None


def is_angle(text: str) -> bool:
    return parse_degrees(text) is not None


def _tidy(text: str) -> str:
    plain = text[:_LONGEST].translate(_MARKS).lower()
    if not plain.isascii():
        plain = "".join(str(unicodedata.decimal(letter, letter)) for letter in plain)
    # As in 11:42:15.
    return " ".join(re.sub(r"(?<=\d):(?=\d)", " ", plain).split())


def _angle(tidy: str) -> _Angle | None:
    if (found := _ANGLE.fullmatch(tidy)) is None:
        return None
    before, sign, *given, after = found.groups("")
    parts = [float(part.replace(",", ".")) for part in given if part]
    letter = before + after
    has_early_decimals = any(not part.isdecimal() for part in given[: len(parts) - 1])
    if has_early_decimals or any(part >= 60 for part in parts[1:]):
        return None
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    if degrees > 180 or len(letter) > 1 or (sign == "-" and letter in ("n", "e")):
        return None
    is_negative = sign == "-" or letter in ("s", "w")
    return _Angle(
        round(-degrees if is_negative else degrees, 7) + 0.0,
        letter in "ns" if letter else None,
        len(parts),
    )


def _alike(first: _Angle | None, second: _Angle | None) -> bool:
    """Halves are written one way: `11,7 43,25` is not 11° and 7° 43.25'. A letter ends a half."""
    if first is None or second is None:
        return False
    return first.parts == second.parts or None not in (first.is_latitude, second.is_latitude)


def _point(*angles: _Angle | None) -> Point | None:
    first, second = angles
    if first is None or second is None or first.is_latitude is second.is_latitude is not None:
        return None
    if first.is_latitude is False or second.is_latitude:
        first, second = second, first
    return first.degrees, second.degrees
