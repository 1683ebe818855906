import pytest

from tests import oracle
from tests.random_problems import random_problem
from tmtp_desktop import solve
from tmtp_desktop.analysis.advice.due_times import later_due_times, without_due_times
from tmtp_desktop.analysis.changes import changed


def only_due_times_stand_in_the_way(count):
    problems = (
        random_problem(seed, due=True, ready=True, vehicles=seed % 2, turnaround=True)
        for seed in range(1000)
    )
    found = (each for each in problems if solve(each).time is None)
    found = (each for each in found if solve(without_due_times(each)).time is not None)
    return [next(found) for _ in range(count)]


def test_linear_programming_finds_a_plan_with_the_new_due_times_and_none_with_any_sooner():
    for problem in only_due_times_stand_in_the_way(20):
        moves = later_due_times(solve(problem), None)
        assert oracle.least_total(changed(problem, moves)) is not None
        for move in moves:
            sooner = [*moves, move._replace(new=move.new - 0.001)]
            assert oracle.least_total(changed(problem, sooner)) is None


@pytest.mark.parametrize("seed", range(15))
def test_none_are_given_where_there_is_a_plan_or_no_later_one_would_do(seed):
    problem = random_problem(seed, due=True)
    would_do = oracle.least_total(problem) is None
    would_do &= oracle.least_total(without_due_times(problem)) is not None
    assert bool(later_due_times(solve(problem), None)) == would_do
