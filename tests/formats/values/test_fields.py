import contextlib
import math
from datetime import datetime
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tmtp_desktop import InputError
from tmtp_desktop.formats.values.fields import parse_field
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.fields import DUE, LAT, LINE_FIELDS, TURNAROUND
from tmtp_desktop.model.text import moment

START = datetime(2027, 12, 30, 6)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        *[("14:30", 8.5), ("2:30 pm", 8.5), ("9am", 3), ("12 pm", 6), ("24:00", 18), ("6:00", 0)],
        *[("31 Dec 08:15", 26.25), ("Dec 31, 8:15", 26.25), ("2027-12-31T08:15", 26.25)],
        *[("day 2 12 am", 18), ("1 January 06:00", 48), ("8", 8), ("90 min", 1.5), ("1 h 30", 1.5)],
    ],
)
def test_a_due_time_is_read_from_the_clock_or_as_a_time_after_the_start(text, hours):
    assert parse_field(text, DUE, "h", START) == hours


def test_only_a_moment_with_a_start_is_on_the_clock():
    assert parse_field("14:30", DUE, "h") == parse_field("14:30", TURNAROUND, "h", START) == 14.5


@pytest.mark.parametrize(
    ("text", "start", "cause"),
    [
        ("05:00", START, "before the start, 30 Dec 06:00. For the next day, write day 2 05:00"),
        ("29 Dec 09:00", START, "before the start"),
        ("26:00", START, "not a time of day"),
        ("1/2 09:00", START, "not a time of day"),
        ("30 Feb 09:00", START, "not a time of day"),
        ("2 pm", None, "has no start"),
        ("2 Mar 09:00", None, "has no start"),
        ("soon", START, "not a time"),
    ],
)
def test_a_moment_that_is_in_doubt_is_refused(text, start, cause):
    with pytest.raises(InputError, match=cause):
        parse_field(text, DUE, "h", start)


@given(st.integers(0, 300 * 86400))
def test_a_moment_reads_back_as_it_is_shown(seconds):
    text = moment(seconds, SimpleNamespace(time_unit="s", starts_at=START))
    assert parse_field(text, DUE, "s", START) == seconds


@pytest.mark.parametrize("number_format", NumberFormat)
@pytest.mark.parametrize("text", ["-11.704", "-11,704", "−11.704°"])
def test_a_coordinate_has_no_thousands(text, number_format):
    assert parse_field(text, LAT, "", None, number_format) == -11.704


@given(st.text("0123456789.,: -tdaypmr", max_size=14), st.sampled_from(LINE_FIELDS))
def test_any_text_is_refused_or_is_a_number(text, field):
    with contextlib.suppress(InputError):
        assert not math.isinf(parse_field(text, field, "min", START))
