import itertools
import json
import random
from math import inf

import numpy as np
import pytest

from tests.roads.drawing import at, network_of, points, seconds, way
from tests.shared_data import SHARED
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.roads import Closure, Travel, VehicleKind
from tmtp_desktop.roads import router as router_module
from tmtp_desktop.roads.closures import Known, road_to_close
from tmtp_desktop.roads.geometry import metres_between
from tmtp_desktop.roads.read.files import read_network
from tmtp_desktop.roads.router import Router

CAR = Travel("roads", vehicle=VehicleKind.CAR)
SPEEDS = {"primary": 65, "tertiary": 40, "residential": 25, "service": 15}
REAL = SHARED / "outside" / "roads"


def town(rng, size=5):
    """A grid whose streets are ways of their own: some missing, some one-way, some doubled."""
    ways = []
    for x, y in itertools.product(range(size), repeat=2):
        for end in ((x + 1, y), (x, y + 1)):
            for _ in range(rng.choice([0, 1, 1, 1, 1, 2]) * (max(end) < size)):
                oneway = rng.choice(["no", "no", "no", "yes", "-1"])
                ways.append(way((x, y), end, highway=rng.choice(list(SPEEDS)), oneway=oneway))
    return ways


def floyd_warshall(ways):
    spots = sorted({spot for line, _ in ways for spot in line})
    best = {(a, b): 0 if a == b else inf for a in spots for b in spots}
    for (a, b), tags in ways:
        time = metres_between(at(*a), at(*b)) * 3.6 / SPEEDS[tags["highway"]] + 1
        for pair, banned in (((a, b), "-1"), ((b, a), "yes")):
            if tags["oneway"] != banned:
                best[pair] = min(best[pair], time)
    for via, a, b in itertools.product(spots, repeat=3):
        best[a, b] = min(best[a, b], best[a, via] + best[via, b])
    return spots, best


def anywhere(rng, count):
    return points(*((rng.uniform(0, 4), rng.uniform(0, 4)) for _ in range(count)))


def some_closure(rng):
    corners = anywhere(rng, rng.choice([1, 1, 1, 3]))
    return Closure(tuple(map(tuple, corners)), rng.choice([inf, inf, 3]))


@pytest.mark.parametrize("seed", range(12))
def test_times_between_junctions_are_the_shortest(tmp_path, seed):
    ways = town(rng := random.Random(seed), size=4)
    spots, best = floyd_warshall(ways)
    rows, columns = (rng.sample(spots, rng.randint(1, 8)) for _ in range(2))
    table = (
        Router(network_of(tmp_path, ways), CAR).journeys(points(*rows), points(*columns)).seconds
    )
    assert table.tolist() == np.rint([[best[a, b] for b in columns] for a in rows]).tolist()


@pytest.mark.parametrize("seed", range(12))
def test_recomputing_a_part_equals_computing_the_whole(tmp_path, seed):
    rng = random.Random(seed)
    router = Router(network_of(tmp_path, town(rng)), CAR)
    sources, destinations, closures = anywhere(rng, 5), anywhere(rng, 9), ()
    table = router.journeys(sources, destinations).seconds
    for _ in range(8):
        known = Known(table.copy(), closures)
        if rng.random() < 0.3:
            destinations[(line := rng.randrange(9))] = anywhere(rng, 1)
            known.seconds[:, line] = np.nan
        closures = closures[1:] if rng.random() < 0.35 else (*closures, some_closure(rng))
        table = router.journeys(sources, destinations, closures, known).seconds
        assert table.tolist() == router.journeys(sources, destinations, closures).seconds.tolist()


@pytest.mark.parametrize("seed", range(5))
def test_a_place_joins_the_nearest_road(tmp_path, seed):
    rng = random.Random(seed)
    bends = [(rng.uniform(0, 4), rng.uniform(0, 4)) for _ in range(12)]
    network, places = network_of(tmp_path, [way(*bends)]), anywhere(rng, 30)
    walked = np.concatenate(
        [np.linspace(at(*a), at(*b), 4000) for a, b in itertools.pairwise(bends)]
    )
    nearest = metres_between(places[:, None], walked).min(axis=1)
    assert Router(network, CAR).snapper.snap(places).metres == pytest.approx(nearest, abs=0.7)
    assert [network.nearest(tuple(p), CAR).metres for p in places] == pytest.approx(
        nearest, abs=0.7
    )


