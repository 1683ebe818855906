"""Propose which columns say where a list's places are."""

import re

import numpy as np

from tmtp_desktop.formats.choices import MOST_ALTERNATIVES
from tmtp_desktop.formats.lists.columns import Columns, ListColumn, Roles, titles
from tmtp_desktop.formats.lists.roles import (
    EASTING,
    LAT_LON,
    LATITUDE,
    LON_LAT,
    LONGITUDE,
    NORTHING,
    POINT_ROLES,
    POINTS,
    UNUSED,
    ZONE,
)
from tmtp_desktop.formats.lists.words import word_set
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.values.coordinates import (
    WITH_ALTITUDE,
    is_angle,
    parse_degrees,
    parse_pair,
)
from tmtp_desktop.formats.values.numbers import parse_signed
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.text import quoted

_LATITUDE = word_set(
    """lat latt breite breitengrad breedtegraad szerokość enlem lintang vĩ широта 纬度 緯度 위도
    العرض ละติจูด northing northings norte hochwert nordwert"""
)
_LONGITUDE = word_set(
    """lon lng long länge längengrad lengtegraad długość boylam bujur kinh долгота довгота 经度 経度
    경도 الطول ลองจิจูด easting eastings este rechtswert ostwert"""
)
# Cut short by a shapefile, misspelt, or run together with another word.
_SPELT = (
    re.compile(r"latt?it|^(gps|geo)lat$|^latdd$"),
    re.compile(r"lon?g[it]t|^(gps|geo)lon|^long?dd$"),
)
_BOTH = word_set(
    """latlon latlng latlong lonlat coordinates coordinate coords coord gps position location geo
    geom geometry geopoint wkt koordinaten koordinat coordonnées coordenadas coordenada
    координаты"""
)
_GLUED_AXIS = re.compile(r"^(?:coord|utm|pos|point)([xy])$|^([xy])(?:coord\w*|utm|pos)$")
_DEGREES = word_set("deg degrees decimal dd gps")
_COMPASS = word_set("n s e w north south east west nord sud süd")
_ZONE = word_set("zone zona fuso fuseau huso utm")
# More digits than a time or an amount has, or a compass letter.
_LIKE_A_COORDINATE = re.compile(r"[.,]\d{4}|°|^[NSEW] ?\d+[.,]|[.,]\d+ ?[NSEW]$")
# Where the phone was when a survey was opened, which may be far from the place.
_OF_THE_PHONE = re.compile(r"start.?geopoint|background|device|audit", re.IGNORECASE)
_BANDED = re.compile(
    r"\d\d? ?([C-X]|north|south)", re.IGNORECASE
)  # a bare number may be a delivery zone
_LEAST_METRES = 10_000
_WIDEST_REGION = 20  # degrees


def coordinates_of(columns: Columns) -> list[ListColumn]:
    """Latitude and longitude, northing and easting, one column with both, or none."""
    ways = ([column for role in way for column in columns.having(role)] for way in POINTS)
    return next(
        (found for found, way in zip(ways, POINTS, strict=True) if len(found) == len(way)), []
    )


def propose_coordinates(columns: Columns) -> bool:
    """By their headings. Whether the list has any, or may have."""
    if not coordinates_of(columns):
        ways = _distinct([*_headed_pairs(columns), *_single_columns(columns)])
        ways = [way for way in ways if not _OF_THE_PHONE.search(next(iter(way)).heading)] or ways
        if len(ways) > 1:
            _ask(columns, "Which columns say where the places are?", ways)
        elif ways:
            _take_unless_in_doubt(columns, ways[0])
    if columns.having(EASTING):
        zones = (each for each in columns.free if each.words and each.words <= _ZONE)
        columns.give(
            ZONE, (each for each in zones if "utm" in each.words or each.mostly(_BANDED.fullmatch))
        )
    return bool(coordinates_of(columns) or columns.questions)


