import json
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from tests import oracle
from tests.random_problems import CASES, EXPECTED, random_problem
from tests.shared_data import SHARED
from tmtp_desktop import InputError, Problem, Stopped, load, solve
from tmtp_desktop.analysis import tradeoff as module
from tmtp_desktop.analysis.tradeoff import tradeoff
from tmtp_desktop.solver.checker import WrongAnswer
from tmtp_desktop.solver.checker.cheapest import CheapestAudit
from tmtp_desktop.solver.transport import frontier
from tmtp_desktop.solver.transport.flow.box_step import BoxStep

KINDS = [
    {},
    {"costs": True},
    {"costs": True, "capacities": True},
    {"costs": True, "vehicles": True},
    {"costs": True, "capacities": True, "vehicles": True},
    {"costs": True, "ranges": True, "ready": True},
    {"costs": True, "vehicles": True, "ready": True, "turnaround": True, "due": True},
]


def pairs(problem):
    return [(point.time, point.total) for point in tradeoff(problem)]


@pytest.fixture
def plans_made(monkeypatch):
    made, check = [], frontier.check
    monkeypatch.setattr(frontier, "check", lambda plan: (made.append(plan), check(plan)))
    return made


@pytest.mark.parametrize("name", [name for name in EXPECTED if "tradeoff" in EXPECTED[name]])
def test_a_known_case_has_its_known_points(name):
    expected = [(point["time"], point["total"]) for point in EXPECTED[name]["tradeoff"]]
    assert pairs(load(CASES / name)) == expected


@pytest.mark.parametrize("name", ["dantzig_trnsport.tmtp", "ampl_transp.tmtp"])
def test_the_cheapest_point_is_the_published_cost(name):
    if not (outside := SHARED / "outside").is_dir():
        pytest.skip("The public data is absent.")
    expected = json.loads((outside / "expected.json").read_text(encoding="utf-8"))
    assert pairs(load(outside / name)) == [(1, expected[name]["total"])]


@pytest.mark.parametrize("seed", range(70))
def test_the_points_are_those_of_linear_programming_and_each_has_its_plan(seed):
    problem = random_problem(seed, **KINDS[seed % len(KINDS)])
    points, expected = tradeoff(problem), oracle.efficient_points(problem)
    assert [point.exact_time for point in points] == [time for time, _ in expected]
    assert [point.total for point in points] == pytest.approx([total for _, total in expected])
    for point in points:
        plan = solve(problem, deadline=point.exact_time)
        assert (plan.time, plan.total) == (point.time, point.total)


def test_the_load_is_ignored_so_the_total_can_be_lower_than_the_solvers():
    assert pairs(load(CASES / "paper.tmtp")) == [(9, 2120)]


def test_an_infeasible_problem_has_no_points():
    assert tradeoff(load(CASES / "totals_too_small.tmtp")) == []


