import math

import highspy
import numpy as np
import pytest
from scipy.optimize import linprog

from tmtp_desktop.solver.shuttle import highs
from tmtp_desktop.solver.shuttle.highs import Program


def covering(seed):
    """A random program, and its least objective by SciPy."""
    random = np.random.default_rng(seed)
    table = random.integers(0, 9, (8, 40)) * (random.random((8, 40)) < 0.3)
    costs, needs = random.integers(1, 20, 40), random.integers(5, 30, 8)
    program = Program()
    columns = [program.column(3) for _ in costs]
    program.minimise(list(zip(columns, costs, strict=True)))
    for row, need in zip(table, needs, strict=True):
        program.row([(k, row[k]) for k in columns if row[k]], least=need)
    return program, linprog(costs, -table, -needs, bounds=(0, 3)).fun


@pytest.mark.parametrize("held_back", [0, 15, 39])
@pytest.mark.parametrize("seed", range(4))
def test_columns_that_are_held_back_change_no_bound(seed, held_back, monkeypatch):
    monkeypatch.setattr(highs, "_MOST_COLUMNS_BROUGHT_IN", 2)
    program, least = covering(seed)
    program.hold_back(range(held_back))
    outcome = program.solve(60, None)
    assert outcome.is_settled
    assert outcome.bound == pytest.approx(least)


def test_a_whole_program_can_be_impossible_where_a_linear_one_is_not():
    def half(*, whole):
        program = Program()
        program.row([(program.column(1, whole=whole), 2)], 1, 1)
        return program.solve(60, None)

    assert half(whole=False).values.tolist() == [0.5]
    assert half(whole=True) == (math.inf, None, True)


def knapsack(*, whole):
    """It has solutions, such as taking everything, and is too large to settle in no time."""
    random, program = np.random.default_rng(0), Program()
    columns = [program.column(1, whole=whole) for _ in range(200)]
    program.minimise(list(zip(columns, random.integers(50, 99, 200), strict=True)))
    for row in random.integers(0, 99, (30, 200)):
        program.row(list(zip(columns, row, strict=True)), least=row.sum() // 2)
    return program


@pytest.mark.parametrize("whole", [False, True])
def test_running_out_of_time_proves_nothing(whole):
    outcome = knapsack(whole=whole).solve(0, None)
    assert (outcome.is_settled, outcome.bound < 200 * 99) == (False, True)


def test_the_bound_is_the_proven_one_and_not_the_best_solutions_value(monkeypatch):
    run = highspy.Highs.run

    def content_with_any(self):
        self.setOptionValue("mip_abs_gap", 1e6)
        return run(self)

    monkeypatch.setattr(highspy.Highs, "run", content_with_any)
    monkeypatch.setattr(highs, "_SECONDS_IN_PROCESS", 60)
    program = knapsack(whole=True)
    outcome = program.solve(60, None)
    assert outcome.bound < outcome.values @ program._arrays().costs - 1
