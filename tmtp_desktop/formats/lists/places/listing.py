"""Lists of places, as they were written: what is missing or wrong can still be mended."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from tmtp_desktop.formats.disk import FilePath, naming
from tmtp_desktop.formats.lists.places.columns import (
    Columns,
    columns_of_points,
    find_columns,
    is_plainly_places,
    names_a_field,
    side_named,
)
from tmtp_desktop.formats.lists.places.coordinates import parse_pair, parse_point
from tmtp_desktop.formats.lists.places.layer_files import PlacesError, is_layer_file
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.book import open_book
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import NATIVE, Book, Sheet
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.read.number_format import Evidence, choose_format
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.formats.values.numbers import NumberFormat, without_goods_unit
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_LINES
from tmtp_desktop.model.roads import Point
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated, quoted

NOWHERE = (math.nan, math.nan)


@dataclass(frozen=True)
class Place:
    row: str
    """Where it was read, as in `Sheet "May", row 7`."""
    name: str
    side: Side | None
    point: Point
    amount: str = ""
    relation: str = ""
    others: Mapping[str, str] = field(default_factory=dict)
    """The rest of its row, by heading."""
    number_format: NumberFormat = NumberFormat.POINT
    role: str = ""
    """As it was written."""
    unread: str = ""
    """Why its point is `NOWHERE`."""

    @property
    def label(self) -> str:
        return f"{self.row} ({isolated(self.name[:60])})" if self.name else self.row

    def amount_in(self, number_format: NumberFormat) -> str:
        """With its relation, and as someone who uses that format would write it."""
        return self._converted(f"{self.relation} {self.amount}".strip(), number_format)

    def with_amount(self, text: str, number_format: NumberFormat) -> "Place":
        """The reverse of `amount_in`."""
        return replace(self, amount=self._converted(text, number_format), relation="")

    def _converted(self, text: str, other: NumberFormat) -> str:
        return text if other is self.number_format else text.translate(str.maketrans(".,", ",."))


@dataclass(frozen=True)
class Listing:
    places: tuple[Place, ...]
    notices: tuple[str, ...] = ()

    def __add__(self, other: "Listing") -> "Listing":
        return Listing(self.places + other.places, self.notices + other.notices)

    @property
    def names(self) -> list[str]:
        """For messages, so never blank."""
        return [place.name or place.row for place in self.places]

    @property
    def points(self) -> Floats:
        return np.array([place.point for place in self.places]).reshape(-1, 2)

    def with_side(self, side: Side) -> "Listing":
        """Those that have no role get this one."""
        places = (
            replace(p, side=side) if p.side is None and not p.role else p for p in self.places
        )
        return replace(self, places=tuple(places))


def holds_places(sheet: Sheet) -> bool:
    """Whether these cells are plainly a list of places, and not a table of times."""
    columns = find_columns(sheet)
    return columns is not None and is_plainly_places(sheet, columns)


def refuse_places(book: Book) -> None:
    """Raises `PlacesError` if all that the book has numbers in are headed lists of places."""
    sheets = [
        (sheet, find_columns(sheet))
        for sheet in book.sheets
        if holds_places(sheet) or np.isin(sheet.kinds, (Kind.NUMBER, Kind.SIGNED)).any()
    ]
    if sheets and all(c and c.has_headings and is_plainly_places(s, c) for s, c in sheets):
        raise PlacesError()


def open_places(
    path: FilePath,
    sheet: str | None = None,
    progress: Progress = UNWATCHED,
    encoding: str | None = None,
) -> Listing:
    """From a text file, a workbook or a layer of points. Raises `InputError`."""
    if is_layer := is_layer_file(path):
        from tmtp_desktop.formats.lists.places.layers import book_of_points

        book = book_of_points(Path(path), progress)
    else:
        book = open_book(path, progress, encoding)
    with naming(path):
        sheets = [s for s in book.sheets if (not s.hidden if sheet is None else s.name == sheet)]
        if not sheets and sheet is not None:
            raise InputError(f"There is no sheet {quoted(sheet)}.")
        return read_places(replace(book, sheets=tuple(sheets)), is_layer=is_layer)


def read_places(book: Book, *, is_layer: bool = False) -> Listing:
    """From every sheet that has coordinates. Raises `InputError` if none does."""
    find = columns_of_points if is_layer else find_columns
    lists = [(sheet, columns) for sheet in book.sheets if (columns := find(sheet))]
    if not lists:
        raise InputError(
            "There are no coordinates here. A list of places has one to a row, under headings "
            "such as name, role, lat, lon and amount."
        )
    listing = Listing((), book.notices)
    for sheet, columns in lists:
        if sheet.shape[0] > 2 * MAX_LINES:
            raise InputError(f"There are more than {2 * MAX_LINES:,} places, which is the limit.")
        number_format, notices = _number_format(sheet, columns)
        start = f"{isolated(sheet.name)}, " if len(lists) > 1 else ""
        noun = ("Feature", "Row")[not is_layer]
        rows = _Rows(
            sheet, columns, number_format, start + (noun.lower() if start else noun), is_layer
        )
        part = Listing(tuple(rows), tuple(notices))
        titles = [columns.headings[at] for at in (*columns.amounts, columns.name) if at is not None]
        sides = {side_named(title) for title in [*titles, sheet.name * bool(start)]} - {None}
        if columns.role is None and len(sides) == 1 and (side := sides.pop()) is not None:
            part = part.with_side(side)
        listing += part
    return listing


def _number_format(sheet: Sheet, columns: Columns) -> tuple[NumberFormat, list[str]]:
    """By the amounts. Coordinates only break a tie, since they are often pasted from elsewhere."""
    rows = range(columns.first_row, sheet.shape[0])
    fields = [at for at in columns.others if names_a_field(columns.headings[at])]
    evidence = Evidence.of((sheet, rows, range(at, at + 1)) for at in (*columns.amounts, *fields))
    first = sheet.text(columns.first_row, columns.coordinates[0])
    has_commas = "." not in first and re.search(r"\d,\d", first)
    return choose_format(Evidence(), evidence, NumberFormat.COMMA if has_commas else None)


def _is_unsigned(text: str) -> bool:
    return text[:1].isdigit() and not text[-1].isalpha()


def _with_unit(amount: str, heading: str) -> str:
    """`60 kg` from under `Need (kg)`, so that a stock in tonnes is not set against it."""
    bracket = re.search(r"[(\[](?:in )?(\w+)[)\]]$", heading)
    whole = f"{amount} {bracket[1]}" if bracket else amount
    return whole if without_goods_unit(whole)[1] else amount


@dataclass(frozen=True)
class _Rows:
    sheet: Sheet
    columns: Columns
    number_format: NumberFormat
    noun: str
    is_layer: bool

    def __iter__(self) -> Iterator[Place]:
        first, headings = self.columns.first_row, self.columns.headings
        others = [at for at in self.columns.others if headings[at]]
        beyond = max(at for at, heading in enumerate(headings) if heading) + 1
        for row in (first + np.flatnonzero(self.sheet.codes[first:].any(axis=1))).tolist():
            place = self._place(row, others)
            if self.sheet.separator == "," and self.sheet.codes[row, beyond:].any():
                raise InputError(
                    f"{place.label} has more cells than there are headings, perhaps from decimal "
                    "commas. Write decimal points, or save the list with semicolons."
                )
            if not (place.unread and vocabulary.is_total(place.name)):
                yield place

    def _place(self, row: int, others: list[int]) -> Place:
        columns, headings = self.columns, self.columns.headings
        role = self._text(row, columns.role)
        side, amount, relation = side_named(role), "", self._text(row, columns.relation)
        filled = [at for at in columns.amounts if self._text(row, at) not in ("", "-")]
        if len(columns.amounts) > 1:  # a supply and a demand, of which one is blank or 0
            real = [at for at in filled if self._text(row, at) != "0"]
            if not role and len(real) == 1:
                side = side_named(headings[real[0]])
            filled = [at for at in filled if side_named(headings[at]) is side]
        if filled:
            amount = _with_unit(self._number(row, filled[0]), headings[filled[0]])
            relation = relation or vocabulary.headed_relation(headings[filled[0]]) or ""
        point, unread = self._point(row)
        return Place(
            row=f"{self.noun} {row + (not self.is_layer)}",
            name=unguarded(self._text(row, columns.name)),
            side=side,
            point=point,
            amount=amount,
            relation=relation,
            others={headings[at]: self._number(row, at) for at in others},
            number_format=self.number_format,
            role=role,
            unread=unread,
        )

    def _point(self, row: int) -> tuple[Point, str]:
        texts = [self._text(row, at) for at in self.columns.coordinates]
        try:
            if len(texts) == 1:
                return parse_pair(texts[0], self.columns.is_longitude_first), ""
            lat, lon = (
                # Only a bare number is silent about its side.
                f"{text} {self.columns.letter_of(at)}".strip() if _is_unsigned(text) else text
                for text, at in zip(texts, self.columns.coordinates, strict=True)
            )
            return parse_point(lat, lon), ""
        except InputError as error:
            return NOWHERE, str(error)

    def _text(self, row: int, column: int | None) -> str:
        return "" if column is None else self.sheet.text(row, column).strip()

    def _number(self, row: int, column: int) -> str:
        """The cell's text, with a workbook's own numbers written in the list's format."""
        text = self._text(row, column)
        is_native = self.sheet.codes[row, column] == NATIVE
        return (
            text.replace(".", ",")
            if is_native and self.number_format is NumberFormat.COMMA
            else text
        )
