import json
import math
from pathlib import Path

import numpy as np
import pytest

from tests.solver.answers import rows
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.model.errors import InputError, Stopped
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.shuttle import highs
from tmtp_desktop.solver.shuttle.anneal import Annealer
from tmtp_desktop.solver.shuttle.candidate import loaded
from tmtp_desktop.solver.shuttle.instance import FleetInstance, rounds_of

CASES = Path(__file__).parent / "cases"
LARGER = load(CASES / "fleet_5x25.tmtp")


def one_truck(**more):
    arrays = {"vehicle_loads": [40], "vehicles": [1], "ready": [5], "turnaround": [20]} | more
    return Problem.from_arrays([[35, 10]], [90], [40, 50], **arrays)


@pytest.mark.parametrize(("number", "time", "trips"), [(1, 46, 6), (2, 42, 7), (3, 94, 14)])
def test_the_answers_of_another_integer_program(number, time, trips):
    solution = solve(load(CASES / f"fleet_small_{number}.tmtp"), seconds=60)
    assert (solution.status, solution.time, solution.trip_count) == ("optimal", time, trips)


def test_the_json_lists_the_trips_and_the_bound():
    answer = json.loads(json.dumps(solve(one_truck()).to_dict()))
    keys = "source", "vehicle", "destination", "amount", "departs", "arrives"
    assert answer["trips"] == [
        dict(zip(keys, ("O1", 1, *rest), strict=True))
        for rest in (("D2", 40, 5, 15), ("D2", 10, 45, 55), ("D1", 40, 85, 120))
    ]
    assert [answer[key] for key in ("status", "time", "bound", "proof")] == [
        "optimal",
        120,
        120,
        None,
    ]
    assert answer["proven"] == ["time", "trips", "total"]
    assert "trips" not in solve(one_truck(vehicles=None)).to_dict()


def test_with_no_time_to_search_there_is_still_a_timetable_and_it_claims_nothing():
    solution = solve(LARGER, seconds=0)
    assert solution.status == "feasible"
    assert solution.claims["time"].bound < 403 < solution.time
    assert "time" not in solution.proven


def test_missed_due_times_are_infeasible_only_once_that_is_proven():
    problem = one_truck(due=[60, 140])
    unknown = solve(problem, seconds=0)
    assert (unknown.status, unknown.time, unknown.to_dict()["trips"]) == ("unknown", None, [])
    assert solve(problem).status == "infeasible"


def test_what_no_number_of_vehicles_could_do_has_the_usual_proof():
    assert solve(one_truck(due=[39, None])).proof.members == (0,)


def test_a_stopped_search_has_told_its_best_and_each_was_better_than_the_last():
    found = []
    with pytest.raises(Stopped):
        solve(LARGER, seconds=600, on_best=found.append, should_stop=lambda: len(found) >= 3)
    times, bounds = [each.time for each in found], [each.claims["time"].bound for each in found]
    assert times == sorted(times, reverse=True)
    assert bounds == sorted(bounds)
    assert times[0] > times[-1] > bounds[-1]


def test_a_search_goes_on_from_an_unproven_answer():
    found = []
    with pytest.raises(Stopped):
        solve(LARGER, seconds=600, on_best=found.append, should_stop=lambda: len(found) >= 2)
    assert solve(LARGER, seconds=0, previous=found[-1]).time <= found[-1].time < found[0].time


def test_the_same_input_gives_the_same_answer_in_the_worker_too(monkeypatch):
    problem = load(CASES / "fleet_small_2.tmtp")
    here = solve(problem, seconds=600).to_dict(trace=True)
    monkeypatch.setattr(highs, "_MOST_COLUMNS_IN_PROCESS", 0)
    assert solve(problem, seconds=300, on_best=lambda _: None).to_dict(trace=True) == here


def test_times_of_fifteen_digits_are_still_proven():
    times = [math.sqrt(2), math.pi, math.e]
    problem = Problem.from_arrays([times], [4], [2, 1, 1], vehicle_loads=[1], vehicles=[2])
    solution = solve(problem, seconds=60)
    assert solution.status == "optimal"
    assert solution.time == pytest.approx(2 * math.sqrt(2) + math.pi)


def test_fewest_trips_keeps_a_time_that_the_open_loops_round():
    problem = Problem.from_arrays([[math.pi, 1]], [5], [2, 3], ready=[1000 / 7])
    assert solve(problem, fewest_trips=True).status == "optimal"


def test_decimal_amounts_fill_a_vehicle_exactly():
    problem = Problem.from_arrays([[0.1]], [0.3], [0.3], vehicle_loads=[0.1], vehicles=[1])
    assert [row[3:] for row in rows(solve(problem).trips())] == [
        (0.1, 0, 0.1),
        (0.1, 0.2, 0.3),
        (0.1, 0.4, 0.5),
    ]


def test_a_billion_vehicles_cost_no_more_than_those_that_are_needed():
    solution = solve(one_truck(vehicles=[10**9]))
    assert (solution.time, [trip.vehicle.number for trip in solution.trips()]) == (40, [1, 2, 3])


def test_too_many_trips_or_routes_are_refused():
    with pytest.raises(InputError, match="take 90,000 trips, and a timetable can have 5,000"):
        solve(one_truck(vehicle_loads=[0.001]))
    wide = Problem.from_arrays(np.ones((11, 10_000)), np.ones(11), np.zeros(10_000))
    with pytest.raises(InputError, match="110,000 routes, and trips can be planned for 100,000"):
        solve(wide, fewest_trips=True)


@pytest.mark.parametrize("seconds", [-1, math.nan, "10", None, True])
def test_a_bad_time_limit_is_refused(seconds):
    with pytest.raises(InputError, match="time limit"):
        solve(one_truck(), seconds=seconds)


def test_annealing_alone_comes_near_the_best_that_another_program_found():
    first = solve(LARGER, seconds=0)
    instance = FleetInstance.of(LARGER, None)
    start = loaded(instance, rounds_of(first.trips()))
    annealer = Annealer(instance, start, start, [Criterion.TIME], seed=0)
    for batch in range(60):
        annealer.run(500, batch / 60)
    assert loaded(instance, annealer.best).time <= 1.05 * 403 < first.time
