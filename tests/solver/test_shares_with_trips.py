import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from tests.solver.shuttle.brute_force import every_plan, tiny_problem
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.model.edits import SetLines
from tmtp_desktop.model.errors import Stopped
from tmtp_desktop.model.fields import VEHICLES
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.shares import solve as sharing

WITHOUT_DUE_TIMES = ("ranges", "ready", "turnaround", "capacities", "costs", "mixed")


def short_of_stock(seed, features):
    problem = tiny_problem(seed, features)
    sources = range(problem.shape[0])
    halved = SetLines(
        Side.SOURCES,
        sources,
        relations=["<="] * len(sources),
        amounts=problem.sources.amounts // 2 + 1,
    )
    return replace(halved.apply(problem)[0], shortage="share")


def sorted_shares(receives, needs):
    return sorted(
        min(Fraction(int(got), int(need)), 1)
        for got, need in zip(receives, needs, strict=True)
        if need
    )


@pytest.mark.parametrize("seed", range(25))
def test_the_timetable_is_the_best_for_any_rounding_of_the_shares(seed):
    problem = short_of_stock(seed, WITHOUT_DUE_TIMES)
    solution = solve(problem, seconds=60)
    # Without due times the vehicles change no share, and these are held by linear programming.
    unlimited = solve(without_fleets(problem))
    if unlimited.time is None:
        assert solution.status == "infeasible"
        return
    ranged = unlimited.shares.ranged.destinations
    limits = list(zip(ranged.lower, ranged.upper, strict=True))
    delivered = sum(level.units for level in unlimited.shares.levels)
    needs = problem.destinations.amounts
    best = min(
        plan[:3]
        for plan in every_plan(problem, limits=limits)
        if sum(map(min, plan.receives, needs)) == delivered
    )
    assert (solution.exact_time, solution.trip_count) == best[:2]
    assert solution.total == pytest.approx(best[2])
    assert {trip.vehicle.home for trip in solution.trips()} <= set(range(problem.shape[0]))
    phases = [step.phase for step in solution.steps]
    opened = len(phases) - phases.count("fleet")
    assert "fleet" not in phases[:opened]
    assert set(phases[opened:]) <= {"fleet"}


def without_fleets(problem):
    sources = range(problem.shape[0])
    return SetLines(Side.SOURCES, sources, fields={VEHICLES: [math.nan] * len(sources)}).apply(
        problem
    )[0]


@pytest.mark.parametrize("seed", range(25))
def test_too_few_vehicles_are_shared_as_fairly_as_any_timetable_could(seed):
    """With plenty of stock the fairest amounts are whole, so trying whole amounts finds them."""
    problem = tiny_problem(seed, ("ready", "due", "turnaround", "capacities", "mixed"))
    sources = range(problem.shape[0])
    plenty = SetLines(
        Side.SOURCES, sources, relations=["<="] * len(sources), amounts=[50] * len(sources)
    )
    problem = replace(plenty.apply(problem)[0], shortage="share")
    deadline = Fraction(round(problem.times[problem.times >= 0].max() * 3600 * 1.5), 3600)
    needs = problem.destinations.amounts
    plans = every_plan(problem, deadline, limits=[(0, need) for need in needs])
    solution = solve(problem, deadline=deadline, seconds=60)
    receives = [receipt.receives for receipt in solution.receipts]
    assert sorted_shares(receives, needs) == max(
        sorted_shares(plan.receives, needs) for plan in plans
    )
    assert not any("fairest shares that the search found" in text for text in solution.notices)


def one_truck_and_three_villages():
    return Problem.from_arrays(
        [[10, 10, 10]],
        [500],
        [80, 80, 80],
        ["<="],
        vehicle_loads=[40],
        vehicles=[1],
        due=[70] * 3,
        shortage="share",
    )


def test_every_village_gets_a_trip_before_any_gets_two():
    solution = solve(one_truck_and_three_villages())
    assert sorted(receipt.receives for receipt in solution.receipts) == [40, 40, 80]
    assert (solution.status, solution.time) == ("optimal", 70)
    assert solution.shares.by_vehicles
    assert "cannot bring everything in time" in solution.notices[-1]


def test_shares_that_are_not_proven_fairest_say_so(monkeypatch):
    monkeypatch.setattr(sharing, "fairest_by_highs", lambda *_: (None, False))
    solution = solve(one_truck_and_three_villages())
    assert sorted(receipt.receives for receipt in solution.receipts) == [40, 40, 80]
    assert "may find fairer" in solution.notices[-1]


def test_a_timetable_shows_before_the_search_for_full_shares_has_given_up():
    found = []
    problem = replace(
        load(Path(__file__).parent / "shuttle/cases/fleet_5x25.tmtp"), shortage="share"
    )
    with pytest.raises(Stopped):
        solve(
            problem,
            deadline=340,
            seconds=10**6,
            on_best=found.append,
            should_stop=lambda: bool(found),
        )
    assert "may find fairer" in found[0].notices[-1]
    assert 0 < found[0].time <= 340
