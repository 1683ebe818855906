"""A problem is saved in the oldest version of the format that holds it, and each one opens."""

import json
import shutil
from dataclasses import replace
from datetime import datetime

import pytest

from tests.formats.reading import SAMPLES, rows
from tmtp_desktop import InputError, Problem, load, save
from tmtp_desktop.cli import main
from tmtp_desktop.formats.choices import UNCHOSEN
from tmtp_desktop.formats.problem_file.problem import read_problem
from tmtp_desktop.formats.tables.reloading import reloaded, reopen
from tmtp_desktop.model.fields import LINE_FIELDS
from tmtp_desktop.model.origin import Origin
from tmtp_desktop.model.problem import DETAILS
from tmtp_desktop.model.roads import Closure, RoadClass, Travel, VehicleKind
from tmtp_desktop.model.roads_edits import SetTravel, is_out_of_date

EXERCISE = SAMPLES / "version_1_exercise.tmtp"
WITH_ROADS = SAMPLES / "version_2_roads.tmtp"
VERSION_2 = Problem.from_arrays(
    [[0.5, 2 / 3], [1, None]],
    [60, 30],
    [90, 12.5],
    ["<=", "between"],
    ["between", "="],
    source_names=["North", "Köln"],
    destination_names=["Ash", "Elm"],
    supply_least=[None, 10],
    demand_least=[45, None],
    vehicle_loads=[20, 15],
    vehicles=[2, None],
    turnaround=[0.25, None],
    ready=[None, 1.5],
    due=[None, 6],
    source_lat=[-11.7022, 50.9375],
    source_lon=[43.2551, 6.9603],
    destination_lat=[-11.85, None],
    destination_lon=[43.5, None],
    title="Flood relief",
    time_unit="h",
    shortage="share",
    starts_at=datetime(2027, 3, 1, 6),
    goods_unit="bags",
)


def test_a_file_saved_by_version_2_still_opens():
    assert load(SAMPLES / "version_2.tmtp") == VERSION_2


def test_a_file_saved_by_version_2_with_roads_and_an_origin_opens_whole():
    problem = load(WITH_ROADS)
    assert not problem.notices
    assert replace(problem, roads=None) == Problem.from_arrays(
        [[3340 / 3600, 1523 / 3600], [2726 / 3600, 0.4], [1.5, 2]],
        [420, 300, 50],
        [60, 80],
        ["<="] * 3,
        source_names=["Rail Yard", "Grain Store", "Boat"],
        destination_names=["Alder", "Elmstead"],
        due=[3, 4],
        source_lat=[-7.9460408, -7.9640272, None],
        source_lon=[64.0817343, 64.2815291, None],
        destination_lat=[-7.8291291, -7.8471155],
        destination_lon=[64.0272448, 64.2452028],
        time_unit="h",
    )
    assert problem.roads.travel == Travel(
        str(SAMPLES.resolve() / "maps" / "river_towns.osm.gz"),
        "f09ae5251fb4d5c48b19a70c6d3d8971",
        VehicleKind.CAR,
        ((RoadClass.TRACK, 7.5),),
        (
            Closure(((-7.8846876, 64.0908159),), name="Mill Bridge"),
            Closure(((-7.86, 64.01), (-7.86, 64.05), (-7.82, 64.03)), 2.5),
        ),
    )
    assert rows(problem.roads.typed(problem.times)) == "0 0/0 1/1 1"
    assert rows(problem.roads.computed[1:, 1:]) == "0.2525/-"
    assert not is_out_of_date(problem)
    assert problem.origin.path == str(SAMPLES / "version_2_times.csv")
    assert problem.origin.choices == {"correct": {"C3": "20"}}
    assert problem.origin.headings["destination-due-time"] == "Due"


def test_the_table_that_version_2_imported_is_reloaded_as_it_was_left():
    old = load(WITH_ROADS)
    file, found, is_as_before = reopen(old.origin)
    assert is_as_before
    assert reloaded(old, file.problem(found), UNCHOSEN.updated({"time_unit": "min"})) == old


def test_roads_and_an_origin_are_saved_as_version_2_reads_them(tmp_path):
    path = shutil.copyfile(WITH_ROADS, tmp_path / "a.tmtp")
    save(load(path), path)
    first, again = (json.loads(each.read_text("utf-8")) for each in (WITH_ROADS, path))
    assert again.pop("origin").items() >= first.pop("origin").items()
    assert again == first


def test_a_long_origin_reads_back(tmp_path):
    lines = {f"{number:050}": "= amount" for number in range(70_000)}
    origin = Origin(str(tmp_path / "a.csv"), {}, {}, {"times": ""}, [{}, lines])
    save(replace(VERSION_2, origin=origin), tmp_path / "a.tmtp")
    assert load(tmp_path / "a.tmtp").origin == origin


