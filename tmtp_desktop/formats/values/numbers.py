"""The one parser for numbers, times and relations, whether typed, pasted or imported.

Bad text raises `InputError` with the cause and the cure. The caller adds the place.
"""

import math
import re
import sys
import unicodedata
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.text import quoted


class NumberFormat(StrEnum):
    """Which mark stands before the decimals.

    It settles only what could be read both ways, such as `1.234`: `1,5` and `1.5` are always one
    and a half.
    """

    POINT = "1,234.5"
    COMMA = "1.234,5"


UNIT_WORDS = {
    word: unit
    for unit, words in {
        "s": "s sec secs second seconds sek sekunde sekunden secondes seg segundos secondi "
        "seconden sekund sekundy сек секунд секунды 秒",
        "min": "m min mins minute minutes minuten minuto minutos minuti minut minuty minuter "
        "minutter dakika мин минут минуты минутах 分 分钟",
        "h": "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur uren godz "
        "godziny godzinach hod timmar saat ч час часы часов часах 小时 時間",
        "d": "d day days tag tage tagen jour jours dia dias día días giorni dagen dni дни дней 天",
    }.items()
    for word in words.split()
}

_RELATION_WORDS = {
    Relation.AT_MOST: "<=|=<|≤|≦|⩽|<|le|leq|at most|atmost|max|maximum|up to|no more than|"
    "not more than|less than or equal to|höchstens|maximal|bis zu|au plus|como máximo|máx|"
    "máximo|no máximo|al massimo|hoogstens|не более",
    Relation.EXACTLY: "=|==|eq|exactly|exact|equal|equals|equal to|genau|exactement|exactamente|"
    "exatamente|esattamente|precies|ровно",
    Relation.AT_LEAST: ">=|=>|≥|≧|⩾|>|ge|geq|at least|atleast|min|minimum|no less than|"
    "not less than|greater than or equal to|mindestens|mind|minimal|au moins|al menos|mín|"
    "mínimo|como mínimo|no mínimo|pelo menos|almeno|minstens|не менее",
    Relation.BETWEEN: "between",
}
_RELATIONS = {
    word.replace(" ", ""): relation
    for relation, words in _RELATION_WORDS.items()
    for word in words.split("|")
}
_BLANKS = {"", "-", "--", "---", "n/a", "n.a.", "na", "nan", "null", "none", "\\n"}
_ENDLESS = {"inf", "+inf", "infinity", "∞", "unlimited", "no limit"}
_CLOSED = {"-", "--", "---", "x", "×", "no route", "closed", "blocked"}
_NO_ROUTE = _BLANKS | _ENDLESS | _CLOSED | {"m", "big m"}

_PLAIN_MARKS = str.maketrans("−–—‑’٫٬", "----'.'", "\u200b\u200e\u200f\ufeff")
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{3}})+|[1-9]\d?(?:{0}\d\d)+{0}\d{{3}}"  # 12,34,567 in India
_NUMBER_PATTERNS = {
    number_format: re.compile(
        rf"([-+]?)({_GROUPED.format(thousands)}|\d*)(?:{point}(\d*))?(e[-+]?\d{{1,3}})?"
    )
    for number_format, thousands, point in (
        (NumberFormat.POINT, "[,' ]", r"\."),
        (NumberFormat.COMMA, "[.' ]", ","),
    )
}
_CURRENCY = re.compile(r"^(?:r?\$|[€£¥₹₽]|eur|usd|gbp|chf) ?| ?(?:[$€£¥₹₽]|eur|usd|gbp|chf|zł)$")
_CLOCK = re.compile(r"(?:(\d+) ?(?:d|days?),? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?")
_ISO_DURATION = re.compile(r"p(\d+d)?t((?:[\d.]+[hms])+)")
_DURATION_PART = re.compile(r"([\d.,][\d.,' ]*)(?:([^\W\d]+)\.?,? ?|$)")
_AMOUNT = re.compile(r"(\D*?)([-+]?[.,]?\d(?:.*\d)?)(\D*)")
_RANGE = re.compile(
    r"(?:(?:between|from|zwischen|von|entre|de|tra|da|van|от) )?(.*?\d) ?"
    r"(?:-|~|\.\.\.?|…|to|and|bis|und|à|a|et|y|e(?= )|tot|до) ?([.,]?\d.*|\?)"
)
_SYMBOL = re.compile(r"^[^\W\d_]_?\d{1,3} ?(?=[<>=≤≥])")  # as in a1 = 120
_FROM_DIGIT = re.compile(r"[-.,]?\d.*")
_GOODS_UNIT = re.compile(
    r"(?<=\d) ?(t|kg|l|m3|m³|stk|stück|paletten|(?:ton|tonne|lb|unit|pc|piece|pallet|case|crate"
    r"|bag|litre|liter|gallon|truck)s?|boxes)\.?$",
    re.IGNORECASE,
)
_FORMULA_ERROR = re.compile(r"#[A-Z/0_¡]+[!?]|#N/[AD]|#NV|Err:\d+")
_NEXT_UNIT = {"d": "h", "h": "min", "min": "s"}
_LONGEST = 100

