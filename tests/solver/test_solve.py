"""The front door: its arguments, its callbacks, and tables at the edges of what is allowed."""

import json
import math
from fractions import Fraction
from itertools import count

import numpy as np
import pytest

from benchmarks.families import clustered
from tests.random_problems import CASES
from tmtp_desktop import InputError, Problem, Stopped, load, save, solve
from tmtp_desktop.model.edits import RemoveLines, SetCells, SetLines
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side

PAPER = load(CASES / "paper.tmtp")


def figures(solution):
    return solution.status, solution.time, solution.load, solution.total


def towns(seed, factor=1, **options):
    """40 sources and 50 destinations along a road: too many for the paper's start to be chosen."""
    random = np.random.default_rng(seed)
    times = np.abs(np.subtract.outer(random.integers(500, size=40), random.integers(500, size=50)))
    supply, demand = random.integers(20, 60, 40), random.integers(1, 50, 50)
    relations = random.choice(["<=", "<=", ">="], 40, p=[0.5, 0.45, 0.05])
    return Problem.from_arrays(
        times + 1, supply * factor, demand * factor, relations.tolist(), **options
    )


@pytest.mark.parametrize("minutes", [1, 7, 20, 40, 50, 100])
def test_trips_of_a_clock_time_add_up_exactly(minutes):
    times = [[minutes / 60], [3 * minutes / 60]]
    problem = Problem.from_arrays(times, [20, 20], [20], ["<=", "<="], vehicle_loads=[10, None])
    for deadline in None, 3 * minutes / 60:
        solution = solve(problem, deadline=deadline)
        assert solution.exact_time == Fraction(3 * minutes, 60)
        assert [each[:3] for each in solution.shipments] == [(0, 0, 20)]


def test_a_clock_time_is_reported_as_it_stands_in_the_table():
    problem = Problem.from_arrays([[2 / 3]], [1], [1])
    assert solve(problem).time == solve(problem, deadline=2 / 3).time == 0.666666666666667
    assert solve(problem, deadline=0.666666666666666).status == "infeasible"


@pytest.mark.parametrize(("lines", "start"), [(220, "paper"), (2500, "paper"), (2501, "quick")])
def test_whoever_watches_gets_the_open_loops_and_the_same_figures(lines, start):
    problem, heard = clustered(20, lines - 20).problem(), []
    watched, unwatched = solve(problem, on_step=heard.append), solve(problem)
    assert (watched.start, unwatched.start) == (start, "quick")
    assert figures(watched) == figures(unwatched)
    assert start == "quick" or sum(step.phase == "improve" for step in heard) > 20


