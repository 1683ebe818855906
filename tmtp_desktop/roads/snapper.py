"""Where a place joins the roads, and what the straight line from there to its door passes."""

from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.roads import Gap, Obstacle, RoadClass
from tmtp_desktop.roads.geometry import (
    in_space,
    intersections,
    metres_between,
    ranges,
    steps_between,
)
from tmtp_desktop.roads.graph import Driven
from tmtp_desktop.roads.network import FAR_FROM_ROADS, FARTHEST_PLACE, Network

# A fragment is a car park behind a gate, or a few streets that the map fails to join to the rest:
# under both of these lengths. An island's roads are longer, and are kept.
_LONGEST_FRAGMENT = 5000.0
_LONGEST_FRAGMENT_SHARE = 0.02  # of the longest part
_DETOUR = 1000.0  # how many metres farther a place looks, to pass over a fragment
_YARD = 150.0  # metres from the road, within which a private road is the place's own driveway
_RIVERSIDE = 50.0  # metres from the road, within which a point is too rough to tell its bank
_SPACING = 600.0  # metres of road for each point of the index
_MOST_STRETCHES = 16  # for each segment, so that the index grows with the file and not with miles
_PLACES_AT_ONCE = 128


class Snaps(NamedTuple):
    positions: Floats
    metres: Floats
    """From each place to its position."""


class Snapper:
    """Closures play no part, or a place that is cut off would move."""

    def __init__(self, driven: Driven) -> None:
        self._network = network = driven.network
        is_open, is_ferry = driven.seconds < np.inf, network.is_of(RoadClass.FERRY)
        can_join = is_open.any(axis=1) & ~is_ferry
        if not can_join.any():
            raise InputError(
                "The roads file has no road that this vehicle can drive. "
                "Choose the other vehicle, or give more classes of road a speed."
            )
        # Beyond a ferry that is not taken, a place keeps to its own shore, and is cut off.
        is_fragment = _fragments(driven, is_open | is_ferry[:, None], can_join)
        self._is_main = can_join & ~is_fragment
        self._main = _Index(network, self._is_main)
        self._fragments = _Index(network, can_join & is_fragment)

    def snap(self, points: Floats) -> Snaps:
        positions, metres = self._main.nearest(points)
        far = np.flatnonzero(metres > _DETOUR)
        other = self._fragments.nearest(points[far])
        wins = other.metres + _DETOUR < metres[far]
        positions[far[wins]], metres[far[wins]] = other.positions[wins], other.metres[wins]
        return Snaps(positions, metres)

    def gaps(self, points: Floats, snaps: Snaps) -> np.ndarray:
        """For each place, a `Gap` if its straight line seems no way for a vehicle, or None."""
        positions, metres = snaps
        gaps = np.full(len(points), None)
        has_route = metres <= FARTHEST_PLACE
        for place in np.flatnonzero(has_route & (metres > FAR_FROM_ROADS)):
            gaps[place] = Gap(round(metres[place]), Obstacle.DISTANCE)
        far = np.flatnonzero(has_route & (metres > _YARD))
        for place in far[self._others.nearest(points[far]).metres < metres[far] / 2]:
            gaps[place] = Gap(round(metres[place]), Obstacle.ROAD)
        far = np.flatnonzero(has_route & (metres > _RIVERSIDE))
        for place in far[self._rivers.crosses(points[far], self._network.point_at(positions[far]))]:
            gaps[place] = Gap(round(metres[place]), Obstacle.RIVER)
        return gaps

    @cached_property
    def _rivers(self) -> "_Index":
        return _Index(self._network, self._network.is_of(None))

    @cached_property
    def _others(self) -> "_Index":
        """The roads and ferries that a place passes over."""
        return _Index(self._network, ~self._is_main & ~self._network.is_of(None))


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
    """Finds the nearest point of some roads exactly, through the middles of short stretches.

    A road of very long segments has long stretches. Those of like length share a tree, so that
    they do not widen the search among the short ones.
    """

    def __init__(self, network: Network, is_included: Bools) -> None:
        roads = np.flatnonzero(is_included)
        start, stop = network.spans(roads)
        segments = np.diff(network.starts)[roads] - 1
        counts = np.minimum(np.ceil((stop - start) / _SPACING), _MOST_STRETCHES * segments)
        halves = (stop - start) / counts / 2
        sizes = np.ceil(np.log2(2 * halves / _SPACING).clip(0) / 2)
        self._network = network
        self._trees = [
            _Tree(network, start[alike], halves[alike], counts[alike].astype(np.int64))
            for alike in (sizes == size for size in np.unique(sizes))
        ]

    def nearest(self, points: Floats) -> Snaps:
        """Infinitely far if there are no roads."""
        if not self._trees:
            return Snaps(np.zeros(len(points)), np.full(len(points), np.inf))
        positions = np.empty(len(points))
        for first in range(0, len(points), _PLACES_AT_ONCE):
            part = slice(first, first + _PLACES_AT_ONCE)
            positions[part] = self._positions(points[part])
        return Snaps(positions, metres_between(points, self._network.point_at(positions)))

    def crosses(self, starts: Floats, ends: Floats) -> Bools:
        """Whether each straight line crosses one of the roads."""
        crosses = np.zeros(len(starts), dtype=bool)
        for tree in self._trees:
            segments, lines = tree.segments_near(in_space(starts), metres_between(starts, ends))
            first, last = self._network.points[segments], self._network.points[segments + 1]
            along = intersections(
                steps_between(starts[lines], first),
                steps_between(first, last),
                steps_between(starts, ends)[lines],
            )
            crosses[lines[~np.isnan(along)]] = True
        return crosses

    def _positions(self, points: Floats) -> Floats:
        spots = in_space(points)
        within = np.min([tree.middles.query(spots)[0] for tree in self._trees], axis=0)
        segments, places = np.hstack([tree.segments_near(spots, within) for tree in self._trees])
        positions, metres = self._network.project(points[places], segments)
        order = np.lexsort((positions, metres, places))
        return positions[order[np.searchsorted(places[order], np.arange(len(points)))]]


