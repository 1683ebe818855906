from collections import Counter

import pytest

from tests.random_problems import random_problem
from tmtp_desktop import Problem, solve
from tmtp_desktop.analysis.replay import Replay
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.step import Phase, Step, crossings


def everything(replay, done):
    return replay.amounts(done, *map(range, replay.problem.shape))


def added_up(steps):
    units = Counter()
    for step in steps:
        for source, destination, sign in crossings(step.path):
            units[source, destination] += sign * step.units
    return dict(+units)


def allocation(source, destination, units):
    return Step(Phase.START, 1, units, (~destination, source), units, 1)


@pytest.mark.parametrize("seed", range(30))
def test_a_jump_in_any_direction_gives_the_sum_of_the_steps_before(seed):
    problem = random_problem(seed, capacities=seed % 2, vehicles=seed % 3 == 0)
    steps = solve(problem, "plan").steps
    replay = Replay(problem, steps)
    for done in (len(steps) // 2, 0, len(steps), len(steps) // 3):
        expected = added_up(steps[:done])
        assert everything(replay, done) == expected
        for side in Side:
            assert replay.totals(done, side).tolist() == [
                sum(units for route, units in expected.items() if route[side] == line)
                for line in range(problem.shape[side])
            ]


def test_only_the_routes_between_the_lines_asked_for_are_given():
    problem = Problem.from_arrays([[1, 1], [1, 1]], [3, 4], [5, 2])
    replay = Replay(problem, [allocation(0, 0, 1), allocation(0, 1, 2), allocation(1, 0, 4)])
    assert replay.amounts(3, [1, 0], [0]) == {(0, 0): 1, (1, 0): 4}


def test_a_trace_can_grow_between_questions():
    replay = Replay(Problem.from_arrays([[1]], [1000], [1000]))
    for count in range(1, 601):
        replay.append(allocation(0, 0, 1))
        if count % 250 == 1:
            assert everything(replay, count) == {(0, 0): count}
    assert everything(replay, 600) == {(0, 0): 600}
    assert everything(replay, 7) == {(0, 0): 7}


def test_sums_beyond_the_precision_of_a_float_stay_exact():
    problem = Problem.from_arrays([[1]], [1], [1])
    replay = Replay(problem, [allocation(0, 0, 2**53), allocation(0, 0, 1)])
    assert replay.totals(2, Side.SOURCES).tolist() == [2**53 + 1]


@pytest.mark.parametrize("done", [-1, 2])
def test_a_point_outside_the_trace_is_refused(done):
    replay = Replay(Problem.from_arrays([[1]], [1], [1]), [allocation(0, 0, 1)])
    with pytest.raises(IndexError, match=f"after {done} of 1"):
        everything(replay, done)