def test_a_moved_place_takes_one_search_and_a_dead_end_closure_three(tmp_path, monkeypatch):
    main = way(*((x, 0) for x in range(9)))
    router = Router(network_of(tmp_path, [main, *(way((x, 0), (x, 1)) for x in range(9))]), CAR)
    sources, destinations = points(*((x, 0) for x in range(6))), points(*((x, 1) for x in range(9)))
    table, searches, search = (
        router.journeys(sources, destinations).seconds,
        [],
        router_module.dijkstra,
    )
    monkeypatch.setattr(
        router_module, "dijkstra", lambda *a, **k: searches.append(1) or search(*a, **k)
    )
    router.journeys(sources, destinations, [Closure((at(4, 0.5),))], Known(table, ()))
    assert len(searches) == 3
    table[:, 2] = np.nan
    router.journeys(sources, destinations, (), Known(table, ()))
    assert len(searches) == 4


def test_the_way_to_the_door_is_walked(tmp_path):
    network = network_of(tmp_path, [way((0, 0), (0, 1))])
    assert seconds(network, (0, 0), (0.5, 1)) == 145 + 360


def test_places_on_one_one_way_road_must_go_round(tmp_path):
    ring = way((0, 0), (0, 1), (1, 1), (1, 0), (0, 0), oneway="yes", highway="tertiary")
    network = network_of(tmp_path, [ring])
    assert seconds(network, (0, 0.2), (0, 0.7)) == 45
    assert seconds(network, (0, 0.7), (0, 0.2)) == 316


def test_a_bridge_does_not_join_the_road_below(tmp_path):
    ways = [way((-9, 0), (0, 0), (9, 0)), way((0, -9), (0, 0, "above"), (0, 9))]
    assert seconds(network_of(tmp_path, ways), (9, 0), (0, 9)) == inf


def test_an_island_keeps_its_places_and_a_fragment_is_passed_over(tmp_path):
    ways = [way((0, 0), (200, 0)), way((0, 20), (6, 20)), way((10, 0.5), (10.2, 0.5))]
    network = network_of(tmp_path, ways)
    assert seconds(network, (0, 20), (6, 20)) == pytest.approx(6 * 144, abs=2)
    assert seconds(network, (0, 0), (0, 20)) == inf
    assert seconds(network, (0, 0), (10, 0.5)) == pytest.approx(10 * 144 + 360, abs=1)


def test_a_place_outside_the_file_has_no_route(tmp_path):
    assert seconds(network_of(tmp_path, [way((0, 0), (1, 0))]), (0, 0), (60, 0)) == inf


def test_a_closure_blocks_its_point_and_a_place_beyond_does_not_move(tmp_path):
    ways = [way((0, 0), (0, 1), highway="tertiary"), way((0, 0), (0.1, 0), (0.1, 1))]
    network, closed = network_of(tmp_path, ways), [Closure((at(0.01, 0.5),))]
    assert seconds(network, (0, 0), (0, 0.4), closed) == 36
    assert seconds(network, (0, 0), (0, 0.6), closed) == inf
    assert seconds(network, (0, 0.6), (0, 0), closed) == inf


def test_a_closed_track_does_not_close_the_road_of_a_car(tmp_path):
    network = network_of(tmp_path, [way((0, 0), (0, 1)), way((0, 0), (1, 1), highway="track")])
    assert seconds(network, (0, 0), (0, 1), [Closure((at(0.5, 0.5),))]) == 145


def test_slowing_holds_between_junctions_and_an_area_within_its_outline(tmp_path):
    network = network_of(tmp_path, [way((0, 0), (0, 1)), way((0, 1), (0, 2))])
    assert seconds(network, (0, 0), (0, 2), [Closure((at(0, 0.5),), 2)]) == 3 * 145
    square = tuple(at(*corner) for corner in ((-1, 0.2), (1, 0.2), (1, 0.4), (-1, 0.4)))
    assert seconds(network, (0, 0), (0, 2), [Closure(square, 6)]) == 3 * 145
    assert seconds(network, (0, 0), (0, 2), [Closure(square, 6), Closure(square)]) == inf
    assert seconds(network, (0, 0.6), (0, 2), [Closure(square)]) == round(1.4 * 145)


@pytest.mark.parametrize("is_reversed", [False, True])
def test_a_route_follows_its_roads_round_a_closure(tmp_path, is_reversed):
    ways = [way((0, 0), (0, 2)), way((0, 0), (1, 0), (1, 1)), way((0, 2), (1, 2), (1, 1))]
    router = Router(network_of(tmp_path, ways), CAR)
    corners = points((0, 0.5), (0, 0), (1, 0), (1, 1), (1, 2), (0, 2), (0, 1.5))
    # Two starts and one end are searched from the end.
    starts = np.array([corners[0], corners[2 * is_reversed]])
    line, _ = router.routes(starts, corners[[-1, -1]], [Closure((at(0, 1),))], np.full(2, inf))
    assert metres_between(line[:-1], line[1:]).sum() == pytest.approx(5000, abs=1)
    visits = [metres_between(line, corner).argmin() for corner in corners]
    assert visits == sorted(visits)
    assert metres_between(line[visits], corners).max() < 0.1


