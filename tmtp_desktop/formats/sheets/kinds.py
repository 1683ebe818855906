"""What a cell looks like, before anything is known of its place in a table."""

import contextlib
import math
import re
from enum import IntEnum

from tmtp_desktop.formats.values import numbers
from tmtp_desktop.model.errors import InputError

_DIGIT = re.compile(r"\d")
_HYPHENATED = re.compile(r"\d+-\d+")  # a range, or an id such as a Polish postcode
_LONGEST_VALUE = 60


class Kind(IntEnum):
    EMPTY = 0
    NUMBER = 1  # durations and formula errors too
    SIGNED = 2  # an amount with a relation, or a range
    RELATION = 3
    NO_ROUTE = 4
    TEXT = 5


def kind_of(text: str) -> Kind:
    if not text:
        return Kind.EMPTY
    if len(text) > _LONGEST_VALUE:
        return Kind.TEXT
    if text == "?":  # what is left of ≤ and ≥ in a code page without them
        return Kind.RELATION
    if numbers.is_formula_error(text) or _HYPHENATED.fullmatch(text):
        return Kind.NUMBER
    if not _DIGIT.search(text):
        if numbers.is_no_route(text):
            return Kind.NO_ROUTE
    elif not text[0].isalpha() or text.startswith(("PT", "R$", "EUR", "USD", "GBP", "CHF")):
        with contextlib.suppress(InputError):
            numbers.parse_number(numbers.without_goods_unit(text)[0].lstrip("-−"))
            return Kind.NUMBER
        if numbers.natural_unit(text.lstrip("-−")):
            return Kind.NUMBER
    if text[0].isalpha() and not numbers.starts_with_relation(text):
        return Kind.TEXT  # the short way for most names
    with contextlib.suppress(InputError):
        relation, amount, _ = numbers.parse_limit(numbers.without_goods_unit(text)[0])
        if relation is not None:
            return Kind.RELATION if math.isnan(amount) else Kind.SIGNED
    return Kind.TEXT
