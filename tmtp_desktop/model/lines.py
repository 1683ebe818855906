"""The lines of the table: its sources and its destinations."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tmtp_desktop.model.arrays import Bools, Floats, read_only
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LEAST, LINE_FIELDS, VEHICLE_LOAD, LineField
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated, number, quoted
from tmtp_desktop.model.values import AMOUNT, Measure, as_array, checked


class Relation(StrEnum):
    AT_MOST = "<="
    EXACTLY = "="
    AT_LEAST = ">="
    BETWEEN = "between"
    """From the line's `LEAST` to its amount."""

    @property
    def words(self) -> str:
        return self.name.lower().replace("_", " ")

    @property
    def symbol(self) -> str:
        return {"<=": "≤", "=": "=", ">=": "≥", "between": "–"}[self.value]


_RELATIONS = {relation.value: relation for relation in Relation}
_CODES = {relation: code for code, relation in enumerate(Relation)}


@dataclass(frozen=True, eq=False)
class Lines:
    """One side of a problem. Build it with `Lines.of`, which checks everything.

    NaN in `amounts` is an amount still to be filled in. `fields` holds the optional numbers that
    some line has, and `lines[field]` gives any of them, with NaN where a line has none.
    """

    side: Side
    names: tuple[str, ...]
    relations: tuple[Relation, ...]
    amounts: Floats
    fields: Mapping[LineField, Floats]
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # Single values were checked by `of`. These rules span several.
        for field, values in self.fields.items():
            if field.needs and (
                name := self._first(np.isnan(self[field.needs]) > np.isnan(values))
            ):
                noun, needed = field.measure.noun, field.needs.measure.noun
                raise InputError(
                    f"{name} has a {noun} but no {needed}. Give it both, or no {noun}."
                )
        is_range, least = self.having(Relation.BETWEEN), self[LEAST]
        if name := self._first(is_range & np.isnan(least)):
            raise InputError(f"{name} has a range with no least amount. Give both of its ends.")
        if name := self._first(~is_range & ~np.isnan(least)):
            raise InputError(f"{name} has a least amount, so its relation must be between.")
        if name := self._first(crossed := least > self.amounts):
            raise InputError(
                f"The least amount of {name} is {number(least[crossed][0])}, which is above its "
                f"most, {number(self.amounts[crossed][0])}. Lower the one, or raise the other."
            )

    @classmethod
    def of(
        cls,
        side: Side,
        amounts: Any,
        *,
        names: Iterable[str] | None = None,
        relations: Iterable[str] | None = None,
        fields: Mapping[LineField, Any] | None = None,
    ) -> Self:
        """Relations default to `=`, and names to O1, O2, … or D1, D2, …."""
        names = _checked_names(side, len(as_array(amounts, side.amount_noun, 1)), names)
        amounts, notices = _checked_values(side, names, amounts, AMOUNT)
        used = {}
        for field in LINE_FIELDS:
            if fields and (given := fields.get(field)) is not None:
                values, rounded = _checked_values(side, names, given, field.measure)
                notices += rounded
                if np.isnan(values).all():
                    continue
                if side not in field.sides:
                    raise InputError(f"Only a {side.other.noun} can have a {field.measure.noun}.")
                used[field] = values
        return cls(side, names, _checked_relations(side, names, relations), amounts, used, notices)

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, field: LineField) -> Floats:
        return self.fields.get(field, self._not_given)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Lines)
            and (self.side, self.names, self.relations)
            == (other.side, other.names, other.relations)
            and np.array_equal(self.amounts, other.amounts, equal_nan=True)
            and all(np.array_equal(self[each], other[each], equal_nan=True) for each in LINE_FIELDS)
        )

    @property
    def vehicle_loads(self) -> Floats:
        return self[VEHICLE_LOAD]

    @cached_property
    def lower(self) -> Floats:
        """The least that each line must move."""
        lower = np.where(self.having(Relation.BETWEEN), self[LEAST], self.amounts)
        return read_only(np.where(self.having(Relation.AT_MOST), 0.0, lower))

    @cached_property
    def upper(self) -> Floats:
        """The most that each line may move, which can be infinite."""
        return read_only(np.where(self.having(Relation.AT_LEAST), np.inf, self.amounts))

    def having(self, relation: Relation) -> Bools:
        return np.equal(self._relation_codes, _CODES[relation])

    def _first(self, chosen: Bools) -> str:
        return isolated(self.names[chosen.argmax()]) if chosen.any() else ""

    @cached_property
    def _relation_codes(self) -> NDArray[np.uint8]:
        return np.frombuffer(bytes(map(_CODES.__getitem__, self.relations)), np.uint8)

    @cached_property
    def _not_given(self) -> Floats:
        return read_only(np.full(len(self), np.nan))


def check_text(text: object, what: str) -> None:
    """Refuse what is not text, or could not be written to a file."""
    if not isinstance(text, str):
        raise InputError(f"{what} is {quoted(text)}, and must be text.")
    try:
        text.encode()
    except UnicodeEncodeError:
        raise InputError(f"{what} holds a broken character. Type it again.") from None


def _one_per_line(side: Side, count: int, values: Any, what: str) -> list[Any]:
    # A set has no order, so its items would land on the lines by chance.
    if isinstance(values, str | set | frozenset) or not isinstance(values, Iterable):
        raise InputError(f"The {what} must be a list, with one for each {side.noun}.")
    items = list(values)
    if len(items) != count:
        raise InputError(f"There are {len(items):,} {what} for {count:,} {side.plural}.")
    return items


def _checked_names(side: Side, count: int, names: Iterable[str] | None) -> tuple[str, ...]:
    if names is None:
        letter = side.letter
        return tuple([f"{letter}{number}" for number in range(1, count + 1)])
    positions: dict[str, int] = {}
    for position, name in enumerate(_one_per_line(side, count, names, "names"), start=1):
        check_text(name, f"The name of {side.noun} {position}")
        if not name.strip():
            raise InputError(f"The name of {side.noun} {position} is blank. Give it a name.")
        if name in positions:
            raise InputError(
                f"{side.plural.capitalize()} {positions[name]} and {position} are both named "
                f"{quoted(name)}. Give each its own name."
            )
        positions[str(name)] = position
    return tuple(positions)


def _checked_relations(
    side: Side, names: Sequence[str], relations: Iterable[str] | None
) -> tuple[Relation, ...]:
    if relations is None:
        return (Relation.EXACTLY,) * len(names)
    given = _one_per_line(side, len(names), relations, "relations")
    try:
        return tuple(map(_RELATIONS.__getitem__, given))
    except (KeyError, TypeError):
        name, relation = next(
            (name, relation)
            for name, relation in zip(names, given, strict=True)
            if not isinstance(relation, str) or relation not in _RELATIONS
        )
        raise InputError(
            f"The relation of {isolated(name)} is {quoted(relation)}. Write <=, = or >=, "
            "or between with a least."
        ) from None


def _checked_values(
    side: Side, names: Sequence[str], values: Any, measure: Measure
) -> tuple[Floats, tuple[str, ...]]:
    array = as_array(values, f"{measure.noun}s", 1)
    if len(array) != len(names):
        raise InputError(
            f"There are {len(array):,} {measure.noun}s for {len(names):,} {side.plural}."
        )
    return checked(array, measure, lambda line: f"The {measure.noun} of {isolated(names[line])}")
