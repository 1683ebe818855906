from collections import Counter

import numpy as np
import pytest
from scipy.optimize import linprog

from tests import oracle
from tests.oracle import decimal
from tests.random_problems import CASES, random_problem
from tmtp_desktop import Problem, Stopped, load, solve
from tmtp_desktop.analysis.advice.shortfall import most_deliverable
from tmtp_desktop.model import limits
from tmtp_desktop.model.side import Side


def most_met(problem, side, deadline):
    """By linear programming: how much of one side's lower bounds can be met."""
    m, n = problem.shape
    sums = np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))
    least = [float(low) for low, _ in oracle.bounds(problem.lines(side))]
    most = [min(float(high), sum(least)) for _, high in oracle.bounds(problem.lines(side.other))]
    bounds = np.c_[np.zeros(m * n), oracle.carry_table(problem, deadline)]
    rows = np.vstack([sums[side], sums[side.other]])
    return -linprog(-np.ones(m * n), rows, least + most, bounds=bounds).fun


@pytest.mark.parametrize("seed", range(80))
def test_it_meets_as_much_of_each_side_as_linear_programming_can(seed):
    later = dict.fromkeys(("ranges", "ready", "turnaround", "due"), seed >= 40)
    problem = random_problem(
        seed, costs=seed % 3 == 0, capacities=seed % 2, vehicles=seed % 5 < 2, **later
    )
    deadline = None if seed % 4 == 0 else seed % 7
    shipments = most_deliverable(solve(problem, deadline=deadline)).shipments
    for source, destination, amount, _, _ in shipments:
        assert 0 < decimal(amount) <= oracle.carry(problem, source, destination, deadline)
    for side in Side:
        totals, met = Counter(), 0
        for shipment in shipments:
            totals[shipment[side]] += decimal(shipment.amount)
        for line, (least, most) in enumerate(oracle.bounds(problem.lines(side))):
            assert totals[line] <= most
            met += min(totals[line], least)
        assert float(met) == pytest.approx(most_met(problem, side, deadline))


def test_it_says_who_is_left_short_and_is_the_fastest_such_plan():
    problem = Problem.from_arrays([[8, 2]], [10], [10, 10], ["<="], time_unit="h")
    delivery = most_deliverable(solve(problem))
    assert delivery.text == (
        "The destinations can receive at most 10 of the 20 required. "
        "In this plan, D1 gets nothing. The rest arrives within 2 h."
    )
    assert delivery.shipments == ((0, 1, 10, 2, 1),)


def test_unlimited_lines_get_nothing_needless():
    problem = Problem.from_arrays([[1, None]], [0], [4, 3], [">="], [">=", ">="])
    assert most_deliverable(solve(problem)).shipments == ((0, 0, 4, 1, 1),)


def test_with_no_routes_nothing_can_be_delivered():
    delivery = most_deliverable(solve(Problem.from_arrays([[None]], [1], [1])))
    assert (delivery.text, delivery.shipments) == ("Nothing that must move can be delivered.", ())


def test_a_table_at_the_size_limit_is_told_so(monkeypatch):
    problem = load(CASES / "totals_too_small.tmtp")
    monkeypatch.setattr(limits, "MAX_CELLS", problem.times.size)
    assert "too large" in most_deliverable(solve(problem)).text


def test_it_can_be_stopped():
    with pytest.raises(Stopped):
        most_deliverable(solve(load(CASES / "totals_too_small.tmtp")), lambda: True)


def test_what_a_source_cannot_send_is_left_over():
    delivery = most_deliverable(solve(Problem.from_arrays([[2]], [9], [4], ["="], ["<="])))
    assert "Left over in this plan: O1 (5)." in delivery.text


def test_a_due_time_that_cannot_be_met_gives_the_earliest_that_can():
    problem = Problem.from_arrays([[3, 4, 1]], [9], [1, 1, 1], ["<="], due=[2, 2, 2], time_unit="h")
    assert most_deliverable(solve(problem)).text.endswith(
        "The earliest due times that can be met are 3 h for D1 and 4 h for D2."
    )


def test_a_partial_plan_names_those_whose_demand_is_only_a_limit():
    problem = Problem.from_arrays([[1, None], [None, None]], [30, 5], [40, 50], None, ["<="] * 2)
    text = most_deliverable(solve(problem)).text
    assert "D2 gets nothing. D1 gets only part of the demand." in text