class _Tree:
    """Roads that begin at `starts`, each cut into `counts` stretches of twice its `halves`."""

    def __init__(self, network: Network, starts: Floats, halves: Floats, counts: Ints) -> None:
        number, road = ranges(np.zeros_like(counts), counts)
        self._network, self._halves = network, halves[road]
        self._positions = starts[road] + (2 * number + 1) * self._halves
        # A long segment is drawn straight in degrees, which is longer than its great circle.
        self._reach = np.where(self._halves > _SPACING, 2 * self._halves, self._halves)
        self._longest_reach = self._reach.max()
        middles = in_space(network.point_at(self._positions))
        self.middles = KDTree(middles, leafsize=32, balanced_tree=False, compact_nodes=False)

    def segments_near(self, spots: Floats, within: Floats) -> tuple[Ints, Ints]:
        """All that may come `within` so many metres of a spot, and for each its spot."""
        found = self.middles.query_ball_point(spots, within + self._longest_reach)
        stretches = np.fromiter(chain.from_iterable(found), np.int64)
        places = np.repeat(np.arange(len(spots)), [len(each) for each in found])
        to_middle = np.linalg.norm(self.middles.data[stretches] - spots[places], axis=1)
        is_near = to_middle - self._reach[stretches] <= within[places]
        stretches, places = stretches[is_near], places[is_near]
        # Just short of its ends, so that a stretch stays on its own road.
        middles, halves = self._positions[stretches], self._halves[stretches] - 1e-4
        first, last = np.searchsorted(
            self._network.positions, [middles - halves, middles + halves], "right"
        )
        segments, owners = ranges(first - 1, last)
        return segments, places[owners]
