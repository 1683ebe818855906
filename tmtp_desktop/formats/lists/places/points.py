"""Read where each place of a list is: in degrees, or in metres within a UTM zone."""

import re
from collections.abc import Callable

import numpy as np

from tmtp_desktop.formats.choices import Answer, Question
from tmtp_desktop.formats.lists.columns import Columns, titles
from tmtp_desktop.formats.lists.places.coordinates import compass_letter, coordinates_of
from tmtp_desktop.formats.lists.roles import LON_LAT, NORTHING, ZONE
from tmtp_desktop.formats.values.coordinates import parse_pair, parse_point
from tmtp_desktop.formats.values.numbers import NumberFormat, parse_signed
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.roads import Point
from tmtp_desktop.model.text import quoted

NO_COORDINATES = "its coordinates are missing."
_ZONE = re.compile(r"(?:utm|zone|[ _])*(\d\d?)? ?(north|south|[c-hj-np-x])?")
_ZONE_IN_HEADING = re.compile(r"(?:utm|zone)[ _]?(\d\d?[ns])(?![a-z])")
_EASTINGS = 100_000, 900_000
_NORTHINGS = 0, 10_000_000
_BAND_S = 3_540_000, 4_440_000  # the northings from 32° to 40° north


class ZoneMissing(Question):
    """Its answer is the choice `utm_zone`."""


def point_reader(columns: Columns, utm_zone: str | None) -> Callable[[int], Point]:
    """For a row of the list. It raises `InputError`, whose message follows the place's name."""
    found = coordinates_of(columns)
    letters = [*map(compass_letter, found)]

    def read(row: int) -> Point:
        texts = [each.texts[row] for each in found]
        if not any(texts):
            raise InputError(NO_COORDINATES)
        if len(found) == 1:
            return parse_pair(texts[0], found[0].role is LON_LAT)
        if found[0].role is NORTHING:
            return _from_utm(columns, row, utm_zone)
        # Only a bare number is silent about its side.
        lat, lon = (
            f"{text} {letter}".strip() if text[:1].isdigit() and not text[-1].isalpha() else text
            for text, letter in zip(texts, letters, strict=True)
        )
        return parse_point(lat, lon)

    return read


def _from_utm(columns: Columns, row: int, chosen: str | None) -> Point:
    from tmtp_desktop.roads.layers.projection import utm  # which loads all that reads layers

    found = coordinates_of(columns)
    north, east = (_metres(each.texts[row]) for each in found)
    if not (_EASTINGS[0] <= east <= _EASTINGS[1] and _NORTHINGS[0] <= north <= _NORTHINGS[1]):
        given = ", ".join(each.texts[row] for each in reversed(found))
        raise InputError(f"{quoted(given)} is neither in degrees nor in UTM. Write it in degrees.")
    zone, is_south = _zone(columns, row, chosen, north)
    lat, lon = utm(zone, is_south)(np.array([[east, north]]))[0].round(7).tolist()
    return lat, lon


def _metres(text: str) -> float:
    read = (parse_signed(text.removesuffix("m"), each) for each in NumberFormat)
    return next((value for value in read if value is not None and value > 1000), -1)


def _zone(columns: Columns, row: int, chosen: str | None, northing: float) -> tuple[int, bool]:
    """The row's own number comes first, and the user's hemisphere. Raises `ZoneMissing`."""
    found = coordinates_of(columns)
    own = next((each.texts[row] for each in columns.having(ZONE)), "")
    headed = _ZONE_IN_HEADING.search(" ".join(each.heading.lower() for each in found))
    number, band = _parts(own or (headed[1] if headed else ""))
    # An S is the south, or else the band that holds Japan and the Mediterranean.
    if band == "s" and _BAND_S[0] <= northing <= _BAND_S[1]:
        band = ""
    chosen_number, chosen_band = _parts(chosen or "")
    number, band = number or chosen_number, chosen_band or band
    if not (1 <= number <= 60 and band):
        raise ZoneMissing(
            f"{titles(found[::-1])} are in metres. If they are UTM on WGS 84, which zone and "
            "hemisphere are they in? Convert any other grid to degrees.",
            [Answer("Give your zone like this, with N or S", {"utm_zone": "35S"})],
        )
    return number, band in ("s", "south") or band < "n"


def _parts(zone: str) -> tuple[int, str]:
    found = _ZONE.fullmatch(zone.lower().strip())
    return (int(found[1] or 0), found[2] or "") if found else (0, "")
