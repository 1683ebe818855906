import pytest

from tests.formats.reading import rows
from tmtp_desktop import Problem
from tmtp_desktop.formats.paste.clipboard import Reading
from tmtp_desktop.formats.tables.offers import offers_for
from tmtp_desktop.model.edits import Batch


def reading_of(times, **more):
    problem = Problem.from_arrays(times, [1] * len(times), [1] * len(times[0]), **more)
    return Reading(problem, offers_for(problem))


def accepting(reading, offers):
    return Batch([offer.edit for offer in offers]).apply(reading.problem)[0]


@pytest.mark.parametrize("mark", [999, 9999, 99999, 1_000_000])
def test_a_big_mark_becomes_no_route_only_once_it_is_accepted(mark):
    reading = reading_of([[5, mark], [mark, 70]])
    assert reading.problem.times.max() == mark
    assert [offer.action for offer in reading.offers] == [f"Treat {mark} as no route"]
    accepted = accepting(reading, reading.offers)
    assert rows(accepted.times) == "5 -/- 70"


@pytest.mark.parametrize("times", [[[999, 998], [999, 5]], [[1000, 400], [1000, 5]], [[999, 999]]])
def test_a_time_among_its_like_is_no_mark(times):
    assert reading_of(times).offers == ()


@pytest.mark.parametrize("blank", [None, 0])
def test_a_triangle_is_mirrored_with_its_costs(blank):
    half = [[0, blank, blank], [1, 0, blank], [2, 3, 0]]
    reading = reading_of(half, costs=half)
    mirrored = accepting(reading, reading.offers)
    assert rows(mirrored.times) == rows(mirrored.costs) == "0 1 2/1 0 3/2 3 0"


def test_a_missing_route_is_mirrored_over_a_zero_that_had_a_cost():
    half = [[0, 0, 0], [None, 0, 0], [2, 3, 0]]
    reading = reading_of(half, costs=half)
    assert rows(accepting(reading, reading.offers).times) == "0 - 2/- 0 3/2 3 0"


def test_offers_give_the_same_in_any_order():
    reading = reading_of([[0, 999, 5], [None, 0, 999], [None, None, 0]])
    for offers in (reading.offers, reading.offers[::-1]):
        assert rows(accepting(reading, offers).times) == "0 - 5/- 0 -/5 - 0"


def test_a_triangle_between_different_places_is_not_half_a_table():
    half = [[1, 2, 3], [None, 4, 5], [None, None, 6]]
    assert reading_of(half, source_names=[*"ABC"], destination_names=[*"XYZ"]).offers == ()
