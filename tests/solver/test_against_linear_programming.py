"""Random problems, judged through the public JSON alone."""

import math
from collections import Counter

import pytest

from tests import oracle
from tests.oracle import decimal
from tests.random_problems import random_problem
from tmtp_desktop import solve

STARTS = ("paper", "quick", "plan")
KINDS = {
    "plain": {},
    "costs": {"costs": True},
    "capacities": {"capacities": True},
    "vehicles": {"vehicles": True},
    "everything": {"costs": True, "capacities": True, "vehicles": True},
    "ranges": {"ranges": True},
    "ready": {"ready": True},
    "turnaround": {"vehicles": True, "turnaround": True},
    "due": {"due": True},
    "every limit": dict.fromkeys(
        ["capacities", "vehicles", "ranges", "ready", "turnaround", "due"], True
    ),
}
each_kind = pytest.mark.parametrize("kind", KINDS)


def route_of(problem, entry):
    return (
        problem.sources.names.index(entry["source"]),
        problem.destinations.names.index(entry["destination"]),
    )


def measures(problem, plan):
    """The time and the load of a plan, trip by trip."""
    arriving = Counter()
    for (source, destination), amount in plan.items():
        vehicle, trip = problem.sources.vehicle_loads[source], 1
        while amount > 0:
            carried = amount if math.isnan(vehicle) else min(amount, decimal(vehicle))
            arriving[oracle.arrival(problem, source, destination, trip)] += carried
            amount, trip = amount - carried, trip + 1
    return max(arriving.items(), default=(0, 0))


def assert_plan_holds(problem, answer):
    plan = {route_of(problem, each): decimal(each["amount"]) for each in answer["shipments"]}
    assert all(0 < amount <= oracle.carry(problem, *route) for route, amount in plan.items())
    for side, lines in enumerate((problem.sources, problem.destinations)):
        for line, (least, most) in enumerate(oracle.bounds(lines)):
            assert least <= sum(plan[route] for route in plan if route[side] == line) <= most
    assert measures(problem, plan) == (decimal(answer["time"]), decimal(answer["load"]))

    replayed = Counter()
    for step in answer["steps"]:
        routes = [route_of(problem, cell) for cell in step["cells"]]
        assert len(set(routes)) == len(routes) > 0
        for route, cell in zip(routes, step["cells"], strict=True):
            replayed[route] += decimal(cell["change"])
            assert cell["change"] != 0
            assert replayed[route] >= 0
        assert measures(problem, replayed) == (decimal(step["time"]), decimal(step["load"]))
    assert +replayed == plan
    phases = [step["phase"] for step in answer["steps"]]
    assert phases == sorted(phases, key=["start", "repair", "improve", "refine"].index)


def assert_proof_holds(problem, proof, time, before):
    own, other = problem.sources, problem.destinations
    turn = 1 if proof["side"] == "sources" else -1
    own, other = (own, other)[::turn]
    members = [own.names.index(name) for name in proof["members"]]
    required = sum(oracle.bounds(own)[member][0] for member in members)
    possible = sum(
        min(
            most,
            sum(oracle.carry(problem, *(each, line)[::turn], time, before) for each in members),
        )
        for line, (_, most) in enumerate(oracle.bounds(other))
    )
    assert (decimal(proof["required"]), decimal(proof["possible"])) == (required, possible)
    assert possible < required


def assert_every_start_is_best(problem):
    best = oracle.best(problem)
    for start in STARTS:
        answer = solve(problem, start).to_dict(trace=True)
        if best is None:
            assert answer["status"] == "infeasible"
            assert_proof_holds(problem, answer["proof"], None, before=False)
            continue
        assert decimal(answer["time"]) == best[0]
        assert (answer["load"], answer["total"]) == pytest.approx(best[1:], abs=1e-6)
        assert_plan_holds(problem, answer)
        if answer["shipments"]:
            assert_proof_holds(problem, answer["proof"], best[0], before=True)
        else:
            assert answer["proof"] is None
        loops = answer["steps"]
        ranks = [(step["time"], step["load"]) for step in loops if step["phase"] == "improve"]
        assert ranks == sorted(ranks, reverse=True)


@each_kind
@pytest.mark.parametrize("seed", range(16))
def test_every_start_gives_the_best_plan_with_its_proof(kind, seed):
    assert_every_start_is_best(random_problem([seed, list(KINDS).index(kind)], **KINDS[kind]))


AS_IF = {
    "millions of routes": {
        "flow.shortlist._MOST_ARCS_AT_ONCE": 0,
        "flow.shortlist._MOST_ARCS_PER_LINE_AT_ONCE": 0,
        "flow.shortlist._ARCS_PER_LINE": 1,
        "flow.shortlist._ARCS_PER_BLOCK": 4,
    },
    "costs too large to weigh": {"flow.weights.LARGEST_PATH_COST": 0},
    "long and thin": {"flow.min_cost._THIN": 0},
}


@pytest.mark.parametrize("table", AS_IF)
@each_kind
@pytest.mark.parametrize("seed", range(3))
def test_the_ways_of_large_tables_give_the_same_answers(monkeypatch, table, kind, seed):
    monkeypatch.setattr("tmtp_desktop.model.arrays._CELLS_PER_CHUNK", 10)
    for name, value in AS_IF[table].items():
        monkeypatch.setattr(f"tmtp_desktop.solver.transport.{name}", value)
    seeds = [seed, list(KINDS).index(kind), 2]
    assert_every_start_is_best(random_problem(seeds, **KINDS[kind], most_lines=12))


@each_kind
@pytest.mark.parametrize("seed", range(8))
def test_a_deadline_gives_the_least_total_and_then_the_least_time(kind, seed):
    problem = random_problem([seed, list(KINDS).index(kind), 1], **KINDS[kind])
    times = oracle.arrival_times(problem)
    deadline = times[(len(times) - 1) * (seed % 4 + 1) // 4]
    total = oracle.least_total(problem, deadline)
    time = None if total is None else oracle.least_time(problem, total)
    for start in STARTS:
        answer = solve(problem, start, float(deadline)).to_dict(trace=True)
        if total is None:
            assert answer["status"] == "infeasible"
            assert_proof_holds(problem, answer["proof"], deadline, before=False)
        else:
            assert answer["total"] == pytest.approx(total, abs=1e-6)
            assert decimal(answer["time"]) == time
            assert answer["proof"] is None
            assert_plan_holds(problem, answer)