def test_watching_does_not_change_the_load_of_a_plan_for_a_deadline():
    arrays = clustered(10, 60)
    problem, by = Problem.from_arrays(arrays.times // 3600, *arrays[1:], costs=np.ones((10, 60))), 9
    assert solve(problem, "paper", by).load != solve(problem, "quick", by).load
    watched = solve(problem, deadline=by, on_step=lambda _: None)
    assert (watched.start, figures(watched)) == ("paper", figures(solve(problem, deadline=by)))


@pytest.mark.parametrize("seconds", [0, 10])
def test_a_plan_saved_from_a_flow_is_reached_by_loops_when_watched(tmp_path, seconds):
    saved = solve(clustered(20, 200).problem())
    save(saved.problem, tmp_path / "flow.tmtp", solution=saved)
    opened = solve(load(tmp_path / "flow.tmtp"), on_step=lambda _: None, seconds=seconds)
    assert (opened.start, opened.shipments) == ("paper", saved.shipments)


def test_on_step_hears_every_step_in_order():
    heard = []
    assert solve(PAPER, on_step=heard.append).steps == tuple(heard)


@pytest.mark.parametrize("start", ["paper", "quick"])
def test_a_solve_can_be_stopped_at_every_point_where_it_asks(start):
    asked = count()
    solve(PAPER, start, should_stop=lambda: next(asked) < 0)
    for patience in range(next(asked)):
        calls = count()
        with pytest.raises(Stopped):
            solve(PAPER, start, should_stop=lambda: next(calls) >= patience)  # noqa: B023


def test_the_answer_is_made_of_plain_types():
    answer = solve(load(CASES / "tenths_balance.tmtp"), "quick").to_dict(trace=True)
    assert repr(json.loads(json.dumps(answer))) == repr(answer)


@pytest.mark.parametrize("start", ["fast", "previous", None, 1])
def test_an_unknown_start_is_bad_input(start):
    with pytest.raises(InputError, match="Write auto, paper, quick or plan"):
        solve(PAPER, start)


@pytest.mark.parametrize(
    ("deadline", "message"),
    [
        (-1, "must be a time of 0 or more"),
        (math.nan, "must be a time of 0 or more"),
        ("9", 'the str "9", and must be a number'),
        (True, 'the bool "True", and must be a number'),
    ],
)
def test_a_deadline_that_is_no_time_is_bad_input(deadline, message):
    with pytest.raises(InputError, match=message):
        solve(PAPER, deadline=deadline)


@pytest.mark.parametrize(
    "deadline", [9, 9.0, np.int64(9), np.float32(9.5), Fraction(19, 2), math.inf, 10**400]
)
def test_a_deadline_may_be_any_kind_of_number(deadline):
    assert figures(solve(PAPER, deadline=deadline)) == ("optimal", 9, 120, 2120)


def test_a_missed_deadline_is_infeasible_and_counts_what_arrives_by_then():
    assert solve(PAPER, deadline=8).to_dict() == {
        "status": "infeasible",
        "time": None,
        "load": None,
        "total": None,
        "shipments": [],
        "proof": {"side": "sources", "members": ["O3"], "required": 140, "possible": 60},
        "destinations": [
            {"name": f"D{at}", "needs": needs, "receives": 0, "arrives": None}
            for at, needs in enumerate([40, 40, 60, 80, 80], start=1)
        ],
    }


def test_a_draft_names_what_is_missing():
    with pytest.raises(InputError, match=r"supply of O2 is missing\. The demand of D1 is missing"):
        solve(Problem.from_arrays([[1], [2]], [1, None], [None]))


def test_the_plan_start_needs_a_plan():
    with pytest.raises(InputError, match="no plan to start from"):
        solve(PAPER, "plan")


def test_a_plan_on_a_missing_route_is_left_out_with_a_notice():
    problem = Problem.from_arrays([[None, 2]], [5], [0, 5], plan=[[3, 2]])
    solution = solve(problem, "plan")
    assert solution.steps[0].cells == ((0, 1, 2),)
    assert "O1 → D1" in solution.notices[0]


def test_arrival_times_compare_exactly():
    problem = Problem.from_arrays([[0.1], [0.3]], [2, 1], [3], vehicle_loads=[1, None])
    assert figures(solve(problem)) == ("optimal", 0.3, 2, 0.5)


def test_times_are_not_rounded_when_they_are_compared():
    problem = Problem.from_arrays([[1.00000000000002], [1.00000000000001]], [1, 1], [1], ["<="] * 2)
    assert solve(problem).time == 1.00000000000001


@pytest.mark.parametrize("start", ["paper", "quick"])
def test_a_billion_trips_take_a_few_steps(start):
    problem = Problem.from_arrays(
        [[2], [3]], [10**9] * 2, [10**9], ["<="] * 2, vehicle_loads=[1, 1]
    )
    solution = solve(problem, start)
    assert solution.time == 2_399_999_998
    assert [each.trips for each in solution.shipments] == [600_000_000, 400_000_000]
    assert len(solution.steps) < 10


def test_the_loops_do_not_grow_with_the_amounts():
    small, huge = solve(towns(0)), solve(towns(0, factor=500_000_000))
    assert len(huge.steps) == len(small.steps)
    assert (huge.time, huge.total) == (small.time, small.total * 500_000_000)


def test_the_largest_times_lose_decimals_only_in_the_total_and_say_so():
    times = np.full((1, 2000), 999_999_999.123456)
    solution = solve(Problem.from_arrays(times, [2000], np.ones(2000)))
    assert (solution.time, solution.load) == (999_999_999.123456, 2000)
    assert "rounded to 5 decimals" in solution.notices[0]


def test_the_largest_costs_and_amounts_do_not_overflow():
    times = [[10**9, 10**9 - 1], [10**9 - 1, 10**9]]
    half = 5 * 10**11
    solution = solve(Problem.from_arrays(times, [half + 1, half - 1], [half, half]), "quick")
    assert figures(solution) == ("optimal", 10**9, 1, 10**21 - 10**12 + 1)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "options", [{}, {"vehicle_loads": [9] * 40}, {"capacities": np.full((40, 50), 9)}]
)
def test_solving_again_after_an_edit_gives_what_a_fresh_solve_does(seed, options):
    previous = solve(towns(seed, **options))
    source, destination, *_ = previous.shipments[seed]
    for edit in (
        SetCells(Table.TIMES, [seed], [seed], 400),
        SetCells(Table.TIMES, [source], [destination], [None, 0, 300][seed % 3]),
        SetLines(Side.DESTINATIONS, [destination], amounts=[[0.5, 70][seed % 2]]),
        RemoveLines(Side(seed % 2), [seed]),
    ):
        problem, _ = edit.apply(previous.problem)
        again = solve(problem, previous=previous)
        assert figures(again) == figures(solve(problem))
        assert again.start == "previous"


