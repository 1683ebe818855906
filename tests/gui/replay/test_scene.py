from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest

from tests.analysis.test_replay import added_up
from tests.random_problems import random_problem
from tmtp_desktop import Problem, solve
from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.gui.replay.labels import amount_label, description, entry_label, limits_label
from tmtp_desktop.gui.replay.scene import Blocked, scene_of
from tmtp_desktop.solver.step import Phase

AMPLE = (20, 20)


def of_step(frames, step):
    return frames[frames.index_of(step)]


def where(scene, quality):
    return {spot for spot, route in scene.routes.items() if quality(route)}


def named_changes(scene):
    sources, destinations = scene.lines
    return {
        (sources[row].name, destinations[column].name): route.change
        for (row, column), route in scene.routes.items()
        if route.change
    }


def changes_of(problem, step):
    return {
        (problem.sources.names[i], problem.destinations.names[j]): change
        for i, j, change in step.cells
    }


def test_a_start_step_shows_the_reduced_table_and_its_penalties(frames):
    scene = scene_of(of_step(frames, 1), AMPLE)
    assert [[scene.routes[row, column].reduced for column in range(5)] for row in range(3)] == [
        [0, 0, 2, None, 3],
        [1, 2, 3, None, 0],
        [1, 2, 0, None, 0],
    ]
    assert [[line.penalty for line in lines] for lines in scene.lines] == [
        [2, 1, 1],
        [1, 2, 2, None, 3],
    ]
    assert [line.name for lines in scene.lines for line in lines if line.decides] == ["D5"]
    assert where(scene, lambda route: route.blocked is Blocked.CLOSED) == {(0, 3), (1, 3), (2, 3)}


def test_an_open_loop_runs_from_the_slowest_cell_out_to_a_demand_and_a_supply(frames):
    scene = scene_of(of_step(frames, 6), AMPLE)
    assert {arm.spots for arm in scene.arms} == {
        ((2, 0), (2, 4), (3, 4)),
        ((2, 0), (1, 0), (1, 5)),
    }
    spots = (2, 0), (1, 0), (1, 5), (3, 4)
    labels = [amount_label(scene.at(spot)) for spot in spots]
    assert labels == ["40 − 40", "+40", "160 + 40", "80 + 40"]
    assert where(scene, lambda route: route.is_slowest) == {(2, 0)}
    assert where(scene, lambda route: route.sets_theta) == {(2, 0)}


def test_routes_no_faster_than_the_slowest_are_blocked(frames):
    assert where(scene_of(of_step(frames, 6), AMPLE), lambda route: route.blocked) == {(2, 3)}


def test_the_answer_shows_the_plan_and_the_proof(frames, paper):
    scene = scene_of(frames[-1], AMPLE)
    amounts = {spot: route.amount for spot, route in scene.routes.items() if route.amount}
    assert amounts == {each[:2]: each.amount for each in paper.shipments}
    assert [line.name for lines in scene.lines for line in lines if line.in_proof] == ["O3"]
    assert not scene.arms


def test_trips_capacities_and_arrivals_are_exact():
    problem = Problem.from_arrays(
        [[0.1], [0.2], [0.1], [None]],
        [1, 1, 0.1, 1],
        [0.4],
        ["<=", "<=", "=", "<="],
        vehicle_loads=[0.1, None, None, None],
        capacities=[[0.7], [None], [0.1], [None]],
        plan=[[0.3], [0], [0.1], [0]],
    )
    scene = scene_of(of_step(Frames.of(solve(problem, "plan")), 2), AMPLE)
    relieved = scene.routes[0, 0]
    assert (relieved.amount, relieved.arrival, relieved.is_slowest) == (0.3, 0.5, True)
    assert limits_label(relieved) == "3 → 1 trip, max 0.7"
    assert [route.blocked for route in scene.routes.values()] == [
        None,
        None,
        Blocked.FULL,
        Blocked.NO_ROUTE,
    ]
    assert "It carries 0.3 in 3 trips, done at 0.5, the last" in description(scene, (0, 0))


