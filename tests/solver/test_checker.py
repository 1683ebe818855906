"""Each test spoils a right answer in one way."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from tests.random_problems import CASES
from tests.solver.answers import claiming
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.model.edits import SetCells, SetLines
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.checker import WrongAnswer, check
from tmtp_desktop.solver.claims import Certificate, Proof, no_plan
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.proof.groups import Group


def solved(name="paper", **options):
    return solve(load(CASES / f"{name}.tmtp"), **options)


def rejected(solution, complaint, **changes):
    with pytest.raises(WrongAnswer, match=complaint):
        check(replace(solution, **changes))


def with_first_shipment(solution, **changes):
    return (solution.shipments[0]._replace(**changes), *solution.shipments[1:])


@pytest.mark.parametrize(
    ("criterion", "changes", "complaint"),
    [
        ("time", {"value": Fraction(8)}, "is late"),
        ("time", {"value": Fraction(10)}, "Nothing arrives"),
        ("load", {"value": 40}, "load is not"),
        ("total", {"value": 2319}, "total is not"),
        ("time", {"evidence": None}, "no proof"),
    ],
)
def test_a_wrong_claim_is_rejected(criterion, changes, complaint):
    rejected(claiming(solved(), criterion, **changes), complaint)


def with_prices(solution, certificate):
    return claiming(claiming(solution, "load", evidence=certificate), "total", evidence=certificate)


def test_a_missed_deadline_missing_prices_and_a_false_no_plan_are_rejected():
    solution = solved()
    rejected(solution, "misses its deadline", deadline=Fraction(8))
    rejected(with_prices(solution, None), "no prices")
    rejected(solution, "not short", claims=no_plan(solution.proof), shipments=())
    rejected(solution, "no proof", claims=no_plan(None), shipments=())


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"amount": 39}, "breaks its limit"),
        ({"amount": 0}, "not positive"),
        ({"time": 7}, "arrival"),
    ],
)
def test_a_wrong_shipment_is_rejected(changes, complaint):
    solution = solved()
    rejected(solution, complaint, shipments=with_first_shipment(solution, **changes))


def test_a_repeated_shipment_is_rejected():
    solution = solved()
    rejected(solution, "repeat", shipments=solution.shipments[:1] + solution.shipments)


def test_steps_that_miss_the_plan_or_go_below_zero_are_rejected():
    solution = solved()
    rejected(solution, "do not add up", steps=solution.steps[:-1])
    rejected(solution, "negative", steps=solution.steps[::-1])


def test_a_group_that_can_finish_or_is_misreported_is_no_proof():
    solution = solved()
    rejected(
        claiming(solution, "time", evidence=solution.proof._replace(members=(1,))), "not short"
    )
    rejected(claiming(solution, "time", evidence=solution.proof._replace(possible=59)), "figures")


@pytest.mark.parametrize(
    ("name", "edit", "complaint"),
    [
        ("paper", SetCells(Table.TIMES, [0], [0], None), "too much"),
        ("paper", SetCells(Table.TIMES, [2], [4], 9.5), "is late"),
        ("paper", SetCells(Table.TIMES, [2], [1], 1), "not short"),
        ("paper", SetCells(Table.TIMES, [1], [0], 1), "could carry more"),
        ("paper", SetLines(Side.DESTINATIONS, [0], relations=["<="]), "could move less"),
        ("route_capacities", SetCells(Table.CAPACITIES, [2], [4], 49), "too much"),
        ("vehicle_loads", SetLines(Side.SOURCES, [2], fields={VEHICLE_LOAD: [19]}), "is late"),
    ],
)
def test_the_answer_to_a_slightly_different_problem_is_rejected(name, edit, complaint):
    solution = solved(name)
    rejected(solution, complaint, problem=edit.apply(solution.problem)[0])


def test_a_cheaper_plan_with_a_larger_load_is_rejected():
    best, cheapest = solved(), solved(deadline=9)
    assert cheapest.load > best.load
    as_best = with_prices(claiming(cheapest, "time", evidence=best.proof), best.certificate)
    rejected(as_best, "could", deadline=None)


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize(("relation", "amount"), [("<=", 4), ("=", 4), ("=", 6), (">=", 6)])
def test_a_plan_outside_either_limit_of_a_line_is_rejected(side, relation, amount):
    solution = solve(Problem.from_arrays([[1]], [5], [5]))
    other, _ = SetLines(side, [0], relations=[relation], amounts=[amount]).apply(solution.problem)
    rejected(solution, "breaks its limit", problem=other)


def test_a_group_that_can_move_just_what_it_must_is_no_proof():
    problem = Problem.from_arrays([[1]], [5], [5])
    claim = Solution(problem, no_plan(Proof(Side.DESTINATIONS, (0,), 5, 5)))
    rejected(claim, "not short")


def test_prices_that_leave_a_gain_on_a_line_or_a_used_route_are_rejected():
    solution = solve(Problem.from_arrays([[1]], [9], [5], ["<="]), deadline=1)
    scale = solution.certificate.cost_scale
    for supply, demand, complaint in [(-1, 2, "move more"), (0, 0, "carry less")]:
        prices = np.array([supply * scale]), np.array([demand * scale])
        rejected(with_prices(solution, Certificate(None, prices, scale)), complaint)


def test_a_fastest_plan_needs_prices_for_its_load():
    solution = solved()
    rejected(with_prices(solution, solution.certificate._replace(load_prices=None)), "load has no")


@pytest.mark.parametrize("start", ["paper", "quick", "plan", "previous"])
@pytest.mark.parametrize("deadline", [None, 50])
def test_no_start_gives_an_answer_that_the_checker_has_not_passed(monkeypatch, start, deadline):
    times = np.arange(31 * 31).reshape(31, 31) % 17
    problem = Problem.from_arrays(times, [1] * 31, [1] * 31, plan=np.eye(31))
    options = {"previous": solve(problem)} if start == "previous" else {"start": start}
    monkeypatch.setattr(Plan, "total", lambda _: Fraction(10**6))
    with pytest.raises(WrongAnswer, match="total is not"):
        solve(problem, deadline=deadline, **options)


def test_a_claim_that_no_plan_exists_is_checked_too(monkeypatch):
    monkeypatch.setattr(Group, "possible", lambda *_: 3)
    with pytest.raises(WrongAnswer, match="figures"):
        solve(Problem.from_arrays([[1]], [4], [5]))