@pytest.mark.skipif(not REAL.is_dir(), reason="needs the public extracts")
@pytest.mark.parametrize("country", ["andorra", "comoros"])
def test_a_car_agrees_with_osrm(country):
    given = json.loads((REAL / f"{country}-times.json").read_text())
    sides = [
        np.array([(p["lat"], p["lon"]) for p in given[s]]) for s in ("sources", "destinations")
    ]
    ours = Router(read_network(REAL / given["extract"]), CAR).journeys(*sides).seconds
    theirs = np.array(given["engines"]["osrm"]["seconds"], dtype=float)
    assert (np.isfinite(ours) == np.isfinite(theirs)).all()
    on_land = theirs < 20_000
    assert np.corrcoef(ours[on_land], theirs[on_land])[0, 1] > 0.99
    assert 0.85 < np.median(ours[on_land] / theirs[on_land]) < 1.15


@pytest.mark.parametrize(("east", "time"), [(4.9, inf), (5.1, 8 * 144 + 1)])
def test_a_closure_over_5_km_from_any_road_closes_nothing(tmp_path, east, time):
    network = network_of(tmp_path, [way((0, 0), (0, 8))])
    assert seconds(network, (0, 0), (0, 8), [Closure((at(east, 4),))]) == time


def test_a_point_over_5_km_from_a_road_is_refused_though_it_lies_within_the_roads_box(tmp_path):
    network = network_of(tmp_path, [way((0, 0), (20, 20))])
    assert road_to_close(at(13, 7), network, CAR).metres == pytest.approx(3000 * 2**0.5, rel=0.01)
    with pytest.raises(InputError, match=r"within 5 km .* Give a point on the road"):
        road_to_close(at(14, 6), network, CAR)


def test_a_closure_on_a_crossing_with_a_track_closes_the_road_of_a_car(tmp_path):
    ways = [way((-1, 0.5), (1, 0.5), highway="track"), way((0, 0), (0, 1))]
    closed = [Closure((at(0.0005, 0.5),))]  # on the track, and half a metre from the road
    assert seconds(network_of(tmp_path, ways), (0, 0), (0, 1), closed) == inf


def test_a_closure_beside_a_river_closes_the_road_and_not_the_river(tmp_path):
    ways = [way((0, 0), (0, 1)), way((0.02, 0), (0.02, 1), waterway="river")]
    assert seconds(network_of(tmp_path, ways), (0, 0), (0, 1), [Closure((at(0.02, 0.5),))]) == inf


def test_a_closure_at_a_roads_end_leaves_the_road_before_it_in_the_file_open(tmp_path):
    ways = [way((5, 1), (5, 2)), way((5, 0), (5, 1)), way((0, 0), (0, 1))]
    assert seconds(network_of(tmp_path, ways), (5, 0), (5, 2), [Closure((at(0, 0),))]) == 290


def test_an_area_between_two_roads_closes_neither(tmp_path):
    ways = [way((0, 0), (0, 3), (2, 3)), way((2, -1), (4, -1), (4, 2)), way((2, 3), (2, 4))]
    area = Closure(tuple(at(*each) for each in ((1.5, 0.5), (2.5, 0.5), (2.5, 1.5), (1.5, 1.5))))
    assert seconds(network_of(tmp_path, ways), (0, 0), (2, 4), [area]) == 6 * 144 + 2


def test_slowing_a_closed_road_does_not_open_it(tmp_path):
    closures = [Closure((at(0, 0.5),)), Closure((at(0, 0.4),), 2)]
    assert seconds(network_of(tmp_path, [way((0, 0), (0, 1))]), (0, 0), (0, 1), closures) == inf


def test_a_place_does_not_board_a_ferry_at_sea(tmp_path):
    ways = [way((0, 0), (0, 1)), way((0, 1), (2, 1), route="ferry", duration="1")]
    assert seconds(network_of(tmp_path, ways), (0, 0), (0.5, 1)) == 145 + 360


def test_a_place_joins_a_fragment_only_if_that_is_over_1_km_nearer(tmp_path):
    network = network_of(tmp_path, [way((0, 0), (200, 0)), way((10, 2), (10.2, 2))])
    assert seconds(network, (0, 0), (10, 1.4)) == pytest.approx(10 * 144 + 1.4 * 720, abs=1)
    assert seconds(network, (0, 0), (10, 1.6)) == inf


def test_roads_that_the_vehicle_cannot_drive_are_refused(tmp_path):
    with pytest.raises(InputError, match="no road that this vehicle can drive"):
        Router(network_of(tmp_path, [way((0, 0), (0, 1), highway="track")]), CAR)
