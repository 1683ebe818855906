"""Recognise a list of places by its coordinates, under headings or without any."""

import re
from collections.abc import Callable

from tmtp_desktop.formats.lists.columns import ColumnRole, Columns, ListColumn
from tmtp_desktop.formats.sheets.sheet import Sheet, column_name
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.vocabulary import AMOUNT_TOPICS, Topic, sole_topics, tokens
from tmtp_desktop.formats.values.coordinates import is_angle, parse_pair
from tmtp_desktop.model.errors import InputError


def _words(text: str) -> frozenset[str]:
    return frozenset(tokens(text))


_LATITUDE = _words("lat latitude latitud latitudine breite breitengrad szerokość enlem широта 纬度")
_LONGITUDE = _words(
    "lon lng long longitude longitud longitudine länge längengrad długość boylam долгота 经度"
)
_BOTH = _words(
    "latlon latlng latlong lonlat coordinates coordinate coords coord gps position location geo "
    "geometry geopoint wkt koordinaten coordonnées coordenadas координаты"
)
_BESIDE_X_AND_Y = _BOTH | _words("point wgs dd deg")
_DEGREES = _words("deg degrees decimal dd gps °")
_COMPASS = _words("n s e w north south east west nord sud süd")
# Columns of numbers that describe a place, and so are not the times to another.
_ATTRIBUTES = _words(
    "id population pop people inhabitants households beneficiaries beds staff altitude alt "
    "elevation elev height area accuracy precision year phone priority einwohner habitants"
)
_MOST_TITLE_ROWS = 20
_MOST_COLUMNS = 200
# More digits than a time or an amount has, or a compass letter.
_LIKE_A_COORDINATE = re.compile(r"[.,]\d{4}|°|^[NSEW] ?\d+[.,]|[.,]\d+ ?[NSEW]$")


def find_columns(sheet: Sheet) -> Columns | None:
    """None if the sheet has no one pair of coordinates to a row."""
    height, width = sheet.shape
    if not height or width > _MOST_COLUMNS:
        return None
    whole = Block.of(sheet)
    for row in range(min(height - 1, _MOST_TITLE_ROWS)):
        columns = _below(whole, row)
        if coordinates := _headed_coordinates(columns.all):
            return _with_roles(columns, coordinates)
    return _by_contents(whole)


def columns_of_points(sheet: Sheet) -> Columns:
    """Of a layer, whose points come first: fields that repeat them are passed over."""
    columns = _below(Block.of(sheet), 0)
    return _with_roles(columns, columns.all[:2])


def is_plainly_places(columns: Columns) -> bool:
    """Whether it cannot be a table of times, which may have coordinates too."""
    if any(Topic.TIME in each.topics and not each.field for each in columns.all):
        return False
    # Textbooks call their destinations X and Y.
    if "y" in (first := columns.coordinates[0]).words and not _looks_like_coordinates(first):
        return False
    unexplained = [
        each
        for each in columns.having(ColumnRole.UNUSED)
        if each.is_numeric and not each.words & _ATTRIBUTES
        if not sole_topics(each.heading) & {Topic.LABEL, *AMOUNT_TOPICS}
    ]
    is_named = columns.having(ColumnRole.NAME) and len(unexplained) < 2
    return bool(columns.having(ColumnRole.SIDE) or is_named)


def is_longitude_first(point: ListColumn) -> bool:
    return re.search(r"(lon|lng).*lat|\bx\b.*\by\b", point.heading.lower()) is not None


def compass_letter(coordinate: ListColumn) -> str:
    """The one side of the equator or of Greenwich that a heading names, as in `Lat (S)`."""
    said = coordinate.words - _LATITUDE - _LONGITUDE - _DEGREES
    # Beside other words, an "s" may be seconds or the end of "site's".
    return said.pop()[0] if len(said) == 1 and said <= _COMPASS else ""


def _below(whole: Block, row: int) -> Columns:
    return Columns(whole[row + 1 :, :], [text.strip() for text in whole.row(row).texts()])


def _with_roles(columns: Columns, coordinates: list[ListColumn]) -> Columns:
    if len(coordinates) == 1:
        coordinates[0].role = ColumnRole.POINT
    else:
        coordinates[0].role, coordinates[1].role = ColumnRole.LATITUDE, ColumnRole.LONGITUDE
    columns.propose_roles()
    columns.propose_name()
    return columns


def _mostly(test: Callable[[str], object], column: ListColumn) -> bool:
    answers = [bool(test(text)) for text in column.sample]
    return 2 * sum(answers) > len(answers)


def _looks_like_coordinates(column: ListColumn) -> bool:
    return _mostly(_LIKE_A_COORDINATE.search, column)


def _is_pair(text: str) -> bool:
    try:
        parse_pair(text)
    except InputError:
        return False
    return not is_angle(text)


def _headed_coordinates(columns: list[ListColumn]) -> list[ListColumn]:
    lat = [each for each in columns if each.words & _LATITUDE and not each.words & _LONGITUDE]
    lon = [each for each in columns if each.words & _LONGITUDE and not each.words & _LATITUDE]
    if len(lon) > 1:  # "Long name"
        lon = [each for each in lon if _mostly(is_angle, each)]
    if not lat and not lon:
        lat, lon = ([at for at in columns if at.words - _BESIDE_X_AND_Y == {axis}] for axis in "yx")
    if len(lat) == len(lon) == 1:
        return lat + lon
    pairs = [
        each for each in columns if each.words & (_BOTH | _LATITUDE) and _mostly(_is_pair, each)
    ]
    return pairs if len(pairs) == 1 else []


def _by_contents(whole: Block) -> Columns | None:
    """With no headings: the latitude comes first, and one other column of numbers is the amount."""
    columns = Columns(whole, [f"Column {column_name(at)}" for at in range(whole.width)])
    fine = [*filter(_looks_like_coordinates, columns.all)]
    is_read = {1: _is_pair, 2: is_angle}.get(len(fine))
    if is_read is None or not all(is_read(each.cells.text(0, 0)) for each in fine):
        return None
    name = _with_roles(columns, fine).first(ColumnRole.NAME)
    numeric = [each for each in columns.having(ColumnRole.UNUSED) if each.is_numeric]
    # Before the names, it is an id.
    if len(numeric) == 1 and numeric[0].position > (name.position if name else 0):
        numeric[0].role = ColumnRole.AMOUNT
    return columns
