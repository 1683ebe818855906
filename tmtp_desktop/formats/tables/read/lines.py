"""One side's names, relations, amounts and fields, while they are gathered from cells."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from operator import attrgetter
from typing import TypeVar

from tmtp_desktop.formats.choices import Answer
from tmtp_desktop.formats.sheets.sheet import Cell, CellError
from tmtp_desktop.formats.tables.layout import Area
from tmtp_desktop.formats.tables.read.cells import POSITIONS, CellReader
from tmtp_desktop.formats.tables.roles import AMOUNTS, FIELDS, RELATIONS, Role
from tmtp_desktop.formats.values.numbers import Limit
from tmtp_desktop.model.arrays import Bools
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LEAST, LineField
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.notices import Notice
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, isolated, listed, number, quoted

Cells = Sequence[Sequence[Cell]]
"""The cells of each line: mostly one, but none for a line that is not listed."""

Value = TypeVar("Value")

_NO_LIMIT = Limit(None, math.nan)
ADD_UP = Answer("Add up the rows of each place", {"add_up": True})


@dataclass
class RawLines:
    """A relation of None was not stated."""

    side: Side
    names: list[str]
    relations: list[Relation | None] = field(default_factory=list)
    amounts: list[float] = field(default_factory=list)
    fields: dict[LineField, list[float]] = field(default_factory=dict)
    goods_units: dict[Role, str] = field(default_factory=dict)
    """What the headings say."""

    def fill(self, reader: CellReader, cells_of: Callable[[Role], Cells]) -> None:
        """Read the side's amounts, relations and fields, where the layout has them."""
        units = reader.layout.units.items()
        self.goods_units = {
            at: unit for at, unit in units if at.side is self.side and not at.is_time
        }
        for each, role in FIELDS[self.side].items():
            if role in reader.layout.areas:
                self._fill_field(reader, each, cells_of)
        least = self.fields.get(LEAST, [math.nan] * len(self.names))
        if self.side in reader.layout.constraints:
            limits = self._constrained(reader)
        else:
            limits = self._limits(reader, cells_of, least)
        self.relations = [limit.relation for limit in limits]
        self.amounts = [limit.amount for limit in limits]
        self.fields[LEAST] = [limit.least for limit in limits]

    def keep(self, kept: Bools) -> None:
        self.names, self.relations = (
            [*compress(self.names, kept)],
            [*compress(self.relations, kept)],
        )
        self.amounts = [*compress(self.amounts, kept)]
        self.fields = {each: [*compress(values, kept)] for each, values in self.fields.items()}

    def _fill_field(
        self, reader: CellReader, each: LineField, cells_of: Callable[[Role], Cells]
    ) -> None:
        role = FIELDS[self.side][each]
        try:
            self.fields[each] = [
                _agreed(reader, role, name, cells, reader.field, math.nan)
                for name, cells in zip(self.names, cells_of(role), strict=True)
            ]
        except CellError as error:
            if role not in POSITIONS:
                raise
            reader.notices.append(f"Left out each {role.name}. {error.text}")  # no plan needs it

    def _limits(
        self, reader: CellReader, cells_of: Callable[[Role], Cells], least: Sequence[float]
    ) -> list[Limit]:
        roles = amount_role, sign_role = AMOUNTS[self.side], RELATIONS[self.side]
        columns = (cells_of(r) if r in reader.layout.areas else [()] * len(least) for r in roles)
        headed, limits = reader.layout.headed_relations.get(self.side), []
        for name, low, cells, signs in zip(self.names, least, *columns, strict=True):
            if reader.choices.add_up and len(cells) > 1:
                limit = added_up([reader.limit(amount_role, cell) for cell in cells])
            else:
                limit = _agreed(reader, amount_role, name, cells, reader.limit, _NO_LIMIT)
            apart = _agreed(reader, sign_role, name, signs, reader.relation, None)
            try:
                limits.append(_joined(limit, apart, low, headed))
            except InputError as error:
                role, (row, column) = (amount_role, cells[0]) if cells else (sign_role, signs[0])
                raise reader.sheet(role).error(row, column, error) from None
        if headed and any(limit.relation is headed for limit in limits):
            text = (
                f"Each {self.side.amount_noun} is {headed.words} its amount, as its heading says."
            )
            reader.notices.append(Notice(text, attrgetter(f"{self.side.plural}.relations")))
        return limits

    def _constrained(self, reader: CellReader) -> list[Limit]:
        """A line on which the model puts no limit is free."""
        lower, upper = [-math.inf] * len(self.names), [math.inf] * len(self.names)
        for line, relation, amount in reader.layout.constraints[self.side]:
            value = reader.number_at(amount) if isinstance(amount, Area) else amount
            if line < len(lower) and relation is not Relation.AT_MOST:
                lower[line] = max(lower[line], value)
            if line < len(upper) and relation is not Relation.AT_LEAST:
                upper[line] = min(upper[line], value)
        return [*map(_between, lower, upper)]


