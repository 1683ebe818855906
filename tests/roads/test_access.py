"""Who may drive, by OpenStreetMap's wiki: `>` along the way, `<` against it."""

from math import inf

import pytest

from tests.roads.drawing import network_of, seconds, way
from tmtp_desktop.model.roads import RoadClass, VehicleKind

A, B = (0, 0), (0, 1)
BOTH, ALONG, AGAINST, NEITHER = "><", ">", "<", ""


def crossed(folder, text):
    tags = dict(tag.split("=") for tag in text.split(", "))
    return network_of(folder, [way((-1, 0), A), way(A, B, **tags), way(B, (1, 1))])


def directions(network, vehicle):
    trips = {">": ((-1, 0), (1, 1)), "<": ((1, 1), (-1, 0))}
    return "".join(
        sign for sign, trip in trips.items() if seconds(network, *trip, vehicle=vehicle) < inf
    )


@pytest.mark.parametrize(
    ("tags", "truck", "car"),
    [
        ("motor_vehicle=no, motorcar=yes", NEITHER, BOTH),
        ("motor_vehicle=no, goods=yes", NEITHER, NEITHER),
        ("motorcar=no", NEITHER, NEITHER),
        ("goods=no", NEITHER, BOTH),
        ("motorcar=no, hgv=yes", BOTH, NEITHER),
        ("access=no, vehicle=delivery", BOTH, BOTH),
        ("access=yes, vehicle=no", NEITHER, NEITHER),
        ("access=taxi", NEITHER, NEITHER),
        ("access=permit", NEITHER, NEITHER),
        ("access=customers", BOTH, BOTH),
        ("motor_vehicle=agricultural; delivery", BOTH, BOTH),
        ("access=unknown", BOTH, BOTH),
        ("access=private, hgv=unknown", NEITHER, NEITHER),
        ("motor_vehicle:forward=no", AGAINST, AGAINST),
        ("hgv:backward=no", ALONG, BOTH),
        ("vehicle=no, vehicle:backward=yes", AGAINST, AGAINST),
        ("vehicle:forward=no, hgv=yes", BOTH, AGAINST),
        ("oneway:motor_vehicle=yes", ALONG, ALONG),
        ("oneway:vehicle=-1", AGAINST, AGAINST),
        ("oneway:hgv=yes", ALONG, BOTH),
        ("oneway=yes, oneway:hgv=no", BOTH, ALONG),
        ("oneway=yes, oneway:motorcar=no", ALONG, BOTH),
        ("oneway=yes, oneway:bicycle=no", ALONG, ALONG),
        ("maxweight=7.5", BOTH, BOTH),
        ("maxweight=5 tons", NEITHER, BOTH),
        ("maxweight=40,000 lbs", BOTH, BOTH),
        ("maxweight:backward=3.5", ALONG, BOTH),
        ("maxweight=1.5, maxweight:hgv=12", BOTH, NEITHER),
        ("maxweight=3.5, maxweight:bus=none", NEITHER, BOTH),
        ("maxweightrating=3.5", NEITHER, BOTH),
        ("maxweightrating:hgv=1.5", NEITHER, BOTH),
        ("maxweightrating:goods=3.5", NEITHER, BOTH),
        ("maxweight=3.5, hgv=yes", NEITHER, BOTH),
        ("maxaxleload=2.5", NEITHER, BOTH),
        ("maxaxleload=8", BOTH, BOTH),
        ("maxheight=8 ft 6 in", NEITHER, BOTH),
        ("maxheight=4, maxheight:physical=2.5", NEITHER, BOTH),
        ("maxwidth:physical=1.8", NEITHER, NEITHER),
        ("maxlength=6", NEITHER, BOTH),
        ("maxlength=10", BOTH, BOTH),
        ("route=ferry", BOTH, BOTH),
        ("route=ferry, foot=no", BOTH, BOTH),
        ("route=ferry, foot=yes, bicycle=yes", NEITHER, NEITHER),
        ("route=ferry, foot=yes, access=yes", NEITHER, NEITHER),
        ("route=ferry, motorcycle=yes", NEITHER, NEITHER),
        ("route=ferry, ferry=footway", NEITHER, NEITHER),
        ("route=ferry, ferry=primary, foot=yes", BOTH, BOTH),
        ("route=ferry, foot=yes, motor_vehicle=yes", BOTH, BOTH),
        ("route=ferry, foot=yes, motorcar=yes", BOTH, BOTH),
        ("route=ferry, foot=yes, motorcar=yes, hgv=no", NEITHER, BOTH),
        ("route=shuttle_train, bicycle=yes", BOTH, BOTH),
    ],
)
def test_each_vehicle_goes_where_it_may(tmp_path, tags, truck, car):
    network = crossed(tmp_path, tags)
    assert directions(network, VehicleKind.TRUCK) == truck
    assert directions(network, VehicleKind.CAR) == car


def test_a_passenger_ferry_stays_in_the_network(tmp_path):
    assert len(crossed(tmp_path, "route=ferry, foot=yes").segments(RoadClass.FERRY)) == 1
