import math
from datetime import datetime
from fractions import Fraction
from types import SimpleNamespace

import pytest

from tmtp_desktop.formats.values.numbers import parse_time
from tmtp_desktop.model import text

START, END = "\u2068", "\u2069"
CAIRO, HAIFA = "القاهرة", "חיפה"
MORNING = SimpleNamespace(time_unit="h", starts_at=datetime(2027, 3, 1, 6))
NO_CLOCK = SimpleNamespace(time_unit="h", starts_at=None)


def column(form, values, *arguments):
    return list(map(form(values, *arguments), values))


@pytest.mark.parametrize(
    ("time", "unit", "words"),
    [
        (8100, "s", "2 h 15 min"),
        (1.16666666666667, "h", "1 h 10 min"),
        (1.5, "h", "1 h 30 min"),
        (403, "min", "6 h 43 min"),
        (25.3333333333333, "h", "25 h 20 min"),
        (8.48333333333333, "min", "8 min 29 s"),
        (1.33333333333333, "d", "1 d 8 h"),
        (1234.5, "s", "20 min 34.5 s"),
        (0.0001, "h", "0.36 s"),
        (0, "min", "0 min"),
        (0.25, "", "0.25"),
    ],
)
def test_a_time_reads_as_people_say_it_and_can_be_typed_back(time, unit, words):
    assert text.duration(time, unit) == words
    assert parse_time(words, unit) == pytest.approx(time, rel=1e-14)


def test_a_long_time_is_told_to_the_second():
    assert text.duration(0.666667, "h") == "40 min"


@pytest.mark.parametrize(
    ("times", "unit", "texts"),
    [
        ([2, 0.75], "h", ["2 h 00 min", "0 h 45 min"]),
        ([9, 12], "h", ["9 h", "12 h"]),
        ([5, 45], "min", ["5 min", "45 min"]),
        ([3600, 61], "s", ["1 h 00 min 00 s", "0 h 01 min 01 s"]),
        ([0, 0], "h", ["0 h", "0 h"]),
        ([1.5, 2], "", ["1.5", "2"]),
    ],
)
def test_a_column_of_times_has_one_form(times, unit, texts):
    assert column(text.duration_form, times, unit) == texts


def test_cells_are_all_decimals_or_all_as_on_a_clock():
    assert text.cell_form([1.5, math.nan], "h")(1.5) == "1.5"
    assert column(text.cell_form, [1.5, 0.666666666666667], "h") == ["1:30", "0:40"]
    assert column(text.cell_form, [90, 8.48333333333333], "min") == ["1:30:00", "0:08:29"]
    assert column(text.cell_form, [1.5, 0.666667], "h") == ["1.5", "0.666667"]


def test_a_clock_time_has_its_day_unless_that_is_the_first():
    moments = [text.moment(hours, MORNING) for hours in (2.25, 17.99, 18, 24 * 366)]
    assert moments == ["08:15", "23:59:24", "2 Mar 00:00", "1 Mar 2028 06:00"]
    assert column(text.moment_form, [1, 1.01], MORNING) == ["07:00:00", "07:00:36"]


def test_with_no_clock_or_past_the_calendar_a_moment_is_a_duration():
    assert text.moment(2.25, NO_CLOCK) == "2 h 15 min"
    assert text.moment(1e9, MORNING) == "1,000,000,000 h"


@pytest.mark.parametrize(
    ("amount", "unit", "words"),
    [(40, "bags", "40 bags"), (1, "bags", "1 bag"), (1, "boxes", "1 box"), (1, "gas", "1 gas")],
)
def test_an_amount_carries_its_unit(amount, unit, words):
    assert text.quantity(amount, unit) == words


def test_a_share_is_never_rounded_to_all_or_to_nothing():
    shares = 0, 0.001, Fraction(1400, 1611), 0.999, 1
    assert list(map(text.percent, shares)) == ["0%", "<1%", "87%", ">99%", "100%"]


def test_only_text_that_could_turn_ours_is_isolated_and_only_once():
    assert text.isolated("Łódź") == "Łódź"
    assert text.listed([CAIRO, HAIFA]) == f"{START}{CAIRO}{END} and {START}{HAIFA}{END}"
    assert text.isolated(text.quoted(CAIRO)) == f'"{START}{CAIRO}{END}"'


def test_a_name_cannot_end_its_own_isolation():
    assert text.isolated(f"a{END}\u202eb") == f"{START}a\u202eb{END}"
