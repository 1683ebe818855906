import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests.roads.drawing import at
from tests.roads.river_towns import MILL_BRIDGE, STONE_BRIDGE, edited, example, problem_on
from tmtp_desktop import Problem, load, save
from tmtp_desktop.model.edits import RemoveLines, SetCells, SetLines, SetTable
from tmtp_desktop.model.errors import InputError, Stopped
from tmtp_desktop.model.fields import LAT
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.roads import Closure, RoadClass, Travel, VehicleKind
from tmtp_desktop.model.roads_edits import (
    ResetTimes,
    SetTravel,
    add_place,
    cut_off,
    is_out_of_date,
    move_place,
)
from tmtp_desktop.model.side import Side
from tmtp_desktop.resources import EXAMPLES
from tmtp_desktop.roads import service

ROADS = EXAMPLES / "river_towns.osm.gz"


def closing(problem, *closures):
    return edited(problem, SetTravel(replace(problem.roads.travel, closures=closures)))


def typed_cells(problem):
    return np.argwhere(problem.roads.typed(problem.times)).tolist()


def test_the_example_is_what_its_roads_give():
    assert example() == problem_on(ROADS)
    assert not is_out_of_date(example())


def test_straight_lines_go_at_the_speed_given():
    # A degree of a great circle is 111.195 km.
    problem = Problem.from_arrays(
        [[None]],
        [1],
        [1],
        source_lat=[0],
        source_lon=[179.5],
        destination_lat=[0],
        destination_lon=[-179.5],
    )
    timed = edited(problem, SetTravel(Travel(straight_speed=60)))
    assert (timed.time_unit, round(timed.times.item() * 60)) == ("min", 6672)


def test_a_typed_time_survives_recomputing_and_other_lines_and_is_reset():
    problem = edited(example(), SetCells(Table.TIMES, [1], [2], 99))
    for edit in (
        RemoveLines(Side.DESTINATIONS, [0]),
        SetLines(Side.SOURCES, [1], names=["Silo"]),
        move_place(Side.SOURCES, 1, at(27, 9)),
        add_place(problem, Side.SOURCES, at(2, 2)),
    ):
        problem = edited(problem, edit)
    problem = closing(problem, MILL_BRIDGE)
    assert (problem.times[1, 1], typed_cells(problem)) == (99, [[1, 1]])
    afresh = edited(replace(problem, roads=None), SetTravel(problem.roads.travel))
    assert edited(problem, ResetTimes([1], [1])) == afresh


def test_a_typed_no_route_outlasts_a_closure_that_agrees_with_it(tmp_path):
    problem = closing(
        edited(example(), SetCells(Table.TIMES, [0], [0], np.nan)), MILL_BRIDGE, STONE_BRIDGE
    )
    save(problem, tmp_path / "a.tmtp")
    reopened = closing(load(tmp_path / "a.tmtp"))
    assert np.isnan(reopened.times[0, 0])
    assert reopened.times[0, 1] == example().times[0, 1]


def test_undoing_each_edit_gives_the_problem_back():
    problem, history = edited(example(), SetCells(Table.TIMES, [0], [1], 5)), []
    travel = problem.roads.travel.with_closure(MILL_BRIDGE)
    for edit in (
        RemoveLines(Side.SOURCES, [0]),
        SetTravel(travel),
        None,
        ResetTimes([0], [0]),
        SetTravel(None),
    ):
        changed, inverse = (edit or service.compute_times(problem)).apply(problem)
        history.append((problem, inverse))
        problem = changed
    for before, inverse in reversed(history):
        problem, _ = inverse.apply(problem)
        assert (problem, is_out_of_date(problem)) == (before, is_out_of_date(before))
    assert typed_cells(problem) == [[0, 1]]


def test_a_place_that_loses_its_coordinates_keeps_its_times():
    problem = edited(example(), SetLines(Side.SOURCES, [0], fields={LAT: [np.nan]}))
    assert np.array_equal(problem.times, example().times)


def test_a_route_that_opens_gets_a_cost_and_that_is_said():
    closed = closing(example(), MILL_BRIDGE, STONE_BRIDGE)
    reopened = closing(edited(closed, SetTable(Table.COSTS, closed.times * 0 + 2)))
    assert set(reopened.costs.ravel()) == {0, 2}
    assert "cost of 0" in reopened.notices[0]


def test_an_area_cuts_off_what_is_inside():
    flood = Closure(tuple(at(*corner) for corner in ((1, 17), (5, 17), (5, 21), (1, 21))))
    assert np.flatnonzero(cut_off(closing(example(), flood), Side.DESTINATIONS)).tolist() == [0]