def test_times_that_cost_nothing_to_beat_are_passed_in_strides(monkeypatch):
    flows, cheapest = [], BoxStep.cheapest
    monkeypatch.setattr(BoxStep, "cheapest", lambda *given: flows.append(0) or cheapest(*given))
    times = np.arange(1, 1001)[:, None]
    problem = Problem.from_arrays(times, [1] * 1000, [1], ["<="] * 1000, costs=9 - times // 400)
    assert pairs(problem) == [(1, 9), (400, 8), (800, 7)]
    assert len(flows) < 100


@pytest.mark.parametrize("seed", range(12))
def test_a_larger_table_has_the_same_points_by_prices_as_by_loops(seed):
    problem = random_problem(seed, costs=True, ranges=seed % 2, ready=True, most_lines=25)
    unreached = replace(problem, capacities=np.full(problem.shape, 10_000.0))
    assert tradeoff(problem) == tradeoff(unreached)


@pytest.mark.parametrize(
    ("sources", "units", "prices", "complaint"),
    [
        ([2], [4], ([0, 0, 0], [0]), "late"),
        ([0], [3], ([0, 0, 0], [1]), "breaks its limit"),
        ([1], [4], ([0, 0, 0], [2]), "route could carry more"),
        ([1], [4], ([0, 0, 0], [1]), "route could carry less"),
        ([1], [4], ([-1, 0, 0], [2]), "line could move more"),
        ([1], [4], ([0, 1, 0], [1]), "line could move less"),
    ],
)
def test_a_wrong_point_fails_its_check(sources, units, prices, complaint):
    problem = Problem.from_arrays([[1], [2], [9]], [5] * 3, [4], ["<="] * 3, costs=[[1], [2], [0]])
    cells, prices = (np.array(sources), np.array([0])), tuple(map(np.array, prices))
    with pytest.raises(WrongAnswer, match=complaint):
        CheapestAudit(problem, 1).check(cells, np.array(units), prices, latest=2)


def test_a_billion_trips_between_two_points_are_one_jump(plans_made):
    problem = Problem.from_arrays(
        [[0.1], [3e8]], [1000, 1000], [1000], ["<=", "<="],
        costs=[[2], [1]], vehicle_loads=[0.000001, None],
    )  # fmt: skip
    assert [(point.exact_time, point.total) for point in tradeoff(problem)] == [
        (Fraction(2 * 10**9 - 1, 10), 2000),
        (3 * 10**8, 1000),
    ]
    assert len(plans_made) == 2


def test_a_point_for_each_of_a_billion_trips_is_refused_without_counting(plans_made):
    problem = Problem.from_arrays(
        [[1], [1]], [1e9, 1e9], [1e9], ["<=", "<="], costs=[[1], [2]], vehicle_loads=[1, None]
    )
    with pytest.raises(InputError, match="more than 10,000 points"):
        tradeoff(problem)
    assert len(plans_made) == 1


def test_a_large_vehicle_that_is_soon_done_does_not_put_off_that_refusal(plans_made):
    problem = Problem.from_arrays(
        [[1], [1]], [1e9, 1e9], [1e9], ["<=", "<="], costs=[[1], [2]], vehicle_loads=[1, 1e9]
    )
    with pytest.raises(InputError, match="more than 10,000 points"):
        tradeoff(problem)
    assert len(plans_made) == 1


@pytest.mark.parametrize("seed", range(40))
def test_no_tradeoff_within_the_limit_is_refused_by_the_bound(monkeypatch, seed):
    problem = random_problem(seed, costs=True, capacities=seed % 2, vehicles=True)
    points = tradeoff(problem)
    monkeypatch.setattr(module, "MAX_TRADEOFF_POINTS", len(points))
    assert tradeoff(problem) == points


@pytest.mark.parametrize("vehicles", [False, True])
def test_exactly_the_limit_of_points_is_allowed_and_one_more_is_not(monkeypatch, vehicles):
    problem = load(CASES / "time_against_cost.tmtp")
    if vehicles:
        problem = Problem.from_arrays(
            [[1], [1]], [30, 30], [30], ["<=", "<="], costs=[[0], [1]], vehicle_loads=[1, None]
        )
    points = tradeoff(problem)
    monkeypatch.setattr(module, "MAX_TRADEOFF_POINTS", len(points))
    assert tradeoff(problem) == points
    monkeypatch.setattr(module, "MAX_TRADEOFF_POINTS", len(points) - 1)
    with pytest.raises(InputError, match="points"):
        tradeoff(problem)


def test_totals_fall_strictly_even_where_rounded_costs_disagree_with_true_ones():
    # Rounded to six decimals, the slow diagonal is the cheaper one.
    costs = [[1.0000004, 1.0000006], [1, 1.0000004]]
    problem = Problem.from_arrays([[9, 1], [1, 9]], [1, 1], [1, 1], costs=costs)
    assert pairs(problem) == [(1, 2.0000006)]


def test_points_and_progress_are_reported_as_they_are_found():
    found, shares = [], []
    points = tradeoff(load(CASES / "time_against_cost.tmtp"), found.append, shares.append)
    assert found == points[::-1]
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def test_it_can_be_stopped_between_points():
    found = []
    with pytest.raises(Stopped):
        tradeoff(
            load(CASES / "time_against_cost.tmtp"), found.append, None, lambda: len(found) == 2
        )
    assert len(found) == 2