def test_a_route_whose_next_trip_would_be_late_is_blocked_although_it_is_fast():
    problem = Problem.from_arrays(
        [[2], [6], [1]],
        [5, 5, 9],
        [10],
        ["<="] * 3,
        vehicle_loads=[5, None, None],
        plan=[[5], [5], [0]],
    )
    assert scene_of(of_step(Frames.of(solve(problem, "plan")), 2), AMPLE).routes[0, 0].blocked


@pytest.mark.parametrize("start", ["paper", "plan"])
def test_each_scene_agrees_with_its_step_and_leads_to_the_next(start):
    for seed in range(40):
        problem = random_problem(seed, capacities=seed % 2, vehicles=seed % 3 == 0)
        frames = Frames.of(solve(problem, start))
        scenes = [scene_of(of_step(frames, at), AMPLE) for at in range(len(frames.steps) + 1)]
        for step, (scene, after) in zip(frames.steps, pairwise(scenes), strict=True):
            assert named_changes(scene) == changes_of(problem, step)
            for spot, route in scene.routes.items():
                assert after.routes[spot].amount == round(route.amount + route.change, 6)
            assert max(route.arrival or 0 for route in after.routes.values()) == step.time
            if step.phase is Phase.IMPROVE:
                assert scene.routes[step.relieved].is_slowest
            marked = {spot for arm in scene.arms for spot in arm.spots}
            assert sum(scene.at(spot).sets_theta for spot in marked) == (step.limit is not None)


def test_a_large_table_shows_a_loop_first_and_then_whom_its_sources_serve(large):
    frames = Frames.of(large)
    for index, step in enumerate(large.steps):
        if step.phase is not Phase.START and len(step.path) < 30:
            scene, changes = (
                scene_of(of_step(frames, index), AMPLE),
                changes_of(large.problem, step),
            )
            assert named_changes(scene) == changes
            assert scene.shape == AMPLE
            sources, destinations = (set(names) for names in zip(*changes, strict=True))
            assert {line.name for line in scene.lines[0][: len(sources)]} == sources
            served = {
                large.problem.destinations.names[destination]
                for source, destination in added_up(large.steps[:index])
                if large.problem.sources.names[source] in sources
            }
            shown = [line.name for line in scene.lines[1]]
            assert set(shown[: len(served | destinations)]) <= served | destinations
            assert "of 60 sources" in scene.left_out


@pytest.mark.parametrize("room", [(1, 1), (2, 5), (4, 3)])
def test_a_loop_too_long_for_the_room_is_cut_and_says_so(large, room):
    frames, cut = Frames.of(large), 0
    for index, step in enumerate(large.steps):
        scene = scene_of(of_step(frames, index), room)
        assert all(shown <= most for shown, most in zip(scene.shape, room, strict=True))
        for arm in scene.arms:
            assert all(scene.at(spot).change for spot in arm.spots)
            assert all((a[0] == b[0]) != (a[1] == b[1]) for a, b in pairwise(arm.spots))
        if len(named_changes(scene)) < len(step.cells):
            cut += 1
            assert f"of the loop’s {len(step.cells)} routes" in scene.left_out
    assert cut


def test_an_open_line_is_never_shown_as_closed_for_want_of_its_reduced_entries():
    problem = Problem.from_arrays([range(1, 20)], [19], [1] * 19)
    scene = scene_of(of_step(Frames.of(solve(problem, "paper")), 0), AMPLE)
    assert not where(scene, lambda route: route.blocked)


def test_the_answer_to_a_large_table_shows_a_last_arrival(large):
    frames = Frames.of(large)
    assert scene_of(frames[-1], (3, 3)).routes[0, 0].arrival == large.time


@pytest.mark.parametrize(
    ("time", "label"),
    [(12.5, "12.5"), (1 / 3, "0.3333…"), (123456789, "123,456,789"), (98765.4321, "98,765.4…")],
)
def test_only_the_decimals_of_a_time_are_ever_cut(time, label):
    assert entry_label(time) == label


