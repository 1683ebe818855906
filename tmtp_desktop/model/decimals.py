"""Floats that stand for exact decimals.

A decimal of at most 15 significant digits survives a trip through a float, and two such floats
compare as their decimals do. So every number is rounded to 15 digits once, on the way in.

One kind of number is no decimal: 0:40 in hours is two thirds. Its 15 digits stand for just that.
"""

import math
import operator
from collections.abc import Iterable
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction

import numpy as np

from tmtp_desktop.model.arrays import Floats, chunks
from tmtp_desktop.model.limits import MAX_DECIMALS, MAX_DIGITS

FLOAT_ERROR = 2e-14
"""A generous bound on the relative error of a few float operations."""

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}

_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])  # the exact ones
_MILLIONTH = Decimal(1).scaleb(-MAX_DECIMALS)
_HALF_EVEN = Context(prec=40, rounding=ROUND_HALF_EVEN)
_UNROUNDED = Context(prec=1000)


def significant(value: float) -> float:
    """One number, rounded to 15 significant digits."""
    return float(f"{value:.{MAX_DIGITS}g}")


def round_to_digits(values: Floats) -> None:
    """Round a contiguous array to 15 significant digits, in place. NaN stays NaN."""
    flat = values.reshape(-1)
    for part in chunks(flat.size):
        chunk = flat[part]
        if not (np.floor(chunk) < chunk).any():
            continue
        # Up to 10^9, six decimals are at most 15 digits: the usual case costs one pass.
        long = np.flatnonzero((np.abs(np.rint(chunk * 1e6) / 1e6 - chunk) > 0) | (chunk > 1e9))
        if long.size:
            chunk[long] = _to_digits(chunk[long])


def _to_digits(values: Floats) -> Floats:
    shift = MAX_DIGITS - 1 - np.floor(np.log10(values)).astype(np.int64)
    power = _POWERS_OF_TEN[np.clip(shift, 0, 22)]
    shifted = values * power
    digits = np.rint(shifted)
    halves = np.flatnonzero(np.abs(shifted - digits) == 0.5)
    nudge = np.sign(_product_error(values[halves], power[halves])) / 4
    digits[halves] = np.rint(shifted[halves] + nudge)
    rounded = digits / power
    for index in np.flatnonzero((shifted <= 1e14) | (shifted >= 1e15)):
        rounded[index] = significant(values[index])
    return np.asarray(rounded)


def _product_error(left: Floats, right: Floats) -> Floats:
    """What the float product loses (Dekker's method): it tells which way a seeming half leans."""
    (a, b), (c, d) = _halves(left), _halves(right)
    return ((a * c - left * right) + a * d + b * c) + b * d


def _halves(values: Floats) -> tuple[Floats, Floats]:
    spread = values * (2**27 + 1)
    high = spread - (spread - values)
    return high, values - high


def round_to_decimals(values: Floats) -> int:
    """Round a contiguous array to six decimals, half to even, in place. Count those changed."""
    flat = values.reshape(-1)
    changed = 0
    for index in np.flatnonzero(_longer_than(flat, MAX_DECIMALS)):
        decimal = Decimal(repr(float(flat[index])))
        rounded = float(decimal.quantize(_MILLIONTH, context=_HALF_EVEN))
        changed += rounded != flat[index]
        flat[index] = rounded
    return int(changed)


def decimals_needed(values: Floats) -> int:
    """The fewest decimals, up to six, that write all of `values`."""
    flat = values.reshape(-1)
    decimals = 0
    for part in chunks(flat.size):
        while decimals < MAX_DECIMALS and _longer_than(flat[part], decimals).any():
            decimals += 1
    return decimals


def _longer_than(values: Floats, decimals: int) -> np.ndarray:
    if decimals == 0:
        return np.asarray(np.floor(values) < values)
    power = _POWERS_OF_TEN[decimals]
    return np.asarray(np.abs(np.rint(values * power) / power - values) > 0)


def exact(value: float | Fraction) -> Fraction:
    """What a float stands for: `exact(0.1)` is a tenth, and `exact(0.666666666666667)` is 2/3."""
    if isinstance(value, Fraction):
        return value
    written = Fraction(Decimal(repr(value := float(value))))
    if 10**MAX_DECIMALS % written.denominator:  # so it is not a quantity
        clock_time = Fraction(round(value * SECONDS["d"]), SECONDS["d"])
        if significant(float(clock_time)) == value:
            return clock_time
    return written


def sum_of_times(left: Floats, right: Floats) -> Floats:
    """To 15 digits, like every number, and so that 0:40 and 0:10 in hours make just 0:50."""
    left, right = np.broadcast_arrays(left, right)
    sums = np.ascontiguousarray(left + right)
    if MAX_DECIMALS in (decimals_needed(left), decimals_needed(right)):
        ticks = _clock_ticks(left) + _clock_ticks(right)
        is_long = _longer_than(left, MAX_DECIMALS) | _longer_than(right, MAX_DECIMALS)
        np.copyto(sums, ticks / SECONDS["d"], where=is_long & ~np.isnan(ticks))
    round_to_digits(sums)
    return sums.reshape(left.shape)


def _clock_ticks(values: Floats) -> Floats:
    """Each value in 86,400ths, or NaN if its 15 digits stand for no whole number of them."""
    ticks = np.rint(values * SECONDS["d"])
    return np.where(np.isclose(ticks / SECONDS["d"], values, 5.1e-15, 0), ticks, np.nan)


def is_clock_fraction(value: Fraction) -> bool:
    """Whether it could be whole seconds in some unit, and no decimal writes it."""
    return value.denominator % 3 == 0 and SECONDS["d"] % value.denominator == 0


def plain(value: float | Fraction) -> float:
    """`value` as an `int` if it is whole, else as a `float`: what JSON and users expect."""
    if (whole := int(value)) == value:
        return whole
    is_rounded = isinstance(value, Fraction) and is_clock_fraction(value)
    return significant(float(value)) if is_rounded else float(value)


def significant_before(value: float) -> float:
    """The next lower number of 15 digits. Below 0, the next float."""
    lower = float(Decimal(repr(value)).next_minus(Context(prec=MAX_DIGITS)))
    return min(lower, math.nextafter(value, -math.inf))


def plain_list(values: np.ndarray) -> list[float]:
    """`plain` for a whole array. Infinity stays."""
    is_whole = (np.rint(values) == values) & (values < 2.0**62)
    if is_whole.all():
        return list(values.astype(np.int64).tolist())
    mixed = values.astype(object)
    mixed[is_whole] = values[is_whole].astype(np.int64)
    return list(mixed.tolist())


def exact_sum_of_products(values: Floats, counts: Iterable[int]) -> Fraction:
    if not _longer_than(values, MAX_DECIMALS).any():
        millionths = np.rint(values * 1e6).astype(np.int64).tolist()
        return Fraction(sum(map(operator.mul, millionths, counts)), 10**6)
    if not np.isnan(ticks := _clock_ticks(values)).any():
        return Fraction(sum(map(operator.mul, map(int, ticks.tolist()), counts)), SECONDS["d"])
    with localcontext(_UNROUNDED):
        return Fraction(sum(map(operator.mul, map(Decimal, map(repr, values.tolist())), counts)))
