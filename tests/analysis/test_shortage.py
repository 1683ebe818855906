from dataclasses import replace

import pytest

from tests.random_problems import random_problem
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.analysis.advice.advise import advise
from tmtp_desktop.analysis.advice.shortfall import most_deliverable
from tmtp_desktop.analysis.deliveries import who_goes_without
from tmtp_desktop.analysis.explanation import details, headline, reason
from tmtp_desktop.analysis.shortage import (
    deliver_needs,
    outcome,
    share_levels,
    share_what_can_go,
    sharing_gives_a_plan,
    with_shortage,
)
from tmtp_desktop.analysis.tradeoff import tradeoff
from tmtp_desktop.model.edits import Batch, SetDetails, SetLines
from tmtp_desktop.model.side import Side
from tmtp_desktop.resources import PAPER_EXAMPLE

CUT_OFF = Problem.from_arrays(
    [[2, 3, None], [None, 4, 6]], [90, 10], [50, 60, 40], ["<=", "<="],
    source_names=["Port", "Rail Yard"], time_unit="h", goods_unit="bags", shortage="share",
)  # fmt: skip


def after(edit, problem):
    return solve(edit.apply(problem)[0])


def test_both_choices_are_told_with_their_outcome():
    problem = Problem.from_arrays([[1, 2, 4.5]], [20], [10, 10, 10], ["<="], time_unit="h")
    fair, fast = (after(with_shortage(problem, share), problem) for share in (True, False))
    assert outcome(fair) == "everyone gets 67%, done in 4 h 30 min"
    assert outcome(fast) == "1 gets nothing, done in 2 h"
    assert headline(fair) == (
        "Everyone gets 67% of their demand. "
        "What is sent arrives within 4 h 30 min. No plan as fair is faster."
    )
    assert share_levels(fair) == [
        "Everyone gets 67%, because there is a stock of 20 for a demand of 30.",
        "Amounts are rounded to whole units, so some get a little more or less than that.",
    ]


def test_each_level_says_who_gets_it_and_why_no_more():
    assert share_levels(solve(CUT_OFF)) == [
        "D3 gets 25%, because only Rail Yard reaches it and it has 10 bags.",
        "D1 and D2 get 82%, because all the stock that is left for them is 90 bags at Port.",
    ]


def test_a_level_can_be_set_by_no_route_by_a_capacity_or_by_a_least():
    problem = Problem.from_arrays(
        [[None, 1, 1, 1]], [22], [10, 10, 20, 20], ["<="], ["=", "=", "=", "between"],
        capacities=[[None, 2, None, None]], demand_least=[None, None, None, 12], shortage="share",
    )  # fmt: skip
    assert share_levels(solve(problem)) == [
        "D1 gets 0%, because no stock can reach it.",
        "D2 gets 20%, because the routes to it can bring only 2 in time.",
        "D3 gets 40%, because all the stock that is left for them is 20 at O1. "
        "D4 keeps its least, which is more than 40%.",
    ]


def test_more_stock_is_advised_where_it_lifts_the_smallest_share():
    first = advise(solve(CUT_OFF)).suggestions[0]
    assert first.text == "Raise the supply of Rail Yard by 50 bags, to 60"
    assert first.outcome == "everyone gets 100%, done in 6 h"


def test_one_that_a_due_time_leaves_out_is_given_the_earliest_that_can_be_met():
    problem = Problem.from_arrays([[1, 3]], [10], [10, 10], ["<="], due=[2, 2], shortage="share")
    first = advise(solve(problem)).suggestions[0]
    assert first.text == "Move the due time of D2 from 2 to 3"
    assert first.outcome == "everyone gets 50%, done in 3"


def test_stock_meant_for_a_place_that_is_cut_off_may_stay_at_its_source():
    problem = Problem.from_arrays([[1, None]], [10], [4, 6])
    shared = after(share_what_can_go(problem), problem)
    assert [each.receives for each in shared.receipts] == [4, 0]
    assert share_what_can_go(shared.problem) is None


def test_where_the_vehicles_set_the_shares_only_these_shares_are_claimed_fastest():
    problem = Problem.from_arrays(
        [[1, 2]], [20], [10, 10], ["<="], vehicle_loads=[10], vehicles=[1], due=[2, 2],
        shortage="share",
    )  # fmt: skip
    assert headline(solve(problem)).endswith(
        "With one stop a trip, no plan with these shares is faster."
    )


