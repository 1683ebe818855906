"""Lists of places, as they were written: what is missing or wrong can still be mended."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from tmtp_desktop.formats.disk import FilePath, naming
from tmtp_desktop.formats.lists.columns import ColumnRole, Columns, ListColumn, side_named
from tmtp_desktop.formats.lists.places.columns import (
    columns_of_points,
    compass_letter,
    find_columns,
    is_longitude_first,
    is_plainly_places,
)
from tmtp_desktop.formats.lists.places.layer_files import PlacesError, is_layer_file
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.book import open_book
from tmtp_desktop.formats.sheets.sheet import Book, Sheet
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.read.number_format import Evidence, choose_format
from tmtp_desktop.formats.values.coordinates import parse_pair, parse_point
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
class PlaceList:
    places: tuple[Place, ...]
    notices: tuple[str, ...] = ()

    def __add__(self, other: "PlaceList") -> "PlaceList":
        return PlaceList(self.places + other.places, self.notices + other.notices)

    @property
    def names(self) -> list[str]:
        """For messages, so never blank."""
        return [place.name or place.row for place in self.places]

    @property
    def points(self) -> Floats:
        return np.array([place.point for place in self.places]).reshape(-1, 2)

    def with_side(self, side: Side) -> "PlaceList":
        """Those that have no role get this one."""
        places = (
            replace(p, side=side) if p.side is None and not p.role else p for p in self.places
        )
        return replace(self, places=tuple(places))


def holds_places(sheet: Sheet) -> bool:
    """Whether these cells are plainly a list of places, and not a table of times."""
    columns = find_columns(sheet)
    return columns is not None and is_plainly_places(columns)


def refuse_places(book: Book) -> None:
    """Raises `PlacesError` if all that the book has numbers in are headed lists of places."""
    lists = [
        find_columns(sheet)
        for sheet in book.sheets
        if Block.of(sheet).numeric.any() or holds_places(sheet)
    ]
    if lists and all(each and each.rows.rows[0] > 0 and is_plainly_places(each) for each in lists):
        raise PlacesError()


def open_places(
    path: FilePath,
    sheet: str | None = None,
    progress: Progress = UNWATCHED,
    encoding: str | None = None,
) -> PlaceList:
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


def read_places(book: Book, *, is_layer: bool = False) -> PlaceList:
    """From every sheet that has coordinates. Raises `InputError` if none does."""
    find = columns_of_points if is_layer else find_columns
    lists = [(sheet, columns) for sheet in book.sheets if (columns := find(sheet))]
    if not lists:
        raise InputError(
            "There are no coordinates here. A list of places has one to a row, under headings "
            "such as name, role, lat, lon and amount."
        )
    listing = PlaceList((), book.notices)
    for sheet, columns in lists:
        if sheet.shape[0] > 2 * MAX_LINES:
            raise InputError(f"There are more than {2 * MAX_LINES:,} places, which is the limit.")
        start = f"{isolated(sheet.name)}, " if len(lists) > 1 else ""
        noun = "Feature" if is_layer else "Row"
        rows = _Rows(columns, start + (noun.lower() if start else noun), is_layer)
        part = PlaceList(tuple(rows), tuple(rows.notices))
        titles = [each.heading for each in columns.having(ColumnRole.AMOUNT, ColumnRole.NAME)]
        sides = {side_named(title) for title in [*titles, sheet.name * bool(start)]} - {None}
        if (
            not columns.having(ColumnRole.SIDE)
            and len(sides) == 1
            and (side := sides.pop()) is not None
        ):
            part = part.with_side(side)
        listing += part
    return listing


def _number_format(columns: Columns) -> tuple[NumberFormat, list[str]]:
    """By the amounts. Coordinates only break a tie, since they are often pasted from elsewhere."""
    numbers = columns.having(ColumnRole.AMOUNT) + columns.having(ColumnRole.FIELD)
    areas = (each.cells.area for each in numbers)
    evidence = Evidence.of((columns.rows.sheet, area.rows, area.columns) for area in areas)
    first = columns.coordinates[0].cells.text(0, 0)
    has_commas = "." not in first and re.search(r"\d,\d", first)
    return choose_format(Evidence(), evidence, NumberFormat.COMMA if has_commas else None)


def _is_unsigned(text: str) -> bool:
    return text[:1].isdigit() and not text[-1].isalpha()


def _with_unit(amount: str, heading: str) -> str:
    """`60 kg` from under `Need (kg)`, so that a stock in tonnes is not set against it."""
    bracket = re.search(r"[(\[](?:in )?(\w+)[)\]]$", heading)
    whole = f"{amount} {bracket[1]}" if bracket else amount
    return whole if without_goods_unit(whole)[1] else amount


class _Rows:
    def __init__(self, columns: Columns, noun: str, is_layer: bool) -> None:
        self._columns, self._noun, self._is_layer = columns, noun, is_layer
        self._sheet = columns.rows.sheet
        self._format, self.notices = _number_format(columns)

    def __iter__(self) -> Iterator[Place]:
        rows = self._columns.rows
        beyond = max(each.position for each in self._columns.all if each.heading) + 1
        for row in rows.rows[rows.rows_in_use].tolist():
            place = self._place(row)
            if self._sheet.separator == "," and self._sheet.codes[row, beyond:].any():
                raise InputError(
                    f"{place.label} has more cells than there are headings, perhaps from decimal "
                    "commas. Write decimal points, or save the list with semicolons."
                )
            if not (place.unread and vocabulary.is_total(place.name)):
                yield place

    def _place(self, row: int) -> Place:
        columns = self._columns
        name, role, relation = (
            self._text(row, columns.first(each))
            for each in (ColumnRole.NAME, ColumnRole.SIDE, ColumnRole.RELATION)
        )
        side, amount, amounts = side_named(role), "", columns.having(ColumnRole.AMOUNT)
        filled = [each for each in amounts if self._text(row, each) not in ("", "-")]
        if len(amounts) > 1:  # a supply and a demand, of which one is blank or 0
            real = [each for each in filled if self._text(row, each) != "0"]
            if not role and len(real) == 1:
                side = side_named(real[0].heading)
            filled = [each for each in filled if side_named(each.heading) is side]
        if filled:
            amount = _with_unit(self._number(row, filled[0]), filled[0].heading)
            relation = relation or vocabulary.headed_relation(filled[0].heading) or ""
        point, unread = self._point(row)
        others = columns.having(ColumnRole.FIELD, ColumnRole.UNUSED)
        others += columns.having(ColumnRole.RELATION)[1:]
        return Place(
            row=f"{self._noun} {row + (not self._is_layer)}",
            name=unguarded(name),
            side=side,
            point=point,
            amount=amount,
            relation=relation,
            others={each.heading: self._number(row, each) for each in others if each.heading},
            number_format=self._format,
            role=role,
            unread=unread,
        )

    def _point(self, row: int) -> tuple[Point, str]:
        columns = self._columns.coordinates
        texts = [self._text(row, each) for each in columns]
        try:
            if len(texts) == 1:
                return parse_pair(texts[0], is_longitude_first(columns[0])), ""
            lat, lon = (
                # Only a bare number is silent about its side.
                f"{text} {compass_letter(column)}".strip() if _is_unsigned(text) else text
                for text, column in zip(texts, columns, strict=True)
            )
            return parse_point(lat, lon), ""
        except InputError as error:
            return NOWHERE, str(error)

    def _text(self, row: int, column: ListColumn | None) -> str:
        return "" if column is None else self._sheet.text(row, column.position).strip()

    def _number(self, row: int, column: ListColumn) -> str:
        """The cell's text, with a workbook's own numbers written in the list's format."""
        text = self._text(row, column)
        is_own = self._sheet.format_at(row, column.position, self._format) is self._format
        return text if is_own else text.replace(".", ",")
