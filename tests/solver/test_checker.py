"""Each test spoils a right answer in one way."""

from dataclasses import replace
from fractions import Fraction

import pytest

from tests.random_problems import CASES
from tmtp_desktop import load, solve
from tmtp_desktop.model.edits import SetCells, SetLines
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Table
from tmtp_desktop.solver.checker import WrongAnswer, check
from tmtp_desktop.solver.solution import Status


def solved(name="paper", **options):
    return solve(load(CASES / f"{name}.tmtp"), **options)


def rejected(solution, complaint, **changes):
    with pytest.raises(WrongAnswer, match=complaint):
        check(replace(solution, **changes))


def with_first_shipment(solution, **changes):
    return (solution.shipments[0]._replace(**changes), *solution.shipments[1:])


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"exact_time": Fraction(8)}, "is late"),
        ({"exact_time": Fraction(10)}, "Nothing arrives"),
        ({"load": 40}, "load is not"),
        ({"total": 2319}, "total is not"),
        ({"proof": None}, "no proof"),
        ({"certificate": None}, "no prices"),
        ({"deadline": Fraction(8)}, "misses its deadline"),
        ({"status": Status.INFEASIBLE}, "not short"),
    ],
)
def test_a_wrong_figure_is_rejected(changes, complaint):
    rejected(solved(), complaint, **changes)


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


def test_a_group_that_copes_or_is_misreported_is_no_proof():
    solution = solved()
    rejected(solution, "not short", proof=solution.proof._replace(members=(1,)))
    rejected(solution, "figures", proof=solution.proof._replace(possible=59))


@pytest.mark.parametrize(
    ("name", "edit", "complaint"),
    [
        ("paper", SetCells(Table.TIMES, [0], [0], None), "too much"),
        ("paper", SetCells(Table.TIMES, [2], [4], 9.5), "is late"),
        ("paper", SetCells(Table.TIMES, [2], [1], 1), "not short"),
        ("paper", SetCells(Table.TIMES, [1], [0], 1), "could carry more"),
        ("paper", SetLines(Side.DESTINATIONS, [0], relations=["<="]), "could move less"),
        ("route_capacities", SetCells(Table.CAPACITIES, [2], [4], 49), "too much"),
        ("vehicle_loads", SetLines(Side.SOURCES, [2], vehicle_loads=[19]), "is late"),
    ],
)
def test_the_answer_to_a_slightly_different_problem_is_rejected(name, edit, complaint):
    solution = solved(name)
    rejected(solution, complaint, problem=edit.apply(solution.problem)[0])


def test_a_cheaper_plan_with_a_larger_load_is_rejected():
    best, cheapest = solved(), solved(deadline=9)
    assert cheapest.load > best.load
    rejected(cheapest, "could", deadline=None, proof=best.proof, certificate=best.certificate)