def test_everything_is_saved_and_the_roads_move_with_the_file(tmp_path):
    (first := tmp_path / "first" / "maps").mkdir(parents=True)
    travel = service.on_roads(shutil.copyfile(ROADS, first / "r.osm.gz"))
    travel = replace(
        travel, vehicle=VehicleKind.CAR, closures=(MILL_BRIDGE, replace(STONE_BRIDGE, slowdown=2.5))
    )
    problem = edited(example(), SetTravel(travel.with_speeds({RoadClass.TRACK: 7.5})))
    problem = edited(problem, SetCells(Table.TIMES, [2], [3], 1))
    save(problem, first.parent / "a.tmtp")
    assert load(first.parent / "a.tmtp") == problem
    moved = load(first.parent.rename(tmp_path / "second") / "a.tmtp")
    assert moved.roads.travel.file == str(tmp_path.resolve() / "second" / "maps" / "r.osm.gz")
    assert typed_cells(moved) == [[2, 3]]
    service.check(moved.roads.travel)


def test_times_that_were_out_of_date_still_are_when_opened(tmp_path):
    save(move_place(Side.SOURCES, 0, at(1, 1)).apply(example())[0], tmp_path / "a.tmtp")
    assert is_out_of_date(load(tmp_path / "a.tmtp"))


def test_missing_and_changed_roads_are_told_apart(tmp_path):
    travel = service.on_roads(path := shutil.copyfile(ROADS, tmp_path / "r.osm.gz"))
    path.write_bytes(path.read_bytes() + bytes(1))
    with pytest.raises(service.RoadsChanged):
        service.open_network(travel)
    path.unlink()
    with pytest.raises(service.RoadsMissing, match=r"r\.osm\.gz"):
        service.open_network(travel)


@pytest.mark.parametrize(
    "roads",
    [
        "[]",
        '{"file": 3}',
        '{"fiel": "a"}',
        '{"file": "a", "straight_speed": 3}',
        '{"straight_speed": 0}',
        '{"file": "a", "vehicle": "bus"}',
        '{"file": "a", "speeds": {"primary": "9"}}',
        '{"file": "a", "speeds": {"door": 0}}',
        '{"file": "a", "closures": [{"points": [[95, 0]]}]}',
        '{"file": "a", "closures": [{"points": [[1, 0]], "slowdown": 0.5}]}',
        '{"file": "a", "closures": [3]}',
        '{"file": "a", "typed": [[0, 99, 1]]}',
        '{"file": "a", "typed": [[-1, 0, 1]]}',
        '{"file": "a", "typed": [[0, 0, -1]]}',
    ],
)
def test_a_bad_roads_field_is_refused(tmp_path, roads):
    lines = (EXAMPLES / "river_towns.tmtp").read_text().splitlines()
    text = "\n".join(f'"roads": {roads},' if '"roads"' in line else line for line in lines)
    (tmp_path / "a.tmtp").write_text(text)
    with pytest.raises(InputError):
        load(tmp_path / "a.tmtp")


def test_computing_can_be_stopped():
    problem, _ = SetTravel(replace(example().roads.travel, vehicle=VehicleKind.CAR)).apply(
        example()
    )
    with pytest.raises(Stopped):
        service.compute_times(problem, should_stop=lambda: True)


def test_straight_lines_can_be_stopped():
    problem, _ = SetTravel(Travel(straight_speed=60)).apply(example())
    with pytest.raises(Stopped):
        service.compute_times(problem, should_stop=lambda: True)


@pytest.mark.parametrize("side", Side)
def test_a_moved_place_gets_the_times_of_its_new_spot(side):
    problem = edited(example(), move_place(side, 1, at(27, 9)))
    afresh = edited(replace(problem, roads=None), SetTravel(problem.roads.travel))
    assert problem.times.tolist() == afresh.times.tolist() != example().times.tolist()


def test_a_route_is_found_though_it_takes_longer_than_a_time_that_is_out_of_date():
    slower = example().roads.travel.with_speeds(dict.fromkeys(RoadClass, 1))
    pending, _ = SetTravel(slower).apply(example())
    (line,) = service.routes(pending, [(0, 0)])
    assert len(line) > 2


def test_roads_that_were_replaced_by_something_else_have_changed(tmp_path):
    travel = service.on_roads(path := shutil.copyfile(ROADS, tmp_path / "r.osm.gz"))
    path.write_text("name,lat,lon")
    with pytest.raises(service.RoadsChanged):
        service.check(travel)
