"""A ferry of two legs, of 2 km and 6 km, with a short road at each port."""

from math import inf

import osmium
import pytest

from tests.roads import saving
from tests.roads.drawing import at, osm_xml, seconds, way
from tmtp_desktop.model.roads import RoadClass, Travel, VehicleKind
from tmtp_desktop.roads.read.files import read_network

A, B, C = (0, 0), (0, 2), (0, 8)
FERRY = {"route": "ferry"}
ROUTE = {"type": "route", **FERRY}
GUESSED = 8 * 720 + 2  # at 5 km/h, with a second for each junction


def drawn(first, second):
    return [([A, B], first), ([B, C], second), way((-1, 0), A), way(C, (1, 8)), way(B, (1, 2))]


def xml(folder, ways, relations, sign=1):
    (path := folder / "roads.osm").write_text(osm_xml(ways, sign=sign, relations=relations))
    return path


def pbf(folder, ways, relations):
    with osmium.SimpleWriter(path := folder / "roads.osm.pbf") as writer:
        osmium.apply(xml(folder, ways, relations), writer)
    return path


def layer(folder, ways, relations):
    lines = [[at(*spot)[::-1] for spot in spots] for spots, _ in ways]
    features = [("LineString", xy, tags) for xy, (_, tags) in zip(lines, ways, strict=True) if tags]
    for tags, members in relations:
        features.append(("MultiLineString", [lines[number - 1] for number in members], tags))
    return saving.geojson(folder / "roads", features)


@pytest.fixture(params=[xml, pbf, layer, lambda *given: xml(*given, sign=-1)])
def read(request, tmp_path):
    return lambda ways, *relations: read_network(request.param(tmp_path, ways, relations))


@pytest.mark.parametrize("second", [FERRY, {}], ids=["tagged", "untagged"])
def test_a_duration_is_spread_over_the_legs_by_length(read, second):
    network = read(drawn(FERRY, second), (ROUTE | {"duration": "PT2H", "name": "Gull"}, [1, 2]))
    assert [seconds(network, A, B), seconds(network, C, B)] == [1800, 5400]
    assert network.nearest(at(0, 5), Travel("roads")).name == "Gull ferry"


def test_a_leg_keeps_its_own_duration(read):
    network = read(drawn(FERRY | {"duration": "10"}, FERRY), (ROUTE | {"duration": "120"}, [1, 2]))
    assert seconds(network, A, B) == 600


def test_a_road_in_the_relation_stays_a_road_and_takes_no_share(read):
    network = read(drawn(FERRY, FERRY), (ROUTE | {"duration": "2:00"}, [3, 1, 2]))
    assert seconds(network, A, C) == 7200
    assert len(network.segments(RoadClass.FERRY)) == 2


@pytest.mark.parametrize(
    ("own", "relations", "truck", "car"),
    [
        ({}, [{"foot": "yes"}], False, False),
        ({}, [{"maxweight": "3.5"}], False, True),
        ({"foot": "yes"}, [{"motor_vehicle": "yes"}], True, True),
        ({"hgv": "no"}, [{"hgv": "yes"}], False, True),
        ({}, [{"motor_vehicle": "no"}, {"motor_vehicle": "yes"}, {"foot": "yes"}], True, True),
        ({}, [{"oneway": "-1"}], True, True),
    ],
    ids=str,
)
def test_a_relation_says_what_its_legs_carry(read, own, relations, truck, car):
    network = read(drawn(FERRY | own, FERRY | own), *((ROUTE | tags, [1, 2]) for tags in relations))
    assert (seconds(network, A, C, vehicle=VehicleKind.TRUCK) < inf) == truck
    assert (seconds(network, A, C) < inf) == car


def test_a_car_ferry_does_not_take_the_time_of_a_passenger_boat_on_its_way(read):
    cars, boat = FERRY | {"motor_vehicle": "yes"}, {"motor_vehicle": "no", "duration": "5"}
    assert seconds(read(drawn(cars, cars), (ROUTE | boat, [1, 2])), A, C) == GUESSED


def test_the_duration_of_a_route_that_leaves_the_file_is_not_given_to_a_part(tmp_path):
    path = xml(tmp_path, drawn(FERRY, FERRY), [(ROUTE | {"duration": "30:00"}, [1, 2, 99])])
    assert seconds(read_network(path), A, C) == GUESSED


def test_a_quay_is_no_leg(tmp_path):
    ways = [*drawn(FERRY, FERRY), ([A, (3, 0)], {"man_made": "pier"})]
    path = xml(tmp_path, ways, [(ROUTE | {"duration": "60"}, [(6, "platform"), 1, 2])])
    assert seconds(read_network(path), A, C) == 3600
