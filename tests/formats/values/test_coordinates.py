import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tmtp_desktop.formats.values.coordinates import parse_pair, parse_point
from tmtp_desktop.model.errors import InputError

MORONI = (-11.7, 43.25)


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        ("-11.7", "43.25"),
        ("−11,700", "+43,250"),
        ("11.7° S", "43.25°E"),
        ("S 11.7", "E43.25"),
        ("11°42'S", "43°15'E"),
        ("11º 42′ 00″ S", "43º 15′ 00,0″ E"),
        ("-1.17E+01", "4,325E+01"),
        ("－１１．７", "４３．２５"),
        ("-11 42", "43 15 0"),
        ("-11:42:00", "43d15'"),
        ("S11°42.000'", "E043°15.000'"),
        ("43.25 E", "11.7 S"),
        ("-١١٫٧", "٤٣٫٢٥"),
    ],
)
def test_two_cells_are_read(lat, lon):
    assert parse_point(lat, lon) == MORONI


@pytest.mark.parametrize(
    "text",
    [
        "-11.7, 43.25",
        "-11.7,43.25",
        "(-11.7 43.25)",
        "-11,7; 43,25",
        "-11,7 43,25",
        "-11,7, 43,25",
        "-11,7,43,25",
        "-11.7 / 43.25",
        "11°42'00.0\"S 43°15'00.0\"E",
        "11°42'S43°15'E",
        "S 11 42, E 43 15",
        "43.25E 11.7S",
        "POINT (43.25 -11.7)",
        "-11.7 43.25 28.0 4.5",
        "geo:-11.7,43.25?z=12",
        "https://maps.example/@-11.7,43.25,15z",
    ],
)
def test_one_cell_is_read(text):
    assert parse_pair(text) == MORONI


def test_a_minus_before_0_degrees_holds_for_the_minutes():
    assert parse_point("-0°30'", "0 30 W") == (-0.5, -0.5)


@pytest.mark.parametrize(
    "lat", ["", "south", "11°61'", "11.5°30'", "-11.7 N", "N 11 S", "8705567", "1.170.420", "11 O"]
)
def test_a_bad_cell_is_refused(lat):
    with pytest.raises(InputError, match="its latitude"):
        parse_point(lat, "43")


@pytest.mark.parametrize("text", ["11 42 43", "11,7,43", "11.7 S 43.2 N", "-11.7", "Moroni"])
def test_a_pair_that_is_not_clear_is_refused(text):
    with pytest.raises(InputError, match="not a latitude and a longitude"):
        parse_pair(text)


def written(tenths_of_seconds, letters):
    minutes, tenths = divmod(abs(tenths_of_seconds), 600)
    return f"{minutes // 60}°{minutes % 60}'{tenths / 10}\"{letters[tenths_of_seconds < 0]}"


@given(st.integers(-90 * 36000, 90 * 36000), st.integers(-180 * 36000, 180 * 36000))
def test_any_point_in_degrees_minutes_and_seconds_is_read(lat, lon):
    text = f"{written(lat, 'NS')} {written(lon, 'EW')}"
    assert parse_pair(text) == pytest.approx((lat / 36000, lon / 36000), abs=1e-7)


@given(st.text("0123456789 .,;-°'\"NSEWde:/()"))
def test_any_text_gives_degrees_or_a_refusal(text):
    with contextlib.suppress(InputError):
        assert max(map(abs, parse_pair(text))) <= 180
