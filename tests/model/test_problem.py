import math

import numpy as np
import pytest

from tmtp_desktop import InputError, Problem


def problem(**changes):
    arguments = {"times": [[1, 2], [3, None]], "supply": [1, 2], "demand": [2, 1]} | changes
    return Problem.from_arrays(**arguments)


def test_relations_and_names_have_defaults():
    made = problem()
    assert (made.sources.names, made.destinations.names) == (("O1", "O2"), ("D1", "D2"))
    assert made.sources.relations == ("=", "=")


def test_the_arrays_given_are_copied_and_the_copies_cannot_be_changed():
    times = np.ones((2, 2))
    made = problem(times=times)
    times[0, 0] = 5
    assert made.times[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        made.times[0, 0] = 5


def test_a_masked_cell_is_no_route():
    times = np.ma.masked_equal([[1, 2], [3, 999]], 999)
    assert problem(times=times) == problem()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"times": [[1, -2], [3, 4]]}, "The time from O1 to D2 is -2, and cannot be negative"),
        ({"times": [[1, 2], [math.inf, 4]]}, "O2 to D1 is inf.* Leave it empty for no route"),
        ({"times": [[1, 2], [3, 10**9 + 1]]}, "cannot be more than 1,000,000,000"),
        ({"times": [[1, "2"], [3, 4]]}, 'The time from O1 to D2 is "2", which is not a number'),
        ({"times": [[1, 2], [3]]}, "rows of equal length"),
        ({"times": [[1, 2]]}, "has 1 row and 2 columns, for 2 sources and 2 destinations"),
        ({"supply": [1, -1]}, "The amount of O2 is -1"),
        ({"supply": [10**12, 1]}, "The total supply is 1,000,000,000,001"),
        ({"supply": [10**11, 0.000001]}, "passes 15 digits"),
        ({"supply": [], "times": np.empty((0, 2))}, "at least one source"),
        ({"supply_relations": ["=", "<"]}, 'The relation of O2 is "<"'),
        ({"supply_relations": "<="}, "must be a list"),
        ({"source_names": {"A", "B"}}, "must be a list"),
        ({"source_names": ["A", "A"]}, 'Sources 1 and 2 are both named "A"'),
        ({"destination_names": ["A", " "]}, "The name of destination 2 is blank"),
        ({"costs": [[1, None], [1, None]]}, "The cost from O1 to D2 is missing"),
        ({"costs": [[1, -1], [1, 1]]}, "The cost from O1 to D2 is -1"),
        ({"vehicle_loads": [None, 0]}, "The vehicle load of O2 is 0"),
        ({"time_unit": "hours"}, "Write s, min, h or d"),
    ],
)
def test_bad_input_names_its_place_and_cause(changes, message):
    with pytest.raises(InputError, match=message):
        problem(**changes)


def test_a_bad_value_deep_in_a_large_table_is_named():
    times = np.ones((400, 400))
    times[399, 7] = -2
    with pytest.raises(InputError, match="from O400 to D8 is -2"):
        Problem.from_arrays(times, np.ones(400), np.ones(400))


def test_too_many_cells_are_refused_before_the_table_is_read():
    with pytest.raises(InputError, match="the limit is 25,000,000"):
        Problem.from_arrays(None, np.ones(5001), np.ones(5000))


def test_a_seventh_decimal_is_rounded_half_to_even_with_a_notice():
    made = problem(supply=[0.0000015, 0.0000025])
    assert made.sources.amounts.tolist() == [0.000002, 0.000002]
    assert made.notices == ("Rounded 2 amount values to six decimals.",)


def test_float_noise_is_dropped_without_a_notice():
    made = problem(supply=[0.1 + 0.2, 1])
    assert (made.sources.amounts[0], made.decimals, made.notices) == (0.3, 1, ())


def test_a_number_is_read_to_15_digits_before_it_is_held_against_its_limit():
    made = problem(times=[[1, 2], [3, 1000000000.0000001]], supply=[1e12 + 0.0002, 0])
    assert (made.times[1, 1], made.sources.amounts[0]) == (10**9, 10**12)


def test_a_problem_is_blank_until_a_time_or_an_amount_is_filled_in():
    blank = {"times": [[None]], "supply": [None], "demand": [None]}
    assert problem(**blank).is_blank
    assert not problem(**blank | {"demand": [0]}).is_blank
