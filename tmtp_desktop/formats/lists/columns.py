"""A list is columns with roles, which their headings and values propose.

Each kind of list finds its own rows, and the columns that make it that kind: coordinates, or names
that a table has. `Columns.propose_roles` does the rest in the same way for all.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.vocabulary import (
    END_TOPICS,
    SIDE_TOPICS,
    Topic,
    tokens,
)
from tmtp_desktop.model.fields import LEAST, LineField
from tmtp_desktop.model.side import Side

_NAME = {*tokens("name nom nombre nome nazwa naam название имя 名称")}
_SIDE = {*tokens("role type kind side category rolle typ art rôle rol tipo роль тип")}
_MOST = {"max", "maximum", "most"}
_SIDE_WORDS = {
    Side.SOURCES: tokens("s o hub hubs entrepôt almacén bodega armazém"),
    Side.DESTINATIONS: tokens("d village villages clinic clinics school schools camp camps shop"),
}
_ROWS_TO_JUDGE = 50


class ColumnRole(Enum):
    NAME = auto()
    SIDE = auto()
    LATITUDE = auto()
    LONGITUDE = auto()
    POINT = auto()
    """Both coordinates."""
    RELATION = auto()
    AMOUNT = auto()
    FIELD = auto()
    UNUSED = auto()


@dataclass(eq=False)
class ListColumn:
    rows: Block
    """Those of the whole list, without its headings."""
    position: int
    heading: str
    role: ColumnRole = ColumnRole.UNUSED

    @cached_property
    def cells(self) -> Block:
        return self.rows.column(self.position)

    @cached_property
    def words(self) -> set[str]:
        return set(tokens(self.heading))

    @cached_property
    def topics(self) -> set[Topic]:
        return set(vocabulary.topics(self.heading))

    @cached_property
    def field(self) -> LineField | None:
        """The one that the heading names, of either side."""
        named = (vocabulary.field_headed(self.heading, side) for side in Side)
        return next(filter(None, named), None)

    @property
    def is_numeric(self) -> bool:
        return bool(self.cells.numeric.sum() > self.cells.having(Kind.TEXT).sum())

    @property
    def sample(self) -> list[str]:
        """The first cells that are filled."""
        texts = self.cells[np.flatnonzero(self.cells.filled)[:_ROWS_TO_JUDGE], :].texts()
        return [*filter(None, map(str.strip, texts))]

    @cached_property
    def different_texts(self) -> list[str]:
        """The first few."""
        cells = self.cells.T if self.cells.turned else self.cells
        codes = np.unique(cells.sheet.codes[cells.rows, cells.columns])
        return [cells.sheet.words[code] for code in codes[codes > 0][:_ROWS_TO_JUDGE].tolist()]


class Columns:
    """The columns of one list. Each proposal leaves alone those that have a role already."""

    def __init__(self, rows: Block, headings: Sequence[str]) -> None:
        self.rows = rows
        self.all = [ListColumn(rows, at, heading) for at, heading in enumerate(headings)]

    def having(self, *roles: ColumnRole) -> list[ListColumn]:
        return [each for each in self.all if each.role in roles]

    def first(self, role: ColumnRole) -> ListColumn | None:
        return next(iter(self.having(role)), None)

    @property
    def coordinates(self) -> list[ListColumn]:
        """Latitude and longitude, one column with both, or none."""
        return self.having(ColumnRole.LATITUDE, ColumnRole.POINT) + self.having(
            ColumnRole.LONGITUDE
        )

    def propose_roles(self) -> None:
        """All but the name and the coordinates."""
        _give(ColumnRole.SIDE, self._sides()[:1])
        has_points = bool(self.coordinates)
        for each in self.having(ColumnRole.UNUSED):
            is_relation = Topic.RELATION in each.topics
            # The cells count too, except among places, whose notes may hold a ? or a >.
            if not has_points:
                is_relation = each.cells.holds_relations() or (
                    is_relation and not each.cells.numeric.any()
                )
            if is_relation:
                each.role = ColumnRole.RELATION
            elif each.field:
                each.role = ColumnRole.FIELD
        _give(ColumnRole.AMOUNT, self._amounts())

    def propose_name(self) -> None:
        """A column that is headed as names, or else texts, or else ids."""
        free = self.having(ColumnRole.UNUSED, ColumnRole.FIELD)
        texts = [each for each in free if each.sample and not each.is_numeric]
        labels = self._about(Topic.LABEL, *END_TOPICS.values())
        labelled_texts = [each for each in labels if each in texts]
        _give(ColumnRole.NAME, [*self._headed(_NAME), *labelled_texts, *texts, *labels][:1])

    def _sides(self) -> list[ListColumn]:
        headed = [
            each
            for each in self._headed(_SIDE)
            if any(side_named(text) is not None for text in each.different_texts)
        ]
        # "Depot 1" and "Village 7" are names, though each tells its side.
        return headed or [
            each
            for each in self.having(ColumnRole.UNUSED)
            if len(each.different_texts) == len(Side) and not each.words & _NAME
            if set(map(side_named, each.different_texts)) == set(Side)
        ]

    def _amounts(self) -> list[ListColumn]:
        """One, or a supply and a demand. Two of demand are two goods or two days, so neither."""
        found = self._about(*SIDE_TOPICS.values(), Topic.AMOUNT) or self._about(Topic.CAPACITY)
        if not found and any(each.field is LEAST for each in self.all):
            found = self._headed(_MOST)
        found = [each for each in found if not each.words & _NAME]
        sides = {side_named(each.heading) for each in found}
        return found if len(found) == 1 or (len(found) == 2 and sides == set(Side)) else []

    def _about(self, *topics: Topic) -> list[ListColumn]:
        return [each for each in self.having(ColumnRole.UNUSED) if each.topics & {*topics}]

    def _headed(self, words: set[str]) -> list[ListColumn]:
        """The shortest heading first, so that `Name` comes before `Contact name`."""
        found = [each for each in self.having(ColumnRole.UNUSED) if each.words & words]
        return sorted(found, key=lambda each: len(tokens(each.heading)))


def side_named(text: str) -> Side | None:
    """The side that a cell, a heading or the name of a sheet speaks of, if it is only one."""
    said, topics = " ".join(tokens(text)), set(vocabulary.topics(text))
    sides = [
        side
        for side in Side
        if topics & {END_TOPICS[side], SIDE_TOPICS[side]} or said in _SIDE_WORDS[side]
    ]
    return sides[0] if len(sides) == 1 else None


def _give(role: ColumnRole, columns: Iterable[ListColumn]) -> None:
    for column in columns:
        column.role = role
