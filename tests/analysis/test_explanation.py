import time

import numpy as np
import pytest

from tests import oracle
from tests.random_problems import CASES, random_problem
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.analysis.explanation import (
    cautions,
    details,
    headline,
    proof_routes,
    reason,
    slowest_routes,
)
from tmtp_desktop.model.edits import SetDetails
from tmtp_desktop.model.text import number


def later(wanted):
    return dict.fromkeys(("ranges", "ready", "turnaround", "due"), wanted)


def solved(name, deadline=None):
    problem, _ = SetDetails("", "h").apply(load(CASES / f"{name}.tmtp"))
    return solve(problem, deadline=deadline)


def test_the_papers_example_is_told_with_its_proof():
    solution = solved("paper")
    assert headline(solution) == "Everything arrives within 9 h. No plan is faster."
    assert (
        details(solution) == "The last 80 units arrive at 9 h. The total of time × amount is 2320."
    )
    assert reason(solution) == (
        "O3 must send 140, but can send only 60 in less than 9 h. "
        "Its routes that are fast enough lead only to D3, which can receive at most 60."
    )
    assert np.argwhere(proof_routes(solution)).tolist() == [[2, 2]]
    assert slowest_routes(solution) == {(2, 4)}


def test_a_met_deadline_claims_the_least_cost_and_not_the_least_time():
    solution = solved("time_against_cost", deadline=6.5)
    assert (
        headline(solution)
        == "Everything arrives within 6 h. No plan done by 6 h 30 min costs less."
    )
    assert details(solution).endswith("The total cost is 530.")
    assert "lowest total cost by 6 h 30 min" in reason(solution)
    assert proof_routes(solution) is None


def test_a_missed_deadline_counts_what_arrives_by_then():
    solution = solved("paper", deadline=8)
    assert headline(solution) == "No plan meets every limit by 8 h."
    assert reason(solution).startswith(
        "O3 must send 140, but can send only 60 by 8 h: 80 too little."
    )
    assert "later deadline" not in reason(solution)


def test_a_deadline_is_not_blamed_for_a_shortage_of_stock():
    assert reason(solved("totals_too_small", deadline=1)).endswith(
        "A later deadline would not mend this."
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("totals_too_small", "must receive 65 in all, but the sources can send only 50: 15 too"),
        ("three_share_one_route", "O1, O2 and O3 must send 15 between them, but can send only 10"),
        (
            "three_share_one_route",
            "Their open routes lead only to D1, which can receive at most 10",
        ),
        ("route_capacities", "Route capacities let only 50 through to D5"),
        ("vehicle_loads", "Vehicle loads let only 125 through"),
        ("all_ties", "is fast enough"),
        ("nothing_to_move", 'Every supply and demand is an "at most"'),
        ("zero_time_routes", "no travel time"),
    ],
)
def test_the_reason_names_what_holds_the_plan_back(name, words):
    assert words in reason(solved(name))


def test_a_line_with_no_route_is_named():
    problem = Problem.from_arrays([[1, None]], [9], [1, 2], ["<="])
    assert reason(solve(problem)) == (
        "D2 must receive 2, but can receive nothing. No route to it is open."
    )


@pytest.mark.parametrize(
    ("supply", "demand", "is_rounding"),
    [
        ([0.333333] * 3, [1], True),
        ([0.666667] * 3, [2], True),
        ([33.33] * 3, [100], True),
        ([33.3] * 3, [100], True),
        ([333] * 3, [1000], False),
        ([0.1, 0.2], [0.4], False),
        ([0.333333] * 3, [1.001], False),
        ([500.5, 499], [1000], False),
    ],
)
def test_a_gap_is_called_rounding_only_if_rounding_can_cause_it(supply, demand, is_rounding):
    problem = Problem.from_arrays(np.ones((len(supply), 1)), supply, demand)
    assert ("rounding" in reason(solve(problem))) == is_rounding


def test_rounding_that_forces_a_slow_route_is_named_too():
    problem = Problem.from_arrays([[1], [1], [1], [50]], [0.333333] * 3 + [1], [1], ["<="] * 4)
    assert "The gap of 0.000001 looks like rounding" in reason(solve(problem))


@pytest.mark.parametrize("seed", range(60))
def test_the_lit_routes_and_the_figures_are_those_of_the_proof(seed):
    problem = random_problem(seed, capacities=seed % 2, vehicles=seed % 3 == 0, **later(seed > 29))
    solution = solve(problem, deadline=2 if seed % 5 == 0 else None)
    if (proof := solution.proof) is None or solution.time == 0:
        assert "must" not in reason(solution)
        return
    by = solution.deadline if solution.time is None else solution.exact_time
    assert {tuple(route) for route in np.argwhere(proof_routes(solution))} == {
        route
        for route in np.ndindex(problem.shape)
        if route[proof.side] in proof.members
        and oracle.carry(problem, *route, by, before=solution.time is not None)
    }
    assert f" {number(proof.required)}" in reason(solution)
    assert f"only {number(proof.possible)}" in reason(solution) or not proof.possible


def test_a_route_of_no_capacity_is_not_called_closed():
    problem = Problem.from_arrays([[3]], [5], [5], ["<="], capacities=[[0]])
    assert reason(solve(problem)).endswith("No route to it can carry anything.")


def test_the_reason_names_the_late_source_and_not_one_that_would_not_help():
    problem = Problem.from_arrays(
        [[1], [9]], [50, 50], [40], ["<=", "<="], ready=[3, 2], time_unit="h",
        source_names=["Rail Yard", "Port"], goods_unit="bags", starts_at="2027-03-01T06:00",
    )  # fmt: skip
    solution = solve(problem)
    assert headline(solution) == "Everything arrives within 4 h, by 10:00. No plan is faster."
    assert details(solution).startswith("The last 40 bags arrive at 10:00.")
    assert reason(solution) == (
        "D1 must receive 40 bags, but can receive nothing before 10:00. "
        "No route to it is fast enough. Nothing can leave Rail Yard before 09:00."
    )


def test_a_due_time_is_not_mistaken_for_a_closed_route_or_a_capacity():
    problem = Problem.from_arrays(
        [[2]], [30], [30], vehicle_loads=[10], turnaround=[1], due=[6], supply_relations=["<="]
    )
    assert reason(solve(problem)) == (
        "D1 must receive 30, but can receive only 10: 20 too little. "
        "Vehicle loads let only 10 through from O1 in time. "
        "Between trips, a vehicle stands at O1 for 1. Nothing may reach D1 after 6."
    )


def test_a_total_whose_decimals_never_end_is_cut_short():
    solution = solve(Problem.from_arrays([[19 / 6]], [20], [20], time_unit="h"))
    assert details(solution).endswith("at 3 h 10 min. The total of time × amount is 63.33.")


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="The time zone cannot be set here.")
@pytest.mark.parametrize(
    ("start", "day"),
    [("2027-03-27T22:00", "28 Mar"), ("2027-10-30T22:00", "31 Oct"), ("2027-03-28T06:00", None)],
)
def test_a_plan_that_spans_a_change_of_the_clocks_says_so(monkeypatch, request, start, day):
    request.addfinalizer(lambda: (monkeypatch.undo(), time.tzset()))
    monkeypatch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
    time.tzset()
    solution = solve(Problem.from_arrays([[6]], [1], [1], time_unit="h", starts_at=start))
    told = [each.partition("change on ")[2][:6] for each in cautions(solution)]
    assert told == [day] * bool(day)