# What the key of each needs, and the version that must be written beside it.
USES = [
    ("title", {"title": "May"}, 1),
    ("time_unit", {"time_unit": "h"}, 1),
    ("goods_unit", {"goods_unit": "bags"}, 2),
    ("starts_at", {"starts_at": "2027-03-01T06:00:30"}, 2),
    ("shortage", {"shortage": "share"}, 2),
    ("costs", {"costs": [[1]], "capacities": [[1]], "plan": [[1]]}, 1),
    ("vehicle_load", {"vehicle_loads": [1], "ready": [None]}, 1),
    ("vehicles", {"vehicle_loads": [1], "vehicles": [2]}, 2),
    ("turnaround", {"vehicle_loads": [1], "turnaround": [0]}, 2),
    ("ready", {"ready": [0]}, 2),
    ("due", {"due": [3]}, 2),
    ("least", {"supply_relations": ["between"], "supply_least": [0]}, 2),
    ("least", {"demand_relations": ["between"], "demand_least": [0]}, 2),
    ("lat", {"source_lat": [1]}, 2),
    ("lat", {"destination_lat": [1]}, 2),
    ("lon", {"source_lon": [1]}, 2),
    ("lon", {"destination_lon": [1]}, 2),
]


def saved_version(problem, path):
    save(problem, path)
    assert load(path) == problem
    return json.loads(path.read_text("utf-8"))["version"]


@pytest.mark.parametrize(("key", "uses", "version"), USES)
def test_the_version_rises_only_with_what_a_problem_uses(tmp_path, key, uses, version):
    problem, path = Problem.from_arrays([[1]], [1], [1], **uses), tmp_path / "saved.tmtp"
    assert saved_version(problem, path) == version
    assert f'"{key}":' in path.read_text("utf-8")


def test_every_field_and_detail_has_its_version_written_out_here():
    assert {key for key, *_ in USES} >= {*DETAILS, *(field.name for field in LINE_FIELDS)}


def test_roads_raise_the_version_and_an_origin_does_not(tmp_path):
    problem, path = Problem.from_arrays([[1]], [1], [1]), tmp_path / "saved.tmtp"
    assert saved_version(SetTravel(Travel(straight_speed=40)).apply(problem)[0], path) == 2
    origin = Origin(str(tmp_path / "a.csv"), {}, {}, {"times": ""}, [{"O1": "="}, {}], 60, 2)
    assert saved_version(replace(problem, origin=origin), path) == 1
    assert load(path).origin == origin


def test_a_saved_exercise_opens_as_one_and_is_saved_as_it_was(tmp_path):
    exercise = load(EXERCISE)
    assert (exercise.is_exercise, exercise.notices) == (True, ())
    assert saved_version(exercise, path := tmp_path / "again.tmtp") == 1
    assert path.read_text("utf-8") == EXERCISE.read_text("utf-8")


def test_an_exercise_is_solved_as_any_problem_and_with_its_answer_is_none(tmp_path, capsys):
    assert main(["solve", str(EXERCISE), "--save", str(path := tmp_path / "solved.tmtp")]) == 0
    told = capsys.readouterr()
    assert ("Everything arrives within 9 h" in told.out, told.err) == (True, "")
    assert "exercise" not in json.loads(path.read_text("utf-8"))


@pytest.mark.parametrize(("mark", "notices"), [("false", 0), ('"no"', 1), ("1", 1)])
def test_only_true_marks_an_exercise(mark, notices):
    problem = read_problem(EXERCISE.read_text("utf-8").replace("true", mark))
    assert (problem.is_exercise, len(problem.notices)) == (False, notices)


def test_converting_an_exercise_to_a_table_says_that_the_mark_is_lost(tmp_path, capsys):
    assert main(["convert", str(EXERCISE), str(tmp_path / "a.csv")]) == 0
    assert "a.csv is not marked as an exercise" in capsys.readouterr().err


def test_a_version_1_file_whose_own_field_took_a_later_name_opens_as_it_did(tmp_path):
    path, text = tmp_path / "own.tmtp", (SAMPLES / "version_1.tmtp").read_text("utf-8")
    path.write_text(text := text.replace('"Elm",', '"Elm", "due": "Friday",'), "utf-8")
    assert load(path) == load(SAMPLES / "version_1.tmtp")
    assert 'Left out "due"' in load(path).notices[0]
    path.write_text(text.replace('"version": 1', '"version": 2'), "utf-8")
    with pytest.raises(InputError, match='"due" of destination 3 is the text "Friday"'):
        load(path)


@pytest.mark.parametrize("key", ["goods_unit", "starts_at", "shortage", "roads"])
def test_a_version_1_file_whose_own_detail_took_a_later_name_opens_as_it_did(key):
    text = (SAMPLES / "version_1.tmtp").read_text("utf-8")
    problem = read_problem(text.replace('"title"', f'"{key}": 7, "title"'))
    assert problem == read_problem(text)
    assert f'Left out "{key}"' in problem.notices[0]
