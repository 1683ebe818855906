import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tmtp_desktop import InputError
from tmtp_desktop.formats.values.numbers import (
    NumberFormat,
    natural_unit,
    parse_amount,
    parse_limit,
    parse_number,
    parse_relation,
    parse_time,
)

POINT, COMMA = NumberFormat


@pytest.mark.parametrize("number_format", NumberFormat)
@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("1,5", 1.5), ("1.5", 1.5), (".5", 0.5), ("0,125", 0.125), ("1e3", 1000), ("+7", 7)],
        *[("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1\xa0234,5", 1234.5), ("1'234", 1234)],
        *[("1,234,567", 1234567), ("12,34,567", 1234567), ("１２", 12), ("$4.50", 4.5)],
    ],
)
def test_a_number_with_one_meaning_is_read_in_either_format(text, value, number_format):
    assert parse_number(text, number_format) == value


def test_the_format_settles_three_digits_after_a_mark():
    assert [parse_number("1.234", each) for each in (POINT, COMMA)] == [1.234, 1234]
    assert [parse_number("1,234", each) for each in (POINT, COMMA)] == [1234, 1.234]


@pytest.mark.parametrize(
    "text", ["90", "1:30", "01:30:00", "90 min", "1 h 30", "1h30m", "1,5 Std.", "PT1H30M", "5400 s"]
)
def test_an_hour_and_a_half_is_ninety_minutes(text):
    assert parse_time(text, "min") == 90


@pytest.mark.parametrize("text", ["", " ", "-", "—", "x", "M", "inf", "∞", "N/A", "NULL"])
def test_marks_mean_no_route(text):
    assert math.isnan(parse_time(text, ""))


@pytest.mark.parametrize(
    "text", ["5O", "-3", "1:75", "12 mn", "1,2,3", "10²", "30 min 1 h", "5 km", "1e999", "#REF!"]
)
def test_what_is_not_a_time_is_refused_and_quoted(text):
    with pytest.raises(InputError) as refusal:
        parse_time(text, "min")
    assert f'"{text}"' in str(refusal.value)


def test_a_duration_needs_a_unit_and_suggests_one():
    with pytest.raises(InputError, match="Set the time unit"):
        parse_time("1:30", "")
    assert [*map(natural_unit, ("1:30", "1 h 30", "2 h", "2"))] == ["s", "min", "h", ""]


@pytest.mark.parametrize(
    ("relation", "spellings"),
    [("<=", "≤|=<|At most|max|höchstens"), (">=", "≥|=>|at least|MIN"), ("=", "=|exactly")],
)
def test_a_relation_is_read_alone_or_with_its_amount(relation, spellings):
    for text in spellings.split("|"):
        assert parse_relation(text) == relation
        assert parse_amount(f"{text} 1,5") == (relation, 1.5)


@given(st.decimals(0, 10**9, places=4), st.sampled_from([",", " ", "'", ""]), st.booleans())
def test_a_number_reads_back_however_it_is_grouped(value, group, with_comma):
    marks = {",": group.replace(",", "."), ".": ","} if with_comma else {",": group}
    text = f"{value:,f}".translate(str.maketrans(marks))
    assert parse_number(text, COMMA if with_comma else POINT) == float(value)


@given(st.text("0123456789.,: -+ehmins<=>٣²", max_size=12) | st.text(max_size=6))
def test_any_text_is_refused_or_is_a_finite_number_that_is_not_negative(text):
    for parse in (parse_number, lambda t: parse_time(t, "s"), lambda t: parse_amount(t)[1]):
        with contextlib.suppress(InputError):
            value = parse(text)
            assert math.isnan(value) or 0 <= value < math.inf


@pytest.mark.parametrize(("unit", "advises_units"), [("", False), ("min", True)])
def test_a_bad_time_is_advised_only_forms_that_would_be_accepted(unit, advises_units):
    with pytest.raises(InputError) as refusal:
        parse_time("soon", unit)
    assert ("12 min" in str(refusal.value)) == advises_units


@pytest.mark.parametrize(
    "text", ["45-90", "45 – 90", "45 to 90", "45..90", "between 45 and 90", "45 bis 90", "45,0-90"]
)
def test_a_range_is_read_as_people_write_it(text):
    assert parse_limit(text) == ("between", 90, 45)


def test_an_exponent_is_no_range():
    assert parse_limit("1e-3")[:2] == (None, 0.001)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("90-45", "least above its most"),
        ("-5 to 9", "negative"),
        ("1-2-3", "not an amount"),
        ("45 to", "not an amount"),
    ],
)
def test_a_bad_range_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_limit(text)


def test_a_time_of_minus_one_is_never_advised_to_become_0():
    with pytest.raises(InputError) as refusal:
        parse_time("-1", "s")
    assert "- for no route" in str(refusal.value)
    assert "0" not in str(refusal.value)


def test_the_largest_float_is_a_number():
    assert parse_time("1.79769e+308", "s") == 1.79769e308
