"""At Taveuni, where a degree of longitude is 106.45 km."""

import json
import tracemalloc
from math import inf

import numpy as np
import pytest

from tmtp_desktop import Problem, solve
from tmtp_desktop.formats.reports.write import write_report
from tmtp_desktop.model.roads import Closure, Travel
from tmtp_desktop.roads.closures import road_to_close
from tmtp_desktop.roads.read.files import read_network
from tmtp_desktop.roads.router import Router

LAT, KM_PER_DEGREE, TRUCK = -16.8, 106.45, Travel("roads")
WEST, EAST = (LAT, 179.95), (LAT, -179.95)
WHOLE = [[(LAT, 179.9), (LAT, 179.99), (LAT, -179.99), (LAT, -179.9)]]
SPLIT = [[(LAT, 179.9), (LAT, 180)], [(LAT, -180), (LAT, -179.9)]]


def network_of(folder, lines):
    shapes = ({"type": "LineString", "coordinates": [p[::-1] for p in line]} for line in lines)
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    path = folder / "roads.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return read_network(path)


@pytest.fixture(params=[WHOLE, SPLIT], ids=["whole", "split"])
def router(tmp_path, request):
    return Router(network_of(tmp_path, request.param), TRUCK)


def seconds(router, start, end, *closures):
    return router.journeys(np.array([start]), np.array([end]), closures).seconds.item()


def drive(degrees):
    return pytest.approx(degrees * KM_PER_DEGREE / 22 * 3600, abs=3)


def area(west, east, slowdown=inf):
    return Closure(((-16.9, west), (-16.9, east), (-16.7, east), (-16.7, west)), slowdown)


def test_a_place_joins_the_road_beside_it_and_its_route_stays_there(router):
    assert seconds(router, WEST, EAST) == drive(0.1)
    assert seconds(router, WEST, (LAT, -179.995)) == drive(0.055)
    (line,) = router.routes(np.array([WEST]), np.array([(LAT, -179.995)]), (), np.array([inf]))
    assert (np.abs(np.abs(line[:, 1]) - 179.97) < 0.031).all()


@pytest.mark.parametrize("lon", [179.995, -179.995])
def test_a_road_is_closed_at_the_point(router, lon):
    assert road_to_close((LAT + 0.001, lon), router.network, TRUCK).point == (LAT, lon)
    assert seconds(router, WEST, EAST, Closure(((LAT, lon),))) == inf


def test_the_nearest_road_may_lie_over_the_line(tmp_path):
    assert network_of(tmp_path, SPLIT[:1]).nearest((LAT, -179.999), reach=200).point == (LAT, 180)


def test_an_area_covers_only_what_lies_within_it(router):
    assert seconds(router, WEST, EAST, area(179.98, -179.98, 2)) == drive(0.14)
    assert seconds(router, WEST, EAST, area(-179.998, -179.992, 2)) == drive(0.106)
    assert seconds(router, WEST, EAST, area(-10, 10)) == drive(0.1)
    assert area(179.98, -179.96).where == "-16.8000, -179.9900"


def test_a_shipment_is_not_drawn_round_the_world(tmp_path):
    places = {"source_lat": [LAT], "source_lon": [179.95], "destination_lat": [LAT]}
    problem = Problem.from_arrays([[1]], [1], [1], **places, destination_lon=[-179.95])
    write_report(solve(problem), path := tmp_path / "plan.geojson")
    line = json.loads(path.read_text("utf-8"))["features"][-1]["geometry"]
    assert line["coordinates"] == [[179.95, LAT], [180.05, LAT]]


def test_lines_over_half_the_world_take_little_memory_and_are_still_found(tmp_path):
    lats = np.arange(-50, 50, 0.5)
    network = network_of(tmp_path, [*([(lat, -89), (lat, 89)] for lat in lats), *WHOLE])
    places = np.array([(lat + 0.001, 1.7 * lat) for lat in lats] + [(LAT + 0.001, 179.95)])
    tracemalloc.start()
    try:
        metres = Router(network, TRUCK).snapper.snap(places).metres
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert metres == pytest.approx(111.2, abs=0.1)
    assert peak < 50 * 2**20
