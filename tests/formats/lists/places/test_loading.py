import json
import shutil

import numpy as np
import pytest

from tests.roads.drawing import at
from tests.roads.river_towns import MILL_BRIDGE, example
from tmtp_desktop import load, save, solve
from tmtp_desktop.formats.lists.places.doubts import find_doubts
from tmtp_desktop.formats.lists.places.loading import with_roads_checked
from tmtp_desktop.formats.reports.geojson import write_plan
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.model.roads_edits import all_points
from tmtp_desktop.resources import EXAMPLES
from tmtp_desktop.roads.geometry import metres_between

ROADS = EXAMPLES / "river_towns.osm.gz"
RAIL_YARD, BIRCHWOOD = at(9, 6), at(10, 18)
BRIDGE = "{},{}".format(*MILL_BRIDGE.points[0])


def places(folder, point=BIRCHWOOD):
    rows = [("Yard", "source", *RAIL_YARD, 5), ("Birchwood", "destination", *point, 5)]
    lines = ["name,role,lat,lon,amount", *(",".join(map(str, row)) for row in rows)]
    (path := folder / "places.csv").write_text("\n".join(lines))
    return path


def test_places_and_roads_give_the_times(tmp_path):
    problem = load(places(tmp_path), roads=ROADS)
    assert (problem.times.item(), problem.notices) == (example().times[0, 1], ())


def test_each_side_may_have_its_own_list(tmp_path):
    for name, point in (("Yard", RAIL_YARD), ("Birchwood", BIRCHWOOD)):
        (tmp_path / name).write_text("name,lat,lon,amount\n{},{},{},5".format(name, *point))
    problem = load(tmp_path / "Yard", roads=ROADS, demand=tmp_path / "Birchwood")
    assert problem == load(places(tmp_path), roads=ROADS)


def test_a_saved_problem_takes_a_closure_and_keeps_it_for_another_vehicle(tmp_path):
    closed = load(EXAMPLES / "river_towns.tmtp", close=[BRIDGE])
    assert closed.times[0, 1] > 3 * example().times[0, 1]
    save(closed, tmp_path / "a.tmtp")
    by_car = load(tmp_path / "a.tmtp", vehicle="car")
    assert [closure.name for closure in by_car.roads.travel.closures] == ["Mill Bridge"]
    assert (by_car.times < closed.times).all()


def test_an_exported_table_gets_its_times_anew(tmp_path):
    save(example(), tmp_path / "a.csv")
    by_car = load(tmp_path / "a.csv", roads=ROADS, vehicle="car")
    assert by_car.destinations == example().destinations
    assert (by_car.times < example().times).all()


def test_without_its_roads_a_problem_solves_and_says_so(tmp_path):
    path = shutil.copyfile(EXAMPLES / "river_towns.tmtp", tmp_path / "a.tmtp")
    problem = with_roads_checked(load(path))
    assert "river_towns.osm.gz is missing" in problem.notices[0]
    assert solve(problem).time == solve(example()).time


@pytest.mark.parametrize(
    ("point", "cause"),
    [
        (BIRCHWOOD[::-1], "look swapped"),
        ((-BIRCHWOOD[0], BIRCHWOOD[1]), "latitude's minus sign"),
        ((BIRCHWOOD[0], -BIRCHWOOD[1]), "longitude's minus sign"),
    ],
)
def test_a_slip_is_refused_with_its_cure(tmp_path, point, cause):
    with pytest.raises(
        InputError, match=rf"Birchwood \(places.csv, row 3\) lies .*{cause}.*-7.838122, 64.09082"
    ):
        load(places(tmp_path, point), roads=ROADS)


@pytest.mark.parametrize(("north", "said"), [(-4.4, "6.0 km from any road"), (-80, "has no route")])
def test_a_far_place_is_named_and_stays_where_it_is(tmp_path, north, said):
    problem = load(places(tmp_path, at(2, north)), roads=ROADS)
    assert said in problem.notices[0]
    assert tuple(all_points(problem)[1]) == at(2, north)


def test_a_swapped_place_is_known_even_if_it_lies_off_the_road(tmp_path):
    with pytest.raises(InputError, match="swapped"):
        load(places(tmp_path, at(2, -9)[::-1]), roads=ROADS)


def test_without_roads_a_stray_is_judged_by_the_others():
    points = all_points(example())
    assert find_doubts(points, Travel(straight_speed=30))[0] == []
    right = tuple(points[4])
    points[4, 0] *= -1
    ((place, _, _, cured, _),), _ = find_doubts(points, Travel(straight_speed=30))
    assert (place, cured) == (4, right)


def test_without_roads_one_swapped_place_among_many_stops_the_plan(tmp_path):
    path = places(tmp_path, BIRCHWOOD[::-1])
    more = [f"\nFarm {n},destination,{at(n, n)[0]},{at(n, n)[1]},1" for n in range(3)]
    path.write_text(path.read_text() + "".join(more))
    with pytest.raises(InputError, match=r"Birchwood.*swapped"):
        load(path, speed="40")


def test_a_latitude_beyond_the_pole_is_refused_as_swapped(tmp_path):
    with pytest.raises(InputError, match=r"Birchwood.*swapped"):
        load(places(tmp_path, (120.9, 14.6)), speed="40")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"roads": ROADS, "speed": "40"}, "cannot go with"),
        ({"speed": "fast"}, "--speed is"),
        ({"speed": "0"}, "must be from"),
        ({"close": [BRIDGE]}, "Add --roads"),
        ({"roads": ROADS, "close": ["here"]}, "--close"),
        ({"roads": ROADS, "close": ["64.09,-7.88"]}, "swapped"),
        ({"roads": ROADS, "close": ["1,1"]}, "no road to close"),
        ({"roads": EXAMPLES / "none.pbf"}, "no such file"),
    ],
)
def test_bad_options_are_refused(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        load(places(tmp_path), **options)


def test_the_plan_as_geojson_follows_the_roads(tmp_path):
    write_plan(solve(load(places(tmp_path), roads=ROADS)), tmp_path / "a.geojson")
    source, destination, shipment = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert source["geometry"]["coordinates"] == list(RAIL_YARD[::-1])
    assert destination["properties"]["receives"] == shipment["properties"]["amount"] == 5
    line = [point[::-1] for point in shipment["geometry"]["coordinates"]]
    assert (line[0], line[-1]) == (list(RAIL_YARD), list(BIRCHWOOD))
    assert metres_between(line, MILL_BRIDGE.points[0]).min() == pytest.approx(500, abs=1)


def test_places_on_both_sides_of_the_date_line_are_together():
    taveuni = [[-16.8, 179.9], [-16.8, 179.95], [-16.8, -179.95], [-16.8, -179.9]]
    ((place, *_),), _ = find_doubts(np.array([*taveuni, [-16.8, 0]]), Travel(straight_speed=30))
    assert place == 4
