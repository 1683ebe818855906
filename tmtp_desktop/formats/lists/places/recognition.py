"""Tell a list of places from a table of times, which may have coordinates too."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from tmtp_desktop.formats.choices import UNCHOSEN, Choices, Question
from tmtp_desktop.formats.lists import words
from tmtp_desktop.formats.lists.amount_columns import speaks_of_goods, unexplained
from tmtp_desktop.formats.lists.columns import Columns, ListColumn
from tmtp_desktop.formats.lists.places.columns import PlaceFinder
from tmtp_desktop.formats.lists.places.coordinates import (
    coordinates_of,
    is_only_y,
    looks_like_coordinates,
)
from tmtp_desktop.formats.lists.places.layer_files import PlacesError
from tmtp_desktop.formats.lists.proposals import side_reader
from tmtp_desktop.formats.lists.roles import LATITUDE, NAME, SIDE, UNUSED
from tmtp_desktop.formats.lists.rows import has_demand_row
from tmtp_desktop.formats.lists.vehicles import lists_vehicles, refuse_vehicles
from tmtp_desktop.formats.lists.words import side_named, words_of
from tmtp_desktop.formats.sheets.sheet import Book, Sheet
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.detection import detect_layout
from tmtp_desktop.formats.tables.detect.exported import exported_layout
from tmtp_desktop.formats.tables.roles import TIMES
from tmtp_desktop.formats.tables.vocabulary import AMOUNT_TOPICS, MEASURES, Topic
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import loose
from tmtp_desktop.model.side import Side

_WIDEST_WITHOUT_COORDINATES = 40
_ROWS_TO_JUDGE = 100
# As in "Minutes from Mill", and not in "time_window_from_min".
_TIME_TO = re.compile(r"([a-z]+[ _]){1,2}(to|from)[ _](?!min|h\b)\w", re.IGNORECASE)


def holds_places(sheet: Sheet) -> bool:
    """Whether these cells are plainly a list of places."""
    columns = _places_in(sheet)
    return columns is not None and not _like_times(columns)


def refuse_lists(book: Book, choices: Choices = UNCHOSEN, amounts: Iterable[Book] = ()) -> None:
    """Raises `InputError` if the book lists places or vehicles, and has no table of times.

    For places it is a `PlacesError`. `amounts` are the lists that come with the book.
    """
    if choices.layout or TIMES.key in choices.cells or exported_layout(book):
        return
    sheets = (
        book.sheets if choices.sheet is None else [book.sheets[book.sheet_named(choices.sheet)]]
    )
    refuse_vehicles(sheets, book.name)
    lists = {
        sheet: columns
        for sheet in sheets
        if (columns := _places_in(sheet)) and any(each.heading for each in columns.all)
    }
    if not lists:
        return
    in_doubt = [each for columns in lists.values() for each in _like_times(columns)]
    others = [sheet for each in (book, *amounts) for sheet in each.sheets if sheet not in lists]
    named = {loose(word) for sheet in others for word in sheet.words}
    if any(loose(each.heading) in named for each in in_doubt):
        return
    rest = [each for each in sheets if each not in lists and not lists_vehicles(each)]
    if not _has_times(replace(book, sheets=tuple(rest))):
        raise PlacesError(may_be_times=bool(in_doubt))


def _places_in(sheet: Sheet) -> Columns | None:
    """None if the cells have no places, or show that they are a table of times."""
    rows = np.arange(sheet.shape[0])
    # A list of routes may have millions of rows, and its ends tell as much.
    ends = np.union1d(rows[:_ROWS_TO_JUDGE], rows[-_ROWS_TO_JUDGE:])
    finder = PlaceFinder(Block.of(sheet)[ends, :])
    if (columns := finder.with_coordinates()) is None:
        columns = finder.with_names() if sheet.shape[1] <= _WIDEST_WITHOUT_COORDINATES else None
        if columns is None or not _has_sides(columns) or len(unexplained(columns)) > 1:
            return None
    elif not _has_real_coordinates(columns):
        return None
    return None if _has_routes(columns) or _is_table(columns) else columns


def _has_sides(columns: Columns) -> bool:
    """Whether most rows are said to be depots, clinics or the like. A table has only sources."""
    said = [side for each in columns.having(SIDE) for side in map(side_reader(each), each.sample)]
    return 2 * said.count(None) < len(said) and Side.DESTINATIONS in said


def _has_real_coordinates(columns: Columns) -> bool:
    """Textbooks call their destinations X and Y, and times may have many decimals."""
    if found := coordinates_of(columns):
        if found[0].role is LATITUDE and is_only_y(found[0]):
            return looks_like_coordinates(found[0])
        return bool(found[0].heading or columns.having(NAME))
    fine = [each for each in columns.all if looks_like_coordinates(each)]
    is_headed = sum(Topic.POSITION in each.topics for each in columns.all) > 2 or any(
        Topic.POSITION in each.topics or not each.is_numeric for each in fine
    )
    return is_headed or any(text.startswith("-") for each in fine for text in each.sample)


def _has_routes(columns: Columns) -> bool:
    """Whether each row has two ends and a time."""
    numbers = [each for each in columns.having(UNUSED) if each.is_numeric]
    if coordinates_of(columns):
        has_time = any(_is_travel_time(each.heading) for each in numbers)
    else:  # between two points, a distance or a cost may stand in for it
        has_time = any(each.topics & MEASURES for each in numbers)
    labels = [each for each in columns.all if not each.topics & {*MEASURES, *AMOUNT_TOPICS}]
    ends = {side_named(word) for each in labels for word in each.words}
    return has_time and ends >= set(Side) and not columns.having(SIDE)


def _is_table(columns: Columns) -> bool:
    """Whether it has a row of demands, `Minutes` in its corner, or a column for each place."""
    corner, numbers = columns.all[0], [e for e in columns.having(UNUSED) if e.is_numeric]
    names = {loose(text) for each in columns.having(NAME) for text in each.sample}
    is_timed = vocabulary.sole_topics(corner.heading) == {Topic.TIME}
    journeys = [e for e in numbers if Topic.TIME in e.topics and _TIME_TO.match(e.heading)]
    return (
        (has_demand_row(columns) and corner.role is not SIDE)
        or (is_timed and corner.mostly(lambda text: text[0].isalpha()))
        or len(journeys) > 1
        or any(loose(each.heading) in names for each in numbers)
    )


def _is_travel_time(heading: str) -> bool:
    is_time = Topic.TIME in vocabulary.topics(heading) or vocabulary.time_unit(heading)
    return bool(is_time) and vocabulary.is_journey(heading) and not vocabulary.is_handling(heading)


def _like_times(columns: Columns) -> list[ListColumn]:
    """The columns that could be the times to other places, if the list has nothing but those."""
    rest = [each for each in columns.having(UNUSED) if each.sample]
    odd = [each for each in unexplained(columns) if not speaks_of_goods(each)]
    is_bare = not columns.having(SIDE) and not columns.questions
    return odd if is_bare and len(odd) > 1 and len(odd) >= len(rest) - 1 else []


def _has_times(book: Book) -> bool:
    try:
        times = detect_layout(book).areas[TIMES] if book.sheets else None
    except Question as question:
        return any(TIMES.key in each.choices.get("cells", ()) for each in question.answers)
    except InputError:
        return False
    if times is None:
        return False
    sheet, above = book.sheets[times.sheet], max(0, times.rows.start - 1)
    # Under "Unit weight" and "Volume" stands a list of goods.
    return not all(words.MEASURES & {*words_of(sheet.text(above, at))} for at in times.columns)
