"""Where a place joins the roads. Closures play no part, or a place that is cut off would move."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from tmtp_desktop.model.arrays import Bools, Floats, Ints, chunks
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.roads import RoadClass
from tmtp_desktop.roads.geometry import in_space, metres_between, ranges
from tmtp_desktop.roads.graph import Driven
from tmtp_desktop.roads.network import Network

# A fragment is a car park behind a gate, or a few streets that the map fails to join to the rest:
# under both of these lengths. An island's roads are longer, and are kept.
_LONGEST_FRAGMENT = 5000.0
_LONGEST_FRAGMENT_SHARE = 0.02  # of the longest part
_DETOUR = 1000.0  # how many metres farther a place looks, to pass over a fragment
_SPACING = 600.0  # metres of road for each point of the index


class Snaps(NamedTuple):
    positions: Floats
    metres: Floats
    """From each place to its position."""


class Snapper:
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
