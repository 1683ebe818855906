"""Shortest times and routes for one vehicle on one network."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import OnProgress
from tmtp_desktop.model.roads import Closure, RoadClass, Travel
from tmtp_desktop.model.side import Side
from tmtp_desktop.roads.closures import Known, Stretches, stretches_of
from tmtp_desktop.roads.geometry import ranges
from tmtp_desktop.roads.graph import Driven, Graph, Pieces
from tmtp_desktop.roads.network import FARTHEST_PLACE, Network
from tmtp_desktop.roads.snapping import Snapper

_ROUNDING = 0.501  # seconds by which a known time may be off


class _Places(NamedTuple):
    """Each has an entry for either side."""

    nodes: list[Ints]
    door_seconds: list[Floats]


class Router:
    """Worth keeping: its index of the roads serves any places and closures."""

    def __init__(self, network: Network, travel: Travel) -> None:
        self.network, self.travel = network, replace(travel, closures=())
        self._driven = Driven.of(network, travel)
        self.snapper = Snapper(self._driven)
        self._stretches: dict[Closure, Stretches] = {}

    def table(
        self,
        sources: Floats,
        destinations: Floats,
        closures: Sequence[Closure] = (),
        known: Known | None = None,
        on_progress: OnProgress = lambda _: None,
    ) -> Floats:
        """Whole seconds from door to door, and infinity for no route.

        It takes one search for each line of the smaller side. With `known` times it takes two to
        find those that can have changed, and then as few as cover them.
        """
        known = known or Known(np.full((len(sources), len(destinations)), np.nan), tuple(closures))
        pieces, places = self._cut(sources, destinations, [*closures, *known.closures])
        seconds = pieces.seconds(closures)
        graph = Graph(pieces, seconds)
        doors = np.add.outer(*places.door_seconds)
        table = known.seconds.copy()
        wanted = np.isnan(table)
        if set(closures) != set(known.closures):
            least = _least_through_change(pieces, graph, places, seconds, known.closures) + doors
            wanted |= (least < np.inf) & (least <= table + _ROUNDING)
        searches = list(_cover(wanted))
        for done, (side, line) in enumerate(searches):
            on_progress(done / len(searches))
            matrix = graph.forward if side is Side.SOURCES else graph.backward
            found = dijkstra(matrix, indices=places.nodes[side][line])[places.nodes[side.other]]
            cells = (line, slice(None)) if side is Side.SOURCES else (slice(None), line)
            table[cells] = np.rint(found + doors[cells])
        return table

    def routes(
        self, starts: Floats, ends: Floats, closures: Sequence[Closure], within: Floats
    ) -> list[Floats]:
        """The points from each start to its end; just those two if no road leads there.

        A route is known to take at most `within` seconds, so its search can stop there.
        """
        pieces, places = self._cut(starts, ends, closures)
        graph = Graph(pieces, pieces.seconds(closures))
        side = min(Side, key=lambda side: len(np.unique(places.nodes[side])))
        matrix = graph.forward if side is Side.SOURCES else graph.backward
        lines = list(np.stack([starts, ends], axis=1))
        for root in np.unique(places.nodes[side]):
            pairs = np.flatnonzero(places.nodes[side] == root)
            _, towards_root = dijkstra(
                matrix, indices=root, return_predecessors=True, limit=within[pairs].max() + 1
            )
            for pair in pairs:
                path = [places.nodes[side.other][pair]]
                while (node := towards_root[path[-1]]) >= 0:
                    path.append(node)
                if len(path) > 1:
                    nodes = np.array(path[::-1] if side is Side.SOURCES else path)
                    lines[pair] = np.vstack([starts[pair], _line(pieces, graph, nodes), ends[pair]])
        return lines

    def _cut(
        self, sources: Floats, destinations: Floats, closures: Sequence[Closure]
    ) -> tuple[Pieces, _Places]:
        positions, metres = self.snapper.snap(np.vstack([sources, destinations]))
        self._stretches = {
            each: self._stretches.get(each) or stretches_of(each, self.network, self.travel)
            for each in closures
        }
        pieces = Pieces(self._driven, positions, self._stretches)
        doors = metres * 3.6 / self.travel.speeds[RoadClass.DOOR]
        doors[metres > FARTHEST_PLACE] = np.inf
        split = [len(sources)]
        return pieces, _Places(np.split(pieces.places, split), np.split(doors, split))


def _least_through_change(
    pieces: Pieces, graph: Graph, places: _Places, seconds: Floats, before: Sequence[Closure]
) -> Floats:
    """For each pair, a lower bound on any route over a piece whose time has changed.

    Up to the first such piece and from the last, a route takes as long as it did. So where this
    bound is above the known time, the best route used none of them, and none gives a better one.
    """
    old = pieces.seconds(before)
    changed = np.flatnonzero(old.ravel() != seconds.ravel())
    if not changed.size:
        return np.full((1, 1), np.inf)
    nodes = np.unique(pieces.ends[changed // 2])
    there = dijkstra(graph.backward, indices=nodes, min_only=True)[places.nodes[Side.SOURCES]]
    onwards = dijkstra(graph.forward, indices=nodes, min_only=True)[places.nodes[Side.DESTINATIONS]]
    over = min(old.ravel()[changed].min(), seconds.ravel()[changed].min())
    return np.asarray(np.add.outer(there, onwards) + over)


def _cover(wanted: Bools) -> Iterator[tuple[Side, int]]:
    """Few lines that hold all the wanted cells: always the one with the most that are left."""
    left = wanted.copy()
    counts = [left.sum(axis=1), left.sum(axis=0)]
    while counts[0].any():
        side = max(Side, key=lambda side: counts[side].max())
        line = int(counts[side].argmax())
        cells = left[line] if side is Side.SOURCES else left[:, line]
        counts[side.other] -= cells
        counts[side][line], cells[:] = 0, False
        yield side, line


def _line(pieces: Pieces, graph: Graph, nodes: Ints) -> Floats:
    """The points of a path: where each piece is entered, its bends, and where the last is left."""
    network = pieces.network
    used, is_reversed = graph.pieces_along(nodes)
    starts, stops = pieces.starts[used], pieces.stops[used]
    bends, steps = ranges(
        np.searchsorted(network.positions, starts, "right"),
        np.searchsorted(network.positions, stops),
    )
    positions = np.concatenate([np.where(is_reversed, stops, starts), network.positions[bends]])
    steps = np.concatenate([np.arange(len(used)), steps])
    order = np.lexsort((np.where(is_reversed[steps], -positions, positions), steps))
    return network.point_at(np.append(positions[order], (starts if is_reversed[-1] else stops)[-1]))
