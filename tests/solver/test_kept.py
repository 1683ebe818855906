"""A saved answer comes back as it was while it holds, and never otherwise."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from tests.random_problems import random_problem
from tests.solver.answers import rows
from tests.solver.shuttle.brute_force import tiny_problem
from tests.solver.test_against_linear_programming import KINDS
from tmtp_desktop import Problem, load, save, solve
from tmtp_desktop.model.edits import InsertLines, RemoveLines, SetCells, SetLines
from tmtp_desktop.model.fields import VEHICLES
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.kept import MENDED, NO_LONGER_HOLDS
from tmtp_desktop.solver.shuttle.search import Search

LARGER = load(Path(__file__).parent / "shuttle/cases/fleet_5x25.tmtp")
# Either way of pairing them off takes 1, and has a total of 10.
TIED = Problem.from_arrays([[1, 1], [1, 1]], [5, 5], [5, 5])
# Each truck has a far place, and the second has the near one too: 10, and 1 + 1 + 9.
TWO_TRUCKS = Problem.from_arrays(
    [[10, 9, 1]], [99], [10, 10, 10], ["<="], vehicle_loads=[10], vehicles=[2]
)


@pytest.fixture
def reopened(tmp_path):
    """The problem in a file that was saved with the solution, after `change` to the file's JSON."""

    def reopen(solution, problem=None, change=None):
        save(problem or solution.problem, path := tmp_path / "saved.tmtp", solution=solution)
        if change:
            change(fields := json.loads(path.read_text("utf-8")))
            path.write_text(json.dumps(fields), "utf-8")
        return load(path)

    return reopen


@pytest.fixture
def no_search(monkeypatch):
    return lambda: monkeypatch.setattr(Search, "run", lambda *_: pytest.fail("It searched."))


def with_plan(*shipments):
    keys = "source", "destination", "amount", "vehicle", "departs", "arrives"
    plan = [dict(zip(keys, each, strict=False)) for each in shipments]
    return lambda fields: fields["answer"].update(plan=plan)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_an_exact_answer_reopens_whichever_start_broke_its_ties(reopened, kind, seed):
    problem = replace(random_problem([seed, 17], **KINDS[kind]), shortage="share" * (seed % 2))
    solution = solve(problem, "plan", deadline=20 if seed % 4 > 1 else None)
    again = solve(
        reopened(solution, change=lambda it: it["answer"].update(start="auto")), seconds=0
    )
    assert (again.to_dict()["shipments"], again.deadline) == (
        solution.to_dict()["shipments"],
        solution.deadline,
    )
    assert (again.status, NO_LONGER_HOLDS in again.notices) == (solution.status, False)


@pytest.mark.parametrize("seed", range(40))
def test_a_timetable_reopens_with_all_that_was_proven_and_no_search(reopened, no_search, seed):
    problem = replace(tiny_problem(seed, fleets=seed % 5 > 0), shortage="share" * (seed % 2))
    deadline = Fraction(round(np.nanmax(problem.times) * 7200), 3600) if seed % 4 > 1 else None
    solution = solve(problem, deadline=deadline, fewest_trips=seed % 5 == 0, seconds=60)
    if solution.shipments:
        no_search()
    again = solve(reopened(solution), seconds=0)
    assert (again.to_dict(trace=True), again.notices) == (
        solution.to_dict(trace=True),
        solution.notices,
    )


@pytest.mark.parametrize("deadline", [None, 340])
def test_a_search_that_was_cut_short_reopens_and_goes_on(reopened, deadline):
    solution = solve(replace(LARGER, shortage="share"), deadline=deadline, seconds=0.3)
    problem = reopened(solution)
    assert solve(problem, seconds=0).to_dict() == solution.to_dict()
    shown = []
    solve(problem, deadline=deadline, seconds=0.01, on_best=shown.append)
    assert rows(shown[0].trips()) == rows(solution.trips())


@pytest.mark.parametrize("pairs", [("D1", "D2"), ("D2", "D1")])
def test_the_replay_ends_on_the_saved_one_of_two_equal_plans(reopened, pairs):
    plan = with_plan(("O1", pairs[0], 5), ("O2", pairs[1], 5))
    steps = []
    solution = solve(reopened(solve(TIED), change=plan), on_step=steps.append)
    assert tuple(each["destination"] for each in solution.to_dict()["shipments"]) == pairs
    assert steps == list(solution.steps)


