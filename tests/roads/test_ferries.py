import random
from math import inf

import numpy as np
import pytest

from tests.roads.drawing import at, network_of, points, way
from tests.roads.islands import LAND, OUTER, SOUND
from tests.roads.test_router import CAR, REAL, anywhere, some_closure, town
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.roads.closures import Known
from tmtp_desktop.roads.read.files import read_network
from tmtp_desktop.roads.router import Router


def names(ferries):
    return [ferry.name for ferry in ferries or ()]


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 6, 7])
def test_the_ferries_are_those_that_the_drawn_route_passes(tmp_path, seed):
    rng, ways, buoys = random.Random(seed), town(random.Random(seed)), {}
    for name in "ABCDEF":
        start, end = ((rng.randrange(5), rng.randrange(5)) for _ in range(2))
        buoys[at(*(buoy := (rng.uniform(0, 4), rng.uniform(0, 4))))] = name
        ways.append(
            way(
                start, buoy, end, route="ferry", name=name, duration=f"0:00:{rng.randrange(10, 60)}"
            )
        )
    router, known, closures = Router(network_of(tmp_path, ways), CAR), None, ()
    sources, destinations = (anywhere(rng, count) for count in rng.sample([3, 6], 2))
    for _ in range(3):
        seconds, ferries, _ = router.journeys(sources, destinations, closures, known)
        rows, columns = np.nonzero(seconds < inf)
        lines = router.routes(
            sources[rows], destinations[columns], closures, seconds[rows, columns]
        )
        passed = [[buoys[p] for p in map(tuple, line.round(7)) if p in buoys] for line in lines]
        assert list(map(names, ferries[rows, columns])) == passed
        assert any(passed)
        known, closures = Known(seconds, closures, ferries), (some_closure(rng),)


def test_a_ferry_that_is_cut_by_junctions_counts_once_and_two_unnamed_ones_twice(tmp_path):
    land = [way((x, 0), (x + 10, 0)) for x in (0, 15, 30)]
    sea = [way(*spots, route="ferry") for spots in ([(10, 0), (12, 0)], [(12, 0), (15, 0)])]
    network = network_of(tmp_path, [*land, *sea, way((25, 0), (30, 0), route="ferry")])
    _, ferries, _ = Router(network, CAR).journeys(points((1, 0)), points((20, 0), (35, 0)))
    assert list(map(names, ferries[0])) == [[""], ["", ""]]


@pytest.mark.skipif(not REAL.is_dir(), reason="needs the public extracts")
def test_from_moroni_to_mutsamudu_takes_two_ferries():
    router = Router(read_network(REAL / "comoros.osm.pbf"), Travel("roads"))
    _, ferries, _ = router.journeys(np.array([(-11.703, 43.25)]), np.array([(-12.1675, 44.394)]))
    assert names(ferries[0, 0]) == ["Mohéli - Grande Comore", "Ajouan - Mohéli"]


def test_ferries_come_in_the_order_of_sailing_whichever_side_is_searched_from(tmp_path):
    router = Router(network_of(tmp_path, [*LAND, SOUND, OUTER]), CAR)
    one, two = points((1, 0)), points((34, 0), (35, 0))
    assert names(router.journeys(one, two).ferries[0, 0]) == ["Sound", "Outer"]
    assert names(router.journeys(two, one).ferries[0, 0]) == ["Outer", "Sound"]
