"""Each wrong answer differs from a right one in a single way, which the checker must name."""

from dataclasses import replace
from fractions import Fraction

import pytest

from tests.solver.answers import claiming, rows
from tmtp_desktop import Problem, solve
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.vehicles import Vehicle
from tmtp_desktop.solver.checker import WrongAnswer, check
from tmtp_desktop.solver.claims import Proof
from tmtp_desktop.solver.schedule import drive
from tmtp_desktop.solver.shuttle import writer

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
    assert rows(solution.trips()) == [
        (0, 1, 0, 10, 1, 3),
        (0, 1, 0, 5, 6, 8),
        (0, 1, 1, 4, 11, 16),
        (1, 1, 2, 5, 0, 3),
        (1, 1, 2, 3, 6, 9),
        (1, 2, 3, 1, 0, 4),
        (2, 1, 3, 2, 0, 1),
    ]
    return solution


def assert_refused(solution, complaint):
    with pytest.raises(WrongAnswer, match=complaint):
        check(solution)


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
    problem = Problem.from_arrays(**ARRAYS | change)
    trips = (
        each._replace(vehicle=Vehicle.of(problem, *each.vehicle[:2])) for each in right.trips()
    )
    assert_refused(replace(right, problem=problem, timetable=tuple(trips)), complaint)


def test_a_valid_timetable_passes(right):
    assert check(right) is right


def with_stop(trip, **changes):
    return trip._replace(stops=(trip.stops[0]._replace(**changes),))


def with_vehicle(trip, **changes):
    return trip._replace(vehicle=trip.vehicle._replace(**changes))


@pytest.mark.parametrize(
    ("place", "spoil", "complaint"),
    [
        (1, lambda trip: trip._replace(departs=5), "times are not its own"),
        (1, lambda trip: trip._replace(returns=9), "times are not its own"),
        (1, lambda trip: with_stop(trip, arrives=7), "times are not its own"),
        (1, lambda trip: with_stop(trip, exact_arrival=Fraction(7)), "times are not its own"),
        (1, lambda trip: with_stop(trip, amount=4), "do not add up to the shipments"),
        (1, lambda trip: with_stop(trip, amount=5.2), "whole units"),
        (1, lambda trip: with_stop(trip, amount=0), "empty"),
        (1, lambda trip: trip._replace(stops=trip.stops * 2), "one stop"),
        (0, lambda trip: with_vehicle(trip, number=0), "vehicle is not there"),
        (0, lambda trip: with_vehicle(trip, payload=99), "vehicle is not there"),
        (4, lambda trip: with_vehicle(trip, number=3), "two vehicles"),
    ],
)
def test_each_trip_must_hold(right, place, spoil, complaint):
    trips = list(right.timetable)
    trips[place] = spoil(trips[place])
    assert_refused(replace(right, timetable=tuple(trips)), complaint)


@pytest.mark.parametrize(
    ("criterion", "change", "complaint"),
    [
        ("time", {"value": Fraction(15)}, "not the last arrival"),
        ("time", {"bound": Fraction(17)}, "faster than its bound"),
        ("time", {"value": None}, "no time has shipments"),
        ("time", {"evidence": Proof(Side.DESTINATIONS, (1,), 4, 0)}, "not short"),
        ("load", {"value": 5}, "load"),
        ("trips", {"value": 6}, "miscounted"),
    ],
)
def test_the_claims_must_be_the_timetables(right, criterion, change, complaint):
    assert_refused(claiming(right, criterion, **change), complaint)


def test_the_deadline_and_the_steps_must_hold(right):
    assert_refused(replace(right, deadline=Fraction(15)), "deadline")
    assert_refused(replace(right, steps=()), "steps do not add up")
    first = right.steps[0]
    there_and_back = first._replace(path=first.path[::-1]), first
    assert_refused(replace(right, steps=there_and_back + right.steps), "negative")


@pytest.mark.parametrize("shortage", [None, "share"])
def test_no_timetable_is_given_that_the_checker_has_not_passed(monkeypatch, shortage):
    def too_early(problem, vehicle, drops):
        return drive(problem, vehicle, drops, departs=Fraction(0))

    monkeypatch.setattr(writer, "drive", too_early)
    shown = []
    with pytest.raises(WrongAnswer, match="times are not its own"):
        solve(Problem.from_arrays(**ARRAYS, shortage=shortage), on_best=shown.append)
    assert not shown
