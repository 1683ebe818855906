"""The problems that are measured. Each is made from a fixed seed."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tmtp_desktop import Problem, load

SIZES = ((100, 2000), (1000, 1000), (2000, 2000))
LONG_TABLES = [(30, 10_000, seed) for seed in range(4)] + [(100, 20_000, seed) for seed in range(2)]
PUBLIC_DATA = Path(__file__).resolve().parents[2] / "shared" / "outside"


class Arrays(NamedTuple):
    """The arguments of `Problem.from_arrays`: what both we and the peer start from."""

    times: np.ndarray
    supply: np.ndarray
    demand: np.ndarray
    supply_relations: list[str]
    demand_relations: list[str]

    def problem(self) -> Problem:
        return Problem.from_arrays(*self)


def balanced(times: np.ndarray, seed: int = 0) -> Arrays:
    """All `=`: demands of 10 to 99, shared out unevenly among the sources."""
    random = np.random.default_rng([seed, 1])
    sources, destinations = times.shape
    demand = np.asarray(random.integers(10, 100, destinations))
    weights = 0.5 + np.asarray(random.random(sources))
    supply = random.multinomial(int(demand.sum()), weights / weights.sum())
    return Arrays(times, supply, demand, ["="] * sources, ["="] * destinations)


def uniform(sources: int, destinations: int, seed: int = 0) -> Arrays:
    """Any whole number of seconds up to a day."""
    times = np.random.default_rng(seed).integers(1, 86_400, (sources, destinations))
    return balanced(times.astype(float), seed)


def clustered(sources: int, destinations: int, seed: int = 0, town_count: int = 20) -> Arrays:
    """Places around towns in a country 600 km wide; whole seconds at 60 km/h."""
    random = np.random.default_rng(seed)
    towns = random.uniform(0, 600, (town_count, 2))
    here, there = (
        (towns[random.integers(len(towns), size=count)] + random.normal(0, 25, (count, 2)))
        @ [1, 1j]
        for count in (sources, destinations)
    )
    times = np.empty((sources, destinations))
    for row, place in zip(times, here, strict=True):
        row[:] = np.rint(60 * np.abs(there - place)) + 300
    return balanced(times, seed)


def mixed(sources: int, destinations: int, seed: int = 0, town_count: int = 20) -> Arrays:
    """`clustered`, with each relation on a third of the lines."""
    random = np.random.default_rng([seed, 2])
    return clustered(sources, destinations, seed, town_count)._replace(
        supply_relations=random.choice(["<=", "=", ">="], sources).tolist(),
        demand_relations=random.choice(["<=", "=", ">="], destinations).tolist(),
    )


def turned(arrays: Arrays) -> Arrays:
    """With the sources for destinations, and the reverse."""
    times, supply, demand, supply_relations, demand_relations = arrays
    return Arrays(times.T.copy(), demand, supply, demand_relations, supply_relations)


def long_tables() -> Iterator[tuple[str, Arrays]]:
    """Few depots and many places, both ways round."""
    families: dict[str, Callable[[int, int, int], Arrays]] = {
        "clustered": partial(clustered, town_count=12),
        "mixed": partial(mixed, town_count=12),
        "uniform": uniform,
    }
    for (name, family), (depots, places, seed) in product(families.items(), LONG_TABLES):
        arrays = family(depots, places, seed)
        yield name, turned(arrays) if seed % 2 else arrays


def every_family() -> Iterator[tuple[str, Arrays]]:
    for family in (uniform, clustered, mixed):
        for size in SIZES:
            yield family.__name__, family(*size)
    if (path := PUBLIC_DATA / "gasolina_10.tmtp").exists():
        problem = load(path)
        sides = problem.sources, problem.destinations
        relations = [[relation.value for relation in lines.relations] for lines in sides]
        yield path.stem, Arrays(problem.times, sides[0].amounts, sides[1].amounts, *relations)
    if (path := PUBLIC_DATA / "botswana_clinics_seconds.csv").exists():
        times = load(path).times
        is_source = np.arange(len(times)) % 4 == 0
        yield "Botswana", balanced(times[is_source][:, ~is_source])
