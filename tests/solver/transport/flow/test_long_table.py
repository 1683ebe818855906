"""Long tables, against linear programming and against one flow on every route."""

import numpy as np
import pytest

from tests import oracle
from tests.random_problems import random_problem
from tmtp_desktop import Problem, solve
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.transport.flow import weights
from tmtp_desktop.solver.transport.flow.long import flow, rounds
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.proof.lower_bound import LowerBound

KINDS = [
    {},
    {"costs": True, "ranges": True},
    {"ready": True, "due": True},
    {"capacities": True, "vehicles": True},
]


@pytest.fixture
def every_table_is_long(monkeypatch):
    """And each round lists so few moves that even a small table needs shortcuts."""
    monkeypatch.setattr(flow, "_FEWEST_PLACES", 2)
    monkeypatch.setattr(flow, "_FEWEST_PLACES_PER_DEPOT", 0)
    monkeypatch.setattr(rounds, "_MOVES_PER_DEPOT", 0.3)


def figures(solution):
    load = solution.load if solution.deadline is None else "not minimised"
    return solution.status, solution.time, load, solution.total


def towns(seed, *, mixed=False, turned=False, unit=1, limit=None):
    """8 depots and 1,200 places around four towns. A large `unit` of time makes many ties."""
    random = np.random.default_rng(seed)
    centres = random.uniform(0, 600, (4, 2))
    depots, places = (
        (centres[random.integers(4, size=count)] + random.normal(0, 25, (count, 2))) @ [1, 1j]
        for count in (8, 1200)
    )
    times = np.rint(60 * np.abs(depots[:, None] - places) / unit)
    demand = random.integers(10, 100, 1200)
    amounts = random.multinomial(demand.sum(), [1 / 8] * 8), demand
    relations = [
        random.choice(["<=", "=", ">="] if mixed else ["="], len(each)).tolist() for each in amounts
    ]
    if turned:
        times, amounts, relations = times.T, amounts[::-1], relations[::-1]
    capacities = limit and np.full(times.shape, limit)
    return Problem.from_arrays(times, *amounts, *relations, capacities=capacities)


@pytest.mark.usefixtures("every_table_is_long")
@pytest.mark.parametrize("kind", KINDS)
def test_small_tables_agree_with_linear_programming(kind):
    for seed in range(12):
        problem = random_problem(seed, most_lines=7, **kind)
        solution, best = solve(problem, "quick"), oracle.best(problem)
        found = solution.time, solution.load, solution.total
        assert (found == pytest.approx(best)) if best else solution.status == "infeasible", seed


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    "kind", [{}, {"mixed": True}, {"unit": 3600}, {"unit": 1e9}, {"mixed": True, "limit": 40}]
)
def test_towns_get_the_answer_of_one_whole_flow(kind, turned, monkeypatch):
    problems = [towns(seed, turned=turned, **kind) for seed in range(2)]

    def answers():
        return [figures(solve(each, deadline=by)) for each in problems for by in (None, 20_000)]

    found = answers()
    monkeypatch.setattr(flow, "_FEWEST_PLACES", np.inf)
    assert found == answers()


@pytest.mark.usefixtures("every_table_is_long")
def test_prices_that_no_slack_ties_to_zero_still_prove_the_load():
    problem = Problem.from_arrays([[np.nan, 3, 5]], [14], [0, 6, 8])
    assert figures(solve(problem, "quick")) == ("optimal", 5, 8, 6 * 3 + 8 * 5)


def test_costs_too_large_for_one_flow_take_two_and_give_the_same_answer(monkeypatch):
    problem = towns(1, mixed=True, unit=60)
    expected = figures(solve(problem))
    monkeypatch.setattr(weights, "LARGEST_PATH_COST", 0)
    assert figures(solve(problem)) == expected


def test_prices_lead_to_the_least_time_with_no_loop_and_the_proof_names_depots():
    solution = solve(problem := towns(3))
    assert LowerBound(Instance.of(problem)).time < solution.time == solve(problem, "paper").time
    assert {step.phase for step in solution.steps} == {"start"}
    assert solution.proof.side is Side.SOURCES


def test_places_cut_off_from_enough_stock_are_all_named():
    times = np.full((3, 900), 5.0)
    times[2, :600] = np.nan
    problem = Problem.from_arrays(times, [100, 100, 2000], [1] * 900, ["<="] * 3)
    proof = solve(problem).proof
    assert (proof.members, proof.required, proof.possible) == (tuple(range(600)), 600, 200)