@pytest.mark.parametrize(("stock", "received"), [(50, [10, 30]), (20, [5, 15])])
def test_where_nothing_has_to_move_the_cause_and_the_cure_are_offered(stock, received):
    problem = Problem.from_arrays([[1, 2]], [stock], [10, 30], ["<="], ["<=", "<="])
    assert headline(solve(problem)) == "Nobody gets anything. Nothing has to move."
    assert '"at most"' in details(solve(problem))
    assert [each.receives for each in after(deliver_needs(problem), problem).receipts] == received


@pytest.mark.parametrize("seed", range(25))
def test_with_fair_shares_advice_and_the_tradeoff_keep_their_promises(seed):
    problem = random_problem(seed, costs=True, ranges=seed % 2, due=seed % 3 == 0, most_lines=4)
    problem, _ = SetDetails(shortage="share").apply(problem)
    solution = solve(problem)
    assert reason(solution)
    for suggestion in advise(solution).suggestions:
        assert outcome(after(suggestion.edit, problem)) == suggestion.outcome
    for point in tradeoff(problem):
        assert solve(problem, deadline=point.exact_time).total == point.total
    if solution.time is None:
        assert most_deliverable(solution).cuts


def test_more_stock_says_that_the_others_are_then_served():
    problem = Problem.from_arrays([[1, 2, None]], [15], [10] * 3, ["="], ["<="] * 3, time_unit="h")
    for each in problem, replace(problem, shortage="share"):
        assert (
            advise(solve(each)).suggestions[0].outcome == "1 gets nothing, 2 get 100%, done in 2 h"
        )


def test_many_who_share_alike_are_not_named_after_those_who_get_nothing():
    problem = Problem.from_arrays([[None] + [1] * 8], [40], [10] * 9, shortage="share")
    assert headline(solve(problem)).startswith(
        "D1 gets nothing. All the others get 50% of their demand."
    )


def test_a_gain_of_seconds_is_followed_by_a_set_of_changes_that_gains_more():
    problem = Problem.from_arrays([[4000, 3996, 600]], [30], [10] * 3, time_unit="s")
    times = [each.time for each in advise(solve(problem)).suggestions]
    assert times[0] == 3996
    assert min(times) <= 3600


def paper_with_a_surplus():
    edits = [
        SetLines(Side.SOURCES, [2], amounts=[200]),
        SetLines(Side.DESTINATIONS, [1, 4], relations=["=", "<="], amounts=[40, 10]),
    ]
    return Batch(edits).apply(load(PAPER_EXAMPLE))[0]


@pytest.mark.parametrize(
    ("problem", "helps"),
    [
        (Problem.from_arrays([[1, 2]], [10], [10, 10], ["<="]), True),
        (Problem.from_arrays([[1, 2]], [10], [10, 10]), True),
        (Problem.from_arrays([[1, None], [1, None]], [10, 10], [10, 10]), True),
        (Problem.from_arrays([[1, None], [None, 1]], [15, 2], [10, 10], shortage="share"), True),
        (paper_with_a_surplus(), False),
        (Problem.from_arrays([[1, None], [None, 1]], [15, 10], [10, 10], None, ["=", ">="]), False),
        (Problem.from_arrays([[1]], [5], [9], ["<="], ["between"], demand_least=[7]), False),
    ],
)
def test_sharing_is_offered_only_for_a_shortage_that_it_cures(problem, helps):
    solution = solve(problem)
    assert (solution.status, sharing_gives_a_plan(solution)) == ("infeasible", helps)
    if helps:
        shared, undo = share_what_can_go(problem).apply(problem)
        assert (solve(shared).status, undo.apply(shared)[0]) == ("optimal", problem)


def test_being_fastest_leaves_ranges_as_they_are():
    problem = Problem.from_arrays(
        [[1, 2]], [10], [9, 9], ["<="], ["between"] * 2, demand_least=[2, 2], shortage="share"
    )
    fastest, undo = with_shortage(problem, False).apply(problem)
    assert [each.receives for each in solve(fastest).receipts] == [8, 2]
    assert undo.apply(fastest)[0] == problem


def test_a_share_that_whole_units_cut_is_told_as_it_comes_out():
    problem = Problem.from_arrays([[1, 1, 1]], [83], [3, 3, 97], ["<="], shortage="share")
    solution = solve(problem)
    assert solution.receipts[0][0] == 2
    assert who_goes_without(solution).endswith("that comes to as little as 67%.")


def test_sharing_frees_the_stock_that_had_to_be_sent():
    problem = Problem.from_arrays([[1], [None]], [5, 5], [30], ["=", "="], ["<="])
    assert solve(problem).time is None
    assert solve(with_shortage(problem, share=True).apply(problem)[0]).receipts[0][0] == 5
