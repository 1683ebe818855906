"""Turn given values into a checked, rounded, read-only array, or say which value is wrong."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from typing import Any

import numpy as np

from tmtp_desktop.model.arrays import Floats, chunks, read_only
from tmtp_desktop.model.decimals import round_to_decimals, round_to_digits
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_QUANTITY, MAX_TIME_OR_COST
from tmtp_desktop.model.text import counted, quoted

_ROUNDS_TO_ONE = 1 + 4.9e-15  # at 15 digits, so float noise does not take a value past a limit

Place = Callable[..., str]
"""Names the value at an index, as in `The time from O1 to D2`."""


class MeasureKind(Enum):
    QUANTITY = auto()
    """An amount of goods."""
    DURATION = auto()
    MOMENT = auto()
    """A time counted from the start, which a clock can show."""
    COST = auto()
    COUNT = auto()
    DEGREES = auto()


@dataclass(frozen=True)
class Measure:
    """What a number measures, and so which values it may have."""

    noun: str
    kind: MeasureKind
    when_empty: str = ""
    """What an empty cell means, where 0 or a huge number is often written in its place."""
    may_be_zero: bool = True
    limit: int | None = None
    """In place of the usual one for its kind."""

    @property
    def largest(self) -> int:
        return self.limit or (
            MAX_QUANTITY if self.kind is MeasureKind.QUANTITY else MAX_TIME_OR_COST
        )

    @property
    def smallest(self) -> int:
        return -self.largest if self.kind is MeasureKind.DEGREES else 0


TIME = Measure("time", MeasureKind.DURATION, when_empty="no route")
COST = Measure("cost", MeasureKind.COST)
AMOUNT = Measure("amount", MeasureKind.QUANTITY)
CAPACITY = Measure("capacity", MeasureKind.QUANTITY, when_empty="no limit")
PLANNED_AMOUNT = Measure("planned amount", MeasureKind.QUANTITY)


def as_array(values: Any, what: str, dimensions: int) -> np.ndarray:
    """`values` as an array with that many dimensions, of numbers or else of the objects given."""
    try:
        array = np.asarray(values)
    except (ValueError, TypeError):
        array = None
    if array is None or array.ndim != dimensions:
        form = "a list of numbers" if dimensions == 1 else "a table with rows of equal length"
        raise InputError(f"The {what} must be {form}.")
    if hasattr(values, "filled") and np.ma.is_masked(values):  # `np.ma` is slow to import
        return np.where(np.ma.getmaskarray(values), None, array)  # type: ignore[call-overload,no-any-return]
    return array if array.dtype.kind in "iuf" else np.asarray(values, dtype=object)


def checked(array: np.ndarray, measure: Measure, place: Place) -> tuple[Floats, tuple[str, ...]]:
    """A read-only copy as exact decimals, with NaN for None, and notices of any rounding."""
    given = array if array.dtype.kind in "iuf" else _as_floats(array, place)
    values, largest, rounded = np.empty(array.shape), measure.largest * _ROUNDS_TO_ONE, 0
    for rows in chunks(len(values), values[:1].size):
        part = np.add(given[rows], 0.0, out=values[rows], dtype=np.float64)  # -0.0 becomes 0.0
        if not (
            np.fmin.reduce(part, axis=None, initial=0) >= measure.smallest
            and np.fmax.reduce(part, axis=None, initial=0) <= largest
        ):
            row, *column = np.argwhere((part < measure.smallest) | (part > largest))[0]
            index = rows.start + row, *column
            raise InputError(f"{place(*index)} is {_fault(values[index], measure)}")
        if given.dtype.kind == "f" and measure.kind is not MeasureKind.DEGREES:
            round_to_digits(part)
            rounded += round_to_decimals(part) if measure.kind is MeasureKind.QUANTITY else 0
    if not measure.may_be_zero:
        unfit = (values == 0) | ((values % 1 > 0) & (measure.kind is MeasureKind.COUNT))
        if unfit.any():
            index = tuple(np.argwhere(unfit)[0])
            raise InputError(f"{place(*index)} is {_fault(values[index], measure)}")
    notice = f"Rounded {counted(rounded, f'{measure.noun} value')} to six decimals."
    return read_only(values), (notice,) if rounded else ()


def _fault(value: float, measure: Measure) -> str:
    if measure.kind is MeasureKind.DEGREES:
        return f"{value:.15g}, and must be from {measure.smallest} to {measure.largest} degrees."
    if value < 0:
        return f"{value:.15g}, and cannot be negative."
    least = (
        "a whole number, at least 1" if measure.kind is MeasureKind.COUNT else "at least 0.000001"
    )
    limit = f"cannot be more than {measure.largest:,}" if value > measure.largest else ""
    fault = f"{value:.15g}, and {limit or f'must be {least}'}."
    return f"{fault} Leave it empty for {measure.when_empty}." if measure.when_empty else fault


def _as_floats(array: np.ndarray, place: Place) -> Floats:
    values = np.empty(array.shape)
    for index, value in np.ndenumerate(array):
        if value is None:
            values[index] = np.nan
        elif isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
            try:
                values[index] = float(value)
            except OverflowError:
                values[index] = np.inf
        else:
            raise InputError(f"{place(*index)} is {quoted(value)}, which is not a number.")
    return values
