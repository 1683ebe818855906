import numpy as np
import pytest

from tmtp_desktop import Problem, Stopped, solve, worker
from tmtp_desktop.solver.transport.flow import graph

PROBLEM = Problem.from_arrays([[1, 4], [2, 9]], [5, 5], [4, 6])


def test_a_problem_of_everyday_size_never_starts_the_worker(monkeypatch):
    monkeypatch.delattr(worker, "call")
    times = np.random.default_rng(0).integers(1, 1000, (20, 400))
    assert solve(Problem.from_arrays(times, [20] * 20, [1] * 400)).status == "optimal"


def test_a_large_flow_is_solved_in_the_worker(monkeypatch):
    monkeypatch.setattr(graph, "_MOST_WORK_IN_PROCESS", 0)
    monkeypatch.setattr(graph, "_by_library", None)  # the worker has its own
    answer = solve(PROBLEM, "quick").to_dict()
    assert (answer["time"], answer["load"], answer["total"]) == (9, 1, 5 * 4 + 4 * 2 + 9)


def test_stop_reaches_a_flow_in_the_worker(monkeypatch):
    monkeypatch.setattr(graph, "_MOST_WORK_IN_PROCESS", 0)
    worker.close()
    with pytest.raises(Stopped):
        solve(PROBLEM, "quick", should_stop=worker._turn.locked)
