import numpy as np
import pytest

from tests.random_problems import CASES, random_problem
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.analysis.explanation import slowest_routes
from tmtp_desktop.analysis.own_plan import MOST_ROUTES_LISTED, gain, review_plan
from tmtp_desktop.model.edits import SetTable
from tmtp_desktop.model.problem import Table


def with_plan_of(solution):
    plan = np.zeros(solution.problem.shape)
    for source, destination, amount, _, _ in solution.shipments:
        plan[source, destination] = amount
    return SetTable(Table.PLAN, plan).apply(solution.problem)[0]


@pytest.mark.parametrize("seed", range(60))
def test_the_solvers_plan_is_measured_as_the_solver_does_and_breaks_nothing(seed):
    later = dict.fromkeys(("ranges", "ready", "turnaround", "due"), seed >= 30)
    problem = random_problem(
        seed, costs=seed % 3 == 0, capacities=seed % 4 == 0, vehicles=seed % 2, **later
    )
    solution = solve(problem)
    if solution.time is None:
        assert review_plan(problem).breaches
    else:
        review = review_plan(with_plan_of(solution))
        assert review[:4] == (solution.time, solution.load, solution.total, ())
        assert set(zip(*review.slowest, strict=True)) == slowest_routes(solution)


def test_each_broken_limit_is_told_with_its_place():
    problem = Problem.from_arrays(
        [[2, None, 4]], [10], [5, 1, 9], ["<="], ["=", ">=", ">="],
        capacities=[[4, None, None]], plan=[[5, 3, 4]],
    )  # fmt: skip
    review = review_plan(problem)
    assert review[:3] == (4, 4, 26)
    assert review.breaches == (
        ("O1 → D1 carries 5, but its capacity is 4.", 0, 0),
        ("O1 → D2 carries 3, but there is no such route.", 0, 1),
        ("O1 sends 12, but must send at most 10: 2 too much.", 0, None),
        ("D3 receives 4, but must receive at least 9: 5 too little.", None, 2),
    )


def test_decimals_add_up_exactly():
    problem = Problem.from_arrays([[1], [1]], [0.1, 0.2], [0.3], plan=[[0.1], [0.2]])
    assert review_plan(problem)[:4] == (1, 0.3, 0.3, ())


def test_the_third_leg_of_a_tenth_arrives_together_with_three_tenths():
    problem = Problem.from_arrays(
        [[0.1], [0.3]], [7, 4], [11], vehicle_loads=[5, None], plan=[[7], [4]]
    )
    assert review_plan(problem)[:2] == (0.3, 2 + 4)


def test_a_billion_trips_are_counted_and_not_listed():
    problem = Problem.from_arrays([[2]], [1000], [1000], vehicle_loads=[0.000001], plan=[[1000]])
    assert review_plan(problem)[:2] == (2 * (2 * 10**9 - 1), 0.000001)


def test_a_draft_is_reviewed_against_the_amounts_that_it_has():
    problem = Problem.from_arrays([[1, 1]], [None], [None, 2], plan=[[5, 1]])
    assert [breach.destination for breach in review_plan(problem).breaches] == [1]


def test_a_flood_of_broken_routes_is_counted_past_the_first_ones():
    count = MOST_ROUTES_LISTED + 5
    ones = np.ones((1, count))
    problem = Problem.from_arrays(ones * np.nan, [count], ones[0], plan=ones)
    review = review_plan(problem)
    assert review.broken == count
    assert review.breaches[MOST_ROUTES_LISTED:] == (
        ("The plan also puts too much on 5 more routes.", None, None),
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("closed_loop_only", "the time falls by 7 (from 9 to 2)"),
        ("equal_time_swap", "the amount that arrives last falls by 10 (from 50 to 40)"),
        ("plan_breaks_limits", "Your plan breaks 7 limits; this one breaks none."),
        ("plan_breaks_limits", "the time rises by 1 (from 8 to 9)"),
    ],
)
def test_the_gain_tells_what_changed_for_better_or_worse(name, words):
    assert words in gain(solve(load(CASES / f"{name}.tmtp"), "plan"))


def test_a_best_plan_is_told_so_and_no_plan_is_told_nothing():
    solution = solve(load(CASES / "paper.tmtp"))
    assert gain(solution) == ""
    assert gain(solve(with_plan_of(solution), "plan")) == "Your plan is already as good as any."


def test_a_plan_wholly_on_missing_routes_has_no_time_to_compare():
    problem = Problem.from_arrays([[None], [5]], [9, 9], [4], ["<=", "<="], plan=[[4], [0]])
    assert gain(solve(problem, "plan")) == "Your plan breaks 1 limit; this one breaks none."


def test_a_late_trip_and_a_broken_range_are_told():
    problem = Problem.from_arrays(
        [[1]], [50], [90], ["<="], ["between"], demand_least=[45], plan=[[30]], time_unit="h",
        vehicle_loads=[10], ready=[2], turnaround=[0.5], due=[6], goods_unit="bags",
    )  # fmt: skip
    review = review_plan(problem)
    assert review.time == 8
    assert [breach.text for breach in review.breaches] == [
        "O1 → D1 carries 30 bags, but the last of it arrives at 8 h and is due at 6 h.",
        "D1 receives 30, but must receive between 45 and 90 bags: 15 too little.",
    ]
