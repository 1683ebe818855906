"""Shortest times and routes from door to door, for one vehicle on one network."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import OnProgress
from tmtp_desktop.model.roads import Closure, RoadClass, Travel
from tmtp_desktop.model.side import Side
from tmtp_desktop.roads.closures import Known, Stretches, stretches_of
from tmtp_desktop.roads.ferries import Ferries
from tmtp_desktop.roads.geometry import ranges
from tmtp_desktop.roads.graph import Driven, Graph, Pieces
from tmtp_desktop.roads.network import FARTHEST_PLACE, Network
from tmtp_desktop.roads.snapper import Snapper, Snaps

_ROUNDING = 0.501  # seconds by which a known time may be off


class Journeys(NamedTuple):
    seconds: Floats
    """Whole seconds from door to door, and infinity for no route."""
    ferries: np.ndarray
    """Those of each route. Where there is no route, those that would give one."""
    gaps: list[np.ndarray]
    """For either side, those of its places."""


class Router:
    """Worth keeping: its index of the roads serves any places and closures."""

    def __init__(self, network: Network, travel: Travel) -> None:
        self.network, self.travel = network, travel
        self._driven = Driven.of(network, travel)
        self.snapper = Snapper(self._driven)
        self._stretches: dict[Closure, Stretches] = {}

    def journeys(
        self,
        sources: Floats,
        destinations: Floats,
        closures: Sequence[Closure] = (),
        known: Known | None = None,
        on_progress: OnProgress = lambda _: None,
    ) -> Journeys:
        """From each of some points to each of others.

        It takes one search for each line of the smaller side. With `known` times it takes two to
        find those that can have changed, and then as few as cover them.
        """
        known = known or Known(np.full((len(sources), len(destinations)), np.nan), tuple(closures))
        snaps = self.snapper.snap(points := np.vstack([sources, destinations]))
        pieces, places, doors = self._cut(snaps, len(sources), [*closures, *known.closures])
        seconds = pieces.seconds(closures)
        graph, ferries = Graph(pieces, seconds), Ferries(pieces, self.travel)
        walks = np.add.outer(*doors)
        table = known.seconds.copy()
        taken = np.full(table.shape, None) if known.ferries is None else known.ferries.copy()
        wanted = np.isnan(table)
        doubted, over = _changed(pieces, seconds, known.closures)
        if doubted.size and not wanted.all():
            least = _least_through(doubted, graph, places) + over + walks
            wanted |= (least < np.inf) & (least <= table + _ROUNDING)
        searches = list(_cover(wanted))
        for done, (side, line) in enumerate(searches):
            on_progress(done / len(searches))
            is_forward = side is Side.SOURCES
            found, towards_root = dijkstra(
                graph.forward if is_forward else graph.backward,
                indices=places[side][line],
                return_predecessors=True,
            )
            others = np.flatnonzero(wanted.take(line, axis=side))
            cells, nodes = (
                (line, others) if is_forward else (others, line),
                places[side.other][others],
            )
            table[cells] = np.rint(found[nodes] + walks[cells])
            taken[cells] = ferries.on_ways(towards_root, nodes, from_root=is_forward)
        taken[table == np.inf] = None
        if (is_cut := (table == np.inf) & (walks < np.inf)).any():
            rows, is_clear = is_cut.any(axis=1), pieces.slowdowns(closures) < np.inf
            missed = ferries.missed(graph, is_clear, self.snapper, places[0][rows], places[1])
            taken[is_cut] = missed[is_cut[rows]]
        return Journeys(table, taken, np.split(self.snapper.gaps(points, snaps), [len(sources)]))

    def routes(
        self, starts: Floats, ends: Floats, closures: Sequence[Closure], within: Floats
    ) -> list[Floats]:
        """The points from each start to its end; just those two if no road leads there.

        A route is known to take at most `within` seconds, so its search can stop there.
        """
        snaps = self.snapper.snap(np.vstack([starts, ends]))
        pieces, places, _ = self._cut(snaps, len(starts), closures)
        graph = Graph(pieces, pieces.seconds(closures))
        side = min(Side, key=lambda side: len(np.unique(places[side])))
        matrix = graph.forward if side is Side.SOURCES else graph.backward
        lines = list(np.stack([starts, ends], axis=1))
        for root in np.unique(places[side]):
            pairs = np.flatnonzero(places[side] == root)
            _, towards_root = dijkstra(
                matrix, indices=root, return_predecessors=True, limit=within[pairs].max() + 1
            )
            for pair in pairs:
                path = [places[side.other][pair]]
                while (node := towards_root[path[-1]]) >= 0:
                    path.append(node)
                if len(path) > 1:
                    nodes = np.array(path[::-1] if side is Side.SOURCES else path)
                    lines[pair] = np.vstack([starts[pair], _line(pieces, graph, nodes), ends[pair]])
        return lines

    def _cut(
        self, snaps: Snaps, sources: int, closures: Sequence[Closure]
    ) -> tuple[Pieces, list[Ints], list[Floats]]:
        """The pieces, and for either side its places' nodes and their seconds to the door."""
        positions, metres = snaps
        self._stretches = {
            each: self._stretches.get(each) or stretches_of(each, self.network, self.travel)
            for each in closures
        }
        pieces = Pieces(self._driven, positions, self._stretches)
        doors = metres * 3.6 / self.travel.speeds[RoadClass.DOOR]
        doors[metres > FARTHEST_PLACE] = np.inf
        return pieces, np.split(pieces.places, [sources]), np.split(doors, [sources])


def _changed(pieces: Pieces, seconds: Floats, before: Sequence[Closure]) -> tuple[Ints, float]:
    """The nodes of the pieces whose time has changed, and the least that one takes or took."""
    old, new = pieces.seconds(before).ravel(), seconds.ravel()
    changed = np.flatnonzero(old != new)
    least = np.minimum(old[changed], new[changed]).min(initial=np.inf)
    return np.unique(pieces.ends[changed // 2]), least


def _least_through(nodes: Ints, graph: Graph, places: list[Ints]) -> Floats:
    """For each pair, the least time up to the first of these nodes and from the last.

    Those two parts of a route take as long as they did. So where this bound is above the known
    time, the best route used none of the nodes, and none gives a better one.
    """
    there = dijkstra(graph.backward, indices=nodes, min_only=True)[places[Side.SOURCES]]
    onwards = dijkstra(graph.forward, indices=nodes, min_only=True)[places[Side.DESTINATIONS]]
    return np.asarray(np.add.outer(there, onwards))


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
