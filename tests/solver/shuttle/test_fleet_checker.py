"""Each wrong answer differs from a right one in a single way, which the checker must name."""

from dataclasses import replace
from fractions import Fraction

import pytest

from tmtp_desktop import Problem, solve
from tmtp_desktop.solver.checker import WrongAnswer
from tmtp_desktop.solver.shuttle.checker import check_roster
from tmtp_desktop.solver.solution import Status

# O1's truck serves D1 twice and then D2. O2 has a vehicle for each route, and O3 has no load.
ARRAYS = {
    "times": [[2, 5, None, None], [None, None, 3, 4], [None, None, None, 1]],
    "supply": [19, 9, 2],
    "demand": [15, 4, 8, 3],
    "vehicle_loads": [10, 5, None],
    "vehicles": [1, None, None],
    "ready": [1, None, None],
    "turnaround": [1, None, None],
}


@pytest.fixture(scope="module")
def right():
    solution = solve(Problem.from_arrays(**ARRAYS))
    assert solution.roster.trips == (
        (0, 1, 0, 10, 1, 3),
        (0, 1, 0, 5, 6, 8),
        (0, 1, 1, 4, 11, 16),
        (1, 1, 2, 5, 0, 3),
        (1, 1, 2, 3, 6, 9),
        (1, 2, 3, 1, 0, 4),
        (2, 1, 3, 2, 0, 1),
    )
    return solution


def assert_refused(solution, complaint):
    with pytest.raises(WrongAnswer, match=complaint):
        check_roster(solution)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"ready": [2, None, None]}, "times are not its own"),
        ({"turnaround": [2, None, None]}, "times are not its own"),
        ({"due": [7.999, None, None, None]}, "overdue"),
        ({"vehicle_loads": [9, 5, None]}, "overloaded"),
        ({"vehicle_loads": [10, None, None]}, "split into trips"),
        ({"vehicles": [1, 1, None]}, "vehicle is not there"),
        ({"vehicles": None}, "strays"),
        ({"supply": [18, 9, 2], "supply_relations": ["<=", "=", "="]}, "breaks its limit"),
        ({"demand": [16, 4, 8, 3], "demand_relations": [">=", "=", "=", "="]}, "breaks its limit"),
        ({"capacities": [[14, 9, 9, 9], [9] * 4, [9] * 4]}, "route has too much"),
        ({"costs": [[1] * 4] * 3}, "total is not"),
        ({"times": [[2, None, None, None], *ARRAYS["times"][1:]]}, "no route"),
    ],
)
def test_the_timetable_must_fit_the_problem(right, change, complaint):
    assert_refused(replace(right, problem=Problem.from_arrays(**ARRAYS | change)), complaint)


@pytest.mark.parametrize(
    ("place", "change", "complaint"),
    [
        (1, {"departs": 5, "arrives": 7}, "times are not its own"),
        (1, {"amount": 4}, "do not add up to the shipments"),
        (1, {"amount": 0}, "empty"),
        (0, {"vehicle": 0}, "vehicle is not there"),
        (4, {"vehicle": 3, "departs": 0, "arrives": 3}, "two vehicles"),
    ],
)
def test_each_trip_must_hold(right, place, change, complaint):
    trips = list(right.roster.trips)
    trips[place] = trips[place]._replace(**change)
    assert_refused(replace(right, roster=replace(right.roster, trips=tuple(trips))), complaint)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"exact_time": Fraction(15)}, "not the last arrival"),
        ({"deadline": Fraction(15)}, "deadline"),
        ({"status": Status.FEASIBLE}, "status"),
        ({"load": 5}, "load"),
        ({"steps": ()}, "steps do not add up"),
    ],
)
def test_the_figures_must_be_the_timetables(right, change, complaint):
    assert_refused(replace(right, **change), complaint)


@pytest.mark.parametrize(("bound", "complaint"), [(15, "status"), (17, "faster than its bound")])
def test_optimal_means_that_the_bound_is_met(right, bound, complaint):
    assert_refused(replace(right, roster=replace(right.roster, bound=Fraction(bound))), complaint)
