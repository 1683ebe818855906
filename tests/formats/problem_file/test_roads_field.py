import json

import pytest

from tests.formats.reading import SAMPLES, rows
from tmtp_desktop import InputError, load, save

SAVED = json.loads((SAMPLES / "version_2_roads.tmtp").read_text("utf-8"))


def opened(folder, **roads):
    (folder / "a.tmtp").write_text(json.dumps(SAVED | {"roads": roads}))
    return load(folder / "a.tmtp")


def test_roads_beside_the_file_are_found_unless_the_named_ones_exist(tmp_path):
    (tmp_path / "maps").mkdir()
    for path in (tmp_path / "r.osm", tmp_path / "maps" / "r.osm"):
        path.touch()
        assert opened(tmp_path, file="maps/r.osm").roads.travel.file == str(path.resolve())


def test_a_speed_and_a_typed_time_that_equals_the_computed_one_are_saved_again(tmp_path):
    roads = {"straight_speed": 42.5, "typed": [[1, 1, 0.4]]}
    problem = opened(tmp_path, **roads)
    assert rows(problem.roads.typed(problem.times)) == "0 0/0 1/0 0"
    save(problem, tmp_path / "b.tmtp")
    assert json.loads((tmp_path / "b.tmtp").read_text("utf-8"))["roads"] == roads


@pytest.mark.parametrize(
    ("roads", "message"),
    [
        ({"closure": []}, 'no field "closure"'),
        ({"closures": [{"points": [[1, 0]], "slow": 2}]}, '"closures" in "roads" must be'),
        ({"out_of_date": "no"}, "must be true or false"),
        ({"typed": [[True, 0, 1]]}, '"typed" in "roads" must be'),
        ({"ferries": [{"by": [{"name": 3}], "routes": []}]}, '"ferries" in "roads" must be'),
        ({"ferries": [{"by": [{"timed": True}], "routes": []}]}, '"ferries" in "roads" must be'),
        ({"ferries": [{"by": [{}], "routes": [[0, 99]]}]}, '"ferries" in "roads" must be'),
        ({"gaps": [["source", -1, 200, "river"]]}, '"gaps" in "roads" must be'),
        ({"gaps": [["source", 0, 200, "lava"]]}, '"gaps" in "roads" must be'),
        ({"file": "a\0"}, "must be a path"),
    ],
)
def test_what_would_be_misread_in_the_roads_is_refused(tmp_path, roads, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path, **{"file": "a"} | roads)
