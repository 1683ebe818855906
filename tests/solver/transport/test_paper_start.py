"""The start keeps its reduced table up to date piecemeal; it must match reducing it whole."""

import numpy as np
import pytest

from tests.random_problems import random_problem
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.start.paper import paper_start


def reduced(table):
    for axis in (1, 0):
        table = table - np.nan_to_num(np.fmin.reduce(table, axis=axis, keepdims=True))
    return table


def penalties(table, axis):
    return np.nan_to_num(np.fmin.reduce(np.where(table > 1e-9, table, np.nan), axis=axis))


@pytest.mark.parametrize("seed", range(60))
def test_each_round_reduces_what_the_last_one_left(seed):
    problem = random_problem(seed, most_lines=9)
    table, columns = problem.times.copy(), set(range(problem.shape[1]))
    for step in paper_start(Plan(Instance.of(problem))):
        shown = step.reduction
        if not columns >= set(shown.destinations):  # the at-least destinations have reopened
            table = problem.times.copy()
        columns, still_open = set(shown.destinations), np.ix_(shown.sources, shown.destinations)
        table[still_open] = expected = reduced(table[still_open])
        assert shown.entries == pytest.approx(expected, nan_ok=True)
        assert shown.source_penalties == pytest.approx(penalties(expected, 1))
        assert shown.destination_penalties == pytest.approx(penalties(expected, 0))
        assert table[step.cells[0][:2]] == pytest.approx(0)
