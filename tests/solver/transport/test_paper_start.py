"""The start keeps its table up to date piecemeal. Here it is held against a slow, plain one."""

import math
from functools import cache
from itertools import product

import numpy as np
import pytest

from tests.random_problems import random_problem
from tmtp_desktop import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.step import MOST_REDUCED_LINES, Tie, TieRule
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.plan import Plan
from tmtp_desktop.solver.transport.start.paper import paper_start

TENTHS = 10  # the problems have one decimal at most


def tenths(values):
    return np.rint(np.asarray(values) * TENTHS)


def least(table, axis):
    return np.nan_to_num(np.fmin.reduce(table, axis=axis))


def choice_among(table, penalties, owed, at_least_sources):
    """The cell, the deciding side and the tie, by the rules in docs/method.md."""
    is_zero = table == 0
    zero_counts = is_zero.sum(axis=1), is_zero.sum(axis=0)
    ranks = {}
    for cell in map(tuple, np.argwhere(is_zero).tolist()):
        if owed_lines := sum(owed[side][cell[side]] for side in Side):
            lines = [(penalties[s][cell[s]], zero_counts[s][cell[s]] == 1) for s in Side]
            rank = (*max(lines), owed_lines, at_least_sources[cell[0]], (-cell[0], -cell[1]))
            ranks[cell] = rank, Side(lines.index(max(lines)))
    if not ranks:
        return None
    best, tie = max(ranks, key=ranks.get), None
    for place, rule in enumerate(TieRule, start=1):
        put_out = [
            cell
            for cell, (rank, _) in ranks.items()
            if rank[:place] == ranks[best][0][:place] and rank[place] != ranks[best][0][place]
        ]
        if put_out:
            tie = Tie(rule, min(put_out))
    return best, ranks[best][1], tie


def plain_start(problem):
    """Reduce the whole table in each round. Give what each round saw and did, in tenths."""
    sides = problem.sources, problem.destinations
    owed, room = [tenths(each.lower) for each in sides], [tenths(each.upper) for each in sides]
    at_least = [np.isinf(each) for each in room]
    capacities = np.nan if problem.capacities is None else problem.capacities
    free = np.full(problem.shape, tenths(capacities))
    free[np.isnan(free)] = math.inf
    for reopened in False, True:
        table = tenths(problem.times)
        while True:
            is_open = [room[0] > 0, (room[1] > 0) & (~at_least[1] | (owed[1] > 0) | reopened)]
            table[~np.outer(*is_open) | (free == 0)] = np.nan
            table -= (from_rows := least(table, 1))[:, None]
            table -= (from_columns := least(table, 0))
            penalties = [least(np.where(table > 0, table, np.nan), axis) for axis in (1, 0)]
            is_owed = [(each > 0).tolist() for each in owed]
            if (choice := choice_among(table, penalties, is_owed, at_least[0])) is None:
                break
            cell = choice[0]
            remainders = [(owed if is_owed[s][cell[s]] else room)[s][cell[s]] for s in Side]
            amount = min(free[cell], *remainders)
            yield (*choice, amount), is_open, table.copy(), penalties, (from_rows, from_columns)
            free[cell] -= amount
            for left, side in product((owed, room), Side):
                left[side][cell[side]] -= amount
        if is_open[1].any():
            return


def long_problem(seed):
    """Three to five depots for 70 places, either way round, with few distinct times."""
    random = np.random.default_rng(seed)
    depots, places = random.integers(3, 6), 70
    times = random.integers(1, random.choice([4, 12, 60]), (depots, places)).astype(float)
    times[random.random(times.shape) < 0.1] = np.nan
    amounts = [random.integers(40, 120, depots), random.integers(1, 9, places)]
    relations = [random.choice(["<=", "=", ">="], count).tolist() for count in times.shape]
    if seed % 2:
        return Problem.from_arrays(times.T, *amounts[::-1], *relations[::-1])
    return Problem.from_arrays(times, *amounts, *relations)


KINDS = {
    "plain": lambda seed: random_problem(seed, most_lines=7),
    "limits": lambda seed: random_problem(seed, most_lines=7, capacities=True, ranges=True),
    "wide": lambda seed: random_problem(seed, most_lines=24, capacities=seed % 2),
    "long": long_problem,
}
SEEDS = {"plain": 120, "limits": 120, "wide": 20, "long": 12}
each_kind = pytest.mark.parametrize("kind", KINDS)


@cache
def rounds_of(kind):
    """Each step with the plain start's round. All are made first, as for a replay."""
    rounds = []
    for problem in map(KINDS[kind], range(SEEDS[kind])):
        steps = list(paper_start(Plan(Instance.of(problem))))
        rounds += zip(steps, plain_start(problem), strict=True)
    return rounds


@each_kind
def test_choices_and_ties_follow_the_documented_rules(kind):
    for step, (expected, *_) in rounds_of(kind):
        shown = step.reduction
        assert (step.cells[0][:2], shown.deciding, shown.tie, tenths(step.theta)) == expected


@each_kind
def test_each_round_shows_the_open_lines_of_the_reduced_table(kind):
    for step, (_, is_open, table, penalties, subtracted) in rounds_of(kind):
        shown = step.reduction
        lines = shown.sources, shown.destinations
        assert np.array_equal(shown.entries, table[np.ix_(*lines)] / TENTHS, equal_nan=True)
        for side, own in enumerate((shown.source_penalties, shown.destination_penalties)):
            open_lines, indexes = np.flatnonzero(is_open[side]), list(lines[side])
            assert step.cells[0][side] in indexes
            assert len(indexes) == min(len(open_lines), MOST_REDUCED_LINES)
            assert indexes == [line for line in open_lines if indexes[0] <= line <= indexes[-1]]
            assert np.array_equal(own, penalties[side][indexes] / TENTHS)
            assert np.array_equal(shown.subtracted[side], subtracted[side][indexes] / TENTHS)


@each_kind
def test_the_problems_call_on_every_rule(kind):
    ties = [tie for _, ((_, _, tie, _), *_) in rounds_of(kind)]
    assert {tie and tie.rule for tie in ties} == {None, *TieRule}
