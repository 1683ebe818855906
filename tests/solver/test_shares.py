"""Fair shares, against linear programs and against trying every way to round."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from tests import oracle
from tests.random_problems import CASES, random_problem
from tests.solver.answers import claiming
from tests.solver.test_against_linear_programming import KINDS, assert_plan_holds
from tmtp_desktop import Problem, Stopped, load, solve
from tmtp_desktop.model.edits import SetLines
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.checker import WrongAnswer, check
from tmtp_desktop.solver.shares import rounding
from tmtp_desktop.solver.solution import Level, Pool, Shares


def short_problem(seed, kind):
    problem = random_problem([seed, 10], **KINDS[kind], most_lines=4)
    if seed % 4:  # mostly with a stock that can run out
        count = problem.shape[0]
        amounts = np.round(problem.sources.amounts / 2, problem.decimals)
        problem, _ = SetLines(Side.SOURCES, range(count), None, ["<="] * count, amounts).apply(
            problem
        )
    return replace(problem, shortage="share")


def roundings(problem, amounts):
    """An ordinary problem for each way to round the amounts so that they keep their sum."""
    units, lines = np.round(amounts * problem.scale, 4), problem.destinations
    for rounded in itertools.product(*({np.floor(each), np.ceil(each)} for each in units)):
        if abs(sum(rounded) - units.sum()) < 0.01:
            is_open = np.isinf(lines.upper) & (units == np.rint(lines.amounts * problem.scale))
            relations = np.where(is_open, ">=", "=").tolist()
            given = np.array(rounded) / problem.scale
            yield SetLines(lines.side, range(len(lines)), None, relations, given).apply(problem)[0]


@pytest.mark.parametrize("kind", ["plain", "costs", "everything", "ranges", "every limit"])
@pytest.mark.parametrize("seed", range(12))
def test_the_plan_is_the_best_of_all_ways_to_round_the_fair_shares(kind, seed):
    problem = short_problem(seed, kind)
    if (amounts := oracle.fair_amounts(problem)) is None:
        assert solve(problem).status == "infeasible"
        return
    ways = list(roundings(problem, amounts))
    best = min((time, *np.round(rest, 6)) for time, *rest in filter(None, map(oracle.best, ways)))
    for start in ("paper", "quick", "plan"):
        watched = []
        solution = solve(problem, start, on_step=watched.append)
        answer = solution.to_dict(trace=True)
        assert (solution.exact_time, solution.load, solution.total) == pytest.approx(best)
        assert [step[:6] for step in watched] == [step[:6] for step in solution.steps]
        received = np.minimum(
            [each["receives"] for each in answer["destinations"]], problem.destinations.amounts
        )
        (way,) = (each for each in ways if np.array_equal(each.destinations.amounts, received))
        assert_plan_holds(way, answer)


@pytest.mark.parametrize("seed", range(12))
def test_with_a_deadline_only_what_arrives_by_it_is_shared(seed):
    problem = short_problem(seed, "everything")
    deadline = oracle.decimal(np.nanmedian(np.append(problem.times, 1)))
    solution = solve(problem, deadline=deadline)
    if (amounts := oracle.fair_amounts(problem, deadline)) is None:
        assert solution.status == "infeasible"
        return
    totals = [oracle.least_total(way, deadline) for way in roundings(problem, amounts)]
    assert solution.total == pytest.approx(min(each for each in totals if each is not None))


def test_each_level_names_its_destinations_and_the_sources_that_serve_them():
    times = [[1, 2, None, None], [5, 5, 3, None]]
    problem = Problem.from_arrays(times, [90, 10], [50, 60, 40, 5], ["<="] * 2, shortage="share")
    levels = solve(problem).shares.levels
    assert [(each.share, each.destinations, each.sources, each.units) for each in levels] == [
        (0, (3,), (), 0),
        (Fraction(1, 4), (2,), (1,), 10),
        (Fraction(9, 11), (0, 1), (0,), 90),
    ]


def test_shares_are_exact_where_their_products_pass_64_bits():
    needs = [333_333_333.333331, 555_555_555.555557]
    problem = Problem.from_arrays([[1, 2]], [777_777_777.777773], needs, ["<="], shortage="share")
    solution = solve(problem)
    assert solution.shares.levels[0].share == Fraction(777_777_777_777_773, 888_888_888_888_888)
    assert solution.receipts[1].receives == 486_111_111.111109  # 0.84 of a unit is rounded off


def test_a_least_that_cannot_be_met_has_a_proof_that_blames_no_other_need():
    problem = Problem.from_arrays(
        [[1, 1]], [5], [9, 100], ["<="], ["between", "="], demand_least=[7, None], shortage="share"
    )
    proof = solve(problem).to_dict()["proof"]
    assert proof == {"side": "destinations", "members": ["D1"], "required": 7, "possible": 5}


def test_sharing_can_be_stopped():
    answers = iter([False])
    with pytest.raises(Stopped):
        solve(load(CASES / "version_2/share_cut_off.tmtp"), should_stop=lambda: next(answers, True))


@pytest.mark.parametrize(
    ("levels", "complaint"),
    [
        ([(Fraction(1, 4), {(0, 1): {0: 20}})], "could be larger"),
        ([(Fraction(3, 4), {(0, 1): {0: 60}})], "gives too much"),
        ([(Fraction(1, 2), {(0, 1): {0: 19}})], "not met"),
        ([(Fraction(1, 2), {(0, 1): {1: 20}})], "route can carry"),
        ([(Fraction(1, 2), {(0,): {0: 10}})], "no level"),
        ([(Fraction(0), {(0,): {}}), (Fraction(1), {(1,): {0: 10}})], "could be larger"),
        ([(Fraction(1), {(1,): {0: 10}}), (Fraction(0), {(0,): {}})], "do not rise"),
    ],
)
def test_unfair_or_impossible_shares_are_rejected(levels, complaint):
    times = [[1, 2], [None, None]]
    solution = solve(Problem.from_arrays(times, [10, 99], [10, 10], ["<="] * 2, shortage="share"))
    claimed = [Level(share, tuple(map(Pool._make, pools.items()))) for share, pools in levels]
    with pytest.raises(WrongAnswer, match=complaint):
        check(replace(solution, shares=solution.shares._replace(levels=tuple(claimed))))


def test_a_plan_or_a_proof_that_is_not_the_shares_own_is_rejected():
    solution = solve(load(CASES / "version_2/share_one_pool.tmtp"))
    wrong_proof = solution.proof._replace(required=solution.proof.required + 1)
    ordinary = solution.shares.ordinary
    more_back = SetLines(
        Side.SOURCES,
        [solution.problem.shape[0]],
        amounts=[ordinary.problem.sources.amounts[-1] + 1],
    )
    holding_back = replace(ordinary, problem=more_back.apply(ordinary.problem)[0])
    for complaint, changes in {
        "not the shares": {"shares": solution.shares._replace(ranged=solution.problem)},
        "rounded down": {"shipments": solution.shipments[1:]},
        "does not hold": {"claims": claiming(solution, "time", evidence=wrong_proof).claims},
        "held back": {"shares": solution.shares._replace(ordinary=holding_back)},
        "not the best": {
            "shares": solution.shares._replace(ordinary=claiming(ordinary, "time", value=1))
        },
    }.items():
        with pytest.raises(WrongAnswer, match=complaint):
            check(replace(solution, **changes))


def test_no_plan_must_be_for_want_of_a_least_and_not_of_a_need():
    problem = Problem.from_arrays([[1]], [5], [9], ["<="])
    unshared = solve(problem)
    claim = replace(unshared, shares=Shares((), problem, unshared))
    with pytest.raises(WrongAnswer, match="More than the least"):
        check(claim)


def test_no_shares_are_given_that_the_checker_has_not_passed(monkeypatch):
    half = (Level(Fraction(1, 2), (Pool((0,), {0: 10}),)),)
    monkeypatch.setattr(rounding, "fair_levels", lambda *_: half)
    with pytest.raises(WrongAnswer, match="could be larger"):
        solve(Problem.from_arrays([[1]], [8], [10], ["<="], shortage="share"))
