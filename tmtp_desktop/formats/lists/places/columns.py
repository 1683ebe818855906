"""Find a list's headings, and the columns of its names, roles, coordinates and amounts."""

import re
from dataclasses import dataclass, replace

import numpy as np

from tmtp_desktop.formats.lists.places.coordinates import is_angle, parse_pair
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Sheet, column_name
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.vocabulary import Topic, tokens
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LEAST
from tmtp_desktop.model.side import Side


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
_NAME = _words("name nom nombre nome nazwa naam название имя 名称")
_ROLE = _words("role type kind side category rolle typ art rôle rol tipo роль тип")
_SIDE_TOPICS = {
    Side.SOURCES: {Topic.SOURCE, Topic.SUPPLY},
    Side.DESTINATIONS: {Topic.DESTINATION, Topic.DEMAND},
}
_SIDE_WORDS = {
    Side.SOURCES: _words("s o hub hubs entrepôt almacén bodega armazém"),
    Side.DESTINATIONS: _words("d village villages clinic clinics school schools camp camps shop"),
}
# Columns of numbers that describe a place, and so are not the times to another.
_ATTRIBUTES = _words(
    "id population pop people inhabitants households beneficiaries beds staff altitude alt "
    "elevation elev height area accuracy precision year phone priority einwohner habitants"
)
_MOST_TITLE_ROWS = 20
_MOST_COLUMNS = 200
_ROWS_TO_JUDGE = 50
# More digits than a time or an amount has, or a compass letter.
_LIKE_A_COORDINATE = re.compile(r"[.,]\d{4}|°|^[NSEW] ?\d+[.,]|[.,]\d+ ?[NSEW]$")


@dataclass(frozen=True)
class Columns:
    first_row: int
    headings: tuple[str, ...]
    coordinates: tuple[int, ...]
    """Latitude and longitude, or one column with both."""
    name: int | None = None
    role: int | None = None
    relation: int | None = None
    amounts: tuple[int, ...] = ()
    """One, or a supply and a demand."""

    @property
    def has_headings(self) -> bool:
        return self.first_row > 0

    @property
    def is_longitude_first(self) -> bool:
        """Of a column with both."""
        heading = self.headings[self.coordinates[0]].lower()
        return re.search(r"(lon|lng).*lat|\bx\b.*\by\b", heading) is not None

    def letter_of(self, column: int) -> str:
        """The one side of the equator or of Greenwich that a heading names, as in `Lat (S)`."""
        said = set(tokens(self.headings[column])) - _LATITUDE - _LONGITUDE - _DEGREES
        # Beside other words, an "s" may be seconds or the end of "site's".
        return said.pop()[0] if len(said) == 1 and said <= _COMPASS else ""

    @property
    def others(self) -> list[int]:
        used = {*self.coordinates, self.name, self.role, self.relation, *self.amounts}
        return [column for column in range(len(self.headings)) if column not in used]


def side_named(text: str) -> Side | None:
    """The side that a role, a heading or the name of a sheet speaks of, if it is only one."""
    said, topics = tokens(text), set(vocabulary.topics(text))
    sides = [
        side
        for side in Side
        if topics & _SIDE_TOPICS[side] or (len(said) == 1 and said[0] in _SIDE_WORDS[side])
    ]
    return sides[0] if len(sides) == 1 else None


def names_a_field(heading: str) -> bool:
    return any(vocabulary.field_headed(heading, side) for side in Side)


def find_columns(sheet: Sheet) -> Columns | None:
    """None if the sheet has no one pair of coordinates to a row."""
    height, width = sheet.shape
    if not height or width > _MOST_COLUMNS:
        return None
    for row in range(min(height - 1, _MOST_TITLE_ROWS)):
        headings = tuple(sheet.text(row, column).strip() for column in range(width))
        if coordinates := _headed_coordinates(sheet, row, headings):
            return _by_headings(sheet, Columns(row + 1, headings, coordinates))
    return _by_contents(sheet)


def columns_of_points(sheet: Sheet) -> Columns:
    """Of a layer, whose points come first: fields that repeat them are passed over."""
    headings = tuple(sheet.text(0, column).strip() for column in range(sheet.shape[1]))
    return _by_headings(sheet, Columns(1, headings, (0, 1)))


def is_plainly_places(sheet: Sheet, columns: Columns) -> bool:
    """Whether it cannot be a table of times, which may have coordinates too."""
    headings = [each for each in columns.headings if not names_a_field(each)]
    if any(Topic.TIME in vocabulary.topics(heading) for heading in headings):
        return False
    # Textbooks call their destinations X and Y.
    first = columns.coordinates[0]
    texts = _sample(sheet, columns.first_row, first)
    if "y" in tokens(columns.headings[first]) and not _look_like_coordinates(texts):
        return False
    unexplained = [
        column
        for column in columns.others
        if _is_numeric(sheet, columns, column)
        and not names_a_field(heading := columns.headings[column])
        and not _ATTRIBUTES & set(tokens(heading))
        and not vocabulary.sole_topics(heading) & {Topic.LABEL, *vocabulary.AMOUNT_TOPICS}
    ]
    return columns.role is not None or (columns.name is not None and len(unexplained) < 2)


def _sample(sheet: Sheet, first_row: int, column: int) -> list[str]:
    rows = first_row + np.flatnonzero(sheet.codes[first_row:, column])[:_ROWS_TO_JUDGE]
    return [text for row in rows.tolist() if (text := sheet.text(row, column).strip())]


