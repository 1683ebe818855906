import csv
import threading

import numpy as np
import pytest

from tests.roads import saving
from tests.roads.drawing import at, points
from tests.roads.landmarked import island, travel_with, village
from tests.shared_data import SHARED
from tmtp_desktop.model.errors import Stopped
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.model.text import without_isolates
from tmtp_desktop.roads import landmarks, service
from tmtp_desktop.roads.geometry import metres_between
from tmtp_desktop.roads.landmarks import look_up, open_gazetteer

SQUARE = [(2, 2), (2.2, 2), (2.2, 2.2), (2, 2.2), (2, 2)]
NODES = {
    (0, 0): {"place": "town", "name": "Encamp"},
    (1, 1): village("Sant Julià d'Amunt", old_name="Vila;Vilar", **{"name:ru": "Сан-Жулиа"}),
    (0, 5): village("Twin"),
    (8, 0): village("Twin"),
    (8, 0.3): {"place": "hamlet", "name": "Twin"},
    (3, 3): {"shop": "shoes", "name": "Encamp"},
    (4, 4): {"highway": "bus_stop", "name": "Mill"},
    (5, 5): {"amenity": "clinic", "name": "Mill", "name:etymology": "Miller"},
    (6, 6): {"highway": "bus_stop", "name": "Last Stop"},
    (7, 7): village("Moroni موروني"),
    (7, 9): village("Ward 1-2"),
    (9, 7): village("किला"),
    (9, 9): {"place": "country", "name": "Utopia"},
    (9, 3): {"shop": "chemist", "name": "Аптека Rigla"},
    (2.1, 2.05): {"amenity": "hospital", "name": "St. Luke's"},
}
WAYS = [(SQUARE, {"amenity": "hospital", "building": "yes", "name": "St Lukes"})]


@pytest.fixture(scope="module")
def travel(tmp_path_factory):
    return travel_with(tmp_path_factory.mktemp("roads"), NODES, WAYS)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("SANT JULIA D’AMUNT", [("village", (1, 1))]),
        ("sant-julia damunt", [("village", (1, 1))]),
        ("Vilar", [("village", (1, 1))]),
        ("сан жулиа", [("village", (1, 1))]),
        ("Moroni", [("village", (7, 7))]),
        ("Twin", [("village", (0, 5)), ("village", (8, 0))]),
        ("Encamp", [("town", (0, 0))]),
        ("Mill", [("clinic", (5, 5))]),
        ("Last Stop", [("bus stop", (6, 6))]),
        ("St Luke's", [("hospital", (2.1, 2.05))]),
        ("Ward 1/2", [("village", (7, 9))]),
    ],
)
def test_a_name_finds_what_it_names(travel, name, expected):
    (found,) = look_up(travel, [name])
    assert [(each.kind, each.point) for each in found] == [
        (kind, at(*spot)) for kind, spot in expected
    ]


@pytest.mark.parametrize(
    "name", ["Sant Julià", "Encamps", "Miller", "Ward 12", "कील", "Utopia", "Аптека", "", "?"]
)
def test_a_similar_name_finds_nothing(travel, name):
    assert look_up(travel, [name]) == [[]]


def test_two_of_one_name_are_told_apart_by_a_town(travel):
    (found,) = look_up(travel, ["Twin"])
    told = [without_isolates(each.where) for each in found]
    assert told == ["5 km north of Encamp", "8 km east of Encamp"]


def test_a_search_gives_whole_names_first_and_then_the_largest(travel):
    gazetteer = open_gazetteer(travel)
    assert [each.name for each in gazetteer.containing("st", 9)] == [
        "St. Luke's",
        "St Lukes",
        "Last Stop",
    ]
    assert [each.kind for each in gazetteer.containing("encamp", 9)] == ["town", "shop"]


def test_the_settlements_that_a_name_mentions_are_a_lead(travel):
    leads = open_gazetteer(travel).settlements_in("Mill of Sant Julià d'Amunt (Encamps)")
    assert [each.point for each in leads] == [at(1, 1)]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_way_counts_as_its_middle_and_the_coast_is_kept(tmp_path, sign):
    wood = [(5, 5), (6, 6)], {"natural": "wood"}
    travel = travel_with(tmp_path, {}, [*WAYS, wood, shore := island(-1, -1, 11, 11)], sign)
    ((hospital,),) = look_up(travel, ["St Lukes"])
    assert hospital.point == pytest.approx(at(2.1, 2.1), abs=1e-6)
    assert np.array_equal(open_gazetteer(travel).coast[:, 0], points(*shore[0][:-1]))


def test_a_way_across_the_date_line_has_its_middle_there(tmp_path):
    (path := tmp_path / "fiji.osm").write_text(
        '<osm version="0.6"><node id="1" lat="-16.8" lon="179.999"/>'
        '<node id="2" lat="-16.8" lon="-179.997"/><way id="1"><nd ref="1"/><nd ref="2"/>'
        '<tag k="aeroway" v="aerodrome"/><tag k="name" v="Strip"/></way></osm>'
    )
    ((strip,),) = look_up(service.on_roads(path), ["Strip"])
    assert (strip.kind, strip.point) == ("airport", (-16.8, -179.999))


def test_a_layer_and_straight_lines_have_no_landmarks(tmp_path):
    layer = saving.geojson(tmp_path / "roads", [("LineString", [[0, 0], [1, 1]], {"name": "A"})])
    for travel in service.on_roads(layer), Travel(straight_speed=30):
        assert look_up(travel, ["A"]) == [[]]


def test_reading_can_be_stopped(travel):
    landmarks._last.clear()
    with pytest.raises(Stopped):
        look_up(travel, [], should_stop=lambda: True)


def test_landmarks_are_read_once_and_then_kept_on_disk(travel, tmp_path, monkeypatch):
    monkeypatch.setenv("TMTP_CACHE", str(tmp_path))
    shares = []
    for _ in range(2):
        landmarks._last.clear()
        ((town,),) = look_up(travel, ["Encamp"], on_progress=shares.append)
    assert (town.point, len(shares)) == (at(0, 0), 1)


def test_times_do_not_wait_while_landmarks_are_read(travel, tmp_path, monkeypatch):
    monkeypatch.setenv("TMTP_CACHE", str(tmp_path))

    def meanwhile(_share):
        (thread := threading.Thread(target=service.prepare, args=(travel,))).start()
        thread.join(30)
        has_ended.append(not thread.is_alive())

    has_ended = []
    landmarks._last.clear()
    look_up(travel, [], on_progress=meanwhile)
    assert has_ended == [True]


def test_the_names_of_a_real_list_are_found_where_it_has_them():
    roads, jobs = SHARED / "outside/roads/andorra.osm.pbf", SHARED / "outside/jobs/dairy.csv"
    if not roads.exists():
        pytest.skip("needs Andorra's roads")
    rows = list(csv.DictReader(jobs.read_text(encoding="utf-8").splitlines()))
    found = look_up(service.on_roads(roads), [row["Name"] for row in rows])
    for row, (match,) in zip(rows, found, strict=True):
        assert metres_between(match.point, (float(row["Lat"]), float(row["Lon"]))) < 100
