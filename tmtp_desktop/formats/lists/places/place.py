"""Places as they were written: what is missing or wrong can still be mended."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tmtp_desktop.formats.choices import Question
from tmtp_desktop.formats.lists.columns import Columns
from tmtp_desktop.formats.lists.roles import AMOUNT, AMOUNTS, DEMAND, RELATION, SUPPLY, ColumnRole
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.roads import Point
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated

NOWHERE = (math.nan, math.nan)


class Value(NamedTuple):
    heading: str = ""
    text: str = ""


@dataclass(frozen=True)
class Place:
    row: str
    """Where it was read, as in `needs.csv, row 7`."""
    name: str
    side: Side | None
    point: Point
    values: Mapping[ColumnRole, Value] = field(default_factory=dict)
    """Its amounts, relation and fields, where they are filled in."""
    others: Mapping[str, str] = field(default_factory=dict)
    """The cells of the columns that are not used, by heading."""
    number_format: NumberFormat = NumberFormat.POINT
    role: str = ""
    """As it was written."""
    unread: str = ""
    """Why its point is `NOWHERE`."""
    typed_amount: str | None = None

    @property
    def label(self) -> str:
        return f"{self.row} ({isolated(self.name[:60])})" if self.name else self.row

    @cached_property
    def shown(self) -> dict[str, str]:
        """By heading, the cells beside its name, side, point and amount."""
        return {**dict(each for role, each in self.values.items() if role.field), **self.others}

    @property
    def amount_role(self) -> ColumnRole | None:
        """That of the column in which a place of its side has its amount."""
        own = (DEMAND, SUPPLY) if self.side is None else (AMOUNTS[self.side],)
        return next((role for role in (*own, AMOUNT) if role in self.values), None)

    @property
    def amount(self) -> str:
        return self._amount.text

    @property
    def relation(self) -> str:
        if self.typed_amount is not None:
            return ""
        stated = self.values.get(RELATION, Value()).text
        return stated or vocabulary.headed_relation(self._amount.heading) or ""

    def amount_in(self, number_format: NumberFormat) -> str:
        """With its relation, and as someone who uses that format would write it."""
        return self._converted(f"{self.relation} {self.amount}".strip(), number_format)

    def with_amount(self, text: str, number_format: NumberFormat) -> "Place":
        """The reverse of `amount_in`."""
        return replace(self, typed_amount=self._converted(text, number_format))

    def at(self, point: Point) -> "Place":
        return replace(self, point=point, unread="")

    @property
    def _amount(self) -> Value:
        if self.typed_amount is not None:
            return Value(text=self.typed_amount)
        return self.values[role] if (role := self.amount_role) else Value()

    def _converted(self, text: str, other: NumberFormat) -> str:
        return text if other is self.number_format else text.translate(str.maketrans(".,", ",."))


@dataclass(frozen=True)
class PlaceList:
    places: tuple[Place, ...] = ()
    notices: tuple[str, ...] = ()
    lists: tuple[Columns, ...] = ()
    """Those that the places were read from."""

    def __add__(self, other: "PlaceList") -> "PlaceList":
        return PlaceList(
            self.places + other.places, self.notices + other.notices, self.lists + other.lists
        )

    @property
    def questions(self) -> list[Question]:
        """Until they are answered, the places lack what is in doubt."""
        return [question for each in self.lists for question in each.questions]

    @property
    def names(self) -> list[str]:
        """For messages, so never blank."""
        return [place.name or place.row for place in self.places]

    @property
    def labels(self) -> list[str]:
        """The same, for a reader who must find them in their files."""
        return [f"{each.name} ({each.row})" if each.name else each.row for each in self.places]

    @property
    def points(self) -> Floats:
        return np.array([place.point for place in self.places]).reshape(-1, 2)

    def with_side(self, side: Side) -> "PlaceList":
        """Those that have no role get this one."""
        places = (
            replace(p, side=side) if p.side is None and not p.role else p for p in self.places
        )
        return replace(self, places=tuple(places))
