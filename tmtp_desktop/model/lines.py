"""The lines of the table: its sources and its destinations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.text import quoted
from tmtp_desktop.model.values import AMOUNT, VEHICLE_LOAD, Measure, as_array, checked

_LETTERS = "OD"  # origins and destinations, as the paper names them


class Side(IntEnum):
    """Sources or destinations. The value is the side's axis in a table."""

    SOURCES = 0
    DESTINATIONS = 1

    @property
    def other(self) -> "Side":
        return Side(1 - self)

    @property
    def noun(self) -> str:
        return ("source", "destination")[self]

    @property
    def plural(self) -> str:
        return f"{self.noun}s"

    @property
    def amount_noun(self) -> str:
        return ("supply", "demand")[self]

    def default_name(self, index: int) -> str:
        return f"{_LETTERS[self]}{index + 1}"


class Relation(StrEnum):
    AT_MOST = "<="
    EXACTLY = "="
    AT_LEAST = ">="

    @property
    def words(self) -> str:
        return self.name.lower().replace("_", " ")

    @property
    def symbol(self) -> str:
        return {"<=": "≤", "=": "=", ">=": "≥"}[self.value]


_RELATIONS = {relation.value: relation for relation in Relation}
_CODES = {relation: code for code, relation in enumerate(Relation)}


@dataclass(frozen=True, eq=False)
class Lines:
    """One side of a problem. Build it with `Lines.of`, which checks everything.

    NaN in `amounts` is an amount still to be filled in. NaN in `vehicle_loads` means that
    everything goes in one trip; destinations have only NaN there.
    """

    side: Side
    names: tuple[str, ...]
    relations: tuple[Relation, ...]
    amounts: Floats
    vehicle_loads: Floats
    notices: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        side: Side,
        amounts: Any,
        *,
        names: Iterable[str] | None = None,
        relations: Iterable[str] | None = None,
        vehicle_loads: Any = None,
    ) -> Self:
        """Relations default to `=`, and names to O1, O2, … or D1, D2, …."""
        count = len(as_array(amounts, side.amount_noun, 1))
        given_names = _checked_names(side, count, names)
        amounts, notices = _checked_values(side, given_names, amounts, AMOUNT)
        loads, load_notices = _checked_values(
            side,
            given_names,
            np.full(count, np.nan) if vehicle_loads is None else vehicle_loads,
            VEHICLE_LOAD,
        )
        if (loads == 0).any():
            raise InputError(
                f"The vehicle load of {given_names[int(np.argmax(loads == 0))]} is 0, and must be "
                "at least 0.000001. Leave it out if everything goes in one trip."
            )
        if side is Side.DESTINATIONS and not np.isnan(loads).all():
            raise InputError("Only a source can have a vehicle load.")
        given_relations = _checked_relations(side, given_names, relations)
        return cls(side, given_names, given_relations, amounts, loads, notices + load_notices)

    def __len__(self) -> int:
        return len(self.names)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Lines)
            and (self.side, self.names, self.relations)
            == (other.side, other.names, other.relations)
            and np.array_equal(self.amounts, other.amounts, equal_nan=True)
            and np.array_equal(self.vehicle_loads, other.vehicle_loads, equal_nan=True)
        )

    def having(self, relation: Relation) -> Bools:
        return np.equal(self._relation_codes, _CODES[relation])

    @cached_property
    def _relation_codes(self) -> NDArray[np.uint8]:
        return np.frombuffer(bytes(map(_CODES.__getitem__, self.relations)), np.uint8)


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
        letter = _LETTERS[side]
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
            f"The relation of {name} is {quoted(relation)}. Write <=, = or >=."
        ) from None


def _checked_values(
    side: Side, names: Sequence[str], values: Any, measure: Measure
) -> tuple[Floats, tuple[str, ...]]:
    array = as_array(values, f"{measure.noun}s", 1)
    if len(array) != len(names):
        raise InputError(
            f"There are {len(array):,} {measure.noun}s for {len(names):,} {side.plural}."
        )
    return checked(array, measure, lambda line: f"The {measure.noun} of {names[line]}")