def guess_coordinates(columns: Columns) -> bool:
    """By their values. With no headings the latitude comes first. Under odd ones, ask."""
    fine = [each for each in columns.free if looks_like_coordinates(each)]
    is_headed = any(each.heading for each in columns.all)
    is_read = {1: _is_pair, 2: is_angle}.get(len(fine))
    if is_read is None or not all(is_read(each.cells.text(0, 0)) for each in fine):
        return False
    if len(fine) == 1:
        columns.give(LAT_LON, fine)
    elif is_headed:
        _ask(columns, f"Are {titles(fine)} the places' coordinates?", _both_orders(*fine))
    else:
        fine[0].role, fine[1].role = LATITUDE, LONGITUDE
    return True


def looks_like_coordinates(column: ListColumn) -> bool:
    return column.mostly(_LIKE_A_COORDINATE.search)


def is_only_y(column: ListColumn) -> bool:
    """Whether its heading names an axis, and does not say that it is a latitude."""
    return not column.is_chosen and _is_axis(column, "y") and 0 not in map(_axis, column.words)


def compass_letter(coordinate: ListColumn) -> str:
    """The one side of the equator or of Greenwich that a heading names, as in `Lat (S)`."""
    said = _stem(coordinate) - _DEGREES
    # Beside other words, an "s" may be seconds or the end of "site's".
    return next(iter(said))[0] if len(said) == 1 and said <= _COMPASS else ""


def _axis(word: str) -> int | None:
    """0 for a latitude, and 1 for a longitude."""
    known = zip((_LATITUDE, _LONGITUDE), _SPELT, strict=True)
    return next(
        (at for at, (all_, spelt) in enumerate(known) if word in all_ or spelt.search(word)), None
    )


def _stem(column: ListColumn) -> frozenset[str]:
    return frozenset(word for word in column.words if _axis(word) is None) - {"x", "y"}


def _headed_pairs(columns: Columns) -> list[Roles]:
    """A column that the user chose is paired with each that could go with it."""
    free = [each for each in columns.free if not each.sample or _holds_angles_or_metres(each)]
    found = [[each for each in free if {*map(_axis, each.words)} - {None} == {at}] for at in (0, 1)]
    if not any(found):
        found = [[each for each in free if _is_axis(each, letter)] for letter in "yx"]
    lats = columns.having(LATITUDE, NORTHING) or found[0]
    lons = columns.having(LONGITUDE, EASTING) or found[1]
    pairs = [(lat, lon) for lat in lats for lon in lons if _in_metres(lat) == _in_metres(lon)]
    pairs = [(lat, lon) for lat, lon in pairs if _stem(lat) == _stem(lon)] or pairs
    return [
        {lat: NORTHING, lon: EASTING} if _in_metres(lon) else {lat: LATITUDE, lon: LONGITUDE}
        for lat, lon in pairs
    ]


def _holds_angles_or_metres(column: ListColumn) -> bool:
    """As `Long name` does not. A list may have more gaps, marked in words, than coordinates."""
    has_numbers = column.cells.having(Kind.NUMBER).any()
    return bool(has_numbers) or any(map(is_angle, column.sample))


def _is_axis(column: ListColumn, letter: str) -> bool:
    """As `x`, `pickup_x` and `XCOORD` are, and `East` or `UTM_E` above metres."""
    said = {_GLUED_AXIS.sub(r"\1\2", word) for word in column.words}
    compass = {"n", "north"} if letter == "y" else {"e", "east"}
    return letter in said or (_in_metres(column) and bool(said & compass))


def _in_metres(column: ListColumn) -> bool:
    return column.mostly(lambda text: abs(parse_signed(text) or 0) > _LEAST_METRES)


def _single_columns(columns: Columns) -> list[Roles]:
    if columns.having(*POINT_ROLES):
        return []
    return [
        {each: LON_LAT if _says_order(each, "lon|lng|x", "lat|y") else LAT_LON}
        for each in columns.free
        if each.heading and not each.is_numeric and each.mostly(_is_pair)
        if each.words & _BOTH or 0 in map(_axis, each.words) or looks_like_coordinates(each)
    ]


