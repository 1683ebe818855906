"""The graph that is searched: roads, cut into pieces wherever a place or a closure lies."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.roads import Closure, Travel
from tmtp_desktop.roads.closures import Stretches
from tmtp_desktop.roads.geometry import ranges
from tmtp_desktop.roads.network import Network
from tmtp_desktop.roads.profile import bit, speeds_on

JUNCTION_SECONDS = 1.0
"""Added for each road, in the place of what turning and giving way take."""
_AT_A_JUNCTION = 0.1  # metres


@dataclass(frozen=True, eq=False)
class Driven:
    """A network as one vehicle finds it, closures aside."""

    network: Network
    seconds: Floats
    """For each road and direction. Infinite where the vehicle cannot go."""
    ends: Ints
    """Each road's nodes: its junctions, but a node of its own where it ends at a barrier."""
    size: int
    """How many nodes there are."""

    @classmethod
    def of(cls, network: Network, travel: Travel) -> Self:
        start, stop = network.spans()
        with np.errstate(divide="ignore"):
            paces = 3.6 / speeds_on(network.kinds, travel)
        seconds = paces[network.kind] * (stop - start)[:, None] + JUNCTION_SECONDS
        ferries = np.flatnonzero(network.timetabled)
        sails = seconds[ferries] < np.inf
        seconds[ferries] = np.where(sails, network.timetabled[ferries, None], np.inf)
        ends = network.ends.copy()
        is_barred = (network.barriers & bit(travel.vehicle) > 0)[ends]
        size = len(network.barriers) + int(is_barred.sum())
        ends[is_barred] = np.arange(len(network.barriers), size)
        return cls(network, seconds, ends, size)


class Pieces:
    """Piece `p` runs from position `starts[p]` to `stops[p]`, between the two nodes `ends[p]`.

    Each cut is a new node. Twin roads are cut too, because a sparse matrix would add up two arcs
    between the same nodes.
    """

    def __init__(self, driven: Driven, places: Floats, closed: Mapping[Closure, Stretches]) -> None:
        self.network = network = driven.network
        self._closed = closed
        first, last = network.spans(network.twins)
        thirds = (2 * first + last) / 3, (first + 2 * last) / 3
        bounds = [bound for stretches in closed.values() for bound in stretches]
        cuts = np.unique(np.concatenate([places, *thirds, *bounds]))
        roads = network.road_at(cuts)
        self.size = driven.size + len(cuts)
        nodes = np.arange(driven.size, self.size)
        first, last = network.spans()
        self.starts, self.stops = np.insert(first, roads + 1, cuts), np.insert(last, roads, cuts)
        tails, heads = driven.ends.T
        self.ends = np.column_stack(
            [np.insert(tails, roads + 1, nodes), np.insert(heads, roads, nodes)]
        )
        self.roads = road = np.insert(np.arange(len(first)), roads, roads)
        # Never 0, which times infinity is no number, and which a sparse matrix takes for no arc.
        share = np.maximum((self.stops - self.starts) / (last - first)[road], 1e-12)
        self._seconds = driven.seconds[road] * share[:, None]
        self.places = _place_nodes(driven, places, nodes[np.searchsorted(cuts, places)])
        """The node of each place."""

    def seconds(self, closures: Iterable[Closure]) -> Floats:
        """For each piece and direction."""
        return np.asarray(self._seconds * self.slowdowns(closures)[:, None])

    def slowdowns(self, closures: Iterable[Closure]) -> Floats:
        """For each piece. Where closures overlap, the worst holds."""
        slowdowns = np.ones(len(self.starts))
        for closure in closures:
            starts, stops = self._closed[closure]
            covered, _ = ranges(*np.searchsorted(self.starts, [starts, stops]))
            slowdowns[covered] = np.maximum(slowdowns[covered], closure.slowdown)
        return slowdowns


def _place_nodes(driven: Driven, places: Floats, cuts: Ints) -> Ints:
    """A place on a junction is at the junction, and not just inside one of its one-way roads."""
    roads = driven.network.road_at(places)
    for ends, positions in zip(driven.ends[roads].T, driven.network.spans(roads), strict=True):
        cuts = np.where(np.abs(places - positions) < _AT_A_JUNCTION, ends, cuts)
    return cuts


class Graph:
    """The arcs that can be driven, as matrices for SciPy's searches."""

    def __init__(self, pieces: Pieces, seconds: Floats) -> None:
        self._size = pieces.size
        self._arcs = np.flatnonzero(seconds.ravel() < np.inf)
        ends = pieces.ends.ravel().astype(np.int32)  # or SciPy would convert them for each search
        self._ends = ends[self._arcs], ends[self._arcs ^ 1]
        self.forward = self._matrix(seconds.ravel()[self._arcs])

    @cached_property
    def backward(self) -> csr_array:
        return self.forward.T.tocsr()

    def pieces_along(self, nodes: Ints) -> tuple[Ints, Ints]:
        """For each step of a path: its piece, and 1 if it goes against that piece's direction."""
        return np.divmod(self._arc_numbers[nodes[:-1], nodes[1:]] - 1, 2)

    @cached_property
    def _arc_numbers(self) -> csr_array:
        return self._matrix(self._arcs + 1)

    def _matrix(self, values: np.ndarray) -> csr_array:
        return csr_array((values, self._ends), shape=(self._size, self._size))
