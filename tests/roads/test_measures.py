from math import inf

import pytest

from tmtp_desktop.roads import measures


@pytest.mark.parametrize(
    ("value", "texts"),
    [
        (3.5, ["3.5", "3,5", "3.5t", "3.5 T", "3,500 t", "3.5 tonnes", "7.5; 3.5", "none;3.5"]),
        (3.5, ["3500 kg", "3,500 kg", "3.500 kg", "3 500 kg", "3.5 metres", "350 cm"]),
        (4.5359, ["5 st", "5 tons", "10000 lbs", "10,000 lb"]),
        (18.1437, ["40,000 lbs"]),
        (5.0802, ["5 lt"]),
        (2.5908, ["8'6\"", "8' 6''", "8'6", "8'-6\"", "8’6”", "8 ft 6 in", "8.5 ft", "102 in"]),
        (48.2803, ["30 mph"]),
        (18.52, ["10 knots"]),
        (inf, ["", "none", "default", "unsigned", "0", "-3", "5 stone", "none @ delivery"]),
    ],
)
def test_a_limit_is_read_in_any_unit(value, texts):
    assert [measures.limit(text) for text in texts] == pytest.approx([value] * len(texts), abs=1e-4)


@pytest.mark.parametrize(
    ("seconds", "texts"),
    [
        (5400, ["90", "90.0", "1:30", "01:30:00", "90 min", "1h30", "1 h 30 min", "1.5 hours"]),
        (5400, ["PT1H30M", "pt90m", "PT1.5H", "PT5400S", "P0Y0M0DT1H30M0S"]),
        (93600, ["P1DT2H", "26:00", "PT26H", "1 day 2 hours", "P1DT02:00"]),
        (172800, ["P2D"]),
        (8706, ["PT02:25:06", "2:25:06", "PT2H25M6S"]),
        (0, ["", "P1M", "1.30", "1 30", "20-30", "varies"]),
    ],
)
def test_a_duration_is_read_in_any_form(seconds, texts):
    assert [measures.seconds(text) for text in texts] == [seconds] * len(texts)