@pytest.mark.parametrize(
    "plan",
    [
        [("O1", "D2", 5), ("O2", "D1", 5)],  # slower
        [("O1", "D1", 4), ("O2", "D2", 5)],  # short
        [("O1", "D1", 5), ("O9", "D2", 5)],
        [("O1", "D1", 10**12)] * 10_000,
    ],
    ids=["slower", "short", "no such source", "huge"],
)
def test_a_plan_that_does_not_hold_gives_way_to_the_best_and_says_so(reopened, plan):
    problem = Problem.from_arrays([[1, 2], [2, 1]], [5, 5], [5, 5])
    solution = solve(reopened(solve(problem), change=with_plan(*plan)), seconds=0)
    assert (solution.units, solution.notices) == ({(0, 0): 5, (1, 1): 5}, (NO_LONGER_HOLDS,))


def test_by_a_deadline_a_plan_as_cheap_but_slower_does_not_hold(reopened):
    problem = Problem.from_arrays([[1, 2], [2, 1]], [5, 5], [5, 5], costs=[[1, 1], [1, 1]])
    slower = with_plan(("O1", "D2", 5), ("O2", "D1", 5))
    assert solve(reopened(solve(problem, deadline=9), change=slower), seconds=0).time == 1


def test_a_timetable_written_by_hand_stays_as_it_is_but_claims_nothing(reopened):
    slow = with_plan(
        ("O1", "D1", 10, 2, 0, 10), ("O1", "D3", 10, 2, 20, 21), ("O1", "D2", 10, 2, 22, 31)
    )
    problem = reopened(solve(TWO_TRUCKS), change=slow)
    solution = solve(problem, seconds=0)
    assert rows(solution.trips()) == [
        (0, 2, 0, 10, 0, 10),
        (0, 2, 2, 10, 20, 21),
        (0, 2, 1, 10, 22, 31),
    ]
    assert (solution.status, solution.notices) == ("feasible", ())
    assert solve(problem).time == 11


def test_a_proof_is_not_believed_once_the_problem_has_changed(reopened):
    problem = reopened(solve(TWO_TRUCKS), change=lambda it: it["sources"][0].update(vehicles=3))
    solution = solve(problem, seconds=0)
    assert (solution.time, solution.status) == (11, "feasible")
    assert solve(problem).time == 10


def test_a_bound_that_was_changed_in_the_file_is_not_believed(reopened):
    solution = solve(LARGER, seconds=0)
    change = {"bound": str(solution.exact_time), "proven": ["time"]}
    problem = reopened(solution, change=lambda it: it["answer"]["search"].update(change))
    assert solve(problem, seconds=0).status == "feasible"


def test_what_was_proven_by_a_deadline_says_nothing_without_it(reopened):
    too_soon = solve(TWO_TRUCKS, deadline=10)
    assert (too_soon.status, solve(reopened(too_soon)).time) == ("infeasible", 11)


def test_a_deadline_that_ends_with_its_unit_takes_its_proofs_along(reopened):
    too_soon, relabelled = solve(TWO_TRUCKS, deadline=10), replace(TWO_TRUCKS, time_unit="h")
    assert solve(reopened(too_soon, relabelled)).time == 11
    assert solve(relabelled, previous=too_soon).time == 11


def test_a_mended_timetable_keeps_each_round_on_its_truck(reopened):
    swapped = with_plan(
        ("O1", "D3", 10, 1, 0, 1), ("O1", "D2", 10, 1, 2, 11), ("O1", "D1", 10, 2, 0, 10)
    )
    less, _ = SetLines(Side.DESTINATIONS, [0], amounts=[7]).apply(TWO_TRUCKS)
    mended = solve(reopened(solve(TWO_TRUCKS), less, swapped), seconds=0)
    assert rows(mended.trips()) == [(0, 1, 2, 10, 0, 1), (0, 1, 1, 10, 2, 11), (0, 2, 0, 7, 0, 10)]