def _mostly(answers: list[bool]) -> bool:
    return 2 * sum(answers) > len(answers)


def _look_like_coordinates(texts: list[str]) -> bool:
    return _mostly([_LIKE_A_COORDINATE.search(text) is not None for text in texts])


def _is_numeric(sheet: Sheet, columns: Columns, column: int) -> bool:
    kinds = sheet.kinds[columns.first_row :, column]
    return bool(np.isin(kinds, (Kind.NUMBER, Kind.SIGNED)).sum() > (kinds == Kind.TEXT).sum())


def _is_pair(text: str) -> bool:
    try:
        parse_pair(text)
    except InputError:
        return False
    return not is_angle(text)


def _headed_coordinates(sheet: Sheet, row: int, headings: tuple[str, ...]) -> tuple[int, ...]:
    said = [set(tokens(heading)) for heading in headings]
    lat, lon, y, x = (
        [at for at, words in enumerate(said) if words & own and not words & other]
        for own, other in (
            (_LATITUDE, _LONGITUDE),
            (_LONGITUDE, _LATITUDE),
            ({"y"}, {"x"}),
            ({"x"}, {"y"}),
        )
    )
    if len(lon) > 1:  # "Long name"
        lon = [at for at in lon if _mostly([*map(is_angle, _sample(sheet, row + 1, at))])]
    if not lat and not lon:
        lat, lon = ([at for at in each if len(said[at] - _BESIDE_X_AND_Y) == 1] for each in (y, x))
    if len(lat) == len(lon) == 1:
        return lat[0], lon[0]
    pairs = [
        at
        for at, words in enumerate(said)
        if words & (_BOTH | _LATITUDE) and _mostly([*map(_is_pair, _sample(sheet, row + 1, at))])
    ]
    return (pairs[0],) if len(pairs) == 1 else ()


def _by_headings(sheet: Sheet, columns: Columns) -> Columns:
    headings = columns.headings

    def about(*topics: Topic) -> list[int]:
        return [
            column
            for column in columns.others
            if set(vocabulary.topics(headings[column])) & set(topics)
            and not names_a_field(headings[column])
        ]

    def headed(words: frozenset[str]) -> list[int]:
        found = [at for at in columns.others if words & set(tokens(headings[at]))]
        return sorted(found, key=lambda at: len(tokens(headings[at])))

    roles = [
        at for at in headed(_ROLE) if any(each is not None for each in _sides(sheet, columns, at))
    ]
    columns = replace(columns, role=next(iter(roles), _role_by_contents(sheet, columns)))
    columns = replace(columns, relation=next(iter(about(Topic.RELATION)), None))
    amounts = about(Topic.SUPPLY, Topic.DEMAND, Topic.AMOUNT) or about(Topic.CAPACITY)
    if any(vocabulary.field_headed(heading, Side.SOURCES) is LEAST for heading in headings):
        amounts = amounts or headed(_words("max maximum most"))
    amounts = [at for at in amounts if not _NAME & set(tokens(headings[at]))]
    # Two columns of demand are two goods or two days, and only the planner can choose.
    sides = [side_named(headings[at]) for at in amounts]
    columns = replace(
        columns,
        amounts=tuple(amounts) if len(sides) == 1 or sorted(sides, key=str) == list(Side) else (),
    )
    labels = about(Topic.LABEL, Topic.SOURCE, Topic.DESTINATION)
    texts = _texts(sheet, columns)
    names = [*headed(_NAME), *(at for at in labels if at in texts), *texts, *labels]
    return replace(columns, name=next(iter(names), None))


def _sides(sheet: Sheet, columns: Columns, column: int) -> list[Side | None]:
    """What the column's different cells say, if they are as few as roles are."""
    codes = np.unique(sheet.codes[columns.first_row :, column])
    return [side_named(sheet.words[code]) for code in codes[codes > 0][:_ROWS_TO_JUDGE].tolist()]


def _role_by_contents(sheet: Sheet, columns: Columns) -> int | None:
    # "Depot 1" and "Village 7" are names, though each tells its side.
    found = (
        at
        for at in columns.others
        if set(sides := _sides(sheet, columns, at)) == set(Side)
        and len(sides) == 2
        and not _NAME & set(tokens(columns.headings[at]))
    )
    return next(found, None)


def _texts(sheet: Sheet, columns: Columns) -> list[int]:
    return [
        column
        for column in columns.others
        if _sample(sheet, columns.first_row, column) and not _is_numeric(sheet, columns, column)
    ]


def _by_contents(sheet: Sheet) -> Columns | None:
    """With no headings: the latitude comes first, and one other column of numbers is the amount."""
    samples = [_sample(sheet, 0, column) for column in range(sheet.shape[1])]
    fine = [at for at, texts in enumerate(samples) if _look_like_coordinates(texts)]
    is_read = {1: _is_pair, 2: is_angle}.get(len(fine))
    if is_read is None or not all(is_read(sheet.text(0, at)) for at in fine):
        return None
    headings = tuple(f"Column {column_name(at)}" for at in range(len(samples)))
    columns = Columns(0, headings, tuple(fine))
    columns = replace(columns, role=_role_by_contents(sheet, columns))
    name = next(iter(_texts(sheet, columns)), None)
    numeric = [at for at in columns.others if _is_numeric(sheet, columns, at)]
    is_amount = len(numeric) == 1 and numeric[0] > (name or 0)  # before the names, it is an id
    return replace(columns, name=name, amounts=tuple(numeric) if is_amount else ())
