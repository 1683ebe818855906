"""Gather a file's ways, and cut them at their junctions into a network."""

from itertools import pairwise

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats, Ints, chunks
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.roads.geometry import metres_between, ranges
from tmtp_desktop.roads.network import Network
from tmtp_desktop.roads.profile import KIND, WayTraits

MAX_POINTS = 60_000_000
_LONGEST_NAME = 100
_GAP = 1.0  # metres between the end of one road and the start of the next
_SEAM = 1e-5  # degrees, or a metre, within which points on the date line are one

Description = tuple[int, int]
"""The numbers of a kind and a name."""


class Ways:
    """Ways meet where they share a node. A node whose point is NaN breaks its way in two."""

    def __init__(self) -> None:
        self.nodes: list[Ints] = []
        self.points: list[Floats] = []
        self.barriers: dict[int, int] = {}
        """By node, the bits of the vehicles that it stops."""
        self._kinds: dict[WayTraits, int] = {}
        self._names: dict[str, int] = {"": 0}
        self._ways: list[int] = []

    def describe(self, kind: WayTraits, name: str) -> Description:
        return (
            self._kinds.setdefault(kind, len(self._kinds)),
            self._names.setdefault(name[:_LONGEST_NAME], len(self._names)),
        )

    def add(self, description: Description, length: int) -> None:
        """Note the next way, which has `length` nodes. They follow in `extend`."""
        self._ways += (*description, length)

    def extend(self, nodes: Ints, points: Floats) -> None:
        self.nodes.append(nodes)
        self.points.append(points)
        if sum(map(len, self.nodes)) > MAX_POINTS:
            raise InputError(
                f"Its roads have more than {MAX_POINTS:,} points, which is the limit. "
                "Use an extract of the region that you need."
            )

    def network(self, credit: str, notice: str = "") -> Network:
        """Uses up the points, to keep the peak of memory low."""
        kind_of_way, name_of_way, lengths = np.array(self._ways, dtype=np.int64).reshape(-1, 3).T
        nodes, points = (
            _joined(self.nodes, np.empty(0, int)),
            _joined(self.points, np.empty((0, 2))),
        )
        self._join_at_date_line(nodes, points)
        way = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        # A node that a way lists twice in a row would be taken for a junction.
        if (repeats := np.flatnonzero((nodes[1:] == nodes[:-1]) & (way[1:] == way[:-1]))).size:
            nodes, points, way = (np.delete(each, repeats, axis=0) for each in (nodes, points, way))
        is_known = ~np.isnan(points[:, 0])
        is_segment = (way[1:] == way[:-1]) & is_known[1:] & is_known[:-1]
        if not is_segment.any():
            raise InputError("It holds no roads.")
        first, last = self._cut(nodes, is_segment)
        junctions, ends = np.unique(nodes[np.column_stack([first, last])], return_inverse=True)
        del nodes
        way, points = way[first], points[ranges(first, last + 1)[0]]
        starts = np.concatenate([[0], np.cumsum(last + 1 - first)])
        positions = _positions(points, starts)
        kinds, kind = np.array(list(self._kinds), dtype=KIND), kind_of_way[way]
        metres = positions[starts[1:] - 1] - positions[starts[:-1]]
        share_of_way = metres / np.maximum(np.bincount(way, metres)[way], 1e-9)
        names = [name.encode(errors="replace") for name in self._names]
        name_starts = np.cumsum([0, *map(len, names)])
        return Network(
            points=points,
            positions=positions,
            starts=starts,
            ends=ends.reshape(-1, 2),
            boxes=_boxes(points, starts),
            kind=kind,
            timetabled=kinds["seconds"][kind] * share_of_way,
            name_spans=name_starts[np.add.outer(name_of_way[way], [0, 1])],
            kinds=kinds,
            names=np.frombuffer(b"".join(names), dtype=np.uint8),
            barriers=self._barriers_at(junctions),
            twins=_twins(ends.reshape(-1, 2)),
            credit=credit,
            notice=notice,
        )

    def _join_at_date_line(self, nodes: Ints, points: Floats) -> None:
        """Maps cut a road there, into one that ends at 180 and one that begins at -180."""
        seam = np.flatnonzero((points[:, 1] > 180 - _SEAM) | (points[:, 1] < _SEAM - 180))
        for south, north in pairwise(seam[np.argsort(points[seam, 0])]):
            if points[north, 0] - points[south, 0] < _SEAM:
                if stopped := self.barriers.get(nodes[north]):
                    self.barriers[nodes[south]] = self.barriers.get(nodes[south], 0) | stopped
                nodes[north] = nodes[south]

    def _cut(self, nodes: Ints, is_segment: Bools) -> tuple[Ints, Ints]:
        """The first and the last point of each road."""
        ordered = np.sort(np.concatenate([nodes, np.array(list(self.barriers), dtype=np.int64)]))
        shared = ordered[1:][ordered[1:] == ordered[:-1]]
        is_junction = _places_in(shared, nodes) >= 0
        leaves, arrives = np.append(is_segment, False), np.insert(is_segment, 0, False)
        return (
            np.flatnonzero(leaves & (is_junction | ~arrives)),
            np.flatnonzero(arrives & (is_junction | ~leaves)),
        )

    def _barriers_at(self, junctions: Ints) -> np.ndarray:
        barriers = np.zeros(len(junctions) + 1, dtype=np.uint8)  # the last takes those on no road
        nodes = np.array(list(self.barriers), dtype=np.int64)
        barriers[_places_in(junctions, nodes)] = list(self.barriers.values())
        return barriers[:-1]


def _joined(parts: list[np.ndarray], empty: np.ndarray) -> np.ndarray:
    whole = np.concatenate([empty, *parts])
    parts.clear()
    return whole


def _places_in(ordered: Ints, values: Ints) -> Ints:
    """The index of each value, or -1."""
    if not len(ordered):
        return np.full(len(values), -1)
    places = np.searchsorted(ordered, values).clip(max=len(ordered) - 1)
    return np.where(ordered[places] == values, places, -1)


def _positions(points: Floats, starts: Ints) -> Floats:
    steps = np.zeros(len(points))
    for part in chunks(len(points) - 1):
        steps[1:][part] = metres_between(points[:-1][part], points[1:][part])
    # Two nodes on one spot still need positions of their own.
    np.maximum(steps, 1e-3, out=steps)
    steps[starts[:-1]] = _GAP
    return np.cumsum(steps, out=steps)


def _boxes(points: Floats, starts: Ints) -> Floats:
    boxes = np.hstack([f.reduceat(points, starts[:-1]) for f in (np.minimum, np.maximum)])
    boxes[boxes[:, 3] - boxes[:, 1] > 180, 1::2] = -180, 180
    return boxes


def _twins(ends: Ints) -> Ints:
    low, high = ends.min(axis=1), ends.max(axis=1)
    is_twin = np.ones(len(ends), dtype=bool)
    is_twin[np.unique(low * (high.max() + 1) + high, return_index=True)[1]] = False
    return np.flatnonzero(is_twin | (low == high))
