"""A made-up country as an `.osm.pbf` file of about 100 MB, with 500,000 roads between junctions.

Its roads are a bent grid of three classes with gaps, and the rest of the file is buildings.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium

from tmtp_desktop.model.arrays import Floats

SIDE = 575
STEP = 0.004  # degrees between junctions: 445 m
BENDS = 6
BUILDINGS = 4_450_000
TOWNS = 12
_AT_ONCE = 200_000


def write_country(path: Path, buildings: int = BUILDINGS) -> None:
    with osmium.SimpleWriter(path) as writer:
        for text in _opl(buildings):
            with osmium.io.Reader(osmium.io.FileBuffer(text.encode(), "opl")) as reader:
                osmium.apply(reader, writer)


def places(count: int, random: np.random.Generator, spread: float = 0.08) -> Floats:
    """Around the same few towns."""
    towns = np.random.default_rng(0).uniform(0.1, 0.9, (TOWNS, 2))
    shares = towns[random.integers(TOWNS, size=count)] + random.normal(0, spread, (count, 2))
    return np.asarray(shares.clip(0, 1) * (SIDE - 1) * STEP)


def _opl(buildings: int) -> Iterator[str]:
    random = np.random.default_rng(1)
    grid = np.arange(SIDE**2).reshape(SIDE, SIDE)
    junctions = (np.argwhere(grid >= 0) + random.uniform(-0.3, 0.3, (SIDE**2, 2))) * STEP
    ends = np.vstack([np.stack([g[:, :-1], g[:, 1:]], -1).reshape(-1, 2) for g in (grid, grid.T)])
    line = np.tile(np.repeat(np.arange(SIDE), SIDE - 1), 2)
    kept = (line % 8 == 0) | (random.random(len(line)) < 0.725)
    ends, line = ends[kept], line[kept]
    shares = np.linspace(0, 1, BENDS + 2)[1:-1, None]
    bends = junctions[ends[:, :1]] * (1 - shares) + junctions[ends[:, 1:]] * shares
    bends += random.normal(0, STEP / 60, bends.shape)
    houses = np.cumsum(random.normal(0, 0.002, (buildings, 1, 2)), axis=0) % (SIDE * STEP)
    corners = houses + random.uniform(0, 1e-4, (buildings, 4, 2))
    points = np.vstack([junctions, bends.reshape(-1, 2), corners.reshape(-1, 2)])
    for start in range(0, len(points), _AT_ONCE):
        rows = enumerate(points[start : start + _AT_ONCE].tolist(), start + 1)
        yield "".join([f"n{node} x{lon:.7f} y{lat:.7f}\n" for node, (lat, lon) in rows])
    inner = len(junctions) + np.arange(len(ends) * BENDS).reshape(-1, BENDS)
    roads = np.column_stack([ends[:, 0], inner, ends[:, 1]]) + 1
    tags = np.select(
        [line % 32 == 0, line % 8 == 0, random.random(len(line)) < 0.05],
        ["highway=primary", "highway=tertiary", "highway=residential,oneway=yes"],
        "highway=residential,surface=unpaved",
    )
    yield from _ways(1, roads, tags)
    outlines = len(points) - 4 * buildings + np.add.outer(4 * np.arange(buildings), [1, 2, 3, 4, 1])
    yield from _ways(len(roads) + 1, outlines, np.full(buildings, "building=yes"))


def _ways(first: int, nodes: np.ndarray, tags: np.ndarray) -> Iterator[str]:
    form = "w{} T{} N" + ",".join(["n{}"] * nodes.shape[1]) + "\n"
    for start in range(0, len(nodes), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        rows = enumerate(zip(tags[part].tolist(), nodes[part].tolist(), strict=True), first + start)
        yield "".join([form.format(way, tag, *row) for way, (tag, row) in rows])
