"""Small random problems, rich in ties, zeros and missing routes. A seed gives one problem."""

import json
from pathlib import Path

import numpy as np

from tmtp_desktop import Problem
from tmtp_desktop.model.edits import Batch, SetLines
from tmtp_desktop.model.fields import DUE, LEAST, READY, TURNAROUND, VEHICLE_LOAD

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


def random_problem(
    seed,
    *,
    costs=False,
    capacities=False,
    vehicles=False,
    most_lines=5,
    ranges=False,
    ready=False,
    turnaround=False,
    due=False,
):
    """Each has a plan of the planner's own, which usually breaks some limit."""
    random = np.random.default_rng(seed)
    shape = m, n = random.integers(1, most_lines + 1, size=2)
    time_divisor, amount_divisor = random.choice([1, 1, 10], size=2)

    def sometimes(values, share, otherwise=np.nan):
        return np.where(random.random(np.shape(values)) < share, values, otherwise)

    def amounts(low, high, size):
        return random.integers(low, high, size) / amount_divisor

    times = random.integers(random.choice([0, 1, 1]), random.choice([3, 8, 30]), shape)
    supply, demand = amounts(0, 20, m), amounts(0, 20, n)
    relations = random.choice(["<=", "=", ">="], m + n).tolist()
    if random.random() < 0.25:
        flows = sometimes(random.integers(0, 9, shape), 0.6, 0)
        supply, demand = flows.sum(axis=1) / amount_divisor, flows.sum(axis=0) / amount_divisor
        relations = ["="] * (m + n)
    problem = Problem.from_arrays(
        sometimes(times / time_divisor, random.choice([1, 1, 0.7])),
        supply,
        demand,
        relations[:m],
        relations[m:],
        costs=random.integers(0, 9, shape) / 2 if costs else None,
        capacities=sometimes(amounts(0, 12, shape), 0.5) if capacities else None,
        vehicle_loads=sometimes(amounts(2, 9, m), 0.7) if vehicles else None,
        plan=sometimes(amounts(0, 15, shape), 0.4, 0),
    )
    edits = []
    for lines in (problem.sources, problem.destinations) if ranges else ():
        chosen = np.flatnonzero(random.random(len(lines)) < 0.5)
        least = np.floor(lines.amounts[chosen] * random.random(len(chosen)))
        between = ["between"] * len(chosen)
        edits.append(SetLines(lines.side, chosen, relations=between, fields={LEAST: least}))
    longest = int(times.max()) + 1
    has_load = np.where(np.isnan(problem.sources[VEHICLE_LOAD]), np.nan, 1)
    for wanted, field, values in (
        (ready, READY, random.integers(0, longest, m)),
        (turnaround, TURNAROUND, random.integers(0, 4, m) * has_load),
        (due, DUE, random.integers(longest // 2, longest * (5 if vehicles else 2), n)),
    ):
        if wanted:
            fields = {field: sometimes(values / time_divisor, 0.6)}
            edits.append(SetLines(field.sides[0], range(len(values)), fields=fields))
    return Batch(edits).apply(problem)[0]
