"""Find a list of places in a sheet, and the role of each of its columns."""

from dataclasses import dataclass

from tmtp_desktop.formats.choices import UNCHOSEN, Choices
from tmtp_desktop.formats.lists import words
from tmtp_desktop.formats.lists.amount_columns import propose_amounts, speaks_of_goods
from tmtp_desktop.formats.lists.columns import Columns
from tmtp_desktop.formats.lists.name_column import propose_name
from tmtp_desktop.formats.lists.places.coordinates import (
    coordinates_of,
    guess_coordinates,
    propose_coordinates,
)
from tmtp_desktop.formats.lists.proposals import propose_fields, propose_side
from tmtp_desktop.formats.lists.roles import AMOUNT, LATITUDE, LONGITUDE, NAME, POINT_ROLES
from tmtp_desktop.formats.lists.rows import columns_under, heading_rows
from tmtp_desktop.formats.lists.words import side_named
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.model.side import Side

_MOST_COLUMNS, _MOST_NUMBERS = 1000, 400  # in a row
_FIRST_ROWS = 25


@dataclass(frozen=True)
class PlaceFinder:
    """`side` is that of every place, if it is known. `title` tells the list from others."""

    cells: Block
    choices: Choices = UNCHOSEN
    side: Side | None = None
    title: str = ""

    def of_layer(self) -> Columns:
        """Its points come first, and fields that repeat them are not used."""
        columns = self._under(0)
        if not columns.having(*POINT_ROLES):
            columns.give(LATITUDE, (each for each in columns.free if each.position == 0))
            columns.give(LONGITUDE, (each for each in columns.free if each.position == 1))
        return self._completed(columns)

    def with_coordinates(self) -> Columns | None:
        """None if nothing in the sheet looks like coordinates."""
        if not self._may_be_list:
            return None
        for row in self._headings():
            if propose_coordinates(columns := self._under(row)):
                return self._completed(columns)
        for top in (None, *self._headings()[-1:]):
            if coordinates_of(columns := self._under(top)) or guess_coordinates(columns):
                return self._completed(columns)
        return None

    def with_names(self) -> Columns | None:
        """For a list without coordinates. None if it has no names either."""
        if not self._may_be_list:
            return None
        headed = (each for each in map(self._under, self._headings()) if _has_headings(each))
        columns = self._completed(max(headed, key=_count_of_headings, default=self._under(None)))
        return columns if columns.having(NAME) else None

    @property
    def _may_be_list(self) -> bool:
        """A survey's export has a column for each answer. What has more is a table."""
        first = self.cells[:_FIRST_ROWS, :]
        return bool(
            first.height
            and first.numbers_in_rows.max() <= _MOST_NUMBERS
            and first.width <= _MOST_COLUMNS
        )

    def _headings(self) -> list[int]:
        """The rows that could hold them: above the first that has coordinates or amounts."""
        whole = self.cells
        rows = list(heading_rows(whole))
        words_only = [row for row in rows if whole.numbers_in_rows[row] < 2]
        first_values = min({*rows} - {*words_only}, default=whole.height)
        # Years or weeks may head some columns.
        return [row for row in rows if row < first_values] or rows[:1]

    def _under(self, row: int | None) -> Columns:
        columns = columns_under(self.cells, row, self.title)
        columns.choose(self.choices.column)
        return columns

    def _completed(self, columns: Columns) -> Columns:
        if self.side is None:
            propose_side(columns)
        propose_fields(columns)
        propose_name(columns)
        if any(each.heading for each in columns.all):
            propose_amounts(columns, self.side)
            return columns
        numbers = [each for each in columns.free if each.is_numeric]
        start = max((each.position for each in columns.having(NAME)), default=0)
        if len(numbers) == 1 and numbers[0].position > start:  # before the names, it is an id
            columns.give(AMOUNT, numbers)
        return columns


def _count_of_headings(columns: Columns) -> int:
    return sum(bool(each.heading) for each in columns.all)


def _has_headings(columns: Columns) -> bool:
    """As `Name` or `Village` is, and `Kiln Depot` is not."""
    known = words.NAME | words.PLACES | words.TOWNS | words.KIND | words.SIDE | words.ID
    return any(
        each.is_chosen
        or each.words & words.NAME
        or (each.words and each.words <= known)
        or speaks_of_goods(each)
        or (
            len(each.words) == 1 and each.heading.isalpha() and side_named(each.heading) is not None
        )
        for each in columns.all
    )
