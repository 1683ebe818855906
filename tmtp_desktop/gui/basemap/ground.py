"""What a map is drawn on, in the plane of its projection."""

from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np

from tmtp_desktop.gui.basemap.viewport import Projection
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.roads import RoadClass
from tmtp_desktop.roads.gazetteer import Gazetteer, Rank
from tmtp_desktop.roads.network import Network

_DATE_LINE = 179.9999  # OpenStreetMap closes a coast along it, though the land goes on


@dataclass(frozen=True, eq=False)
class Basemap:
    """Lines are pairs of points. The landmarks come later than the roads, if at all."""

    projection: Projection
    network: Network
    segments: dict[RoadClass, Floats]
    rivers: Floats
    gazetteer: Gazetteer
    settlements: Floats
    coast: Floats
    islands: Floats
    """Their outlines, if all else is known to be sea."""

    @classmethod
    def of(cls, network: Network, projection: Projection) -> Self:
        roads = {each: _flat(network.segments(each), projection) for each in RoadClass}
        rivers, no_lines = _flat(network.rivers(), projection), np.empty((0, 2, 2))
        no_points = np.empty((0, 2))
        return cls(
            projection, network, roads, rivers, Gazetteer.of(), no_points, no_lines, no_lines
        )

    def with_landmarks(self, gazetteer: Gazetteer) -> Self:
        is_shore = (abs(gazetteer.coast[..., 1]) < _DATE_LINE).any(axis=1)
        settlements = gazetteer.points[: gazetteer.count_down_to(Rank.HAMLET)]
        outlines = _flat(gazetteer.coast, self.projection)
        return replace(
            self,
            gazetteer=gazetteer,
            settlements=self.projection.flat(settlements),
            coast=_flat(gazetteer.coast[is_shore], self.projection),
            islands=outlines if _encloses_land(outlines) else outlines[:0],
        )


class Subject(Protocol):
    """What a map is of."""

    @property
    def projection(self) -> Projection: ...

    @property
    def basemap(self) -> Basemap | None: ...

    @property
    def extent(self) -> Floats:
        """Points that span it."""

    @property
    def caption(self) -> str: ...


def _flat(segments: Floats, projection: Projection) -> Floats:
    """Without those across the projection's seam, which would run round the world."""
    flat = projection.flat(segments)
    return np.asarray(flat[abs(flat[:, 0, 0] - flat[:, 1, 0]) < 180])


def _encloses_land(coast: Floats) -> bool:
    """An extract cuts a mainland's coast, and beyond its ends nobody knows which side is sea."""
    starts, ends = (coast @ (1, 1j)).T
    twice_the_area = (starts * ends.conj()).imag.sum()
    return bool(twice_the_area > 0) and np.array_equal(np.sort(starts), np.sort(ends))
