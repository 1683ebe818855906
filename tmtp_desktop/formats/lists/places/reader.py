"""Read the rows of one list as places, once its columns have their roles."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tmtp_desktop.formats.choices import Answer, Choices
from tmtp_desktop.formats.lists.columns import Columns, ListColumn, titles
from tmtp_desktop.formats.lists.places.coordinates import coordinates_of
from tmtp_desktop.formats.lists.places.place import NOWHERE, Place, PlaceList, Value
from tmtp_desktop.formats.lists.places.points import ZoneMissing, point_reader
from tmtp_desktop.formats.lists.places.repeats import ask_about_rows
from tmtp_desktop.formats.lists.places.sides import sides_of
from tmtp_desktop.formats.lists.roles import (
    AMOUNT_ROLES,
    FIELDS,
    NAME,
    NORTHING,
    RELATION,
    SIDE,
    UNUSED,
)
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.read.columns import rows_holding
from tmtp_desktop.formats.tables.read.number_format import Evidence, choose_format
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.formats.values.numbers import NumberFormat, without_goods_unit
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_LINES
from tmtp_desktop.model.text import isolated, listed, quoted

if TYPE_CHECKING:
    from tmtp_desktop.formats.lists.places.listing import PlaceFile

_MOST_ROWS_NAMED = 30
_NEAR_NULL_ISLAND = 5  # degrees


class PlaceReader:
    """Rows count within the list. `sheet_name` is empty unless the file has other lists too."""

    def __init__(self, file: "PlaceFile", columns: Columns, sheet_name: str) -> None:
        if columns.rows.height > 2 * MAX_LINES:
            raise InputError(f"It has more than {2 * MAX_LINES:,} places, which is the limit.")
        self._file, self._columns, self._sheet_name = file, columns, sheet_name
        self._sheet = columns.rows.sheet
        self._format, self._notices = _number_format(columns, file.choices)
        self._passed_over = list[str]()
        self._read_point = point_reader(columns, file.choices.utm_zone)
        self._valued = columns.having(*AMOUNT_ROLES, RELATION, *FIELDS.values())
        self._unused = [each for each in columns.having(UNUSED) if each.sample]
        self._names, self._roles = columns.texts(NAME), columns.texts(SIDE)
        given = [file.side] * columns.rows.height
        self._sides = sides_of(columns, sheet_name) if file.side is None else given

    def read(self, progress: Progress) -> PlaceList:
        rows, places = self._rows(), {}
        for part in progress.chunks(len(rows), 100):
            for row in rows[part]:
                self._refuse_shifted(row, place := self._place(row))
                if self._is_no_place(row, place, is_last=row == rows[-1]):
                    number = self._columns.rows.rows[row] + 1
                    self._passed_over.append(f"{number} ({isolated(self._first_text(row))})")
                else:
                    places[row] = place
        ask_about_rows(self._columns, places, self._file.choices)
        found = _without_null_island([*places.values()])
        return PlaceList(tuple(found), tuple(self._told()), (self._columns,))

    def _rows(self) -> list[int]:
        """Those in use, and not left out by a choice."""
        rows, choices = self._columns.rows, self._file.choices
        is_hidden = np.isin(rows.rows, list(self._sheet.markup.hidden[0])) & rows.rows_in_use
        if is_hidden.any() and not choices.skip_hidden:
            hidden = listed([str(row + 1) for row in rows.rows[is_hidden]])
            self._notices.append(f"These rows are hidden, and were read: {hidden}.")
        wanted = rows.rows_in_use & ~(is_hidden & choices.skip_hidden)
        for key, value in choices.only.items():
            if column := self._columns.find(key):
                wanted &= rows_holding(column.texts, value, key)
        return np.flatnonzero(wanted).tolist()

    def _place(self, row: int) -> Place:
        try:
            point, unread = self._read_point(row), ""
        except ZoneMissing as question:
            point, unread = NOWHERE, "its zone is not known."
            if not any(isinstance(each, ZoneMissing) for each in self._columns.questions):
                self._columns.ask(question.text, *question.answers, kind=ZoneMissing)
        except InputError as error:
            point, unread = NOWHERE, str(error)
        values = {
            each.role: Value(each.heading, text)
            for each in self._valued
            if (text := self._value(row, each)) not in ("", "-")
        }
        return Place(
            row=self._label(row),
            name=unguarded(self._names[row]),
            side=self._sides[row],
            point=point,
            values=values,
            others={each.title: each.texts[row] for each in self._unused},
            number_format=self._format,
            role=self._roles[row],
            unread=unread,
        )

    def _label(self, row: int) -> str:
        number = int(self._columns.rows.rows[row])
        own = f"feature {number}" if self._file.is_layer else f"row {number + 1}"
        where = [isolated(each) for each in (self._file.book.name, self._sheet_name) if each]
        return ", ".join([*where, own]) if where else own.capitalize()

    def _value(self, row: int, column: ListColumn) -> str:
        """A workbook's own number is written in the list's format, and an amount with its unit."""
        text, cell = column.texts[row], column.cells.cell(row, 0)
        if self._sheet.format_at(*cell, self._format) is not self._format:
            text = text.replace(".", ",")
        return _with_unit(text, column.heading) if column.role in AMOUNT_ROLES else text

    def _is_no_place(self, row: int, place: Place, *, is_last: bool) -> bool:
        """Whether it holds totals, or the headings again. A "Total" with a point sells fuel."""
        if place.name and not place.unread:
            return False
        is_repeat = all(each.texts[row] in ("", each.heading) for each in self._columns.all)
        labels = (vocabulary.topics(text) for text in (place.name, self._first_text(row)))
        # Among bare names, Soma is a town.
        may_be_total = is_last or bool(coordinates_of(self._columns))
        return is_repeat or (may_be_total and any(Topic.TOTAL in each for each in labels))

    def _first_text(self, row: int) -> str:
        return next(filter(None, (each.texts[row] for each in self._columns.all)), "")

    def _refuse_shifted(self, row: int, place: Place) -> None:
        """A comma inside a cell pushes the rest past the headings, where a note does no harm."""
        headed = [each for each in self._columns.all[: self._width] if each.heading]
        beyond = [each for each in self._columns.all[self._width :] if each.texts[row]]
        if self._sheet.separator != "," or not (headed and beyond):
            return
        numbers = self._columns.rows.numeric[row]
        is_pushed = beyond[0].position == self._width and any(
            numbers[each.position] and not each.is_numeric for each in headed
        )
        if is_pushed or numbers[self._width :].any():
            raise InputError(
                f"Row {self._columns.rows.rows[row] + 1} ({isolated(place.name)}) has more cells "
                "than there are headings, perhaps from decimal commas. Write decimal points, or "
                "save the list with semicolons."
            )

    @cached_property
    def _width(self) -> int:
        return max((each.position for each in self._columns.all if each.heading), default=-1) + 1

    def _told(self) -> Iterator[str]:
        notices = list(self._notices)
        if any(each.role is NORTHING for each in coordinates_of(self._columns)):
            notices.append("The coordinates were read as UTM on WGS 84.")
            if zone := self._file.choices.utm_zone:
                notices.append(f"Their zone was given as {quoted(zone)}.")
        if rows := listed(self._passed_over, _MOST_ROWS_NAMED):
            notices.append(f"These rows were taken for totals or headings, and left out: {rows}.")
        filters = [*map(self._columns.find, self._file.choices.only)]
        if unused := [each for each in self._unused if each not in filters]:
            notices.append(f"These columns are not used: {titles(unused)}.")
        return map(self._columns.about, notices)


def _number_format(columns: Columns, choices: Choices) -> tuple[NumberFormat, list[str]]:
    """By the amounts. Coordinates only break a tie, since they are often pasted from elsewhere."""
    if choices.decimal:
        return NumberFormat[choices.decimal.upper()], []
    areas = (each.cells.area for each in columns.having(*AMOUNT_ROLES, *FIELDS.values()))
    evidence = Evidence.of((columns.rows.sheet, area.rows, area.columns) for area in areas)
    first = next((text for each in coordinates_of(columns) for text in each.sample), "")
    usual = None
    if re.search(r"\d,\d", first) and "." not in first:
        usual = NumberFormat.COMMA
    elif "." in first and columns.rows.sheet.separator == ",":
        usual = NumberFormat.POINT
    chosen, notices = choose_format(Evidence(), evidence, usual)
    if notices and (odd := evidence.decimals(chosen)):
        ways = ("point", "comma") if odd[0].mark == "," else ("comma", "point")
        columns.ask(
            f"Is the {quoted(odd[0].mark)} in {quoted(odd[0].text)} a thousands mark?",
            Answer("Yes", {"decimal": ways[0]}),
            Answer("No, it stands before decimals", {"decimal": ways[1]}),
        )
        return chosen, []
    return chosen, notices


def _with_unit(amount: str, heading: str) -> str:
    """`60 kg` from under `Need (kg)`, so that a stock in tonnes is not set against it."""
    unit = re.search(r"[(\[](?:in )?(\w+)[)\]]$|[ _]([^\W_]+)$", heading)
    whole = f"{amount} {unit[1] or unit[2]}" if unit else amount
    return whole if without_goods_unit(whole)[1] else amount


def _without_null_island(places: Sequence[Place]) -> Sequence[Place]:
    """Databases write 0, 0 for coordinates that are missing."""
    points = PlaceList(tuple(places)).points
    others = np.abs(points[np.nan_to_num(points).any(axis=1)]).max(axis=1, initial=0)
    if not others.size or np.median(others) < _NEAR_NULL_ISLAND:
        return places
    unread = "its coordinates are 0, 0, which stands for none."
    return [replace(p, point=NOWHERE, unread=unread) if p.point == (0, 0) else p for p in places]
