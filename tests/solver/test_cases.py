"""Problems whose answers are known."""

import json
from fractions import Fraction

import pytest

from tests.random_problems import CASES, EXPECTED
from tests.shared_data import SHARED
from tmtp_desktop import load, solve

PUBLIC = SHARED / "outside"
PUBLISHED = (
    json.loads(path.read_text("utf-8")) if (path := PUBLIC / "expected.json").exists() else {}
)
VERSION_2 = json.loads((CASES / "version_2/expected.json").read_text("utf-8"))


def assert_matches(solution, expected):
    answer = solution.to_dict()
    stated = expected.keys() & answer.keys()
    assert {key: answer[key] for key in stated} == {key: expected[key] for key in stated}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_start_gives_the_known_answer(name):
    problem = load(CASES / name)
    for start in ("auto", "paper", "quick", "plan")[: 3 if problem.plan is None else 4]:
        assert_matches(solve(problem, start), EXPECTED[name])


@pytest.mark.parametrize("name", VERSION_2)
def test_limits_and_fair_shares_give_the_known_answer(name):
    problem, expected = load(CASES / "version_2" / name), VERSION_2[name]
    for start in ("paper", "quick"):
        assert_matches(solution := solve(problem, start), expected)
        for got, exact in zip(solution.receipts, expected.get("exact_amounts", ()), strict=False):
            assert abs(got.receives - Fraction(exact)) < 1


@pytest.mark.parametrize("name", PUBLISHED)
def test_public_problems_give_their_published_answers(name):
    problem, expected = load(PUBLIC / name), PUBLISHED[name]
    for start in ("paper", "quick"):
        assert_matches(solve(problem, start), expected)


def phases(name, start):
    return [step.phase for step in solve(load(CASES / name), start).steps]


def test_repair_meets_what_the_papers_start_left_owed():
    assert "repair" in phases("start_dead_ends.tmtp", "paper")


def test_refine_lowers_a_load_that_no_faster_loop_can():
    assert set(phases("equal_time_swap.tmtp", "plan")) == {"start", "refine"}


def test_a_loop_closes_where_no_line_has_slack():
    last = solve(load(CASES / "closed_loop_only.tmtp"), "plan").steps[-1]
    assert (len(last.cells), last.ends) == (4, ())


def test_surplus_on_both_sides_drops_the_slowest_shipment_and_no_more():
    steps = solve(load(CASES / "surplus_on_both_sides.tmtp"), "plan").steps
    loop = next(step for step in steps if step.phase == "improve")
    (dropped,) = loop.cells
    assert -dropped.change == load(CASES / "surplus_on_both_sides.tmtp").plan[dropped[:2]]
