import pytest

from tmtp_desktop.formats.numbers import parse_time
from tmtp_desktop.model.decimals import significant
from tmtp_desktop.model.text import duration, time_in_cell


@pytest.mark.parametrize(
    ("time", "unit", "in_words", "in_cell"),
    [
        (1.5, "h", "1.5 h", "1.5"),
        (0.666666666666667, "h", "40 min", "0:40"),
        (25.3333333333333, "h", "25 h 20 min", "25:20"),
        (8.48333333333333, "min", "8 min 29 s", "0:08:29"),
        (1.33333333333333, "d", "1 d 8 h", "32:00"),
        (0.666667, "h", "0.666667 h", "0.666667"),
        (0.333333333333333, "s", "0.333333333333333 s", "0.333333333333333"),
        (0.333333333333333, "", "0.333333333333333", "0.333333333333333"),
    ],
)
def test_a_time_with_endless_decimals_is_shown_as_on_a_clock(time, unit, in_words, in_cell):
    assert (duration(time, unit), time_in_cell(time, unit)) == (in_words, in_cell)
    assert {significant(parse_time(text, unit)) for text in (in_words, in_cell)} == {time}