Duration = list[tuple[float, str]]


class Limit(NamedTuple):
    """What a supply or a demand says. A part that is left out is None or NaN."""

    relation: Relation | None
    amount: float
    least: float = math.nan


def parse_number(text: str, number_format: NumberFormat = NumberFormat.POINT) -> float:
    """A cost, a capacity or another plain number. NaN for a blank or a mark such as `-`."""
    tidy = _tidy(text)
    if tidy in _NO_ROUTE:
        return math.nan
    value = _number(_CURRENCY.sub("", tidy), number_format)
    if value is None:
        _refuse_formula_error(text)
        raise InputError(f"{quoted(text.strip())} is not a number. Write it like 1200 or 12.5.")
    return _not_negative(value, text)


def parse_time(
    text: str,
    unit: str,
    number_format: NumberFormat = NumberFormat.POINT,
    when_empty: str = "no route",
) -> float:
    """A time in `unit`. NaN for a blank or a mark such as `-`, which stands for `when_empty`.

    `1:30` and `90 min` need a unit to be turned into; `natural_unit` suggests one.
    """
    tidy = _tidy(text)
    if tidy in _NO_ROUTE:
        return math.nan
    if (value := _number(tidy, number_format)) is not None:
        # Routing tools write -1 for no route, which 0 would turn into the fastest.
        return _not_negative(value, text, f"Write the time, or - for {when_empty}")
    parts = _duration(tidy, number_format)
    if parts is None:
        _refuse_formula_error(text)
        examples = "12, 12 min or 0:12" if unit else "a number such as 12"
        raise InputError(
            f"{quoted(text.strip())} is not a time. Write {examples}, or - for {when_empty}."
        )
    if not unit:
        raise InputError(
            f"{quoted(text.strip())} has a unit, and the problem's times have none. "
            "Set the time unit first, or write a plain number."
        )
    seconds = sum(Fraction(repr(count)) * SECONDS[own] for count, own in parts)
    return float(min(seconds / SECONDS[unit], Fraction(sys.float_info.max)))


def natural_unit(text: str) -> str:
    """The unit that suits a duration: `min` for `1 h 30`, `s` for `1:30`, none for the rest."""
    return min(units_in(text), key=SECONDS.__getitem__, default="")


def units_in(text: str) -> set[str]:
    """The units of a duration. A clock duration has them all."""
    return {unit for _, unit in _duration(_tidy(text), NumberFormat.POINT) or ()}


def parse_relation(text: str) -> Relation | None:
    """`<=`, `≥`, `at most`, `min` and their kin. None for a blank."""
    relation = _relation(_tidy(text))
    if relation is None and text.strip():
        raise InputError(f"{quoted(text.strip())} is not a relation. Write <=, = or >=.")
    return relation


def parse_limit(text: str, number_format: NumberFormat = NumberFormat.POINT) -> Limit:
    """A supply or a demand, which may be a range such as `45-90` or `45 to 90`."""
    try:
        return Limit(*parse_amount(text, number_format))
    except InputError:
        if (match := _RANGE.fullmatch(_tidy(text))) is None:
            raise
        least = _number(match[1], number_format)
        most = math.nan if match[2] == "?" else _number(match[2], number_format)
        if least is None or most is None:
            raise
    if least > most:
        raise InputError(
            f"{quoted(text.strip())} has its least above its most. Write the smaller number first."
        )
    return Limit(Relation.BETWEEN, most, _not_negative(least, text))


def parse_amount(
    text: str, number_format: NumberFormat = NumberFormat.POINT
) -> tuple[Relation | None, float]:
    """A supply or a demand such as `>=120`. A part that is left out is None or NaN."""
    if text.isascii() and text.isdecimal() and len(text) < _LONGEST:
        return None, float(text)
    tidy = _SYMBOL.sub("", _tidy(text))
    if tidy in _BLANKS:
        return None, math.nan
    if (relation := _relation(tidy)) is not None:
        return relation, math.nan
    if match := _AMOUNT.fullmatch(tidy):
        before, digits, after = match.groups()
        relation, value = _relation(before + after), _number(digits, number_format)
        if value is not None and (relation is not None or not before + after):
            return relation, _not_negative(value, text)
    _refuse_formula_error(text)
    cure = "For no limit, write >=0" if tidy in _ENDLESS else "Write 120, <=120, >=120 or 90-120"
    raise InputError(f"{quoted(text.strip())} is not an amount. {cure}.")


