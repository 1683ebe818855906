from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tmtp_desktop.model.decimals import exact_sum_of_products, plain_list, round_to_digits

numbers = st.floats(0, 1e12) | st.integers(0, 10**16).map(lambda whole: whole / 10**7)


@given(st.lists(numbers))
def test_rounding_to_15_digits_agrees_with_printing_them(values):
    array = np.array(values, dtype=float)
    round_to_digits(array)
    assert array.tolist() == [float(f"{value:.15g}") for value in values]


@given(st.lists(st.tuples(st.integers(0, 10**9), st.integers(0, 9), st.integers(0, 10**15))))
def test_a_sum_of_products_is_exact(terms):
    values = [Fraction(digits, 10**places) for digits, places, _ in terms]
    counts = [count for *_, count in terms]
    expected = sum(value * count for value, count in zip(values, counts, strict=True))
    assert exact_sum_of_products(np.array(values, dtype=float), counts) == expected


def test_whole_numbers_become_integers():
    assert repr(plain_list(np.array([2.0, 2.5, np.inf]))) == "[2, 2.5, inf]"