def test_going_on_from_shared_vehicles_leaves_nobody_worse_off(reopened):
    solution = solve(replace(LARGER, shortage="share"), deadline=340, seconds=0.5)
    again = solve(reopened(solution), deadline=340, seconds=0.01)
    needs = LARGER.destinations.amounts
    before, after = (
        sorted(np.array([r.receives for r in s.receipts]) / needs) for s in (solution, again)
    )
    assert after >= before


def test_a_new_name_or_title_loses_neither_a_trip_nor_the_proof(reopened, no_search):
    solution = solve(TWO_TRUCKS)
    renamed, _ = SetLines(Side.DESTINATIONS, [1], names=["Ouani"]).apply(TWO_TRUCKS)
    no_search()
    again = solve(reopened(solution, replace(renamed, title="May")), seconds=0)
    assert (rows(again.trips()), again.status) == (rows(solution.trips()), "optimal")


def new_place(problem):
    line = Lines.of(Side.DESTINATIONS, [5], names=["New"])
    return InsertLines([0], line, {Table.TIMES: np.full((problem.shape[0], 1), 20.0)})


def one_truck_less(problem):
    return SetLines(Side.SOURCES, [0], fields={VEHICLES: [problem.sources[VEHICLES][0] - 1]})


@pytest.mark.parametrize(
    "edit",
    [
        lambda problem, route: SetCells(Table.TIMES, *zip(route), problem.times[route] + 3),
        lambda problem, route: SetCells(Table.TIMES, *zip(route), None),
        lambda problem, route: RemoveLines(Side.DESTINATIONS, [route[1]]),
        lambda problem, route: new_place(problem),
        lambda problem, route: one_truck_less(problem),
    ],
    ids=["slower", "closed", "removed", "added", "breakdown"],
)
def test_a_timetable_that_no_longer_holds_is_mended_with_few_changes(reopened, edit):
    solution = solve(LARGER, seconds=0)
    edited, _ = edit(LARGER, solution.shipments[0].route).apply(LARGER)
    mended = solve(reopened(solution, edited), seconds=0)
    before, after = (
        {(trip["source"], trip["vehicle"], trip["destination"]) for trip in each.to_dict()["trips"]}
        for each in (solution, mended)
    )
    assert mended.notices == (NO_LONGER_HOLDS, MENDED)
    assert len(before - after) <= len(before) / 5


@pytest.mark.parametrize(
    "answer",
    [
        42,
        {"start": "sideways"},
        {"start": "auto", "deadline": "1/0"},
        {"start": "auto", "plan": [{"source": "O1", "destination": "D1", "amount": -5}]},
        {"start": "auto", "plan": [{"source": ["O1"], "destination": "D1", "amount": 5}]},
        {"start": "auto", "plan": [7]},
        {"start": "auto", "search": {"bound": "1"}},
    ],
)
def test_a_damaged_answer_is_left_out_and_the_problem_opens(reopened, answer):
    problem = reopened(solve(TIED), change=lambda it: it.update(answer=answer))
    assert (problem, problem.answer) == (TIED, None)
    assert problem.notices == ('Left out "answer", which is not one that was saved here.',)


def test_an_answer_does_not_raise_the_format_version(tmp_path):
    save(TIED, path := tmp_path / "tied.tmtp", solution=solve(TIED))
    assert json.loads(path.read_text("utf-8"))["version"] == 1


def test_a_saved_plan_with_few_trips_does_not_hold_once_another_is_faster(reopened):
    problem = Problem.from_arrays([[5], [9], [9]], [10, 5, 5], [10], ["<="] * 3)
    faster, _ = SetCells(Table.TIMES, [1, 2], [0], 1).apply(problem)
    solution = solve(reopened(solve(problem, fewest_trips=True), faster), seconds=0)
    assert (solution.time, solution.trip_count, solution.notices) == (1, 2, (NO_LONGER_HOLDS,))


def test_a_timetable_that_rounds_every_share_down_does_not_hold(reopened):
    problem = Problem.from_arrays(
        [[1, 1]], [3], [2, 2], ["<="], vehicle_loads=[9], vehicles=[2], shortage="share"
    )
    holding_back = with_plan(("O1", "D1", 1, 1, 0, 1), ("O1", "D2", 1, 2, 0, 1))
    solution = solve(reopened(solve(problem), change=holding_back), seconds=0)
    assert sorted(each.receives for each in solution.receipts) == [1, 2]