def test_a_file_name_in_place_of_a_problem_is_bad_input():
    with pytest.raises(InputError, match="is not a problem"):
        solve("paper.tmtp")


def test_a_plan_whose_total_would_overflow_is_refused_as_a_start():
    plan = np.full((100, 100), 999_999_999.999999)
    problem = Problem.from_arrays(np.ones(plan.shape), [1] * 100, [1] * 100, plan=plan)
    with pytest.raises(InputError, match="too much to start from"):
        solve(problem, "plan")
    assert solve(problem).load == 100


def test_the_last_shipment_has_the_plans_time_even_past_the_digits_of_a_float():
    solution = solve(Problem.from_arrays([[10**9 - 1]], [10**12], [10**12], vehicle_loads=[1]))
    assert solution.shipments[0].time == solution.time == (2 * 10**12 - 1) * (10**9 - 1)


def test_the_json_tells_what_each_destination_needs_and_gets_and_when():
    problem = Problem.from_arrays(
        [[1, 2, 9], [4, 9, 9]], [0.3, 0.2], [0.4, 0.1, 7], None, ["=", "=", "<="], ready=[0.5, None]
    )
    assert solve(problem).to_dict()["destinations"] == [
        {"name": "D1", "needs": 0.4, "receives": 0.4, "arrives": 4},
        {"name": "D2", "needs": 0.1, "receives": 0.1, "arrives": 2.5},
        {"name": "D3", "needs": 7, "receives": 0, "arrives": None},
    ]


@pytest.mark.parametrize(
    ("ready", "travel", "due"), [(0.1, 0.2, 0.3), (2 / 3, 1 / 6, 5 / 6), (1 / 3, 2 / 3, 1)]
)
def test_a_trip_that_arrives_just_when_it_is_due_is_in_time(ready, travel, due):
    problem = Problem.from_arrays([[travel]], [1], [1], ready=[ready], due=[due], time_unit="h")
    assert solve(problem).exact_time == Fraction(due).limit_denominator(60)


def test_a_trip_of_no_length_still_waits_for_the_turnaround():
    problem = Problem.from_arrays(
        [[0]], [30], [30], vehicle_loads=[10], turnaround=[0.25], ready=[1]
    )
    solution = solve(problem)
    assert (solution.time, solution.load, solution.total) == (1.5, 10, 0)


def test_the_total_of_times_in_whole_seconds_is_exact():
    problem = Problem.from_arrays([[4559 / 60]], [60], [60], time_unit="min")
    assert solve(problem).total == 4559
