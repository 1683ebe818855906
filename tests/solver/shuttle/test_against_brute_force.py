from fractions import Fraction
from itertools import combinations

import pytest

from tests.solver.shuttle.brute_force import FEATURES, every_plan, tiny_problem
from tmtp_desktop import solve
from tmtp_desktop.solver.shuttle import exact
from tmtp_desktop.solver.shuttle.anneal import Annealer
from tmtp_desktop.solver.shuttle.roster import Criterion

EVERY_COMBINATION = [
    chosen for size in range(len(FEATURES) + 1) for chosen in combinations(FEATURES, size)
]
TIME, TRIPS, TOTAL = Criterion


@pytest.fixture
def seed(request, monkeypatch):
    """Seeds take turns at three ways to search.

    On problems this small, annealing would hide a program that shuts out the best timetable, and
    a vehicle's rounds are always few enough to list.
    """
    if request.param % 3:
        monkeypatch.setattr(Annealer, "run", lambda *_: None)
    if request.param % 3 == 2:
        monkeypatch.setattr(exact, "_MOST_ROUNDS", 0)
    return request.param


def assert_is_the_best(problem, order, deadline=None, **options):
    plans = every_plan(problem, deadline)
    solution = solve(problem, deadline=deadline, seconds=60, **options)
    if not plans:
        assert solution.status == "infeasible"
        return
    best = min(plans, key=lambda plan: [getattr(plan, criterion) for criterion in order])
    assert (solution.exact_time, len(solution.roster.trips)) == (best.time, best.trips)
    assert solution.total == pytest.approx(best.total)
    assert solution.roster.proven == set(Criterion)
    assert solution.roster.bound <= min(plan.time for plan in plans)
    assert deadline is not None or solution.status == "optimal"


@pytest.mark.parametrize("seed", range(len(EVERY_COMBINATION)), indirect=True)
def test_a_fleet_has_the_least_time_then_the_fewest_trips_then_the_least_total(seed):
    problem = tiny_problem(seed, EVERY_COMBINATION[seed])
    assert_is_the_best(problem, (TIME, TRIPS, TOTAL))


@pytest.mark.parametrize("seed", range(30), indirect=True)
def test_fewest_trips_asks_the_same_order_without_a_fleet(seed):
    problem = tiny_problem(seed, fleets=False)
    assert_is_the_best(problem, (TIME, TRIPS, TOTAL), fewest_trips=True)


@pytest.mark.parametrize("seed", range(30), indirect=True)
@pytest.mark.parametrize(
    ("fewest_trips", "order"), [(False, (TOTAL, TIME, TRIPS)), (True, (TRIPS, TOTAL, TIME))]
)
def test_by_a_deadline_the_time_no_longer_comes_first(seed, fewest_trips, order):
    problem = tiny_problem(seed, EVERY_COMBINATION[-1 - seed], fleets=not fewest_trips)
    fastest = min((plan.time for plan in every_plan(problem)), default=1)
    deadline = fastest * Fraction([9, 10, 14, 19, 40][seed % 5], 10)
    assert_is_the_best(problem, order, deadline, fewest_trips=fewest_trips)
