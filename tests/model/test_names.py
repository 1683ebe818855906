import pytest

from tmtp_desktop.model.names import NameIndex


@pytest.mark.parametrize(
    ("written", "position"),
    [("Koln", 0), (" KÖLN ", 0), ("7", 1), ("7.0", 1), ("lodz", 2), ("new  york", 3), ("70", None)],
)
def test_a_name_is_found_without_its_case_spacing_accents_or_zeros(written, position):
    assert NameIndex(["Köln", "007", "Łódź", "New York"]).find(written) == position


def test_a_loose_name_that_fits_two_is_never_accepted():
    index = NameIndex(["007", "07", "Ash", "ASH", "Pêche", "Péché"])
    assert [index.find(name) for name in ("7", "ash", "Peche")] == [None, None, None]
    assert [index.find(name) for name in ("07", "ASH", "péché")] == [1, 3, 5]


def test_a_search_finds_parts_of_names():
    index = NameIndex(["Köln Süd", "007", "Neukölln", "70"])
    assert index.containing("KOL") == [0, 2]
    assert index.containing("00") == [1]
    assert index.containing("0007") == [1]
