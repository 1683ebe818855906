import math

import pytest

from tmtp_desktop import Problem, load, solve
from tmtp_desktop.analysis.advice.advise import advise
from tmtp_desktop.analysis.advice.fewer_trips import fewer_trips
from tmtp_desktop.analysis.explanation import reason
from tmtp_desktop.model.errors import Stopped
from tmtp_desktop.resources import PAPER_EXAMPLE


def a_trip_for_one_bag(**more):
    """The nearer source is one bag short. The other can bring all 41, at 5 each instead of 4."""
    return Problem.from_arrays([[4, None], [5, 9]], [40, 100], [41, 10], ["<=", "<="], **more)


def test_the_offer_keeps_the_time_and_names_its_price():
    solution = solve(a_trip_for_one_bag())
    offer = fewer_trips(solution)
    assert (solution.total, offer.solution.total) == (255, 295)
    assert offer.text == "1 fewer shipment, for 16% more in total."
    assert offer.solution.time == solution.time == 9


def test_with_vehicle_loads_it_counts_trips():
    offer = fewer_trips(solve(a_trip_for_one_bag(vehicle_loads=[50, 50])))
    assert offer.text.startswith("1 fewer trip, for")


def test_nothing_is_offered_where_nothing_is_gained_or_it_cannot_be_searched():
    assert fewer_trips(solve(Problem.from_arrays([[4, 5]], [50], [40, 10]))) is None
    assert fewer_trips(solve(a_trip_for_one_bag(), fewest_trips=True)) is None
    assert fewer_trips(solve(a_trip_for_one_bag(vehicle_loads=[0.001, 0.001]))) is None


def test_it_can_be_stopped():
    with pytest.raises(Stopped):
        fewer_trips(solve(a_trip_for_one_bag()), should_stop=lambda: True)


def test_it_says_when_more_arrives_at_the_last_moment():
    offer = fewer_trips(solve(load(PAPER_EXAMPLE)))
    assert offer.text.endswith("less in total. What arrives last rises from 80 to 120.")


def test_fewest_trips_are_explained_where_the_open_loops_round_the_time():
    problem = Problem.from_arrays([[math.pi, 1]], [5], [2, 3], ready=[1000 / 7])
    solution = solve(problem, fewest_trips=True)
    assert reason(solution).startswith("It takes the least time of any plan.")
    assert advise(solution).suggestions[0].time < solution.time