def _between(lower: float, upper: float) -> Limit:
    if upper == math.inf:
        return Limit(Relation.AT_LEAST, max(0, lower))
    if lower == upper:
        return Limit(Relation.EXACTLY, upper)
    return Limit(Relation.BETWEEN, upper, lower) if lower > 0 else Limit(Relation.AT_MOST, upper)


def _joined(limit: Limit, apart: Relation | None, least: float, headed: Relation | None) -> Limit:
    """An amount with what other cells and its heading say of it."""
    if limit.relation and apart and limit.relation is not apart:
        raise InputError(
            f"the amount says {limit.relation.words}, and its relation says {apart.words}. "
            "Remove one of them."
        )
    relation, is_blank = limit.relation or apart, math.isnan(limit.amount)
    if math.isnan(least):
        if relation is Relation.BETWEEN and math.isnan(limit.least):
            raise InputError("a range needs both of its ends. Write it like 45-90.")
        return limit._replace(relation=relation or (None if is_blank else headed))
    if is_blank and relation is None:
        return Limit(Relation.AT_LEAST, least)
    if relation in (Relation.EXACTLY, Relation.AT_LEAST):
        raise InputError(f"the amount says {relation.words}, and has a least too. Remove one.")
    if least > limit.amount:
        raise InputError(
            f"the least, {number(least)}, is above the most, {number(limit.amount)}. Correct one."
        )
    return Limit(Relation.BETWEEN, limit.amount, least)


def added_up(limits: Sequence[Limit]) -> Limit:
    if len({limit.relation for limit in limits}) > 1:
        raise InputError("Amounts with different relations cannot be added up. Make them agree.")
    given = [limit for limit in limits if not math.isnan(limit.amount)] or limits
    amount = math.fsum(each.amount for each in given)
    return Limit(given[0].relation, amount, math.fsum(each.least for each in given))


def _agreed(
    reader: CellReader,
    role: Role,
    name: str,
    cells: Sequence[Cell],
    read: Callable[[Role, Cell], Value],
    blank: Value,
) -> Value:
    """What all of a line's cells say."""
    value = read(role, cells[0]) if cells else blank
    for cell in cells[1:]:
        if repr(read(role, cell)) != repr(value):  # so that one blank equals another
            sheet, noun = reader.sheet(role), role.field.measure.noun if role.field else role.name
            said = [f"{quoted(sheet.text(*at))} in row {at[0] + 1}" for at in (cells[0], cell)]
            cause = f"the {noun} of {isolated(name)} is {said[0]} and {said[1]}. Make them agree."
            raise sheet.error(*cell, cause, *[ADD_UP] * (role in AMOUNTS.values()))
    return value


def unique_names(side: Side, names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The names with none blank or repeated, and notices of those that changed."""
    taken, copies = set(names), dict[str, int]()
    unique, filled, renamed = list[str](), list[str](), list[str]()
    for index, name in enumerate(names):
        new = name
        if not name.strip() or name in copies:
            new = stem = name if name.strip() else side.default_name(index)
            while new in taken:
                copies[stem] = copies.get(stem, 1) + 1
                new = f"{stem} ({copies[stem]})"
            taken.add(new)
            (renamed if name.strip() else filled).append(quoted(new))
        copies.setdefault(name, 1)
        unique.append(new)
    notices = [
        f"{counted(len(changed), side.noun)} had a {fault} name, and became {listed(changed)}."
        for fault, changed in (("blank", filled), ("repeated", renamed))
        if changed
    ]
    return unique, notices
