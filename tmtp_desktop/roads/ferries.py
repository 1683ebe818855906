"""Which ferries a way takes, between any two nodes of a graph.

A table of ferries is an array of objects: for each way a tuple of `Ferry` in the order of
sailing, or None.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from tmtp_desktop.model.arrays import Bools, Ints
from tmtp_desktop.model.roads import Ferry, RoadClass, Travel
from tmtp_desktop.roads.graph import Graph, Pieces
from tmtp_desktop.roads.snapper import Snapper

_LONGEST_PIER = 500.0  # metres; a passenger ferry meets the roads by footways, which are not read
# In seconds, and longer than any drive: an avoided ferry is the last resort but one.
_AVOIDED, _FORBIDDEN = 1e7, 1e10


class Ferries:
    """Those among some pieces, whether or not the vehicle takes them."""

    def __init__(self, pieces: Pieces, travel: Travel) -> None:
        self._pieces, self._travel = pieces, travel
        self._own = np.flatnonzero(pieces.network.is_of(RoadClass.FERRY)[pieces.roads])
        self._roads = pieces.roads[self._own]
        self.ends = pieces.ends[self._own]

    def on_ways(self, towards_root: Ints, nodes: Ints, *, from_root: bool = True) -> np.ndarray:
        """The ferries between a search's root and each node, by the search's predecessors."""
        is_sailed = towards_root[self.ends] == self.ends[:, ::-1]
        if not is_sailed.any():
            return np.full(len(nodes), None)
        landings = self.ends[is_sailed]
        landed_from = dict(zip(landings.tolist(), self._all[is_sailed.nonzero()[0]], strict=True))
        # Each node points ever farther towards the root, and stops at a landing.
        last = np.where(towards_root < 0, np.arange(len(towards_root)), towards_root)
        last[landings] = landings
        while not np.array_equal(farther := last[last], last):
            last = farther

        def up_to(node: int) -> tuple[Ferry, ...] | None:
            found = []
            while ferry := landed_from.get(node):
                if landed_from.get(towards_root[node]) != ferry:  # else it only sails on
                    found.append(ferry)
                node = last[towards_root[node]]
            return tuple(found[::-1] if from_root else found) or None

        different, which = np.unique(last[nodes], return_inverse=True)
        return np.fromiter(map(up_to, different), object)[which]

    def missed(
        self, graph: Graph, is_clear: Bools, snapper: Snapper, starts: Ints, ends: Ints
    ) -> np.ndarray:
        """For starts and ends with no way between them: the ferries of one that is ruled out.

        `is_clear` tells the pieces that no closure blocks. Starts that reach each other share one
        search, so an island costs no more than a place.
        """
        missed = np.full((len(starts), len(ends)), None)
        is_shut = ~self._pieces.network.usable(self._travel)[self._roads] & is_clear[self._own]
        if not (missed.size and is_shut.any()):
            return missed
        piers = self._piers(graph, is_clear, snapper, np.unique(self.ends[is_shut]))
        links = np.vstack([self.ends[is_shut], piers])
        seconds = [_AVOIDED if ferry.takes_vehicle else _FORBIDDEN for ferry in self._all[is_shut]]
        added = csr_array((seconds + [1.0] * len(piers), links.T), shape=graph.forward.shape)
        matrix = graph.forward + added + added.T
        parts = connected_components(graph.forward, connection="strong")[1][starts]
        for part, first in zip(*np.unique(parts, return_index=True), strict=True):
            _, towards_root = dijkstra(matrix, indices=starts[first], return_predecessors=True)
            missed[parts == part] = self.on_ways(towards_root, ends)
        return missed

    def _piers(self, graph: Graph, is_clear: Bools, snapper: Snapper, nodes: Ints) -> Ints:
        """Each of the ferries' `nodes` that no road meets, with a node of the road beside it."""
        pieces = self._pieces
        arcs = np.diff(graph.forward.indptr) + np.diff(graph.backward.indptr)
        nodes = nodes[arcs[nodes] == 0]
        at_node = np.empty(pieces.size)
        at_node[self.ends] = np.column_stack([pieces.starts[self._own], pieces.stops[self._own]])
        positions, metres = snapper.snap(pieces.network.point_at(at_node[nodes]))
        beside = np.searchsorted(pieces.starts, positions, "right") - 1
        links = np.column_stack([nodes, pieces.ends[beside, 0]])
        return np.asarray(links[(metres <= _LONGEST_PIER) & is_clear[beside]])

    @cached_property
    def _all(self) -> np.ndarray:
        """The `Ferry` of each piece."""
        network = self._pieces.network
        takes_vehicle = network.usable(self._travel.avoiding_ferries(avoid=False))
        ferries = (
            Ferry(network.name_of(road), bool(network.timetabled[road]), bool(takes_vehicle[road]))
            for road in self._roads
        )
        return np.fromiter(ferries, object)