def parse_signed(text: str, number_format: NumberFormat = NumberFormat.POINT) -> float | None:
    """A bare number of either sign, or None."""
    return _number(_tidy(text), number_format)


def starts_with_relation(text: str) -> bool:
    """Whether all that stands before the amount is a relation, perhaps after a symbol."""
    return _relation(_tidy(_FROM_DIGIT.sub("", _SYMBOL.sub("", text)))) is not None


def without_goods_unit(text: str) -> tuple[str, str]:
    """`60` and `t` from `60 t`. Whoever drops the unit must see that all amounts share it."""
    match = _GOODS_UNIT.search(text[-_LONGEST:])
    return (text[: -len(match[0])], match[1].lower().rstrip("s")) if match else (text, "")


def is_formula_error(text: str) -> bool:
    return _FORMULA_ERROR.fullmatch(text) is not None


def _refuse_formula_error(text: str) -> None:
    if is_formula_error(text):
        raise InputError(
            f"{quoted(text)} is a formula that gave no value. "
            "Mend or recalculate it in the spreadsheet, and save again."
        )


def is_no_route(text: str) -> bool:
    return _tidy(text) in _NO_ROUTE


def is_closed(text: str) -> bool:
    """Whether a mark says that nothing goes, as a dash does and as `inf` or a blank does not."""
    return _tidy(text) in _CLOSED


def formats_that_fit(text: str) -> frozenset[NumberFormat]:
    """The formats in which the first number with a mark in `text` is well written."""
    match = re.search(r"[\d.,' ]*[.,]\d+(?:e[-+]?\d+)?", _tidy(text))
    digits = match[0].strip() if match else ""
    return frozenset(each for each in NumberFormat if _number_in(digits, each) is not None)


def _tidy(text: str) -> str:
    if len(text) > _LONGEST:
        text = text.strip()[:_LONGEST] + "?" * (len(text.strip()) > _LONGEST)
    if not text.isascii():
        # Not all of NFKC: it would turn 10² into 102.
        text = "".join(map(_narrow, text)).translate(_PLAIN_MARKS)
    return " ".join(text.lower().split())


def _narrow(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    is_wide = unicodedata.east_asian_width(character) == "F"
    return unicodedata.normalize("NFKC", character) if is_wide else character


def _relation(tidy: str) -> Relation | None:
    return _RELATIONS.get(tidy.replace(" ", "").strip("'\"().:"))


def _number(tidy: str, preferred: NumberFormat) -> float | None:
    for number_format in (preferred, *NumberFormat):
        if (value := _number_in(tidy, number_format)) is not None:
            return value
    return None


def _number_in(tidy: str, number_format: NumberFormat) -> float | None:
    match = _NUMBER_PATTERNS[number_format].fullmatch(tidy)
    if match is None or not (match[2] or match[3]):
        return None
    sign, whole, decimals, exponent = match.groups("")
    value = float(f"{sign}{''.join(filter(str.isdigit, whole))}.{decimals}{exponent}")
    return value if math.isfinite(value) else None


def _not_negative(value: float, text: str, cure: str = "Write 0 or more") -> float:
    if value < 0:
        raise InputError(f"{quoted(text.strip())} is negative. {cure}.")
    return value + 0.0


def _duration(tidy: str, number_format: NumberFormat) -> Duration | None:
    if clock := _CLOCK.fullmatch(tidy):
        counts = [float(group.replace(",", ".")) for group in clock.groups("0")]
        return list(zip(counts, reversed(SECONDS), strict=True))
    if iso := _ISO_DURATION.fullmatch(tidy):
        tidy = "".join(iso.groups(""))
    parts: Duration = []
    position = 0
    while position < len(tidy):
        match = _DURATION_PART.match(tidy, position)
        if match is None:
            return None
        previous = parts[-1][1] if parts else ""
        count = _number(match[1].strip(), number_format)
        unit = UNIT_WORDS.get(match[2]) if match[2] else _NEXT_UNIT.get(previous)
        if count is None or unit is None or (previous and SECONDS[unit] >= SECONDS[previous]):
            return None
        parts.append((count, unit))
        position = match.end()
    return parts or None