def entries_and_margins(scene):
    rows, columns = scene.shape
    entries = [[scene.routes[i, j].reduced for j in range(columns)] for i in range(rows)]
    margins = [[line.penalty for line in lines if line.penalty >= 0] for lines in scene.lines]
    return entries, margins


def test_the_opening_reduces_the_rows_then_the_columns_then_finds_the_penalties(frames, paper):
    times = paper.problem.times
    by_rows = times - times.min(axis=1, keepdims=True)
    reduced = by_rows - by_rows.min(axis=0)
    above_zero = np.where(reduced > 0, reduced, np.inf)
    scenes = [scene_of(frames[index], AMPLE) for index in range(3)]
    assert list(map(entries_and_margins, scenes)) == [
        (times.tolist(), [times.min(axis=1).tolist(), []]),
        (by_rows.tolist(), [[], by_rows.min(axis=0).tolist()]),
        (reduced.tolist(), [above_zero.min(axis=axis).tolist() for axis in (1, 0)]),
    ]
    deciding = [[line.name for line in scene.lines[1] if line.decides] for scene in scenes]
    assert deciding == [[], [], ["D4"]]
    assert not any(scene.arms or any(line.in_proof for line in scene.lines[0]) for scene in scenes)


def test_another_start_has_no_opening(paper):
    assert Frames.of(solve(paper.problem, "quick"))[0].counter.startswith("Step 1 of")


def test_ranges_ready_times_and_due_times_stand_in_the_margins():
    problem = Problem.from_arrays(
        [[1, 3], [2, 1]],
        [9, 9],
        [5, 4],
        ["<=", "<="],
        ["between", "="],
        demand_least=[2, None],
        ready=[0.5, None],
        due=[None, 2.25],
        time_unit="h",
        starts_at=datetime(2027, 3, 1, 6),
    )
    scene = scene_of(Frames.of(solve(problem))[-1], AMPLE)
    assert scene.headings == (("Supply", "Ready"), ("Demand", "Due"))
    assert [line.terms for lines in scene.lines for line in lines] == [
        ("≤ 9", "06:30"),
        ("≤ 9", ""),
        ("2–5", ""),
        ("= 4", "08:15"),
    ]
    assert scene.routes[0, 0].first_arrival == 1.5
    assert where(scene, lambda route: route.blocked is Blocked.PAST_DUE) == {(0, 1)}


def test_fair_shares_stand_under_the_demands():
    problem = Problem.from_arrays([[1, 2]], [15], [10, 10], shortage="share")
    scene = scene_of(of_step(Frames.of(solve(problem)), 0), AMPLE)
    assert [line.terms for line in scene.lines[1]] == [("= 10", "7–8")] * 2


def test_the_answer_of_a_fleet_shows_the_arrivals_of_its_own_vehicles():
    problem = Problem.from_arrays([[1, 3]], [20], [10, 10], vehicle_loads=[10], vehicles=[1])
    frames = Frames.of(solve(problem))
    scene = scene_of(frames[-1], AMPLE)
    assert [(each.arrival, each.is_slowest) for each in scene.routes.values()] == [
        (1, False),
        (5, True),
    ]
    assert "the loops’ plan would be done at 3." in frames[-1].sentences()[0]


def test_a_plan_has_no_marks_of_a_loop_and_its_z_only_in_the_papers_terms(frames):
    plain, termed = (scene_of(frames[11], AMPLE, has_terms=on) for on in (False, True))
    assert (plain.z_value, termed.z_value) == ("", "Z⁽¹⁾ = 9")
    assert not termed.arms
    assert not where(termed, lambda route: route.sign or route.blocked)
    assert where(termed, lambda route: route.is_slowest) == {(1, 0), (2, 4)}


def test_terminal_cells_are_marked_in_the_papers_terms(frames):
    plain, termed = (scene_of(of_step(frames, 6), AMPLE, has_terms=on) for on in (False, True))
    assert where(termed, lambda route: route.is_terminal) == {(1, 0), (2, 4)}
    assert not where(plain, lambda route: route.is_terminal)
