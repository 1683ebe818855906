"""Agarwal and Sharma's worked example, table by table."""

import numpy as np
import pytest

from tests.random_problems import CASES
from tmtp_desktop import Problem, load, solve


@pytest.fixture(scope="module")
def solution():
    return solve(load(CASES / "paper.tmtp"))


def plan_after(solution, count):
    plan = np.zeros(solution.problem.shape)
    for step in solution.steps[:count]:
        for source, destination, change in step.cells:
            plan[source, destination] += change
    return plan.tolist(), solution.steps[count - 1].time, solution.steps[count - 1].load


def test_the_first_reduction_and_its_penalties_are_tables_5_2_and_5_3(solution):
    table = solution.steps[0].reduction
    assert table.entries.tolist() == [[0, 0, 2, 0, 3], [1, 2, 3, 0, 0], [1, 2, 0, 5, 0]]
    assert table.source_penalties.tolist() == [2, 1, 1]
    assert table.destination_penalties.tolist() == [1, 2, 2, 5, 3]
    assert solution.steps[0].cells == ((1, 3, 80),)


def test_the_second_reduction_is_table_5_4(solution):
    table = solution.steps[1].reduction
    assert table.destinations == (0, 1, 2, 4)
    assert table.entries.tolist() == [[0, 0, 2, 3], [1, 2, 3, 0], [1, 2, 0, 0]]
    assert table.destination_penalties.tolist() == [1, 2, 2, 3]
    assert solution.steps[1].cells == ((1, 4, 40),)


def test_the_start_ends_at_table_5_5(solution):
    plan = [[0, 0, 0, 0, 0], [0, 40, 0, 80, 40], [40, 0, 60, 0, 40]]
    assert plan_after(solution, 6) == (plan, 11, 40)


def test_a_loop_with_two_arms_gives_table_5_7(solution):
    plan = [[0, 0, 0, 0, 0], [40, 40, 0, 80, 40], [0, 0, 60, 0, 80]]
    assert plan_after(solution, 7) == (plan, 9, 120)


def test_a_loop_with_one_arm_gives_table_5_8(solution):
    plan = [[40, 0, 0, 0, 0], [0, 40, 0, 80, 40], [0, 0, 60, 0, 80]]
    assert plan_after(solution, 8) == (plan, 9, 80)


def test_refine_drops_the_needless_shipment_and_o3_is_the_proof(solution):
    answer = solution.to_dict(trace=True)
    assert [step["phase"] for step in answer["steps"][6:]] == ["improve", "improve", "refine"]
    assert (answer["time"], answer["load"], answer["total"]) == (9, 80, 2320)
    assert answer["proof"] == {
        "side": "sources",
        "members": ["O3"],
        "required": 140,
        "possible": 60,
    }


def test_the_same_rules_hold_when_the_example_is_scaled(solution):
    problem = solution.problem
    scaled = Problem.from_arrays(
        problem.times / 10 + 3,
        problem.sources.amounts / 1000,
        problem.destinations.amounts / 1000,
        problem.sources.relations,
        problem.destinations.relations,
    )
    assert [step.path for step in solve(scaled).steps] == [step.path for step in solution.steps]
