import numpy as np
import pytest

from tmtp_desktop import Problem, solve
from tmtp_desktop.formats.reports.arrivals import MOST_MOMENTS, arrivals


def test_shipments_add_up_in_the_order_that_they_arrive():
    moments, amounts = arrivals(solve(Problem.from_arrays([[5, 0, 2, 5]], [10], [1, 2, 3, 4])))
    assert (moments.tolist(), amounts.tolist()) == ([0, 2, 5], [2, 5, 10])


def test_each_trip_counts_at_its_own_moment():
    problem = Problem.from_arrays([[0.1, 0]], [50], [35, 15], vehicle_loads=[10])
    moments, amounts = arrivals(solve(problem))
    assert moments == pytest.approx([0, 0.1, 0.3, 0.5, 0.7])
    assert amounts.tolist() == [15, 25, 35, 45, 50]


def test_a_billion_trips_make_a_short_curve_that_ends_at_the_answer():
    solution = solve(Problem.from_arrays([[1]], [10**9], [10**9], vehicle_loads=[1]))
    moments, amounts = arrivals(solution)
    assert len(moments) == MOST_MOMENTS
    assert (moments[-1], amounts[-1]) == (solution.time, 10**9)
    assert amounts == pytest.approx(np.floor((moments + 1) / 2))