def _says_order(column: ListColumn, first: str, second: str) -> bool:
    return (
        re.search(rf"(\b|_)({first}).*(\b|_|(?=l))({second})", column.heading.lower()) is not None
    )


def _is_pair(text: str) -> bool:
    try:
        parse_pair(text)
    except InputError:
        return False
    return not is_angle(text)


def _distinct(ways: list[Roles]) -> list[Roles]:
    """Without empty ones and copies, as a survey's export has. Degrees come before metres."""
    ways = [way for way in ways if all(each.sample for each in way)] or ways
    ways = [way for way in ways if EASTING not in way.values()] or ways
    found: dict[object, Roles] = {}
    for way in ways:
        found.setdefault((_point_at(way, 0), _point_at(way, -1)), way)
    return list(found.values())


def _point_at(way: Roles, row: int) -> tuple[float, ...]:
    texts = [each.sample[row] for each in way if each.sample]
    if len(way) == len(texts) == 1 and _is_pair(texts[0]):
        return tuple(round(each, 4) for each in parse_pair(texts[0], LON_LAT in way.values()))
    return tuple(round(parse_degrees(text) or parse_signed(text) or 0, 4) for text in texts)


def _take_unless_in_doubt(columns: Columns, way: Roles) -> None:
    first, *others = way
    if way[first] is LATITUDE and is_only_y(first) and not _fit_a_region(*way):
        text = (
            f"Are {titles([*others, first])} longitude and latitude? Points on a plain grid cannot "
            "be used: convert them to degrees, or give a table of times."
        )
        _ask(columns, text, _both_orders(*way))
    elif (
        way[first] is LAT_LON
        and first.mostly(lambda text: text[0] == "[" or WITH_ALTITUDE.fullmatch(text))
        and not (_says_order(first, "lat|y", "lon|lng|x"))
    ):
        # Programs write both orders so, and GeoJSON and KML the longitude first.
        columns.ask(
            f"Which comes first under {quoted(first.title)}, as in {first.sample[0]}?",
            columns.answer("The latitude", {first: LAT_LON}),
            columns.answer("The longitude", {first: LON_LAT}),
        )
    else:
        for column, role in way.items():
            column.role = role


def _fit_a_region(y: ListColumn, x: ListColumn) -> bool:
    """Points made up on a plane are round, or spread widely, or start at its origin."""
    lats, lons = (np.array([parse_degrees(t) for t in e.sample], dtype=float) for e in (y, x))
    if not (lats.size and lons.size) or np.isnan(lats).all() or np.isnan(lons).all():
        return False
    lats, lons = (each[np.nan_to_num(each) != 0] for each in (lats, lons))
    if not (lats.size and lons.size) or np.abs(lats).max() > 90 or (lats.round(1) == lats).all():
        return False
    spreads = np.ptp(lats), np.ptp(lons)
    hugs_origin = np.abs(lats).min() < spreads[0] / 2 and np.abs(lons).min() < spreads[1] / 2
    return bool(max(spreads) <= _WIDEST_REGION and not hugs_origin)


def _both_orders(first: ListColumn, second: ListColumn) -> list[Roles]:
    return [{first: LATITUDE, second: LONGITUDE}, {second: LATITUDE, first: LONGITUDE}]


def _ask(columns: Columns, text: str, ways: list[Roles]) -> None:
    answers = [
        columns.answer(
            ", ".join(f"{role.label}: {column.title}" for column, role in way.items()),
            way,
            ", ".join(each.sample[0] for each in way if each.sample),
        )
        for way in ways
    ]
    neither = {column: UNUSED for way in ways for column in way}
    columns.ask(text, *answers[:MOST_ALTERNATIVES], columns.answer("None of them", neither))
