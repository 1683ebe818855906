"""Roads: agreement with OSRM, and speed against bare pyosmium and bare SciPy."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import osmium
from scipy.sparse.csgraph import dijkstra

from benchmarks.country import places, write_country
from benchmarks.families import PUBLIC_DATA
from benchmarks.measuring import milliseconds, print_table, race
from tmtp_desktop import Problem, solve
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.roads import Closure, Travel, VehicleKind
from tmtp_desktop.roads.closures import Known
from tmtp_desktop.roads.graph import Driven, Graph, Pieces
from tmtp_desktop.roads.network import Network
from tmtp_desktop.roads.read.files import read_network
from tmtp_desktop.roads.router import Router

EXTRACTS = PUBLIC_DATA / "roads"
CAR = Travel("roads", vehicle=VehicleKind.CAR)
SOURCES, DESTINATIONS, CLOSURES = 50, 1000, 15
ON_LAND = 20_000  # seconds; longer pairs take a ferry whose speed every router guesses

Row = tuple[object, ...]


def against_osrm() -> Iterator[Row]:
    for path in sorted(EXTRACTS.glob("*-times.json")):
        given = json.loads(path.read_text())
        sources, destinations = (
            np.array([(each["lat"], each["lon"]) for each in given[side]])
            for side in ("sources", "destinations")
        )
        ours = (
            Router(read_network(EXTRACTS / given["extract"]), CAR)
            .journeys(sources, destinations)
            .seconds
        )
        theirs = np.array(given["engines"]["osrm"]["seconds"], dtype=float)
        both = np.isfinite(ours) & (theirs < ON_LAND)
        yield (
            given["extract"],
            f"{np.corrcoef(ours[both], theirs[both])[0, 1]:.4f}",
            f"{np.median(ours[both] / theirs[both]):.2f}",
            f"{np.mean(np.isfinite(ours) == np.isfinite(theirs)):.0%}",
        )


def bare_pass(path: Path) -> None:
    """The least that a router's reader does: hand each road, located, to Python, and no more."""
    ways = osmium.filter.EntityFilter(osmium.osm.WAY)
    processor = osmium.FileProcessor(path).with_locations().with_filter(ways)
    for _ in processor.with_filter(osmium.filter.KeyFilter("highway")):
        pass


def peak_memory(path: Path) -> str:
    if sys.platform != "linux":
        return "not measured"
    program = (
        "import sys, pathlib; from tmtp_desktop.roads.read.files import read_network as read; "
        "read(pathlib.Path(sys.argv[1])); print(open('/proc/self/status').read())"
    )
    status = subprocess.check_output([sys.executable, "-c", program, path], text=True)
    return f"{int(status.partition('VmHWM:')[2].split()[0]) >> 10} MB"


def opening(paths: list[Path]) -> Iterator[Row]:
    for path in paths:
        ours, bare = race(partial(read_network, path), partial(bare_pass, path))
        size = f"{path.stat().st_size / 1e6:.1f} MB"
        times = map(milliseconds, (ours, bare))
        yield path.name, size, *times, f"{ours / bare:.2f}", peak_memory(path)


def searching(network: Network) -> Iterator[Row]:
    random = np.random.default_rng(2)
    sources, destinations = places(SOURCES, random), places(DESTINATIONS, random)
    router = Router(network, CAR)
    pieces = Pieces(Driven.of(network, CAR), router.snapper.snap(sources).positions, {})
    first, whole, bare = race(
        lambda: Router(network, CAR).journeys(sources, destinations).seconds,
        lambda: router.journeys(sources, destinations).seconds,
        partial(dijkstra, Graph(pieces, pieces.seconds(())).forward, indices=pieces.places),
    )
    for name, ours in (("first table, with the index of the roads", first), ("later table", whole)):
        yield name, milliseconds(ours), f"bare Dijkstra: {milliseconds(bare)}", f"{ours / bare:.2f}"
    table, seconds = router.journeys(sources, destinations).seconds, []
    for closure in used_roads(router, sources, destinations, table, random):
        start = time.process_time()
        mended = router.journeys(sources, destinations, [closure], Known(table, ())).seconds
        seconds.append(time.process_time() - start)
        np.testing.assert_array_equal(
            mended, router.journeys(sources, destinations, [closure]).seconds
        )
    for name, ours in (("median", float(np.median(seconds))), ("slowest", max(seconds))):
        against = f"later table: {milliseconds(whole)}"
        yield f"closing a used road, {name}", milliseconds(ours), against, f"{ours / whole:.2f}"


def used_roads(
    router: Router,
    sources: Floats,
    destinations: Floats,
    table: Floats,
    random: np.random.Generator,
) -> Iterator[Closure]:
    """A point anywhere along each of some shipments of the fastest plan."""
    supply = np.full(SOURCES, 1.5 * DESTINATIONS / SOURCES)
    times = np.where(table < np.inf, table, np.nan)
    needs = np.isfinite(table).any(axis=0) * 1.0
    shipments = solve(Problem.from_arrays(times, supply, needs, ["<="] * SOURCES)).shipments
    pairs = random.choice(np.array([each.route for each in shipments]), CLOSURES, replace=False)
    rows, columns = pairs.T
    for line in router.routes(sources[rows], destinations[columns], (), table[rows, columns]):
        lat, lon = line[(at := random.integers(1, len(line) - 2)) : at + 2].mean(axis=0)
        yield Closure(((lat, lon),))


def main() -> None:
    print_table(("extract", "correlation", "median ratio", "same pairs reachable"), against_osrm())
    with tempfile.TemporaryDirectory() as folder:
        write_country(country := Path(folder) / "made-up.osm.pbf")
        header = ("file", "size", "ours", "bare pass", "ratio", "peak memory")
        print_table(header, opening([*sorted(EXTRACTS.glob("*.osm.pbf")), country]))
        network = read_network(country)
    title = f"{SOURCES}×{DESTINATIONS:,} on {len(network.ends):,} roads"
    print_table((title, "ours", "against", "ratio"), searching(network))
