from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from tests.solver.shuttle.brute_force import FEATURES, every_plan, tiny_problem
from tmtp_desktop import load, solve
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.shuttle import exact
from tmtp_desktop.solver.shuttle.anneal import Annealer

EVERY_COMBINATION = [
    chosen for size in range(len(FEATURES) + 1) for chosen in combinations(FEATURES, size)
]
TIME, _, TRIPS, TOTAL = Criterion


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
    assert (solution.exact_time, solution.trip_count) == (best.time, best.trips)
    assert solution.total == pytest.approx(best.total)
    assert solution.proven == [TIME, TRIPS, TOTAL]
    assert solution.claims[TIME].bound <= min(plan.time for plan in plans)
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


@pytest.mark.parametrize("seed", range(1, 90, 3), indirect=True)
def test_a_total_is_called_least_only_if_it_is_whatever_the_sizes_of_the_costs(seed):
    problem, random = tiny_problem(seed), np.random.default_rng(seed)
    is_huge = random.random(problem.shape) < 0.3
    costs = random.integers(1, 9, problem.shape) + is_huge * 10.0 ** random.integers(5, 12)
    problem = replace(problem, costs=costs)
    plans = every_plan(problem, deadline=Fraction(40))
    solution = solve(problem, deadline=40, seconds=0.3)
    if TOTAL in solution.proven:
        assert solution.total == min(plan.total for plan in plans)


@pytest.mark.parametrize(("huge", "divisor"), [(999_999_999, 1), (10**12, 1000)])
def test_one_huge_cost_does_not_hide_a_gain_among_the_small_ones(huge, divisor):
    problem = load(Path(__file__).parent / "cases/huge_cost.tmtp")
    costs = np.where(problem.costs > 1000, huge, problem.costs / divisor)
    solution = solve(replace(problem, costs=costs), deadline=170, seconds=30)
    assert (solution.total, solution.proven) == (1725 / divisor, [TIME, TRIPS, TOTAL])
