"""Each case is a road of 1 km: at v km/h, 3600 / v seconds and one for the junction."""

from math import inf

import pytest

from tests.roads.drawing import network_of, seconds, way
from tmtp_desktop.model.roads import RoadClass, VehicleKind

A, B, C = (0, 0), (0, 1), (0, 2)
TRUCK = VehicleKind.TRUCK


def crossing(folder, tags, **travel):
    """There and back. Stubs at both ends give the places a road whatever the tags forbid."""
    network = network_of(folder, [way((-1, 0), A), way(A, B, **tags), way(B, (1, 1))])
    return seconds(network, A, B, **travel), seconds(network, B, A, **travel)


@pytest.mark.parametrize(
    ("tags", "speeds"),
    [
        ({"highway": "tertiary"}, (40, 40)),
        ({"highway": "tertiary_link"}, (20, 20)),
        ({"highway": "motorway"}, (90, 0)),
        ({"highway": "motorway", "oneway": "no"}, (90, 90)),
        ({"oneway": "yes"}, (25, 0)),
        ({"oneway": "-1"}, (0, 25)),
        ({"oneway": "reversible"}, (0, 0)),
        ({"junction": "roundabout"}, (25, 0)),
        ({"maxspeed": "50"}, (40, 40)),
        ({"maxspeed": "25 mph"}, (32.187, 32.187)),
        ({"maxspeed": "50", "maxspeed:backward": "25"}, (40, 20)),
        ({"maxspeed": "signals"}, (25, 25)),
        ({"highway": "primary", "surface": "unpaved"}, (40, 40)),
        ({"highway": "primary", "surface": "mud", "maxspeed": "80"}, (10, 10)),
        ({"smoothness": "impassable"}, (0, 0)),
        ({"access": "private"}, (0, 0)),
        ({"access": "destination"}, (25, 25)),
        ({"access": "no", "motorcar": "yes"}, (25, 25)),
        ({"motor_vehicle": "agricultural;forestry"}, (0, 0)),
        ({"hgv": "no", "maxweight": "3.5"}, (25, 25)),
        ({"highway": "footway"}, (0, 0)),
        ({"highway": "track"}, (0, 0)),
        ({"route": "ferry"}, (5, 5)),
        ({"route": "ferry", "motor_vehicle": "no"}, (0, 0)),
        ({"waterway": "river"}, (0, 0)),
    ],
    ids=str,
)
def test_a_car_follows_the_tags(tmp_path, tags, speeds):
    assert crossing(tmp_path, tags) == tuple(round(3600 / v + 1) if v else inf for v in speeds)


@pytest.mark.parametrize(
    ("tags", "speed"),
    [
        ({"highway": "track"}, 10),
        ({"highway": "secondary", "maxspeed": "100"}, 45),
        ({"highway": "secondary", "maxspeed": "30"}, 24),
        ({"highway": "secondary", "surface": "sand"}, 16),
        ({"hgv": "no"}, 0),
        ({"maxweight": "3.5 t"}, 0),
        ({"maxheight": "9'6\""}, 0),
        ({"highway": "residential", "maxheight": "4,2"}, 20),
    ],
    ids=str,
)
def test_a_truck_follows_the_tags(tmp_path, tags, speed):
    there, _ = crossing(tmp_path, tags, vehicle=TRUCK)
    assert there == (round(3600 / speed + 1) if speed else inf)


@pytest.mark.parametrize("duration", ["90", "1:30", "01:30:00", "PT1H30M"])
def test_a_ferry_keeps_its_timetable(tmp_path, duration):
    assert crossing(tmp_path, {"route": "ferry", "duration": duration}) == (5400, 5400)


def test_a_typed_speed_is_not_passed_for_a_higher_limit(tmp_path):
    tags, own = {"highway": "primary", "maxspeed": "100"}, ((RoadClass.PRIMARY, 30),)
    assert crossing(tmp_path, tags, own_speeds=own) == (121, 121)


def test_a_speed_of_0_keeps_off_even_a_timetabled_ferry(tmp_path):
    tags, own = {"route": "ferry", "duration": "10"}, ((RoadClass.FERRY, 0),)
    assert crossing(tmp_path, tags, own_speeds=own) == (inf, inf)


@pytest.mark.parametrize(
    ("barrier", "car_passes", "truck_passes"),
    [
        ({"barrier": "bollard"}, False, False),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, True, True),
        ({"barrier": "gate"}, True, True),
        ({"barrier": "gate", "access": "private"}, False, False),
        ({"barrier": "gate", "locked": "yes"}, False, False),
        ({"barrier": "height_restrictor", "maxheight": "2.2"}, True, False),
    ],
    ids=str,
)
def test_a_barrier_stops_what_it_should(tmp_path, barrier, car_passes, truck_passes):
    network = network_of(tmp_path, [way(A, B, C)], {B: barrier})
    assert (seconds(network, A, C) < inf) == car_passes
    assert (seconds(network, C, A, vehicle=TRUCK) < inf) == truck_passes
    assert seconds(network, A, (0, 0.8)) == 0.8 * 145, "the road up to it stays open"
