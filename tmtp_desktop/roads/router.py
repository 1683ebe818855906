"""Shortest times and routes from door to door, for one vehicle on one network."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from tmtp_desktop.model.arrays import Bools, Floats, Ints, chunks
from tmtp_desktop.model.errors import InputError, OnProgress
from tmtp_desktop.model.roads import Closure, RoadClass, Travel
from tmtp_desktop.model.side import Side
from tmtp_desktop.roads.closures import Known, Stretches, stretches_of
from tmtp_desktop.roads.geometry import in_space, metres_between, ranges
from tmtp_desktop.roads.graph import Driven, Graph, Pieces
from tmtp_desktop.roads.network import FARTHEST_PLACE, Network

_ROUNDING = 0.501  # seconds by which a known time may be off
# A fragment is a car park behind a gate, or a few streets that the map fails to join to the rest:
# under both of these lengths. An island's roads are longer, and are kept.
_LONGEST_FRAGMENT = 5000.0
_LONGEST_FRAGMENT_SHARE = 0.02  # of the longest part
_DETOUR = 1000.0  # how many metres farther a place looks, to pass over a fragment
_SPACING = 600.0  # metres of road for each point of the index


class Router:
    """Worth keeping: its index of the roads serves any places and closures."""

    def __init__(self, network: Network, travel: Travel) -> None:
        self.network, self.travel = network, travel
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
        pieces, places, doors = self._cut(sources, destinations, [*closures, *known.closures])
        seconds = pieces.seconds(closures)
        graph = Graph(pieces, seconds)
        walks = np.add.outer(*doors)
        table = known.seconds.copy()
        wanted = np.isnan(table)
        if set(closures) != set(known.closures):
            least = _least_through_change(pieces, graph, places, seconds, known.closures) + walks
            wanted |= (least < np.inf) & (least <= table + _ROUNDING)
        searches = list(_cover(wanted))
        for done, (side, line) in enumerate(searches):
            on_progress(done / len(searches))
            matrix = graph.forward if side is Side.SOURCES else graph.backward
            found = dijkstra(matrix, indices=places[side][line])[places[side.other]]
            cells = (line, slice(None)) if side is Side.SOURCES else (slice(None), line)
            table[cells] = np.rint(found + walks[cells])
        return table

    def routes(
        self, starts: Floats, ends: Floats, closures: Sequence[Closure], within: Floats
    ) -> list[Floats]:
        """The points from each start to its end; just those two if no road leads there.

        A route is known to take at most `within` seconds, so its search can stop there.
        """
        pieces, places, _ = self._cut(starts, ends, closures)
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
        self, sources: Floats, destinations: Floats, closures: Sequence[Closure]
    ) -> tuple[Pieces, list[Ints], list[Floats]]:
        """The pieces, and for either side its places' nodes and their seconds to the door."""
        positions, metres = self.snapper.snap(np.vstack([sources, destinations]))
        self._stretches = {
            each: self._stretches.get(each) or stretches_of(each, self.network, self.travel)
            for each in closures
        }
        pieces = Pieces(self._driven, positions, self._stretches)
        doors = metres * 3.6 / self.travel.speeds[RoadClass.DOOR]
        doors[metres > FARTHEST_PLACE] = np.inf
        split = [len(sources)]
        return pieces, np.split(pieces.places, split), np.split(doors, split)


def _least_through_change(
    pieces: Pieces, graph: Graph, places: list[Ints], seconds: Floats, before: Sequence[Closure]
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
    there = dijkstra(graph.backward, indices=nodes, min_only=True)[places[Side.SOURCES]]
    onwards = dijkstra(graph.forward, indices=nodes, min_only=True)[places[Side.DESTINATIONS]]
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


class Snaps(NamedTuple):
    positions: Floats
    metres: Floats
    """From each place to its position."""


class Snapper:
    """Where a place joins the roads. Closures play no part, or one that is cut off would move."""

    def __init__(self, driven: Driven) -> None:
        network, is_open = driven.network, driven.seconds < np.inf
        can_join = is_open.any(axis=1) & ~network.is_of(RoadClass.FERRY)
        if not can_join.any():
            raise InputError(
                "The roads file has no road that this vehicle can drive. "
                "Choose the other vehicle, or give more classes of road a speed."
            )
        is_fragment = _fragments(driven, is_open, can_join)
        self._main = _Index(network, np.flatnonzero(can_join & ~is_fragment))
        fragments = np.flatnonzero(can_join & is_fragment)
        self._fragments = _Index(network, fragments) if fragments.size else None

    def snap(self, points: Floats) -> Snaps:
        positions, metres = self._main.nearest(points)
        far = np.flatnonzero(metres > _DETOUR)
        if self._fragments and far.size:
            other = self._fragments.nearest(points[far])
            wins = other.metres + _DETOUR < metres[far]
            positions[far[wins]], metres[far[wins]] = other.positions[wins], other.metres[wins]
        return Snaps(positions, metres)


def _fragments(driven: Driven, is_open: Bools, can_join: Bools) -> Bools:
    """By parts within which every junction reaches every other. A road between two is its own."""
    arcs = driven.ends[is_open], driven.ends[:, ::-1][is_open]
    matrix = csr_array((np.ones(len(arcs[0])), arcs), shape=(driven.size, driven.size))
    count, parts = connected_components(matrix, connection="strong")
    first, last = parts[driven.ends].T
    part = np.where(first == last, first, count + np.arange(len(first)))
    start, stop = driven.network.spans()
    metres = np.bincount(part, (stop - start) * can_join)
    return np.asarray(metres[part] < min(_LONGEST_FRAGMENT, _LONGEST_FRAGMENT_SHARE * metres.max()))


class _Index:
    """Finds the nearest point of some roads exactly, through the middles of short stretches."""

    def __init__(self, network: Network, roads: Ints) -> None:
        start, stop = network.spans(roads)
        counts = np.ceil((stop - start) / _SPACING).astype(np.int64)
        number, road = ranges(np.zeros_like(counts), counts)
        self._network = network
        self._reach = ((stop - start) / counts / 2)[road]
        self._middles = start[road] + (2 * number + 1) * self._reach
        middles = in_space(network.point_at(self._middles))
        self._tree = KDTree(middles, leafsize=32, balanced_tree=False, compact_nodes=False)

    def nearest(self, points: Floats) -> Snaps:
        positions = np.empty(len(points))
        for part in chunks(len(points), 64):
            positions[part] = self._positions(points[part])
        return Snaps(positions, metres_between(points, self._network.point_at(positions)))

    def _positions(self, points: Floats) -> Floats:
        network, spots = self._network, in_space(points)
        within, _ = self._tree.query(spots)
        found = self._tree.query_ball_point(spots, within + _SPACING / 2)
        stretches = np.concatenate(found)
        places = np.repeat(np.arange(len(points)), [len(each) for each in found])
        to_middle = np.linalg.norm(self._tree.data[stretches] - spots[places], axis=1)
        may_win = to_middle - self._reach[stretches] <= within[places]
        stretches, places = stretches[may_win], places[may_win]
        # Just short of its ends, so that a stretch stays on its own road.
        middles, reach = self._middles[stretches], self._reach[stretches] - 1e-5
        bounds = np.searchsorted(network.positions, [middles - reach, middles + reach], "right")
        segments, owners = ranges(bounds[0] - 1, bounds[1])
        places = places[owners]
        positions, metres = network.project(points[places], segments)
        order = np.lexsort((positions, metres, places))
        return positions[order[np.searchsorted(places, np.arange(len(points)))]]
