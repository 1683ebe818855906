from tests.random_problems import CASES
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.analysis.deliveries import deliveries, going_without, who_goes_without
from tmtp_desktop.analysis.explanation import headline

HAIFA = "חיפה"
VILLAGES = ["Ash", "Birch", "Cedar", "Dale"]


def stock_of(amount, **keywords):
    return solve(
        Problem.from_arrays(
            [[1, 2, 3, 4]], [amount], [10, 20, 30, 40], None, ["<="] * 4,
            destination_names=VILLAGES, time_unit="h", goods_unit="bags", **keywords,
        )
    )  # fmt: skip


def test_deliveries_are_listed_worst_first():
    assert deliveries(stock_of(15)) == [
        (3, 40, 0, 0, None),
        (2, 30, 0, 0, None),
        (1, 20, 5, 0.25, 2),
        (0, 10, 10, 1, 1),
    ]


def test_the_headline_begins_with_those_who_get_nothing():
    assert headline(stock_of(15)) == (
        "2 destinations get nothing: Dale and Cedar. Birch gets only 5 of 20 bags. "
        "What is sent arrives within 2 h. No plan is faster."
    )


def test_nobody_is_named_when_all_are_served():
    assert who_goes_without(stock_of(100)) == ""


def test_a_mere_limit_is_no_shortage_but_getting_nothing_is_always_told():
    by_deadline = solve(load(CASES / "paper.tmtp"), deadline=9)
    assert 0 < deliveries(by_deadline)[0].share < 1
    assert going_without(by_deadline) == []
    ample = Problem.from_arrays([[1, 1]], [99], [5, 5], ["<="], ["=", "<="])
    assert who_goes_without(solve(ample)) == "D2 gets nothing."


def test_stock_that_cannot_reach_a_destination_does_not_hide_its_shortage():
    problem = Problem.from_arrays([[1, None], [None, 1]], [3, 99], [5, 5], ["=", "<="], ["<=", "="])
    assert who_goes_without(solve(problem)) == "D1 gets only 3 of 5."


def test_right_to_left_names_are_isolated_in_the_sentence():
    problem = Problem.from_arrays([[1]], [1], [2], None, ["<="], destination_names=[HAIFA])
    assert who_goes_without(solve(problem)) == f"\u2068{HAIFA}\u2069 gets only 1 of 2."
