"""A problem is saved in the oldest version of the format that holds it, and each one opens."""

import json
from datetime import datetime

import pytest

from tests.formats.reading import SAMPLES
from tmtp_desktop import InputError, Problem, load, save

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


@pytest.mark.parametrize(
    ("uses", "version"),
    [
        ({"vehicle_loads": [1], "ready": [None], "title": "May"}, 1),
        ({"ready": [0]}, 2),
        ({"due": [3]}, 2),
        ({"demand_relations": ["between"], "demand_least": [0]}, 2),
        ({"shortage": "share"}, 2),
        ({"starts_at": "2027-03-01T06:00:30"}, 2),
        ({"goods_unit": "bags"}, 2),
    ],
)
def test_the_version_rises_only_with_what_a_problem_uses(tmp_path, uses, version):
    problem, path = Problem.from_arrays([[1]], [1], [1], **uses), tmp_path / "saved.tmtp"
    save(problem, path)
    assert json.loads(path.read_text("utf-8"))["version"] == version
    assert load(path) == problem


def test_a_version_1_file_whose_own_field_took_a_later_name_opens_as_it_did(tmp_path):
    path, text = tmp_path / "own.tmtp", (SAMPLES / "version_1.tmtp").read_text("utf-8")
    path.write_text(text := text.replace('"Elm",', '"Elm", "due": "Friday",'), "utf-8")
    assert load(path) == load(SAMPLES / "version_1.tmtp")
    assert 'Left out "due"' in load(path).notices[0]
    path.write_text(text.replace('"version": 1', '"version": 2'), "utf-8")
    with pytest.raises(InputError, match='"due" of destination 3 is the text "Friday"'):
        load(path)
