"""The made-up example. `python -m tests.roads.river_towns` writes its two files."""

import gzip
import itertools
import math

from tests.roads.drawing import at, osm_xml, way
from tmtp_desktop import Problem, load, save
from tmtp_desktop.model.roads import Closure
from tmtp_desktop.model.roads_edits import SetTravel
from tmtp_desktop.resources import EXAMPLES
from tmtp_desktop.roads import service

SOURCES = {"Rail Yard": (9, 6, 420), "Grain Store": (31, 4, 300), "Hill Depot": (33, 23, 160)}
DESTINATIONS = {
    "Alder": (3, 19, 60),
    "Birchwood": (10, 18, 110),
    "Cedar Cross": (18, 21, 90),
    "Damson": (12, 26, 50),
    "Elmstead": (27, 17, 80),
    "Fernhill": (39, 19, 45),
    "Gorse End": (24, 27, 40),
    "Hazel": (2, 2, 55),
    "Ivy Bank": (19, 8, 100),
    "Juniper": (17, 1, 45),
    "Kingcup": (38, 8, 65),
    "Larch": (27, 9, 70),
}
SPOTS = {name.split()[0]: spot[:2] for name, spot in (SOURCES | DESTINATIONS).items()}
# The junctions that it runs through, and its class and name.
ROADS = [
    ("Hazel Rail Ivy Larch Kingcup", "primary", "South Road"),
    ("Alder Birchwood Cedar Elmstead Fernhill", "secondary", "North Road"),
    ("Rail Juniper Grain Kingcup", "tertiary", "Farm Road"),
    ("Grain Larch", "secondary", "Store Road"),
    ("Juniper Ivy", "unclassified", "Juniper Lane"),
    ("Birchwood Damson Gorse Hill Fernhill", "tertiary", "Ridge Road"),
    ("Elmstead Hill", "secondary", "Depot Road"),
    ("Cedar Gorse", "unclassified", "Gorse Lane"),
    ("Alder Damson", "track", "Forest Track"),
]
BRIDGES = {"Mill Bridge": ("Rail", 10, "Birchwood"), "Stone Bridge": ("Larch", 28, "Elmstead")}


def river(east):
    return 12.8 + 1.1 * math.sin(east / 3.1) + 0.35 * math.sin(east / 1.1)


MILL_BRIDGE, STONE_BRIDGE = (
    Closure((at(east, river(east)),), name=name) for name, (_, east, _) in BRIDGES.items()
)


def example():
    return load(EXAMPLES / "river_towns.tmtp")


def edited(problem, edit):
    """With its times brought up to date."""
    return service.up_to_date(edit.apply(problem)[0])


def winding(start, stop):
    (x, y), east, north = start, stop[0] - start[0], stop[1] - start[1]
    bends = []
    for step in range(1, 24):
        share = step / 24
        aside = math.sin(math.pi * share) * (
            0.07 * math.sin(5 * share + x) + 0.02 * math.sin(17 * share + y)
        )
        bends.append((x + share * east - aside * north, y + share * north + aside * east))
    return [start, *bends, stop]


def ways():
    yield way(*((step / 4, river(step / 4)) for step in range(-8, 172)), waterway="river")
    for through, highway, name in ROADS:
        for start, stop in itertools.pairwise(through.split()):
            yield way(*winding(SPOTS[start], SPOTS[stop]), highway=highway, name=name)
    for name, (south, east, north) in BRIDGES.items():
        banks = (east, river(east) - 0.5), (east, river(east) + 0.5)
        yield way(*winding(SPOTS[south], banks[0]), highway="primary", name=f"{name} Road")
        yield way(*banks, highway="primary", bridge="yes", name=name)
        yield way(*winding(banks[1], SPOTS[north]), highway="primary", name=f"{name} Road")
    for x, y in SPOTS.values():
        for offset in (-0.4, 0, 0.4):
            yield way(*((x + step, y + offset) for step in (-0.4, 0, 0.4)), highway="residential")
            yield way(*((x + offset, y + step) for step in (-0.4, 0, 0.4)), highway="residential")


def problem_on(roads):
    sources, destinations = (
        [(name, *at(x, y), amount) for name, (x, y, amount) in side.items()]
        for side in (SOURCES, DESTINATIONS)
    )
    source_names, source_lat, source_lon, supply = zip(*sources, strict=True)
    names, lat, lon, demand = zip(*destinations, strict=True)
    problem = Problem.from_arrays(
        [[None] * len(demand)] * len(supply),
        supply,
        demand,
        ["<="] * len(supply),
        source_names=source_names,
        destination_names=names,
        source_lat=source_lat,
        source_lon=source_lon,
        destination_lat=lat,
        destination_lon=lon,
        title="River towns, on a map with two bridges (made up)",
        goods_unit="bags",
    )
    return edited(problem, SetTravel(service.on_roads(roads)))


if __name__ == "__main__":
    path = EXAMPLES / "river_towns.osm.gz"
    path.write_bytes(gzip.compress(osm_xml(list(ways()), sign=-1).encode(), mtime=0))
    save(problem_on(path), EXAMPLES / "river_towns.tmtp")
